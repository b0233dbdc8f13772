"""The regular operations. Each returns a new minimal automaton.

>>> a, b = one_of(0b01), one_of(0b10)
>>> intersect(concat(a, star(b)), concat(star(a), b)) == string([0, 1])
True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache

from morphls.fst.acceptors.dfa import DEAD, EMPTY, EPSILON, Dfa, minimal
from morphls.fst.acceptors.nfa import Nfa
from morphls.limits import Budget

_REMEMBERED = 4096


def one_of(mask: int) -> Dfa:
    """The strings of one label, taken from the mask."""
    return Dfa((((mask, 1),), ()), frozenset({1})) if mask else EMPTY


def any_of(mask: int) -> Dfa:
    """All strings of labels from the mask, the empty one too."""
    return Dfa((((mask, 0),),), frozenset({0})) if mask else EPSILON


def chain(masks: Iterable[int]) -> Dfa:
    """The strings that take one label from each mask in turn."""
    rows = [((mask, index + 1),) for index, mask in enumerate(masks)]
    return Dfa((*rows, ()), frozenset({len(rows)})) if all(row[0][0] for row in rows) else EMPTY


def string(labels: Iterable[int]) -> Dfa:
    return chain(1 << label for label in labels)


@lru_cache(_REMEMBERED)
def concat(*languages: Dfa) -> Dfa:
    nfa = Nfa()
    start = last = nfa.state()
    for language in languages:
        source, last = last, nfa.state()
        nfa.insert(source, language, last)
    return nfa.determinise([start], [last])


def union(*languages: Dfa) -> Dfa:
    parts = list(dict.fromkeys(languages)) or [EMPTY]
    while len(parts) > 1:
        paired = [_product(left, right, True, True, True) for left, right in zip(parts[::2], parts[1::2], strict=False)]
        parts = paired + parts[2 * len(paired) :]
    return parts[0]


def plus(language: Dfa) -> Dfa:
    nfa = Nfa()
    start, end = nfa.state(), nfa.state()
    nfa.insert(start, language, end)
    nfa.link(end, start)
    return nfa.determinise([start], [end])


def optional(language: Dfa) -> Dfa:
    return union(language, EPSILON)


def star(language: Dfa) -> Dfa:
    return optional(plus(language))


def intersect(left: Dfa, right: Dfa) -> Dfa:
    return left if left == right else _product(left, right, False, True, False)


def subtract(left: Dfa, right: Dfa) -> Dfa:
    return _product(left, right, True, False, False)


def complement(language: Dfa, universe: int) -> Dfa:
    """All other strings of labels from the mask `universe`."""
    return subtract(any_of(universe), language)


def includes(wide: Dfa, narrow: Dfa) -> bool:
    return wide == narrow or subtract(narrow, wide).is_empty


def reverse(language: Dfa) -> Dfa:
    nfa = Nfa(len(language.rows))
    for source, row in enumerate(language.rows):
        for mask, target in row:
            nfa.arc(target, mask, source)
    return nfa.determinise(language.finals, [0])


def relabel(language: Dfa, image: Callable[[int], int], erased: int = 0) -> Dfa:
    """Replace each arc's mask by its image. Labels in the mask `erased` become the empty string."""
    nfa = Nfa(len(language.rows))
    for source, row in enumerate(language.rows):
        for mask, target in row:
            nfa.arc(source, image(mask & ~erased), target)
            if mask & erased:
                nfa.link(source, target)
    return nfa.determinise([0], language.finals)


@lru_cache(_REMEMBERED)
def _product(left: Dfa, right: Dfa, left_only: bool, both: bool, right_only: bool) -> Dfa:
    """The strings that are in the left language only, in both, or in the right only, as the flags say."""
    pairs = [(0, 0)]
    number = {(0, 0): 0}
    rows, finals = [], []
    budget = Budget("states")
    for index, (p, q) in enumerate(pairs):
        budget.spend()
        in_left, in_right = p in left.finals, q in right.finals
        if both if in_left and in_right else (left_only and in_left) or (right_only and in_right):
            finals.append(index)
        these = left.rows[p] if p != DEAD else ()
        those = right.rows[q] if q != DEAD else ()
        arcs = [(a & b, (s, t)) for a, s in these for b, t in those if a & b]
        if left_only or right_only:
            shared = sum(mask for mask, _ in arcs)
            if left_only:
                arcs += [(a & ~shared, (s, DEAD)) for a, s in these if a & ~shared]
            if right_only:
                arcs += [(b & ~shared, (DEAD, t)) for b, t in those if b & ~shared]
        row = []
        for mask, pair in arcs:
            if pair not in number:
                number[pair] = len(pairs)
                pairs.append(pair)
            row.append((mask, number[pair]))
        rows.append(row)
    return minimal(rows, finals)
