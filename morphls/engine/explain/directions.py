"""A word or a reading that a grammar has in the other direction only."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.engine.derivation import Derivation
from morphls.engine.explain.misses import Miss
from morphls.engine.morphology import Morphology
from morphls.model.reasons import Reason


def only_generated(morphology: Morphology, word: str) -> Iterator[Miss]:
    """Of a word that has no analysis."""
    for branch in morphology.generating:
        if branch.direction == "generation":
            for reading in sorted(branch.analyze(word), key=lambda one: (len(one), one))[:1]:
                for derivation in morphology.derive(branch, reading, word)[:1]:
                    message = f"`{reading}` generates it, but the build leaves it out of the analyser"
                    yield _miss(derivation, message)


def only_analysed(morphology: Morphology, word: str | None, reading: str) -> Iterator[Miss]:
    """Of a reading that does not generate a word, or any."""
    for branch in morphology.analysing:
        if branch.direction == "analysis":
            for derivation in morphology.derive(branch, reading, word)[:1]:
                message = f"`{derivation.surface}` is analysed so, but the build leaves that out of the generator"
                yield _miss(derivation, message)


def _miss(derivation: Derivation, message: str) -> Miss:
    places = {morph.place: f"gives `{morph.form}`" for morph in derivation.morphs if morph.form and morph.place}
    return Miss("", (Reason(message, tuple(places.items())),))
