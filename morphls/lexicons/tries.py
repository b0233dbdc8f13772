"""A trie over strings of symbols. A node's children are built when a search first comes to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class SymbolTrie(Generic[T]):
    """
    >>> root = SymbolTrie([(("a", "+N"), 1), (("a",), 2)])
    >>> root.expand()["a"].ends, list(root.expand()["a"].expand())
    ([2], ['+N'])
    """

    __slots__ = ("_depth", "_longer", "children", "ends")

    filling = None

    def __init__(self, items: Iterable[tuple[Sequence[str], T]], depth: int = 0) -> None:
        self.ends: list[T] = []
        self.children: dict[str, SymbolTrie[T]] | None = None
        self._depth = depth
        self._longer = []
        for item in items:
            if len(item[0]) == depth:
                self.ends.append(item[1])
            else:
                self._longer.append(item)

    def expand(self) -> dict[str, SymbolTrie[T]]:
        if self.children is None:
            groups: dict[str, list[tuple[Sequence[str], T]]] = {}
            for item in self._longer:
                groups.setdefault(item[0][self._depth], []).append(item)
            self.children = {symbol: SymbolTrie(group, self._depth + 1) for symbol, group in groups.items()}
        return self.children
