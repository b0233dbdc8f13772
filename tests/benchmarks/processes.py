"""Timing whole processes."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from tests.benchmarks.table import Cost

MORPHLS = [sys.executable, "-m", "morphls"]

use_cpu_time = False
"""For a busy machine, where the time on the clock says little."""

_RUNS, _PATIENCE = 3, 3.0

# A child's peak memory starts at its parent's, so a process as small as can be starts the command and reports on it.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as report:
    print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss, file=report)
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Failure(Exception):
    """A tool failed or answered wrongly, so there is no figure."""


def run(folder: Path, command, *, stdin=os.devnull, stdout=os.devnull) -> Cost:
    """The time and peak memory of a command, which must succeed."""
    with open(folder / stdin, "rb") as source, open(folder / stdout, "wb") as sink:
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, "cost.txt", *map(str, command)]
        done = subprocess.run(launcher, cwd=folder, stdin=source, stdout=sink, stderr=subprocess.PIPE, timeout=900)
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))} failed:\n{done.stderr.decode(errors='replace')[-2000:]}")
    elapsed, used, peak = (folder / "cost.txt").read_text().split()
    return Cost(float(used if use_cpu_time else elapsed), int(peak) / (2**20 if sys.platform == "darwin" else 2**10))


def measure(folder: Path, *commands, **files) -> Cost:
    """The cost of some commands in a row: the median of three runs, or of as many as start within three seconds."""
    runs, start = [], time.perf_counter()
    while len(runs) < _RUNS and time.perf_counter() - start < _PATIENCE:
        costs = [run(folder, command, **files) for command in commands]
        runs.append(Cost(sum(cost.seconds for cost in costs), max(cost.megabytes for cost in costs)))
    return Cost(*map(statistics.median, zip(*runs, strict=True)))
