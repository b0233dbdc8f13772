"""Guesses for German nouns that the lexicon lacks."""

import os
import random
import shutil

import pytest

from morphls.engine.guessing.guesser import Guesser
from morphls.project.workspace import Workspace
from tests.cli.shell import run
from tests.data import GRAMMARS, shared_data

NOUNS = shared_data("german") / "nouns.tsv"


@pytest.mark.skipif(not os.environ.get("MORPHLS_SLOW_TESTS"), reason="takes minutes; set MORPHLS_SLOW_TESTS=1")
def test_the_right_lemma_is_among_the_first_three(tmp_path):
    rows = [line.split("\t") for line in NOUNS.read_text(encoding="utf-8").splitlines()]
    lemmas = sorted({lemma for lemma, _, _ in rows})
    held_back = set(random.Random(15).sample(lemmas, len(lemmas) // 5))
    folder = shutil.copytree(GRAMMARS / "german", tmp_path / "german")
    known = ["\t".join(row) for row in rows if row[0] not in held_back]
    (folder / "known.tsv").write_text("\n".join(known), encoding="utf-8")
    proposed = run("propose", folder / "german.morph", folder / "known.tsv").out
    (folder / "proposed.tsv").write_text(proposed, encoding="utf-8")
    (folder / "large.morph").write_text('import "german.morph"\nlexicon morph from "proposed.tsv"', encoding="utf-8")

    guesser = Guesser(Workspace().compile(str(folder / "large.morph")).morphology)
    forms = sorted({(lemma, word) for lemma, word, _ in rows if lemma in held_back})
    right = 0
    for lemma, word in forms:
        right += lemma in list(dict.fromkeys(guess.lemma for guess in guesser.guesses([word])))[:3]
    print(f"{right} of {len(forms)} forms")
    assert right / len(forms) >= 0.9
