"""The rules of a twolc file as a cascade, for a lexicon that leads all of them at once into too many states.

The first stage writes each feasible pair as a *token*, with the word's edges. Each group of rules then drops the
strings of tokens that break it, and the last stage writes each token's output.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from morphls.formalisms.twolc.alphabet import EDGE
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import ZERO
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.acceptors.lazy import Intersection
from morphls.model.stage import Arc, Stage
from morphls.text.place import Place

Choices = Callable[[str], Sequence[tuple[int, str]]]
"""The pairs that can stand for a symbol, each with its output."""

_IN_A_GROUP = 20
_BEFORE, _INSIDE, _AFTER = range(3)


def in_parts(rules: RuleSet, choices: Choices) -> list[Stage]:
    prohibitions, everything = rules.prohibitions, rules.alphabet.all
    starts = range(0, len(prohibitions), _IN_A_GROUP)
    groups = [_Group(Intersection(prohibitions[start : start + _IN_A_GROUP], everything)) for start in starts]
    return [_Pairing(rules.alphabet.symbols, choices), *groups, _Writing()]


def _token(pair: int, output: str) -> str:
    return f"{pair} {output}"


class _Part:
    name = "two-level rules"
    place: Place | None = None
    symbols: frozenset[str] = frozenset()
    start = 0

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        return [Arc(output, 0.0, state) for output in self.outputs(symbol)]

    def final(self, state: int) -> float | None:
        return 0.0

    def outputs(self, symbol: str) -> list[str]:
        return [symbol] if symbol else []

    def afresh(self) -> Stage:
        return self


class _Pairing(_Part):
    """A state is the number of edges that have been written. Only an insertion may stand outside them."""

    def __init__(self, symbols: frozenset[str], choices: Choices) -> None:
        self.symbols, self._choices = symbols, choices

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        found = [Arc(_token(*choice), 0.0, state) for choice in self._choices(symbol)]
        if symbol != ZERO:
            return found if state == _INSIDE else []
        return found if state == _AFTER else [*found, Arc(_token(EDGE, ""), 0.0, state + 1)]

    def final(self, state: int) -> float | None:
        return 0.0 if state == _AFTER else None

    def outputs(self, symbol: str) -> list[str]:
        return [arc.output for arc in self.arcs(_INSIDE, symbol, 0)]


class _Group(_Part):
    def __init__(self, rules: Intersection) -> None:
        self._rules = rules

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        target = self._rules.step(state, int(symbol.partition(" ")[0])) if symbol else DEAD
        return [] if target == DEAD else [Arc(symbol, 0.0, target)]

    def final(self, state: int) -> float | None:
        return 0.0 if self._rules.is_final(state) else None


class _Writing(_Part):
    def outputs(self, symbol: str) -> list[str]:
        return [symbol.partition(" ")[2]] if symbol else []
