"""Splits the sides of lexc entries into symbols."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from morphls.formalisms.lexc.tree import Run, Word, unescape
from morphls.fst.runtime.flags import flag_of
from morphls.lexicons.continuation.links import Symbols

HIDDEN = "\r"
"""Stands for a symbol of several characters. No file's text has it."""

_DEEPEST = 20
_SINGLE = re.compile("%?.")


class Column(NamedTuple):
    """One side of all the entries of a run."""

    text: str
    """A line for each entry, with its escapes, and with `HIDDEN` for each symbol of several characters."""
    symbols: frozenset[str]


class _Meanings(dict[str, str]):
    def __missing__(self, piece: str) -> str:
        meaning = self[piece] = unescape(piece)
        return meaning


class Splitter:
    """Splits by longest match. An unescaped `0` becomes the empty string."""

    def __init__(self, declared: frozenset[str]) -> None:
        self.declared = declared
        self.flags = {symbol: flag for symbol in declared if (flag := flag_of((symbol, symbol)))}
        long = _longest_of(sorted(symbol for symbol in declared | {"@0@"} if len(symbol) > 1), 0)
        self._long = re.compile(f"({long}|%%)")  # So that the second `%` is not taken to escape what follows.
        self._known: dict[str, Symbols] = {}
        self._meaning = _Meanings({"0": "", "@0@": ""}).__getitem__

    def _pieces(self, text: str) -> list[str]:
        """The text of each symbol."""
        pieces: list[str] = []
        for index, part in enumerate(self._long.split(text)):
            if index % 2:
                pieces.append(part)
            else:
                pieces += _SINGLE.findall(part) if "%" in part else part
        return pieces

    def split(self, text: str) -> Symbols:
        if text not in self._known:
            self._known[text] = tuple(map(self._meaning, self._pieces(text)))
        return self._known[text]

    def words(self, text: str, start: int) -> list[Word]:
        """The symbols of a text that stands at `start`, with their places."""
        words = []
        for piece in self._pieces(text):
            words.append(Word(self._meaning(piece), start, start + len(piece)))
            start += len(piece)
        return words

    def columns(self, run: Run) -> tuple[Column, Column]:
        """The upper and the lower sides of a run. All are searched at once, which is much faster than one by one."""

        def work() -> tuple[Column, Column]:
            uppers, lowers, *_ = zip(*run.entries, strict=True)
            return self._column("\n".join(uppers)), self._column("\n".join(lowers))

        return run.kept("columns", self, work)

    def _column(self, text: str) -> Column:
        parts = self._long.split(text)
        hidden = HIDDEN.join(parts[::2])
        letters = set(hidden) - {"0", "%", "\n", HIDDEN}
        symbols = letters.union(map(self._meaning, set(parts[1::2]))) - {""}
        return Column(hidden, frozenset(symbols | {"0"} if "%0" in hidden else symbols))


def _longest_of(symbols: list[str], depth: int) -> str:
    """A pattern for the longest of some sorted texts. It is a trie, as trying a thousand tags in turn is slow."""
    if depth == _DEEPEST:
        return "|".join(map(_spelt, sorted(symbols, key=len, reverse=True)))
    options = []
    for _, found in groupby(filter(None, symbols), key=lambda symbol: symbol[0]):
        group = list(found)
        shared = _common_start(group[0], group[-1])
        rest = f"(?:{_longest_of([symbol[len(shared) :] for symbol in group], depth + 1)})" if group[1:] else ""
        options.append((shared, rest))
    plain = [re.escape(shared[0]) + _spelt(shared[1:]) + rest for shared, rest in options if shared[0] != "%"]
    patterns = [f"%?(?:{'|'.join(plain)})"] if plain else []
    patterns += [_spelt(shared) + rest for shared, rest in options if shared[0] == "%"]
    return "|".join(patterns) + ("|" if "" in symbols[:1] else "")


def _common_start(first: str, last: str) -> str:
    differences = (index for index, letter in enumerate(first) if letter != last[index : index + 1])
    return first[: next(differences, len(first))]


def _spelt(letters: Iterable[str]) -> str:
    return "".join("%%" if letter == "%" else "%?" + re.escape(letter) for letter in letters)


splitter_of = lru_cache(8)(Splitter)
