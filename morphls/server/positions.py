"""Converts between offsets in code points and the protocol's lines and columns."""

from __future__ import annotations

from lsprotocol import types

from morphls.query.files import identity
from morphls.text.source import Source, Span

MARK = "\ufeff"
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each position encoding, Python's codec and the bytes in one unit."""


class Positions:
    """Lines are counted, not indexed: a file has a new version after each key, and few of its places are asked."""

    def __init__(self, encoding: str = "utf-16") -> None:
        self._codec, self._unit = _CODECS[encoding]
        self.marked: set[str] = set()
        """The `identity` of each file whose first line is longer in the editor, by a byte-order mark."""
        self._source: Source | None = None
        self._offset = self._line = self._counted = 0

    def width(self, text: str) -> int:
        """The length of a text in the client's units."""
        return len(text) if text.isascii() else len(text.encode(self._codec, "surrogatepass")) // self._unit

    def offset(self, text: str, position: types.Position) -> int:
        """A position beyond its line or the file is moved back to the end, one inside a character to its start."""
        start = _line_start(text, position.line)
        line = text[start : start + position.character].partition("\n")[0]
        if self.width(line) > position.character:
            units = 0
            for index, character in enumerate(line):
                units += self.width(character)
                if units > position.character:
                    return start + index
        return start + len(line)

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = self._line_of(source, offset), self.width(source.text[source.line_start(offset) : offset])
        return types.Position(line, column + self._mark(source, line))

    def offset_in(self, source: Source, position: types.Position) -> int:
        column = max(position.character - self._mark(source, position.line), 0)
        return self.offset(source.text, types.Position(position.line, column))

    def _mark(self, source: Source, line: int) -> int:
        return self.width(MARK) if line == 0 and self.marked and identity(source.path) in self.marked else 0

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.source, span.start), self.position(span.source, span.end))

    def _line_of(self, source: Source, offset: int) -> int:
        """Counts on from the place last asked, until that has cost as much as an index would."""
        if source is not self._source:
            self._source, self._offset, self._line, self._counted = source, 0, 0, 0
        if self._counted > 8 * len(source.text):
            return source.position(offset)[0]
        self._line += source.text.count("\n", self._offset, offset) - source.text.count("\n", offset, self._offset)
        self._counted += abs(offset - self._offset)
        self._offset = offset
        return self._line


def _line_start(text: str, line: int) -> int:
    """Passes over whole blocks of lines, then over smaller ones."""
    start = 0
    for size in (32_768, 1_024):
        while start < len(text) and (count := text.count("\n", start, start + size)) < line:
            start, line = start + size, line - count
    for _ in range(line):
        start = text.find("\n", start) + 1
        if not start:
            return len(text)
    return start
