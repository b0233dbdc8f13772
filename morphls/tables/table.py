"""Reads TSV and CSV tables as spreadsheets and people save them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from unicodedata import is_normalized, normalize

from morphls.tables.workbook import TITLE_ROWS, Sheet
from morphls.text.diagnostic import Diagnostic, Fix, Severity
from morphls.text.names import INVISIBLE, describe_character
from morphls.text.source import Source

_SEPARATORS = {"\t": "tabs", ",": "commas", ";": "semicolons"}
_MOST_REPEATS = 20
_TEST_HEADINGS = {"reading", "analysis", "lemma", "word", "form", "surface", "tags", "features"}
_ALL_QUOTED = re.compile(r'\s*"[^"\t\n]*"(?:\t"[^"\t\n]*")++ *(?:\n|\Z)|\s*"(?i:name)"[\t\n]')
"""The first row of a TSV file as R, or a spreadsheet that quotes all text, writes it."""
_UNSEEN = re.compile(rf"[\x00-\x08\x0e-\x1f\x7f-\xa0\u2000-\u200a\u202f{INVISIBLE}]")


class _Dialect:
    def __init__(self, source: Source, separator: str, quoting: bool) -> None:
        self.source, self.separator, self.quoting = source, separator, quoting
        mark = re.escape(separator)
        quoted = rf' *"(?P<quoted>(?:[^"]++|"")*+)"[^\S{mark}\n]*(?={mark}|\n|\Z)|' if quoting else ""
        self._cell = re.compile(rf"{quoted}[^{mark}\n]*")

    def cells_at(self, start: int) -> Iterator[re.Match[str]]:
        """The cells of the row that starts here. A quoted one may hold separators and line ends."""
        text = self.source.text
        while cell := self._cell.match(text, start):
            yield cell
            if not text.startswith(self.separator, cell.end()):
                return
            start = cell.end() + 1

    def rows(self, start: int, diagnostics: list[Diagnostic]) -> Iterator[Row]:
        """The rows from an offset on that hold anything."""
        text, separator, strip = self.source.text, self.separator, str.strip
        is_composed = is_normalized("NFC", text)
        read_to = start
        for line in text[start:].split("\n"):
            end = start + len(line)
            if start >= read_to:
                if self.quoting and '"' in line:
                    found = list(self.cells_at(start))
                    read_to = found[-1].end()
                    row = Row(start, read_to, self._unquote(found, diagnostics), self)
                else:
                    row = Row(start, end, tuple(map(strip, line.split(separator))), self)
                if not is_composed:
                    row.cells = tuple(normalize("NFC", cell) for cell in row.cells)
                if any(row.cells):
                    yield row
            start = end + 1

    def _unquote(self, found: list[re.Match[str]], diagnostics: list[Diagnostic]) -> tuple[str, ...]:
        cells = []
        for cell in found:
            text = (cell[0] if cell["quoted"] is None else cell["quoted"].replace('""', '"')).strip()
            if cell["quoted"] is None and text.startswith('"'):
                at = cell.start() + cell[0].index('"')
                summary = "this `\"` opens a cell, but none closes it at the cell's end"
                hint = 'in a CSV file, a cell that holds `"` stands in quotes, and each `"` inside is doubled'
                diagnostics.append(self.diagnostic("syntax", "error", at, at + 1, summary, hint))
                return ()
            cells.append(text)
        return tuple(cells)

    def diagnostic(self, code: str, severity: Severity, start: int, end: int, summary: str, hint: str) -> Diagnostic:
        return Diagnostic(code, severity, self.source.span(start, end), summary, notes=(f"hint: {hint}",))


class Row:
    """Cells are trimmed and in NFC. A row has as many as were written, which may be fewer than the header's."""

    __slots__ = ("cells", "dialect", "end", "start")

    def __init__(self, start: int, end: int, cells: tuple[str, ...], dialect: _Dialect) -> None:
        self.start = start
        self.end = end
        self.cells = cells
        self.dialect = dialect

    def cell_span(self, index: int) -> tuple[int, int]:
        """Where a cell's text stands, without padding and CSV quotes; the row's end for a missing cell."""
        cell = next(islice(self.dialect.cells_at(self.start), index, None), None)
        if cell is None:
            return self.end, self.end
        group = cell.lastgroup or 0
        start = cell.end(group) - len(cell[group].lstrip())
        return start, start + len(cell[group].strip())


class Table(NamedTuple):
    header: Row | None
    """None if none was asked for, if the table is empty, or if it has none, which is then among the diagnostics."""
    rows: list[Row]
    diagnostics: list[Diagnostic]


