"""Quick fixes: those that a diagnostic carries, and those that a formalism works out from the whole grammar."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span

_MOST_DIAGNOSTICS = 20
"""Of so many in a selection, the fixes are sought."""


class Action(NamedTuple):
    fix: Fix
    cures: Diagnostic | None = None
    is_preferred: bool = False


def actions(compilation: Compilation, file: File, within: Span, diagnostics: Sequence[Diagnostic]) -> list[Action]:
    """What can be done on the lines of a stretch, best first. `diagnostics` are the file's."""
    source, editor, found = file.source, compilation.editor_of(file), dict[str, Action]()
    start, end = source.line_start(within.start), source.line_end(within.end)
    near = [one for one in diagnostics if one.span.start <= end and one.span.end >= start]
    near.sort(key=lambda one: one.span.start > within.end or one.span.end < within.start)
    for diagnostic in near[:_MOST_DIAGNOSTICS]:
        fixes = list(diagnostic.fixes)
        fixes += editor.fixes(compilation, file, diagnostic, diagnostics)
        for fix in fixes:
            found.setdefault(fix.title + repr(fix.edits), Action(fix, diagnostic, fix in diagnostic.fixes[:1]))
    offered = list(found.values())
    with suppress(MorphlsError):
        offered += map(Action, editor.refactorings(compilation, file, within.start))
    return offered
