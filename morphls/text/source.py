"""A file's text, and places in it."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Cell(NamedTuple):
    """A place in a workbook."""

    sheet: str
    name: str
    """Such as `B7`."""

    def __str__(self) -> str:
        return f"sheet {self.sheet}, cell {self.name}"


class Source:
    """One version of one file. Line ends are always `\\n`; offsets count code points."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self._lookups = 0

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 0."""
        self._lookups += 1
        if self._lookups < 8:  # Most versions of a file are asked too seldom to repay an index.
            return self.text.count("\n", 0, offset), offset - self.line_start(offset)
        line = bisect_right(self._line_starts, offset) - 1
        return line, offset - self._line_starts[line]

    def offset(self, line: int, column: int = 0) -> int:
        """The offset of a position, moved back to the end of its line or of the file if it lies beyond."""
        if line >= len(self._line_starts):
            return len(self.text)
        start = self._line_starts[max(line, 0)]
        return min(start + column, self.line_end(start))

    def line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def line_at(self, offset: int) -> str:
        """The line that holds an offset, without its line end."""
        return self.text[self.line_start(offset) : self.line_end(offset)]

    def cell(self, offset: int) -> Cell | None:
        """None unless the text is that of a workbook's sheet."""
        return None

    def span(self, start: int, end: int) -> Span:
        return Span(self.path, start, end, self)


@dataclass(frozen=True, slots=True, eq=False)
class Span:
    """A stretch of one file. Spans are equal where path and offsets are."""

    path: str
    start: int
    end: int
    source: Source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Span) and (self.path, self.start, self.end) == (other.path, other.start, other.end)

    def __hash__(self) -> int:
        return hash((self.path, self.start, self.end))

    def __repr__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def cell(self) -> Cell | None:
        return self.source.cell(self.start)

    @property
    def line(self) -> int:
        """The first line, from 1."""
        return self.source.position(self.start)[0] + 1

    @property
    def column(self) -> int:
        """The first column, from 1."""
        return self.start - self.source.line_start(self.start) + 1
