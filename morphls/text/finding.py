"""Diagnostics before they have a position, so that they can be kept while their text moves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from morphls.errors import MorphlsError
from morphls.limits import EndlessError, LimitError
from morphls.text.diagnostic import Diagnostic, Fix, Related, Severity
from morphls.text.place import Place
from morphls.text.source import Span

_WARNINGS = {
    "unreachable-state",
    "dead-state",
    "empty-language",
    "dead-rule",
    "open-filter",
    "shadowed-constraint",
    "unused-morph",
    "dead-combination",
    "guessed-format",
}


@dataclass(frozen=True)
class Finding:
    code: str
    place: Place
    summary: str
    label: str = ""
    related: tuple[tuple[Place, str], ...] = ()
    notes: tuple[str, ...] = ()
    fixes: tuple[tuple[str, tuple[tuple[Place, str], ...]], ...] = ()
    """Each has a title, and places with their new text."""
    subject: str = ""
    """The name, symbol or pair that is undeclared."""
    is_warning: bool = False
    """Makes a warning of a code that is otherwise an error, or of a new one."""

    def diagnostic(self, locate: Callable[[Place], Span]) -> Diagnostic:
        severity: Severity = "warning" if self.is_warning or self.code in _WARNINGS else "error"
        related = tuple(dict.fromkeys(Related(locate(place), message) for place, message in self.related))
        fixes = tuple(Fix(title, tuple((locate(at), text) for at, text in edits)) for title, edits in self.fixes)
        return Diagnostic(self.code, severity, locate(self.place), self.summary, self.label, related, self.notes, fixes)


def of_limit(error: LimitError | RecursionError, place: Place) -> Finding:
    limit = error if isinstance(error, LimitError) else LimitError("nesting")
    setting = f"{limit.name.replace('_', '-')}={limit.value * 4}"
    hint = f"hint: simplify it, or raise the limit, as with `--set-limit {setting}`"
    return Finding("limit", place, str(limit), notes=() if isinstance(limit, EndlessError) else (hint,))


def duplicate(what: str, name: str, place: Place, earlier: Place | None) -> Finding:
    if earlier is None:
        return Finding("duplicate-name", place, f"`{name}` is built in", notes=("hint: choose another name",))
    return Finding(
        "duplicate-name", place, f"there is already {what} `{name}`", "", ((earlier, "declared here first"),)
    )


class FindingError(MorphlsError):
    """A fault that shows only while something runs."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding.summary)
        self.finding = finding
