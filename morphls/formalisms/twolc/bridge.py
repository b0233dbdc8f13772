"""twolc rules in the terms of the `.morph` engine, which numbers pairs in its own way and sees text in NFD."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from unicodedata import normalize

from morphls.formalisms.twolc import tree
from morphls.formalisms.twolc.alphabet import OTHER
from morphls.formalisms.twolc.contexts import holds
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs
from morphls.fst.acceptors.dfa import EMPTY, Dfa, labels, minimal
from morphls.lexicons.continuation.links import spelt
from morphls.limits import LimitError, checkpoint
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Acceptor, Rule, Violation


def pair_number(pairs: Pairs, lexical: str, surface: str) -> int | None:
    sides = [pairs.symbols.number(text) if text else NOTHING for text in (lexical, spelt((surface,)))]
    return None if sides[0] is None or sides[1] is None else pairs.numbers.get((sides[0], sides[1]))


def _numbers(rules: RuleSet, pairs: Pairs) -> tuple[int, ...]:
    """For each pair of the engine, its number in the rules."""
    known = {pair_number(pairs, *sides): number for sides, number in reversed(rules.alphabet.numbers.items())}
    return (EDGE, MARK, *(known.get(pair, OTHER) for pair in pairs.numbers.values()))


def unknown_pairs(rules: RuleSet, pairs: Pairs) -> tuple[tuple[str, str], ...]:
    """The pairs that only `.morph` files declare, spelt as the rules spell their symbols."""
    spelling = {normalize("NFC", symbol): symbol for symbol in sorted(rules.alphabet.symbols)}
    texts = [spelling.get(text, text) for text in pairs.symbols.texts]
    numbers = _numbers(rules, pairs)
    return tuple((texts[a], texts[b]) for (a, b), pair in pairs.numbers.items() if numbers[pair] == OTHER)


def acceptors(rules: RuleSet, pairs: Pairs) -> Iterator[tuple[tree.Rule, Acceptor | LimitError]]:
    """Each constraint's rule, with its automaton or with what kept that from being built."""
    numbers = _numbers(rules, pairs)
    for constraint in rules.constraints:
        checkpoint()
        rule = constraint.rule
        try:
            yield rule, Acceptor(rule.title, rules.place(rule), _renumbered(rules.automaton(constraint), numbers))
        except LimitError as error:
            yield rule, error


@lru_cache(4096)
def _renumbered(language: Dfa, numbers: tuple[int, ...]) -> Dfa:
    masks = {mask for row in language.rows for mask, _ in row}
    images = {mask: sum(1 << pair for pair, number in enumerate(numbers) if mask >> number & 1) for mask in masks}
    return minimal([[(images[mask], to) for mask, to in row if images[mask]] for row in language.rows], language.finals)


@dataclass(frozen=True, eq=False)
class Pointer(Rule):
    """Says where a twolc rule applies, for explanations and coverage. It forbids nothing itself."""

    contexts: tuple[Dfa, ...] = ()
    numbers: tuple[int, ...] = ()

    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    @property
    def licenses(self) -> bool:
        return False

    @property
    def demands(self) -> bool:
        return False

    @cached_property
    def forbidden(self) -> int:
        return 0

    def matches(self, before: Sequence[int], after: Sequence[int]) -> bool:
        string = (EDGE, *before, MARK, *after, EDGE)
        word = [self.numbers[pair] if pair < len(self.numbers) else OTHER for pair in string]
        return any(holds(context, word, len(before) + 1, len(before) + 2) for context in self.contexts)


def pointers(rules: RuleSet, pairs: Pairs) -> list[Pointer]:
    """One for each rule and lexical symbol in its centre."""
    numbers, alphabet = _numbers(rules, pairs), rules.alphabet
    own = {number: 1 << pair for pair, number in enumerate(numbers) if number > OTHER}
    groups: dict[tuple[tree.Rule, str], tuple[set[int], dict[Dfa, None]]] = {}
    for constraint in rules.written:
        for number in own.keys() & labels(sum(mask for mask, _ in constraint.centre.rows[0])):
            centre, contexts = groups.setdefault((constraint.rule, alphabet.sides[number][0]), (set(), {}))
            centre.add(own[number])
            contexts[constraint.context] = None
    return [
        Pointer(rule.title, rules.place(rule), pairs, sum(centre), rule.arrow, EMPTY, None, tuple(contexts), numbers)
        for (rule, _), (centre, contexts) in groups.items()
    ]


class MachineWithTwolc(RuleProduct):
    """The `.morph` rules, and twolc rules that it obeys as acceptors."""

    def __init__(self, pairs: Pairs, own: Sequence[Rule], twolc: RuleSet, obeyed: Sequence[Acceptor]) -> None:
        super().__init__(pairs, (*own, *pointers(twolc, pairs)), obeyed)
        self._twolc, self._numbers_in_twolc = twolc, _numbers(twolc, pairs)

    def breaches(self, string: Sequence[int], owners_bits: Sequence[int]) -> Iterator[Violation]:
        if all(pair < len(self.pairs.sides) for pair in string):  # Else it is a lexc word, with a pair for `?`.
            yield from super().breaches(string, owners_bits)
        twolc, numbers = self._twolc, self._numbers_in_twolc
        for violation in twolc.violations([numbers[pair] if pair < len(numbers) else OTHER for pair in string]):
            constraint, is_gap = violation.constraint, violation.start == violation.end
            first = sum(mask for mask, _ in constraint.centre.rows[0])
            centre = sum(1 << pair for pair in self.pairs.numbers.values() if first >> numbers[pair] & 1)
            rules = tuple(
                Rule(rule.title, twolc.place(rule), self.pairs, centre, "<=" if is_gap else constraint.arrow, EMPTY)
                for rule in (constraint.rule, *constraint.partners)
            )
            kind = "missing" if is_gap else "unlicensed" if constraint.arrow == "=>" else "forbidden"
            yield Violation(violation.start, kind, rules)
