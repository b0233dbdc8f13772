"""`morphls test`"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import click

from morphls.cli.baseline import Baseline, baseline_options
from morphls.cli.failures import all_option, say_skipped, show_with_summaries
from morphls.cli.files import write_atomically
from morphls.cli.grammars import Compilations, paths_argument

if TYPE_CHECKING:
    from morphls.testing.coverage import Unused
    from morphls.testing.tests import TestResult
    from morphls.text.diagnostic import Diagnostic


@click.command("test")
@paths_argument
@click.option("--junit", type=click.Path(dir_okay=False), help="Also write the results to FILE, as JUnit XML.")
@click.option("--coverage", is_flag=True, help="List the rules, constraints and affixes that no test uses.")
@all_option
@baseline_options
def test_command(
    paths: tuple[str, ...],
    junit: str | None,
    coverage: bool,
    show_all: bool,
    baseline: str | None,
    update_baseline: bool,
) -> None:
    """Run the tests that grammars hold, and a repository's files of tests.

    Each test line counts once, and so does each reading in a table of tests. A line that cannot be judged because of
    an error elsewhere is not run.

    \b
    Examples:
      morphls test german.morph
      morphls test --coverage .
      morphls test --junit results.xml .
      morphls test --baseline known.json .
    """
    from morphls.cli.progress import progress
    from morphls.cli.reports import Case, as_junit
    from morphls.cli.shared_tests import run_on_all_cores
    from morphls.cli.terminal import paint, say
    from morphls.compiler.diagnose import diagnose
    from morphls.testing.coverage import unused
    from morphls.text.counting import counted
    from morphls.text.diagnostic import distinct_diagnostics

    recorded = Baseline(baseline, "test", paths, update=update_baseline)
    grammars = Compilations(paths, with_test_files=True)
    suites: dict[str, list[Case]] = {}
    errors: list[Diagnostic] = []
    untested: list[Unused] = []
    results: list[TestResult] = []
    for root, compilation in grammars:
        own: list[TestResult] = []
        with progress("testing", partial(_done, own)):
            own_errors = [one for one in diagnose(compilation) if one.severity == "error"]
            results += run_on_all_cores(compilation, own)
        errors += own_errors
        suites[root] = [Case(one.summary, one.span, one) for one in own_errors]
        suites[root] += [Case(one.text, one.span, one.diagnostic, one.is_passed_over) for one in own]
        if coverage:
            untested += unused(compilation)
    failures = distinct_diagnostics(case.failure for cases in suites.values() for case in cases if case.failure)
    known = recorded.known(failures)
    judged = [result for result in results if not known(result.diagnostic)]
    show_with_summaries([one for one in failures if not known(one)], judged, show_all=show_all)
    if coverage:
        _show_unused(list(dict.fromkeys(untested)))
    if new_errors := [one for one in errors if not known(one)]:
        say(paint(f"{counted(len(new_errors), 'error')} besides the tests", "error"), sys.stdout)
    say_skipped(results, sys.stdout)
    counts = Counter(result.status for result in judged if not result.is_passed_over)
    total = f"{counts['passed']} passed, {counts['failed']} failed"
    if len(judged) < len(results):
        total += f", {len(results) - len(judged)} known to fail"
    failed = bool(counts["failed"] or new_errors)
    say(paint(total, "error" if failed else "success"), sys.stdout)
    if junit is not None:
        for cases in suites.values():
            cases[:] = [Case(one.name, one.span, None, True) if known(one.failure) else one for one in cases]
        write_atomically(junit, as_junit(suites))
    raise grammars.exit(failed=failed)


def _done(results: Sequence[TestResult]) -> str:
    return f"{len(results):,} done"


def _show_unused(untested: Sequence[Unused]) -> None:
    from morphls.cli.terminal import say, shown_line
    from morphls.text.render import visible

    say("no test uses:" if untested else "the tests use every rule, constraint and affix", sys.stdout)
    for one in untested:
        say(f"  {shown_line(one.span)}: {one.what} `{visible(one.name)}`", sys.stdout)
