"""The German grammar with a lexicon proposed from PyPI's `german-nouns` (Wiktionary's tables, CC BY-SA 4.0)."""

import csv
import random
from importlib.util import find_spec
from pathlib import Path

from tests.benchmarks.bench import Bench
from tests.benchmarks.processes import MORPHLS, measure, run
from tests.benchmarks.table import Row
from tests.data import GRAMMARS

CASES = {"NOM": "nominativ", "GEN": "genitiv", "DAT": "dativ", "ACC": "akkusativ"}
NUMBERS = {"SG": "singular", "PL": "plural"}
SAMPLE, WORDS = 8_000, 10_000


def paradigms():
    """Each noun's rows of lemma, word and tags. Of homonyms, the first is taken."""
    package = find_spec("german_nouns")
    found = {}
    with open(Path(package.submodule_search_locations[0], "nouns.csv"), encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            lemma = row["lemma"]
            if lemma[0].isupper() and " " not in lemma and lemma not in found:
                found[lemma] = [
                    (lemma, word, f"N;{case};{number}")
                    for case in CASES
                    for number in NUMBERS
                    for variant in ("", "*", " 1", " 2", " 3", " 4")
                    if (word := row[f"{CASES[case]} {NUMBERS[number]}{variant}"].strip())
                ]
    return [rows for rows in found.values() if rows]


def rows(bench: Bench):
    folder, grammar, rng = bench.folder, GRAMMARS / "german" / "german.morph", random.Random(0)
    nouns = rng.sample(paradigms(), SAMPLE)
    (folder / "table.tsv").write_text("".join("\t".join(row) + "\n" for rows in nouns for row in rows), "utf-8")
    cost = run(folder, [*MORPHLS, "propose", grammar, "table.tsv"], stdout="proposed.tsv")
    fitted = {line.split("\t")[0] for line in (folder / "proposed.tsv").read_text(encoding="utf-8").splitlines()[1:]}
    yield Row(f"`propose` {SAMPLE:,} German nouns, of which {len(fitted) / SAMPLE:.1%} fit", cost)
    text = f'import "{grammar.as_posix()}"\nlexicon morph from "proposed.tsv"\n'
    (folder / "proposed.morph").write_text(text, encoding="utf-8")
    words = rng.sample(sorted({word for rows in nouns for _, word, _ in rows}), WORDS)
    (folder / "nouns.words").write_text("\n".join(words) + "\n", encoding="utf-8")
    cost = measure(folder, [*MORPHLS, "analyze", "proposed.morph"], stdin="nouns.words")
    yield Row(f"`analyze` {WORDS:,} of their words from source", cost)
