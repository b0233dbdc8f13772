"""Proves that rules and patterns keep an entry out of every word, and finds which of them do.

The proof starts with no rules at all. Whenever it finds a word with the entry, it adds just what stops that word, and
searches again. So it works with a few rules, however many the grammar has, and these are the reason.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

from morphls.formalisms.morph.checks.word_search import Members, Routes, Speller, Word, WordSearch
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.limits import Budget
from morphls.stages.twolevel.product import Operation, RuleProduct, Stretch
from morphls.stages.twolevel.rules import Rule

_MOST_ROUNDS = 12
_COST_OF_RULES = 40
"""In steps, of setting one rule up."""


class Exclusion(NamedTuple):
    """Why an entry is in no word."""

    rules: tuple[Rule, ...]
    stretches: tuple[Stretch, ...]
    example: Word
    """A short word that would hold it."""
    failure: int
    """The index of the piece at which the example fails."""


class Prover:
    def __init__(self, routes: Routes, members: Mapping[EntryClass, Members], rules: RuleProduct) -> None:
        self._routes, self._members, self._whole = routes, members, Speller(rules)
        self._groups = _groups(rules)
        self._products: dict[tuple[int, ...], RuleProduct] = {}
        self._budget = Budget()

    def exclusion(self, entries: Collection[Entry]) -> Exclusion | None:
        """None if one of the entries is in a word, or may be. Raises `LimitError` once the proofs cost too much."""
        groups: list[int] = []
        stretches: list[Stretch] = []
        example: tuple[Word, int] | None = None
        for _ in range(_MOST_ROUNDS):
            speller = self._speller(groups, stretches)
            word = WordSearch(self._routes, self._members, speller, self._budget).word_with(entries)
            if word is None:
                rules = tuple(rule for number in sorted(groups) for rule in self._groups[number])
                return Exclusion(rules, tuple(stretches), *example) if example else None
            failure = self._whole.failure(word)
            if failure is None:
                return None
            example = example or (word, failure)
            groups, stretches = self._stopping(word, groups, stretches)
        return None

    def _speller(self, groups: Collection[int], stretches: Collection[Stretch]) -> Speller:
        key = tuple(sorted(groups))
        if key not in self._products:
            rules = [rule for number in key for rule in self._groups[number]]
            self._budget.spend(_COST_OF_RULES * (1 + len(rules)))
            self._products[key] = RuleProduct(self._whole.rules.pairs, rules)
        return Speller(self._products[key], frozenset(stretches))

    def _stopping(self, word: Word, groups: list[int], stretches: list[Stretch]) -> tuple[list[int], list[Stretch]]:
        """These rules and patterns, with as few more as it takes to stop a word."""
        present = (one for piece in word if isinstance(piece, Operation) for one in piece.stretches)
        more_stretches = sorted(set(present) - set(stretches), key=lambda one: (one[0], one[1].rows))
        more_groups = [number for number in range(len(self._groups)) if number not in groups]

        def fails(tried_groups: list[int], tried_stretches: list[Stretch]) -> bool:
            return self._speller(groups + tried_groups, stretches + tried_stretches).failure(word) is not None

        if fails([], more_stretches):
            more_groups = []
        for number in more_groups[::-1]:
            rest = [other for other in more_groups if other != number]
            if fails(rest, more_stretches):
                more_groups = rest
        for stretch in more_stretches[::-1]:
            others = [other for other in more_stretches if other != stretch]
            if fails(more_groups, others):
                more_stretches = others
        return groups + more_groups, stretches + more_stretches


def _groups(product: RuleProduct) -> list[list[Rule]]:
    """Leaving a group out only allows more. So the `=>` rules for one pair, any of which allows it, are one group."""
    groups: list[list[Rule]] = []
    for rule in product.rules:
        joined = [rule]
        if rule.licenses:
            related = [group for group in groups if any(one.licenses and one.centre & rule.centre for one in group)]
            groups = [group for group in groups if group not in related]
            joined = [*(one for group in related for one in group), rule]
        groups.append(joined)
    return groups
