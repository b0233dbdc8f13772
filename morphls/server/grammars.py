"""What the server remembers of one grammar between edits."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.compiler.diagnose import diagnose, local_diagnostics
from morphls.project.workspace import Workspace
from morphls.query.files import File
from morphls.server.documents import Edit
from morphls.server.places import Places, Sources, spans_of
from morphls.server.repositories import tests_on_save
from morphls.testing.tests import TestResult, run_tests
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

Members = dict[str, tuple[str, File | None]]

_SLOW_SECONDS = 0.25
_KEPT_RUNS = 4
"""The results of so many tested versions are kept, for when an edit is undone."""


def _fault_of(diagnostic: Diagnostic) -> Hashable:
    """Equal for two reports of one fault."""
    return diagnostic.code, diagnostic.span, diagnostic.summary


class Grammar:
    """Its diagnostics come in two tiers: those of single declarations, and then those of the whole grammar."""

    def __init__(self, workspace: Workspace, root: str) -> None:
        self._workspace = workspace
        self.root = root
        self.members: Members = {}
        self._compilation: Compilation | None = None
        self._first_tier: list[Diagnostic] = []
        self._second_tier: list[Diagnostic] = []
        """What only the checks of the whole grammar found, when they last ended."""
        self._places = Places(())
        """Of the second tier."""
        self._diagnostics: list[Diagnostic] = []
        """Both tiers in their order, if `is_diagnosed`."""
        self.is_diagnosed = self.is_diagnosed_locally = False
        self.is_slow_to_check = False
        """Whether the second tier has ever taken long enough to notice."""
        self._results: list[TestResult] = []
        """Of the text as it is now. A run that is cancelled goes on from here."""
        self.last_run = TestRun([])
        self._runs: deque[tuple[dict[str, str], list[TestResult]]] = deque(maxlen=_KEPT_RUNS)
        """Earlier results, each with the texts that gave them."""
        self.owes_tests = True

    def update(self, members: Members) -> None:
        if members != self.members:
            self.members, self._compilation, self._results = members, None, []
            self.is_diagnosed = self.is_diagnosed_locally = False

    def follow(self, key: str, edit: Edit, text: str) -> None:
        """Move earlier findings with an edit. `text` is the file after it."""
        self._places.follow(key, edit, text)
        self.last_run.places.follow(key, edit, text)

    def forget(self, key: str) -> None:
        """Drop earlier findings in a file whose text has been replaced."""
        self._places.forget(key)
        self.last_run.places.forget(key)

    @property
    def compilation(self) -> Compilation:
        if self._compilation is None:
            tests = tests_on_save(self._workspace, self.root)
            self._compilation = self._workspace.compile(self.root, tests=tests)
        return self._compilation

    def diagnose_locally(self) -> list[Diagnostic]:
        if not self.is_diagnosed_locally:
            self._first_tier, self.is_diagnosed_locally = local_diagnostics(self.compilation), True
            self._recall_tests()
        return self._first_tier

    def diagnose(self) -> None:
        if not self.is_diagnosed:
            self.diagnose_locally()
            start = time.thread_time()
            try:
                self._conclude(diagnose(self.compilation))
            finally:
                self.is_slow_to_check |= time.thread_time() - start > _SLOW_SECONDS

    def _conclude(self, diagnostics: list[Diagnostic]) -> None:
        local = set(map(_fault_of, self._first_tier))
        self._second_tier = [one for one in diagnostics if _fault_of(one) not in local]
        self._places = Places(spans_of(self._second_tier))
        self._diagnostics, self.is_diagnosed = diagnostics, True

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The latest of each tier, with the tests that failed when they last ran."""
        sources = self._sources()
        checked = self._diagnostics if self.is_diagnosed else [*self._first_tier, *self._carried_over(sources)]
        failed = self.last_run.moved(self.last_run.failed, sources)
        return [*checked, *(result.diagnostic for result in failed if result.diagnostic)]

    def _carried_over(self, sources: Sources) -> Iterator[Diagnostic]:
        for old in self._second_tier:
            if span := self._places.span(old.span, sources):
                yield self._places.diagnostic(old, span, sources)

    def run_tests(self) -> list[TestResult]:
        self.last_run = TestRun(run_tests(self.compilation, self._results))
        texts = self._texts()
        others = [run for run in self._runs if run[0] != texts]
        self._runs = deque([*others, (texts, self.last_run.results)], _KEPT_RUNS)
        return self.last_run.results

    def _recall_tests(self) -> None:
        """A text that has been tested before, as after an undo, has the results that it had then."""
        texts = self._texts()
        for tested, results in self._runs:
            if tested == texts:
                self.last_run = TestRun(results)

    @property
    def has_outdated_results(self) -> bool:
        """Whether the tests last ran on another text."""
        texts = self._texts()
        return any(results is self.last_run.results and tested != texts for tested, results in self._runs if results)

    def give_up(self, diagnostic: Diagnostic) -> None:
        """Say why this version cannot be checked or tested."""
        if not self.is_diagnosed_locally:
            self._first_tier, self.is_diagnosed_locally = [], True
        self._conclude([*(self._diagnostics if self.is_diagnosed else self._first_tier), diagnostic])
        self.owes_tests, self.last_run = False, TestRun([])

    def results(self, source: Source | None = None) -> Iterator[TestResult]:
        """Of the last run, but for the lines edited since; with a source, only of the blocks in that file."""
        own = (one for one in self.last_run.results if source is None or one.block.path == source.path)
        return self.last_run.moved(own, self._sources())

    def _sources(self) -> Sources:
        return {key: file.source for key, (_, file) in self.members.items() if file}

    def _texts(self) -> dict[str, str]:
        return {source.path: source.text for source in self._sources().values()}


class TestRun:
    """Results whose places follow the edits that come after the run."""

    def __init__(self, results: list[TestResult]) -> None:
        self.results = results
        self.failed = [result for result in results if result.status == "failed"]
        lines = (span for result in results for span in (result.block, result.span))
        self.places = Places([*lines, *spans_of(result.diagnostic for result in self.failed if result.diagnostic)])

    def moved(self, results: Iterable[TestResult], sources: Sources) -> Iterator[TestResult]:
        for result in results:
            if (span := self.places.span(result.span, sources)) is None:
                continue
            diagnostic = result.diagnostic
            if diagnostic is not None:
                at = self.places.span(diagnostic.span, sources) or span
                diagnostic = self.places.diagnostic(diagnostic, at, sources)
            block = self.places.span(result.block, sources) or span
            is_same = (block.source, span.source) == (result.block.source, result.span.source) and diagnostic is None
            yield result if is_same else replace(result, block=block, span=span, diagnostic=diagnostic)
