"""Blocking: an irregular word removes the regular words that have its reading."""

from __future__ import annotations

from morphls.fst.runtime.equivalence import Classes
from morphls.fst.runtime.graph import INPUT, Graph
from morphls.fst.runtime.packed import Packed, pack

_OUTSIDE = -1


def block(graph: Graph, irregular: set[int], blocked: Packed) -> None:
    """Make the `irregular` states final, and drop each path to another final state that has a `blocked` reading.

    The graph is deterministic, with no arc to its start. Only what a prefix of a blocked reading leads to is copied.
    """
    steps = [{blocked.pairs[label][INPUT]: to for label, to in blocked.arcs(state)} for state in range(len(blocked))]
    steps.append({})  # Serves `_OUTSIDE`.
    complete = blocked.finals
    rows, regular = graph.rows, set(graph.finals)
    graph.finals.discard(0)
    graph.finals |= irregular
    places = [(0, 0)]
    numbers = {places[0]: 0}
    for place in places:
        state, read = place
        row = {}
        for label, target in rows[state].items():
            after = read
            for character in graph.pairs[label][INPUT]:
                after = steps[after].get(character, _OUTSIDE)
            if after != _OUTSIDE and (target, after) not in numbers:
                numbers[target, after] = graph.state()
                places.append((target, after))
            row[label] = target if after == _OUTSIDE else numbers[target, after]
        rows[numbers[place]] = row
        if state in irregular or (state in regular and not complete[read]):
            graph.finals.add(numbers[place])


def readings(graph: Graph, finals: set[int]) -> Packed:
    """The inputs that lead to `finals` in a deterministic graph, with one character to an arc."""
    classes = Classes(graph.rows, finals)
    inputs = Graph()
    start = inputs.state()
    states = [inputs.state() for _ in classes.rows]
    if classes.of[0] >= 0:
        inputs.link(start, states[classes.of[0]])
    for state, row, is_final in zip(states, classes.rows, classes.finals, strict=True):
        if is_final:
            inputs.finals.add(state)
        for label, target in zip(row[::2], row[1::2], strict=True):
            inputs.path(state, [(character, "") for character in graph.pairs[label][INPUT]], states[target])
    return pack(inputs)
