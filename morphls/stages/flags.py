"""Flag diacritics among the stages. A lexicon obeys its own; those that a stage brings in need a stage to obey them."""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from morphls.fst.runtime.flags import Flag, Settings, flag_of
from morphls.model.stage import Arc, Stage
from morphls.text.place import Place


@lru_cache(4096)
def flag_in(symbol: str) -> Flag | None:
    return flag_of((symbol, symbol))


def is_flag(symbol: str) -> bool:
    return flag_in(symbol) is not None


def features_written(stages: Iterable[Stage]) -> frozenset[str]:
    """The features of the flags that some stages write where they read something else, or nothing."""
    found: set[str] = set()
    for stage in stages:
        if any(symbol[:1] == "@" and is_flag(symbol) for symbol in stage.symbols):
            for symbol in ("", *stage.symbols):
                flags = (flag_in(output) for output in stage.outputs(symbol) if output != symbol)
                found.update(flag.feature for flag in flags if flag)
    return frozenset(found)


class FlagKeeper:
    """Obeys some flags and deletes them. A state is the number of the settings so far."""

    name = "flag diacritics"
    place: Place | None = None
    start = 0

    def __init__(self, flags: frozenset[str]) -> None:
        self.symbols = flags
        self._settings: list[Settings] = [()]
        self._numbers: dict[Settings, int] = {(): 0}
        self._lock = threading.Lock()

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        flag = flag_in(symbol) if symbol in self.symbols else None
        if flag is None:
            return (Arc(symbol, 0.0, state),) if symbol else ()
        settings = flag.apply(self._settings[state])
        if settings is None:
            return ()
        with self._lock:
            if settings not in self._numbers:
                self._numbers[settings] = len(self._settings)
                self._settings.append(settings)
        return (Arc("", 0.0, self._numbers[settings]),)

    def final(self, state: int) -> float | None:
        return 0.0

    def outputs(self, symbol: str) -> Collection[str]:
        if symbol in self.symbols:
            return ("",)
        return (symbol,) if symbol else ()

    def afresh(self) -> Stage:
        return FlagKeeper(self.symbols)
