"""A transducer under construction: large, mutable and possibly nondeterministic."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from unicodedata import normalize

from morphls.limits import Budget

Pair = tuple[str, str]
"""What an arc reads on the input side and on the output side: two texts in NFD, of which one may be empty."""

INPUT, OUTPUT = 0, 1

Arcs = dict[int, int]
"""A state's targets by label."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """Spare the garbage collector from visiting a million new containers again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Graph:
    """States with arcs, starting at state 0. A label is an index into `pairs`.

    A state has one arc per label. All nondeterminism lies in `links`, which read nothing, so `determinise` has no
    work to do at a state without links.
    """

    def __init__(self) -> None:
        self.pairs: list[Pair] = []
        self.rows: list[Arcs] = []
        self.links: dict[int, list[int]] = {}
        self.finals: set[int] = set()
        self.budget = Budget("transducer_states")
        self._labels: dict[Pair, int] = {}

    def label(self, upper: str, lower: str) -> int:
        pair = (normalize("NFD", upper), normalize("NFD", lower))
        if pair not in self._labels:
            self._labels[pair] = len(self.pairs)
            self.pairs.append(pair)
        return self._labels[pair]

    def state(self) -> int:
        self.budget.spend()
        self.rows.append({})
        return len(self.rows) - 1

    def link(self, source: int, target: int) -> None:
        self.links.setdefault(source, []).append(target)

    def arc(self, source: int, upper: str, lower: str, target: int) -> None:
        if upper or lower:
            self.labelled_arc(source, self.label(upper, lower), target)
        else:
            self.link(source, target)

    def labelled_arc(self, source: int, label: int, target: int) -> None:
        if self.rows[source].setdefault(label, target) != target:
            detour = self.state()
            self.rows[detour][label] = target
            self.link(source, detour)

    def path(self, source: int, pairs: Iterable[Pair], target: int) -> None:
        """Lead from `source` to `target` through new states."""
        *leading, last = list(pairs) or [("", "")]
        for upper, lower in leading:
            following = self.state()
            self.arc(source, upper, lower, following)
            source = following
        self.arc(source, *last, target)

    def determinise(self, *marks: set[int]) -> None:
        """Remove all links by the subset construction, in place.

        A set of one state is that state. `finals` and each of `marks` gain the states that stand for one of theirs.
        """
        if not self.links:
            return
        rows, links = self.rows, self.links
        members: dict[int, frozenset[int]] = {}
        numbers: dict[frozenset[int], int] = {}
        merged: dict[int, Arcs] = {}
        queue, seen = [0], {0}
        for state in queue:
            row = rows[state]
            if state in links or state in members:
                closure = self._closure(members.get(state) or (state,))
                self.budget.spend(len(closure) // 16)
                for marked in (self.finals, *marks):
                    if not marked.isdisjoint(closure):
                        marked.add(state)
                merged[state] = row = {}
                forks: dict[int, set[int]] = {}
                for member in closure:
                    for label, target in rows[member].items():
                        if row.setdefault(label, target) != target:
                            forks.setdefault(label, {row[label]}).add(target)
                for label, targets in forks.items():
                    subset = frozenset(targets)
                    if subset not in numbers:
                        numbers[subset] = self.state()
                        members[numbers[subset]] = subset
                    row[label] = numbers[subset]
            for target in row.values():
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
        for state, row in merged.items():
            rows[state] = row
        self.links = {}

    def _closure(self, states: Iterable[int]) -> set[int]:
        closure = set(states)
        stack = list(closure)
        while stack:
            for target in self.links.get(stack.pop(), ()):
                if target not in closure:
                    closure.add(target)
                    stack.append(target)
        return closure
