"""The one thread that runs the compiler, and the order in which it works.

Edits and requests come first, in the order in which they arrived, so a request sees the text that it was made for. The
rest follows in the order of `Turn`. Work of a later turn is cancelled at its next checkpoint when work of an earlier
one arrives, and begun again afterwards, with what the compiler has kept.
"""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import partial
from typing import Protocol

from morphls.limits import Cancelled, cancellable

_STACK_BYTES = 16 << 20
"""A new thread's stack is too small for Python's recursion limit on macOS."""
_POLL_SECONDS = 1.0
_SWITCH_SECONDS = 0.001
"""A message passes between threads several times on its way in, and waits this long each time while a check runs."""
_QUICK_SECONDS = 0.05
"""For so much work a quick request keeps its place, whatever comes behind it."""
_THRESHOLDS = (5_000, 2, 400)
"""For the garbage collector. A key waits while it runs, so its young rounds are short and its full ones are rare."""
_GROWTH = 1.3
_MOST_CHANGES = 500
_IDLE_POLLS = 5
"""All garbage is collected after so much growth in objects, once nothing has come for so many polls: it can take a
second, and cannot give way. After so many changes it does not wait for such a pause."""


class Turn(IntEnum):
    """When a piece of work is done, the most urgent first."""

    CHANGE = auto()
    IN_ORDER = auto()
    """A request that runs to its end before anything that was sent after it."""
    QUICK = auto()
    """As `IN_ORDER`; but if it proves slow, as one that needs the grammar's words can, it becomes `SLOWED`."""
    FIRST_TIER = auto()
    """Compiling, and the checks of single declarations."""
    BETWEEN_TIERS = auto()
    """What editors ask by themselves after each key, where the answer needs no word."""
    SLOWED = auto()
    SECOND_TIER = auto()
    """The checks of the whole grammar."""
    AFTER_CHECKS = auto()
    SEARCH = auto()
    """A request that may take seconds, and that the user does not wait for to go on typing."""
    TESTS = auto()


class Background(Protocol):
    """The work that nobody asks for. Each step returns whether there was anything to do."""

    def notice(self) -> None: ...
    def diagnose_locally(self) -> bool: ...
    def diagnose(self, is_stale: Callable[[], bool]) -> bool: ...
    def test(self) -> bool: ...
    def rest(self) -> None: ...
    def poll(self) -> None: ...
    def confess(self, error: Exception) -> None: ...


class OutdatedError(Exception):
    """The file that a request was about has been edited."""


@dataclass(eq=False)
class _Job:
    work: Callable[[], object]
    uri: str | None
    turn: Turn
    future: Future[object] = field(default_factory=Future)


