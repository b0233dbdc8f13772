"""The ways to spell one word with one new stem."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any

from morphls.engine.analyser import Lattice, Point
from morphls.engine.guessing.forms import Candidate
from morphls.fst.acceptors.components import reachable

_Arcs = Mapping[Point, Sequence[tuple[Point, Any]]]


class Words:
    """A lattice, from which the words that hold one candidate can be taken quickly."""

    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        self._places: dict[Candidate, list[tuple[Point, Point]]] = {}
        self._arriving: dict[Point, list[tuple[Point, Any]]] = {point: [] for point in lattice.arriving}
        self._leaving: dict[Point, list[tuple[Point, Any]]] = {point: [] for point in lattice.arriving}
        for end, row in lattice.arriving.items():
            for start, morph in row:
                if isinstance(morph, Candidate):
                    self._places.setdefault(morph, []).append((start, end))
                else:
                    self._arriving[end].append((start, morph))
                    self._leaving[start].append((end, morph))

    def least_costs(self, cost_of: Callable[[Any, bool], float]) -> dict[Candidate, float]:
        """For each candidate, of the other morphs in a word that holds it."""
        before = _cheapest([self._lattice.start], self._leaving, cost_of)
        after = _cheapest([point for point, _ in self._lattice.ends], self._arriving, cost_of)
        return {one: min(before[start] + after[end] for start, end in places) for one, places in self._places.items()}

    def holding(self, candidate: Candidate, morph: Any) -> Lattice:
        """With a morph in its place."""
        places = self._places[candidate]
        before = reachable([start for start, _ in places], lambda point: [one for one, _ in self._arriving[point]])
        after = reachable([end for _, end in places], lambda point: [one for one, _ in self._leaving[point]])
        arriving = {point: self._arriving[point] for point in before}
        arriving |= {point: [arc for arc in self._arriving[point] if arc[0] in after] for point in after}
        for start, end in places:
            arriving[end].append((start, morph))
        return Lattice(self._lattice.start, arriving, [one for one in self._lattice.ends if one[0] in after])


def _cheapest(starts: Sequence[Point], arcs: _Arcs, cost_of: Callable[[Any, bool], float]) -> dict[Point, float]:
    order = count()
    queue = [(0.0, next(order), point) for point in starts]
    found: dict[Point, float] = {}
    while queue:
        cost, _, point = heapq.heappop(queue)
        if point in found:
            continue
        found[point] = cost
        for other, morph in arcs.get(point, ()):
            if other not in found:
                heapq.heappush(queue, (cost + cost_of(morph, other[0] == point[0]), next(order), other))
    return found
