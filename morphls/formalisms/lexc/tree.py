"""What a lexc file says. Offsets count from the start of the file."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

T = TypeVar("T")

END = "#"
"""The continuation that ends a word."""
ROOT = "Root"


def written(symbol: str) -> str:
    """A symbol as a lexc file has to spell it."""
    return "%0" if symbol == "0" else re.sub(r'[ <>%!;:"]', r"%\g<0>", symbol)


class Word(NamedTuple):
    text: str
    start: int
    end: int


class Regex(NamedTuple):
    """A leaf is a `symbol`, a `name` (a definition, else a symbol) or `?`; else `operator` is as written.

    A sequence is ` ` and an option `()`. `counts` belongs to `^`; a second count of -1 sets no bound.
    """

    operator: str
    operands: tuple[Regex, ...] = ()
    word: Word | None = None
    counts: tuple[int, ...] = ()

    def words(self) -> list[tuple[str, Word]]:
        """The leaves that are symbols or names, each with its operator."""
        own = [(self.operator, self.word)] if self.word else []
        return own + [leaf for operand in self.operands for leaf in operand.words()]


class Entry(NamedTuple):
    """`upper:lower Continuation ;`. The two sides keep their escapes, and are the same where there is no colon."""

    upper: str
    lower: str
    continuation: str
    start: int
    lower_start: int
    continuation_start: int
    end: int
    gloss: str = ""
    regex: Regex | None = None

    def sides(self) -> Iterator[tuple[str, int]]:
        """Each form that is written, with its start."""
        if self.upper:
            yield self.upper, self.start
        if self.lower and (self.lower_start != self.start or not self.upper):
            yield self.lower, self.lower_start


@dataclass(slots=True)
class Lexicon:
    name: Word
    start: int
    entries: list[Entry] = field(default_factory=list)
    broken: bool = False
    """Whether an entry could not be read."""

    @property
    def end(self) -> int:
        return self.entries[-1].end if self.entries else self.name.end


class Definition(NamedTuple):
    name: Word
    regex: Regex | None
    """None after a syntax error."""
    end: int


@dataclass(eq=False)
class LexcFile:
    source: Source
    keywords: list[Word] = field(default_factory=list)
    symbols: list[Word] = field(default_factory=list)
    """The `Multichar_Symbols`, without their escapes."""
    definitions: list[Definition] = field(default_factory=list)
    lexicons: list[Lexicon] = field(default_factory=list)
    weights: list[Word] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    derived: dict[str, tuple[object, Any]] = field(default_factory=dict)
    """What later stages have made of this file, each with what else it depends on."""

    def kept(self, name: str, key: object, work: Callable[[], T]) -> T:
        """The result of some work on this file, which is done again only for another key."""
        if name not in self.derived or self.derived[name][0] != key:
            self.derived[name] = key, work()
        result: T = self.derived[name][1]
        return result

    def span(self, node: Word | Entry) -> Span:
        return self.source.span(node.start, node.end)

    def continuation(self, entry: Entry) -> Span:
        return self.source.span(entry.continuation_start, entry.continuation_start + len(entry.continuation))

    @property
    def has_root(self) -> bool:
        return ROOT in self.defined

    @cached_property
    def has_regex(self) -> bool:
        return any(entry.regex for lexicon in self.lexicons for entry in lexicon.entries)

    @cached_property
    def defined(self) -> frozenset[str]:
        """The names of its lexicons."""
        return frozenset(lexicon.name.text for lexicon in self.lexicons)

    @cached_property
    def wanted(self) -> frozenset[str]:
        """The lexicons that its entries continue to, and that it does not have."""
        named = frozenset(entry.continuation for lexicon in self.lexicons for entry in lexicon.entries)
        return named - self.defined - {END}
