"""Shares a long list of tasks among the processor's cores, once it is clear that this pays."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from morphls.limits import LIMITS

Task = TypeVar("Task")
Result = TypeVar("Result")

_SECONDS_ALONE = 3.0
"""Of processor time. Until then caches fill, so the pace says little."""
_SECONDS_OF_A_BATCH = 0.25
_MOST_HELPERS = 7
"""Each holds a grammar of its own in memory."""

_job: Callable[[Any], Any]
"""That of a helping process."""


def on_all_cores(
    job: Callable[[Task], Result], make_job: Callable[[], Callable[[Task], Result]], tasks: Sequence[Task]
) -> Iterator[Result]:
    """The results, in order. `make_job` gives the same job in a new process; it, tasks and results must pickle."""
    started = time.process_time()
    halfway: tuple[float, int] | None = None
    for done, task in enumerate(tasks, 1):
        yield job(task)
        now = time.process_time()
        if halfway is None:
            if now - started >= _SECONDS_ALONE / 2:
                halfway = (now, done)
        elif now - halfway[0] >= _SECONDS_ALONE / 2:
            pace = (now - halfway[0]) / (done - halfway[1])
            # A new process takes about as long to get up to speed as this one has run. It must earn that twice.
            helpers = min(_cores() - 1, _MOST_HELPERS, int(pace * (len(tasks) - done) / (2 * now)))
            if helpers > 0:
                yield from with_helpers(job, make_job, tasks[done:], helpers, int(_SECONDS_OF_A_BATCH / pace) + 1)
                return
            halfway = (now, done)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def with_helpers(
    job: Callable[[Task], Result],
    make_job: Callable[[], Callable[[Task], Result]],
    tasks: Sequence[Task],
    helpers: int,
    batch_size: int,
) -> Iterator[Result]:
    """This process works from the first task on, and the helpers from the last. It waits for none of them.

    It redoes whatever they fail at.
    """
    from concurrent.futures import Future, ProcessPoolExecutor
    from multiprocessing import get_context

    batches = [tasks[start : start + batch_size] for start in range(0, len(tasks), batch_size)]
    futures: dict[int, Future[list[Result]]] = {}
    pool = None
    try:
        with suppress(OSError, RuntimeError):  # Some systems allow no processes, or no locks between them.
            pool = ProcessPoolExecutor(helpers, get_context("spawn"), _start_helper, (make_job, vars(LIMITS)))
            for number in reversed(range(len(batches))):
                futures[number] = pool.submit(_run_batch, batches[number])
        for number, batch in enumerate(batches):
            future = futures.get(number)
            if future is None or future.cancel() or not future.done() or future.exception():
                yield from map(job, batch)
            else:
                yield from future.result()
    finally:
        if pool:
            pool.shutdown(wait=False, cancel_futures=True)


def _start_helper(make_job: Callable[[], Callable[[Any], Any]], limits: dict[str, int]) -> None:
    global _job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the first process to report.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    vars(LIMITS).update(limits)
    _job = make_job()


def _end_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _run_batch(tasks: Sequence[Any]) -> list[Any]:
    return list(map(_job, tasks))
