"""`check` and `compile`, beside the builds of HFST and foma."""

from pathlib import Path

from tests.benchmarks import hfst, invented
from tests.benchmarks.bench import Bench
from tests.benchmarks.processes import MORPHLS, measure, run
from tests.benchmarks.real import Grammar
from tests.benchmarks.table import Row


def compiled(bench: Bench, grammar: Grammar) -> Path:
    path = bench.folder / f"{grammar.name}.mfst"
    if not path.exists():
        run(bench.folder, [*MORPHLS, "compile", grammar.root, "-o", path])
    return path


def compile_rows(bench: Bench, grammar: Grammar):
    ours = measure(bench.folder, [*MORPHLS, "compile", grammar.root, "-o", f"{grammar.name}.mfst"])
    earlier = None
    if not grammar.root.is_dir():
        earlier = bench.earlier_cost("compile", bench.as_it_was(grammar.root), "-o", "earlier.mfst")
    yield Row(f"`compile` {grammar.name}", ours, hfst.build_cost(bench, grammar), earlier=earlier)


def growth_rows(bench: Bench):
    folder = bench.folder
    for stems in (10_000, 100_000):
        name = invented.write(folder, stems)
        commands = hfst.build_commands([f"{name}.lexc"], f"{name}.twolc", "built.hfst")
        peers = bench.remembered(f"{name}-hfst", lambda commands=commands: measure(folder, *commands))
        foma = measure(folder, ["foma", "-q", "-f", f"{name}.xfst"])
        for command, *options in (["check"], ["compile", "-o", "invented.mfst"]):
            arguments = [command, f"{name}.morph", *options]
            ours, earlier = measure(folder, [*MORPHLS, *arguments]), bench.earlier_cost(*arguments)
            yield Row(f"`{command}` {stems:,} invented stems", ours, peers, foma, earlier)
    (folder / "types.morph").write_text(invented.hierarchy(5_000), encoding="utf-8")
    ours = measure(folder, [*MORPHLS, "check", "types.morph"])
    yield Row("`check` 5,000 invented types", ours, earlier=bench.earlier_cost("check", "types.morph"))
