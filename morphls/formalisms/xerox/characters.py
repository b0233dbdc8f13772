"""Characters that do not look like what they are."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from morphls.text.suggestions import skeleton, unicode_names

BLANK = "\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"
"""Spaces that part nothing for HFST."""
UNSEEN = re.compile(f"[{BLANK}\u200b\u2060\ufeff]")
"""Joiners, direction marks and the soft hyphen are not among these, since some spellings need them."""


def is_accent(character: str) -> bool:
    """Vowel signs and the like do not count, but only the accents that any script may use."""
    return "\u0300" <= character <= "\u036f"


def is_one_letter(symbol: str) -> bool:
    """Whether it is one character with any marks on it."""
    return all(unicodedata.category(character)[0] == "M" for character in symbol[1:])


@lru_cache(4096)
def script(character: str) -> str:
    """`LATIN`, `CYRILLIC` or `GREEK`, which share shapes; else nothing."""
    name = unicodedata.name(character, "").partition(" ")[0]
    return name if name in ("LATIN", "CYRILLIC", "GREEK") and character.isalpha() else ""


class Twins:
    """Finds the known symbol that another one only looks like."""

    def __init__(self, known: Iterable[str]) -> None:
        self._by_shape: dict[str, list[str]] = {}
        for symbol in sorted(known):
            self._by_shape.setdefault(skeleton(symbol), []).append(symbol)

    def of(self, symbol: str, wanted_script: str = "") -> str | None:
        if any(unicodedata.decomposition(character).startswith("<") for character in symbol):
            return None  # `²` and `2` have one skeleton, but nobody takes one for the other.
        found = (one for one in self._by_shape.get(skeleton(symbol), ()) if one != symbol)
        return next((one for one in found if not wanted_script or script(one[0]) == wanted_script), None)


def difference(symbol: str, twin: str) -> str:
    """Tells two look-alikes apart."""
    own = "".join(one for one in symbol if one not in twin) or symbol
    other = "".join(one for one in twin if one not in symbol) or twin
    return f"this has {unicode_names(own)}, where `{twin}` has {unicode_names(other)}"
