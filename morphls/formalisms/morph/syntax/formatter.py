"""The standard layout of a .morph file. Only white space changes, and no line is broken or joined."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.entries import split_entry
from morphls.formalisms.morph.syntax.layout import layout
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.formalisms.morph.syntax.parser import Mode, parse
from morphls.formalisms.morph.syntax.spacing import INDENT, Line, Spaced, space
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source
from morphls.text.width import pad, width

_WIDEST_CELL = 40
_WIDEST_COMMENTED = 90
"""Whatever is wider sticks out alone, and does not push its neighbours to the right."""
_HEAD = re.compile(rf'{STRING}|[^ \t"]+')


class _Unit(NamedTuple):
    above: list[str]
    """The blank and comment lines since the last unit."""
    mode: Mode
    spaced: Spaced
    close_columns: int
    """How many columns after the first stand only one space from the one before."""


def format_text(source: Source) -> str | None:
    """The file's text in the standard layout, or None if it has syntax errors."""
    text = source.text
    paragraphs: list[list[_Unit]] = []
    position, header = 0, None
    for mode, start, unit in _units(source):
        checkpoint()
        spaced = _space_entry(unit) if mode == "entry" else space(mode, unit)
        if spaced is None:
            return None
        above = _between(text[position:start].split("\n")[bool(paragraphs) : -1])
        is_first = not paragraphs or mode != paragraphs[-1][-1].mode
        if is_first or ("" in above and mode != "row"):
            paragraphs.append([])
        if mode == "declaration":
            header = parse(mode, unit).node
        close_columns = 1 if mode in ("segment", "constraint") else 0
        if mode == "row" and isinstance(header, tree.Paradigm):
            close_columns = len(header.rows) - 1
            if is_first:
                spaced = _as_headings(spaced, len(header.rows))
        paragraphs[-1].append(_Unit(above, mode, spaced, close_columns))
        position = start + len(unit)
    lines = [line for paragraph in paragraphs for line in _align_comments(list(_align_cells(paragraph)))]
    lines += _between(text[position:].split("\n")[bool(paragraphs) :])
    formatted = re.sub(r"\n{4,}", "\n\n\n", "\n".join(lines)).strip("\n")
    return formatted + "\n" if formatted else ""


def syntax_errors(source: Source) -> list[Diagnostic]:
    """What keeps a file from being formatted."""
    return [
        fault.diagnostic(source, start)
        for mode, start, text in _units(source)
        if mode != "entry" or _space_entry(text) is None
        for fault in parse(mode, text).faults
    ]


def _units(source: Source) -> Iterator[tuple[Mode, int, str]]:
    for declaration in layout(source).declarations:
        yield "declaration", declaration.start, declaration.text
        for start, text in declaration.items():
            assert declaration.item_mode is not None
            yield declaration.item_mode, start, text


def _space_entry(text: str) -> Spaced | None:
    """Entries that share a description share the work on it."""
    split = None if "\n" in text else split_entry(text)
    if split is None:
        return space("entry", text)
    rest = space("description", text[split[2] :])
    name, form, *_ = *_HEAD.findall(text, 0, split[2]), ""
    return Spaced((name, form, rest.cells[0]), rest.comment, ()) if rest else space("entry", text)


def _as_headings(spaced: Spaced, row_features: int) -> Spaced:
    """The first item of a paradigm, moved over its columns."""
    return spaced._replace(cells=("",) * row_features + spaced.cells)


def _between(lines: list[str]) -> list[str]:
    """A comment stays in column one, or is indented as items are."""
    return [" " * INDENT * (line[0] != "/") + bare if (bare := line.strip(" \t")) else "" for line in lines]


def _align_cells(paragraph: list[_Unit]) -> Iterator[tuple[str, str]]:
    """Each line's code, and the comment that ends it."""
    first = paragraph[0]
    columns = [0 if first.mode == "declaration" else INDENT]
    for index in range(max(len(unit.spaced.cells) for unit in paragraph) - 1):
        rows = (unit.spaced.cells for unit in paragraph)
        widths = [width(cells[index]) for cells in rows if any(cells[index + 1 :]) and cells[index]]
        widest = max((each for each in widths if each <= _WIDEST_CELL), default=0)
        columns.append(columns[-1] + (widest and widest + _gap(first, index + 1)))
    for unit in paragraph:
        yield from ((line, "") for line in unit.above)
        code, starts = "", []
        for index, cell in enumerate(unit.spaced.cells):
            if cell:
                code = pad(code + " " * _gap(first, index), columns[index])
            starts.append(width(code))
            code += cell
        yield code, unit.spaced.comment
        yield from (_continued(line, starts) for line in unit.spaced.more)


def _gap(unit: _Unit, column: int) -> int:
    if column == 0:
        return 0
    return 1 if column <= unit.close_columns else 2


def _continued(line: Line, starts: list[int]) -> tuple[str, str]:
    cell, offset = line.place
    indent = " " * (starts[cell] + offset)
    if line.code:
        return indent + line.code, line.comment
    return (indent + line.comment if line.comment else ""), ""


def _align_comments(lines: list[tuple[str, str]]) -> Iterator[str]:
    widths = (width(code) for code, comment in lines if comment)
    column = max((each for each in widths if each <= _WIDEST_COMMENTED), default=0)
    return (f"{pad(code, column)}  {comment}" if comment else code for code, comment in lines)
