"""Minimal automata over numbers, from rows of arcs, from paths and from a product.

Each of the three functions hands its work to the kernel if there is one. Both ways give the very same arrays.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, chain, groupby
from operator import itemgetter
from typing import NamedTuple

from morphls.fst.runtime import kernel
from morphls.fst.runtime.equivalence import Classes
from morphls.fst.runtime.graph import States, collector_paused
from morphls.limits import LIMITS, LimitError, checkpoint

NONE = -1
"""In place of a label, a key or an output."""


class Arrays(NamedTuple):
    """The arcs of state `s` are those from `offsets[s]` up to `offsets[s + 1]`, by rising label."""

    offsets: array[int]
    labels: array[int]
    targets: array[int]
    finals: bytes


Minimal = tuple[Arrays, Sequence[int]]
"""An automaton whose labels are numbered afresh, and the number that each of them had."""


class NumberedStage(NamedTuple):
    """The second operand of a product. The fields mean what the arguments of `automaton.product` mean."""

    start: int
    keys: array[int]
    arcs: Callable[[int, int], list[tuple[int, int]]]
    joined: Callable[[int, int], int]
    final: Callable[[int], int]


def of_states(graph: States) -> Minimal:
    """The graph may be determinised on the way."""
    if kernel.native:
        return _from_kernel(kernel.native.of_rows, graph.rows, graph.links, graph.finals)
    with collector_paused():
        graph.determinise()
        classes = Classes(graph.rows, graph.finals) if graph.rows else None
        if classes is None or classes.of[0] < 0:
            return Arrays(array("I", [0, 0]), array("I"), array("I"), b"\0"), []
        return _laid_out(classes)


def of_paths(count: int, paths: array[int], finals: set[int]) -> Minimal:
    """`paths` holds, for one path after another: its source, its target, its length and its labels."""
    if kernel.native:
        return _from_kernel(kernel.native.of_paths, count, paths, finals)
    with collector_paused():
        graph = States()
        for _ in range(count):
            graph.state()
        graph.finals |= finals
        tails: dict[tuple[int, int], int] = {}
        for source, leaving in _by_source(paths).items():
            _add_trie(graph, source, leaving, tails)
        del tails
        return of_states(graph)


_Path = tuple[int, ...]
"""Labels, and then the target's complement, which is negative."""


def _by_source(paths: array[int]) -> dict[int, list[_Path]]:
    leaving: dict[int, list[_Path]] = {}
    start = 0
    while start < len(paths):
        source, target, length = paths[start : start + 3]
        start += 3 + length
        leaving.setdefault(source, []).append((*paths[start - length : start], ~target))
    return leaving


def _add_trie(graph: States, source: int, paths: list[_Path], tails: dict[tuple[int, int], int]) -> None:
    """Paths share their beginnings. Once a path is alone, it shares its end with all others, through `tails`."""
    stack = [(source, 0, sorted(paths))]
    while stack:
        state, depth, paths = stack.pop()
        for label, alike in groupby(paths, itemgetter(depth)):
            group = list(alike)
            if label < 0:
                graph.link(state, ~label)
            elif len(group) == 1:
                graph.rows[state][label] = _tail(graph, group[0][depth + 1 :], tails)
            else:
                graph.rows[state][label] = following = graph.state()
                stack.append((following, depth + 1, group))


def _tail(graph: States, path: _Path, tails: dict[tuple[int, int], int]) -> int:
    """The state from which just this path leads. `tails` has those made so far, by their one arc."""
    state = ~path[-1]
    for label in path[-2::-1]:
        arc = (label, state)
        if arc not in tails:
            tails[arc] = graph.state()
            graph.rows[-1][label] = state
        state = tails[arc]
    return state


def of_product(first: Arrays, stage: NumberedStage, most: int | None) -> Minimal:
    """Raises `LimitError` if more than `most` pairs of states are reached."""
    most = LIMITS.transducer_states if most is None else most
    if kernel.native:
        return _from_kernel(kernel.native.of_product, *first, *stage, min(most, 1 << 30))
    with collector_paused():
        return of_states(_walk_together(first, stage, most))


def _walk_together(first: Arrays, stage: NumberedStage, most: int) -> States:
    offsets, labels, targets, finals = first
    keys, arcs, joined, final = stage.keys, cache(stage.arcs), cache(stage.joined), cache(stage.final)
    graph = States()
    places = [(0, stage.start)]
    numbers = {places[0]: graph.state()}
    end = graph.state()
    graph.finals.add(end)

    def add(source: int, label: int, target: int) -> None:
        if label == NONE:
            graph.link(source, target)
        else:
            graph.labelled_arc(source, label, target)

    def number_of(place: tuple[int, int]) -> int:
        number = numbers.get(place)
        if number is None:
            number = numbers[place] = graph.state()
            places.append(place)
        return number

    @cache
    def moves(state: int, label: int) -> list[tuple[int, int]]:
        return [(joined(label, output), after) for output, after in arcs(state, keys[label])]

    for place in places:
        if len(places) > most:
            raise LimitError("transducer_states")
        (node, state), source = place, numbers[place]
        if finals[node] and final(state) != NONE:
            add(source, joined(NONE, final(state)), end)
        for output, after in arcs(state, NONE):
            add(source, joined(NONE, output), number_of((node, after)))
        row = graph.rows[source]
        for arc in range(offsets[node], offsets[node + 1]):
            for label, after in moves(state, labels[arc]):
                target = number_of((targets[arc], after))
                if label == NONE or row.setdefault(label, target) != target:
                    add(source, label, target)
    return graph


def _from_kernel(build: Callable[..., tuple[bytes, ...] | None], *arguments: object) -> Minimal:
    built = build(*arguments, min(LIMITS.transducer_states, 1 << 30), checkpoint)
    if built is None:
        raise LimitError("transducer_states")
    offsets, labels, targets, finals, used = built
    return Arrays(array("I", offsets), array("I", labels), array("I", targets), finals), array("I", used)


def _laid_out(classes: Classes) -> Minimal:
    order = _reverse_postorder(classes)
    place = [0] * len(order)
    for index, state in enumerate(order):
        place[state] = index
    rows = [classes.rows[state] for state in order]
    flat = list(chain.from_iterable(rows))
    used = sorted(set(flat[::2]))
    renamed = {label: index for index, label in enumerate(used)}
    arrays = Arrays(
        array("I", accumulate([len(row) >> 1 for row in rows], initial=0)),
        array("I", [renamed[label] for label in flat[::2]]),
        array("I", [place[target] for target in flat[1::2]]),
        bytes([classes.finals[state] for state in order]),
    )
    return arrays, used


def _reverse_postorder(classes: Classes) -> list[int]:
    """Depth first, by falling label."""
    order = []
    visits = bytearray(len(classes.rows))
    stack = [classes.of[0]]
    while stack:
        state = stack[-1]
        if not visits[state]:
            visits[state] = 1
            stack += [target for target in classes.rows[state][1::2] if not visits[target]]
        elif visits[stack.pop()] == 1:
            visits[state] = 2
            order.append(state)
    return order[::-1]
