"""Two-level rules, and a direct reading of what they say about one pair string."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs
from morphls.fst.acceptors.dfa import Dfa, labels, mask_of
from morphls.text.place import Place


@lru_cache(8)
def frame(pairs: int) -> Dfa:
    """Every word with one marked place: edge, pairs, mark, pairs, edge."""
    inside, edge = op.any_of(pairs), op.one_of(1 << EDGE)
    return op.concat(edge, inside, op.one_of(1 << MARK), inside, edge)


def places(pairs: Pairs, contexts: Sequence[tuple[Dfa, Dfa]], exceptions: Sequence[tuple[Dfa, Dfa]] = ()) -> Dfa:
    """The marked words in which a context matches around the mark, and no exception does."""
    anything, mark = op.any_of(pairs.all | 1 << EDGE), op.one_of(1 << MARK)

    def around(sides: Sequence[tuple[Dfa, Dfa]]) -> Dfa:
        marked = (op.concat(op.concat(anything, left), mark, op.concat(right, anything)) for left, right in sides)
        return op.union(*(op.intersect(language, frame(pairs.all)) for language in marked))

    return op.subtract(around(contexts), around(exceptions))


@dataclass(frozen=True)
class Rule:
    """One rule, with its variables filled in."""

    name: str
    place: Place
    pairs: Pairs
    centre: int
    """A mask of pairs."""
    arrow: str
    where: Dfa
    """See `places`. The mark stands in for the centre, or in the gap where an insertion is missing."""
    filter: int | None = None
    """The filter's bit among a morph's filter bits, which say what filters hold of it."""

    @cached_property
    def lexical(self) -> int:
        """The mask of lexical symbols in the centre."""
        return mask_of(self.pairs.sides[pair][0] for pair in labels(self.centre))

    @property
    def licenses(self) -> bool:
        return self.arrow in ("=>", "<=>")

    @property
    def demands(self) -> bool:
        return self.arrow in ("<=", "<=>")

    @property
    def inserts(self) -> bool:
        return bool(self.lexical >> NOTHING & 1)

    @cached_property
    def forbidden(self) -> int:
        """The pairs that may not stand where the rule applies."""
        if self.demands:
            return self.pairs.with_lexical(self.lexical) & ~self.centre
        return 0 if self.licenses else self.centre

    def passes(self, filter_bits: int) -> bool:
        return self.filter is None or bool(filter_bits >> self.filter & 1)

    def matches(self, before: Sequence[int], after: Sequence[int]) -> bool:
        return self.where.accepts((EDGE, *before, MARK, *after, EDGE))


@dataclass(frozen=True)
class Acceptor:
    """A rule from another formalism, as the language of the pair strings that it allows, with an edge at each end."""

    name: str
    place: Place
    language: Dfa


class Violation(NamedTuple):
    """A place where a pair string goes against the rules."""

    position: int
    kind: str
    """`forbidden`, `missing` (an insertion, before the position) or `unlicensed`."""
    rules: tuple[Rule, ...]


def breaches(rules: Sequence[Rule], string: Sequence[int], owners_bits: Sequence[int]) -> Iterator[Violation]:
    """All that is wrong with a pair string, given the filter bits of the morph that owns each pair."""
    for position in range(len(string) + 1):
        before, rest = string[:position], string[position:]
        beside = mask_of(string[max(position - 1, 0) : position + 1])
        owner = owners_bits[max(position - 1, 0)] if owners_bits else 0
        for rule in rules:
            lacking = rule.demands and rule.inserts and not beside & rule.centre & rule.pairs.with_lexical(1 << NOTHING)
            if lacking and rule.passes(owner) and rule.matches(before, rest):
                yield Violation(position, "missing", (rule,))
        if not rest:
            return
        applying = applying_at(rules, string, owners_bits, position)
        for rule in applying:
            if rule.forbidden >> rest[0] & 1:
                yield Violation(position, "forbidden", (rule,))
        licensers = tuple(rule for rule in rules if rule.licenses and rule.centre >> rest[0] & 1)
        if licensers and not any(rule in applying for rule in licensers):
            yield Violation(position, "unlicensed", licensers)


def applying_at(rules: Sequence[Rule], string: Sequence[int], owners_bits: Sequence[int], position: int) -> list[Rule]:
    """The rules for the lexical symbol at a position that apply there."""
    return [
        rule
        for rule in rules
        if rule.lexical >> rule.pairs.sides[string[position]][0] & 1
        and rule.passes(owners_bits[position])
        and rule.matches(string[:position], string[position + 1 :])
    ]
