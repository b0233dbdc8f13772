"""The quick fixes that need the whole grammar to be worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.fixes import pasted, states, symbols, tests
from morphls.formalisms.morph.syntax.layout import allowed_codes
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span as Span

_Finder = Callable[[MorphCompilation, File, Diagnostic], Iterable[Fix]]
_FINDERS: dict[str, tuple[_Finder, ...]] = {
    "syntax": (pasted.everywhere,),
    "undeclared-symbol": (symbols.declare_symbol,),
    "infeasible-pair": (symbols.declare_pair,),
    "unreachable-state": (states.delete,),
    "dead-state": (states.make_final, states.delete),
    "test-failed": (tests.accept,),
}


def fixes(compilation: MorphCompilation, file: File, diagnostic: Diagnostic, others: Sequence[Diagnostic]) -> list[Fix]:
    found: list[Fix] = []
    for finder in (*_FINDERS.get(diagnostic.code, ()), _allow):
        with suppress(MorphlsError):
            found += finder(compilation, file, diagnostic)
    if diagnostic.code == "undeclared-symbol":
        found += symbols.declare_all(compilation, file, others)
    return found


def _allow(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterable[Fix]:
    source, comment = file.source, f"  // allow({diagnostic.code})"
    line, end = source.line_at(diagnostic.span.start), source.line_end(diagnostic.span.start)
    if diagnostic.severity == "warning" and source.path.lower().endswith(".morph") and allowed_codes(line + comment):
        yield Fix(f"Allow `{diagnostic.code}` on this line", ((source.span(end, end), comment),))
