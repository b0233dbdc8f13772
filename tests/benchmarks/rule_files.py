"""Large files of rules by themselves: `check` and a key press, beside one run of HFST's compiler."""

from pathlib import Path

from tests.benchmarks import slips
from tests.benchmarks.bench import Bench
from tests.benchmarks.processes import MORPHLS, measure, run
from tests.benchmarks.real import REPOSITORIES, SHARED
from tests.benchmarks.table import Row

FILES = {
    "North Saami": SHARED / "giella-sme" / "phonology.twolc",
    "Plains Cree": REPOSITORIES / "lang-crk/src/fst/morphology/phonology.xfscript",
    "Ojibwe": REPOSITORIES / "lang-ciw/src/fst/morphology/phonology.xfscript",
}


def rows(bench: Bench):
    for language, original in FILES.items():
        if original.exists():
            home = bench.folder / "rules" / language
            home.mkdir(parents=True, exist_ok=True)
            (home / original.name).write_bytes(original.read_bytes())
            yield from _rows(bench, language, home / original.name)


def _rows(bench: Bench, language: str, path: Path):
    is_twolc = path.suffix == ".twolc"
    command = ["hfst-twolc", "-q", path, "-o", "rules.hfst"] if is_twolc else ["hfst-xfst", "-q", "-F", path]
    hfst = bench.remembered(f"{language}-hfst", lambda: run(bench.folder, command))
    ours = measure(bench.folder, [*MORPHLS, "check", path])
    earlier = bench.earlier_cost("check", path) if is_twolc else None
    yield Row(f"`check` the {language} rules", ours, hfst, earlier=earlier)
    earlier_command = bench.earlier if is_twolc else None
    yield slips.key_row(f"the {language} rules", path, slips.in_rules, hfst, earlier_command)
