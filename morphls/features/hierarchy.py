"""The closed type hierarchy.

A type is known by its *code*: the bits of itself and all its subtypes. The greatest lower bound of two types is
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

from morphls.features.bits import allot_bits
from morphls.fst.acceptors.dfa import labels
from morphls.query.tracking import TrackedNames


def subsumes(general: int, specific: int) -> bool:
    return general & specific == specific


class Hierarchy:
    def __init__(
        self, parents: Mapping[str, Sequence[str]], enums: Iterable[str] = (), earlier: Mapping[str, int] | None = None
    ) -> None:
        """`parents` has no cycle and one root, `top`. The children of each of `enums` are its values.

        Given the `own_bits` of an earlier version, as few codes as possible differ from those of that version.
        """
        self.parents = parents
        self.names = list(TopologicalSorter(parents).static_order())
        """Each after its parents."""
        self.children: dict[str, list[str]] = {name: [] for name in parents}
        for name, above in parents.items():
            for parent in above:
                self.children[parent].append(name)
        self._rank = {name: rank for rank, name in enumerate(self.names)}
        self._above = {name: 1 << rank for name, rank in self._rank.items()}
        """The ranks of a type and its ancestors."""
        for name in self.names:
            for parent in parents[name]:
                self._above[name] |= self._above[parent]
        enums = list(enums)
        values = {value for enum in enums for value in self.children[enum]}
        self.own_bits = allot_bits(self.names, self.supertypes_of, {*enums, *values}, earlier or {})
        self._owner = {bit: name for name, bits in self.own_bits.items() for bit in labels(bits)}
        codes = dict(self.own_bits)
        for name in reversed(self.names):
            for parent in parents[name]:
                codes[parent] |= codes[name]
        overlaps = self._mark_overlaps(codes, values)
        self.codes = TrackedNames(codes)
        self.declared = {code: name for name, code in codes.items()}
        self.top = codes["top"]
        self._enums = sum(codes[name] & self.own_bits[name] for name in set(enums)) | overlaps
        self.enum_values = sum(codes[name] for name in values)
        self._not_enum = self.top & ~(self._enums | self.enum_values)
        self._values: dict[int, list[int]] = {}
        self.enum_codes = tuple((name, codes[name]) for name in self.names if name in values or name in enums)

    def _mark_overlaps(self, codes: dict[str, int], values: Iterable[str]) -> int:
        """Give enums that have several values in common a nameless common subtype, and return the bits of those.

        What lies in both is then still undecided, and unlike a written choice of the common values.
        """
        homes = Counter(frozenset(self.parents[value]) for value in values)
        overlaps = {enums for enums, count in homes.items() if count > 1}
        overlaps.update(first & second for first, second in combinations(homes, 2))
        bits = 0
        for enums in sorted(sorted(enums) for enums in overlaps if len(enums) > 1):
            bit = 1 << codes["top"].bit_length()
            for name in (*enums, "top"):
                codes[name] |= bit
            bits |= bit
        return bits

    def supertypes_of(self, name: str) -> list[str]:
        """The types that are, or are above, all parents of a type, the most specific first."""
        common = self._above[name] & ~(1 << self._rank[name])
        for parent in self.parents[name]:
            common &= self._above[parent]
        return [self.names[rank] for rank in labels(common)][::-1]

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
        if code not in self._values:
            bits = sorted(labels(code & self.enum_values), key=lambda bit: self._rank[self._owner[bit]])
            self._values[code] = [1 << bit for bit in bits]
        return self._values[code]

    def maximal(self, code: int) -> list[str]:
        """The most general declared types within a code."""
        found = []
        for name in sorted(
            {self._owner[bit] for bit in labels(code) if bit in self._owner}, key=self._rank.__getitem__
        ):
            if code & self.own_bits[name]:
                found.append(name)
                code &= ~self.codes[name]
        return found

    def supertypes(self, code: int) -> list[str]:
        """The most specific declared types that subsume a code."""
        common = (1 << len(self.names)) - 1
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
