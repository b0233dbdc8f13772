"""A pair test as the word panel shows it, and a rule as a picture."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.checks.pairtests import columns, judge, rules_by_position
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import PairTest, Rule
from morphls.fst.acceptors import operations as op
from morphls.ide.drawing import Notation, picture, without_edges, words
from morphls.model.picture import Picture
from morphls.model.report import Analysis, Link, Pair, Rejection, WordReport
from morphls.text.names import nfc


def report_of(rules: RuleSet, test: PairTest) -> WordReport:
    def links(found: Iterable[Rule]) -> list[Link]:
        return [Link(rule.title, rules.file.span(rule.name)) for rule in dict.fromkeys(found)]

    found, positions, verdict = columns(rules, test), rules_by_position(rules, test), judge(rules, test)
    pairs = [
        Pair(column.lexical, column.surface, None, links(applied), links(broken) or None)
        for column, (applied, broken) in zip(found, positions, strict=True)
    ]
    analysis = Analysis("", nfc("".join(column.surface for column in found)), (), pairs)
    if verdict.is_accepted:
        return WordReport(analysis.surface, [analysis])
    message = "\n".join(f"{one.message[:1].upper()}{one.message[1:]}." for one in verdict.reasons)
    causes = links(rule for _, broken in positions for rule in broken)
    return WordReport(analysis.surface, rejections=[Rejection(message, causes, analysis)])


def picture_of(rule: Rule, rules: RuleSet) -> Picture:
    inside = rules.alphabet.all & ~(1 << EDGE)
    automata = (rules.automaton(constraint) for constraint in rules.constraints if constraint.rule is rule)
    language = without_edges(reduce(op.intersect, automata, words(inside)))

    def show(pair: int) -> str:
        return "(undeclared)" if pair == OTHER else rules.alphabet.show(pair)

    return picture(rule.title, language, Notation(inside, show, {}, "?", "[]"))