class Worker:
    def __init__(self, background: Background) -> None:
        self._background = background
        self._arrived: deque[_Job] = deque()
        self._most_urgent = Turn.TESTS
        """The earliest turn among the jobs that have arrived."""
        self._door = threading.Lock()
        """Guards those two."""
        self._waiting: list[_Job] = []
        self._bell = threading.Event()
        self._changes_made = 0
        self._owes_first_tier = False
        self._collected_at = self._objects = self._idle_polls = 0
        self._is_running = False

    def start(self) -> None:
        self._is_running = True
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.freeze()
        gc.set_threshold(*_THRESHOLDS)
        threading.stack_size(_STACK_BYTES)
        threading.Thread(target=self._run, name="compiler", daemon=True).start()
        threading.stack_size(0)

    def stop(self) -> None:
        """Cancel what runs, and begin nothing more."""
        self._is_running = False
        self.change(lambda: None)

    def change(self, work: Callable[[], object], edited: str | None = None) -> None:
        """Do something that may change a grammar. It voids the requests that wait about the file `edited`."""
        self._send(_Job(work, edited, Turn.CHANGE))

    def request(self, work: Callable[[], object], uri: str | None, turn: Turn) -> Future[object]:
        """Cancelling the future stops the work."""
        job = _Job(work, uri, turn)
        self._send(job)
        return job.future

    def _send(self, job: _Job) -> None:
        with self._door:
            self._arrived.append(job)
            self._most_urgent = min(self._most_urgent, job.turn)
        self._bell.set()

    def _receive(self) -> _Job:
        with self._door:
            job = self._arrived.popleft()
            self._most_urgent = min((one.turn for one in self._arrived), default=Turn.TESTS)
        return job

    def _must_give_way(self, turn: Turn) -> bool:
        return self._most_urgent < turn

    def _run(self) -> None:
        while self._is_running:
            try:
                self._step()
            except Cancelled:
                continue
            except Exception as error:
                self._background.confess(error)
                self._bell.wait(_POLL_SECONDS)

    def _step(self) -> None:
        self._bell.clear()
        if self._arrived:
            self._take(self._receive())
            return
        # Nearly every request needs the compilation, so only a change stops that.
        with cancellable(partial(self._must_give_way, Turn.IN_ORDER)):
            if self._background.diagnose_locally():
                return
        self._owes_first_tier = False
        if self._answer_one(before=Turn.SECOND_TIER):
            return
        if self._background.diagnose(partial(self._must_give_way, Turn.SECOND_TIER)):
            return
        if self._answer_one(before=Turn.TESTS):
            return
        with cancellable(partial(self._must_give_way, Turn.TESTS)):
            if self._background.test() or self._arrived:
                return
        self._background.rest()
        self._collect()
        if not self._bell.wait(_POLL_SECONDS):
            self._idle_polls += 1
            self._background.poll()

    def _collect(self) -> None:
        has_paused = self._idle_polls == _IDLE_POLLS
        is_due = has_paused and sys.getallocatedblocks() > _GROWTH * self._objects
        if is_due or self._changes_made > self._collected_at + _MOST_CHANGES:
            gc.collect()
            self._collected_at, self._objects = self._changes_made, sys.getallocatedblocks()

    def _take(self, job: _Job) -> None:
        self._idle_polls = 0
        if job.turn is Turn.CHANGE:
            self._make_change(job)
        elif job.turn is Turn.IN_ORDER:
            self._answer(job, lambda: False)
        elif job.turn is Turn.QUICK:
            self._answer_quickly(job)
        else:
            self._waiting.append(job)

    def _make_change(self, job: _Job) -> None:
        self._changes_made += 1
        self._owes_first_tier = True
        for waiting in self._waiting:
            if job.uri is not None and waiting.uri == job.uri:
                with suppress(InvalidStateError):
                    waiting.future.set_exception(OutdatedError())
        self._background.notice()
        job.work()

    def _answer_quickly(self, job: _Job) -> None:
        deadline = time.thread_time() + _QUICK_SECONDS
        is_awaited = self._owes_first_tier or any(one.turn < Turn.SLOWED for one in self._waiting)

        def is_in_the_way() -> bool:
            return (is_awaited or self._must_give_way(Turn.SLOWED)) and time.thread_time() > deadline

        try:
            self._answer(job, is_in_the_way)
        except Cancelled:
            job.turn = Turn.SLOWED
            self._waiting.append(job)

    def _answer_one(self, *, before: Turn) -> bool:
        """Whether a request of an earlier turn was waiting."""
        job = min(self._waiting, key=lambda one: one.turn, default=None)
        if job is None or job.turn >= before:
            return False
        self._answer(job, partial(self._must_give_way, job.turn))
        self._waiting.remove(job)
        return True

    @staticmethod
    def _answer(job: _Job, is_stale: Callable[[], bool]) -> None:
        """Raises `Cancelled` if the job is to be begun again."""
        if job.future.done():
            return
        with suppress(InvalidStateError):  # The client may cancel at any time.
            try:
                with cancellable(lambda: job.future.done() or is_stale()):
                    result = job.work()
            except Exception as error:
                job.future.set_exception(error)
            else:
                job.future.set_result(result)
