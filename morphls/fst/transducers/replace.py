"""Replace rules (Karttunen 1995, 1996; Kempe & Karttunen 1996), any number of them in parallel.

A word is first cut in every possible way into copied symbols and bracketed matches. Each condition of a rule then takes
away the cuts that hold some forbidden stretch, such as a match that is copied though its context is met.
At last the brackets are erased.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from morphls.fst.acceptors.dfa import Dfa, labels, minimal
from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.acceptors.operations import (
    any_of,
    concat,
    intersect,
    one_of,
    relabel,
    subtract,
    union,
)
from morphls.fst.transducers import algebra
from morphls.fst.transducers.factors import avoiding
from morphls.fst.transducers.transducer import (
    ANY,
    EDGE,
    EMPTY_STRING,
    LOWER,
    OTHER,
    UPPER,
    Label,
    LabelTable,
    Side,
    Transducer,
    image_under,
    renumbered,
    string,
)

WORD_EDGE = string([EDGE]).reserving([EDGE])
"""`.#.`, which `?` does not match."""
OPENING, CLOSING = OTHER + "[", OTHER + "]"


class Context(NamedTuple):
    left: Transducer = EMPTY_STRING
    right: Transducer = EMPTY_STRING
    left_side: Side = UPPER
    right_side: Side = UPPER


@dataclass(frozen=True)
class Rule:
    change: Transducer
    """What is matched, and what it becomes."""
    sources: tuple[tuple[Side, Transducer], ...]
    """The strings that the rule looks for, and on which side. `a -> b` looks for an upper `a`."""
    contexts: tuple[Context, ...] = (Context(),)
    """Any one will do."""
    is_optional: bool = False
    match: Literal["any", "longest", "shortest"] = "any"
    """A rule that takes the longest or the shortest match also takes the leftmost."""
    inserts_once: bool = True
    """Whether the empty string is matched once between two symbols. Otherwise it is matched at will."""


def replacement(rules: Sequence[Rule], *, compete: bool = True, keep_brackets: bool = False) -> Transducer:
    """All rules at once. If they `compete`, the leftmost or longest match of one also wins over those of the others.

    Brackets that are kept stand around each match, on the upper side only.
    """
    cuts = _Cuts(rules)
    allowed = cuts.every_cut()
    for index, rule in enumerate(rules):
        rivals = cuts.opening if compete else cuts.opening_of(index)
        for forbidden in _Conditions(cuts, rule, rivals).forbidden(cuts.brackets[index]):
            allowed = avoiding(allowed, forbidden)
    return cuts.transducer(allowed, keep_brackets)


class _Cuts:
    """The labels of a cut word: a table's labels inside matches, then the same as copies, then the marks."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        parts = [WORD_EDGE]
        for rule in rules:
            parts += [rule.change, *(source for _, source in rule.sources)]
            parts += [part for context in rule.contexts for part in context[:2]]
        self._rules = rules
        self._table = table = LabelTable(parts)
        self._paths = {part: table.paths_of(part) for part in dict.fromkeys([ANY, *parts])}
        self._size = size = len(table.labels)
        self._edge = self._paths[WORD_EDGE].used << size
        self.inside = table.mask(lambda label: EDGE not in label)
        self.copies = self._paths[ANY].used << size
        self.outside = self.copies | self._edge
        self._free = 1 << 2 * size
        self.start, self.end = self._mark(), self._mark()
        self.brackets = [[(self._mark(), self._mark()) for _ in rule.contexts] for rule in rules]
        """For each rule, an opening and a closing bracket for the matches in each of its contexts."""
        self.opening = sum(opening for pairs in self.brackets for opening, _ in pairs)
        self.closing = sum(closing for pairs in self.brackets for _, closing in pairs)
        self.all = self._free - 1
        self._showing = [self._by_symbol(UPPER), self._by_symbol(LOWER)]
        self.showing = [sum(found.values()) for found in self._showing]
        """For each side, the labels that have a symbol there."""

    def _mark(self) -> int:
        self._free <<= 1
        return self._free >> 1

    def _by_symbol(self, side: Side) -> dict[str, int]:
        found: dict[str, int] = {}
        for number, label in enumerate(self._table.labels):
            if symbol := label.side(side):
                both = 1 << number | 1 << number + self._size
                found[symbol] = found.get(symbol, 0) | both & (self.inside | self.outside)
        return found

    def opening_of(self, rule: int) -> int:
        return sum(opening for opening, _ in self.brackets[rule])

    def every_cut(self) -> Dfa:
        nfa = Nfa(5)
        between = 2
        for state, mask in enumerate((self.start, self._edge, self._edge, self.end)):
            nfa.arc(state, mask, state + 1)
        nfa.arc(between, self.copies, between)
        for rule, brackets in zip(self._rules, self.brackets, strict=True):
            change = intersect(self._paths[rule.change], any_of(self.inside))
            for opening, closing in brackets:
                first, last = nfa.state(), nfa.state()
                nfa.arc(between, opening, first)
                nfa.insert(first, change, last)
                nfa.arc(last, closing, between)
        return nfa.determinise([0], [4])

    def copied(self, language: Transducer) -> Dfa:
        """The stretches that are a string of the language, and are not empty, where nothing is matched."""
        paths = self._paths[language]
        shifted = renumbered(paths, {number: 1 << number + self._size for number in labels(paths.used)})
        return intersect(shifted, concat(one_of(self.copies), any_of(self.copies)))

    def seen(self, language: Transducer, side: Side) -> Dfa:
        """The stretches that have a string of the language on one side."""
        paths, showing = self._paths[language], self._showing[side]
        image = image_under({at: showing.get(self._table.labels[at].upper, 0) for at in labels(paths.used)})
        silent = self.all & ~self.showing[side] & ~self.start & ~self.end
        rows = []
        for state, row in enumerate(paths.rows):
            arcs = [(image(mask), target) for mask, target in row]
            rows.append([(silent, state), *(arc for arc in arcs if arc[0])])
        return minimal(rows, paths.finals)

    def transducer(self, cuts: Dfa, keep_brackets: bool) -> Transducer:
        table, pairs = self._table, (1 << self._size) - 1
        kept = {OPENING: self.opening, CLOSING: self.closing} if keep_brackets else {}
        images = [(marks, table.bit(Label(bracket, ""))) for bracket, marks in kept.items()]

        def image(mask: int) -> int:
            return (mask | mask >> self._size) & pairs | sum(bit for marks, bit in images if mask & marks)

        paths = relabel(cuts, image, self.all & ~self.inside & ~self.copies & ~sum(kept.values()))
        symbols, reserved = (found.union(kept) - {EDGE} for found in (table.symbols, table.reserved))
        return Transducer(paths, table.labels, symbols, reserved)


