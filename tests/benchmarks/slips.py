"""How soon a slip is shown, and how soon its mending clears it. No text comes twice."""

import re
import statistics
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks import hfst, invented
from tests.benchmarks.bench import Bench
from tests.benchmarks.editor import Editor
from tests.benchmarks.processes import MORPHLS
from tests.benchmarks.real import Grammar
from tests.benchmarks.table import Cost, Row

_SLIPS, _FEWEST_SLIPS = 10, 3
_PATIENCE = 6.0
"""After so many seconds in one file, the fewest slips will do."""
_SECONDS_TO_SETTLE = 3.0

_TYPES = {"German": "stems.morph", "Albanian": "cells.morph"}


class Spot(NamedTuple):
    """A text to put in, which is an error until its last character is there."""

    line: int
    column: int
    text: str


def _spread(lines: list[str], pattern: str) -> Iterator[tuple[int, re.Match]]:
    """Lines from all over a file that match a pattern, each as it is when its turn comes."""
    numbers = [number for number, line in enumerate(lines) if re.match(pattern, line)]
    for turn in range(_SLIPS):
        number = numbers[(2 * turn + 1) * len(numbers) // (2 * _SLIPS)]
        yield number, re.match(pattern, lines[number])


def in_entries(path: Path, lines: list[str]) -> Iterator[Spot]:
    if path.suffix == ".morph":
        for line, found in _spread(lines, r"  \w+ +\S* *\[(SINGULAR|CLASS) [^][]*\]"):
            yield Spot(line, found.end(), " & morph")
    else:
        for line, found in _spread(lines, r"([^\W\d]{3})[^\s!]*:[^\s!]+ +([\w-]+) *(;|\")"):
            yield Spot(line, 0, f"{found[1]} {found[2]} ;")


def in_rules(path: Path, lines: list[str]) -> Iterator[Spot]:
    if path.suffix == ".morph":
        for line, found in _spread(lines, r"rule [^/]* if (\[[^][]*\]|[\w-]+)"):
            yield Spot(line, found.end(), " & morph")
    else:
        start = r"define [^!;]*->[^!;]*? _" if path.suffix == ".xfscript" else r'[^!;"]* _(?= [^!;]*;)'
        for line, found in _spread(lines, start):
            yield Spot(line, found.end(), " (?)")


def in_types(path: Path, lines: list[str]) -> Iterator[Spot]:
    for number, (line, found) in enumerate(_spread(lines, r"type [^/\[]*\[[A-Z]+ [a-z]+(?=[],])")):
        yield Spot(line, found.end(), f", F{number} bool")


class Typing(NamedTuple):
    opening: Cost
    key: Cost
    """At the 95th percentile, with the server's memory at the end."""


def _typing(command: list[str], path: Path, spots) -> Typing:
    with Editor(path, command) as editor:
        opening = editor.open("type ?" if path.suffix == ".morph" else '"')
        editor.settle(_SECONDS_TO_SETTLE)
        chosen, deadline = spots(path, editor.lines), time.monotonic() + _PATIENCE
        times = [seconds for spot in islice(chosen, _FEWEST_SLIPS) for seconds in editor.slip_and_mend(*spot)]
        while time.monotonic() < deadline and (spot := next(chosen, None)):
            times += editor.slip_and_mend(*spot)
        late = statistics.quantiles(times, n=20, method="inclusive")[-1]
        return Typing(Cost(opening), Cost(late, editor.megabytes()))


def _rows(what: str, path: Path, spots, rebuild: Cost | None, earlier: list[str] | None) -> tuple[Row, Row]:
    """Of opening, and of a key press."""
    ours = _typing(MORPHLS, path, spots)
    theirs = _typing(earlier, path, spots) if earlier else Typing(None, None)
    rebuild = rebuild and Cost(rebuild.seconds)
    opening = Row(f"opening {what}", ours.opening, earlier=theirs.opening)
    return opening, Row(f"key press, {what}", ours.key, rebuild, earlier=theirs.key)


def key_row(what: str, path: Path, spots, rebuild: Cost | None, earlier: list[str] | None) -> Row:
    return _rows(what, path, spots, rebuild, earlier)[1]


def typing_rows(bench: Bench, grammar: Grammar):
    rebuild, name = hfst.build_cost(bench, grammar), grammar.name
    lexicon, rules = bench.as_it_was(grammar.lexicon), bench.as_it_was(grammar.rules)
    yield from _rows(f"the {name} lexicon", lexicon, in_entries, rebuild, bench.earlier)
    yield key_row(f"the {name} rules", rules, in_rules, rebuild, bench.earlier)
    if name in _TYPES:
        yield key_row(f"the {name} types", rules.with_name(_TYPES[name]), in_types, None, bench.earlier)


def growth_rows(bench: Bench):
    home = bench.folder / "typing"
    home.mkdir(exist_ok=True)
    path = home / f"{invented.write(home, 100_000)}.morph"
    yield from _rows("100,000 invented stems", path, in_entries, None, bench.earlier)
    yield key_row("their rules", path, in_rules, None, bench.earlier)
    yield key_row("their types", path, in_types, None, bench.earlier)
