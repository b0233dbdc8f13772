"""The closed type hierarchy.

A type is known by its *code*: the bit set of itself and all its subtypes. The greatest lower bound of two types is
then the `&` of their codes, and a code that no declared type has is a synthesised bound, or a set of enum values.

>>> h = Hierarchy({"top": (), "a": ("top",), "b": ("top",), "c": ("a", "b")})
>>> h.show(h.codes["a"] & h.codes["b"])
'c'
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import combinations

from morphls.fst.acceptors.dfa import labels, lowest


def subsumes(general: int, specific: int) -> bool:
    return general & specific == specific


class Hierarchy:
    def __init__(self, parents: Mapping[str, Sequence[str]], enums: Iterable[str] = ()) -> None:
        """`parents` has no cycle and one root, `top`. The children of each of `enums` are its values."""
        self.parents = parents
        self.names = list(TopologicalSorter(parents).static_order())
        self.children: dict[str, list[str]] = {name: [] for name in parents}
        for name, above in parents.items():
            for parent in above:
                self.children[parent].append(name)
        self._bit = {name: 1 << index for index, name in enumerate(self.names)}
        self.codes = dict(self._bit)
        for name in reversed(self.names):
            for parent in parents[name]:
                self.codes[parent] |= self.codes[name]
        self._above = dict(self._bit)
        for name in self.names:
            for parent in parents[name]:
                self._above[name] |= self._above[parent]
        self._enums = self.enum_values = 0
        for name in enums:
            self._enums |= self._bit[name]
            self.enum_values |= self.codes[name] ^ self._bit[name]
        self._mark_overlaps()
        self.declared = {code: name for name, code in self.codes.items()}
        self.top = self.codes["top"]
        self._not_enum = self.top & ~(self._enums | self.enum_values)

    def _mark_overlaps(self) -> None:
        """Give enums that have several values in common a nameless common subtype, which is an enum too.

        What lies in both is then still undecided, and unlike a written choice of the common values.
        """
        homes = Counter(self._above[self.names[value]] ^ 1 << value for value in labels(self.enum_values))
        overlaps = {above for above, values in homes.items() if values > 1}
        overlaps.update(first & second for first, second in combinations(homes, 2))
        bit = 1 << len(self.names)
        for above in sorted(overlaps):
            if (above & self._enums).bit_count() > 1:
                for index in labels(above):
                    self.codes[self.names[index]] |= bit
                self._enums |= bit
                bit <<= 1

    def is_enum(self, code: int) -> bool:
        """Whether the code is an enum, one of its values or a set of them."""
        return not code & self._not_enum

    def is_undecided(self, code: int) -> bool:
        """Whether the code is a bare enum, as against a list of alternative values."""
        return self.is_enum(code) and bool(code & self._enums)

    def is_open(self, code: int) -> bool:
        """Whether the code is of an enum and is not one single value."""
        return self.is_enum(code) and code & (code - 1) != 0

    def values(self, code: int) -> list[int]:
        """The codes of the enum values that a code allows."""
        return [1 << index for index in labels(code & self.enum_values)]

    def maximal(self, code: int) -> list[str]:
        """The most general declared types within a code."""
        found = []
        code &= (1 << len(self.names)) - 1
        while code:
            found.append(self.names[lowest(code)])
            code &= ~self.codes[found[-1]]
        return found

    def supertypes(self, code: int) -> list[str]:
        """The most specific declared types that subsume a code."""
        common = self.top
        for name in self.maximal(code):
            common &= self._above[name]
        found = []
        while common:
            found.append(self.names[common.bit_length() - 1])
            common &= ~self._above[found[-1]]
        return found[::-1]

    def show(self, code: int) -> str:
        """A code as a description."""
        if code in self.declared:
            return self.declared[code]
        if self.is_enum(code) and not self.is_undecided(code):
            return " | ".join(self.maximal(code))
        return " & ".join(self.supertypes(code))
