"""One line on a terminal that says how long work is going. Elsewhere, and for short work, nothing is shown."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN = 0.25


class _Line:
    """The last line of standard error. It is rewritten with carriage returns, which every terminal knows."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._width = 0

    def show(self, text: str) -> None:
        from shutil import get_terminal_size

        from wcwidth import wcswidth

        while len(text) > 1 and wcswidth(text) >= get_terminal_size().columns:
            text = "…" + text[2:]
        with self.lock:
            self.erase()
            sys.stderr.write(text)
            sys.stderr.flush()
            self._width = max(len(text), wcswidth(text))

    def erase(self) -> None:
        with self.lock:
            if self._width:
                sys.stderr.write(f"\r{' ' * self._width}\r")
                sys.stderr.flush()
                self._width = 0


_LINE = _Line()


@contextmanager
def progress_hidden() -> Iterator[None]:
    """For writing to the terminal while progress may be shown."""
    with _LINE.lock:
        _LINE.erase()
        yield


@contextmanager
def progress(doing: str, done: Callable[[], str] | None = None) -> Iterator[None]:
    """Show what is being done, how much of it is `done`, and for how long. The line is gone afterwards."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    from morphls.text.render import visible

    started, is_over = time.monotonic(), threading.Event()

    def keep_showing() -> None:
        pause = _QUIET_SECONDS
        while not is_over.wait(pause):
            amount = f"{done()}, " if done else ""
            _LINE.show(f"{visible(doing)}: {amount}{time.monotonic() - started:.0f} s")
            pause = _SECONDS_BETWEEN

    painter = threading.Thread(target=keep_showing, daemon=True)
    painter.start()
    try:
        yield
    finally:
        is_over.set()
        painter.join()
        _LINE.erase()
