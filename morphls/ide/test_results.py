"""A file's embedded tests with their results, and the marks that stand beside them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import Declaration
from morphls.formalisms.morph.syntax.parser import parse
from morphls.limits import checkpoint
from morphls.query.files import File, language_of
from morphls.testing.tests import TestResult
from morphls.text.source import Span

_MOST_ROWS = 500
"""Of a longer table, only so many failures are listed, and the rows that pass are counted."""
_MOST_READINGS = 3


class Line(NamedTuple):
    label: str
    location: Span
    status: Literal["passed", "failed"] | None = None
    message: str | None = None
    expected: str | None = None
    actual: str | None = None


class Block(NamedTuple):
    title: str
    range: Span
    lines: Sequence[Line]


class Mark(NamedTuple):
    """A few words that are shown at an offset, and more for when the mouse is on them."""

    offset: int
    text: str
    more: str | None = None


def _declarations(file: File) -> Iterator[Declaration]:
    if file.source.path.lower().endswith(".morph"):
        yield from (declaration for declaration in file.document.declarations if declaration.keyword == "test")


def listed_tests(file: File) -> list[Block]:
    """Without results, and without the rows of tables. Nothing is compiled."""
    if language_of(file.source.path) == "twolc":
        from morphls.ide.foreign.words import tests

        return tests(file)
    if language_of(file.source.path) == "datr":
        return _statements(file)
    source, blocks = file.source, []
    for declaration in _declarations(file):
        checkpoint()
        header = Unit(declaration.text, parse("declaration", declaration.text))
        title = declaration.text
        if isinstance(node := header.node, tree.Test):
            title = node.title.text if node.title else header.source_of(node)
        lines = []
        for start, text in declaration.items():
            unit = Unit(text, parse(declaration.item_mode or "word-test", text))
            _, first, last = unit.place(unit.parsed.node)
            lines.append(
                Line(unit.source_of(unit.node) if unit.node else text, source.span(start + first, start + last))
            )
        blocks.append(Block(title, source.span(declaration.start, declaration.end), lines))
    return blocks


def _statements(file: File) -> list[Block]:
    from morphls.project.sources import datr_of

    spans = [file.source.span(test.start, test.end) for test in datr_of(file).tests]
    lines = [Line(" ".join(span.text.split()), span) for span in spans]
    return [Block("extensional statements", file.source.span(spans[0].start, spans[-1].end), lines)] if lines else []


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


def lenses(file: File, results: Iterable[TestResult]) -> list[tuple[Span, str]]:
    """For each block, its start and what its last run gave."""
    own = (result for result in results if result.block.path == file.source.path)
    counts = {header.start: Counter(one.status for one in found) for (header, _), found in _by_block(own).items()}
    starts = [one.start for one in _declarations(file)] or [block.range.start for block in listed_tests(file)]
    found = []
    for start in starts:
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
    return sorted([*found, *_readings(compilation, file, within)], key=lambda mark: mark.offset)


def _readings(compilation: Compilation, file: File, within: Span) -> Iterator[Mark]:
    for declaration in _declarations(file):
        for start, text in declaration.items() if declaration.item_mode == "word-test" else ():
            node = parse("word-test", text).node if within.start <= start + len(text) and start <= within.end else None
            if isinstance(node, tree.WordTest) and node.description is None:
                checkpoint()
                with suppress(MorphlsError):
                    if readings := compilation.morphology.analyze(node.word.text):
                        more = len(readings) - _MOST_READINGS
                        shown = ", ".join(readings[:_MOST_READINGS]) + f" and {more} more" * (more > 0)
                        yield Mark(start + node.end, shown, "\n".join(readings[:50]) if more > 0 else None)
