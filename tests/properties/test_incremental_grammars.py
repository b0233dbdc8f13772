"""On the example grammars too, compiling after random edits gives what a fresh compilation gives, places included."""

import os
import random
import re

import pytest

from morphls.compiler.diagnose import diagnose, local_diagnostics
from morphls.features.display import matrix
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.project.workspace import Workspace
from morphls.testing.tests import run_tests
from tests.data import GRAMMARS

IS_SLOW = bool(os.environ.get("MORPHLS_SLOW_TESTS"))


def edited(text, rng):
    """A slip, a change of meaning, a new type or value, or new spacing, in a declaration."""
    line = rng.choice(
        list(re.finditer(r"(?m)^(type|enum|template|set|alphabet|rule|combine|word|lexicon|affixes) .*", text))
    )
    names = re.findall(r"\w[\w-]*", re.sub("//.*", "", text))
    name = rng.choice(list(re.finditer(r"\w[\w-]*", line[0]))[1:])
    parents = re.findall(r"(?m)^type ([\w-]+)", text) or ["morph"]
    fresh, code = f"n{rng.randrange(10**6)}", line[0].partition("//")[0].rstrip()
    new = rng.choice(
        [
            line[0][: name.start()] + rng.choice(names) + line[0][name.end() :],
            line[0][: name.end()] + "x" + line[0][name.end() :],
            line[0].replace("]", f", {fresh.upper()} bool]", 1),
            line[0].replace(" | ", f" | {fresh} | ", 1),
            line[0].replace(" & ", "\n    // a comment\n    &  ", 1).replace(" := ", "  :=  "),
            f"type {fresh} := {' & '.join(rng.sample(parents, min(len(parents), rng.choice([1, 1, 2]))))}\n{line[0]}",
            code[: rng.randrange(len(code))],
            "",
        ]
    )
    return text[: line.start()] + new + text[line.end() :]


def placed(diagnostics):
    return [(one.code, one.span, one.message, [(at.span, at.message) for at in one.related]) for one in diagnostics]


def declarations(compilation):
    """All findings, and each rule's and each class's structures with the place of each value."""
    own = morph_of(compilation)
    signature = own.environment.signature
    rules = [one for rule in own.declarations.word_grammar.combinations for one in rule.alternatives]
    places = [compilation.locate(origin.place) for one in rules for origin in one.origins if origin and origin.place]
    classes = [one for structures in own.lexicons.morphs.values() for one in structures]
    shown = [matrix(signature, one).plain() for one in (*rules, *classes)]
    return placed(finding.diagnostic(compilation.locate) for finding in own.findings), places, shown


def everything(compilation):
    return placed(diagnose(compilation)), [(one.span, one.status, one.actual) for one in run_tests(compilation)]


@pytest.mark.parametrize("seed", range(3 if IS_SLOW else 1))
@pytest.mark.parametrize("language", ["german", "albanian"])
def test_random_edits(language, seed):
    rng, root = random.Random(f"{language} {seed}"), str(GRAMMARS / language / f"{language}.morph")
    original = {str(path): path.read_text("utf-8") for path in sorted((GRAMMARS / language).glob("*.morph"))}
    editable = [path for path, text in original.items() if re.search(r"(?m)^(type|rule|template) ", text)]
    texts, workspace = dict(original), Workspace()
    declarations(workspace.compile(root))
    for number in range(1, 25 if IS_SLOW else 6):
        path = rng.choice(editable)
        if rng.random() < 0.4:
            texts = dict(original)
        texts[path] = edited(texts[path], rng)
        fresh = Workspace()
        for path, text in texts.items():
            workspace.files.edit(path, text)
            fresh.files.edit(path, text)
        now, anew = workspace.compile(root), fresh.compile(root)
        first_tier = placed(local_diagnostics(now))
        assert declarations(now) == declarations(anew)
        # The first tier may show a repeat of a fault that the whole list only counts.
        faults = [*placed(local_diagnostics(anew)), *declarations(anew)[0]]
        assert {one[:2] for one in first_tier} <= {one[:2] for one in faults}
        if IS_SLOW and number % 4 == 0:
            assert everything(now) == everything(anew)
