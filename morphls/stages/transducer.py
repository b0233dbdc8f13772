"""Makes a transducer a stage."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from morphls.fst.transducers.algebra import invert
from morphls.fst.transducers.transducer import ANOTHER, OTHER, Transducer
from morphls.limits import Budget
from morphls.model.stage import Arc
from morphls.text.place import Place


class TransducerStage:
    """Reads the upper side and writes the lower. Where it may write any other symbol, it writes `OTHER`."""

    start = 0

    def __init__(self, build: Callable[[], Transducer], name: str, place: Place | None = None) -> None:
        """`build` is called when the stage is first walked."""
        self._build = build
        self.name = name
        self.place = place
        self._arcs: dict[tuple[int, str], Sequence[Arc]] = {}

    @cached_property
    def transducer(self) -> Transducer:
        return self._build()

    @property
    def symbols(self) -> frozenset[str]:
        return self.transducer.symbols

    @cached_property
    def _reading(self) -> dict[str, list[tuple[int, str]]]:
        """For each upper symbol, its labels: their bits, and their lower symbols."""
        found: dict[str, list[tuple[int, str]]] = {}
        for number, label in self.transducer.used.items():
            if not label.is_weight:
                found.setdefault(label.upper, []).append((1 << number, label.lower))
        return found

    def inverted(self) -> TransducerStage:
        """The stage that reads the lower side, as one above a lexicon does."""
        return TransducerStage(lambda: invert(self.transducer), self.name, self.place)

    def arcs(self, state: int, symbol: str, filter_bits: int = 0) -> Sequence[Arc]:
        found = self._arcs.get((state, symbol))
        if found is None:
            found = self._arcs[state, symbol] = self._find_arcs(state, symbol)
        return found

    def outputs(self, symbol: str) -> Collection[str]:
        return {output for _, output in self._labels(symbol)}

    def afresh(self) -> TransducerStage:
        return self

    def _labels(self, symbol: str) -> list[tuple[int, str]]:
        """The labels that read a symbol: their bits, and what they write."""
        if not symbol or symbol in self.symbols:
            return self._reading.get(symbol, [])
        meant = {OTHER: symbol, ANOTHER: OTHER}
        return [(bit, meant.get(lower, lower)) for bit, lower in self._reading.get(OTHER, ())]

    def _find_arcs(self, state: int, symbol: str) -> Sequence[Arc]:
        best: dict[tuple[str, int], float] = {}
        for source, weight in self._past_weights(state).items():
            for bit, output in self._labels(symbol):
                for mask, target in self.transducer.paths.rows[source]:
                    if mask & bit:
                        best[output, target] = min(weight, best.get((output, target), weight))
        return tuple(Arc(output, weight, target) for (output, target), weight in best.items())

    def final(self, state: int) -> float | None:
        finals = self.transducer.paths.finals
        return min((weight for end, weight in self._past_weights(state).items() if end in finals), default=None)

    def _past_weights(self, state: int) -> dict[int, float]:
        """The states that weights alone lead to, each with the least sum."""
        best = {state: 0.0}
        if not self.transducer.weights:
            return best
        queue, budget = [state], Budget()
        for source in queue:
            budget.spend()
            for label, target in self.transducer.arcs(source):
                weight = best[source] + label.weight
                if label.is_weight and (target not in best or weight < best[target]):
                    best[target] = weight
                    queue.append(target)
        return best
