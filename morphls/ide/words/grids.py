"""Arranges the cells of a paradigm in tables, as a printed grammar would."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from morphls.model.report import Cell, Grid, GridRow

_MOST_COLUMNS = 4


def arranged(cells: Iterable[Cell]) -> list[Grid]:
    """One table for each word class and number of tags. Cells that would be alone in theirs share a list."""
    groups = _grouped(cells, lambda cell: f"{len(cell.tags)} {' '.join(cell.tags[:1])}").values()
    grids = [_grid(group) for group in groups if len(group) > 1]
    rows = [GridRow(" ".join(group[0].tags), [group]) for group in groups if len(group) == 1]
    return [*grids, Grid("", [], rows)] if rows else grids


def _grouped(cells: Iterable[Cell], key: Callable[[Cell], str]) -> dict[str, list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(key(cell), []).append(cell)
    return groups


def _grid(cells: Sequence[Cell]) -> Grid:
    """The cells have equally many tags. The last tag with few values that fills most of a table heads the columns."""
    values = [list(dict.fromkeys(tags)) for tags in zip(*(cell.tags for cell in cells), strict=True)]
    varying = [position for position, these in enumerate(values) if len(these) > 1]
    caption = " ".join([these[0] for these in values if len(these) == 1])

    def rows_without(across: int | None) -> dict[str, list[Cell]]:
        return _grouped(cells, lambda cell: " ".join([cell.tags[at] for at in varying if at != across]))

    for across in reversed(varying if len(varying) > 1 else []):
        columns, rows = values[across], rows_without(across)
        if len(columns) <= _MOST_COLUMNS and len(rows) * len(columns) < 2 * len(cells):
            return Grid(caption, columns, [_row(heading, row, across, columns) for heading, row in rows.items()])
    return Grid(caption, [], [GridRow(heading, [row]) for heading, row in rows_without(None).items()])


def _row(heading: str, cells: Sequence[Cell], across: int, columns: Sequence[str]) -> GridRow:
    return GridRow(heading, [[cell for cell in cells if cell.tags[across] == tag] for tag in columns])
