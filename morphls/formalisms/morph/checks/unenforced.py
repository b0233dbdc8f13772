"""`not-enforced`: what a grammar says of FORM, SURFACE or PAIRS where nothing holds a word to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from morphls.features.languages import Text
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.unification.grammar import Combination
from morphls.stages.twolevel.product import STRETCH_FEATURES
from morphls.text.finding import Finding
from morphls.text.place import Place


def check_enforcement(compilation: MorphCompilation) -> Iterator[Finding]:
    morphology = compilation.morphology
    grammar, phrases = morphology.grammar, morphology.phrases
    for rule in grammar.combinations:
        yield from _shared_spellings(rule.alternatives, rule.place, compilation)
    for word in grammar.words:
        yield from _shared_spellings(word.alternatives, word.place, compilation)
    for entry_class, structures in compilation.lexicons.morphs.items():
        for entry in islice(morphology.lexicon.of_class(entry_class), 1):
            if any(map(_spelling_ties, structures)):
                yield from _shared_spellings(structures, compilation.lexicons.place(entry), compilation)
    yield from _principles(compilation)
    built = [alternative.code for rule in phrases for alternative in rule.alternatives]
    for rule in phrases:
        yield from _on_phrases(rule, built)
    for sentence in morphology.sentence_types:
        for structure in sentence.alternatives:
            if any(structure.code & code for code in built):
                yield from _on_phrase(structure, 0, sentence.place, sentence.place)


def _warning(place: Place, summary: str, hint: str) -> Finding:
    return Finding("not-enforced", place, summary, notes=(f"hint: {hint}",), is_warning=True)


def _mention(within: Place, feature: str) -> Place | None:
    """Where a feature is first written, with its value, in a stretch of a declaration."""
    unit = within.anchor
    if isinstance(unit, Unit) and unit.node is not None:
        written = (node for node in unit.node.walk() if isinstance(node, tree.Feature))
        named = (node for node in written if node.path.features[-1].text == feature)
        found = min(
            (node for node in named if within.start <= node.start < within.end),
            key=lambda node: node.start,
            default=None,
        )
        return unit.place(found) if found else None
    return None


def _whole(place: Place) -> Place:
    """The declaration in which a place lies."""
    return Place(place.anchor, 0, len(place.anchor.text)) if isinstance(place.anchor, Unit) else place


def _spelling_ties(structure: Structure) -> list[list[tuple[int, str]]]:
    """Each value that is a SURFACE or PAIRS, is a stretch of a sign once more, and is not simply one string."""
    holders: dict[int, list[tuple[int, str]]] = {}
    for node, (_, arcs, _, _) in enumerate(structure.nodes):
        for feature, value in arcs:
            if feature in STRETCH_FEATURES and not isinstance(structure.nodes[value][2], str):
                holders.setdefault(value, []).append((node, feature))
    return [tie for tie in holders.values() if len(tie) > 1 and any(feature != "FORM" for _, feature in tie)]


def _shared_spellings(
    structures: Sequence[Structure], place: Place, compilation: MorphCompilation
) -> Iterator[Finding]:
    morph = compilation.environment.hierarchy.codes["morph"]
    for structure in structures:
        for tie in _spelling_ties(structure):
            features = {feature for _, feature in tie}
            is_one_stretch = len(structure.roots) == 2 and {node for node, _ in tie} == set(structure.roots)
            if is_one_stretch and len(features) == 1:
                continue
            if any(feature == "FORM" and not structure.nodes[node][0] & ~morph for node, feature in tie):
                continue  # A morph's form is known, and is then demanded of the others.
            feature = max(features)
            yield _warning(
                _mention(_whole(place), feature) or place,
                f"a shared {feature} shares only its pattern: the two may still be spelled differently",
                "share FORM, which makes the lexical symbols equal",
            )


def _principles(compilation: MorphCompilation) -> Iterator[Finding]:
    signature = compilation.environment.signature
    principles = {principle.name: principle for principle in signature.principles}
    for block, node in compilation.program.declared(tree.Principle):
        principle, unit = principles.get(node.name.text), block.header
        if principle is None:
            continue
        yield from _shared_spellings(principle.consequence, unit.place(), compilation)
        for test in principle.condition:
            if test.text_at("FORM") is not None and not test.code & signature.hierarchy.codes["morph"]:
                yield _warning(
                    _mention(unit.place(node.condition), "FORM") or unit.place(node.condition),
                    "a principle does not see the symbols of a sign that a rule builds, only what is said of its FORM",
                    "put the pattern into the rule, or test a morph",
                )


def _on_phrases(rule: Combination, built: Sequence[int]) -> Iterator[Finding]:
    mother = Place(rule.place.anchor, 0, rule.daughters[0].start)
    for structure in rule.alternatives:
        yield from _on_phrase(structure, 0, mother, rule.place)
        for root, place in zip(structure.roots[1:], rule.daughters, strict=True):
            if any(structure.nodes[root][0] & code for code in built):
                yield from _on_phrase(structure, root, place, place)


def _on_phrase(structure: Structure, sign: int, within: Place, otherwise: Place) -> Iterator[Finding]:
    for feature in STRETCH_FEATURES:
        value = structure.at(feature, start=sign)
        if value is None:
            continue
        if isinstance(structure.nodes[value][2], Text) or (sign, value) in structure.shared_values(feature):
            yield _warning(
                _mention(within, feature) or otherwise,
                f"{feature} is not enforced on a phrase, only on words and their parts",
                "say it of a daughter that is a word",
            )
