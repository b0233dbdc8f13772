"""Public repositories of both families, against HFST's tools called in the order of the recipe.

Set MORPHLS_HFST_BUILDS to a folder to keep what HFST builds from one run to the next.
"""

import os
import random
import re
import shutil
from pathlib import Path
from unicodedata import normalize

import pytest

from morphls.engine.export.composer import compose
from morphls.project.workspace import Workspace
from morphls.testing.repository import RecordedCase
from morphls.testing.summary import lemma_and_tags
from morphls.testing.tests import blocks_of
from morphls.testing.words import ReadingTest
from tests.cli.shell import run
from tests.data import repository
from tests.project.hfst_tools import Tools, slow

GIELLALT = ["lang-fkv", "lang-sma", "lang-olo", "lang-liv", "lang-est-x-utee", "lang-crk", "lang-ciw"]
APERTIUM = ["apertium-tat", "apertium-chv", "apertium-kir", "apertium-grn", "apertium-tyv", "apertium-kat"]
READINGS = 2000
ONLY_GENERATED = {"apertium-kir": 1, "apertium-grn": 21}
"""One Kyrgyz entry is marked `Dir/RL`. Guaraní's generator keeps the boundary `>`, which its analyser does not read."""

needs_hfst = pytest.mark.skipif(not shutil.which("hfst-lexc"), reason="HFST is not installed")


@pytest.mark.parametrize("name", GIELLALT + APERTIUM)
def test_the_recipe_is_found(name):
    folder = repository(name)
    found = Workspace().repository_of(str(folder))
    recipe = found.recipe()
    assert recipe.generator[0].lexicon and recipe.generator[0].below and found.test_files
    assert all(one.severity == "warning" for one in found.diagnostics())


@slow
@pytest.mark.parametrize(("name", "word"), [("lang-liv", "kalā"), ("apertium-tyv", "номнар")])
def test_the_hard_ones_answer(name, word):
    ran = run("analyze", repository(name), word)
    assert ran.status == 0 and "+?" not in ran.out


def generated_words(line):
    """Those of a test of generation that passes."""
    if isinstance(line, RecordedCase):
        outcome = None if line.analyses else line.run()
        return outcome.actual if outcome and not outcome.failure else ()
    if not isinstance(line, ReadingTest) or line.negated:
        return ()
    words = [line.plain(word) for word in line.morphology.generate(line.reading)]
    return () if line.compared(words)[0].failure else line.words


@slow
@pytest.mark.parametrize("name", GIELLALT + APERTIUM)
def test_a_word_whose_generation_test_passes_is_analysed(name):
    """Unless the build itself says otherwise, as with `Dir/RL`: then only `--normative` analyses it."""
    folder, workspace = str(repository(name)), Workspace()
    compilation = workspace.compile(folder, tests=workspace.test_files(folder))
    words = {word for block in blocks_of(compilation) for line in block.lines for word in generated_words(line)}
    lost = [word for word in words if not compilation.morphology.analyze(word)]
    assert len(lost) == ONLY_GENERATED.get(name, 0)
    assert all(map(workspace.compile(folder, normative=True).morphology.analyze, lost))


def sample(compilation, tools):
    """Up to half are readings of the tests. The rest are lemmas with the tags of others that HFST generates."""
    chance, recipe = random.Random(13), compilation.recipe

    def some(items, count):
        return chance.sample(sorted(set(items)), min(len(set(items)), count))

    lines = [line for block in blocks_of(compilation) for line in block.lines]
    chosen = some([line.reading for line in lines if line.reading], READINGS // 2)
    text = "".join(Path(file.path).read_text("utf-8") for file in recipe.generator[0].lexicon)
    words = some(re.findall(r"(?m)^ *([^\W\d_][\w'-]+)[:+%< ]", text), 3 * READINGS)
    words += some([word for line in lines for word in getattr(line, "words", ())], READINGS // 2)
    analysed = tools.answers(recipe.analyser, words, analyses=True)
    parts = [lemma_and_tags(one) for one in sorted({*chosen, *(one for found in analysed.values() for one in found)})]
    endings = {}
    for _, tags in parts:
        endings.setdefault(tags[:3], set()).add(tags)
    endings = {start: sorted(found) for start, found in endings.items()}
    mixed = [lemma + chance.choice(endings[tags[:3]]) for lemma, tags in chance.choices(parts, k=8 * READINGS)]
    generated = tools.answers(recipe.generator, sorted(set(mixed) - set(chosen)), analyses=False)
    return chosen + some([reading for reading, found in generated.items() if found], READINGS - len(chosen))


def differences(ours, theirs):
    found = {}
    for given, results in theirs.items():
        wanted, got = {normalize("NFC", one) for one in results}, set(ours(given))
        if wanted != got:
            found[given] = {"only HFST": sorted(wanted - got)[:4], "only morphls": sorted(got - wanted)[:4]}
    return found


@slow
@needs_hfst
@pytest.mark.parametrize("name", [name for name in GIELLALT + APERTIUM if name != "lang-liv"])
def test_the_answers_are_those_of_hfst(name, tmp_path):
    """From source and compiled. HFST needs more than 14 GB for Livonian."""
    folder, workspace = str(repository(name)), Workspace()
    core = repository("giella-core") if name in GIELLALT else None
    tools = Tools(Path(os.environ.get("MORPHLS_HFST_BUILDS", tmp_path), name), core)
    compilation = workspace.compile(folder, tests=workspace.test_files(folder))
    recipe, morphology = compilation.recipe, compilation.morphology
    generated = tools.answers(recipe.generator, sample(compilation, tools), analyses=False)
    words = sorted({word for some in generated.values() for word in sorted(some)[:2] if word.strip()})
    assert len(words) > READINGS // 2
    analysed = tools.answers(recipe.analyser, words, analyses=True)
    for ours in (morphology, compose(morphology)):
        assert differences(ours.generate, generated) == {}
        assert differences(ours.analyze, analysed) == {}
