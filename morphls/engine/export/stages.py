"""A whole lexicon through one stage."""

from __future__ import annotations

from contextlib import suppress
from math import inf
from typing import Literal

from morphls.fst.runtime.automaton import Automaton, Numbering, product
from morphls.limits import LimitError
from morphls.model.lexicon import Bracket, Letter
from morphls.model.stage import Bracketed, Divisible, Stage
from morphls.stages.cascade import arcs_through
from morphls.stages.steps import Opening

SideName = Literal["upper", "lower"]

MOST_ASKED = 1_000_000
"""How often a `Divisible` stage is asked for arcs before it is taken in parts."""

_FRESH, _BEFORE_FIRST, _AFTER_SYMBOL, _CLOSED = range(4)
"""Where the last letter has left the word. As in a look-up, an insertion stands right after the symbol that it goes
with, or right before the word's first symbol. So it has one place among the letters that the stage does not read."""

_Key = tuple[str, int] | Bracket
"""A symbol, perhaps none, with its filter bits."""


_Output = tuple[str, float, int]
"""A symbol, perhaps none, with its weight and its filter bits."""
_NOTHING: _Output = ("", 0.0, 0)
_Arcs = list[tuple[_Output, int]]


def through(automaton: Automaton[Letter], stage: Stage, side: SideName, *, keeps_bits: bool) -> Automaton[Letter]:
    """Brackets are used up, and so are the filter bits unless a later stage needs them.

    Two-level rules are quickest all at once, as each cuts off the guesses of the others. But a lexicon that guesses
    too may lead them into millions of states. They are then taken a few at a time, with minimising in between.
    """
    if isinstance(stage, Divisible):
        with suppress(_Sprawling):
            return _through(automaton, stage, side, keeps_bits, MOST_ASKED)
        with suppress(LimitError):
            result = automaton
            for part in stage.in_parts():
                result = _through(result, part, side, keeps_bits)
            return result
    return _through(automaton, stage, side, keeps_bits)


class _Sprawling(Exception):
    """A stage has been asked too often."""


def _through(
    automaton: Automaton[Letter], stage: Stage, side: SideName, keeps_bits: bool, most_asked: float = inf
) -> Automaton[Letter]:
    walk = _Walk(stage, sorted({0, *map(_owner_of, automaton.alphabet)}), most_asked)

    def reads(letter: Letter) -> _Key:
        return letter.mark if isinstance(letter.mark, Bracket) else (getattr(letter, side), letter.filter_bits)

    def joined(letter: Letter | None, output: _Output) -> Letter | None:
        upper, lower, _, weight, mark = letter or Letter()
        symbol, added, filter_bits = output
        upper, lower = (symbol, lower) if side == "upper" else (upper, symbol)
        bits = filter_bits if keeps_bits and symbol else 0
        if isinstance(mark, Bracket) and not (keeps_bits and isinstance(mark.operation, Opening)):
            mark = None
        new = Letter(upper, lower, bits, weight + added, mark)
        return new if any(new) else None

    return product(automaton, walk.states[stage.start, _FRESH, 0, 0], reads, walk.arcs, joined, walk.final)


def _owner_of(letter: Letter) -> int:
    """The filter bits of an insertion that goes with it."""
    if isinstance(letter.mark, Bracket) and isinstance(letter.mark.operation, Opening):
        return letter.mark.operation.filter_bits
    return letter.filter_bits


class _Walk:
    """A state is one of the stage, a phase, and the filter bits of the symbol that insertions go with.

    Until there is a symbol it also has those of the first morph, which owns what is inserted into an empty word.
    """

    def __init__(self, stage: Stage, all_bits: list[int], most_asked: float) -> None:
        self._may_ask = most_asked
        self._stage, self._all_bits, self._inserts = stage, all_bits, bool(stage.outputs(""))
        self._brackets = stage if isinstance(stage, Bracketed) else None
        self.states = Numbering[tuple[int, int, int, int]]()

    def arcs(self, number: int, key: _Key | None) -> _Arcs:
        self._may_ask -= 1
        if self._may_ask < 0:
            raise _Sprawling
        state, phase, owner, first = self.states.things[number]
        if key is None:
            return self._insertions(state, phase, owner, first)
        if not isinstance(key, Bracket) and key[0]:
            if phase == _BEFORE_FIRST and key[1] != owner:
                return []
            return self._read(state, key[0], key[1], _AFTER_SYMBOL)
        if phase == _BEFORE_FIRST:
            return []
        after = self._brackets.after(state, key.operation) if self._brackets and isinstance(key, Bracket) else state
        if after is None:
            return []
        if self._inserts and isinstance(key, Bracket) and isinstance(key.operation, Opening):
            first = key.operation.filter_bits
        return [(_NOTHING, self.states[after, _FRESH if phase == _FRESH else _CLOSED, 0, first])]

    def _insertions(self, state: int, phase: int, owner: int, first: int) -> _Arcs:
        if not self._inserts or phase == _CLOSED:
            return []
        if phase != _FRESH:
            return self._read(state, "", owner, phase, first)
        return [arc for guessed in self._all_bits for arc in self._read(state, "", guessed, _BEFORE_FIRST, first)]

    def _read(self, state: int, symbol: str, bits: int, phase: int, first: int = 0) -> _Arcs:
        """Without insertions, the phase is always `_FRESH`."""
        phase, owner = (phase, bits) if self._inserts else (_FRESH, 0)
        found = []
        for output, weight, target in arcs_through(self._stage, state, symbol, bits):
            found.append(((output, weight, bits), self.states[target, phase, owner, first]))
        return found

    def final(self, number: int) -> _Output | None:
        state, phase, owner, first = self.states.things[number]
        weight = None if phase == _BEFORE_FIRST and owner != first else self._stage.final(state)
        return None if weight is None else ("", weight, 0)
