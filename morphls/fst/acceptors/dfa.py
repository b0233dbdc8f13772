"""Minimal deterministic automata whose arcs carry *sets* of labels.

A set of labels is a bit mask, so labels that an automaton cannot tell apart cost no more than one label.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from morphls.limits import Budget

Row = tuple[tuple[int, int], ...]
"""A state's arcs: (mask, target), with disjoint masks."""

DEAD = -1


def labels(mask: int) -> Iterator[int]:
    """The labels in a mask, rising."""
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def mask_of(members: Iterable[int]) -> int:
    mask = 0
    for label in members:
        mask |= 1 << label
    return mask


def lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


class Dfa:
    """A regular language, as its minimal automaton in canonical form: equal languages are equal objects.

    The start is state 0, and no state is dead, but for the single state of the empty language.
    Build one with `minimal` or with the functions in `operations`.
    """

    def __init__(self, rows: tuple[Row, ...], finals: frozenset[int]) -> None:
        self.rows = rows
        self.finals = finals
        self._hash = hash((rows, finals))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Dfa) and self.finals == other.finals and self.rows == other.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_empty(self) -> bool:
        return not self.finals

    @cached_property
    def table(self) -> list[dict[int, int]]:
        """For each state, the target by label."""
        return [{label: target for mask, target in row for label in labels(mask)} for row in self.rows]

    @cached_property
    def used(self) -> int:
        """The mask of all labels that occur in some string."""
        used = 0
        for row in self.rows:
            for mask, _ in row:
                used |= mask
        return used

    @cached_property
    def is_finite(self) -> bool:
        entering = [0] * len(self.rows)
        for row in self.rows:
            for _, target in row:
                entering[target] += 1
        free = [] if entering[0] else [0]
        for state in free:
            for _, target in self.rows[state]:
                entering[target] -= 1
                if not entering[target]:
                    free.append(target)
        return len(free) == len(self.rows)

    def step(self, state: int, label: int) -> int:
        """The next state, or `DEAD`, which leads only to itself."""
        if state != DEAD:
            for mask, target in self.rows[state]:
                if mask >> label & 1:
                    return target
        return DEAD

    def accepts(self, string: Iterable[int]) -> bool:
        state, table = 0, self.table
        for label in string:
            state = table[state].get(label, DEAD)
            if state == DEAD:
                return False
        return state in self.finals

    def shortest(self) -> tuple[int, ...] | None:
        """A shortest member as a sequence of masks, any label of which will do; None if there is no member."""
        paths: dict[int, tuple[int, ...]] = {0: ()}
        for state, row in enumerate(self.rows):  # States are numbered breadth first.
            if state in self.finals:
                return paths[state]
            for mask, target in row:
                if target not in paths:
                    paths[target] = (*paths[state], mask)
        return None

    def strings(self) -> Iterator[tuple[int, ...]]:
        """The members, shortest first, then by label. Endless if the language is."""
        ending = [set(self.finals)]  # ending[n]: the states that are n steps from a final one
        while ending[-1]:
            stack: list[tuple[int, tuple[int, ...]]] = [(0, ())] if 0 in ending[-1] else []
            while stack:
                state, prefix = stack.pop()
                left = len(ending) - 1 - len(prefix)
                if not left:
                    yield prefix
                    continue
                for label, target in sorted(self.table[state].items(), reverse=True):
                    if target in ending[left - 1]:
                        stack.append((target, (*prefix, label)))
            ending.append({s for s, row in enumerate(self.rows) if any(target in ending[-1] for _, target in row)})


EMPTY = Dfa(((),), frozenset())
EPSILON = Dfa(((),), frozenset({0}))


def minimal(rows: Sequence[Sequence[tuple[int, int]]], finals: Iterable[int]) -> Dfa:
    """Trim, minimise and number any deterministic automaton that starts at state 0."""
    accepting = set(finals)
    sources: list[list[tuple[int, int]]] = [[] for _ in rows]
    for state, row in enumerate(rows):
        for mask, target in row:
            sources[target].append((mask, state))
    live = set(accepting)
    queue = list(live)
    for state in queue:
        for _, source in sources[state]:
            if source not in live:
                live.add(source)
                queue.append(source)
    if 0 not in live:
        return EMPTY
    block = _hopcroft(sources, [part for part in (set(accepting), live - accepting) if part])
    number = {block[0]: 0}
    members = [0]
    result: list[Row] = []
    for state in members:
        merged: dict[int, int] = {}
        member: dict[int, int] = {}
        for mask, target in rows[state]:
            if target in live:
                merged[block[target]] = merged.get(block[target], 0) | mask
                member[block[target]] = target
        arcs = []
        for part, mask in sorted(merged.items(), key=lambda item: item[1] & -item[1]):
            if part not in number:
                number[part] = len(members)
                members.append(member[part])
            arcs.append((mask, number[part]))
        result.append(tuple(arcs))
    return Dfa(tuple(result), frozenset(index for index, state in enumerate(members) if state in accepting))


def _hopcroft(sources: list[list[tuple[int, int]]], parts: list[set[int]]) -> list[int]:
    """Each state's block in the coarsest stable refinement of `parts`."""
    block = [DEAD] * len(sources)
    for index, part in enumerate(parts):
        for state in part:
            block[state] = index
    waiting = list(range(len(parts)))
    budget = Budget("states")
    while waiting:
        entering: dict[int, int] = {}
        for state in parts[waiting.pop()]:
            for mask, source in sources[state]:
                entering[source] = entering.get(source, 0) | mask
        groups: dict[int, dict[int, set[int]]] = {}
        for source, mask in entering.items():
            groups.setdefault(block[source], {}).setdefault(mask, set()).add(source)
        for index, by_mask in groups.items():
            pieces = list(by_mask.values())
            rest = parts[index]
            if len(pieces[0]) == len(rest):
                continue
            for piece in pieces:
                rest -= piece
            if rest:
                pieces.append(rest)
            pieces.sort(key=len)
            parts[index] = pieces.pop()  # The largest piece keeps the number, and its place in the queue or out of it.
            for piece in pieces:
                budget.spend()
                for state in piece:
                    block[state] = len(parts)
                waiting.append(len(parts))
                parts.append(piece)
    return block
