"""Keeps results from one compilation to the next, under keys. See `tracking` for those whose inputs no key can hold."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

_GENERATIONS = 4
"""For how many compilations an unused result is kept: an edit is often undone, or passes through a broken state."""


class Memo:
    """A result is reused when its key is equal, so a key must hold all that the result depends on."""

    log: list[Hashable] | None = None
    """If it is a list, the key of all work that is done is added to it, that of tracked queries too."""

    def __init__(self) -> None:
        self._results: dict[Hashable, list[Any]] = {}
        self._generation = 0

    def __call__(self, key: Hashable | tuple[Any, ...], work: Callable[[], T]) -> T:
        slot = self._results.get(key)
        if slot is None:
            if self.log is not None:
                self.log.append(key)
            slot = self._results[key] = [work(), self._generation]
        slot[1] = self._generation
        result: T = slot[0]
        return result

    def sweep(self) -> None:
        """End a generation, and forget what has long gone unused."""
        self._generation += 1
        oldest = self._generation - _GENERATIONS
        for key in [key for key, slot in list(self._results.items()) if slot[1] < oldest]:
            self._results.pop(key, None)
