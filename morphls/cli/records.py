"""An analysis as plain data, for `analyze --json`."""

from __future__ import annotations

from morphls.engine.morphology import Morphology
from morphls.features.display import matrix
from morphls.lexicons.unification.derivation import Derivation


def details(morphology: Morphology, text: str, reading: str) -> dict[str, object]:
    """The morphs, alignment and features in the first derivation of a word or sentence."""
    words: list[Derivation] = morphology.derivations(reading, text)[:1]
    structure = words[0].word.structure if words else None
    for sentence in morphology.sentences(text) if not words and morphology.sentence_types else ():
        if sentence.reading == reading:
            words, structure = list(sentence.words), sentence.structure
            break
    if structure is None:
        return {}
    morphs: list[dict[str, object]] = []
    alignment: list[dict[str, object]] = []
    for derivation in words:
        pairs = derivation.pairs
        rules = iter(derivation.rules_at(morphology.machine.rules))
        for morph, owned in zip(derivation.word.morphs, derivation.alignment, strict=True):
            for pair in owned:
                lexical, surface = (pairs.symbols.texts[symbol] for symbol in pairs.sides[pair])
                names = list(dict.fromkeys(rule.name for rule in next(rules) if rule.centre >> pair & 1))
                alignment.append({"lexical": lexical, "surface": surface, "morph": len(morphs), "rules": names})
            form = pairs.symbols.decode(morph.form)
            morphs.append({"name": morph.entry.name, "form": form, "surface": pairs.surface(owned)})
    features = matrix(morphology.grammar.signature, structure).plain()
    return {
        "morphs": morphs,
        "alignment": alignment,
        "features": features if isinstance(features, dict) else {"type": features},
    }
