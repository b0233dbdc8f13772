"""What HFST's tools take to build the real grammars."""

import json
from pathlib import Path

from morphls.project.layouts.families import find_repository
from morphls.query.files import Files
from tests.benchmarks.bench import Bench
from tests.benchmarks.processes import measure
from tests.benchmarks.real import REPOSITORIES, Grammar
from tests.benchmarks.table import Cost
from tests.project.hfst_tools import Tools

may_build_repositories = False
"""One takes from minutes to hours, so by default only those count that have been built before."""


def build_commands(lexc_files, rules, output):
    """The commands that make an analyser, as Apertium and GiellaLT do."""
    return [
        ["hfst-lexc", "-q", *lexc_files, "-o", "lexicon.hfst"],
        ["hfst-twolc", "-q", rules, "-o", "rules.hfst"],
        ["hfst-compose-intersect", "-1", "lexicon.hfst", "-2", "rules.hfst", "-o", "composed.hfst"],
        ["hfst-invert", "composed.hfst", "-o", "inverted.hfst"],
        ["hfst-minimize", "inverted.hfst", "-o", output],
    ]


def build_cost(bench: Bench, grammar: Grammar) -> Cost | None:
    """None for a grammar that HFST does not read, or has not built."""
    if grammar.lexc_files:
        commands = build_commands(grammar.lexc_files, grammar.rules, "built.hfst")
        return bench.remembered(f"{grammar.name}-hfst", lambda: measure(bench.folder, *commands))
    builds = bench.hfst_builds / grammar.root.name
    if not grammar.root.is_dir() or not (may_build_repositories or (builds / "complete").exists()):
        return None
    recipe = find_repository(Files(), str(grammar.root)).recipe()
    tools = _CountingTools(builds)
    for chain in (*recipe.generator, *recipe.analyser):
        tools.generator(chain)
    (builds / "complete").touch()
    return tools.cost()


class _CountingTools(Tools):
    """Adds up the recorded CPU times of the steps that are asked for, each once."""

    def __init__(self, folder: Path):
        super().__init__(folder, REPOSITORIES / "giella-core")
        self._results = set()

    def _run(self, *words, script=None):
        result = super()._run(*words, script=script)
        self._results.add(result)
        return result

    def cost(self) -> Cost:
        steps = [json.loads(result.with_suffix(".json").read_text()) for result in self._results]
        return Cost(sum(step["cpu_seconds"] for step in steps), max(step["peak_kb"] for step in steps) / 1024)
