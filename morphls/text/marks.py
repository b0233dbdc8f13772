"""Leaves out the lines of a file that hold a mark, as Apertium's builds do with `grep -v Dir/LR`."""

from __future__ import annotations

from collections.abc import Iterable

from morphls.text.source import Source


def without_marked_lines(source: Source, marks: Iterable[str]) -> Source:
    """The same file with those lines made of spaces, so that every place in it is where it was.

    >>> without_marked_lines(Source("a.lexc", "a # ; ! Dir/LR\\nb # ;"), ["Dir/LR"]).text
    '              \\nb # ;'
    """
    text = source.text
    lines = set()
    for mark in filter(None, marks):
        found = text.find(mark)
        while found >= 0:
            end = source.line_end(found)
            lines.add((source.line_start(found), end))
            found = text.find(mark, end + 1)
    if not lines:
        return source
    pieces, copied = [], 0
    for start, end in sorted(lines):
        pieces += [text[copied:start], " " * (end - start)]
        copied = end
    return Source(source.path, "".join([*pieces, text[copied:]]))
