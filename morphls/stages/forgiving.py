"""Stages whose weights count something, such as the rules that a rejected word breaks."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from morphls.model.stage import Arc, Conditional, Ruled, Stage
from morphls.stages.cascade import Taken


class _Around:
    """Has the symbols and the outputs of another stage."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self.name, self.place, self.symbols = stage.name, stage.place, stage.symbols

    def outputs(self, symbol: str) -> Collection[str]:
        return self._stage.outputs(symbol)


class _Weightless(_Around):
    @property
    def start(self) -> int:
        return self._stage.start

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        return [Arc(output, 0.0, target) for output, _, target in self._stage.arcs(state, symbol, filter_bits)]

    def final(self, state: int) -> float | None:
        return None if self._stage.final(state) is None else 0.0

    def afresh(self) -> Stage:
        return type(self)(self._stage.afresh())


class CountingDeletions(_Weightless):
    """Each symbol that is read and not written weighs 1."""

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        arcs = self._stage.arcs(state, symbol, filter_bits)
        return [Arc(output, float(bool(symbol) and not output), target) for output, _, target in arcs]


class _AnyPair(_Around):
    start = 0

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        return [Arc(output, 0.0, 0) for output in self.outputs(symbol)]

    def outputs(self, symbol: str) -> Collection[str]:
        return [output for output in dict.fromkeys([symbol, *self._stage.outputs(symbol)]) if symbol or output]

    def final(self, state: int) -> float | None:
        return 0.0

    def afresh(self) -> Stage:
        return self


def loosened(stage: Stage) -> Stage:
    """May write, anywhere, all that a stage writes somewhere for a symbol."""
    return stage.loosened() if isinstance(stage, Conditional) else _AnyPair(stage)


def forgiving(stage: Stage) -> Stage:
    """A stage that is not made of rules forgives nothing."""
    return stage.forgiving() if isinstance(stage, Ruled) else _Weightless(stage)


class Bounded(_Around):
    """The paths of a stage that counts, on which it counts no more than a bound. A state holds the count so far."""

    def __init__(self, stage: Stage, most: int) -> None:
        super().__init__(stage)
        self._counts = most + 1

    @property
    def start(self) -> int:
        return self._stage.start * self._counts

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        inner, broken = divmod(state, self._counts)
        return [
            Arc(output, weight, target * self._counts + broken + int(weight))
            for output, weight, target in self._stage.arcs(inner, symbol, filter_bits)
            if broken + weight < self._counts
        ]

    def within(self, taken: Taken) -> Taken:
        """What the stage inside does."""
        state, symbol, arc = taken
        return state // self._counts, symbol, arc._replace(target=arc.target // self._counts)

    def final(self, state: int) -> float | None:
        inner, broken = divmod(state, self._counts)
        weight = self._stage.final(inner)
        return weight if weight is not None and broken + weight < self._counts else None

    def afresh(self) -> Stage:
        return Bounded(self._stage.afresh(), self._counts - 1)
