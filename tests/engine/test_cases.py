"""The grammars in tests/cases whose faults lay in look-up or in `why`. Each says what once went wrong."""

import json

import pytest

from tests.cli.shell import run
from tests.data import ROOT, shared_data

CASES = ROOT / "tests" / "cases"
NO_WORD = "messages/why-reading-without-word/"


def said(command, name, *arguments):
    ran = run(command, CASES / name, *arguments)
    return " ".join((ran.out + ran.err).split())


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["why", "words/why-misses-null-copy.morph", "k"], ["`k` is r ", "`k` is r+copy"]),
        (["why", "words/circumfix-deletable.morph", "aakatt"], ["`aakatt` is ka"]),
        (["why", "words/insertion-in-empty-word.morph", "e"], ["`e` is r", "`prothesis` demands 0:e"]),
        (["analyze", "words/many-slots/g.morph", "amutollon"], ["amutollon amu+s0a+s1a"]),
        (["generate", "words/many-slots/g.morph", "amu+s0a+s1a"], ["amu+s0a+s1a amutollon"]),
        (["why", NO_WORD + "g.morph", "uga+V"], ["`uga+V` gives no word", "`drop` demands", "`glide` demands"]),
        (["why", NO_WORD + "rules.twolc", "u>ga"], ["`drop g` demands", "`glide` demands"]),
        (["why", NO_WORD + "flags.lexc", "kot+N+Pl"], ["the flag `@U.K.B@` bars the way", "flags.lexc:3"]),
        (["why", "messages/why-misordered-tags.morph", "ev+pl+N"], ["did you mean `ev+N+pl`?"]),
        (["why", "messages/why-misordered-tags.morph", "evler"], ['ev GLOSS "house" pl GLOSS "PL"']),
        (["check", "messages/surface-context.morph"], ["means the lexical `m`, and `.:m` would match"]),
        (
            ["why", "hfst/why-misses-the-lemma.lexc", "melo", "melo+A+Sg"],
            ["the extra tag `+CmpN/SgN` after `melo+A`", "why-misses-the-lemma.lexc:6"],
        ),
        (["analyze", "hfst/endless-loop/readings.lexc", "7"], ["infinitely many readings", "readings.lexc:3"]),
        (["generate", "hfst/endless-loop/words.lexc", "go+V"], ["infinitely many words", "words.lexc:5"]),
    ],
)
def test_what_is_said(arguments, expected):
    text = said(*arguments)
    assert [one for one in expected if one not in text] == [], text


def analyses(name, word):
    return json.loads(run("analyze", "--json", CASES / name, word).out)["analyses"]


def test_json_has_the_features_of_each_morph():
    (analysis,) = analyses("messages/why-misordered-tags.morph", "evler")
    assert [features["GLOSS"] for features in analysis["morph_features"]] == ['"house"', '"PL"']


def test_json_has_the_morphs_of_a_null_copy():
    found = analyses("words/why-misses-null-copy.morph", "k")
    assert [[morph["name"] for morph in one["morphs"]] for one in found] == [["r", "k"], ["r", "copy", "k"]]


def test_why_on_rules_that_delete_many_symbols():
    rules = next(shared_data("hfst").glob("*-kum/*.twol"))
    assert run("why", rules, "китап>{N}{I}").out.startswith("`китапны` is китап>{N}{I}")
