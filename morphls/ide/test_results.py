"""A file's embedded tests with their results, and the marks that stand beside them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from morphls.compiler.compilation import Compilation
from morphls.model.answers import Block, Line, Mark
from morphls.query.files import File
from morphls.testing.tests import TestResult
from morphls.text.source import Span

_MOST_ROWS = 500
"""Of a longer table, only so many failures are listed, and the rows that pass are counted."""


def tested_files(results: Iterable[TestResult]) -> dict[str, list[Block]]:
    """The blocks that have results, by the path of the file that they stand in."""
    files: dict[str, list[Block]] = {}
    for (header, title), found in _by_block(results).items():
        own = [_line(result) for result in found if result.span.path == header.path]
        rows = [result for result in found if result.span.path != header.path]
        end = max([header.end, *(line.location.end for line in own)])
        files.setdefault(header.path, []).append(Block(title, header.source.span(header.start, end), own + _rows(rows)))
    return files


def _by_block(results: Iterable[TestResult]) -> dict[tuple[Span, str], list[TestResult]]:
    blocks: dict[tuple[Span, str], list[TestResult]] = {}
    for result in results:
        blocks.setdefault((result.block, result.title), []).append(result)
    return blocks


def _rows(rows: list[TestResult]) -> list[Line]:
    if len(rows) <= _MOST_ROWS:
        return [_line(row) for row in rows]
    failed, passed = ([row for row in rows if row.status == status] for status in ("failed", "passed"))
    lines = [_line(row) for row in failed[:_MOST_ROWS]]
    if more := failed[_MOST_ROWS:]:
        lines.append(Line(f"{len(more):,} more that fail", more[0].span, "failed", "`morphls test` lists them all"))
    return [*lines, *(Line(f"{len(passed):,} that pass", row.span, "passed") for row in passed[:1])]


def _line(result: TestResult) -> Line:
    if result.status != "failed":
        return Line(result.text, result.span, "passed" if result.status == "passed" else None)
    line = Line(result.text, result.span, "failed", result.diagnostic.message if result.diagnostic else None)
    if not result.expected:
        return line
    expected = [result.expected] if result.expected.startswith("not ") else sorted(result.expected.split(", "))
    return line._replace(expected="\n".join(expected), actual="\n".join(result.actual))


def lenses(file: File, blocks: Iterable[Block], results: Iterable[TestResult]) -> list[tuple[Span, str]]:
    """For each block, its start and what its last run gave."""
    own = (result for result in results if result.block.path == file.source.path)
    counts = {header.start: Counter(one.status for one in found) for (header, _), found in _by_block(own).items()}
    found = []
    for start in (block.range.start for block in blocks):
        count = counts.get(start, Counter())
        summary = ", ".join(
            f"{count[status]:,} {status}" for status in ("passed", "failed", "skipped") if count[status]
        )
        found.append((file.source.span(start, start), f"Run tests ({summary})" if summary else "Run tests"))
    return found


def marks(compilation: Compilation, file: File, results: Iterable[TestResult], within: Span) -> list[Mark]:
    """Pass or fail, as of the last run; and the readings of bare words, as they are now."""
    found = [
        Mark(result.span.end, *(("✓",) if result.status == "passed" else ("✗", _line(result).message)))
        for result in results
        if result.span.path == within.path and result.status != "skipped"
    ]
    found = [mark for mark in found if within.start <= mark.offset <= within.end]
    return sorted([*found, *compilation.editor_of(file).marks(compilation, file, within)], key=lambda mark: mark.offset)