class _Conditions:
    """The stretches that one rule forbids."""

    def __init__(self, cuts: _Cuts, rule: Rule, rivals: int) -> None:
        self._cuts = cuts
        self._rule = rule
        self._rivals = rivals
        self._anything = any_of(cuts.all)

    def forbidden(self, brackets: Sequence[tuple[int, int]]) -> Iterator[Dfa]:
        cuts, rule = self._cuts, self._rule
        inserting = [side for side, source in rule.sources if rule.inserts_once and algebra.has_empty_string(source)]
        for side in inserting:
            yield self._inserted_twice(side, sum(opening for opening, _ in brackets))
        missed = union(*self._missed())
        for context, (opening, closing) in zip(rule.contexts, brackets, strict=True):
            left = cuts.seen(context.left, context.left_side)
            right = cuts.seen(context.right, context.right_side)
            if 0 not in left.finals:
                unmet = subtract(self._anything, concat(self._anything, left))
                yield concat(one_of(cuts.start), unmet, one_of(opening))
            if 0 not in right.finals:
                yield concat(one_of(closing), self._failing(right))
            yield concat(left, missed, right)
            for side, source in rule.sources:
                if rule.match == "shortest":
                    yield concat(left, *self._too_long(side, source, right))
            if not rule.is_optional:
                yield from (self._not_inserted(side, left, right) for side in inserting)

    def _failing(self, right: Dfa) -> Dfa:
        """The shortest stretches that show that a right context is not met."""
        failed = len(right)
        rows: list[Sequence[tuple[int, int]]] = []
        for state, row in enumerate(right.rows):
            if state in right.finals:
                rows.append(())
            else:
                rows.append([*row, (self._cuts.all & ~sum(mask for mask, _ in row), failed)])
        return minimal([*rows, ()], [failed])

    def _missed(self) -> Iterator[Dfa]:
        """The matches that should have been taken."""
        cuts, rule = self._cuts, self._rule
        for side, source in rule.sources:
            if not rule.is_optional:
                yield cuts.copied(source)
            if rule.match == "any":
                continue
            matches = cuts.seen(source, side)
            onward = concat(self._anything, one_of(cuts.showing[side] & ~(cuts.outside ^ cuts.copies)))
            earlier = concat(one_of(cuts.copies), any_of(cuts.copies), one_of(self._rivals), onward)
            yield intersect(matches, earlier)
            if rule.match == "longest":
                yield intersect(matches, concat(self._taken(side), one_of(cuts.closing), onward))

    def _taken(self, side: Side) -> Dfa:
        """The beginning of a match that is not empty."""
        inside = any_of(self._cuts.inside)
        return concat(one_of(self._rivals), inside, one_of(self._cuts.inside & self._cuts.showing[side]), inside)

    def _too_long(self, side: Side, source: Transducer, right: Dfa) -> tuple[Dfa, Dfa]:
        """A match that could have ended, and what follows if it does not."""
        cuts = self._cuts
        enough = intersect(cuts.seen(source, side), self._taken(side))
        goes_on = concat(one_of(cuts.inside & cuts.showing[side]), self._anything)
        return enough, intersect(goes_on, concat(right, self._anything))

    def _empty_match(self, side: Side, opening: int) -> Dfa:
        cuts = self._cuts
        return concat(one_of(opening), any_of(cuts.inside & ~cuts.showing[side]), one_of(cuts.closing))

    def _inserted_twice(self, side: Side, opening: int) -> Dfa:
        own, anyone = self._empty_match(side, opening), self._empty_match(side, self._cuts.opening)
        return union(concat(own, anyone), concat(anyone, own))

    def _not_inserted(self, side: Side, left: Dfa, right: Dfa) -> Dfa:
        """A place between two symbols, outside all matches, at which the context is met and nothing is inserted."""
        cuts, anything = self._cuts, self._anything
        silent = any_of(cuts.inside & ~cuts.showing[side])
        symbol = one_of(cuts.inside & cuts.showing[side])
        after_symbol = union(one_of(cuts.outside), concat(symbol, silent, one_of(cuts.closing)))
        before_symbol = union(one_of(cuts.outside), concat(one_of(cuts.opening), silent, symbol))
        behind = intersect(concat(anything, left), concat(anything, after_symbol))
        ahead = intersect(concat(right, anything), concat(before_symbol, anything))
        return concat(one_of(cuts.start), behind, ahead)


def restriction(centre: Transducer, contexts: Sequence[Context]) -> Transducer:
    """The strings in which every match of the centre stands in one of the contexts (Yli-Jyrä & Koskenniemi 2004)."""
    parts = [WORD_EDGE, centre, *(part for context in contexts for part in context[:2])]
    table = LabelTable(parts)
    paths = {part: table.paths_of(part) for part in [ANY, *parts]}
    edge, letters = paths[WORD_EDGE], any_of(paths[ANY].used)
    anything = any_of((1 << len(table.labels)) - 1)
    mark = one_of(1 << len(table.labels))
    matches = concat(edge, letters, mark, paths[centre], mark, letters, edge)
    for left, right, _, _ in contexts:
        matches = subtract(matches, concat(anything, paths[left], mark, anything, mark, paths[right], anything))
    faulty = relabel(matches, lambda mask: mask, mark.used | edge.used)
    return Transducer(subtract(letters, faulty), table.labels, table.symbols - {EDGE}, table.reserved - {EDGE})
