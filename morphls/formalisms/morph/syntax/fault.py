"""A fault in one unit, placed relative to the unit's start so that it can be kept while the text moves."""

from __future__ import annotations

from typing import Literal, NamedTuple

from morphls.limits import LimitError
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source


class Fault(NamedTuple):
    start: int
    end: int
    message: str
    hint: str = ""
    replacement: str | None = None
    """What should stand from `start` to `end`, where that is clear."""
    code: Literal["syntax", "limit"] = "syntax"

    def diagnostic(self, source: Source, base_offset: int) -> Diagnostic:
        span = source.span(base_offset + self.start, base_offset + self.end)
        fixes: tuple[Fix, ...] = ()
        if self.replacement is not None:
            shown = self.replacement.strip()
            title = f"Write `{shown}`" if shown else "Use plain spaces" if self.replacement else "Remove it"
            fixes = (Fix(title, ((span, self.replacement),)),)
        notes = (f"hint: {self.hint}",) if self.hint else ()
        return Diagnostic(self.code, "error", span, self.message, notes=notes, fixes=fixes)


class Refused(Exception):
    """Ends a parse."""

    def __init__(self, fault: Fault) -> None:
        self.fault = fault


def too_deep(start: int, end: int) -> Fault:
    return Fault(start, end, str(LimitError("nesting")), "give an inner part a name with `template`", code="limit")


def of_fault(fault: Fault, anchor: object) -> Finding:
    place, worded = Place(anchor, fault.start, fault.end), fault.diagnostic(Source("", ""), 0)
    fixes = tuple((fix.title, ((place, fix.edits[0][1]),)) for fix in worded.fixes)
    return Finding(fault.code, place, fault.message, notes=worded.notes, fixes=fixes)
