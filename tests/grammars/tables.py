"""Measures how much of a table of paradigms a grammar gives with the entries that `propose` finds for it."""

import os
import shutil

import morphls
from tests.cli.shell import run
from tests.data import GRAMMARS, shared_data


def shares(language, folder, quick_step):
    """The one-word forms that are given, and the other words that their readings give, each over all those forms.

    Without MORPHLS_SLOW_TESTS, only one lemma in `quick_step` is taken.
    """
    lines = (shared_data(language) / "verbs.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if " " not in line]
    lemmas = list(dict.fromkeys(lemma for lemma, _, _ in rows))
    taken = set(lemmas if os.environ.get("MORPHLS_SLOW_TESTS") else lemmas[::quick_step])
    rows = [row for row in rows if row[0] in taken]
    shutil.copytree(GRAMMARS / language, folder, dirs_exist_ok=True)
    (folder / "table.tsv").write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
    ran = run("propose", "--allow-misses", "3", folder / f"{language}.morph", folder / "table.tsv")
    assert ran.status == 0, ran.err
    (folder / "proposed.tsv").write_text(ran.out, encoding="utf-8")
    (folder / "large.morph").write_text(f'import "{language}.morph"\nlexicon morph from "proposed.tsv"\n')
    grammar = morphls.load(folder / "large.morph")
    wanted = {(f"{lemma}+{tags.replace(';', '+')}", word) for lemma, word, tags in rows}
    given = {(reading, word) for reading, _ in wanted for word in grammar.generate(reading)}
    return len(given & wanted) / len(wanted), len(given - wanted) / len(wanted)
