"""Judges many tests at once, as far as a glance at each path's type can."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.features.graph import Graph
from morphls.features.languages import Text
from morphls.features.subsumption import Test
from morphls.fst.acceptors.dfa import labels


class _Path:
    def __init__(self) -> None:
        self.below: dict[str, _Path] = {}
        self.wanted: list[tuple[int, int]] = []
        """The bit of each alternative that has this path, with the type that it wants there."""
        self.passing = 0
        self.verdicts: dict[int, tuple[int, int]] = {}


class QuickCheck:
    def __init__(self, tests: Sequence[Test]) -> None:
        self._root = _Path()
        self._owners: list[int] = []  # For each alternative, the bit of its test.
        self._subtle = 0  # The alternatives with a text or with sharing.
        for number, test in enumerate(tests):
            for alternative in test:
                bit, seen = 1 << len(self._owners), set()
                self._owners.append(1 << number)
                agenda = [(0, self._root)]
                for index, path in agenda:
                    code, arcs, value, _ = alternative.nodes[index]
                    path.wanted.append((bit, code))
                    path.passing |= bit
                    self._subtle |= bit if index in seen or isinstance(value, Text) else 0
                    if index not in seen:
                        for feature, child in arcs:
                            agenda.append((child, path.below.setdefault(feature, _Path())))
                    seen.add(index)
        self._tests: dict[int, int] = {}

    def sift(self, graph: Graph, root: int) -> tuple[int, int]:
        """The masks of the tests that hold at a node, and of those that need a closer look. The rest fail."""
        excluded, unsure = 0, self._subtle
        agenda = [(root, self._root)]
        for node, path in agenda:
            node = graph.find(node)
            code, arcs = graph.code[node], graph.arcs[node]
            if code not in path.verdicts:
                path.verdicts[code] = (
                    sum(bit for bit, wanted in path.wanted if not wanted & code),
                    sum(bit for bit, wanted in path.wanted if wanted & code != code),
                )
            excluded |= path.verdicts[code][0]
            unsure |= path.verdicts[code][1]
            for feature, below in path.below.items():
                if feature in arcs:
                    agenda.append((arcs[feature], below))
                    unsure |= 0 if graph.expanded[node] else below.passing
                else:
                    unsure |= below.passing
        left = self._root.passing & ~excluded
        holding = self._owning(left & ~unsure)
        return holding, self._owning(left & unsure) & ~holding

    def _owning(self, alternatives: int) -> int:
        if alternatives not in self._tests:
            self._tests[alternatives] = sum({self._owners[number] for number in labels(alternatives)})
        return self._tests[alternatives]
