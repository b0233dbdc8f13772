"""All the rules of a twolc file as one stage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import ZERO
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.acceptors.lazy import Intersection, intersection
from morphls.model.stage import Arc
from morphls.text.place import Place

_BEFORE, _INSIDE, _AFTER = range(3)
"""How many of the word's two edges have been read."""
_PHASES = 3


class TwolcStage:
    """Reads lexical symbols and writes surface symbols.

    The rules see a word as an edge, its pairs and an edge. As in HFST, insertions may stand outside the edges too.
    So a state is a state of the rules together with the number of edges that have been read.
    """

    start = 0

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self.name = rules.file.source.path.replace("\\", "/").rpartition("/")[2]
        self.place: Place | None = Place(rules.file, 0, 0)
        self.symbols = rules.alphabet.symbols
        self._arcs: dict[tuple[int, str], Sequence[Arc]] = {}

    @cached_property
    def product(self) -> Intersection:
        """The strings of pairs, edges included, that obey all the rules."""
        return intersection(self.rules.prohibitions, self.rules.alphabet.all)

    def arcs(self, state: int, symbol: str, filter_bits: int = 0) -> Sequence[Arc]:
        found = self._arcs.get((state, symbol))
        if found is None:
            found = self._arcs[state, symbol] = tuple(self._make_arcs(state, symbol))
        return found

    def _make_arcs(self, state: int, symbol: str) -> Iterator[Arc]:
        alphabet = self.rules.alphabet
        for pair in alphabet.choices(symbol):
            output = symbol if pair == OTHER else alphabet.sides[pair][1]
            for phase, source in self._past_edges(state, _AFTER if symbol == ZERO else _INSIDE):
                if symbol == ZERO or phase == _INSIDE:
                    target = self.product.step(source, pair)
                    if target != DEAD:
                        yield Arc(output, 0.0, target * _PHASES + phase)

    def _past_edges(self, state: int, last: int) -> Iterator[tuple[int, int]]:
        """The phase and the state of the rules here, and after each further edge up to a phase."""
        source, first = divmod(state, _PHASES)
        for phase in range(first, last + 1):
            if phase > first:
                source = self.product.step(source, EDGE)
            yield phase, source

    def final(self, state: int) -> float | None:
        *_, (_, last) = self._past_edges(state, _AFTER)
        return 0.0 if self.product.is_final(last) else None
