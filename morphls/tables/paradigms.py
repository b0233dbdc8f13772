"""Reads tables of readings and their words: `reading, word`, or UniMorph's `lemma, word, tags`."""

from __future__ import annotations

from typing import NamedTuple

from morphls.tables.table import Row, read_table
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source


class Cell(NamedTuple):
    """The rows of one reading."""

    row: Row
    """The first."""
    lemma: str | None
    """None where the table gives only the whole reading."""
    words: dict[str, None]


class Paradigms(NamedTuple):
    cells: dict[str, Cell]
    """By reading, in the order of the table."""
    diagnostics: list[Diagnostic]


def read_paradigms(source: Source) -> Paradigms:
    table = read_table(source, headed=False)
    found = Paradigms({}, list(table.diagnostics))
    endings: dict[str, str] = {}
    for row in table.rows:
        cells = row.cells
        while not cells[-1]:
            cells = cells[:-1]
        if cells[0].startswith("//"):
            continue
        if len(cells) not in (2, 3) or not all(cells):
            summary = "a row here has two cells (reading, word) or three (lemma, word, tags)"
            found.diagnostics.append(Diagnostic("syntax", "error", source.span(row.start, row.end), summary))
            continue
        reading, lemma = cells[0], None
        if len(cells) == 3:
            if cells[2] not in endings:
                endings[cells[2]] = "".join("+" + tag.strip() for tag in cells[2].split(";"))
            reading, lemma = cells[0] + endings[cells[2]], cells[0]
        if reading not in found.cells:
            found.cells[reading] = Cell(row, lemma, {})
        found.cells[reading].words[cells[1]] = None
    return found
