"""Finds the rules, constraints and affixes that no embedded test uses."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from morphls.engine.explain.alignment import Reason, objections
from morphls.engine.morphology import Morphology, Sentence
from morphls.formalisms.morph.checks.testlines import Line, PairLine, TestBlock, blocks_of
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import Derivation, realise
from morphls.limits import LimitError, checkpoint
from morphls.testing.runner import Runner
from morphls.text.place import Place
from morphls.text.source import Span


class Unused(NamedTuple):
    what: str
    """`rule`, `combine`, `phrase`, `constraint` or `affix`."""
    name: str
    span: Span


def uses(compilation: Compilation) -> Iterator[tuple[Line, set[Place]]]:
    """Each test line, with the places of the rules, constraints and affixes that its words use."""
    for block in blocks_of(compilation):
        for line in block.lines:
            yield line, set().union(*words_using(compilation, block, line).values())


def words_using(compilation: Compilation, block: TestBlock, line: Line) -> dict[str, set[Place]]:
    """The words and sentences of a line that should hold, each with the places of what it uses."""
    checkpoint()
    if isinstance(line.node, PairLine) and compilation.foreign and compilation.foreign.rules:
        from morphls.formalisms.twolc.checks.pairtests import rules_used

        return {line.text: set(rules_used(compilation.foreign.rules, line.node.test))}
    found: dict[str, set[Place]] = {}
    with suppress(LimitError, NotRegularError, UnknownSymbolError):
        derivations, sentences = _derived(compilation, Runner(compilation), block, line)
        for derivation in derivations:
            found.setdefault(derivation.surface, set()).update(_used(compilation.morphology, derivation))
        for sentence in sentences:
            places = found.setdefault(sentence.surface, set())
            places.update(rule.place for rule in sentence.phrases)
            places.update(place for word in sentence.words for place in _used(compilation.morphology, word))
    return found


def _used(morphology: Morphology, derivation: Derivation) -> Iterator[Place]:
    morphs = derivation.word.morphs
    yield from (rule.place for rules in derivation.rules_at(morphology.machine.rules) for rule in rules)
    yield from (rule.place for rule in derivation.word.combinations)
    yield from (morphology.details.place(morph.entry) for morph in morphs if morph.entry.entry_class.is_affix)
    yield from (row.constraint.place for morph in morphs for row in morph.tableau if row.outcome == "applied")


def _derived(
    compilation: Compilation, runner: Runner, block: TestBlock, line: Line
) -> tuple[list[Derivation], list[Sentence]]:
    morphology, node = compilation.morphology, line.node
    if isinstance(node, tree.PairTest) and block.kind == "rules":
        return [one for word in runner.lone_words(block, node) for one in realise(morphology.machine, word)], []
    if not isinstance(node, tree.PairTest | tree.WordTest) or node.negated:
        return [], []
    is_reading = isinstance(node, tree.PairTest)
    text = node.reading.text if isinstance(node, tree.PairTest) else node.word.text
    sentences = morphology.sentences(text, is_reading) if morphology.phrases else []
    return morphology.derivations(text) if is_reading else morphology.analyses(text), sentences


def _refusals(compilation: Compilation) -> Iterator[set[Place]]:
    """For each word that a line with `*` lists, the places of what stops it."""
    from morphls.engine.explain.explanation import explain

    def stopping(word: str, reading: str | None) -> list[Reason]:
        return [reason for miss in explain(morphology, word, reading).misses for reason in miss.reasons]

    morphology = compilation.morphology
    for block in blocks_of(compilation):
        for node in (line.node for line in block.lines):
            reasons: list[Reason] = []
            with suppress(LimitError, NotRegularError, UnknownSymbolError):
                if isinstance(node, tree.PairTest) and node.negated and block.kind == "rules":
                    for lone, word in product(Runner(compilation).lone_words(block, node), node.words):
                        reasons += objections(morphology.grammar, morphology.machine, lone, word.text) or ()
                elif isinstance(node, tree.PairTest) and node.negated:
                    reasons += (reason for word in node.words for reason in stopping(word.text, node.reading.text))
                elif isinstance(node, tree.WordTest) and node.negated:
                    reasons += stopping(node.word.text, None)
            yield {place for reason in reasons for place, _ in reason.places}


def unused(compilation: Compilation) -> list[Unused]:
    morphology = compilation.morphology
    grammar, lexicon = morphology.grammar, morphology.lexicon
    affixes = (entry for kind in lexicon.entry_classes if kind.is_affix for entry in lexicon.of_class(kind))
    left = {
        **{rule.place: ("rule", rule.name) for rule in morphology.machine.rules},
        **{rule.place: ("combine", rule.name) for rule in grammar.combinations},
        **{rule.place: ("phrase", rule.name) for rule in morphology.phrases},
        **{constraint.place: ("constraint", constraint.text) for constraint in grammar.constraints},
        **{morphology.details.place(entry): ("affix", entry.name) for entry in affixes},
    }
    for _, places in uses(compilation):
        left = {place: one for place, one in left.items() if place not in places}
        if not left:
            break
    for places in _refusals(compilation) if any(what == "rule" for what, _ in left.values()) else ():
        left = {place: one for place, one in left.items() if one[0] != "rule" or place not in places}
    found = [Unused(what, name, compilation.locate(place)) for place, (what, name) in left.items()]
    return sorted(found, key=lambda one: (one.span.path, one.span.start))
