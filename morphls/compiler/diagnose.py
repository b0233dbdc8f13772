"""Runs the checks of all parts of a grammar, in two tiers. The embedded tests are not among them."""

from __future__ import annotations

from collections.abc import Iterable

from morphls.compiler.compilation import Compilation
from morphls.text.diagnostic import Diagnostic
from morphls.text.lost_letters import with_encoding_advice
from morphls.text.source import Span


def diagnose(compilation: Compilation) -> list[Diagnostic]:
    """Both tiers, in the order of the files, and of the text within each."""

    def work() -> list[Diagnostic]:
        found = [diagnostic for part in compilation.parts.values() for diagnostic in part.check_grammar()]
        found = finished(compilation, [*local_diagnostics(compilation), *found])
        compilation.memo.sweep()
        return found

    return compilation.kept(diagnose, work)


def errors_of(compilation: Compilation) -> list[Diagnostic]:
    """The errors of both tiers. The checks that can only warn are not run."""
    found = [diagnostic for part in compilation.parts.values() for diagnostic in part.grammar_errors()]
    return [one for one in finished(compilation, [*local_diagnostics(compilation), *found]) if one.severity == "error"]


def local_diagnostics(compilation: Compilation) -> list[Diagnostic]:
    """The first tier: the faults of single declarations, which come at once.

    A part may leave out a fault that an edit has caused elsewhere, until its `check_grammar` has run.
    """
    found = [diagnostic for part in compilation.parts.values() for diagnostic in part.check()]
    found += [*compilation.sources.diagnostics, *compilation.layout.diagnostics(compilation), *_of_nodes(compilation)]
    return finished(compilation, with_encoding_advice(found, [file.source for file in compilation.files.values()]))


def finished(compilation: Compilation, diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Leave out repeats, what a comment allows and the warnings of another repository's files, and sort the rest."""
    distinct: dict[tuple[str, Span, str], Diagnostic] = {}
    for diagnostic in diagnostics:
        is_borrowed = diagnostic.severity == "warning" and diagnostic.path in compilation.sources.borrowed
        if not is_borrowed and not _is_allowed(compilation, diagnostic):
            distinct.setdefault((diagnostic.code, diagnostic.span, diagnostic.summary), diagnostic)
    order = {file.source.path: index for index, file in enumerate(compilation.files.values())}
    return sorted(
        distinct.values(), key=lambda one: (order.get(one.path, len(order)), one.span.start, one.code, one.summary)
    )


def _is_allowed(compilation: Compilation, diagnostic: Diagnostic) -> bool:
    span = diagnostic.span
    line = span.source.line_at(span.start)
    if "allow(" not in line:
        return False
    file = compilation.sources.named.get(span.path)
    formalism = compilation.formalism_of(file) if file else compilation.sources.formalisms.of(span.path)
    return diagnostic.code in formalism.allowed_codes(line)


def _of_nodes(compilation: Compilation) -> list[Diagnostic]:
    theory = compilation.theory
    if not theory.nodes:
        return []
    from morphls.lexicons.datr.checks import check_theory

    found = check_theory(theory, compilation.locate, theory.broken)
    if compilation.sources.is_incomplete:
        found = [one for one in found if one.code != "undefined-name"]
    return [*compilation.repeated_nodes, *found]
