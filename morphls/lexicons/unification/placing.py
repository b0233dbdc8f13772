"""The placer between a lexicon and its stages: lazily for single words, and over a whole automaton for `compile`."""

from __future__ import annotations

import threading
from collections.abc import Collection, Hashable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.runtime.automaton import Automaton, Numbering, product
from morphls.lexicons.unification import placer
from morphls.lexicons.unification.placement import END, END_SYMBOL, Item, Items, Loose, Owned
from morphls.model.lexicon import Bracket, Letter
from morphls.model.stage import Arc, Bracketed, Stage
from morphls.stages.cascade import unfiltered
from morphls.stages.twolevel.product import Operation

_FRESH, _BEGUN, _ONLY_INSERTED = range(3)
"""The stages have read nothing; or a symbol; or they insert into a word that is to have no symbol."""


class _State(NamedTuple):
    inner: int
    frames: placer.Frames = ()
    queue: placer.Queue = ()
    """What the placer has written and the stages have yet to read. Nothing more is read until they have."""
    phase: int = _FRESH
    owner: int | None = None
    """The filter bits of the symbol that the stages have just read. An insertion goes with it."""
    loose: tuple[int, ...] = ()


class PlacingStage:
    """Stages that are given each symbol in its place, and with the filter bits of the morph that it belongs to there.

    It reads morphs in the order of the daughters. What is more than one arc can write is written by insertions.
    """

    start = 0

    def __init__(self, inner: Stage, symbols: Symbols) -> None:
        assert isinstance(inner, Bracketed)
        self._inner, self._after, self._symbols = inner, inner.after, symbols
        self.name, self.place, self.symbols = inner.name, inner.place, inner.symbols
        self._labels = {text: label for label, text in enumerate(symbols.texts)}
        self._states = Numbering[_State]()
        self._lock = threading.Lock()
        self._arcs: dict[tuple[int, str, int], Sequence[Arc]] = {}
        self._number(_State(inner.start))

    def _number(self, state: _State) -> int:
        with self._lock:
            return self._states[state]

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        key = (state, symbol, filter_bits if symbol else 0)
        if key not in self._arcs:
            at = self._states.things[state]
            self._arcs[key] = list(self._reading(at, symbol, filter_bits) if symbol else self._unprompted(at))
        return self._arcs[key]

    def _reading(self, state: _State, symbol: str, filter_bits: int) -> Iterator[Arc]:
        if state.queue:
            return
        item = END if symbol == END_SYMBOL else Owned(self._labels[symbol], filter_bits)
        for frames, written in placer.read(state.frames, item):
            yield from self._next_in_queue(_State(state.inner, frames, written, state.phase, None, state.loose))

    def _unprompted(self, state: _State) -> Iterator[Arc]:
        if state.owner is not None:
            yield from self._asking(state, "", state.owner)
        if state.queue:
            for frames, queue in placer.advanced(state.frames, state.queue):
                yield from self._next_in_queue(state._replace(frames=frames, queue=queue))
            return
        if state.phase != _BEGUN:
            yield from self._asking(state._replace(phase=_ONLY_INSERTED), "", 0)
        for symbol in state.loose:
            yield from self._next_in_queue(state._replace(queue=(Owned(symbol, 0),)))

    def _next_in_queue(self, before: _State) -> Iterator[Arc]:
        state = self._past_brackets(before)
        if state is None:
            return
        if not state.queue:
            yield Arc("", 0.0, self._number(state))
        elif state.phase != _ONLY_INSERTED:
            first = state.queue[0]
            assert isinstance(first, Owned)
            if state.phase == _FRESH:
                yield from self._asking(state, "", first.filter_bits)
            after = _State(state.inner, state.frames, state.queue[1:], _BEGUN, first.filter_bits, state.loose)
            yield from self._asking(after, self._symbols.texts[first.symbol], first.filter_bits)

    def _past_brackets(self, state: _State) -> _State | None:
        while state.queue and isinstance(state.queue[0], Operation):
            inner = self._after(state.inner, state.queue[0])
            if inner is None:
                return None
            state = state._replace(inner=inner, queue=state.queue[1:], owner=None)
        return state

    def _asking(self, state: _State, symbol: str, filter_bits: int) -> Iterator[Arc]:
        for output, weight, inner in self._inner.arcs(state.inner, symbol, filter_bits):
            yield Arc(output, weight, self._number(_State(inner, *state[1:])))

    def after(self, state: int, bracket: Hashable) -> int | None:
        at = self._states.things[state]
        if at.queue:
            return None
        if isinstance(bracket, Operation) and isinstance(bracket.tie, Loose):
            return self._number(at._replace(loose=bracket.tie.symbols))
        if not isinstance(bracket, Operation):
            inner = self._after(at.inner, bracket)
            return None if inner is None else self._number(at._replace(inner=inner))
        for frames, written in placer.read(at.frames, bracket):
            if (passed := self._past_brackets(at._replace(frames=frames, queue=written, owner=None))) is not None:
                return self._number(passed)
        return None

    def final(self, state: int) -> float | None:
        at = self._states.things[state]
        return None if at.queue else self._inner.final(at.inner)

    def outputs(self, symbol: str) -> Collection[str]:
        return self._all_outputs

    @cached_property
    def _all_outputs(self) -> Collection[str]:
        return sorted({"", *(output for text in self._symbols.texts for output in self._inner.outputs(text))})

    def afresh(self) -> Stage:
        return PlacingStage(self._inner.afresh(), self._symbols)

    def unfiltered(self) -> Stage:
        return self._unfiltered

    @cached_property
    def _unfiltered(self) -> Stage:
        return PlacingStage(unfiltered(self._inner), self._symbols)


def placed_letters(automaton: Automaton[Letter], symbols: Symbols) -> Automaton[Letter]:
    """With the lower sides in their places, and no sites left."""
    labels = {text: label for label, text in enumerate(symbols.texts)}
    states = Numbering[tuple[placer.Frames, Items]]()

    def reads(letter: Letter) -> Item | str:
        if isinstance(letter.mark, Bracket) and isinstance(letter.mark.operation, Operation):
            return letter.mark.operation
        return Owned(labels[letter.lower], letter.filter_bits) if letter.lower else ""

    def first_of(frames: placer.Frames, queue: Items, *, may_be_bracket: bool) -> tuple[Items, int]:
        count = int(bool(queue) and (may_be_bracket or isinstance(queue[0], Owned)))
        return queue[:count], states[frames, queue[count:]]

    def arcs(state: int, key: Item | str | None) -> list[tuple[Items, int]]:
        frames, queue = states.things[state]
        if key is None:
            return [first_of(frames, queue, may_be_bracket=True)] if queue else []
        if queue:
            return []
        if isinstance(key, str):
            return [((), state)]
        return [first_of(*way, may_be_bracket=False) for way in placer.read_through(frames, (key,))]

    def joined(letter: Letter | None, written: Items) -> Letter | None:
        if letter is not None and reads(letter) == "":
            return letter
        upper = letter.upper if letter else ""
        if not written:
            return Letter(upper) if upper else None
        if isinstance(written[0], Operation):
            return Letter(mark=Bracket(written[0]))
        return Letter(upper, symbols.texts[written[0].symbol], written[0].filter_bits)

    def final(state: int) -> Items | None:
        return None if states.things[state][1] else ()

    return product(automaton, states[(), ()], reads, arcs, joined, final)
