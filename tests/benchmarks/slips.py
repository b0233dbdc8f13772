"""How soon a slip in a type or a filter is shown, and how soon its mending clears it."""

import statistics
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.editor import Editor
from tests.benchmarks.processes import MORPHLS
from tests.benchmarks.release import COMMIT, release
from tests.benchmarks.table import Row, against, seconds

ROUNDS = 5


class Spot(NamedTuple):
    """Where text is typed: after `anchor`, in the line that holds it. `{}` is a number, so that no text comes twice."""

    file: str
    anchor: str
    text: str


SPOTS = {
    ("German", "type"): [
        Spot("german/stems.morph", "type inflected := sign & [NUM number", ", F{} bool"),
        Spot("german/stems.morph", "type shaped := sign & [SHAPE shape", ", G{} bool"),
    ],
    ("German", "filter"): [
        Spot("german/ablaut.morph", "if [VOWEL umlaut]", " & morph"),
        Spot("german/ablaut.morph", "if [VOWEL ei]", " & morph"),
    ],
    ("Albanian", "type"): [
        Spot("albanian/cells.morph", "type cell := [VOICE voice", ", F{} bool"),
        Spot("albanian/cells.morph", "type tensed := finite & [MOOD mood", ", G{} bool"),
    ],
    ("Albanian", "filter"): [
        Spot("albanian/codas.morph", "_ t e #  if root", " & morph"),
        Spot("albanian/codas.morph", "_ t e #  if root", " & sign"),
    ],
}


def percentile_95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def _times(command: list[str], grammars: Path, spots: list[Spot]) -> list[float]:
    times = []
    with Editor(grammars / spots[0].file, command) as editor:
        for number in range(ROUNDS):
            for _, anchor, text in spots:
                line = next(index for index, content in enumerate(editor.lines) if anchor in content)
                column = editor.lines[line].index(anchor) + len(anchor)
                times += editor.slip_and_mend(line, column, text.format(number))
    return times


def rows(folder: Path):
    """Both work on the grammars as the release has them."""
    earlier, grammars = release(folder), folder / "release" / "grammars"
    for (language, what), spots in SPOTS.items():
        ours, theirs = (percentile_95(_times(command, grammars, spots)) for command in (MORPHLS, earlier))
        outcome = f"{against(ours, theirs, f'commit {COMMIT}')} ({seconds(theirs)})"
        yield Row(f"{language}, slip in a {what} shown or cleared, 95th percentile", seconds(ours), outcome=outcome)
