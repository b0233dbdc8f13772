"""Helps a formalism to write a new entry as a copy of its model's line."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple
from unicodedata import is_normalized, normalize

from morphls.lexicons.continuation.links import is_flag, is_tag
from morphls.text.width import width

_SPACES = re.compile(" *")


class Symbol(NamedTuple):
    text: str
    written: str


def with_fields(line: str, fields: Sequence[tuple[int, int, str]]) -> str:
    """With some stretches replaced. What was set off by several spaces keeps its column, if there is room.

    >>> with_fields('ev      "ev" [A b]', [(0, 2, "okul"), (8, 12, '"okul"')])
    'okul    "okul" [A b]'
    """
    result, copied = "", 0
    for start, end, text in fields:
        result += line[copied:start] + text
        copied = end
        gap = _SPACES.match(line, end)
        if gap and len(gap[0]) > 1:
            result += " " * max(width(line[: gap.end()]) - width(result), 2)
            copied = gap.end()
    return (result + line[copied:]).rstrip()


def sides_like(
    upper: Sequence[Symbol], lower: Sequence[Symbol], name: str, form: Sequence[str], write: Callable[[str], str]
) -> tuple[str, str]:
    """The two sides of an entry of a continuation class, with its model's tags and flag diacritics."""
    spellings = {symbol.text: symbol.written for symbol in (*upper, *lower)}
    is_decomposed = not is_normalized("NFC", "".join([symbol.text for symbol in upper]))

    def written(symbols: Sequence[str]) -> str:
        texts = [normalize("NFD", symbol) for symbol in symbols] if is_decomposed else symbols
        return "".join([spellings.get(text) or write(text) for text in texts])

    tags = next((index for index, symbol in enumerate(upper) if is_tag(symbol.text)), len(upper))
    new_upper = _among_flags(upper[:tags], written(name)) + "".join([symbol.written for symbol in upper[tags:]])
    unseen = [symbol for symbol in lower if not (is_flag(symbol.text) and symbol.text in form)]
    return new_upper, _among_flags(unseen, written(form))


def _among_flags(old: Sequence[Symbol], new: str) -> str:
    """In place of all symbols but flag diacritics, where the first of them stood."""
    first = next((index for index, symbol in enumerate(old) if not is_flag(symbol.text)), len(old))
    before, after = old[:first], [symbol for symbol in old[first:] if is_flag(symbol.text)]
    return "".join([*(symbol.written for symbol in before), new, *(symbol.written for symbol in after)])
