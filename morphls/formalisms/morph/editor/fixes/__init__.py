"""Quick fixes: those that a diagnostic carries, and those that need the whole grammar to be worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.editor.fixes import pasted, states, symbols, tests
from morphls.formalisms.morph.syntax.layout import allowed_codes
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span

_MOST_DIAGNOSTICS = 20
"""Of so many in a selection, the fixes are sought."""


class Action(NamedTuple):
    fix: Fix
    cures: Diagnostic | None = None
    is_preferred: bool = False


_Finder = Callable[[Compilation, File, Diagnostic], Iterable[Fix]]
_FINDERS: dict[str, tuple[_Finder, ...]] = {
    "syntax": (pasted.everywhere,),
    "undeclared-symbol": (symbols.declare_symbol,),
    "infeasible-pair": (symbols.declare_pair,),
    "unreachable-state": (states.delete,),
    "dead-state": (states.make_final, states.delete),
    "test-failed": (tests.accept,),
}


def actions(compilation: Compilation, file: File, within: Span, diagnostics: Sequence[Diagnostic]) -> list[Action]:
    """What can be done on the lines of a stretch, best first. `diagnostics` are the file's."""
    source, found = file.source, dict[str, Action]()
    start, end = source.line_start(within.start), source.line_end(within.end)
    near = [one for one in diagnostics if one.span.start <= end and one.span.end >= start]
    near.sort(key=lambda one: one.span.start > within.end or one.span.end < within.start)
    for diagnostic in near[:_MOST_DIAGNOSTICS]:
        fixes = list(diagnostic.fixes)
        for finder in (*_FINDERS.get(diagnostic.code, ()), _allow):
            with suppress(MorphlsError):
                fixes += finder(compilation, file, diagnostic)
        if diagnostic.code == "undeclared-symbol":
            fixes += symbols.declare_all(compilation, file, diagnostics)
        for fix in fixes:
            found.setdefault(fix.title + repr(fix.edits), Action(fix, diagnostic, fix in diagnostic.fixes[:1]))
    offered = list(found.values())
    with suppress(MorphlsError):
        offered += map(Action, tests.write_paradigm(compilation, file, within.start))
    return offered


def _allow(compilation: Compilation, file: File, diagnostic: Diagnostic) -> Iterable[Fix]:
    source, comment = file.source, f"  // allow({diagnostic.code})"
    line, end = source.line_at(diagnostic.span.start), source.line_end(diagnostic.span.start)
    if diagnostic.severity == "warning" and source.path.lower().endswith(".morph") and allowed_codes(line + comment):
        yield Fix(f"Allow `{diagnostic.code}` on this line", ((source.span(end, end), comment),))
