"""Measures morphls beside HFST and foma, and prints a Markdown table. docs/benchmarks.md has the method."""

import argparse
import os
import platform
import re
import shutil
import sys
import tempfile
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from morphls.fst.runtime.kernel import DESCRIPTION
from tests.benchmarks import building, earlier, hfst, looking_up, processes, proposing, real, rule_files, slips
from tests.benchmarks.bench import Bench
from tests.benchmarks.table import heading
from tests.data import GRAMMARS, ROOT

PEERS = ["hfst-lexc", "hfst-optimized-lookup", "foma", "flookup"]
FOR_EACH_GRAMMAR = {
    "typing": slips.typing_rows,
    "compile": building.compile_rows,
    "analyze": looking_up.analyze_rows,
    "text": looking_up.text_rows,
}
OTHERS = {"rules": [rule_files.rows], "growth": [building.growth_rows, slips.growth_rows], "propose": [proposing.rows]}
PARTS = [*FOR_EACH_GRAMMAR, *OTHERS]


def machine():
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}, {DESCRIPTION}; load average at the start {os.getloadavg()[0]:.1f}. "
        f"Times are {'CPU times' if processes.use_cpu_time else 'by the clock'}."
    )


def parse_arguments():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    option = parser.add_argument
    option("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    option("--only", action="append", metavar="LANGUAGE", help="of the real grammars, take only this one")
    option("--against", metavar="COMMIT", help="add a column for another commit of morphls")
    option("--cpu", action="store_true", help="give CPU times, as on a busy machine (Linux only)")
    option("--keep", type=Path, metavar="FOLDER", help="work in this folder, and use again what it holds")
    option("--build-repositories", action="store_true", help="have HFST build the repositories too, which takes long")
    option("--hfst-builds", type=Path, metavar="FOLDER", help="keep those builds here; by default in the other folder")
    arguments = parser.parse_args()
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}: choose from {', '.join(PARTS)}")
    if missing := [tool for tool in PEERS if not shutil.which(tool)]:
        parser.error(f"HFST and foma are needed, but there is no {missing[0]}")
    return arguments


def tasks(bench: Bench, parts: list[str]):
    """Each gives some rows."""
    for part in parts:
        if part in FOR_EACH_GRAMMAR:
            yield from (partial(FOR_EACH_GRAMMAR[part], bench, grammar) for grammar in bench.grammars)
        elif part == "propose" and not find_spec("german_nouns"):
            print("propose: skipped, for want of german-nouns (pip install -e '.[benchmark]')", file=sys.stderr)
        else:
            yield from (partial(rows, bench) for rows in OTHERS[part])


def write_bytecode(folder: Path, commit: str | None):
    """An installed package has its bytecode, even where a checkout may not."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    packages = [ROOT / "morphls", folder / commit / "morphls"] if commit else [ROOT / "morphls"]
    processes.run(folder, [sys.executable, "-m", "compileall", "-q", *packages])
    processes.run(folder, [*processes.MORPHLS, "check", GRAMMARS / "papers" / "trost.morph"])  # For the libraries.


def main():
    arguments = parse_arguments()
    processes.use_cpu_time, hfst.may_build_repositories = arguments.cpu, arguments.build_repositories
    with tempfile.TemporaryDirectory() as temporary:
        folder = (arguments.keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        grammars = [one for one in real.present(folder) if not arguments.only or one.name in arguments.only]
        other = earlier.checked_out(folder, arguments.against) if arguments.against else None
        builds = (arguments.hfst_builds or folder / "hfst-builds").resolve()
        bench = Bench(folder, builds, grammars, other, arguments.against)
        write_bytecode(folder, arguments.against)
        print(machine(), "", heading(arguments.against), sep="\n", flush=True)
        has_failed = False
        for task in tasks(bench, arguments.parts or PARTS):
            try:
                for row in task():
                    print(row.markdown(bool(other)), flush=True)
            except processes.Failure as failure:
                print(f"error: {failure}", file=sys.stderr)
                has_failed = True
    sys.exit(int(has_failed))


main()
