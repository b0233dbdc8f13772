"""What `check` and `test` tell people of failed and skipped tests."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TextIO

import click

if TYPE_CHECKING:
    from morphls.testing.summary import Group
    from morphls.testing.tests import TestResult
    from morphls.text.diagnostic import Diagnostic

_GROUPS_SHOWN = 8

all_option = click.option("--all", "show_all", is_flag=True, help="Show every failure in a table, not only ten.")


def show_with_summaries(diagnostics: Sequence[Diagnostic], results: Sequence[TestResult], *, show_all: bool) -> None:
    """Print diagnostics. A table with many failures comes last, as a summary and some examples."""
    from morphls.cli.files import shown_path
    from morphls.cli.terminal import paint, say, show_diagnostics
    from morphls.testing.summary import summaries
    from morphls.text.counting import counted
    from morphls.text.render import visible

    tables = summaries(results)
    failures: dict[str, list[Diagnostic]] = {table.path: [] for table in tables}
    others = []
    for diagnostic in diagnostics:
        if diagnostic.code == "test-failed" and diagnostic.path in failures:
            failures[diagnostic.path].append(diagnostic)
        else:
            others.append(diagnostic)
    show_diagnostics(others, sys.stdout)
    for table in tables:
        path = visible(shown_path(table.path))
        say(paint(f"{path}: {len(table.failures):,} of {table.total:,} tests failed", "error"), sys.stdout)
        say("\n".join([*_lines("by tags", table.by_tags), *_lines("by lemma", table.by_lemma), ""]), sys.stdout)
        examples = {example.span for example in table.examples}
        shown = [one for one in failures[table.path] if show_all or one.span in examples]
        show_diagnostics(shown, sys.stdout)
        if left_out := len(failures[table.path]) - len(shown):
            say(f"and {counted(left_out, 'more failure')} in {path}; `--all` shows every one\n", sys.stdout)


def _lines(heading: str, groups: Sequence[Group]) -> Iterator[str]:
    from morphls.text.render import visible
    from morphls.text.width import pad, width

    shown, rest = groups[:_GROUPS_SHOWN], groups[_GROUPS_SHOWN:]
    names = [visible(group.name) or "(none)" for group in shown]
    column, digits = max(map(width, names)), len(f"{shown[0].failed:,}")
    yield f"  {heading}:"
    for name, group in zip(names, shown, strict=True):
        yield f"    {pad(name, column)}  {group.failed:>{digits},} of {group.total:,}"
    if rest:
        yield f"    and {len(rest):,} more, with {sum(group.failed for group in rest):,} of the failures"


def say_skipped(results: Sequence[TestResult], stream: TextIO) -> None:
    from morphls.cli.terminal import say
    from morphls.text.counting import counted

    if skipped := sum(result.is_passed_over for result in results):
        say(f"{counted(skipped, 'test')} skipped, for an error or an `allow` comment", stream)
