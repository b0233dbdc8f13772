"""Nondeterministic automata, as a means to build deterministic ones."""

from __future__ import annotations

from collections.abc import Iterable

from morphls.fst.acceptors.dfa import Dfa, minimal
from morphls.limits import Budget


class Nfa:
    """An automaton under construction. Arcs carry masks of labels; `link` adds an arc that reads nothing."""

    def __init__(self, states: int = 0) -> None:
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in range(states)]
        self.links: list[list[int]] = [[] for _ in range(states)]

    def state(self) -> int:
        self.arcs.append([])
        self.links.append([])
        return len(self.arcs) - 1

    def arc(self, source: int, mask: int, target: int) -> None:
        if mask:
            self.arcs[source].append((mask, target))

    def link(self, source: int, target: int) -> None:
        self.links[source].append(target)

    def insert(self, source: int, language: Dfa, target: int) -> None:
        """Lead from `source` to `target` by any string of the language."""
        base = len(self.arcs)
        for state, row in enumerate(language.rows):
            self.arcs.append([(mask, base + to) for mask, to in row])
            self.links.append([target] if state in language.finals else [])
        self.link(source, base)

    def closure(self, states: Iterable[int]) -> frozenset[int]:
        """The states that can be reached without reading."""
        seen = set(states)
        stack = list(seen)
        while stack:
            for target in self.links[stack.pop()]:
                if target not in seen:
                    seen.add(target)
                    stack.append(target)
        return frozenset(seen)

    def determinise(self, starts: Iterable[int], finals: Iterable[int]) -> Dfa:
        """The subset construction, then minimisation."""
        accepting = frozenset(finals)
        telling = accepting | {state for state, arcs in enumerate(self.arcs) if arcs}
        subsets = [self.closure(starts) & telling]
        number = {subsets[0]: 0}
        closed: dict[frozenset[int], int] = {}
        rows = []
        budget = Budget("states")
        for subset in subsets:
            budget.spend(1 + len(subset) // 64)
            row = []
            for mask, targets in _minterms(arc for state in subset for arc in self.arcs[state]):
                if targets not in closed:
                    following = self.closure(targets) & telling
                    if following not in number:
                        number[following] = len(subsets)
                        subsets.append(following)
                    closed[targets] = number[following]
                row.append((mask, closed[targets]))
            rows.append(row)
        return minimal(rows, (index for index, subset in enumerate(subsets) if subset & accepting))


def _minterms(arcs: Iterable[tuple[int, int]]) -> list[tuple[int, frozenset[int]]]:
    """Cut overlapping masks into disjoint ones, each with all its targets."""
    by_mask: dict[int, list[int]] = {}
    for mask, target in arcs:
        by_mask.setdefault(mask, []).append(target)
    terms: list[tuple[int, frozenset[int]]] = []
    covered = 0
    for mask, targets in by_mask.items():
        if mask & covered:
            for index in range(len(terms)):
                other, others = terms[index]
                if common := other & mask:
                    terms[index] = (common, others.union(targets))
                    if common != other:
                        terms.append((other ^ common, others))
        if fresh := mask & ~covered:
            terms.append((fresh, frozenset(targets)))
        covered |= mask
    return terms
