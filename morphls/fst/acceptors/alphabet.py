"""Numbers for symbols and for pairs of symbols."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from unicodedata import combining, normalize

from morphls.errors import MorphlsError
from morphls.fst.acceptors.dfa import labels, mask_of
from morphls.limits import LimitError
from morphls.text.quoting import quote

NOTHING = 0
"""The symbol `0`."""
EDGE, MARK = 0, 1
"""Pair numbers that no pair has: the word's edge, and the place that a context surrounds."""
_MOST_ORDERS = 512
_MOST_MARKS = 4
"""On one letter, for their order to be chosen so that they make symbols."""


class UnknownSymbolError(MorphlsError):
    """A string holds a character that belongs to no symbol."""

    def __init__(self, text: str, character: str) -> None:
        super().__init__(f"`{character}` in `{text}` is not a declared symbol")
        self.text = text
        self.character = character


class Symbols:
    """The declared symbols, numbered from 1. A *form* is a string with one character, `chr(number)`, per symbol.

    >>> Symbols(["s", "h", "sh"]).split("shs")
    (3, 1)
    """

    def __init__(self, texts: Iterable[str]) -> None:
        self.decomposed = tuple(dict.fromkeys(["", *(normalize("NFD", text) for text in texts)]))
        self.texts = tuple(normalize("NFC", text) for text in self.decomposed)
        self.all = (1 << len(self.texts)) - 2
        self._codes = {text: chr(number) for number, text in enumerate(self.decomposed) if text}
        long = sorted((text for text in self.decomposed if len(text) > 1), key=len, reverse=True)
        self._longest = re.compile("|".join([*map(re.escape, long), "."]), re.DOTALL).findall
        self._singles = {ord(text): code for text, code in self._codes.items() if len(text) == 1}
        alone = "".join(sorted(set(map(chr, self._singles)) - {text[1] for text in long}))
        self._has_other = re.compile(f"[^{re.escape(alone)}]" if alone else "").search
        """Finds a character that is no symbol, or that may be the second of a longer one."""

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Symbols) and self.texts == other.texts)

    def __hash__(self) -> int:
        return hash(self.texts)

    def number(self, text: str) -> int | None:
        code = self._codes.get(normalize("NFD", text))
        return None if code is None else ord(code)

    def encode(self, text: str) -> str:
        """Split a text by longest match, into a form."""
        decomposed = normalize("NFD", text)
        if not self._has_other(decomposed):
            return decomposed.translate(self._singles)
        try:
            return "".join([self._codes[piece] for piece in self._longest(decomposed)])
        except KeyError:
            pieces = self._pieces(text)
        for unknown in self._unknown(pieces):
            raise UnknownSymbolError(text, unknown)
        return "".join([self._codes[piece] for piece in pieces])

    def _pieces(self, text: str) -> list[str]:
        """Normalising may put a mark inside a symbol, as a tone inside `â`. Such a symbol is joined again."""
        text = normalize("NFD", text)
        pieces: list[str] = self._longest(text)
        if all(piece in self._codes for piece in pieces):
            return pieces

        def unknown(letter: str) -> int:
            return sum(piece not in self._codes for piece in self._longest(letter))

        starts = [0, *(at for at in range(1, len(text)) if not combining(text[at])), len(text)]
        letters = (text[start:end] for start, end in pairwise(starts))
        mended = (min(mark_orders(one), key=unknown) if 2 < len(one) <= 1 + _MOST_MARKS else one for one in letters)
        pieces = self._longest("".join(mended))
        return pieces

    def unknown_in(self, text: str) -> list[str]:
        """The letters of a text, each with its accents, that are not made of symbols."""
        return list(dict.fromkeys(self._unknown(self._pieces(text))))

    def _unknown(self, pieces: list[str]) -> Iterator[str]:
        first = 0
        for end in range(1, len(pieces) + 1):
            if end == len(pieces) or not combining(pieces[end][0]):
                if not all(piece in self._codes for piece in pieces[first:end]):
                    yield normalize("NFC", "".join(pieces[first:end]))
                first = end

    def splits_as(self, text: str, form: str) -> bool:
        return "".join(self._codes.get(piece, "\0") for piece in self._pieces(text)) == form

    def split(self, text: str) -> tuple[int, ...]:
        return tuple(map(ord, self.encode(text)))

    def join(self, numbers: Iterable[int]) -> str:
        return normalize("NFC", "".join([self.decomposed[number] for number in numbers]))

    def decode(self, form: str) -> str:
        return self.join(map(ord, form))

    def show(self, number: int) -> str:
        return show_symbol(self.texts[number])


def show_symbol(text: str) -> str:
    """As a grammar would write it."""
    if not text:
        return "0"
    return quote(text) if text == "0" or re.search(r"[\s!-/:-@\[-`{-~]", text) else text


def mark_orders(text: str) -> list[str]:
    """A decomposed text in every order of its combining marks that normalises to it."""
    found = [text]
    for one in found:
        classes = list(map(combining, one))
        for at in range(1, len(one)):
            if 0 < classes[at - 1] < classes[at]:
                swapped = one[: at - 1] + one[at] + one[at - 1] + one[at + 1 :]
                found += [] if swapped in found else [swapped]
        if len(found) > _MOST_ORDERS:
            raise LimitError("results")
    return found


class Pairs:
    """The feasible pairs of lexical and surface symbol, numbered from 2."""

    def __init__(self, symbols: Symbols, pairs: Iterable[tuple[int, int]]) -> None:
        self.symbols = symbols
        feasible = list(dict.fromkeys(pairs))
        self.sides = ((NOTHING, NOTHING), (NOTHING, NOTHING), *feasible)
        self.numbers = {pair: number for number, pair in enumerate(feasible, 2)}
        self.all = mask_of(self.numbers.values())
        self.by_lexical: list[tuple[int, ...]] = [() for _ in symbols.texts]
        self._lexical = [0] * len(symbols.texts)
        self._surface = [0] * len(symbols.texts)
        for (lexical, surface), number in self.numbers.items():
            self.by_lexical[lexical] += (number,)
            self._lexical[lexical] |= 1 << number
            self._surface[surface] |= 1 << number
        self.insertions = self.by_lexical[NOTHING]
        self.has_loose_marks = any(combining(symbols.decomposed[surface][0]) for _, surface in feasible if surface)
        """Whether a combining mark can follow another from a different symbol, and be put before it by normalising."""
        self._hash = hash((symbols, self.sides))

    def orders(self, word: str) -> list[str]:
        """A surface word, decomposed, in each order in which pairs might spell its marks."""
        word = normalize("NFD", word)
        return mark_orders(word) if self.has_loose_marks else [word]

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Pairs) and (self.symbols, self.sides) == (other.symbols, other.sides)
        )

    def __hash__(self) -> int:
        return self._hash

    def with_lexical(self, symbols: int) -> int:
        """The mask of pairs whose lexical side is in a mask of symbols."""
        return sum(self._lexical[symbol] for symbol in labels(symbols))

    def with_surface(self, symbols: int) -> int:
        return sum(self._surface[symbol] for symbol in labels(symbols))

    def surface(self, pairs: Iterable[int]) -> str:
        return self.symbols.join(self.sides[pair][1] for pair in pairs)

    def show(self, pair: int) -> str:
        """A pair as a grammar would write it."""
        if pair in (EDGE, MARK):
            return "#" if pair == EDGE else "_"
        lexical, surface = map(self.symbols.show, self.sides[pair])
        return lexical if lexical == surface else f"{lexical}:{surface}"
