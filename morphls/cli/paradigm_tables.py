"""A paradigm as tables, for `words --table`."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence

from morphls.model.report import Grid
from morphls.text import markdown
from morphls.text.escaping import in_csv, in_latex
from morphls.text.render import visible

Rows = list[list[str]]
"""The first holds the headings."""


def tables(lemma: str, grids: Sequence[Grid], layout: str) -> str:
    show: Callable[[Rows], list[str]] = {"text": _text, "markdown": _markdown, "latex": _latex, "csv": _csv}[layout]
    return "\n".join("\n".join(show(_rows(lemma, grid))) + "\n" for grid in grids)


def _rows(lemma: str, grid: Grid) -> Rows:
    rows = [[f"{lemma} {grid.caption}".strip(), *(grid.columns or [""])]]
    for row in grid.rows:
        words = [dict.fromkeys(word for cell in place for word in cell.words) for place in row.places]
        rows.append([row.heading, *(", ".join(these) or "–" for these in words)])
    return rows


def _text(rows: Rows) -> list[str]:
    return markdown.grid([list(map(visible, row)) for row in rows])


def _markdown(rows: Rows) -> list[str]:
    lines = ["| " + " | ".join(map(markdown.escape, row)) + " |" for row in rows]
    return [lines[0], "|---" * len(rows[0]) + "|", *lines[1:]]


def _latex(rows: Rows) -> list[str]:
    lines = [" & ".join(map(in_latex, row)) + r" \\" for row in rows]
    return [rf"\begin{{tabular}}{{{'l' * len(rows[0])}}}", lines[0], r"\hline", *lines[1:], r"\end{tabular}"]


def _csv(rows: Rows) -> list[str]:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([map(in_csv, row) for row in rows])
    return [text.getvalue().removesuffix("\n")]
