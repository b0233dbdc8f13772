"""The feasible pairs of a twolc grammar, numbered."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from morphls.formalisms.twolc.tree import ANY, BOUNDARY, HASH, ZERO, written
from morphls.fst.acceptors.dfa import labels

EDGE, MARK, OTHER = 0, 1, 2
"""The word's edge; the place that a context surrounds; any symbol that is in no pair, standing for itself."""

Side = str | frozenset[str]


class Atom(NamedTuple):
    """What one written pair matches. A side is a symbol, `ANY`, `HASH`, `BOUNDARY` or the members of a set."""

    lexical: Side
    surface: Side

    @property
    def concrete(self) -> tuple[str, str] | None:
        """The pair that becomes feasible by being written."""
        lexical, surface = self
        if not isinstance(lexical, str) or not isinstance(surface, str) or lexical == surface == ZERO:
            return None
        if lexical in (ANY, BOUNDARY) or surface in (ANY, BOUNDARY):
            return None
        return "#" if lexical == HASH else lexical, "#" if surface == HASH else surface


class Alphabet:
    """Pairs are numbered from 3. A diacritic `D` has the one pair `D:0`, which only its name matches."""

    def __init__(self, pairs: Iterable[tuple[str, str]], diacritics: Iterable[str]) -> None:
        silent = dict.fromkeys(diacritics)
        feasible = [pair for pair in dict.fromkeys(pairs) if pair[0] not in silent]
        self.sides = [(BOUNDARY, BOUNDARY), (ZERO, ZERO), (ANY, ANY), *feasible, *((name, ZERO) for name in silent)]
        self.numbers = {pair: number for number, pair in enumerate(self.sides) if number > OTHER}
        self.diacritics = {name: 1 << self.numbers[name, ZERO] for name in silent}
        self.skippable = sum(self.diacritics.values())
        self.all = (1 << len(self.sides)) - 1 - (1 << MARK)
        self.symbols = frozenset(symbol for pair in self.numbers for symbol in pair) - {ZERO}
        self.by_lexical: dict[str, int] = {}
        self._by_surface: dict[str, int] = {}
        for (lexical, surface), number in self.numbers.items():
            self.by_lexical[lexical] = self.by_lexical.get(lexical, 0) | 1 << number
            self._by_surface[surface] = self._by_surface.get(surface, 0) | 1 << number
        self._masks: dict[Atom, int] = {}

    def mask(self, atom: Atom) -> int:
        """The pairs that an atom matches. For `?` that is all of them: a rule then takes out what it skips."""
        if atom not in self._masks:
            self._masks[atom] = self._match(*atom)
        return self._masks[atom]

    def _match(self, lexical: Side, surface: Side) -> int:
        if lexical == surface == ANY:
            return self.all
        if BOUNDARY in (lexical, surface):
            return 1 << EDGE
        surface = "#" if surface == HASH else surface
        if lexical == HASH:
            return 1 << EDGE | self._match("#", surface)
        if isinstance(lexical, str) and lexical in self.diacritics:
            return self.diacritics[lexical]
        mask = self._side(self.by_lexical, lexical) & self._side(self._by_surface, surface) & ~self.skippable
        if isinstance(lexical, frozenset) and isinstance(surface, frozenset):
            mask |= sum(bit for name, bit in self.diacritics.items() if name in lexical and name in surface)
        return mask

    def _side(self, masks: dict[str, int], side: Side) -> int:
        if isinstance(side, str):
            return self.all if side == ANY else masks.get(side, 0)
        return sum(masks.get(symbol, 0) for symbol in side)

    def number(self, lexical: str, surface: str) -> int | None:
        """The number of a pair in a word; None if it is not feasible."""
        if lexical == surface and lexical not in self.symbols:
            return OTHER
        return self.numbers.get((lexical, surface))

    def choices(self, symbol: str, is_surface: bool = False) -> list[int]:
        """The pairs that can stand for a lexical symbol, or for a surface one."""
        if symbol != ZERO and symbol not in self.symbols:
            return [OTHER]
        return list(labels((self._by_surface if is_surface else self.by_lexical).get(symbol, 0)))

    def show(self, pair: int) -> str:
        return "_" if pair == MARK else show_pair(*self.sides[pair])

    def example(self, mask: int) -> int:
        """The plainest pair in a mask: for choice a small letter that stands for itself."""

        def oddness(pair: int) -> tuple[bool, bool, bool]:
            lexical, surface = self.sides[pair]
            return pair <= OTHER, lexical != surface, not lexical.islower()

        return min(labels(mask), key=oddness)


def show_pair(lexical: str, surface: str) -> str:
    return written(lexical) if lexical == surface else f"{written(lexical)}:{written(surface)}"
