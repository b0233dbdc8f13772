import os
import time
from functools import partial

from morphls.cli import cores
from morphls.limits import LIMITS


def job(task):
    return task, os.getpid(), LIMITS.depth


def make_job(signal=None):
    def signalling(task):
        signal.touch()
        return job(task)

    return signalling


def cannot_make_job():
    os._exit(1)


def test_a_helper_takes_the_last_tasks_with_the_same_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(LIMITS, "depth", 77)
    signal = tmp_path / "helped"

    def waiting(task):
        for _ in range(1200):
            if not signal.exists():
                time.sleep(0.05)
        return job(task)

    results = list(cores.with_helpers(waiting, partial(make_job, signal), range(20), 1, 2))
    assert [(task, depth) for task, _, depth in results] == [(task, 77) for task in range(20)]
    assert results[0][1] == os.getpid() != results[-1][1]


def test_the_tasks_of_a_helper_that_dies_are_done_all_the_same():
    results = list(cores.with_helpers(job, cannot_make_job, range(9), 1, 2))
    assert results == [job(task) for task in range(9)]


def test_short_work_starts_no_process():
    assert list(cores.on_all_cores(job, cannot_make_job, range(3))) == [job(task) for task in range(3)]
