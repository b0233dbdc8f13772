"""The protocol's own sign of progress, which most editors show without any set-up."""

from __future__ import annotations

import threading
from functools import partial
from itertools import count

from lsprotocol import types
from pygls.lsp.server import LanguageServer


class Progress:
    """One sign at a time. The client must first accept its token, and the answer comes on another thread."""

    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self._numbers = count(1)
        self._lock = threading.Lock()
        self._token: str | None = None
        self._message = ""
        self._has_begun = False

    def show(self, message: str) -> None:
        with self._lock:
            is_news, self._message = message != self._message, message
            if self._token is None:
                self._token = f"morphls/{next(self._numbers)}"
                params = types.WorkDoneProgressCreateParams(self._token)
                self._server.window_work_done_progress_create(params, partial(self._begin, self._token))
            elif self._has_begun and is_news:
                self._send(self._token, types.WorkDoneProgressReport(message=message))

    def _begin(self, token: str, _: None) -> None:
        with self._lock:
            self._send(token, types.WorkDoneProgressBegin("morphls", message=self._message))
            if token == self._token:
                self._has_begun = True
            else:  # The work is over, and the client waits for its end.
                self._send(token, types.WorkDoneProgressEnd())

    def end(self) -> None:
        with self._lock:
            if self._token is not None and self._has_begun:
                self._send(self._token, types.WorkDoneProgressEnd())
            self._token, self._has_begun = None, False

    def _send(self, token: str, value: object) -> None:
        self._server.progress(types.ProgressParams(token, value))
