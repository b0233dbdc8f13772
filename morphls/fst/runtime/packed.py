"""A minimal transducer as plain arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain

from morphls.fst.runtime.equivalence import Classes
from morphls.fst.runtime.graph import Arcs, Graph, Pair, collector_paused


@dataclass(frozen=True, eq=False)
class Packed:
    """A trim transducer that is deterministic over its pairs. The start is state 0.

    The arcs of state `s` are those from `offsets[s]` up to `offsets[s + 1]`, and a label is an index into `pairs`.
    States are so numbered that an arc leads to a higher number unless it closes a cycle.
    """

    pairs: tuple[Pair, ...]
    offsets: array[int]
    labels: array[int]
    targets: array[int]
    finals: bytes

    def __len__(self) -> int:
        return len(self.finals)

    def arcs(self, state: int) -> Iterator[tuple[int, int]]:
        """A state's arcs, as (label, target)."""
        first, last = self.offsets[state], self.offsets[state + 1]
        return zip(self.labels[first:last], self.targets[first:last], strict=True)

    def path_count(self, most: int) -> int | None:
        """How many paths there are, counting no further than `most`; None if they have no end."""
        offsets, targets = self.offsets, self.targets
        counts = list(self.finals)
        for state in reversed(range(len(counts))):
            count = counts[state]
            for target in targets[offsets[state] : offsets[state + 1]]:
                if target <= state:
                    return None
                count += counts[target]
            counts[state] = min(count, most)
        return counts[0]

    def copy_into(self, graph: Graph) -> int:
        """Add these states to a graph, and return the number that the start gets there."""
        base = len(graph.rows)
        renamed = [graph.label(*pair) for pair in self.pairs]
        arcs = list(zip([renamed[label] for label in self.labels], [base + to for to in self.targets], strict=True))
        rows: list[Arcs] = [dict(arcs[a:b]) for a, b in zip(self.offsets, self.offsets[1:], strict=False)]
        graph.rows += rows
        graph.finals.update(base + state for state, is_final in enumerate(self.finals) if is_final)
        return base


def pack(graph: Graph) -> Packed:
    """Determinise a graph, in place, and return its minimal form."""
    with collector_paused():
        graph.determinise()
        classes = Classes(graph.rows, graph.finals) if graph.rows else None
        if classes is None or classes.of[0] < 0:
            return Packed((), array("I", [0, 0]), array("I"), array("I"), b"\0")
        order = _forward_order(classes)
        place = [0] * len(order)
        for index, state in enumerate(order):
            place[state] = index
        rows = [classes.rows[state] for state in order]
        flat = list(chain.from_iterable(rows))
        used = sorted(set(flat[::2]))
        renamed = {label: index for index, label in enumerate(used)}
        return Packed(
            tuple(graph.pairs[label] for label in used),
            array("I", accumulate([len(row) >> 1 for row in rows], initial=0)),
            array("I", [renamed[label] for label in flat[::2]]),
            array("I", [place[target] for target in flat[1::2]]),
            bytes([classes.finals[state] for state in order]),
        )


def _forward_order(classes: Classes) -> list[int]:
    """The classes in reverse postorder."""
    if classes.are_finite:
        return list(reversed(range(len(classes.rows))))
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
