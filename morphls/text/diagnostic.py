"""The one record in which every fault is reported."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from morphls.text.source import Span

Severity = Literal["error", "warning"]


@dataclass(frozen=True, slots=True)
class Related:
    """Another place that is involved in a fault."""

    span: Span
    message: str


@dataclass(frozen=True, slots=True)
class Fix:
    """A cure that an editor can apply: each span is replaced by its text."""

    title: str
    edits: tuple[tuple[Span, str], ...]


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A fault, its place and its reason. Lines and columns count from 1, columns in code points."""

    code: str
    severity: Severity
    span: Span
    summary: str
    """One sentence, with names from the grammar in backquotes."""
    label: str = ""
    """A few words to print under the span."""
    related: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    """Further lines: the witness, the reason, and last a `hint: …`."""
    fixes: tuple[Fix, ...] = ()

    @property
    def message(self) -> str:
        """The summary and the notes, one to a line. In a workbook, the sheet and the cell come first."""
        summary = f"{self.span.cell}: {self.summary}" if self.span.cell else self.summary
        return "\n".join((summary, *self.notes))

    @property
    def path(self) -> str:
        return self.span.path

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    @property
    def end_line(self) -> int:
        return self.span.source.position(self.span.end)[0] + 1

    @property
    def end_column(self) -> int:
        return self.span.end - self.span.source.line_start(self.span.end) + 1

    def __str__(self) -> str:
        return f"{self.span!r}: {self.severity}[{self.code}]: {self.message}"


def distinct_diagnostics(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Each once, though several grammars import its file."""
    return list({(one.code, one.span, one.message): one for one in diagnostics}.values())
