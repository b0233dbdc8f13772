"""Deterministic automata that are built only as far as they are walked."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from math import isqrt
from operator import getitem
from typing import Any, Generic, TypeVar

from morphls.fst.acceptors.dfa import DEAD, Dfa, lowest, minimal
from morphls.limits import Budget

Key = TypeVar("Key", bound=Hashable)

_NUMBERING = threading.Lock()


def partition(everything: int, masks: Iterable[int]) -> list[int]:
    """The classes of labels that the masks tell apart, in an order that does not depend on the labels' numbers."""
    classes = [everything]
    for mask in masks:
        classes = [part for whole in classes for part in (whole & mask, whole & ~mask) if part]
    return classes


class Column(dict[int, int]):
    """The target of one class of labels, by state. `DEAD` leads to itself."""

    __slots__ = ("_automaton", "_move")

    def __init__(self, automaton: LazyDfa[Key], move: Callable[[Key], Key | None]) -> None:
        self[DEAD] = DEAD
        self._automaton = automaton
        self._move = move

    def __missing__(self, state: int) -> int:
        automaton = self._automaton
        key = self._move(automaton.keys[state])
        target = self[state] = DEAD if key is None else automaton.number(key)
        return target


class LazyDfa(Generic[Key]):
    """Numbers the states that it reaches, from 0. A subclass says what a state is and how a label changes it.

    A number stays valid for the automaton's life. Several threads may walk it.
    """

    def __init__(self, start: Key, classes: Sequence[int]) -> None:
        self.classes = classes
        """Masks of the labels that it does not tell apart."""
        self.keys = [start]
        """What each state stands for."""
        self._numbers = {start: 0}
        self._by_class: dict[int, Column] = {}
        self._by_label: dict[int, Column] = {}

    def mover(self, label: int) -> Callable[[Key], Key | None]:
        """What a label makes of a state; None where it is rejected."""
        raise NotImplementedError

    def is_final(self, state: int) -> bool:
        raise NotImplementedError

    def number(self, key: Key) -> int:
        state = self._numbers.get(key)
        if state is None:
            with _NUMBERING:
                if key not in self._numbers:
                    self.keys.append(key)
                    self._numbers[key] = len(self.keys) - 1
                state = self._numbers[key]
        return state

    def column(self, label: int) -> Column:
        column = self._by_label.get(label)
        if column is None:
            bit = 1 << label
            part = next(part for part in self.classes if part & bit)
            if part not in self._by_class:
                self._by_class[part] = Column(self, self.mover(label))
            column = self._by_label[label] = self._by_class[part]
        return column

    def step(self, state: int, label: int) -> int:
        return self.column(label)[state]

    def whole(self) -> Dfa:
        """The minimal automaton, if it is within the limit `states`."""
        columns = [(part, self.column(lowest(part))) for part in self.classes]
        budget = Budget("states")
        rows: list[list[tuple[int, int]]] = []
        while len(rows) < len(self.keys):
            budget.spend()
            masks: dict[int, int] = {}
            for part, column in columns:
                target = column[len(rows)]
                masks[target] = masks.get(target, 0) | part
            rows.append([(mask, target) for target, mask in masks.items() if target != DEAD])
        return minimal(rows, filter(self.is_final, range(len(rows))))


class Intersection(LazyDfa[tuple[int, ...]]):
    """The strings that all of some automata accept. A state holds one state of each."""

    def __init__(self, members: Sequence[LazyDfa[Any]], everything: int) -> None:
        masks = dict.fromkeys(part for member in members for part in member.classes)
        super().__init__((0,) * len(members), partition(everything, masks))
        self.members = members
        self._finals = {DEAD: False}
        self._columns: dict[int, list[Column]] = {}

    def advanced(self, state: int, label: int) -> tuple[int, ...]:
        """The next state of each member, though some reject."""
        if label not in self._columns:
            self._columns[label] = [member.column(label) for member in self.members]
        return tuple(map(getitem, self._columns[label], self.keys[state]))

    def mover(self, label: int) -> Callable[[tuple[int, ...]], tuple[int, ...] | None]:
        columns = [member.column(label) for member in self.members]
        strictest: int | None = None

        def move(states: tuple[int, ...]) -> tuple[int, ...] | None:
            """The member that last rejected the label is asked first, as it is likely to do so again."""
            nonlocal strictest
            if (first := strictest) is not None and columns[first][states[first]] == DEAD:
                return None
            targets = tuple(map(getitem, columns, states))
            if DEAD not in targets:
                return targets
            strictest = targets.index(DEAD)
            return None

        return move

    def is_final(self, state: int) -> bool:
        if state not in self._finals:
            states = zip(self.members, self.keys[state], strict=True)
            self._finals[state] = all(member.is_final(own) for member, own in states)
        return self._finals[state]


def intersection(members: Sequence[LazyDfa[Any]], everything: int) -> Intersection:
    """Intersects neighbours first. Most of their steps recur, so a new state of the whole costs little."""
    size = isqrt(len(members)) + 1
    groups = [Intersection(members[start : start + size], everything) for start in range(0, len(members), size)]
    return Intersection(groups, everything)
