"""Runs the embedded tests, and turns their failures into diagnostics."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import Literal

from morphls.compiler.compilation import Compilation
from morphls.compiler.diagnose import diagnose, finished
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import LimitError, checkpoint
from morphls.model.reasons import Reason
from morphls.model.tests import Outcome, TestBlock, TestCase
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding, FindingError, of_limit
from morphls.text.place import Place
from morphls.text.source import Span

_EXPLAINED, _EXPLAINED_IN_A_FILE = 50, 3
"""The reason is sought for the first failures of all, and for the first of each file."""
_PATIENCE = 4
"""So many tests in a row may pass a limit, each at a cost, before the rest of their block is skipped."""


@dataclass(frozen=True)
class TestResult:
    block: Span
    """The header."""
    title: str
    span: Span
    """The line, or a reading's first row in a table."""
    text: str
    status: Literal["passed", "failed", "skipped"]
    """A test is skipped if it is faulty itself, or may fail only because of a fault that is reported elsewhere."""
    expected: str = ""
    actual: tuple[str, ...] = ()
    """The words, readings or atoms that came, for a passed test too."""
    diagnostic: Diagnostic | None = None
    """For a failed test, unless a comment allows it."""
    is_limited: bool = False
    """Whether it passed a limit."""
    reading: str = ""
    """The left side of a `<=>` line."""

    @property
    def is_passed_over(self) -> bool:
        """Whether it neither passed nor is reported: it is skipped, or a comment allows its failure."""
        return self.status != "passed" and self.diagnostic is None


def check(compilation: Compilation, results: Iterable[TestResult] | None = None) -> list[Diagnostic]:
    """Every diagnostic, failed tests included. The tests are run unless their `results` are given."""
    if results is None:
        results = run_tests(compilation)
    failures = [result.diagnostic for result in results if result.diagnostic]
    return finished(compilation, [*diagnose(compilation), *failures])


def blocks_of(compilation: Compilation) -> list[TestBlock]:
    return compilation.kept(blocks_of, lambda: [block for part in compilation.parts.values() for block in part.tests()])


def run_tests(compilation: Compilation, results: list[TestResult] | None = None) -> list[TestResult]:
    """One result per line. Given the `results` of a run that was cancelled, it goes on with those."""
    return run_blocks(compilation, blocks_of(compilation), results)


def list_blocks(compilation: Compilation, blocks: Iterable[TestBlock]) -> list[TestResult]:
    """Without running any line."""
    return [_not_run(compilation, block, line) for block in blocks for line in block.lines]


def _not_run(compilation: Compilation, block: TestBlock, line: TestCase) -> TestResult:
    header, span = compilation.locate(block.place), compilation.locate(line.place)
    return TestResult(header, block.title, span, line.text, "skipped", reading=line.reading)


def run_blocks(
    compilation: Compilation,
    blocks: Iterable[TestBlock],
    results: list[TestResult] | None = None,
    passes: Iterator[Outcome | None] | None = None,
) -> list[TestResult]:
    """`passes` has, for each line, its outcome if it has passed elsewhere and need not be run."""
    results = [] if results is None else results
    passes = passes or repeat(None)
    number = limits = 0
    failures = Counter[str]()
    for block in blocks:
        patience = _PATIENCE if limits < 2 * _PATIENCE else 1
        for line in block.lines:
            checkpoint()
            passed = next(passes)
            if number == len(results):
                result = _not_run(compilation, block, line)
                if patience and not (limits and _suppresses_limit(compilation, line)):
                    is_early = failures[result.span.path] < _EXPLAINED_IN_A_FILE or failures.total() < _EXPLAINED
                    result = _result(compilation, line, result, is_early, passed)
                if patience == 1 and result.diagnostic and result.is_limited and line is not block.lines[-1]:
                    note = "as one test after another passes a limit, the rest of this block is skipped"
                    notes = (note, *result.diagnostic.notes)
                    result = replace(result, diagnostic=replace(result.diagnostic, notes=notes))
                results.append(result)
            is_limited = results[number].is_limited
            patience = patience and (patience - 1 if is_limited else _PATIENCE)
            failures[results[number].span.path] += results[number].status == "failed"
            limits += is_limited
            number += 1
    return results


def _result(
    compilation: Compilation, line: TestCase, result: TestResult, with_reasons: bool, passed: Outcome | None
) -> TestResult:
    try:
        outcome = passed or line.run()
        if outcome is None:
            return result
        result = replace(result, expected=outcome.expected, actual=tuple(outcome.actual))
        if not outcome.failure:
            return replace(result, status="passed")
        if outcome.is_suppressed and _has_reported_error(compilation):
            return result
        finding = _failure(line.place, outcome, with_reasons)
    except (LimitError, RecursionError) as error:
        result = replace(result, is_limited=True)
        if _suppresses_limit(compilation, line):
            return result
        finding = of_limit(error, line.place)
    except NotRegularError as error:
        summary = f"this needs a search without end: {error}"
        finding = Finding("limit", line.place, summary, "", ((error.rule.place, "this rule"),))
    except FindingError as error:
        finding = error.finding
    return replace(
        result,
        status="failed",
        diagnostic=next(iter(finished(compilation, [finding.diagnostic(compilation.locate)])), None),
    )


def _has_reported_error(compilation: Compilation) -> bool:
    """Whether the user is shown an error besides the tests. Without one, no failure is suppressed."""
    return compilation.kept(_has_reported_error, lambda: any(one.severity == "error" for one in diagnose(compilation)))


def _suppresses_limit(compilation: Compilation, line: TestCase) -> bool:
    may_multiply = line.spells and any(part.suppresses_limits() for part in compilation.parts.values())
    return may_multiply and _has_reported_error(compilation)


def _failure(place: Place, outcome: Outcome, with_reasons: bool) -> Finding:
    reasons: list[Reason] = []
    try:
        if with_reasons or isinstance(outcome.reasons, Sequence):  # Those that are already worked out cost nothing.
            reasons += islice(outcome.reasons, 6)
        else:
            reasons.append(Reason("the reason is sought for the first failures only; `morphls why` gives it"))
    except (LimitError, NotRegularError) as error:
        reasons.append(Reason(f"no reason could be found, as {error}"))
    related = tuple(at for reason in reasons for at in reason.places if at[0] != place)
    notes = tuple(dict.fromkeys(one.message for one in reasons))
    return Finding("test-failed", place, outcome.failure, "", related, notes, is_warning=outcome.is_warning)
