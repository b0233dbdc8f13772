"""Checks the grammars of the open files, and tells the editor what it finds."""

from __future__ import annotations

import logging
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import islice
from weakref import WeakKeyDictionary, WeakSet

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from morphls.compiler.diagnose import finished
from morphls.errors import MorphlsError
from morphls.ide.sheets import names_a_sheet, shown_in_text
from morphls.ide.test_results import tested_files
from morphls.limits import Cancelled, cancellable, checkpoint
from morphls.query.files import UnreadableError, forget_links
from morphls.server.extensions import file_tests
from morphls.server.grammars import Grammar, TestRun
from morphls.server.progress import Progress
from morphls.server.session import Session
from morphls.server.strays import shown_diagnostics
from morphls.testing.tests import TestResult
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

_MOST_IN_A_FILE = 500
_PATIENCE = 0.4
"""On open and on save, the second tier is held back for so many seconds of tests, to give one answer and not two."""
_POLLS_TO_A_SEARCH = 3


class Checker:
    """The worker's `Background`."""

    def __init__(self, server: LanguageServer, session: Session) -> None:
        self._server, self._session = server, session
        self.is_watched = False
        """Whether the client tells of new files."""
        self._shown: dict[str, tuple[int | None, list[types.Diagnostic]]] = {}
        self._counts: Counter[str] = Counter()
        self._is_noticed = True
        self._is_busy = self._is_unpublished = False
        self._is_first_tier_unpublished = False
        self._shown_runs: list[TestRun] = []
        self._told: WeakKeyDictionary[Grammar, list[TestResult]] = WeakKeyDictionary()
        """The results that were last sent as `morphls/testResults`."""
        self._polls = 0
        self._confessed: set[str] = set()
        self._progress = Progress(server)
        self._opened: WeakSet[Grammar] = WeakSet()
        """Those whose first checks and tests have ended."""

    def run_tests(self, uri: str) -> None:
        """For each grammar that holds a file. The file's diagnostics are then sent even if they are the same."""
        self._session.is_typing = False
        with suppress(MorphlsError):
            for grammar in self._session.view(uri).grammars:
                grammar.owes_tests = True
                if grammar not in self._session.active:
                    self._test(grammar)
        if uri in self._shown:
            self._shown[uri] = -1, self._shown[uri][1]

    def notice(self) -> None:
        self._is_noticed, self._is_unpublished = False, True
        self._is_first_tier_unpublished = True
        self._get_busy()

    def _get_busy(self) -> None:
        if not self._is_busy:
            self._is_busy = True
            self._server.protocol.notify("morphls/status", {"state": "checking"})

    def _show_progress(self, grammar: Grammar, doing: str) -> None:
        """While a repository is opened, which takes seconds."""
        window = self._session.capabilities.window
        if window and window.work_done_progress and grammar not in self._opened and os.path.isdir(grammar.root):
            self._progress.show(f"{doing} {os.path.basename(grammar.root)}")

    def poll(self) -> None:
        """Look at the disk. Even a client that watches files does so only within its folders."""
        session, self._polls = self._session, self._polls + 1
        forget_links()
        if session.documents and not self.is_watched and self._polls % _POLLS_TO_A_SEARCH == 0:
            session.search()
        before = session.active
        session.refresh()
        if session.active != before or any(one.owes_tests or not one.is_diagnosed for one in session.active):
            self.notice()
        if session.lapsed():
            self.notice()

    def diagnose_locally(self) -> bool:
        """The first tier. What it changes is published at once."""
        with self._session.workspace.files.at_one_moment():
            return self._diagnose_locally()

    def _diagnose_locally(self) -> bool:
        if not self._is_noticed:
            self._is_noticed = True
            self._session.refresh()
        grammar = next((grammar for grammar in self._session.active if not grammar.is_diagnosed_locally), None)
        if grammar is not None:
            with self._guarded(grammar):
                self._show_progress(grammar, "reading")
                self._publish_reading_faults(grammar)
                grammar.diagnose_locally()
            self._is_first_tier_unpublished = True
            return True
        if self._is_first_tier_unpublished and self._undiagnosed():
            self._publish(is_final=False)
        self._is_first_tier_unpublished = False
        return False

    def _publish_reading_faults(self, grammar: Grammar) -> None:
        """For the file that has just been opened, since a repository's first tier takes seconds the first time."""
        session, compilation = self._session, grammar.compilation
        for key, document in islice(session.documents.items(), 1):
            file = compilation.files.get(key)
            if file is None or document.uri in self._shown or session.project.repositories.leaves_out(grammar.root):
                return
            if faults := finished(compilation, compilation.formalism_of(file).reading_faults(file)):
                self._send(document.uri, document.version, [session.diagnostic(one) for one in _first(faults)])

    def _send(self, uri: str, version: int | None, diagnostics: list[types.Diagnostic]) -> None:
        self._shown[uri] = version, diagnostics
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics, version))

    def diagnose(self, is_stale: Callable[[], bool]) -> bool:
        """The second tier."""
        if grammar := self._undiagnosed():
            with self._guarded(grammar), cancellable(is_stale):
                self._show_progress(grammar, "checking")
                grammar.diagnose()
            self._is_unpublished = True
            return True
        if self._is_unpublished and not self._session.is_typing:
            deadline = time.thread_time() + _PATIENCE
            with suppress(Cancelled), cancellable(lambda: is_stale() or time.thread_time() > deadline):
                while self.test():
                    pass
            if is_stale():
                return True
        runs = [grammar.last_run for grammar in self._session.active]
        if self._is_unpublished or runs != self._shown_runs:
            self._publish(is_final=True)
            self._is_unpublished = False
        if runs != self._shown_runs:
            self._shown_runs = runs
            self._refresh()
        return False

    def test(self) -> bool:
        for grammar in self._session.active:
            if grammar.owes_tests:
                self._test(grammar)
                return True
            if grammar.last_run.results and grammar.last_run.results is not self._told.get(grammar):
                self._tell_results(grammar)  # An edit was undone, or a request ran them for one file.
                return True
        for grammar in self._session.lapsed():
            self._test(grammar)
            return True
        return False

    def rest(self) -> None:
        self._opened.update(self._session.active)
        self._progress.end()
        if self._is_busy:
            self._is_busy = False
            status = {"state": "ready", "errors": self._counts["error"], "warnings": self._counts["warning"]}
            self._server.protocol.notify("morphls/status", status)

    def confess(self, error: Exception) -> None:
        """Tell of a fault of our own, once."""
        if repr(error) not in self._confessed:
            self._confessed.add(repr(error))
            logging.error("a fault in morphls", exc_info=error)
            message = f"morphls itself failed ({error!r}). Please report this, with the language server's log."
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, message))

    def _undiagnosed(self) -> Grammar | None:
        return next((grammar for grammar in self._session.active if not grammar.is_diagnosed), None)

    def _test(self, grammar: Grammar) -> None:
        with self._guarded(grammar):
            self._show_progress(grammar, "testing")
            grammar.run_tests()
            # Only a grammar with an open file is told of again if this is cancelled.
            with nullcontext() if grammar in self._session.active else cancellable(lambda: False):
                self._tell_results(grammar)
        grammar.owes_tests = False

    def _tell_results(self, grammar: Grammar) -> None:
        self._get_busy()
        for path, blocks in tested_files(grammar.results()).items():
            checkpoint()
            tests = file_tests(self._session, self._session.uri(path), blocks)
            self._server.protocol.notify("morphls/testResults", tests)
        self._told[grammar] = grammar.last_run.results

    def _refresh(self) -> None:
        """Have the editor ask again for what it shows beside the text: it does so itself only for an edited file."""
        wishes, server = self._session.capabilities.workspace, self._server
        for wish, ask in (
            (wishes and wishes.code_lens, server.workspace_code_lens_refresh),
            (wishes and wishes.inlay_hint, server.workspace_inlay_hint_refresh),
            (wishes and wishes.semantic_tokens, server.workspace_semantic_tokens_refresh),
        ):
            if wish and wish.refresh_support:
                ask(None)

    @contextmanager
    def _guarded(self, grammar: Grammar) -> Iterator[None]:
        """Silence would say that the grammar is sound, so a check that fails becomes a diagnostic."""
        start = Source(grammar.root, "").span(0, 0)
        try:
            yield
        except UnreadableError as error:
            grammar.give_up(Diagnostic("unreadable-file", "error", start, str(error)))
        except Exception as error:
            logging.exception("a fault in morphls, checking %s", grammar.root)
            summary = f"morphls itself failed while checking this grammar: {error!r}"
            hint = "hint: please report this, with the grammar and the language server's log"
            grammar.give_up(Diagnostic("internal", "error", start, summary, notes=(hint,)))

    def _publish(self, *, is_final: bool) -> None:
        """A new version with the same diagnostics is told only once they are final."""
        session = self._session
        found: dict[str, dict[object, Diagnostic]] = {document.uri: {} for document in session.documents.values()}
        for grammar in session.active:
            for diagnostic in shown_diagnostics(session.project, grammar):
                one = shown_in_text([grammar.compilation], diagnostic) if names_a_sheet(diagnostic) else diagnostic
                key = one.code, one.span.start, one.span.end, one.summary
                found.setdefault(session.uri(one.path), {}).setdefault(key, one)
        self._counts = Counter(one.severity for in_file in found.values() for one in in_file.values())
        versions = {document.uri: document.version for document in session.documents.values()}
        for uri in [*found, *sorted(self._shown.keys() - found.keys())]:
            version, before = versions.get(uri), self._shown.get(uri)
            diagnostics = [session.diagnostic(one) for one in _first(list(found.get(uri, {}).values()))]
            is_news = diagnostics != (before[1] if before else [])
            if is_news or (is_final and (version, diagnostics) != before):
                self._send(uri, version, diagnostics)
            if uri not in found:
                self._shown.pop(uri)


def _first(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """As many as an editor can show after each key; errors are the last to be left out."""
    if len(diagnostics) <= _MOST_IN_A_FILE:
        return diagnostics
    *kept, last = sorted(diagnostics, key=lambda one: one.severity != "error")[:_MOST_IN_A_FILE]
    note = f"this file has {len(diagnostics) - _MOST_IN_A_FILE:,} more; `morphls check` lists them all"
    return [*kept, replace(last, notes=(*last.notes, note))]
