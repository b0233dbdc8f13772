"""Diagnostics for people: in colour on a terminal, and plain elsewhere."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TextIO

import click

from morphls.cli.files import shown_path
from morphls.text.diagnostic import Diagnostic
from morphls.text.render import render, visible
from morphls.text.source import Span

_COLOURS = {"error": "red", "warning": "yellow", "related": "cyan", "frame": "blue", "success": "green"}


def paint(text: str, role: str) -> str:
    return click.style(text, fg=_COLOURS.get(role), bold=role != "frame")


def say(text: str, stream: TextIO) -> None:
    """Print a line, without its colours where they are not wanted."""
    wanted = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    click.echo(text, stream, color=wanted)


def show_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    for diagnostic in diagnostics:
        say(render(diagnostic, paint, shown_path) + "\n", stream)


def shown_line(span: Span) -> str:
    """A file and line, as terminals make links of them; or a workbook, a sheet and a cell."""
    if span.cell:
        return visible(f"{shown_path(span.path)}, {span.cell}")
    return f"{visible(shown_path(span.path))}:{span.line}"
