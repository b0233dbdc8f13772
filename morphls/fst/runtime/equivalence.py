"""Which states of a large deterministic automaton accept the same strings.

States that lead to no cycle are hashed from the leaves up (Revuz), in one pass. Only the others are left to
Hopcroft's algorithm.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from morphls.fst.runtime.graph import Arcs
from morphls.limits import checkpoint

DEAD = -1
_UNSEEN, _OPEN, _ENDLESS = -2, -3, -4

Row = tuple[int, ...]
"""A class's arcs, flat and by rising label: label, class, label, class…"""


class Classes:
    """The classes of the states that can be reached from `starts`: the states of the minimal automaton.

    `of[state]` is negative for a state that is out of reach or accepts nothing. Classes that accept finitely many
    strings come first, each after all that it leads to.
    """

    def __init__(self, rows: Sequence[Arcs], finals: Container[int], starts: Iterable[int] = (0,)) -> None:
        self.of = [_UNSEEN] * len(rows)
        self.rows: list[Row] = []
        self.finals: list[bool] = []
        self._arcs = rows
        self._accepting = finals
        self._register: dict[Row, int] = {}
        endless = self._hash(list(starts))
        if endless and (dead := self._dead(endless)):
            # What led only into a dead cycle may equal a state that was hashed, so these are looked at again.
            for state in endless:
                self.of[state] = DEAD if state in dead else _UNSEEN
            endless = self._hash(list(endless))
        self.are_finite = not endless
        if endless:
            self._refine(endless)

    def _hash(self, stack: list[int]) -> list[int]:
        """Classify depth first, and return the states that lead to a cycle."""
        of, arcs, accepting, register = self.of, self._arcs, self._accepting, self._register
        rows, finals = self.rows, self.finals
        endless = []
        checkpoint()
        while stack:
            state = stack[-1]
            found = of[state]
            if found == _UNSEEN:
                of[state] = _OPEN
                for target in arcs[state].values():
                    if of[target] == _UNSEEN:
                        stack.append(target)
                continue
            stack.pop()
            if found != _OPEN:
                continue
            leaving = arcs[state]
            row: Row = ()
            for label, target in sorted(leaving.items()) if len(leaving) > 1 else leaving.items():
                found = of[target]
                if found >= 0:
                    row += (label, found)
                elif found != DEAD:
                    of[state] = _ENDLESS
                    endless.append(state)
                    break
            else:
                is_final = state in accepting
                if not (row or is_final):
                    of[state] = DEAD
                    continue
                of[state] = found = register.setdefault((*row, DEAD) if is_final else row, len(rows))
                if found == len(rows):
                    rows.append(row)
                    finals.append(is_final)
        return endless

    def _dead(self, endless: list[int]) -> set[int]:
        sources: dict[int, list[int]] = {state: [] for state in endless}
        live = [state for state in endless if state in self._accepting]
        for state in endless:
            for target in self._arcs[state].values():
                if target in sources:
                    sources[target].append(state)
                elif self.of[target] >= 0:
                    live.append(state)
        for state in live:
            live += sources.pop(state, ())
        return set(sources)

    def _refine(self, endless: list[int]) -> None:
        of, arcs = self.of, self._arcs
        sources: dict[int, list[tuple[int, int]]] = {state: [] for state in endless}
        alike: dict[tuple[object, ...], set[int]] = {}
        for state in endless:
            outline = [(label, of[target]) for label, target in sorted(arcs[state].items()) if of[target] != DEAD]
            alike.setdefault((state in self._accepting, *outline), set()).add(state)
            for label, target in arcs[state].items():
                if of[target] == _ENDLESS:
                    sources[target].append((label, state))
        parts = list(alike.values())
        part_of = {state: index for index, part in enumerate(parts) for state in part}
        waiting = list(range(len(parts)))
        while waiting:
            checkpoint()
            entering: dict[tuple[int, int], list[int]] = {}
            for state in parts[waiting.pop()]:
                for label, source in sources[state]:
                    if len(parts[part_of[source]]) > 1:
                        entering.setdefault((label, part_of[source]), []).append(source)
            for states in entering.values():
                _split(states, parts, part_of, waiting)
        base = len(self.rows)
        for state, index in part_of.items():
            of[state] = base + index
        for part in parts:
            state = next(iter(part))
            leaving = sorted(arcs[state].items())
            self.rows.append(tuple(n for label, to in leaving if of[to] >= 0 for n in (label, of[to])))
            self.finals.append(state in self._accepting)


def _split(states: list[int], parts: list[set[int]], part_of: dict[int, int], waiting: list[int]) -> None:
    """Separate `states` from the rest of their parts. The smaller half gets the new number and a turn in the queue."""
    touched: dict[int, set[int]] = {}
    for state in states:
        touched.setdefault(part_of[state], set()).add(state)
    for index, piece in touched.items():
        rest = parts[index]
        if len(piece) < len(rest):
            rest -= piece
            if len(piece) > len(rest):
                parts[index], piece = piece, rest
            for state in piece:
                part_of[state] = len(parts)
            waiting.append(len(parts))
            parts.append(piece)
