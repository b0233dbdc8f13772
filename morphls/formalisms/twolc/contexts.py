"""The contexts of a rule as one automaton.

A context is read *outward*: the pairs to the left of the centre from the nearest to the farthest, then `MARK`, then
the pairs to its right. Read so, `L _ R` is `reverse(L) ?* MARK R ?*`, which needs no search for where `L` begins:
it stays small, and two contexts that differ near the centre are told apart in a step or two.

Contexts are compiled over the classes of pairs that they tell apart. So the copies of a `where` rule share the work,
and a pair that is new to the grammar recompiles nothing.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from morphls.formalisms.twolc.alphabet import EDGE, MARK
from morphls.formalisms.xerox.operators import OPERATORS
from morphls.fst.acceptors.dfa import DEAD, Dfa, Row, labels, minimal
from morphls.fst.acceptors.lazy import partition
from morphls.fst.acceptors.operations import (
    any_of,
    complement,
    concat,
    one_of,
    subtract,
)
from morphls.fst.acceptors.repetition import repeat
from morphls.limits import Budget

_REMEMBERED = 8192


class Term(NamedTuple):
    """An expression whose leaves are indexes into a list of masks. `_` makes a context of its two operands."""

    operator: str
    operands: tuple[Term | int, ...]
    counts: tuple[int, ...] = ()


@lru_cache(_REMEMBERED)
def compile_term(term: Term | int, masks: tuple[int, ...], everything: int, skipped: int) -> Dfa:
    """The language of a term, with the pairs in `skipped` allowed anywhere and matched by nothing."""
    classes = partition(everything & ~skipped, masks)
    local = tuple(sum(4 << index for index, part in enumerate(classes) if part & mask) for mask in masks)
    language = _compile(term, local, (4 << len(classes)) - 4)
    return widen(language, [0, 1 << MARK, *classes], skipped)


def widen(language: Dfa, classes: list[int], skipped: int = 0) -> Dfa:
    """Replace each label by the mask of its class, and allow the labels in `skipped` anywhere."""
    images = {mask: 0 for row in language.rows for mask, _ in row}
    for mask in images:
        images[mask] = sum(classes[index] for index in labels(mask))
    rows = [[(images[mask], target) for mask, target in row] for row in language.rows]
    if skipped:
        return minimal([[*row, (skipped, state)] for state, row in enumerate(rows)], language.finals)
    order, number = [0], {0: 0}  # It is minimal already, and only has to be numbered anew.
    result: list[Row] = []
    for state in order:
        arcs = sorted(rows[state], key=lambda arc: arc[0] & -arc[0])
        for _, target in arcs:
            if target not in number:
                number[target] = len(order)
                order.append(target)
        result.append(tuple((mask, number[target]) for mask, target in arcs))
    return Dfa(tuple(result), frozenset(number[state] for state in language.finals))


@lru_cache(_REMEMBERED)
def _compile(root: Term | int, masks: tuple[int, ...], universe: int) -> Dfa:
    anything = any_of(universe)

    def single(term: Term | int) -> int | None:
        """The mask of a term that is one pair long."""
        if isinstance(term, int):
            return masks[term]
        if term.operator not in ("|", "&", "-", "\\"):
            return None
        parts = [mask for operand in term.operands if (mask := single(operand)) is not None]
        if len(parts) < len(term.operands):
            return None
        if term.operator == "\\":
            return universe & ~parts[0]
        if term.operator == "-":
            return parts[0] & ~reduce(int.__or__, parts[1:], 0)
        return reduce(int.__or__ if term.operator == "|" else int.__and__, parts)

    def build(term: Term | int, backward: bool) -> Dfa:
        if (mask := single(term)) is not None:
            return one_of(mask)
        assert isinstance(term, Term)
        if term.operator == "_":
            left, right = build(term.operands[0], True), build(term.operands[1], False)
            return concat(concat(left, anything), one_of(1 << MARK), concat(right, anything))
        parts = [build(operand, backward) for operand in term.operands]
        if term.operator in OPERATORS:
            return OPERATORS[term.operator](parts[::-1] if backward and term.operator == " " else parts)
        match term.operator:
            case "^":
                return repeat(parts[0], *term.counts)
            case "~":
                return complement(parts[0], universe)
            case "\\":
                return subtract(one_of(universe), parts[0])
            case "$":
                return concat(anything, parts[0], anything)
            case _:
                once = concat(anything, parts[0], anything)
                return subtract(once, concat(once, once))

    return build(root, False)


def everywhere(everything: int) -> Dfa:
    """The context that always holds."""
    return Dfa((((everything, 0), (1 << MARK, 1)), ((everything, 1),)), frozenset({1}))


def holds(context: Dfa, pairs: Sequence[int], start: int, end: int) -> bool:
    """Whether the context surrounds `pairs[start:end]`."""
    state = 0
    for pair in (*reversed(pairs[:start]), MARK, *pairs[end:]):
        state = context.step(state, pair)
        if state == DEAD:
            return False
    return state in context.finals


@lru_cache(8 * _REMEMBERED)
def witness(first: Dfa, second: Dfa, outside: bool = False) -> tuple[int, ...] | None:
    """A shortest whole word, as masks from left to right, with a place that is in both contexts.

    With `outside`, the place is in the first context and not in the second.
    """
    # The phases of a word read outward: on the left; past its left edge; on the right; past its right edge.
    edge, mark = 1 << EDGE, 1 << MARK
    phases = (((~edge & ~mark, 0), (edge, 1)), ((mark, 2),), ((~edge & ~mark, 2), (edge, 3)), ())
    queue: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, 0, ())]
    seen = {(0, 0, 0)}
    budget = Budget()
    for p, q, phase, path in queue:
        budget.spend()
        if phase == 3 and p in first.finals and (q in second.finals) != outside:
            middle = path.index(mark)
            return (*reversed(path[:middle]), *path[middle:])
        others = second.rows[q] if q != DEAD else ()
        if outside:
            others = (*others, (~sum(mask for mask, _ in others), DEAD))
        for one, s in first.rows[p]:
            for other, t in others:
                if both := one & other:
                    for allowed, following in phases[phase]:
                        if both & allowed and (s, t, following) not in seen:
                            seen.add((s, t, following))
                            queue.append((s, t, following, (*path, both & allowed)))
    return None
