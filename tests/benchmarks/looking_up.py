"""`analyze` and `text` from an `.mfst`, beside the readers of HFST and foma on the same transducer."""

import re
from pathlib import Path
from unicodedata import normalize

from morphls.fst.runtime import att, mfst
from tests.benchmarks import words
from tests.benchmarks.bench import Bench
from tests.benchmarks.building import compiled
from tests.benchmarks.processes import MORPHLS, Failure, measure, run
from tests.benchmarks.real import Grammar
from tests.benchmarks.table import Row

WORDS, TOKENS = 200_000, 1_000_000


def prepare(bench: Bench, grammar: Grammar) -> Path:
    """The `.mfst`. Beside it are then the same transducer for the peers, the words and the text."""
    path = compiled(bench, grammar)
    if not path.with_suffix(".text").exists():
        transducer = mfst.loads(path.read_bytes()).permissive
        path.with_suffix(".att").write_text(att.dumps(transducer), encoding="utf-8")
        _convert(bench.folder, path.stem)
        distinct = words.distinct_words(transducer.packed, WORDS)
        tokens = words.zipf_tokens(distinct, TOKENS)
        path.with_suffix(".words").write_text("\n".join(distinct) + "\n", encoding="utf-8")
        path.with_suffix(".tokens").write_text("\n".join(tokens) + "\n", encoding="utf-8")
        path.with_suffix(".text").write_text(words.running_text(tokens), encoding="utf-8")
    return path


def _convert(folder: Path, name: str):
    run(folder, ["hfst-txt2fst", f"{name}.att", "-o", f"{name}.hfst"])
    run(folder, ["hfst-invert", f"{name}.hfst", "-o", f"{name}.inverted"])
    run(folder, ["hfst-fst2fst", "-O", f"{name}.inverted", "-o", f"{name}.hfstol"])
    text = (folder / f"{name}.att").read_text(encoding="utf-8")
    (folder / f"{name}.foma-att").write_text(text.replace("@_SPACE_@", " "), encoding="utf-8")
    run(folder, ["foma", "-e", f"read att {name}.foma-att", "-e", f"save stack {name}.foma", "-s"])


def _answers(path: Path) -> set[str]:
    """Each word with each reading. The tools differ in order, in repeats and in how they show an unknown word."""
    lines = normalize("NFC", path.read_text(encoding="utf-8")).split("\n")
    return {re.sub(r"@[PNRDCU]\.[^@]*@", "", line) for line in set(lines) if line and not line.endswith("+?")}


def analyze_rows(bench: Bench, grammar: Grammar):
    name, folder = prepare(bench, grammar).stem, bench.folder
    commands = [
        [*MORPHLS, "analyze", f"{name}.mfst"],
        ["hfst-optimized-lookup", "-q", f"{name}.hfstol"],
        ["flookup", f"{name}.foma"],
    ]
    costs, expected = [], None
    for command in commands:
        costs.append(measure(folder, command, stdin=f"{name}.words", stdout="answers.txt"))
        answers = _answers(folder / "answers.txt")
        expected = expected or answers
        if differing := sorted(answers ^ expected):
            raise Failure(f"{command[0]} differs in {len(differing):,} {name} answers, such as {differing[:4]}")
    yield Row(f"`analyze` {WORDS:,} {name} words", *costs)


def text_rows(bench: Bench, grammar: Grammar):
    name, folder = prepare(bench, grammar).stem, bench.folder
    ours = measure(folder, [*MORPHLS, "text", f"{name}.mfst", f"{name}.text"])
    foma = measure(folder, ["flookup", f"{name}.foma"], stdin=f"{name}.tokens")
    yield Row(f"`text`, a million {name} words", ours, foma=foma)
    if name == "German":
        distinct = (folder / f"{name}.words").read_text(encoding="utf-8").split()
        long_text = folder / "long.text"
        if not long_text.exists():
            long_text.write_text(words.running_text(words.zipf_tokens(distinct, 10 * TOKENS)), encoding="utf-8")
        yield Row(f"`text`, ten million {name} words", run(folder, [*MORPHLS, "text", f"{name}.mfst", long_text]))
