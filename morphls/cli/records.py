"""An analysis as plain data, for `analyze --json`."""

from __future__ import annotations

from morphls.engine.derivation import Derivation, Level
from morphls.engine.morphology import Morphology


def details(morphology: Morphology, text: str, reading: str) -> dict[str, object]:
    """The morphs, alignment and features in the first derivation of a word or sentence."""
    words, structure = morphology.first_analysis(text, reading)
    if not words:
        return {}
    morphs: list[dict[str, object]] = []
    own: list[object] = []
    alignment: list[dict[str, object]] = []
    stages: list[dict[str, object]] = []
    for derivation in words:
        alignment += _alignment(derivation.below[0], len(morphs))
        for number in range(len(derivation.morphs)):
            morphs.append(_morph(derivation, number))
            own.append(_own_features(morphology, derivation, number))
        stages += [
            {"name": level.stage.name, "side": side, "input": level.input, "output": level.output}
            for side, level in derivation.changes
        ]
    features = morphology.plain_features(structure or morphology.structure(words[0]))
    record: dict[str, object] = {"morphs": morphs, "alignment": alignment, "features": features, "morph_features": own}
    if stages:
        record["stages"] = stages
    return record


def _alignment(level: Level, first_morph: int) -> list[dict[str, object]]:
    return [
        {
            "lexical": column.input,
            "surface": column.output,
            "morph": first_morph + column.morph,
            "rules": list(dict.fromkeys(use.name for use in level.uses if use.position == position)),
        }
        for position, column in enumerate(level.columns)
    ]


def _morph(derivation: Derivation, number: int) -> dict[str, object]:
    morph = derivation.morphs[number]
    return {"name": morph.name, "form": morph.form, "surface": derivation.surface_of(number)}


def _own_features(morphology: Morphology, derivation: Derivation, number: int) -> object:
    features = morphology.own_features(derivation, number)
    plain = {} if features is None else features.plain()
    return plain if isinstance(plain, dict) else {"type": plain}
