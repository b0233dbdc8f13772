"""The invented noun grammar beside HFST and foma: building, looking up, and editing."""

import random
import statistics
from functools import cache
from pathlib import Path
from typing import NamedTuple

from morphls.fst.runtime import mfst
from tests.benchmarks import editor, grammars
from tests.benchmarks.processes import MORPHLS, Cost, measure, run
from tests.benchmarks.table import Row, against, seconds, verdict

SMALL, LARGE = 10_000, 100_000
WORDS, EDITS = 200_000, 1_000


class Build(NamedTuple):
    name: str
    hfst: Cost
    foma: Cost


@cache
def built(folder: Path, stems: int) -> Build:
    name = grammars.write(folder, stems)
    return Build(name, measure(folder, *grammars.hfst_build(name)), measure(folder, *grammars.foma_build(name)))


def build_rows(folder: Path):
    for command, options in (("check", []), ("compile", ["-o", "nouns.mfst"])):
        costs = []
        for stems in (SMALL, LARGE):
            name, hfst, foma = built(folder, stems)
            ours = measure(folder, [*MORPHLS, command, f"{name}.morph", *options])
            costs.append((ours, hfst, foma))
            outcome = f"{against(ours.seconds, hfst.seconds, 'HFST')}, {against(ours.seconds, foma.seconds, 'foma')}"
            if stems == LARGE:
                outcome += "; " + verdict(ours.seconds <= hfst.seconds, "no slower than HFST")
            yield Row(f"cold `{command}`, {stems:,} stems", *map(str, costs[-1]), outcome)
        growth = [
            (big.seconds / small.seconds, big.megabytes / small.megabytes) for small, big in zip(*costs, strict=True)
        ]
        cells = [f"{time:.1f}×, {memory:.1f}×" for time, memory in growth]
        yield Row(f"`{command}`, ten times the stems: time, memory", *cells, verdict(max(growth[0]) <= 12, "12×"))


def lookup_rows(folder: Path):
    name = built(folder, LARGE).name
    run(folder, [*MORPHLS, "compile", f"{name}.morph", "-o", f"{name}.mfst"])
    run(folder, ["hfst-fst2fst", "-O", f"{name}.hfst", "-o", f"{name}.hfstol"])
    words = sorted({word for _, word in mfst.loads((folder / f"{name}.mfst").read_bytes()).words()})
    (folder / "words.txt").write_text("\n".join(random.Random(0).sample(words, WORDS)) + "\n", encoding="utf-8")
    commands = {
        "morphls": [*MORPHLS, "analyze", f"{name}.mfst"],
        "hfst": ["hfst-lookup", "-q", f"{name}.hfst"],
        "hfstol": ["hfst-lookup", "-q", f"{name}.hfstol"],
        "optimized": ["hfst-optimized-lookup", "-q", f"{name}.hfstol"],
        "foma": ["flookup", f"{name}.foma"],
        "source": [*MORPHLS, "analyze", f"{name}.morph"],
    }
    costs, expected = {}, None
    for tool, command in commands.items():
        costs[tool] = measure(folder, command, stdin="words.txt", stdout="answers.txt")
        lines = (folder / "answers.txt").read_text(encoding="utf-8").split("\n")
        answers = {tuple(line.split("\t")[:2]) for line in lines if line}
        expected = expected or answers
        if answers != expected:
            raise SystemExit(f"{command[0]} ({tool}) answers otherwise: {sorted(answers ^ expected)[:4]}")
    ours, foma = costs["morphls"], costs["foma"]
    for tool, what, peer in [
        ("hfst", f"`analyze` from `.mfst`, {WORDS:,} distinct words", "`hfst-lookup`"),
        ("hfstol", "the same, HFST's transducer in optimized-lookup format", "`hfst-lookup`"),
        ("optimized", "the same, with HFST's quickest reader", "`hfst-optimized-lookup`"),
    ]:
        outcome = against(ours.seconds, costs[tool].seconds, peer)
        if tool == "hfst":
            outcome += ", " + against(ours.seconds, foma.seconds, "`flookup`")
        if tool != "optimized":
            outcome += "; " + verdict(ours.seconds <= costs[tool].seconds, "no slower")
        yield Row(what, str(ours), str(costs[tool]), str(foma) * (tool == "hfst"), outcome)
    yield Row("the same words from source, loading included", str(costs["source"]))


def editor_rows(folder: Path):
    name, hfst, foma = built(folder, LARGE)
    peers = seconds(hfst.seconds), seconds(foma.seconds)

    def row(what, times, target):
        late = statistics.quantiles(times, n=20, method="inclusive")[-1]
        ratios = f"{against(late, hfst.seconds, 'HFST')}, {against(late, foma.seconds, 'foma')}"
        outcome = f"{ratios}; {verdict(late * target <= hfst.seconds, f'{target}×')}"
        return Row(
            f"key to diagnostics, editing {what} (95th percentile of {len(times):,})", seconds(late), *peers, outcome
        )

    with editor.Editor(folder / f"{name}.morph") as typist:
        typist.expect(0)
        yield Row(f"opening {LARGE:,} stems in the server, to diagnostics", seconds(typist.opening), *peers)
        times, memory = [], []
        for seed in range(10):
            times += editor.edit_entries(typist, EDITS // 10, seed)
            memory.append(typist.megabytes())
        yield row("an entry", times, 50)
        yield row("a rule", editor.edit_rules(typist), 10)
        yield row("a type", editor.edit_types(typist), 10)
        is_flat, last = memory[-1] <= 1.1 * memory[0], typist.megabytes()
        yield Row(
            f"server memory after {EDITS // 10} and {EDITS:,} edits of entries, and after those of rules and types",
            f"{memory[0]:.0f}, {memory[-1]:.0f}, {last:.0f} MB",
            outcome=verdict(is_flat and max(*memory, last) < 500, "under 500 MB, and flat (within 10%) over the 1,000"),
        )


def hierarchy_rows(folder: Path):
    (folder / "types.morph").write_text(grammars.hierarchy(5_000), encoding="utf-8")
    cost = measure(folder, [*MORPHLS, "check", "types.morph"])
    yield Row("`check`, 5,000 types with multiple inheritance", str(cost), outcome=verdict(cost.seconds < 5, "5 s"))
