"""Reads one sheet of an Excel workbook as text: a line for each row, with tabs between the cells.

A path may name the sheet, as `nouns.xlsx#Verbs`. Everything else then treats a sheet as it does a TSV file.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from morphls.errors import MorphlsError
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.text.counting import quoted_list
from morphls.text.diagnostic import Diagnostic, Severity
from morphls.text.source import Cell, Source

if TYPE_CHECKING:
    from zipfile import ZipFile

TITLE_ROWS = 20
"""How far down a table's headings are looked for."""

_PATH = re.compile(r"(.*\.xls[xm])(?:#([^/\\]*))?", re.IGNORECASE | re.DOTALL)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_GIVES_TEXT = re.compile(rb'<(?:\w+:)?c (?=[^>]*?\bt="str")[^>]*?\br="([A-Z]+\d+)"')
_ERRORS = {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!", "#ERROR!"}
_BREAKS = re.compile(r"(?:[\t\n\r]|_x000D_)+")
_UNPACKED = 4
"""A workbook may unpack to so many times the size that a file may have."""
_MOST_FAULTS = 20
_AS_TEXT = "format the cell as text and type it again, or start it with an apostrophe"


def split_path(path: str) -> tuple[str, str | None] | None:
    """The file and the sheet that a path names; None if it is no workbook's."""
    match = _PATH.fullmatch(path)
    return match and (match[1], match[2])


def file_of(path: str) -> str:
    """A path without the name of a sheet."""
    parts = split_path(path)
    return parts[0] if parts else path


class _Formula(NamedTuple):
    text: str
    gives_text: bool
    """Whether it has been worked out to a text, which may be empty."""


class _Fault(NamedTuple):
    row: int
    """From 0; -1 for the whole sheet."""
    column: int
    severity: Severity
    summary: str
    hint: str


class Sheet(Source):
    """No editor can show or change it as text."""

    def __init__(self, path: str, name: str, rows: list[list[str]], first_column: int, faults: list[_Fault]) -> None:
        super().__init__(path, "\n".join("\t".join(row[first_column:]) for row in rows))
        self.name, self._first_column = name, first_column
        self.left_out = {self.offset(fault.row) for fault in faults if fault.row >= 0}
        """Where the rows start that are no part of the table."""
        worst_first = sorted(faults, key=lambda fault: fault.severity != "error")
        self.diagnostics = [self._diagnostic(fault) for fault in worst_first[:_MOST_FAULTS]]

    def cell(self, offset: int) -> Cell:
        from openpyxl.utils import get_column_letter

        column = self._first_column + self.text.count("\t", self.line_start(offset), offset)
        return Cell(self.name, f"{get_column_letter(column + 1)}{self.position(offset)[0] + 1}")

    def _diagnostic(self, fault: _Fault) -> Diagnostic:
        start = self.offset(max(fault.row, 0))
        *before, text = self.line_at(start).split("\t")[: max(fault.column - self._first_column, 0) + 1]
        start += sum(len(cell) + 1 for cell in before)
        code = "syntax" if fault.severity == "error" else "guessed-format"
        span = self.span(start, start + len(text))
        return Diagnostic(code, fault.severity, span, fault.summary, notes=(f"hint: {fault.hint}",))


def read_sheet(path: str, data: bytes) -> Sheet:
    """Raises `MorphlsError` if the bytes are no workbook, or it lacks the sheet."""
    from zipfile import ZipFile

    file, wanted = split_path(path) or (path, None)
    if re.split(r"[/\\]", file)[-1].startswith("~$"):
        raise MorphlsError("this is the lock that Excel keeps beside an open workbook; leave out the `~$`")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MorphlsError("the workbook has a password, or is in the old .xls format; save a plain .xlsx copy")
    try:
        with ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and charts.
            if sum(member.file_size for member in archive.infolist()) > _UNPACKED * LIMITS.file_size:
                raise LimitError("file_size")
            return _SheetReader(data, archive, wanted).read(path)
    except MorphlsError:
        raise
    except Exception:  # The library raises whatever its parts do.
        raise MorphlsError("it is damaged, or is no Excel workbook; open it and save it again as .xlsx") from None


def _headings(rows: Iterator[list[str]]) -> tuple[int, list[str]] | None:
    """The number and the cells, in lower case, of the row that has a cell `name`."""
    for number, row in enumerate(islice(rows, 5 * TITLE_ROWS)):
        if "name" in (folded := [cell.strip().lower() for cell in row]):
            return number, folded
    return None


def _text(value: object) -> str:
    """As the sheet shows it, short of its number format."""
    if isinstance(value, str):
        return _BREAKS.sub(" ", value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).removesuffix(" 00:00:00")


class _SheetReader:
    def __init__(self, data: bytes, archive: ZipFile, wanted: str | None) -> None:
        self._data, self._archive, self._wanted = data, archive, wanted
        self._faults: list[_Fault] = []
        self._cells = 0

    def _sheets(self, *, of_values: bool) -> dict[str, Any]:
        from openpyxl import load_workbook

        workbook = load_workbook(io.BytesIO(self._data), read_only=True, data_only=of_values, keep_links=False)
        return {sheet.title: sheet for sheet in workbook.worksheets}

    def _values(self, sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # Some programs state them wrongly.
        for row in sheet.iter_rows(values_only=True):
            checkpoint()
            self._cells += len(row)
            if self._cells > LIMITS.file_size:
                raise LimitError("file_size")
            yield row

    def _texts(self, sheet: Any) -> Iterator[list[str]]:
        return ([_text(value) for value in row] for row in self._values(sheet))

    def _chosen(self, path: str, sheets: dict[str, Any]) -> str:
        """Unless one is named: the first visible sheet with a heading `name`, or else the first that holds anything."""
        if self._wanted is not None:
            for name in sheets:
                if name.casefold() == self._wanted.casefold():
                    return name
            raise MorphlsError(f"it has no sheet `{self._wanted}`, only {quoted_list(sheets)}")
        visible = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
        filled = [name for name in visible if any(map(any, self._texts(sheets[name])))]
        headed = (name for name in filled if len(filled) == 1 or _headings(self._texts(sheets[name])))
        chosen = next(headed, None) or [*filled, *sheets][0]
        if others := [name for name in filled if name != chosen]:
            summary = f"only the sheet `{chosen}` is read, and not {quoted_list(others)}"
            file = re.split(r"[/\\]", path)[-1]
            self._faults.append(_Fault(-1, 0, "warning", summary, f'name the sheet, as in `"{file}#{chosen}"`'))
        return chosen

    def read(self, path: str) -> Sheet:
        sheets = self._sheets(of_values=True)
        name = self._chosen(path, sheets)
        values = list(self._values(sheets[name]))
        rows = [[_text(value) for value in row] for row in values]
        xml = self._archive.read(sheets[name]._worksheet_path)
        top, headings = _headings(iter(rows)) or (-1, [])
        formulas = self._formulas(name, xml)
        for number in range(top + 1, len(rows)):
            for column, value in enumerate(values[number]):
                heading = headings[column] if column < len(headings) else ""
                is_note = heading.startswith("//") or (not heading and top >= 0) or rows[number][0].startswith("//")
                if isinstance(value, bool) and heading not in ("", "name", "form"):
                    rows[number][column] = "+" if value else "-"
                elif not is_note and (fault := _misreading(value, formulas.get((number, column)))):
                    rows[number][column] = rows[number][column] or formulas[number, column].text
                    self._faults.append(_Fault(number, column, "error", *fault))
        for merged in _MERGED.findall(xml):
            self._spread(merged.decode(), rows, top)
        for row in rows:
            while row and not row[-1]:
                row.pop()
        while rows and not rows[-1]:
            rows.pop()
        first_column = min((next(n for n, cell in enumerate(row) if cell) for row in rows if row), default=0)
        return Sheet(path, name, rows, first_column, self._faults)

    def _formulas(self, name: str, xml: bytes) -> dict[tuple[int, int], _Formula]:
        """By row and column."""
        if not _FORMULA.search(xml):
            return {}
        from openpyxl.utils import get_column_letter

        giving_text, found = {cell.decode() for cell in _GIVES_TEXT.findall(xml)}, {}
        for number, row in enumerate(self._values(self._sheets(of_values=False)[name])):
            for column, value in enumerate(row):
                text = getattr(value, "text", value)  # That of an array formula.
                if isinstance(text, str) and text.startswith("="):
                    cell = f"{get_column_letter(column + 1)}{number + 1}"
                    found[number, column] = _Formula(_text(text), cell in giving_text)
        return found

    def _spread(self, merged: str, rows: list[list[str]], headings: int) -> None:
        """A cell that is merged downward holds for each of its rows. One across a row of its own is a subtitle."""
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = ((bound or 1) - 1 for bound in range_boundaries(merged))
        if top >= len(rows) or left >= len(rows[top]) or not rows[top][left] or top <= headings:
            return
        if right > left and sum(map(bool, rows[top])) == 1:
            if not rows[top][left].startswith("//"):
                summary = "this row is one merged cell, so it is taken for a title and skipped"
                self._faults.append(_Fault(top, left, "warning", summary, "start it with `//`, or remove it"))
            else:
                rows[top].clear()
            return
        for row in rows[top : bottom + 1]:
            checkpoint()
            if any(row):
                row.extend("" for _ in range(len(row), left + 1))
                row[left] = rows[top][left]


def _misreading(value: object, formula: _Formula | None) -> tuple[str, str] | None:
    """What is wrong with a cell, and a hint, where a spreadsheet may have taken text for something else."""
    if isinstance(value, date | time | timedelta):
        return "this cell holds a date or a time, which is what a spreadsheet makes of text such as `1-2`", _AS_TEXT
    if isinstance(value, bool):
        return "this cell holds a truth value, which is what a spreadsheet makes of `true` and `false`", _AS_TEXT
    if value in _ERRORS:
        summary = f"this cell holds the error `{value}`" + (f" of the formula `{formula.text}`" if formula else "")
        return summary, f"text that starts with `-`, `+` or `=` is taken for a formula: {_AS_TEXT}"
    if value is None and formula and not formula.gives_text:
        hint = f"open the workbook in a spreadsheet and save it; if it is meant as text, {_AS_TEXT}"
        return "this formula has never been worked out", hint
    return None
