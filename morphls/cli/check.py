"""`morphls check`"""

from __future__ import annotations

import sys

import click

from morphls.cli.baseline import Baseline, baseline_options
from morphls.cli.failures import all_option, say_skipped, show_with_summaries
from morphls.cli.files import shown_path
from morphls.cli.grammars import Compilations, paths_argument
from morphls.cli.progress import progress
from morphls.cli.streams import emit


@click.command("check")
@paths_argument
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "json", "github", "sarif"]),
    default="text",
    help="For people (the default), scripts, GitHub's annotations, or code scanning.",
)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@all_option
@baseline_options
def check_command(
    paths: tuple[str, ...], style: str, strict: bool, show_all: bool, baseline: str | None, update_baseline: bool
) -> None:
    """Find the faults in grammars, and run their tests.

    A folder stands for each grammar file under it that no other imports. That of a GiellaLT or Apertium repository
    stands for what its build reads; its files of tests are left to `morphls test`.

    \b
    Examples:
      morphls check german.morph
      morphls check --strict .
      morphls check --baseline known.json .
      morphls check --format sarif . > morphls.sarif
    """
    from morphls.cli.terminal import paint, say
    from morphls.testing.tests import TestResult, check, run_tests
    from morphls.text.counting import counted
    from morphls.text.diagnostic import Diagnostic, distinct_diagnostics

    recorded = Baseline(baseline, "check", paths, update=update_baseline)
    grammars = Compilations(paths)
    results: list[TestResult] = []
    found: list[Diagnostic] = []
    for root, compilation in grammars:
        with progress(f"checking {shown_path(root)}"):
            own_results = run_tests(compilation)
            found += check(compilation, own_results)
        results += own_results
    diagnostics = distinct_diagnostics(found)
    known = recorded.known(diagnostics)
    diagnostics = [one for one in diagnostics if not known(one)]
    results = [result for result in results if not known(result.diagnostic)]
    errors = sum(one.severity == "error" for one in diagnostics)
    warnings = len(diagnostics) - errors
    if style != "text":
        from morphls.cli.reports import as_github, as_json, as_sarif

        emit({"json": as_json, "github": as_github, "sarif": as_sarif}[style](diagnostics))
        if style != "json":  # Programs that read it may take anything on standard error for a failure.
            say_skipped(results, sys.stderr)
    elif grammars.read:
        show_with_summaries(diagnostics, results, show_all=show_all)
        say_skipped(results, sys.stdout)
        counts = [counted(number, noun) for number, noun in ((errors, "error"), (warnings, "warning")) if number]
        verdict = paint(
            " and ".join(counts) or ("no new faults" if baseline else "no faults"),
            "error" if errors else "warning" if warnings else "success",
        )
        say(f"{verdict} in {counted(grammars.read, 'grammar')}", sys.stdout)
    raise grammars.exit(failed=bool(errors or (strict and warnings)))
