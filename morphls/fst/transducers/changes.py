"""What a transducer changes, and examples of that."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import islice

from morphls.fst.acceptors.dfa import Dfa, labels, lowest
from morphls.fst.acceptors.operations import any_of, intersect, subtract
from morphls.fst.transducers.transducer import LOWER, OTHER, Label, Transducer

Example = tuple[tuple[str, ...], tuple[str, ...]]
"""An upper and a lower string."""


def changing(transducer: Transducer) -> Transducer:
    """Its paths on which some symbol is changed."""
    unchanged = any_of(transducer.mask(lambda label: label.upper == label.lower))
    return transducer.with_paths(subtract(transducer.paths, unchanged))


def reading_only(transducer: Transducer, symbols: Collection[str]) -> Transducer:
    allowed = transducer.mask(lambda label: not label.upper or label.upper in symbols)
    if allowed == transducer.paths.used:
        return transducer
    return transducer.with_paths(intersect(transducer.paths, any_of(allowed)))


def keeps(transducer: Transducer, string: tuple[str, ...]) -> bool:
    """Whether it has a path without weights that copies a string."""
    known = [symbol if symbol in transducer.symbols else OTHER for symbol in string]
    state = 0
    for symbol in known:
        number = transducer.numbers.get(Label(symbol, symbol))
        if number is None:
            return False
        state = transducer.paths.step(state, number)
    return state in transducer.paths.finals


def examples(transducer: Transducer, most: int) -> list[Example]:
    """Short paths, which among them make as many different changes as they can."""
    paths = transducer.paths
    changes = transducer.mask(lambda label: label.upper != label.lower)
    to_end = _ways_to_end(paths)
    to_here: dict[int, tuple[int, ...]] = {0: ()}
    ways: list[tuple[tuple[int, ...], int, tuple[int, ...]]] = []
    for state, row in enumerate(paths.rows):  # States are numbered breadth first.
        for mask, target in row:
            to_here.setdefault(target, (*to_here[state], mask))
            if mask & changes:
                ways.append((to_here[state], mask & changes, to_end[target]))
    ways.sort(key=lambda way: len(way[0]) + len(way[2]))
    found: list[Example] = []
    for before, mask, after in ways:
        for number in labels(mask):
            if changes >> number & 1 and len(found) < most:
                numbers = [*_plainest(transducer, before), number, *_plainest(transducer, after)]
                found.append(_sides(transducer, numbers))
                for shown in numbers:
                    changes &= ~(1 << shown)
    return found


def first_paths(transducer: Transducer, most: int) -> list[Example]:
    """The shortest."""
    return [_sides(transducer, list(numbers)) for numbers in islice(transducer.paths.strings(), most)]


def _ways_to_end(paths: Dfa) -> dict[int, tuple[int, ...]]:
    arriving: list[list[tuple[int, int]]] = [[] for _ in paths.rows]
    for state, row in enumerate(paths.rows):
        for mask, target in row:
            arriving[target].append((mask, state))
    ways: dict[int, tuple[int, ...]] = dict.fromkeys(sorted(paths.finals), ())
    queue = list(ways)
    for state in queue:
        for mask, source in arriving[state]:
            if source not in ways:
                ways[source] = (mask, *ways[state])
                queue.append(source)
    return ways


def _plainest(transducer: Transducer, masks: tuple[int, ...]) -> Iterator[int]:
    """Of each mask, "any other symbol" if that will do, or else a symbol that stays as it is, a letter at best."""
    other = transducer.mask(lambda label: label.upper == label.lower == OTHER)
    copies = transducer.mask(lambda label: label.upper == label.lower)
    letters = copies & transducer.mask(lambda label: len(label.upper) == 1 and label.upper.islower())
    return (lowest(mask & other or mask & letters or mask & copies or mask) for mask in masks)


def _sides(transducer: Transducer, numbers: list[int]) -> Example:
    found = [transducer.labels[number] for number in numbers]
    return tuple(label.upper for label in found if label.upper), tuple(one.side(LOWER) for one in found if one.lower)
