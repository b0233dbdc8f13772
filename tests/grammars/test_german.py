"""The German grammar against UniMorph's paradigms."""

import os
import shutil

import pytest

import morphls
from morphls.project.workspace import Workspace
from tests.cli.shell import run
from tests.data import GRAMMARS, shared_data

GERMAN = GRAMMARS / "german" / "german.morph"
DATA = shared_data("german")

NOUN_STEP = 1 if os.environ.get("MORPHLS_SLOW_TESTS") else 5
"""Entries are proposed for one noun in so many."""

WRONG_ROWS = {
    ("gelten+V+IMP+SG+2", "gelte"),  # gilt
}


def read(table):
    found = {}
    for line in (DATA / table).read_text(encoding="utf-8").splitlines():
        lemma, word, tags = line.split("\t")
        found.setdefault(lemma, {}).setdefault("+".join([lemma, *tags.split(";")]), set()).add(word)
    return found


@pytest.fixture(scope="module")
def paradigms():
    return {table: read(table) for table in ("nouns.tsv", "verbs.tsv")}


def taken(paradigms, table):
    return dict(list(paradigms[table].items())[:: NOUN_STEP if table == "nouns.tsv" else 1])


@pytest.fixture(scope="module")
def proposed(tmp_path_factory, paradigms):
    """The rows of the proposed entries, and the grammar with them added."""
    folder = shutil.copytree(GERMAN.parent, tmp_path_factory.mktemp("proposed") / "german")
    rows, lines = [], ['import "german.morph"']
    for table in paradigms:
        lemmas, given = taken(paradigms, table), (DATA / table).read_text(encoding="utf-8").splitlines(keepends=True)
        (folder / table).write_text("".join(row for row in given if row.split("\t")[0] in lemmas), encoding="utf-8")
        ran = run("propose", GERMAN, folder / table)
        assert ran.status == 0, ran.err
        (folder / table).write_text(ran.out, encoding="utf-8")
        rows += [row.split("\t") for row in ran.out.splitlines()[1:]]
        lines.append(f'lexicon morph from "{table}"')
    (folder / "large.morph").write_text("\n".join(lines), encoding="utf-8")
    return rows, morphls.load(folder / "large.morph")


def test_every_listed_form_of_the_grammars_own_lemmas_is_generated_and_analysed(paradigms):
    morphology = Workspace().compile(str(GERMAN)).morphology
    lemmas = set(morphology.lexicon.names)
    own = [cells for table in paradigms.values() for lemma, cells in table.items() if lemma in lemmas]
    failed = {
        (reading, word)
        for cells in own
        for reading, words in cells.items()
        for word in words
        if word not in morphology.generate(reading) or reading not in morphology.analyze(word)
    }
    assert failed == WRONG_ROWS
    assert len(lemmas) >= 150
    assert len(own) >= 100


@pytest.mark.parametrize(("table", "share"), [("nouns.tsv", 0.99), ("verbs.tsv", 0.98)])
def test_proposed_entries_give_whole_paradigms_exactly(paradigms, proposed, table, share):
    _, grammar = proposed
    exact = [
        all(set(grammar.generate(reading)) == words for reading, words in cells.items())
        for cells in taken(paradigms, table).values()
    ]
    assert sum(exact) / len(exact) >= share


def test_proposed_entries_claim_nothing_about_word_formation(proposed):
    rows, _ = proposed
    assert [name for name, _, kind in rows if "LINK" in kind or "LICH none" not in kind] == []


@pytest.mark.parametrize(
    ("lemma", "participle"),
    [
        ("ackern", "geackert"),
        ("abonnieren", "abonniert"),
        ("begehen", "begangen"),
        ("besinnen", "besonnen"),
        ("besitzen", "besessen"),
        ("besprechen", "besprochen"),
        ("betreten", "betreten"),
        ("entnehmen", "entnommen"),
        ("erliegen", "erlegen"),
        ("ertrinken", "ertrunken"),
        ("reiben", "gerieben"),
        ("übersehen", "übersehen"),
        ("widerstehen", "widerstanden"),
    ],
)
def test_proposed_verbs_get_the_participle_that_the_tables_lack(proposed, lemma, participle):
    _, grammar = proposed
    assert grammar.generate(f"{lemma}+V.PTCP+PST") == [participle]