def read_table(source: Source, *, headed: bool, has_title: bool = True) -> Table:
    """The rows of a sheet, of a `.csv` file, or of any other as TSV.

    The header is the first row with a cell `name`. Without `has_title`, no row is skipped for looking like a title
    or like the headings of tests.
    """
    is_csv = source.path.lower().endswith(".csv") and not isinstance(source, Sheet)
    usual = "," if is_csv else "\t"
    sheet = source if isinstance(source, Sheet) else None
    stated = None if sheet else re.match(r'"?sep=([^\w\n"])"?[ \t,;]*(?:\n|\Z)', source.text, re.IGNORECASE)
    start = stated.end() if stated else 0
    separator = stated[1] if stated else usual if sheet else _separator(source, usual, headed)
    is_quoted = not is_csv and not sheet and separator == "\t" and bool(_ALL_QUOTED.match(source.text, start))
    dialect = _Dialect(source, separator, is_csv or separator != "\t" or is_quoted)
    diagnostics = list(sheet.diagnostics) if sheet else []
    rows = list(dialect.rows(start, diagnostics))
    if sheet:
        rows = [row for row in rows if row.start not in sheet.left_out]
    if not rows:
        return Table(None, rows, diagnostics)

    def guess(row: Row, summary: str, hint: str) -> None:
        diagnostics.append(dialect.diagnostic("guessed-format", "warning", row.start, row.end, summary, hint))

    first = _header_index(rows) if headed else _title_rows(rows) if has_title else 0
    if first is None:
        hint = "start the table with a row of headings: `name`, then `form` and features as needed"
        summary = "this table has no column `name`"
        return Table(None, [], [dialect.diagnostic("syntax", "error", rows[0].start, rows[0].end, summary, hint)])
    if first:
        what = "this row is taken for a title" if first == 1 else f"the first {first} rows are taken for a title"
        guess(rows[0], f"{what} and skipped", "remove what stands above the table")
    if not stated and separator != usual:
        hint = f"save the table with {_SEPARATORS[usual]}, or make `sep={separator}` its first line"
        guess(rows[first], f"the columns are taken to be separated by {_SEPARATORS[separator]}", hint)
    if is_quoted:
        guess(rows[0], "the quotes are taken to enclose the cells, as in CSV", "save the table without quotes")
    if not headed and has_title and _TEST_HEADINGS.issuperset(cell.lower() for cell in rows[first].cells if cell):
        guess(rows[first], "this row is taken for headings and skipped", "start it with `//`, or remove it")
        first += 1
    header, rows = rows[first] if headed else None, rows[first + headed :]
    if header is not None:
        diagnostics += islice(_without_heading(header, rows), _MOST_REPEATS)
    if _UNSEEN.search(source.text):
        diagnostics += islice(_unseen(header, rows), _MOST_REPEATS)
    return Table(header, rows, diagnostics)


def _without_heading(header: Row, rows: list[Row]) -> Iterator[Diagnostic]:
    """A stray separator moves a row's last cell beyond the headings."""
    count = max(index for index, cell in enumerate(header.cells) if cell) + 1
    if header.cells[count - 1].startswith("//"):
        return
    for row in rows:
        if len(row.cells) > count and (cell := next(filter(None, row.cells[count:]), "//"))[:2] != "//":
            hint = "look for a stray separator in this row, or give the column a heading; one of `//` is for notes"
            start, end = row.cell_span(row.cells.index(cell, count))
            yield row.dialect.diagnostic("syntax", "error", start, end, "this cell stands under no heading", hint)


def _unseen(header: Row | None, rows: list[Row]) -> Iterator[Diagnostic]:
    """In names and tests, where any character is allowed. In other cells, the compiler names these."""
    names = [cell.lower() for cell in header.cells] if header else []
    for row in rows:
        for index, cell in enumerate(row.cells):
            if (not header or names[index : index + 1] == ["name"]) and _UNSEEN.search(cell):
                source = row.dialect.source
                for found in _UNSEEN.finditer(source.text, *row.cell_span(index)):
                    span, is_space = source.span(*found.span()), found[0].isspace()
                    fix = Fix("Use a plain space" if is_space else "Remove it", ((span, " " if is_space else ""),))
                    summary = f"{describe_character(found[0])} is taken to be part of this cell"
                    notes = (f"hint: {fix.title.lower()}, unless it is meant",)
                    yield Diagnostic("guessed-format", "warning", span, summary, notes=notes, fixes=(fix,))


def _header_index(rows: list[Row]) -> int | None:
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if "name" in map(str.lower, row.cells):
            return index
    return None


def _title_rows(rows: list[Row]) -> int:
    """In a table without headings, a title is lone cells above rows that have several. Comments are no title."""
    filled = [sum(map(bool, row.cells)) for row in rows[:TITLE_ROWS]]
    count = next((index for index, cells in enumerate(filled) if cells > 1), 0)
    is_title = count and min(filled[count:]) > 1 and not all(row.cells[0].startswith("//") for row in rows[:count])
    return count if is_title else 0


def _separator(source: Source, usual: str, headed: bool) -> str:
    """The separator under which the top of the file looks most like a table."""
    top = Source(source.path, source.text[:20_000])

    def fitness(separator: str) -> tuple[float, bool]:
        rows = list(islice(_Dialect(top, separator, usual == "," or separator != "\t").rows(0, []), TITLE_ROWS))
        if headed:
            index = _header_index(rows)
            return 0 if index is None else len(rows[index].cells), separator == usual
        split = sum(len(row.cells) > 1 for row in rows)
        # Tags such as N;DAT;PL hold semicolons, so another separator has to do clearly better than the usual one.
        return split * (2 if separator == usual else 1), separator == usual

    return max(_SEPARATORS, key=fitness)
