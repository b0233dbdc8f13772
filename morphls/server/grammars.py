"""What the server remembers of one grammar between edits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.project.diagnose import diagnose, finished
from morphls.project.workspace import Workspace
from morphls.query.files import File, identity
from morphls.server.documents import Edit
from morphls.testing.tests import TestResult, run_tests
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

Members = dict[str, tuple[str, File | None]]


class Grammar:
    def __init__(self, workspace: Workspace, root: str) -> None:
        self._workspace = workspace
        self.root = root
        self.members: Members = {}
        self._compilation: Compilation | None = None
        self._diagnostics: list[Diagnostic] = []
        self.is_diagnosed = self.is_diagnosed_in_part = False
        self._results: list[TestResult] = []
        """Of the text as it is now. A run that is cancelled goes on from here."""
        self.last_run = TestRun([])
        self.owes_tests = True

    def update(self, members: Members) -> None:
        if members != self.members:
            self.members, self._compilation, self._results = members, None, []
            self.is_diagnosed = self.is_diagnosed_in_part = False

    @property
    def compilation(self) -> Compilation:
        if self._compilation is None:
            self._compilation = self._workspace.compile(self.root)
        return self._compilation

    def diagnose(self) -> None:
        if not self.is_diagnosed:
            self._diagnostics, self.is_diagnosed = diagnose(self.compilation), True

    def diagnose_in_part(self) -> bool:
        """Make do with what compiling found, until the checks are done. False if that is no news."""
        found = finished(self.compilation, self.compilation.findings, self.compilation.program.diagnostics)
        if found or any(one.severity == "error" for one in self._diagnostics):
            self._diagnostics, self.is_diagnosed_in_part = found, True
        return self.is_diagnosed_in_part

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The latest, with the tests that failed when they last ran."""
        failed = self._moved(self.last_run.failed)
        return [*self._diagnostics, *filter(None, (result.diagnostic for result in failed))]

    def run_tests(self) -> list[TestResult]:
        self.last_run = TestRun(run_tests(self.compilation, self._results))
        return self.last_run.results

    def give_up(self, diagnostic: Diagnostic) -> None:
        """Say why this version cannot be checked or tested."""
        self._diagnostics = [*(self._diagnostics if self.is_diagnosed else ()), diagnostic]
        self.is_diagnosed, self.owes_tests, self.last_run = True, False, TestRun([])

    @property
    def is_compiled(self) -> bool:
        return self._compilation is not None

    def results(self, source: Source | None = None) -> Iterator[TestResult]:
        """Of the last run, but for the lines edited since; with a source, only of the blocks in that file."""
        return self._moved(one for one in self.last_run.results if source is None or one.block.path == source.path)

    def _moved(self, results: Iterable[TestResult]) -> Iterator[TestResult]:
        return self.last_run.moved(results, {key: file.source for key, (_, file) in self.members.items() if file})


class TestRun:
    """Results whose places follow the edits that come after the run."""

    def __init__(self, results: list[TestResult]) -> None:
        self.results = results
        self.failed = [result for result in results if result.status == "failed"]
        spans = [span for result in results for span in (result.block, result.span)]
        for diagnostic in filter(None, (result.diagnostic for result in self.failed)):
            spans += [diagnostic.span, *(related.span for related in diagnostic.related)]
        self._keys = {path: identity(path) for path in {span.path for span in spans}}
        self._places: dict[str, dict[tuple[int, int], int]] = {}
        """For each file: the stretches that are still whole, and how far each has moved."""
        for span in spans:
            self._places.setdefault(self._keys[span.path], {})[span.start, span.end] = 0

    def follow(self, key: str, edit: Edit, text: str) -> None:
        """`text` is the file after the edit. A new line, before or after a stretch, leaves it whole."""
        first, last, length = edit
        growth = length - (last - first)
        opens_line = text[first : first + 1] in ("\n", "")
        ends_line = text[first + length - 1 : first + length].isspace()
        self._places[key] = {
            (start, end): shift + growth if last <= start + shift else shift
            for (start, end), shift in self._places.get(key, {}).items()
            if last < start + shift + ends_line or first > end + shift - opens_line
        }

    def forget(self, key: str) -> None:
        self._places.pop(key, None)

    def moved(self, results: Iterable[TestResult], sources: dict[str, Source]) -> Iterator[TestResult]:
        def now(span: Span) -> Span | None:
            key = self._keys[span.path]
            shift = self._places.get(key, {}).get((span.start, span.end))
            return (
                None if shift is None or key not in sources else sources[key].span(span.start + shift, span.end + shift)
            )

        for result in results:
            if (span := now(result.span)) is None:
                continue
            diagnostic = result.diagnostic
            if diagnostic is not None:
                related = tuple(replace(one, span=at) for one in diagnostic.related if (at := now(one.span)))
                diagnostic = replace(diagnostic, span=now(diagnostic.span) or span, related=related, fixes=())
            block = now(result.block) or span
            is_same = (block.source, span.source) == (result.block.source, result.span.source) and diagnostic is None
            yield result if is_same else replace(result, block=block, span=span, diagnostic=diagnostic)
