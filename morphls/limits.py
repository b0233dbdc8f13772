"""Budgets and cancellation: every search checks one of these limits and passes a `checkpoint`."""

from __future__ import annotations

import gc
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from morphls.errors import MorphlsError

T = TypeVar("T")


def _limit(default: int, counts: str) -> Any:
    return field(default=default, metadata={"counts": counts})


@dataclass
class Limits:
    """How far morphls goes before it gives up."""

    file_size: int = _limit(100_000_000, "bytes in one file")
    nesting: int = _limit(100, "levels of nesting")
    states: int = _limit(50_000, "states in one automaton")
    alternatives: int = _limit(4_096, "alternatives of one description")
    word_length: int = _limit(500, "characters in one word or reading")
    results: int = _limit(10_000, "results for one word or reading")
    depth: int = _limit(200, "levels of search")
    expansions: int = _limit(200, "expansions of one recursive description")
    steps: int = _limit(300_000, "steps in one search")
    signs: int = _limit(10_000, "different signs in the word grammar")
    transducer_states: int = _limit(5_000_000, "states while building the whole grammar's transducer")
    joins: int = _limit(1_500_000, "steps in joining morphs and signs")
    combinations: int = _limit(500, "new combinations of values that `propose` tries")

    def adjust(self, settings: str) -> None:
        """Apply settings such as `states=200000,word-length=1000`."""
        names = {item.name.replace("_", "-"): item.name for item in fields(self)}
        for setting in filter(None, map(str.strip, settings.split(","))):
            name, _, value = (part.strip() for part in setting.partition("="))
            if name not in names or not value.isdecimal() or int(value) < 1:
                raise MorphlsError(f"`{setting}` sets no limit: write NAME=NUMBER, with one of {', '.join(names)}")
            setattr(self, names[name], int(value))


LIMITS = Limits()


class LimitError(MorphlsError):
    """A stated limit was passed. `name` is a field of `Limits`."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name
        self.value: int = getattr(LIMITS, name)

    def __str__(self) -> str:
        counts = next(item.metadata["counts"] for item in fields(Limits) if item.name == self.name)
        return f"this needs more than {self.value:,} {counts} (the limit `{self.name.replace('_', '-')}`)"


class EndlessError(LimitError):
    """No higher limit would do."""

    def __init__(self, name: str = "results") -> None:
        super().__init__(name)

    def __str__(self) -> str:
        return "this has infinitely many words, as an affix or an insertion can repeat without end"


class Cancelled(BaseException):
    """The work is no longer wanted. Not an `Exception`, so that nothing on the way up swallows it."""


class _Thread(threading.local):
    is_stale: Callable[[], bool] | None = None


_thread = _Thread()


@contextmanager
def cancellable(is_stale: Callable[[], bool]) -> Iterator[None]:
    """Make this thread's checkpoints raise `Cancelled` once `is_stale()` is true."""
    before, _thread.is_stale = _thread.is_stale, is_stale
    try:
        yield
    finally:
        _thread.is_stale = before


def checkpoint() -> None:
    """Give up here if the work is stale. Caches must be consistent wherever this is called."""
    if _thread.is_stale is not None and _thread.is_stale():
        raise Cancelled


def interruptible(items: Sequence[T]) -> Iterator[T]:
    """The items of a long list, with a checkpoint now and then."""
    for start in range(0, len(items), 512):
        checkpoint()
        yield from items[start : start + 512]


class Budget:
    """Counts steps against one limit, with a checkpoint now and then."""

    __slots__ = ("_left", "_name")

    def __init__(self, name: str = "steps") -> None:
        self._name = name
        self._left: int = getattr(LIMITS, name)

    def spend(self, steps: int = 1) -> None:
        self._left -= steps
        if self._left < 0:
            raise LimitError(self._name)
        if self._left & 63 < steps:
            checkpoint()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Spare the garbage collector from visiting a million new containers again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
