"""A whole lexicon through one stage."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from morphls.fst.runtime.automaton import Automaton, Numbering, product
from morphls.model.lexicon import Bracket, Letter
from morphls.model.stage import Bracketed, Stage
from morphls.stages.cascade import arcs_through
from morphls.stages.steps import Opening

SideName = Literal["upper", "lower"]

_FRESH, _BEFORE_FIRST, _AFTER_SYMBOL, _CLOSED = range(4)
"""Where the last letter has left the word. As in a look-up, an insertion stands right after the symbol that it goes
with, or right before the word's first symbol. So it has one place among the letters that the stage does not read."""

_Key = tuple[str, int] | Bracket
"""A symbol, perhaps none, with its filter bits."""


class _Output(NamedTuple):
    symbol: str = ""
    weight: float = 0.0
    filter_bits: int = 0


_NOTHING = _Output()


def through(automaton: Automaton[Letter], stage: Stage, side: SideName, *, keeps_bits: bool) -> Automaton[Letter]:
    """Brackets are used up, and so are the filter bits unless a later stage needs them."""
    walk = _Walk(stage, sorted({0, *(letter.filter_bits for letter in automaton.alphabet)}))

    def reads(letter: Letter) -> _Key:
        return letter.mark if isinstance(letter.mark, Bracket) else (getattr(letter, side), letter.filter_bits)

    def joined(letter: Letter | None, output: _Output) -> Letter | None:
        upper, lower, _, weight, mark = letter or Letter()
        upper, lower = (output.symbol, lower) if side == "upper" else (upper, output.symbol)
        bits = output.filter_bits if keeps_bits and output.symbol else 0
        if isinstance(mark, Bracket) and not (keeps_bits and isinstance(mark.operation, Opening)):
            mark = None
        new = Letter(upper, lower, bits, weight + output.weight, mark)
        return new if any(new) else None

    return product(automaton, walk.states[stage.start, _FRESH, 0], reads, walk.arcs, joined, walk.final)


class _Walk:
    """A state is one of the stage, a phase, and the filter bits of the symbol that insertions go with."""

    def __init__(self, stage: Stage, all_bits: list[int]) -> None:
        self._stage, self._all_bits, self._inserts = stage, all_bits, bool(stage.outputs(""))
        self._brackets = stage if isinstance(stage, Bracketed) else None
        self.states = Numbering[tuple[int, int, int]]()

    def arcs(self, number: int, key: _Key | None) -> Iterator[tuple[_Output, int]]:
        state, phase, owner = self.states.things[number]
        if key is None:
            yield from self._insertions(state, phase, owner)
        elif not isinstance(key, Bracket) and key[0]:
            if phase != _BEFORE_FIRST or key[1] == owner:
                yield from self._read(state, *key, _AFTER_SYMBOL)
        elif phase != _BEFORE_FIRST:
            after = self._brackets.after(state, key.operation) if self._brackets and isinstance(key, Bracket) else state
            if after is not None:
                yield _NOTHING, self._state(after, _FRESH if phase == _FRESH else _CLOSED, 0)

    def _state(self, state: int, phase: int, owner: int) -> int:
        return self.states[(state, phase, owner) if self._inserts else (state, _FRESH, 0)]

    def _insertions(self, state: int, phase: int, owner: int) -> Iterator[tuple[_Output, int]]:
        if not self._inserts or phase == _CLOSED:
            return
        if phase != _FRESH:
            yield from self._read(state, "", owner, phase)
            return
        for guessed in self._all_bits:
            yield from self._read(state, "", guessed, _BEFORE_FIRST)

    def _read(self, state: int, symbol: str, bits: int, phase: int) -> Iterator[tuple[_Output, int]]:
        for output, weight, target in arcs_through(self._stage, state, symbol, bits):
            yield _Output(output, weight, bits), self._state(target, phase, bits)

    def final(self, number: int) -> _Output | None:
        state, phase, owner = self.states.things[number]
        weight = None if phase == _BEFORE_FIRST and owner else self._stage.final(state)
        return None if weight is None else _Output(weight=weight)
