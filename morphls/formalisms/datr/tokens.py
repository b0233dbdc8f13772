"""The tokens of a DATR file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?P<comment>%[^\n]*)
      | (?P<quoted>'(?:[^'\n]|'')*')
      | (?P<unclosed>')
      | (?P<mark>==|[=<>:"().])
      | (?P<word>[^\s=<>:"().%\ufeff]+)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str
    """`comment`, `quoted`, `unclosed`, `word`, `end`, or the punctuation mark itself."""
    text: str
    start: int
    end: int


def tokenize(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        kind, found = match.lastgroup or "", match.group()
        yield Token(found if kind == "mark" else kind, found, *match.span())


def equation_starts(tokens: list[Token], text: str) -> set[int]:
    """The index of each token that begins an equation.

    Line ends mean nothing in DATR: a right side runs up to the next path that stands before `==` or `=`. Where that
    path is broken, the equation is taken to begin with its line, so that the one before it stays whole.
    """
    starts: set[int] = set()
    opened: list[int] = []
    last_path = (0, -2)
    floor = 0
    for index, token in enumerate(tokens):
        if token.kind == "<":
            opened.append(index)
        elif token.kind == ">" and opened:
            last_path = (opened.pop(), index)
        elif token.kind in ("==", "="):
            first, last = last_path
            if last != index - 1:
                first = index
                while first > floor and "\n" not in text[tokens[first - 1].end : tokens[first].start]:
                    first -= 1
                if first + 2 <= index and tokens[first + 1].kind == ":":
                    first += 2
            if first > floor or not starts:
                starts.add(first)
            opened.clear()
            floor = index
    return starts
