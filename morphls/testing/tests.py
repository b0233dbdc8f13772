"""Runs the embedded tests, and turns their failures into diagnostics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from morphls.engine.explain.alignment import Reason
from morphls.formalisms.morph.checks.testlines import Line, TestBlock, blocks_of
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import LimitError, checkpoint
from morphls.project.diagnose import diagnose, finished
from morphls.testing.runner import Outcome, Runner
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Place
from morphls.text.source import Span
from morphls.text.suggestions import undeclared_symbol

_EXPLAINED = 50
"""For so many failures the reason is sought."""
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
    return finished(compilation, (), [*diagnose(compilation), *failures])


def run_tests(compilation: Compilation, results: list[TestResult] | None = None) -> list[TestResult]:
    """One result per line. Given the `results` of a run that was cancelled, it goes on with those."""
    runner, results = Runner(compilation), [] if results is None else results
    number = failures = limits = 0
    for block in blocks_of(compilation):
        header, patience = compilation.locate(block.place), _PATIENCE if limits < 2 * _PATIENCE else 1
        for line in block.lines:
            checkpoint()
            if number == len(results):
                reading = line.node.reading.text if isinstance(line.node, tree.PairTest) else ""
                span = compilation.locate(line.place)
                result = TestResult(header, block.title, span, line.text, "skipped", reading=reading)
                if patience and not (limits and runner.excuses.for_limit(block)):
                    result = _result(compilation, runner, block, line, result, failures < _EXPLAINED)
                if patience == 1 and result.diagnostic and result.is_limited and line is not block.lines[-1]:
                    note = "as one test after another passes a limit, the rest of this block is skipped"
                    notes = (note, *result.diagnostic.notes)
                    result = replace(result, diagnostic=replace(result.diagnostic, notes=notes))
                results.append(result)
            is_limited = results[number].is_limited
            patience = patience and (patience - 1 if is_limited else _PATIENCE)
            failures, limits = failures + (results[number].status == "failed"), limits + is_limited
            number += 1
    return results


def _result(
    compilation: Compilation, runner: Runner, block: TestBlock, line: Line, result: TestResult, with_reasons: bool
) -> TestResult:
    try:
        outcome = runner.run(block, line)
        if outcome is None:
            return result
        result = replace(result, expected=outcome.expected, actual=tuple(outcome.actual))
        if not outcome.failure:
            return replace(result, status="passed")
        lacks_foreign = block.spells and compilation.foreign and compilation.foreign.is_damaged
        if (outcome.is_excused or lacks_foreign) and runner.excuses.has_reported_error:
            return result
        finding = _failure(line.place, outcome, with_reasons)
    except (LimitError, RecursionError) as error:
        result = replace(result, is_limited=True)
        if runner.excuses.for_limit(block):
            return result
        finding = of_limit(error, line.place)
    except NotRegularError as error:
        summary = f"this needs a search without end: {error}"
        finding = Finding("limit", line.place, summary, "", ((error.rule.place, "this rule"),))
    except UnknownSymbolError as error:
        finding = undeclared_symbol(error.character, line.place, compilation.scope.symbols, written=line.text)
    return replace(result, status="failed", diagnostic=next(iter(finished(compilation, [finding])), None))


def _failure(place: Place, outcome: Outcome, with_reasons: bool) -> Finding:
    reasons: list[Reason] = []
    try:
        reasons += islice(outcome.reasons, 6 if with_reasons else 0)
    except (LimitError, NotRegularError) as error:
        reasons.append(Reason(f"no reason could be found, as {error}"))
    related = tuple(at for reason in reasons for at in reason.places if at[0] != place)
    return Finding(
        "test-failed", place, outcome.failure, "", related, tuple(dict.fromkeys(one.message for one in reasons))
    )
