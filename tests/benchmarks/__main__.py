"""Measures morphls beside HFST and foma, and prints a Markdown table. docs/benchmarks.md has the method."""

import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

from tests.benchmarks import german, nouns, processes, replace, saami, slips
from tests.benchmarks.table import HEADING

PEERS = ["hfst-lexc", "hfst-lookup", "foma", "flookup"]
PARTS = {
    "build": (nouns.build_rows, PEERS),
    "lookup": (nouns.lookup_rows, PEERS),
    "editor": (nouns.editor_rows, PEERS),
    "types": (nouns.hierarchy_rows, []),
    "slips": (slips.rows, ["git"]),
    "german": (german.rows, []),
    "saami": (saami.rows, PEERS),
    "replace": (replace.rows, ["hfst-xfst"]),
}


def lacking(part):
    if part == "german" and not find_spec("german_nouns"):
        return ["german-nouns (pip install -e '.[benchmark]')"]
    return [tool for tool in PARTS[part][1] if not shutil.which(tool)]


def hardware():
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}; load average at the start {os.getloadavg()[0]:.1f}. "
        f"Commands are timed by {'their CPU time' if processes.use_cpu_time else 'the clock'}."
    )


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work in this folder, and leave the files there")
    parser.add_argument("--cpu", action="store_true", help="give commands' CPU time, as on a busy machine")
    arguments = parser.parse_args()
    processes.use_cpu_time = arguments.cpu
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}: choose from {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (arguments.keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        # An installed package has its bytecode, even where a checkout may not.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        processes.run(folder, [*processes.MORPHLS, "--help"])
        print(hardware(), "", HEADING, sep="\n", flush=True)
        for part in arguments.parts or PARTS:
            start = time.perf_counter()
            if missing := lacking(part):
                print(f"{part}: skipped, for want of {', '.join(missing)}", file=sys.stderr)
                continue
            for row in PARTS[part][0](folder):
                print(row, flush=True)
            if not sys.stdout.isatty():
                print(f"{part}: took {time.perf_counter() - start:.0f} s", file=sys.stderr)


main()
