import random
import re
from collections import defaultdict

import pytest

import morphls
from morphls.formalisms.morph.compiler.classes import open_classes
from morphls.formalisms.morph.compiler.compilation import morph_of
from tests.cli.shell import VALID, run
from tests.compiling import compiled
from tests.data import ROOT

GRAMMAR, TABLE, ENTRIES, MISSES = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/lexicons.md").read_text("utf-8"), re.S)


@pytest.fixture
def propose(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def propose(table, grammar=GRAMMAR):
        (tmp_path / "nouns.morph").write_text(grammar, "utf-8")
        (tmp_path / "paradigms.tsv").write_text(table, "utf-8")
        ran = run("propose", "nouns.morph", "paradigms.tsv")
        (tmp_path / "stems.tsv").write_text(ran.out, "utf-8")
        (tmp_path / "grown.morph").write_text('import "nouns.morph"\nlexicon morph from "stems.tsv"\n')
        return ran

    return propose


def test_the_manual_s_example(propose):
    assert propose(TABLE) == (0, ENTRIES, MISSES)
    assert morphls.load("grown.morph").generate("gast+N+pl") == ["gäste"]


def test_a_table_of_readings_gives_the_same(propose):
    rows = (line.split("\t") for line in TABLE.splitlines())
    assert propose("".join(f"{lemma}+{tags.replace(';', '+')}\t{word}\n" for lemma, word, tags in rows)).out == ENTRIES


def test_an_entry_must_not_generate_more_than_the_table_has(propose):
    variants = GRAMMAR.replace('"+s"}', '/"+" e? s/}')
    assert "no entry fits `tag`" in propose("tag\ttag\tN;sg\ntag\ttags\tN;pl\n", variants).err
    assert "s-plural" in propose("tag\ttag\tN;sg\ntag\ttags\tN;pl\ntag\ttages\tN;pl\n", variants).out


def test_unknown_tags_and_letters_are_named(propose):
    err = propose("tag\ttag\tN;sg\ntag\ttage\tN;du\nzug\tzug\tN;sg\n").err
    assert "no reading with the tags `N+du`" in err
    assert "can hold `z`" in err


def test_a_faulty_row_is_reported_and_the_rest_proposed(propose):
    status, out, err = propose(TABLE + "a\tb\tc\td\n")
    assert (status, out) == (1, ENTRIES)
    assert "paradigms.tsv:7" in err


def test_a_grammar_without_a_model_entry_is_refused(propose):
    status, _, err = propose(TABLE, "alphabet a\nword morph\nlexicon morph\n  x /a/\n")
    assert status == 2
    assert "no entry with one listed form" in err


def test_a_form_is_not_written_so_that_it_reads_back_as_other_symbols(propose):
    grammar = "alphabet s h a sh:a\nword morph\nlexicon morph\n  has\n"
    assert propose("x\tash\n", grammar).out == "name\tform\t&\n"


def test_defaults_that_differ_between_alternatives_are_kept(propose):
    grammar = """alphabet a b
enum n := sg | pl
enum g := m | f
type stem := morph & [N n, G g]
word stem tags N G
lexicon stem default [G m]
  a [N sg, G f] | [N pl]
"""
    propose("b\tb\tsg;f\nb\tb\tpl;m\n", grammar)
    grown = morphls.load("grown.morph")
    assert [analysis.reading for analysis in grown.analyze("b")] == ["b+pl+m", "b+sg+f"]


@pytest.mark.parametrize("name", ["umlaut", "epenthesis", "compounds", "participle"])
def test_the_paradigms_of_a_grammar_s_own_entries_are_proposed_under_new_names(propose, name):
    source = (VALID / f"{name}.morph").read_text("utf-8")
    compilation, paradigms = compiled(source), defaultdict(set)
    for kind in open_classes(morph_of(compilation)):
        for entry in compilation.morphology.lexicon.of_class(kind) if kind.key.name is None else ():
            for reading, word in compilation.morphology.paradigm(entry.name):
                if reading.split("+")[1:2] and not compilation.morphology.lexicon.named(reading.split("+")[1]):
                    paradigms["new-" + reading].add(word)
    rows = [f"{reading}\t{word}\n" for reading, words in paradigms.items() for word in words]
    assert rows
    random.Random(0).shuffle(rows)
    assert "no entry fits" not in propose("".join(rows), source).err
    grown = morphls.load("grown.morph")
    assert {reading: set(grown.generate(reading)) for reading in paradigms} == paradigms
