"""After any edits, and any cancelled compilations, the result is that of a fresh compilation."""

import random
import re
from contextlib import suppress
from itertools import count

import pytest

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.limits import Cancelled, cancellable
from morphls.testing.tests import check, run_tests
from tests.compiling import ROOT, compiled, path_of, workspace_of
from tests.data import CONFORMANCE

GRAMMARS = sorted(CONFORMANCE.glob("*/*.morph"))


def spread_over_files(path, rng):
    """The grammar with a stretch of its declarations moved to a file that it imports, and with its tables."""
    parts = path.read_text("utf-8").split("\n\n")
    start, end = sorted(rng.sample(range(len(parts) + 1), 2))
    return {
        "main.morph": "\n\n".join([*parts[:start], 'import "part.morph"', *parts[end:]]),
        "part.morph": "\n\n".join(parts[start:end]),
        **{table.name: table.read_text("utf-8") for table in path.parent.glob(f"{path.stem}*.tsv")},
    }


def edited(text, rng):
    lines = text.split("\n")
    here, there, at = rng.randrange(len(lines)), rng.randrange(len(lines)), rng.randrange(len(text) + 1)
    names = list(re.finditer(r"\w+", text)) or [re.match("", text)]
    name = rng.choice(names)
    return rng.choice(
        [
            "\n".join(lines[:here] + lines[here + 1 :]),
            "\n".join([*lines[:there], lines[here], *lines[there:]]),
            "\n".join([*lines[:here], "// 𐐷 a comment", *lines[here:]]),
            text[: name.start()] + rng.choice(names)[0] + text[name.end() :],
            text[: name.start()] + rng.choice(names)[0] + text[name.end() :],
            text[:at] + rng.choice('ae[]"/ \n#') + text[at:],
            text[:at] + text[at + rng.randint(1, 6) :],
        ]
    )


def outcome(compilation):
    diagnostics = [
        (one.code, one.span, one.message, [(related.span, related.message) for related in one.related])
        for one in check(compilation)
    ]
    results = [(one.span, one.status, one.actual) for one in run_tests(compilation)]
    try:
        words = set(compilation.morphology.words(3))
    except MorphlsError as error:
        words = str(error)
    return diagnostics, results, words


@pytest.mark.parametrize("path", GRAMMARS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_compiling_after_edits_equals_compiling_afresh(path, seed=0, edits=14):
    rng = random.Random(f"{path.name} {seed}")
    original = spread_over_files(path, rng)
    files, workspace = dict(original), workspace_of("", original)
    check(workspace.compile(ROOT))
    for _ in range(edits):
        name = rng.choice(list(files))
        files[name] = original[name] if rng.random() < 0.25 else edited(files[name], rng)
        workspace.files.edit(path_of(name), files[name])
        if rng.random() < 0.3:
            checkpoints = map(rng.randrange(150).__lt__, count())
            with suppress(Cancelled), cancellable(checkpoints.__next__):
                check(workspace.compile(ROOT))
        assert outcome(workspace.compile(ROOT)) == outcome(compiled("", files)), files


def test_an_edit_to_an_entry_recomputes_little():
    names = list(dict.fromkeys("".join(random.Random(number).choices("abcd", k=9)) for number in range(3000)))
    grammar = 'alphabet a b c d\nrule r := a:b <=> _ c\nword morph\nimport "stems.morph"\n'
    stems = "lexicon morph\n" + "".join(f"  {name}\n" for name in names)
    workspace = workspace_of(grammar, {"stems.morph": stems})
    before = workspace.compile(ROOT)
    assert check(before) == []
    workspace.files.edit(path_of("stems.morph"), stems.replace(names[1500], "dac"))
    after = workspace.compile(ROOT)
    assert after.morphology.analyze("dbc") == ["dac"]
    assert morph_of(after).environment is morph_of(before).environment
    assert after.morphology.engine is before.morphology.engine
    rebuilt = [chunk for chunk in after.morphology.lexicon.chunks if chunk not in before.morphology.lexicon.chunks]
    assert 0 < sum(len(chunk.entries) for chunk in rebuilt) < len(names) / 3
