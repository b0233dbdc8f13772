"""`morphls test`"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from morphls.cli.failures import all_option, say_skipped, show_with_summaries
from morphls.cli.files import write_atomically
from morphls.cli.grammars import Compilations, paths_argument

if TYPE_CHECKING:
    from morphls.testing.coverage import Unused
    from morphls.testing.tests import TestResult


@click.command("test")
@paths_argument
@click.option("--junit", type=click.Path(dir_okay=False), help="Also write the results to FILE, as JUnit XML.")
@click.option("--coverage", is_flag=True, help="List the rules, constraints and affixes that no test uses.")
@all_option
def test_command(paths: tuple[str, ...], junit: str | None, coverage: bool, show_all: bool) -> None:
    """Run the tests that grammars hold.

    Each test line counts once, and so does each reading in a table of tests. A line that cannot be judged because of
    an error elsewhere is not run.

    \b
    Examples:
      morphls test german.morph
      morphls test --coverage .
      morphls test --junit results.xml .
    """
    from morphls.cli.reports import Case, as_junit
    from morphls.cli.terminal import paint, say
    from morphls.compiler.diagnose import diagnose
    from morphls.testing.coverage import unused
    from morphls.testing.tests import run_tests
    from morphls.text.counting import counted
    from morphls.text.diagnostic import distinct_diagnostics

    grammars = Compilations(paths)
    suites: dict[str, list[Case]] = {}
    counts: Counter[str] = Counter()
    untested: list[Unused] = []
    results: list[TestResult] = []
    for root, compilation in grammars:
        cases = suites[root] = [
            Case(one.summary, one.span, one) for one in diagnose(compilation) if one.severity == "error"
        ]
        counts["errors"] += len(cases)
        for result in run_tests(compilation):
            results.append(result)
            status = "skipped" if result.is_passed_over else result.status
            counts[status] += 1
            cases.append(Case(result.text, result.span, result.diagnostic, status == "skipped"))
        if coverage:
            untested += unused(compilation)
    failures = (case.failure for cases in suites.values() for case in cases if case.failure)
    show_with_summaries(distinct_diagnostics(failures), results, show_all=show_all)
    if coverage:
        _show_unused(list(dict.fromkeys(untested)))
    if counts["errors"]:
        say(paint(f"{counted(counts['errors'], 'error')} besides the tests", "error"), sys.stdout)
    say_skipped(results, sys.stdout)
    total = f"{counts['passed']} passed, {counts['failed']} failed"
    failed = bool(counts["failed"] or counts["errors"])
    say(paint(total, "error" if failed else "success"), sys.stdout)
    if junit is not None:
        write_atomically(junit, as_junit(suites))
    raise grammars.exit(failed=failed)


def _show_unused(untested: Sequence[Unused]) -> None:
    from morphls.cli.terminal import say, shown_line
    from morphls.text.render import visible

    say("no test uses:" if untested else "the tests use every rule, constraint and affix", sys.stdout)
    for one in untested:
        say(f"  {shown_line(one.span)}: {one.what} `{visible(one.name)}`", sys.stdout)
