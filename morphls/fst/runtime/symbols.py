"""What stands on an arc: two texts and a weight. A text may be `UNKNOWN`, for any symbol that a grammar never names."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple
from unicodedata import is_normalized, normalize

UNKNOWN = "\ufffc"
"""Any other symbol. It is the whole text of its side. On both sides of an arc, it is the same symbol."""

UNKNOWN_SHOWN = "?"
"""What is written for an other symbol that was not read."""

HEAVIEST = 1e9
UNIT = 1_000_000
"""Look-up adds weights as whole millionths, so that the order of adding cannot change a sum."""

Pair = tuple[str, str]
"""What an arc reads on the input side and on the output side: two texts in NFD."""

INPUT, OUTPUT = 0, 1


class Label(NamedTuple):
    """Both texts are empty only if there is a weight. They are in NFD, unless that would lose their spelling."""

    upper: str
    lower: str
    weight: float = 0.0

    @property
    def pair(self) -> Pair:
        return normalize("NFD", self.upper), normalize("NFD", self.lower)


def label_of(upper: str, lower: str, weight: float = 0.0) -> Label:
    weight = round(max(-HEAVIEST, min(HEAVIEST, weight)), 6)
    return Label(decomposed(upper), decomposed(lower), float(weight) or 0.0)


def decomposed(text: str) -> str:
    """NFD, but a character that NFC would not bring back, such as U+0387, the Greek ano teleia, stays."""
    return _normalised(text, is_composed=False)


def composed(text: str) -> str:
    """NFC, with the same exception."""
    return _normalised(text, is_composed=True)


def _normalised(text: str, *, is_composed: bool) -> str:
    if text.isascii():
        return text
    pieces = []
    for is_ordinary, characters in groupby(text, lambda character: is_normalized("NFC", character)):
        piece = "".join(characters)
        pieces.append(normalize("NFC" if is_composed else "NFD", piece) if is_ordinary else piece)
    return "".join(pieces)


class Known:
    """The symbols that `UNKNOWN` does not match.

    A text is cut into them by longest match. Each letter that is left over is one other symbol, with the accents that
    NFC joins to it.

    >>> Known(["a", "+Pl"]).others("ae\\u0301+Pl+") == {1: "e\\u0301", 6: "+"}
    True
    """

    def __init__(self, symbols: Iterable[str]) -> None:
        texts = {normalize("NFD", symbol) for symbol in symbols} - {"", UNKNOWN}
        self._characters = frozenset(text for text in texts if len(text) == 1)
        longest_first = sorted(texts, key=lambda text: (-len(text), text))
        self._match = re.compile("|".join([*map(re.escape, longest_first), ""])).match

    def others(self, text: str) -> dict[int, str]:
        """The other symbols of a text in NFD, by their position."""
        found: dict[int, str] = {}
        if self._characters.issuperset(text):
            return found
        start = 0
        while start < len(text):
            letter_end = start + 1
            while letter_end < len(text) and len(normalize("NFC", text[start : letter_end + 1])) == 1:
                letter_end += 1
            match = self._match(text, start)
            symbol_end = match.end() if match else start
            if symbol_end == start or not self._characters.issuperset(text[symbol_end:letter_end]):
                found[start] = text[start:letter_end]
            start = max(symbol_end, letter_end)
        return found
