"""Sums up the failures in a table of tests, by tags and by lemma."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from morphls.testing.tests import TestResult

_FEW = 5
"""So many failures in one table need no summary."""
_EXAMPLES = 10
_FIRST_TAG = re.compile(r"(?<=.)[+<]")


class Group(NamedTuple):
    """The readings that have one lemma, or one sequence of tags."""

    name: str
    failed: int
    total: int
    first_failure: TestResult


class TableSummary(NamedTuple):
    path: str
    total: int
    failures: list[TestResult]
    by_tags: list[Group]
    """Those with a failure, most failures first."""
    by_lemma: list[Group]

    @property
    def examples(self) -> list[TestResult]:
        """A few failures: the first of each of the largest groups, and then the first in the table."""
        leading = [group.first_failure for group in (*self.by_tags[:4], *self.by_lemma[:3])]
        return list(dict.fromkeys([*leading, *self.failures[:_EXAMPLES]]))[:_EXAMPLES]


def lemma_and_tags(reading: str) -> tuple[str, str]:
    """
    >>> lemma_and_tags("Mann+N+PL"), lemma_and_tags("cat<n><pl>")
    (('Mann', '+N+PL'), ('cat', '<n><pl>'))
    """
    tag = _FIRST_TAG.search(reading)
    end = tag.start() if tag else len(reading)
    return reading[:end], reading[end:]


def summaries(results: Iterable[TestResult]) -> list[TableSummary]:
    """One for each table in which more than a few tests fail."""
    tables: dict[str, dict[tuple[int, str], TestResult]] = {}
    for result in results:
        if result.reading and _is_row(result):
            rows, key = tables.setdefault(result.span.path, {}), (result.span.start, result.reading)
            if key not in rows or _has_failed(result):  # Several grammars may run one table.
                rows[key] = result
    found = []
    for path, rows in tables.items():
        tests = list(rows.values())
        failures = list(filter(_has_failed, tests))
        if len(failures) > _FEW:
            by_tags = _groups(tests, lambda reading: lemma_and_tags(reading)[1])
            by_lemma = _groups(tests, lambda reading: lemma_and_tags(reading)[0])
            found.append(TableSummary(path, len(tests), failures, by_tags, by_lemma))
    return found


def _is_row(result: TestResult) -> bool:
    """Whether it stands in a file that holds nothing but tests."""
    return result.span.path != result.block.path or result.span.path.endswith((".yaml", ".txt"))


def _has_failed(result: TestResult) -> bool:
    return result.diagnostic is not None and result.diagnostic.code == "test-failed"


def _groups(tests: Sequence[TestResult], name_of: Callable[[str], str]) -> list[Group]:
    totals = Counter(name_of(test.reading) for test in tests)
    failing: dict[str, list[TestResult]] = {}
    for test in filter(_has_failed, tests):
        failing.setdefault(name_of(test.reading), []).append(test)
    groups = [Group(name, len(failures), totals[name], failures[0]) for name, failures in failing.items()]
    return sorted(groups, key=lambda group: (-group.failed, group.total))
