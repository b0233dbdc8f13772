"""An editor cannot show a workbook, so what lies in one is shown at the `from` that names it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.text.diagnostic import Diagnostic, Related
from morphls.text.source import Span


def in_text(compilations: Iterable[Compilation], span: Span) -> Span:
    """A span in a sheet becomes that of the sheet's path in a grammar. Any other stays."""
    if span.cell is None:
        return span
    named = (one for whole in compilations for one in whole.sources.imported_at.items())
    return next((at for file, at in named if file.source.path == span.path), span)


def names_a_sheet(diagnostic: Diagnostic) -> bool:
    return bool(diagnostic.span.cell) or any(one.span.cell for one in diagnostic.related)


def shown_in_text(compilations: Sequence[Compilation], diagnostic: Diagnostic) -> Diagnostic:
    """With each sheet and cell in words, and without the fixes that would edit a workbook."""
    fixes = tuple(fix for fix in diagnostic.fixes if not any(span.cell for span, _ in fix.edits))
    related = tuple(
        Related(in_text(compilations, one.span), _placed(one.span, one.message)) for one in diagnostic.related
    )
    span, summary = in_text(compilations, diagnostic.span), _placed(diagnostic.span, diagnostic.summary)
    return replace(diagnostic, span=span, summary=summary, related=related, fixes=fixes)


def _placed(span: Span, text: str) -> str:
    return f"{span.cell}: {text}" if span.cell else text
