"""Runs the checks of `.morph` files, and turns what they find into diagnostics."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from morphls.formalisms.morph.checks.archiphonemes import with_archiphonemes_merged
from morphls.formalisms.morph.checks.automata import check_automata
from morphls.formalisms.morph.checks.conflicts import check_rules
from morphls.formalisms.morph.checks.duplicates import check_duplicates
from morphls.formalisms.morph.checks.openness import check_filters, check_forms
from morphls.formalisms.morph.checks.phrases import check_phrases
from morphls.formalisms.morph.checks.rankings import check_rankings
from morphls.formalisms.morph.checks.steps import check_steps
from morphls.formalisms.morph.checks.tags import check_tags
from morphls.formalisms.morph.checks.testlines import check_test_lines
from morphls.formalisms.morph.checks.unbounded import check_insertions, check_recursion
from morphls.formalisms.morph.checks.unenforced import check_enforcement
from morphls.formalisms.morph.checks.usage import check_spelling, check_usage
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.lexicons import MOST_REPEATS
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.lexicons.datr.checks import loop_diagnostic
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import LimitError
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding, of_limit
from morphls.text.names import NAME, nfc
from morphls.text.place import Place

_LEFT_UNCHECKED = "`unused-morph`, `dead-combination`, `open-form`, `open-filter`, `unbounded`"

_Check = Callable[[MorphCompilation], Iterable[Finding]]


def check_declarations(compilation: MorphCompilation) -> list[Diagnostic]:
    findings = with_archiphonemes_merged(
        compilation, [*compilation.first_findings(), *_run(compilation, _LOCAL_CHECKS)]
    )
    found = _reported(compilation, findings) + compilation.declarations.rewriting.diagnostics
    if compilation.lexicons_are_due:
        found += [*compilation.lexicons.diagnostics, *_loops(compilation)]
    return found


def check_grammar(compilation: MorphCompilation, *, warns: bool = True) -> list[Diagnostic]:
    """Also compiles what `check_declarations` put off, which it then no longer leaves out."""
    _ = compilation.morphology, compilation.findings
    checks = [check for check in _CHECKS if warns or check not in _ONLY_WARNING]
    return _reported(compilation, _run(compilation, checks))


def _run(compilation: MorphCompilation, checks: Iterable[_Check]) -> list[Finding]:
    findings: list[Finding] = []
    for check in checks:
        try:
            findings += check(compilation)
        except (LimitError, RecursionError) as error:
            findings.append(of_limit(error, _word_grammar(compilation)))
        except NotRegularError as error:
            findings.append(Finding("unbounded", error.rule.place, str(error)))
    return findings


def _reported(compilation: MorphCompilation, findings: Iterable[Finding]) -> list[Diagnostic]:
    """Leave out what follows from a broken declaration, and all but the first uses of one undeclared name."""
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
    return [finding.diagnostic(compilation.locate) for finding in kept]


def _pairs_in_broken(compilation: MorphCompilation) -> set[str]:
    """The pairs, as written, that an alphabet or a rule with a syntax error may have been meant to declare."""
    side = f"(?:{STRING}|{NAME.pattern})"
    units = (block.header for block in compilation.program.blocks if block.keyword in ("alphabet", "rule"))
    return {nfc(pair) for unit in units if unit.node is None for pair in re.findall(f"{side}:{side}", unit.text)}


def _word_grammar(compilation: MorphCompilation) -> Place:
    """Where to report a limit that no one declaration passes."""
    grammar = compilation.morphology.grammar
    places = [one.place for one in grammar.combinations] + [one.place for one in grammar.words]
    places += [one.place for one in compilation.morphology.machine.rules]
    return places[0] if places else Place(next(iter(compilation.whole.files.values())), 0, 0)


def _network(compilation: MorphCompilation) -> Iterator[Finding]:
    error = compilation.morphology.morphotactics.network
    if isinstance(error, LimitError):
        finding = of_limit(error, _word_grammar(compilation))
        finding = replace(finding, summary=f"the word grammar is too large to check as a whole: {finding.summary}")
        if error.name in ("signs", "joins", "states"):
            note = f"words are analysed, generated and tested one by one; not checked: {_LEFT_UNCHECKED}"
            finding = replace(finding, notes=(note, *finding.notes), is_warning=True)
        yield finding


def _loops(compilation: MorphCompilation) -> list[Diagnostic]:
    """The cycles of inheritance that the queries of lexicons run into."""
    answers = [answer for chunk in compilation.lexicons.compiled_chunks for answer in chunk.loops]
    return [loop_diagnostic(answer, compilation.locate) for answer in answers]


_LOCAL_CHECKS: tuple[_Check, ...] = (check_test_lines,)
_CHECKS: tuple[_Check, ...] = (
    lambda one: one.memo(("automata", one.environment), lambda: list(check_automata(one.environment))),
    check_rules,
    _network,
    lambda one: one.memo(
        ("rankings", one.morphology.morphotactics), lambda: list(check_rankings(one.morphology.morphotactics))
    ),
    check_usage,
    check_duplicates,
    check_tags,
    check_enforcement,
    check_spelling,
    check_phrases,
    check_forms,
    check_filters,
    check_steps,
    check_insertions,
    check_recursion,
)
_ONLY_WARNING = (check_usage, check_duplicates, check_tags, check_enforcement, check_spelling, check_filters)
