"""Stages one after another, as one stage. They are composed only as far as words lead into them."""

from __future__ import annotations

import threading
from collections.abc import Collection, Hashable, Sequence
from functools import cached_property
from weakref import WeakValueDictionary

from morphls.limits import checkpoint
from morphls.model.stage import Arc, Bracketed, Filtered, Stage
from morphls.stages.flags import is_flag
from morphls.stages.steps import Opening
from morphls.text.place import Place


class Identity:
    """Changes nothing: the cascade of no stages."""

    name = ""
    place: Place | None = None
    symbols: frozenset[str] = frozenset()
    start = 0

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        return (Arc(symbol, 0.0, 0),) if symbol else ()

    def final(self, state: int) -> float | None:
        return 0.0

    def outputs(self, symbol: str) -> Collection[str]:
        return (symbol,) if symbol else ()

    def afresh(self) -> Stage:
        return self


IDENTITY = Identity()


def passes_unseen(stage: Stage, symbol: str) -> bool:
    """Whether a symbol is a flag diacritic that a stage does not name."""
    return symbol[:1] == "@" and symbol not in stage.symbols and is_flag(symbol)


def arcs_through(stage: Stage, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
    if passes_unseen(stage, symbol):
        return (Arc(symbol, 0.0, state),)
    return stage.arcs(state, symbol, filter_bits)


def outputs_through(stage: Stage, symbol: str) -> Collection[str]:
    return (symbol,) if passes_unseen(stage, symbol) else stage.outputs(symbol)


Taken = tuple[int, str, Arc]
"""A state, the symbol that is read in it, and the arc that is taken."""

_State = tuple[int, int, bool, int | None]


class Composition:
    """The second stage reads what the first writes.

    A state is the number of a state of each, and of whether the first has just deleted a symbol. The second does not
    insert there, since it could have done so before the deletion. So each alignment has only one path. In a word
    whose morphs are all null, the state also holds the filter bits of the first, which owns whatever is inserted.
    """

    def __init__(self, first: Stage, second: Stage) -> None:
        self.first, self.second = first, second
        self._states: list[_State] = []
        self._numbers: dict[_State, int] = {}
        self._arcs: dict[tuple[int, str, int], Sequence[Arc]] = {}
        self._outputs: dict[str, Collection[str]] = {}
        self._lock = threading.Lock()

    @property
    def name(self) -> str:
        return f"{self.first.name}, {self.second.name}"

    @property
    def place(self) -> Place | None:
        return self.first.place or self.second.place

    @cached_property
    def symbols(self) -> frozenset[str]:
        return self.first.symbols | self.second.symbols

    @cached_property
    def start(self) -> int:
        return self._number(self.first.start, self.second.start)

    @cached_property
    def filter_mask(self) -> int:
        return filter_mask(self.first) | filter_mask(self.second)

    @cached_property
    def _second_inserts(self) -> bool:
        return bool(self.second.outputs(""))

    def _number(self, first: int, second: int, has_deleted: bool = False, owner: int | None = None) -> int:
        key = (first, second, has_deleted, owner)
        number = self._numbers.get(key)
        if number is None:
            with self._lock:
                self._states.append(key)
                number = self._numbers.setdefault(key, len(self._states) - 1)
            if not number & 255:
                checkpoint()
        return number

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        filter_bits &= self.filter_mask
        found = self._arcs.get((state, symbol, filter_bits))
        if found is None:
            arcs = [move[0] for move in self._moves(state, symbol, filter_bits)]
            found = self._arcs[state, symbol, filter_bits] = tuple(dict.fromkeys(arcs) if len(arcs) > 1 else arcs)
        return found

    def _moves(self, state: int, symbol: str, filter_bits: int) -> list[tuple[Arc, Arc | None, Arc | None]]:
        """Each arc, with those of the two stages that it is made of."""
        first, second, has_deleted, owner = self._states[state]
        if owner is not None:
            filter_bits = owner
        found: list[tuple[Arc, Arc | None, Arc | None]] = []
        for one in arcs_through(self.first, first, symbol, filter_bits):
            middle, weight, after = one
            if not middle:
                found.append((Arc("", weight, self._number(after, second, self._second_inserts, owner)), one, None))
                continue
            for other in arcs_through(self.second, second, middle, filter_bits):
                target = self._number(after, other[2], False, owner)
                found.append((Arc(other[0], weight + other[1], target), one, other))
        if not symbol and not has_deleted and self._second_inserts:
            for other in self.second.arcs(second, "", filter_bits):
                found.append((Arc(other[0], other[1], self._number(first, other[2], False, owner)), None, other))
        return found

    def parts(self, taken: Taken, filter_bits: int) -> tuple[Taken | None, Taken | None]:
        """What each of the two does when this does something."""
        state, symbol, arc = taken
        first, second, _, _ = self._states[state]
        one, other = next(move[1:] for move in self._moves(state, symbol, filter_bits) if move[0] == arc)
        middle = one.output if one else ""
        return one and (first, symbol, one), other and (second, middle, other)

    def final(self, state: int) -> float | None:
        first, second, _, _ = self._states[state]
        weight = self.first.final(first)
        added = None if weight is None else self.second.final(second)
        return None if weight is None or added is None else weight + added

    def outputs(self, symbol: str) -> Collection[str]:
        if symbol not in self._outputs:
            found = set() if symbol else set(self.second.outputs(""))
            for middle in outputs_through(self.first, symbol):
                found.update(outputs_through(self.second, middle) if middle else [""])
            self._outputs[symbol] = sorted(found)
        return self._outputs[symbol]

    def afresh(self) -> Stage:
        return Composition(self.first.afresh(), self.second.afresh())

    def after(self, state: int, bracket: Hashable) -> int | None:
        first, second, has_deleted, owner = self._states[state]
        if isinstance(bracket, Opening) and bracket.word == "null":
            owner = bracket.filter_bits
        of_first, of_second = self._bracketed
        one = of_first.after(first, bracket) if of_first else first
        other = of_second.after(second, bracket) if of_second and isinstance(bracket, Opening) else second
        return None if one is None or other is None else self._number(one, other, has_deleted, owner)

    @cached_property
    def _bracketed(self) -> list[Bracketed | None]:
        return [stage if isinstance(stage, Bracketed) else None for stage in (self.first, self.second)]

    def unfiltered(self) -> Stage:
        return _composed(unfiltered(self.first), unfiltered(self.second))


def members(stage: Stage) -> list[Stage]:
    """The stages of a cascade, in order."""
    return [*members(stage.first), *members(stage.second)] if isinstance(stage, Composition) else [stage]


def pairs_of(stage: Stage, taken: Taken | None, filter_bits: int) -> list[tuple[str, str] | None]:
    """What each member of a cascade reads and writes on one arc; None for those that stand still."""
    if taken is None or passes_unseen(stage, taken[1]):
        return [None for _ in members(stage)]
    if not isinstance(stage, Composition):
        return [(taken[1], taken[2].output)]
    first, second = stage.parts(taken, filter_bits)
    return pairs_of(stage.first, first, filter_bits) + pairs_of(stage.second, second, filter_bits)


def filter_mask(stage: Stage) -> int:
    """At least the filter bits that a stage looks at. One that is `Filtered` may say which, under this name."""
    return int(getattr(stage, "filter_mask", -1)) if isinstance(stage, Filtered) else 0


def unfiltered(stage: Stage) -> Stage:
    return stage.unfiltered() if isinstance(stage, Filtered) else stage


_COMPOSED: WeakValueDictionary[tuple[int, int], Composition] = WeakValueDictionary()


def _composed(first: Stage, second: Stage) -> Composition:
    """The same object for the same two stages, while anything holds it."""
    return _COMPOSED.setdefault((id(first), id(second)), Composition(first, second))


def cascade(stages: Sequence[Stage]) -> Stage:
    """Stages in the order in which they apply, as a balanced tree of compositions.

    A change in one of fifty rules then makes new states only on the way from that rule to the root, and an edit to it
    leaves all other subtrees with what they have learnt.
    """
    if len(stages) < 2:
        return stages[0] if stages else IDENTITY
    middle = len(stages) // 2
    return _composed(cascade(stages[:middle]), cascade(stages[middle:]))
