"""The operations that treat a transducer as a set of paths.

>>> from morphls.fst.transducers.transducer import string
>>> a, b = string("a"), string("b")
>>> are_alike(intersect(concat(a, ANY), concat(ANY, b)), string("ab"))
True
"""

from __future__ import annotations

from collections.abc import Iterator

from morphls.fst.acceptors import operations, repetition
from morphls.fst.acceptors.dfa import Dfa
from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.transducers.transducer import (
    ANY,
    ANYTHING,
    EMPTY_STRING,
    Label,
    Side,
    Transducer,
    explored,
    harmonised,
    path,
    relabelled,
)


def concat(*parts: Transducer) -> Transducer:
    table, paths = harmonised(parts)
    return table.transducer(operations.concat(*paths))


def union(*parts: Transducer) -> Transducer:
    table, paths = harmonised(parts)
    if not all(one.is_finite for one in paths):  # Then joining all at once might make exponentially many states.
        return table.transducer(operations.union(*paths))
    nfa = Nfa(2)
    for one in paths:
        nfa.insert(0, one, 1)
    return table.transducer(nfa.determinise([0], [1]))


def optional(part: Transducer) -> Transducer:
    return part.with_paths(operations.optional(part.paths))


def star(part: Transducer) -> Transducer:
    return part.with_paths(operations.star(part.paths))


def plus(part: Transducer) -> Transducer:
    return part.with_paths(operations.plus(part.paths))


def repeat(part: Transducer, least: int, most: int | None) -> Transducer:
    if most is None:
        return concat(repeat(part, least, least), star(part))
    return part.with_paths(repetition.repeat(part.paths, least, most))


def reverse(part: Transducer) -> Transducer:
    return part.with_paths(operations.reverse(part.paths))


def invert(part: Transducer) -> Transducer:
    return Transducer(part.paths, [label.inverted() for label in part.labels], part.symbols, part.reserved)


def project(part: Transducer, side: Side) -> Transducer:
    if part.is_acceptor:
        return part
    return relabelled(part, lambda label: [Label(label.side(side), label.side(side), label.weight)])


def weighted(part: Transducer, weight: float) -> Transducer:
    return concat(part, path([Label("", "", weight)]))


def unweighted(part: Transducer) -> Transducer:
    if not part.weights:
        return part
    return relabelled(part, lambda label: [Label(label.upper, label.lower)])


def language(part: Transducer, side: Side) -> Transducer:
    """The strings of one side, without their weights."""
    return unweighted(project(part, side))


def intersect(first: Transducer, second: Transducer) -> Transducer:
    """The paths that both have, with the weights of both."""
    table, (these, those) = harmonised([first, second])
    weights = table.mask(lambda label: label.is_weight)
    if not weights:
        return table.transducer(operations.intersect(these, those))

    def moves(state: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int]]]:
        p, q = state
        yield from ((mask & weights, (s, q)) for mask, s in these.rows[p] if mask & weights)
        yield from ((mask & weights, (p, t)) for mask, t in those.rows[q] if mask & weights)
        for mask, s in these.rows[p]:
            yield from ((mask & other & ~weights, (s, t)) for other, t in those.rows[q] if mask & other & ~weights)

    return table.transducer(explored((0, 0), moves, lambda state: _are_final(these, those, state)))


def _are_final(these: Dfa, those: Dfa, state: tuple[int, ...]) -> bool:
    return state[0] in these.finals and state[1] in those.finals


def subtract(first: Transducer, second: Transducer) -> Transducer:
    """The paths of the first that the second has with no weight at all."""
    table, (these, those) = harmonised([first, unweighted(second)])
    if weights := table.mask(lambda label: label.is_weight):
        those = repetition.ignoring(those, operations.one_of(weights))
    return table.transducer(operations.subtract(these, those))


def complement(part: Transducer) -> Transducer:
    return subtract(ANYTHING, part)


def other_than(part: Transducer) -> Transducer:
    """Any one symbol that is not a string of the part."""
    return subtract(ANY, part)


def containing(part: Transducer) -> Transducer:
    return concat(ANYTHING, part, ANYTHING)


def containing_once(part: Transducer) -> Transducer:
    """Two matches are two, even if they overlap or begin together."""
    plain, more = unweighted(part), plus(ANY)
    begins_later = intersect(concat(more, plain, ANYTHING), concat(plain, ANYTHING))
    ends_later = intersect(concat(plain, more), plain)
    return subtract(containing(part), containing(union(begins_later, ends_later)))


def before(first: Transducer, second: Transducer) -> Transducer:
    """The strings in which no match of the first comes after a match of the second."""
    return complement(containing(concat(second, ANYTHING, first)))


def ignoring(part: Transducer, noise: Transducer) -> Transducer:
    table, paths = harmonised([part, noise])
    return table.transducer(repetition.ignoring(*paths))


def ignoring_inside(part: Transducer, noise: Transducer) -> Transducer:
    """Like `ignoring`, but with no noise before the first symbol or after the last."""
    table, (these, those) = harmonised([part, noise])
    nfa = Nfa(2 * len(these) + 1)
    start, noisy = 2 * len(these), len(these)
    for state, row in enumerate(these.rows):
        nfa.link(state, noisy + state)
        nfa.insert(noisy + state, those, noisy + state)
        for mask, target in row:
            nfa.arc(noisy + state, mask, target)
    for mask, target in these.rows[0]:
        nfa.arc(start, mask, target)
    finals = set(these.finals)
    if 0 in finals:
        finals.add(start)
    return table.transducer(nfa.determinise([start], finals))


def shuffle(first: Transducer, second: Transducer) -> Transducer:
    """A path of each, interleaved in every way."""
    table, (these, those) = harmonised([first, second])

    def moves(state: tuple[int, int]) -> Iterator[tuple[int, tuple[int, int]]]:
        p, q = state
        yield from ((mask, (s, q)) for mask, s in these.rows[p])
        yield from ((mask, (p, t)) for mask, t in those.rows[q])

    return table.transducer(explored((0, 0), moves, lambda state: _are_final(these, those, state)))


def substrings(part: Transducer) -> Transducer:
    if part.paths.is_empty:
        return part
    nfa = Nfa(len(part))
    nfa.arcs = [list(row) for row in part.paths.rows]
    return part.with_paths(nfa.determinise(range(len(part)), range(len(part))))


def has_empty_string(part: Transducer) -> bool:
    return not intersect(unweighted(part), EMPTY_STRING).paths.is_empty


def are_alike(first: Transducer, second: Transducer) -> bool:
    """Whether they have the same paths, weights apart. Two that align their sides differently are not alike."""
    return subtract(first, second).paths.is_empty and subtract(second, first).paths.is_empty
