"""Runs a long list of tests on all cores.

Other processes only say which lines pass. All others are run here, so failures are worded and counted in one place.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from morphls.cli.cores import on_all_cores
from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.model.tests import Outcome, TestCase
from morphls.project.workspace import Workspace
from morphls.testing.tests import TestResult, blocks_of, run_blocks

_Task = tuple[int, str]
"""The number of a line, and its text."""


def run_on_all_cores(compilation: Compilation, results: list[TestResult]) -> list[TestResult]:
    """As `run_tests`, for a grammar that was read with all its files of tests."""
    tasks = [(number, line.text) for number, line in enumerate(_lines(compilation))]
    passes = on_all_cores(_left_to_the_runner, partial(_tester, compilation.root), tasks)
    return run_blocks(compilation, blocks_of(compilation), results, passes)


def _lines(compilation: Compilation) -> list[TestCase]:
    return [line for block in blocks_of(compilation) for line in block.lines]


def _left_to_the_runner(task: _Task) -> Outcome | None:
    return None


def _tester(root: str) -> Callable[[_Task], Outcome | None]:
    workspace = Workspace()
    lines = _lines(workspace.compile(root, tests=workspace.test_files(root)))

    def passed(task: _Task) -> Outcome | None:
        number, text = task
        try:
            outcome = lines[number].run() if lines[number].text == text else None
        except (MorphlsError, RecursionError):
            return None
        if outcome is None or outcome.failure:
            return None
        return Outcome(outcome.expected, tuple(outcome.actual))

    return passed
