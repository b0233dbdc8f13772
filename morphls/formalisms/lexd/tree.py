"""What a lexd file says. Offsets count from the start of the file, but inside an entry from the entry's start."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from morphls.fst.acceptors.dfa import Dfa
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

START = ""
"""The name of the pattern that `PATTERNS` begins, whose strings are the words."""


class Word(NamedTuple):
    text: str
    start: int
    end: int


class Fault(Exception):
    """A line cannot be read."""

    def __init__(self, start: int, end: int, summary: str, hint: str = "", code: str = "syntax") -> None:
        self.start, self.end, self.summary, self.hint, self.code = start, end, summary, hint, code


class Choice(NamedTuple):
    """`|[a,b]` asks for one of some tags, and `^[a,b]` for just one."""

    is_exclusive: bool
    tags: tuple[Word, ...]


class TagList(NamedTuple):
    """`[a,-b]`. On an entry it adds and removes tags; in a pattern it is a filter."""

    positive: tuple[Word, ...] = ()
    negative: tuple[Word, ...] = ()
    choices: tuple[Choice, ...] = ()

    def words(self) -> list[Word]:
        return [*self.positive, *self.negative, *(tag for choice in self.choices for tag in choice.tags)]


NO_TAGS = TagList()


class Regex(NamedTuple):
    language: Dfa
    pairs: tuple[tuple[str, str], ...]
    """What each label stands for."""


class Segment(NamedTuple):
    """One column of an entry."""

    upper: tuple[str, ...]
    lower: tuple[str, ...]
    start: int
    end: int
    tags: TagList = NO_TAGS
    lost_tags: TagList = NO_TAGS
    """Those before the colon, where a second list after it takes their place."""
    regex: Regex | None = None


class Entry(NamedTuple):
    start: int
    segments: tuple[Segment, ...]

    @property
    def end(self) -> int:
        return self.start + self.segments[-1].end


class Side(NamedTuple):
    """`Name`, `Name(2)` or `Name?(2)`."""

    name: Word
    column: int
    is_optional: bool
    """Whether the lexicon may be absent from the whole line."""


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    start: int
    end: int
    filter: TagList
    quantifier: str
    """`?`, `*`, `+` or nothing."""


@dataclass(frozen=True, slots=True, eq=False)
class Reference(Element):
    """A lexicon or a pattern by its name. Without a colon, both sides are one object."""

    upper: Side | None
    lower: Side | None

    @property
    def sides(self) -> list[Side]:
        return [side for side in dict.fromkeys((self.upper, self.lower)) if side]


@dataclass(frozen=True, slots=True, eq=False)
class AnonymousLexicon(Element):
    entry: Entry


@dataclass(frozen=True, slots=True, eq=False)
class AnonymousPattern(Element):
    line: Line


@dataclass(frozen=True, slots=True, eq=False)
class Line:
    """One line of a pattern, or what stands between parentheses."""

    slots: tuple[tuple[Element, ...] | str, ...]
    """Each is the alternatives that `|` joins, or one of the sieves `<` and `>`."""
    start: int
    end: int

    def own_elements(self) -> Iterator[Element]:
        for slot in self.slots:
            if not isinstance(slot, str):
                yield from slot

    def lines(self) -> Iterator[Line]:
        """Itself, and those in its parentheses at any depth."""
        yield self
        for element in self.own_elements():
            if isinstance(element, AnonymousPattern):
                yield from element.line.lines()

    def elements(self) -> list[Element]:
        return [element for line in self.lines() for element in line.own_elements()]

    def references(self) -> list[Reference]:
        return [element for element in self.elements() if isinstance(element, Reference)]


@dataclass(slots=True, eq=False)
class Block:
    name: Word
    """For `PATTERNS` it is `START`, at the keyword."""
    start: int
    end: int
    broken: bool = False
    """Whether a line could not be read."""


@dataclass(slots=True, eq=False)
class Pattern(Block):
    lines: list[Line] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Lexicon(Block):
    columns: int = 1
    tags: tuple[Word, ...] = ()
    """Those that its entries have unless they remove them."""
    entries: list[Entry] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Alias(Block):
    original: Word = field(kw_only=True)


@dataclass(eq=False)
class LexdFile:
    source: Source
    blocks: list[Block] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def span(self, node: Word | Entry | Element | Line | Block | Segment, base: int = 0) -> Span:
        """`base` is the start of the entry that a node is part of."""
        return self.source.span(base + node.start, base + node.end)

    @property
    def patterns(self) -> list[Pattern]:
        return [block for block in self.blocks if isinstance(block, Pattern)]

    @property
    def lexicons(self) -> list[Lexicon]:
        return [block for block in self.blocks if isinstance(block, Lexicon)]

    def entries(self) -> list[Entry]:
        """Those of the anonymous lexicons too."""
        elements = [element for pattern in self.patterns for line in pattern.lines for element in line.elements()]
        anonymous = [element.entry for element in elements if isinstance(element, AnonymousLexicon)]
        return [entry for lexicon in self.lexicons for entry in lexicon.entries] + anonymous
