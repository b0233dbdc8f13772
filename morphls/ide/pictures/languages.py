"""Patterns and rules, drawn as the smallest automata for what they allow."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs, Symbols
from morphls.fst.acceptors.dfa import Dfa, labels, mask_of
from morphls.ide.pictures.graph import Edge, Node, Picture, wrapped
from morphls.stages.twolevel.rules import Rule, frame

if TYPE_CHECKING:
    from morphls.formalisms.twolc import tree
    from morphls.formalisms.twolc.rules import RuleSet

Sets = Mapping[str, Sequence[int]]


class _Notation(NamedTuple):
    """How a set of labels is written."""

    whole: int
    show: Callable[[int], str]
    sets: Mapping[str, int]
    anything: str = "."
    brackets: str = "()"

    def label(self, mask: int) -> str:
        """By what it holds or by what it lacks, whichever is shorter."""
        held, lacking = self._members(mask), self._members(self.whole & ~mask)
        if not lacking:
            return self.anything
        if len(held) <= len(lacking):
            return wrapped(held, " | ")
        return "\\" + (lacking[0] if len(lacking) == 1 else wrapped(lacking, " | ").join(self.brackets))

    def _members(self, mask: int) -> list[str]:
        """The grammar's sets stand for their members, the largest first."""
        found = []
        for name, members in sorted(self.sets.items(), key=lambda item: -item[1].bit_count()):
            if members.bit_count() > 1 and mask & members == members:
                found.append(name)
                mask &= ~members
        return found + [self.show(label) for label in labels(mask)]


def of_symbols(name: str, language: Dfa, symbols: Symbols, sets: Sets) -> Picture:
    masks = {title: mask_of(members) for title, members in sets.items()}
    return _picture(name, language, _Notation(symbols.all, symbols.show, masks))


def of_pairs(name: str, language: Dfa, pairs: Pairs, sets: Sets) -> Picture:
    """As in a pattern, a set or a symbol alone stands for all its pairs."""
    symbols = pairs.symbols
    masks = {symbols.show(symbol): pairs.with_lexical(1 << symbol) for symbol in labels(symbols.all)}
    masks |= {title: pairs.with_lexical(mask_of(members)) for title, members in sets.items()}

    def show(pair: int) -> str:
        is_alone = len(pairs.by_lexical[pairs.sides[pair][0]]) == 1
        return pairs.show(pair) if is_alone else ":".join(map(symbols.show, pairs.sides[pair]))

    return _picture(name, language, _Notation(pairs.all, show, masks))


def of_rule(name: str, variants: Sequence[Rule], sets: Sets) -> Picture:
    return of_pairs(name, allowed_by(variants), variants[0].pairs, sets)


def of_twolc_rule(rule: tree.Rule, rules: RuleSet) -> Picture:
    from morphls.formalisms.twolc.alphabet import OTHER

    inside = rules.alphabet.all & ~(1 << EDGE)
    automata = (rules.automaton(constraint) for constraint in rules.constraints if constraint.rule is rule)
    language = _without_edges(reduce(op.intersect, automata, _words(inside)))

    def show(pair: int) -> str:
        return "(undeclared)" if pair == OTHER else rules.alphabet.show(pair)

    return _picture(rule.title, language, _Notation(inside, show, {}, "?", "[]"))


def _picture(name: str, language: Dfa, notation: _Notation) -> Picture:
    nodes = [
        Node(str(state), str(state), start=not state, final=state in language.finals, dead=language.is_empty)
        for state in range(len(language))
    ]
    arcs = [(source, target, mask) for source, row in enumerate(language.rows) for mask, target in row]
    names = {mask: notation.label(mask) for mask in {mask for _, _, mask in arcs}}
    return Picture("automaton", name, nodes, [Edge(str(one), str(other), names[mask]) for one, other, mask in arcs])


def _words(pairs: int) -> Dfa:
    return op.concat(op.one_of(1 << EDGE), op.any_of(pairs), op.one_of(1 << EDGE))


def _without_edges(words: Dfa) -> Dfa:
    return op.relabel(words, lambda mask: mask, 1 << EDGE)


def allowed_by(variants: Sequence[Rule]) -> Dfa:
    """The pair strings that one rule allows where its filter holds."""
    pairs = variants[0].pairs
    marked, anything = frame(pairs.all), op.any_of(pairs.all | 1 << EDGE)

    def filled(places: Dfa, centre: int) -> Dfa:
        return op.relabel(places, lambda mask: mask & ~(1 << MARK) | centre * (mask >> MARK & 1))

    faults = [filled(rule.where, rule.forbidden) for rule in variants]
    for pair in labels(mask_of(pair for rule in variants if rule.licenses for pair in labels(rule.centre))):
        licensed = op.union(*(rule.where for rule in variants if rule.centre >> pair & 1))
        faults.append(filled(op.subtract(marked, licensed), 1 << pair))
    for rule in variants:
        if rule.demands and rule.inserts:
            sides = (rule.centre & pairs.with_lexical(1 << NOTHING), 1 << MARK)
            beside = op.concat(anything, op.union(op.chain(sides), op.chain(reversed(sides))), anything)
            faults.append(op.relabel(op.subtract(rule.where, beside), lambda mask: mask, 1 << MARK))
    return _without_edges(op.subtract(_words(pairs.all), op.union(*faults)))
