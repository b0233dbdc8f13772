"""Small filters on symbols, and the one stage that runs a row of them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

from morphls.model.stage import Arc

Symbols = tuple[str, ...]
Test = Callable[[str], bool]


class Filter:
    """Reads a symbol at a time, and remembers a little. As it stands here, it lets everything pass."""

    start: Hashable = None
    named: frozenset[str] = frozenset()
    """The symbols that it may read and that the lexicon need not have."""
    ending: Symbols = ()
    """What it writes after the last symbol."""

    def moves(self, memory: Any, symbol: str) -> Iterable[tuple[Symbols, Hashable]]:
        """Each thing that it may write for a symbol, with what it then remembers."""
        return [(output, memory) for output in self.outputs(symbol, ())]

    def outputs(self, symbol: str, alphabet: Collection[str]) -> Iterable[Symbols]:
        """All that it may write for a symbol, whatever came before."""
        return [(symbol,)]

    def may_end(self, memory: Any) -> bool:
        return True

    def weight(self, symbol: str) -> float:
        return 0.0


class OneSymbol(Filter):
    """Treats each symbol on its own. `change` gives None for one that passes, and no output for one that may not."""

    def __init__(self, change: Callable[[str], Sequence[Symbols] | None], named: frozenset[str] = frozenset()) -> None:
        self._change, self.named = change, named

    def outputs(self, symbol: str, alphabet: Collection[str]) -> Iterable[Symbols]:
        changed = self._change(symbol)
        return [(symbol,)] if changed is None else changed


class Weigh(Filter):
    def __init__(self, symbol: str, weight: float) -> None:
        self._symbol, self._weight = symbol, weight

    def weight(self, symbol: str) -> float:
        return self._weight if symbol == self._symbol else 0.0


class Append(Filter):
    def __init__(self, ending: Symbols) -> None:
        self.ending = ending


class After(Filter):
    """Deletes tags, depending on which of the last few symbols were one certain tag."""

    start: Hashable = ()

    def __init__(
        self, test: Test, cue: str, reach: int, applies: Callable[[tuple[bool, ...]], bool], is_optional: bool = False
    ) -> None:
        self._test, self._cue, self._reach, self._applies, self._is_optional = test, cue, reach, applies, is_optional
        self.start = (False,) * reach

    def moves(self, memory: tuple[bool, ...], symbol: str) -> Iterable[tuple[Symbols, Hashable]]:
        then = (*memory, symbol == self._cue)[-self._reach :]
        if not (self._test(symbol) and self._applies(memory)):
            return [((symbol,), then)]
        return [((), then), ((symbol,), then)] if self._is_optional else [((), then)]

    def outputs(self, symbol: str, alphabet: Collection[str]) -> Iterable[Symbols]:
        return [(symbol,), ()] if self._test(symbol) else [(symbol,)]


class _Passing(NamedTuple):
    held: str
    """The tag that waits to be written; empty if it was written in its place, on the guess that it need not move."""
    seen: Symbols


class Move(Filter):
    """Moves a tag behind certain rows of symbols, where one of them follows it."""

    def __init__(self, test: Test, rows: Collection[Symbols]) -> None:
        self._test, self._rows = test, frozenset(rows)
        self._beginnings = {row[:length] for row in rows for length in range(len(row))}

    def moves(self, memory: _Passing | None, symbol: str) -> Iterable[tuple[Symbols, Hashable]]:
        if memory is not None:
            seen = (*memory.seen, symbol)
            found: list[tuple[Symbols, Hashable]] = []
            if memory.held and seen in self._rows:
                found.append(((symbol, memory.held), None))
            if seen in self._beginnings and (memory.held or seen not in self._rows):
                found.append(((symbol,), _Passing(memory.held, seen)))
            if found or memory.held or seen in self._rows:
                return found
        if self._test(symbol):
            return [((symbol,), _Passing("", ())), ((), _Passing(symbol, ()))]
        return [((symbol,), None)]

    def outputs(self, symbol: str, alphabet: Collection[str]) -> Iterable[Symbols]:
        if self._test(symbol):
            return [(symbol,), ()]
        if any(row[-1] == symbol for row in self._rows):
            return [(symbol,), *((symbol, tag) for tag in alphabet if self._test(tag))]
        return [(symbol,)]

    def may_end(self, memory: _Passing | None) -> bool:
        return memory is None or not memory.held


class Either(Filter):
    """Of two tags that stand together, keeps the one or the other."""

    def __init__(self, first: str, second: str) -> None:
        self._first, self._second = first, second

    def moves(self, memory: str | None, symbol: str) -> Iterable[tuple[Symbols, Hashable]]:
        if memory and symbol == self._second:
            return [((), None)] if memory == "kept" else [((symbol,), None)]
        if memory == "deleted":
            return []
        return [((symbol,), "kept"), ((), "deleted")] if symbol == self._first else [((symbol,), None)]

    def outputs(self, symbol: str, alphabet: Collection[str]) -> Iterable[Symbols]:
        return [(symbol,), ()] if symbol in (self._first, self._second) else [(symbol,)]

    def may_end(self, memory: str | None) -> bool:
        return memory != "deleted"


class _State(NamedTuple):
    memories: tuple[Hashable, ...] | None
    """One for each filter; None once the word has ended."""
    unwritten: Symbols = ()


class _Way(NamedTuple):
    written: Symbols
    memories: tuple[Hashable, ...]
    weight: float = 0.0


class FilterStage:
    """Filters in a row, as one `Stage`."""

    place = None
    start = 0

    def __init__(self, filters: Sequence[tuple[str, Filter]], alphabet: frozenset[str]) -> None:
        self._named = filters
        self._filters = [one for _, one in filters]
        self._alphabet = alphabet.union(*(one.named for one in self._filters))
        self._has_ending = any(one.ending for one in self._filters)
        self._states = [_State(tuple(one.start for one in self._filters))]
        self._numbers = {self._states[0]: 0}
        self._arcs: dict[tuple[int, str], list[Arc]] = {}
        self._outputs: dict[str, frozenset[Symbols]] = {}
        self._lock = Lock()

    @property
    def name(self) -> str:
        names = list(dict.fromkeys(name for name, _ in self._named))
        return names[0] if len(names) == 1 else f"{len(names)} standard filters"

    def afresh(self) -> FilterStage:
        return self

    @cached_property
    def symbols(self) -> frozenset[str]:
        changed = [symbol for symbol in self._alphabet if self._rows(symbol) != {(symbol,)}]
        written = {one for symbol in changed for row in self._rows(symbol) for one in row}
        return frozenset(changed).union(written, *(one.ending for one in self._filters))

    def outputs(self, symbol: str) -> Collection[str]:
        return {row[0] if row else "" for row in self._rows(symbol)} if symbol else self._inserted

    @cached_property
    def _inserted(self) -> frozenset[str]:
        later = {one for symbol in self._alphabet for row in self._rows(symbol) for one in row[1:]}
        return frozenset(later).union(*(one.ending for one in self._filters))

    def _rows(self, symbol: str) -> frozenset[Symbols]:
        """All that the filters together may write for a symbol."""
        if symbol not in self._outputs:
            rows: set[Symbols] = {(symbol,)}
            for one in self._filters:
                rows = {output for row in rows for output in self._each_output(one, row)}
            self._outputs[symbol] = frozenset(rows)
        return self._outputs[symbol]

    def _each_output(self, filter_: Filter, row: Symbols) -> list[Symbols]:
        found: list[Symbols] = [()]
        for symbol in row:
            found = [before + output for before in found for output in filter_.outputs(symbol, self._alphabet)]
        return found

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        found = self._arcs.get((state, symbol))
        if found is None:
            found = self._arcs[state, symbol] = list(dict.fromkeys(self._new_arcs(self._states[state], symbol)))
        return found

    def _new_arcs(self, state: _State, symbol: str) -> Iterable[Arc]:
        if state.unwritten:
            return [] if symbol else [self._arc(state.unwritten, state.memories, 0.0)]
        if state.memories is None:
            return []
        if symbol:
            return [self._arc(*way) for way in self._ways(state.memories, (symbol,))]
        if self._has_ending:
            return [self._arc(way.written, None, way.weight) for way in self._ways(state.memories, ())]
        return []

    def _ways(self, memories: tuple[Hashable, ...], read: Symbols) -> list[_Way]:
        """Take a symbol through all filters or, with none, end the word."""
        ways = [_Way(read, ())]
        for filter_, memory in zip(self._filters, memories, strict=True):
            ways = [
                _Way(written, (*way.memories, then), way.weight + sum(map(filter_.weight, way.written)))
                for way in ways
                for written, then in _through(filter_, memory, way.written, ends=not read)
            ]
        return ways

    def _arc(self, written: Symbols, memories: tuple[Hashable, ...] | None, weight: float) -> Arc:
        state = _State(memories, written[1:])
        with self._lock:
            if state not in self._numbers:
                self._numbers[state] = len(self._states)
                self._states.append(state)
        return Arc(written[0] if written else "", weight, self._numbers[state])

    def final(self, state: int) -> float | None:
        memories, unwritten = self._states[state]
        if unwritten or (memories is not None and (self._has_ending or not self._ways(memories, ()))):
            return None
        return 0.0

    def culprit(self, symbols: Sequence[str]) -> str | None:
        """The name of the first filter that lets nothing of these symbols pass."""
        rows = {tuple(symbols)}
        for name, one in self._named:
            rows = {written for row in rows for written, _ in _through(one, one.start, row, ends=True)}
            if not rows:
                return name
        return None


def _through(filter_: Filter, memory: Hashable, symbols: Symbols, *, ends: bool) -> list[tuple[Symbols, Hashable]]:
    ways: list[tuple[Symbols, Hashable]] = [((), memory)]
    for symbol in symbols:
        ways = [(before + output, then) for before, now in ways for output, then in filter_.moves(now, symbol)]
    if ends:
        return [(written + filter_.ending, last) for written, last in ways if filter_.may_end(last)]
    return ways
