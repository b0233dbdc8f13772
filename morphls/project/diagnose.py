"""Runs every check but the embedded tests, and turns what was found into diagnostics."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from morphls.formalisms.morph.checks.automata import check_automata
from morphls.formalisms.morph.checks.conflicts import check_rules
from morphls.formalisms.morph.checks.openness import check_filters, check_forms
from morphls.formalisms.morph.checks.phrases import check_phrases
from morphls.formalisms.morph.checks.rankings import check_rankings
from morphls.formalisms.morph.checks.testlines import blocks_of, check_test_lines, query_of
from morphls.formalisms.morph.checks.unbounded import check_insertions, check_recursion
from morphls.formalisms.morph.checks.usage import check_spelling, check_usage
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import allowed_codes
from morphls.formalisms.morph.syntax.lexical import NAME, STRING, nfc
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import LimitError
from morphls.query.files import language_of
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Place
from morphls.text.source import Span


def diagnose(compilation: Compilation) -> list[Diagnostic]:
    """In the order of the files, and of the text within each."""
    findings = list(compilation.findings)
    for check in _CHECKS:
        try:
            findings += check(compilation)
        except (LimitError, RecursionError) as error:
            findings.append(of_limit(error, _word_grammar(compilation)))
        except NotRegularError as error:
            findings.append(Finding("unbounded", error.rule.place, str(error)))
    found = finished(
        compilation, findings, [*compilation.program.diagnostics, *_inheritance(compilation), *_foreign(compilation)]
    )
    compilation.memo.sweep()
    return found


def finished(
    compilation: Compilation, findings: Iterable[Finding], placed: Iterable[Diagnostic] = ()
) -> list[Diagnostic]:
    """Leave out repeats, what follows from a broken declaration, and what a comment allows; and sort the rest."""
    scope, is_incomplete = compilation.scope, compilation.program.is_incomplete
    counts: Counter[tuple[str, str]] = Counter()
    kept: list[Finding] = []
    meant_pairs = _pairs_in_broken(compilation)
    for finding in dict.fromkeys(findings):
        if finding.subject and (is_incomplete or finding.subject in scope.quiet):
            continue
        if finding.code == "infeasible-pair" and finding.subject in meant_pairs:
            continue
        counts[finding.code, finding.subject] += 1
        if not finding.subject or counts[finding.code, finding.subject] <= MOST_REPEATS:
            kept.append(finding)
    last = {(finding.code, finding.subject): index for index, finding in enumerate(kept) if finding.subject}
    for key, index in last.items():
        if counts[key] > MOST_REPEATS:
            note = f"it is also used in {counts[key] - MOST_REPEATS:,} more places after this"
            kept[index] = replace(kept[index], notes=(note, *kept[index].notes))
    distinct: dict[tuple[str, Span, str], Diagnostic] = {}
    for diagnostic in [*(finding.diagnostic(compilation.locate) for finding in kept), *placed]:
        if diagnostic.code not in _allowed(diagnostic.span):
            distinct.setdefault((diagnostic.code, diagnostic.span, diagnostic.summary), diagnostic)
    order = {file.source.path: index for index, file in enumerate(compilation.program.files.values())}
    return sorted(
        distinct.values(), key=lambda one: (order.get(one.path, len(order)), one.span.start, one.code, one.summary)
    )


def _pairs_in_broken(compilation: Compilation) -> set[str]:
    """The pairs, as written, that an alphabet or a rule with a syntax error may have been meant to declare."""
    side = f"(?:{STRING}|{NAME.pattern})"
    units = (block.header for block in compilation.program.blocks if block.keyword in ("alphabet", "rule"))
    return {nfc(pair) for unit in units if unit.node is None for pair in re.findall(f"{side}:{side}", unit.text)}


def _allowed(span: Span) -> frozenset[str]:
    """In twolc, lexc and DATR the comment starts with `!` or `%`."""
    line = span.source.line_at(span.start)
    comment = "allow(" in line and language_of(span.path) != "morph" and re.search(r"[!%]\s*(allow\(.*)", line)
    return allowed_codes(f"// {comment[1]}" if comment else line)


def _foreign(compilation: Compilation) -> Iterable[Diagnostic]:
    if compilation.foreign is None:
        return ()
    from morphls.project.foreign_checks import check_foreign

    return check_foreign(compilation, compilation.foreign)


def _word_grammar(compilation: Compilation) -> Place:
    """Where to report a limit that no one declaration passes."""
    grammar = compilation.morphology.grammar
    places = [one.place for one in grammar.combinations] + [one.place for one in grammar.words]
    places += [one.place for one in compilation.morphology.machine.rules]
    return places[0] if places else Place(next(iter(compilation.program.files.values())), 0, 0)


def _network(compilation: Compilation) -> Iterator[Finding]:
    error = compilation.morphology.morphotactics.network
    if isinstance(error, LimitError):
        finding = of_limit(error, _word_grammar(compilation))
        yield replace(finding, summary=f"the word grammar is too large to check as a whole: {finding.summary}")


def _inheritance(compilation: Compilation) -> list[Diagnostic]:
    theory = compilation.theory
    if not theory.nodes:
        return []
    from morphls.formalisms.datr.checks import check_theory, loop_diagnostic

    def locate(anchor: object, start: int, end: int) -> Span:
        return compilation.locate(Place(anchor, start, end))

    found = check_theory(theory, locate, compilation.scope.quiet)
    if compilation.program.is_incomplete:
        found = [one for one in found if one.code != "undefined-name"]
    answers = [answer for compiled_chunk in compilation.lexicons.compiled_chunks for answer in compiled_chunk.loops]
    for line in (line for block in blocks_of(compilation) if block.kind == "nodes" for line in block.lines):
        with suppress(LimitError):
            answers += [theory.query(*query_of(line.node))] if isinstance(line.node, tree.NodeTest) else []
    return found + [loop_diagnostic(answer, locate) for answer in answers if answer.loop]


_CHECKS: tuple[Callable[[Compilation], Iterable[Finding]], ...] = (
    lambda one: one.memo(("automata", one.environment), lambda: list(check_automata(one.environment))),
    check_rules,
    check_test_lines,
    _network,
    lambda one: one.memo(
        ("rankings", one.morphology.morphotactics), lambda: list(check_rankings(one.morphology.morphotactics))
    ),
    check_usage,
    check_spelling,
    check_phrases,
    check_forms,
    check_filters,
    check_insertions,
    check_recursion,
)
