"""GiellaLT's Plains Cree and Ojibwe rules: `morphls check` and an edit in the server, beside one run of `hfst-xfst`."""

import os
import re
import shutil
import statistics
from pathlib import Path

from tests.benchmarks.editor import Editor
from tests.benchmarks.processes import MORPHLS, measure, run
from tests.benchmarks.table import Row, against, seconds, verdict

LANGUAGES = {"Plains Cree": "lang-crk", "Ojibwe": "lang-ciw"}
_RULES_EDITED = 12


def edit_rules(editor: Editor) -> list[float]:
    """In rules all over the file, type one more symbol into a right context. No text comes twice."""
    ends = [
        (number, found.end())
        for number, line in enumerate(editor.lines)
        if (found := re.match(r"define [^!;]*->[^!;]*? _", line))
    ]
    times = []
    for line, column in ends[:: len(ends) // _RULES_EDITED]:
        times += [editor.press(line, column + index, key) for index, key in enumerate(" (a) ")]
        editor.expect(0)
    return times


def rows(folder: Path):
    for language, repository in LANGUAGES.items():
        source = Path(os.environ.get("MORPHLS_REPOSITORIES", ""), repository, "src/fst/morphology/phonology.xfscript")
        if not source.exists():
            continue
        rules = Path(shutil.copy(source, folder / f"{repository}.xfscript"))
        hfst = run(folder, ["hfst-xfst", "-q", "-F", rules]).seconds
        yield _row(f"{language} rules: cold `check`", measure(folder, [*MORPHLS, "check", rules]).seconds, hfst, 1)
        with Editor(rules) as editor:
            slow = statistics.quantiles(edit_rules(editor), n=20)[-1]
        yield _row(f"{language} rules: key press in a rule to diagnostics, 95th percentile", slow, hfst, 50)


def _row(what: str, ours: float, hfst: float, target: int) -> Row:
    outcome = f"{against(ours, hfst, '`hfst-xfst`')}; {verdict(ours * target <= hfst, f'{target}×')}"
    return Row(what, seconds(ours), seconds(hfst), "", outcome)
