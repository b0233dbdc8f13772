"""The first stage above a lexicon that puts a joiner, such as `+`, before every part of a reading."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache

from morphls.model.stage import Arc, Stage
from morphls.text.place import Place

_FIRST, _LATER = range(2)


class _Unjoined:
    name = ""
    place: Place | None = None
    symbols: frozenset[str] = frozenset()
    start = _FIRST

    def __init__(self, joiner: str) -> None:
        self._joiner = joiner

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        if not symbol:
            return ()
        return (Arc(symbol.removeprefix(self._joiner) if state == _FIRST else symbol, 0.0, _LATER),)

    def final(self, state: int) -> float | None:
        return 0.0

    def outputs(self, symbol: str) -> Collection[str]:
        return {symbol, symbol.removeprefix(self._joiner)} if symbol else ()

    def afresh(self) -> Stage:
        return self


@cache
def without_first(joiner: str) -> Stage:
    """Takes a joiner off the first symbol.

    >>> stage = without_first("+")
    >>> stage.arcs(stage.start, "+N", 0)[0].output
    'N'
    """
    return _Unjoined(joiner)
