"""The operations that join the sides of two transducers: composition, the cross product, and what is made of them."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from morphls.fst.acceptors.dfa import DEAD, Dfa, labels
from morphls.fst.transducers.algebra import complement, concat, invert, language, project, union
from morphls.fst.transducers.transducer import (
    ANOTHER,
    ANYTHING,
    EMPTY_STRING,
    LOWER,
    OTHER,
    UPPER,
    Label,
    LabelTable,
    Transducer,
    explored,
    harmonised,
)

_SAME, _DIFFERENT = Label(OTHER, OTHER), Label(OTHER, ANOTHER)


def _unrelated(upper: str, lower: str) -> tuple[Label, ...]:
    """The labels for two symbols that are chosen apart: two other symbols may be the same one, or not."""
    return (_SAME, _DIFFERENT) if upper == lower == OTHER else (Label(upper, lower),)


class _Joiner:
    """Composes sets of labels. Automata have few different sets, so each two are joined once."""

    def __init__(self, table: LabelTable) -> None:
        self._table = table
        self._identities = table.mask(lambda label: label.upper == label.lower)
        self._reading: dict[str, int] = {}
        self._copying = {label.upper: 1 << at for at, label in enumerate(table.labels) if label.upper == label.lower}
        for number, label in enumerate(table.labels):
            self._reading[label.upper] = self._reading.get(label.upper, 0) | 1 << number
        self._known: dict[tuple[int, int], tuple[int, ...]] = {}

    def joined(self, above: int, below: int) -> tuple[int, ...]:
        """The moves that result: a mask of labels, and 0 if what is inserted above is deleted below."""
        found = self._known.get((above, below))
        if found is None:
            found = self._known[above, below] = tuple(self._join(above, below))
        return found

    def _join(self, above: int, below: int) -> Iterator[int]:
        table = self._table
        mask, vanishes = above & below & self._identities, False
        for number in labels(below & ~self._identities):
            if above & self._copying.get(table.labels[number].upper, 0):
                mask |= 1 << number
        for number in labels(above & ~self._identities):
            first = table.labels[number]
            for other in labels(below & self._reading.get(first.side(LOWER), 0)):
                second = table.labels[other]
                if second.upper == second.lower:
                    mask |= 1 << number
                elif first.upper or second.lower:
                    mask |= table.bits(_unrelated(first.upper, second.side(LOWER)))
                else:
                    vanishes = True
        if mask:
            yield mask
        if vanishes:
            yield 0


def compose(first: Transducer, second: Transducer, unseen: Collection[str] = ()) -> Transducer:
    """Feed the lower side of the first to the second. A symbol in `unseen` passes the other transducer by."""
    table, (these, those) = harmonised([first, second])
    only_above = table.mask(lambda label: not label.lower or label.lower in unseen)
    only_below = table.mask(lambda label: not label.upper or label.upper in unseen)
    joined = _Joiner(table).joined
    alone_above, shared_above = _parted(these, only_above)
    alone_below, shared_below = _parted(those, only_below)

    def moves(state: tuple[int, int, bool]) -> Iterator[tuple[int, tuple[int, int, bool]]]:
        # Between two shared symbols the first moves before the second, so that no path is made twice.
        p, q, first_waits = state
        if not first_waits:
            for mask, s in alone_above[p]:
                yield mask, (s, q, False)
        for mask, t in alone_below[q]:
            yield mask, (p, t, bool(alone_above[p]))
        for above, s in shared_above[p]:
            for below, t in shared_below[q]:
                for mask in joined(above, below):
                    yield mask, (s, t, False)

    paths = explored((0, 0, False), moves, lambda state: state[0] in these.finals and state[1] in those.finals)
    return table.transducer(paths)


_Rows = list[list[tuple[int, int]]]


def _parted(paths: Dfa, part: int) -> tuple[_Rows, _Rows]:
    """Each state's arcs with labels in a mask, and those with other labels."""
    inside = [[(mask & part, target) for mask, target in row if mask & part] for row in paths.rows]
    outside = [[(mask & ~part, target) for mask, target in row if mask & ~part] for row in paths.rows]
    return inside, outside


def cross(first: Transducer, second: Transducer) -> Transducer:
    """Every upper string of the first with every lower string of the second, aligned at the left."""
    table, (these, those) = harmonised([project(first, UPPER), project(second, LOWER)])
    weights = table.mask(lambda label: label.is_weight)
    known: dict[tuple[int, int], int] = {}

    def symbols(mask: int) -> list[str]:
        return [table.labels[number].upper for number in labels(mask)] or [""]

    def paired(above: int, below: int) -> int:
        if (above, below) not in known:
            pairs = (_unrelated(upper, lower) for upper in symbols(above) for lower in symbols(below))
            known[above, below] = table.bits(label for found in pairs for label in found if any(label))
        return known[above, below]

    def steps(paths: Dfa, state: int) -> list[tuple[int, int]]:
        """A string that has ended goes on with nothing, in the state `DEAD`."""
        if state == DEAD:
            return [(0, DEAD)]
        found = [(mask & ~weights, target) for mask, target in paths.rows[state] if mask & ~weights]
        if state in paths.finals:
            found.append((0, DEAD))
        return found

    def moves(state: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int]]]:
        p, q = state
        if p != DEAD:
            yield from ((mask & weights, (s, q)) for mask, s in these.rows[p] if mask & weights)
        if q != DEAD:
            yield from ((mask & weights, (p, t)) for mask, t in those.rows[q] if mask & weights)
        for above, s in steps(these, p):
            for below, t in steps(those, q):
                yield paired(above, below), (s, t)

    return table.transducer(explored((0, 0), moves, lambda state: state == (DEAD, DEAD)))


def upper_minus(first: Transducer, second: Transducer) -> Transducer:
    """The paths of the first whose upper strings the second does not have."""
    taken = language(second, UPPER).reserving(())
    return compose(complement(taken), first.reserving(())).reserving(first.reserved | second.reserved)


def lower_minus(first: Transducer, second: Transducer) -> Transducer:
    return invert(upper_minus(invert(first), invert(second)))


def priority_union(first: Transducer, second: Transducer) -> Transducer:
    """The first, and the second for the upper strings that the first does not have."""
    return union(first, upper_minus(second, first))


def lower_priority_union(first: Transducer, second: Transducer) -> Transducer:
    return union(first, lower_minus(second, first))


def left_quotient(prefixes: Transducer, whole: Transducer) -> Transducer:
    return project(compose(whole, concat(cross(prefixes, EMPTY_STRING), ANYTHING)), LOWER)


def right_quotient(whole: Transducer, suffixes: Transducer) -> Transducer:
    return project(compose(whole, concat(ANYTHING, cross(suffixes, EMPTY_STRING))), LOWER)
