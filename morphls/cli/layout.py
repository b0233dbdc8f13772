"""Lines of text in sections and columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from morphls.cli.terminal import paint
from morphls.text.render import visible
from morphls.text.width import pad, width

_WIDEST_COLUMN = 64


def indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}".rstrip() for line in lines)


def section(title: str, lines: Iterable[str]) -> list[str]:
    found = list(indented(lines))
    return ["", paint(visible(title), "summary"), *found] if found else []


def columns(rows: Sequence[Sequence[str]], gap: str = "  ") -> list[str]:
    """A very wide cell does not widen its column."""
    rows = [[visible(cell) for cell in row] for row in rows]
    widths = [
        max((size for size in map(width, column) if size <= _WIDEST_COLUMN), default=0)
        for column in zip_longest(*rows, fillvalue="")
    ]
    return [gap.join(pad(*sized) for sized in zip(row, widths, strict=False) if any(sized)).rstrip() for row in rows]
