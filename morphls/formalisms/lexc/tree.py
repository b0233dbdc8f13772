"""What a lexc file says. Offsets count from the start of the file."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from morphls.formalisms.xerox.tree import Node
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

T = TypeVar("T")

END = "#"
"""The continuation that ends a word."""
ROOT = "Root"
SECTIONS = {
    **dict.fromkeys(("Multichar_Symbols", "MULTICHAR_SYMBOLS", "Alphabets", "ALPHABETS"), "symbols"),
    **dict.fromkeys(("Definitions", "DEFINITIONS", "Declarations", "DECLARATIONS"), "definitions"),
    **dict.fromkeys(("NoFlags", "NOFLAGS"), "ignored"),
}


def written(symbol: str) -> str:
    """A symbol as a lexc file has to spell it."""
    return "%0" if symbol == "0" else re.sub(r'[ <>%!;:"]', r"%\g<0>", symbol)


def unescape(text: str) -> str:
    return re.sub("%(.)", r"\1", text) if "%" in text else text


class Word(NamedTuple):
    text: str
    start: int
    end: int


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
    regex: Node | None = None

    def sides(self) -> Iterator[tuple[str, int]]:
        """Each form that is written, with its start."""
        if self.upper:
            yield self.upper, self.start
        if self.lower and (self.lower_start != self.start or not self.upper):
            yield self.lower, self.lower_start

    def moved(self, shift: int) -> Entry:
        upper, lower, continuation, start, lower_start, middle, end, gloss, _ = self
        return Entry(upper, lower, continuation, start + shift, lower_start + shift, middle + shift, end + shift, gloss)


@dataclass(eq=False)
class Keeper:
    derived: dict[str, tuple[object, Any]] = field(default_factory=dict, kw_only=True)
    """What later steps have made of it, each with what else that depends on."""

    def kept(self, name: str, key: object, work: Callable[[], T]) -> T:
        """The result of some work, which is done again only for another key."""
        found = self.derived.get(name)
        if found is None or (found[0] is not key and found[0] != key):
            found = self.derived[name] = key, work()
        result: T = found[1]
        return result


@dataclass(eq=False)
class Run(Keeper):
    """Some entries in a row, none of them a regular expression. Versions of a file share the runs that they both have.

    The offsets in it are those of the version in which it was first read.
    """

    text: str
    entries: list[Entry]

    @cached_property
    def targets(self) -> frozenset[str]:
        return frozenset([entry.continuation for entry in self.entries])


@dataclass(eq=False)
class Lexicon:
    name: Word
    start: int
    runs: list[tuple[Run, int]] = field(default_factory=list)
    """Each with how far it has moved since it was first read."""
    expressions: list[Entry] = field(default_factory=list)
    """The entries that are regular expressions."""
    broken: bool = False
    """Whether an entry could not be read."""

    def between(self, start: int, end: int) -> list[Entry]:
        """At least the entries that touch a stretch of the file, in order and at their present offsets."""
        found = [entry for entry in self.expressions if entry.end >= start and entry.start <= end]
        is_mixed = bool(found)
        for run, shift in self.runs:
            if run.entries[-1].end + shift >= start and run.entries[0].start + shift <= end:
                found += [entry.moved(shift) for entry in run.entries] if shift else run.entries
        return sorted(found, key=lambda entry: entry.start) if is_mixed else found

    def leading_to(self, names: Set[str]) -> list[Entry]:
        """The entries that continue to one of some lexicons, in order."""
        if names.isdisjoint(self.targets):
            return []
        found = [entry for entry in self.expressions if entry.continuation in names]
        for run, shift in self.runs:
            if not names.isdisjoint(run.targets):
                found += [entry.moved(shift) for entry in run.entries if entry.continuation in names]
        return sorted(found, key=lambda entry: entry.start)

    @cached_property
    def entries(self) -> list[Entry]:
        return self.between(self.start, self.end)

    @cached_property
    def targets(self) -> frozenset[str]:
        if len(self.runs) == 1 and not self.expressions:
            return self.runs[0][0].targets
        return frozenset(entry.continuation for entry in self.expressions).union(*(run.targets for run, _ in self.runs))

    @property
    def size(self) -> int:
        return len(self.expressions) + sum(len(run.entries) for run, _ in self.runs)

    @property
    def end(self) -> int:
        ends = [run.entries[-1].end + shift for run, shift in self.runs[-1:]]
        return max([self.name.end, *ends, *(entry.end for entry in self.expressions[-1:])])


class Definition(NamedTuple):
    name: Word
    regex: Node | None
    """None after a syntax error."""
    end: int


@dataclass(eq=False)
class LexcFile(Keeper):
    source: Source
    keywords: list[Word] = field(default_factory=list)
    symbols: list[Word] = field(default_factory=list)
    """The `Multichar_Symbols`, without their escapes."""
    definitions: list[Definition] = field(default_factory=list)
    lexicons: list[Lexicon] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    runs: dict[str, Run] = field(default_factory=dict)
    """Those that the next version may reuse, by the text with which each begins."""

    def span(self, node: Word | Entry) -> Span:
        return self.source.span(node.start, node.end)

    def continuation(self, entry: Entry) -> Span:
        return self.source.span(entry.continuation_start, entry.continuation_start + len(entry.continuation))

    def between(self, start: int, end: int) -> list[Entry]:
        """The entries that touch a stretch."""
        first, last = (bisect_right(self.lexicons, at, key=lambda one: one.start) for at in (start, end))
        near = (entry for lexicon in self.lexicons[max(first - 1, 0) : last] for entry in lexicon.between(start, end))
        return [entry for entry in near if entry.end >= start and entry.start <= end]

    @property
    def has_root(self) -> bool:
        return ROOT in self.defined

    @cached_property
    def has_regex(self) -> bool:
        return any(lexicon.expressions for lexicon in self.lexicons)

    @cached_property
    def words_in_expressions(self) -> list[Node]:
        """The names and symbols in its definitions, and in its entries that are regular expressions."""
        regexes = [one.regex for one in self.definitions]
        regexes += [entry.regex for lexicon in self.lexicons for entry in lexicon.expressions]
        return [word for regex in regexes if regex for word in regex.words()]

    @cached_property
    def declared(self) -> frozenset[str]:
        return frozenset(word.text for word in self.symbols)

    @cached_property
    def defined(self) -> frozenset[str]:
        """The names of its lexicons."""
        return frozenset(lexicon.name.text for lexicon in self.lexicons)

    @cached_property
    def wanted(self) -> frozenset[str]:
        """The lexicons that its entries continue to, and that it does not have."""
        named = frozenset[str]().union(*(lexicon.targets for lexicon in self.lexicons))
        return named - self.defined - {END}
