"""All that is shown of a token: its analyses or guesses, each with lemma, tags and gloss."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from morphls.engine.texts import glosses
from morphls.engine.texts.characters import spellings
from morphls.engine.texts.cutting import Token
from morphls.engine.texts.glosses import Glossed
from morphls.engine.texts.readings import lemma_and_tags
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.engine.guessing.guesser import Guesser
    from morphls.engine.morphology import Morphology

UNKNOWN = "???"
_MOST_KEPT = 50_000


class Annotation(NamedTuple):
    reading: str
    lemma: str
    tags: Sequence[str]
    glossed: Glossed
    is_guess: bool = False


class Annotator:
    """Without a morphology, as from an `.mfst`, no word is cut into morphs."""

    def __init__(self, morphology: Morphology | None, guesser: Guesser | None = None) -> None:
        self._morphology, self._guesser = morphology, guesser
        self._annotations = lru_cache(_MOST_KEPT)(self._annotate)

    def annotations(self, token: Token) -> Sequence[Annotation]:
        """At least one for each reading."""
        return self._annotations(token._replace(has_space_after=True))

    def _annotate(self, token: Token) -> Sequence[Annotation]:
        if token.readings:
            return [one for reading in token.readings for one in self._of_reading(token.text, reading)]
        readings: list[str] = []
        if self._guesser and token.is_word:
            with suppress(MorphlsError):
                readings = self._guesser.readings(spellings(token.text))
        return [_whole(token.text, reading)._replace(is_guess=True) for reading in readings]

    def _of_reading(self, word: str, reading: str) -> list[Annotation]:
        morphology, found = self._morphology, dict[Glossed, Annotation]()
        for spelling in spellings(word):
            if morphology is None or found:
                break
            with suppress(MorphlsError):
                for derivation in morphology.analyses(spelling, reading):
                    glossed = glosses.of_derivation(morphology, derivation)
                    stems = [morph.name for morph in derivation.morphs if morph.is_stem and derivation.word]
                    found[glossed] = Annotation(reading, *lemma_and_tags(reading, stems), glossed)
        return list(found.values()) or [_whole(word, reading)]

    def glossed(self, token: Token) -> Glossed:
        annotations = self.annotations(token)
        if not token.is_word:
            return Glossed(token.text, (token.text,))
        if not annotations:
            return Glossed(token.text, (UNKNOWN,))
        found = glosses.merged(list(dict.fromkeys(one.glossed for one in annotations)))
        return Glossed(found.morphs, ("?", *found.gloss)) if annotations[0].is_guess else found


def _whole(word: str, reading: str) -> Annotation:
    return Annotation(reading, *lemma_and_tags(reading), glosses.of_reading(word, reading))
