"""Turns a forest that recurses only to the left or to the right into a finite automaton, exactly."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from morphls.fst.acceptors.components import components
from morphls.fst.acceptors.dfa import Dfa, minimal
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.forest import Ending, Leaf, Nonterminal
from morphls.limits import Budget
from morphls.stages.twolevel.product import Operation

Label = Leaf | Operation | Ending
T = TypeVar("T", bound=Hashable)


class Numbering(Generic[T]):
    """Gives each distinct thing the next number."""

    def __init__(self) -> None:
        self.things: list[T] = []
        self._numbers: dict[T, int] = {}

    def __call__(self, thing: T) -> int:
        number = self._numbers.setdefault(thing, len(self.things))
        if number == len(self.things):
            self.things.append(thing)
        return number


_Goal = tuple[str, Nonterminal, Nonterminal | None]
"""A nonterminal of the right-linear grammar: `whole` X, `inner` X in right recursion, or `after` X within Y."""


def flatten(start: Nonterminal) -> tuple[Dfa, list[Label]]:
    """The automaton, whose every string ends in an `Ending`, and what its labels stand for."""
    return _Flattener(start).automaton()


class _Flattener:
    """A state is the set of things that may come next, each with the state after it: a stack with shared tails.

    Symbols are numbers: a label's own, or the complement of a goal's.
    """

    def __init__(self, start: Nonterminal) -> None:
        self._start = start
        self._parts = components([start], Nonterminal.below)
        self._part = {member: rank for rank, part in enumerate(self._parts) for member in part}
        self._directions = [self._direction(rank) for rank in range(len(self._parts))]
        self._labels: Numbering[Label] = Numbering()
        self._goals: Numbering[_Goal] = Numbering()
        self._states: Numbering[frozenset[tuple[int, int]]] = Numbering()
        self._bodies: dict[int, list[tuple[int, ...]]] = {}
        self._uses: dict[Nonterminal, list[tuple[Nonterminal, Sequence[Nonterminal | Label]]]] = {}
        self._budget = Budget("joins")

    def _direction(self, rank: int) -> str:
        """`left`, `right`, or nothing where a component does not recurse."""
        direction = {"left", "right", ""}
        for member in self._parts[rank]:
            for body, rule in zip(member.bodies, member.rules, strict=True):
                for index, symbol in enumerate(body):
                    if isinstance(symbol, Nonterminal) and self._part[symbol] == rank:
                        direction.discard("")
                        if index > 0:
                            direction.discard("left")
                        if index < len(body) - 1:
                            direction.discard("right")
                        if not direction:
                            assert rule is not None
                            raise NotRegularError(rule, grows=False)
        return min(direction)

    def _symbols(self, body: Iterable[Nonterminal | Label]) -> tuple[int, ...]:
        return tuple(
            ~self._goals(("whole", symbol, None)) if isinstance(symbol, Nonterminal) else self._labels(symbol)
            for symbol in body
        )

    def _expand(self, goal: _Goal) -> list[tuple[int, ...]]:
        role, symbol, whole = goal
        rank = self._part[symbol]
        members, direction = self._parts[rank], self._directions[rank]
        stretches = frozenset().union(*(member.stretches for member in members))

        def bracket(action: str, own: Nonterminal | None = None) -> tuple[int, ...]:
            if not (own.stretches if own else stretches):
                return ()
            return (
                self._labels(
                    Operation(action, own.stretches if own else stretches if action == "watch" else frozenset())
                ),
            )

        def is_member(other: Nonterminal | Label) -> bool:
            return isinstance(other, Nonterminal) and self._part[other] == rank

        if not direction:
            return [(*bracket("open", symbol), *self._symbols(body), *bracket("close")) for body in symbol.bodies]
        if direction == "right" and role == "whole":
            return [(*bracket("open"), ~self._goals(("inner", symbol, None)), *bracket("close"))]
        if direction == "right":
            return [
                (*bracket("add", symbol), *self._symbols(body[:-1]), ~self._goals(("inner", last, None)))
                if isinstance(last := body[-1], Nonterminal) and is_member(last)
                else (*bracket("add", symbol), *self._symbols(body))
                for body in symbol.bodies
            ]
        if members[0] not in self._uses:
            self._uses |= {member: [] for member in members}
            for member in members:
                for body in member.bodies:
                    if isinstance(body[0], Nonterminal) and is_member(body[0]):
                        self._uses[body[0]].append((member, body[1:]))
        if role == "whole":
            return [
                (*bracket("watch"), *self._symbols(body), ~self._goals(("after", member, symbol)))
                for member in members
                for body in member.bodies
                if not is_member(body[0])
            ]
        check = bracket("check", symbol)
        longer = [
            (*check, *self._symbols(rest), ~self._goals(("after", mother, whole)))
            for mother, rest in self._uses[symbol]
        ]
        return [*longer, (*check, *bracket("drop"))] if symbol is whole else longer

    def _closure(self, state: int) -> dict[int, int]:
        """The state after each label. Goals are expanded outermost first, so that each is expanded once for all."""
        states = self._states
        tails: dict[int, set[tuple[int, int]]] = {}
        queue: list[tuple[int, int]] = []

        def push(symbol: int, tail: Iterable[tuple[int, int]]) -> None:
            if symbol not in tails:
                tails[symbol] = set()
                if symbol < 0:
                    heapq.heappush(queue, (-self._part[self._goals.things[~symbol][1]], ~symbol))
            tails[symbol].update(tail)

        for symbol, tail in sorted(states.things[state]):
            push(symbol, states.things[tail])
        done = set()
        while queue:
            goal = heapq.heappop(queue)[1]
            rest = frozenset(tails.pop(~goal))
            if (goal, rest) in done:
                continue
            done.add((goal, rest))
            if goal not in self._bodies:
                self._bodies[goal] = list(dict.fromkeys(self._expand(self._goals.things[goal])))
            self._budget.spend(len(self._bodies[goal]))
            after = states(rest)
            for body in self._bodies[goal]:
                if not body:
                    for symbol, tail in sorted(rest):
                        push(symbol, states.things[tail])
                    continue
                following = after
                for symbol in body[:0:-1]:
                    following = states(frozenset({(symbol, following)}))
                push(body[0], states.things[following])
        return {label: states(frozenset(tail)) for label, tail in tails.items()}

    def automaton(self) -> tuple[Dfa, list[Label]]:
        end = self._states(frozenset())
        reached: Numbering[int] = Numbering()
        reached(self._states(frozenset({(self._symbols([self._start])[0], end)})))
        final = reached(end)
        rows = []
        budget = Budget("states")
        for state in reached.things:
            budget.spend()
            rows.append([(1 << label, reached(target)) for label, target in self._closure(state).items()])
        return minimal(rows, [final]), self._labels.things
