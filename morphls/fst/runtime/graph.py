"""A transducer under construction: large, mutable and possibly nondeterministic."""

from __future__ import annotations

from collections.abc import Iterable

from morphls.fst.runtime.symbols import INPUT, OUTPUT, Label, Pair, label_of
from morphls.limits import Budget, collector_paused

__all__ = ["INPUT", "OUTPUT", "Arcs", "Graph", "Pair", "States", "collector_paused"]

Arcs = dict[int, int]
"""A state's targets by label."""


class States:
    """States with arcs, starting at state 0. A label is a number.

    A state has one arc per label. All nondeterminism lies in `links`, which read nothing, so `determinise` has no
    work to do at a state without links.
    """

    def __init__(self) -> None:
        self.rows: list[Arcs] = []
        self.links: dict[int, list[int]] = {}
        self.finals: set[int] = set()
        self.budget = Budget("transducer_states")

    def state(self) -> int:
        self.budget.spend()
        self.rows.append({})
        return len(self.rows) - 1

    def link(self, source: int, target: int) -> None:
        self.links.setdefault(source, []).append(target)

    def labelled_arc(self, source: int, label: int, target: int) -> None:
        if self.rows[source].setdefault(label, target) != target:
            detour = self.state()
            self.rows[detour][label] = target
            self.link(source, detour)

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


class Graph(States):
    """States whose labels are indexes into `alphabet`, and into `pairs`, which has just the texts, in NFD."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        super().__init__()
        self.alphabet: list[Label] = []
        self.pairs: list[Pair] = []
        self.known = set(known)
        """The symbols that `UNKNOWN` does not match."""
        self._numbers: dict[tuple[str, str, float], int] = {}

    def label(self, upper: str, lower: str, weight: float = 0.0) -> int:
        number = self._numbers.get((upper, lower, weight))
        if number is None:
            label = label_of(upper, lower, weight)
            if label not in self._numbers:
                self._numbers[label] = len(self.alphabet)
                self.alphabet.append(label)
                self.pairs.append(label.pair)
            number = self._numbers[upper, lower, weight] = self._numbers[label]
        return number

    def arc(self, source: int, upper: str, lower: str, target: int, weight: float = 0.0) -> None:
        if upper or lower or round(weight, 6):
            self.labelled_arc(source, self.label(upper, lower, weight), target)
        else:
            self.link(source, target)

    def path(self, source: int, pairs: Iterable[Pair], target: int, weight: float = 0.0) -> None:
        """Lead from `source` to `target` through new states. The last arc has the weight."""
        *leading, last = list(pairs) or [("", "")]
        for upper, lower in leading:
            following = self.state()
            self.arc(source, upper, lower, following)
            source = following
        self.arc(source, *last, target, weight)

    def finish(self, state: int, weight: float = 0.0) -> None:
        """Let paths end at a state. A weight goes on an arc that reads and writes nothing."""
        end = state
        if weight:
            end = self.state()
            self.arc(state, "", "", end, weight)
        self.finals.add(end)
