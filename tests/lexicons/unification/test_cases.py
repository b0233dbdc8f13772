"""The grammars in tests/cases/words, each of which says at its top what once went wrong."""

import pytest

from morphls.engine.export.composer import compose
from morphls.project.workspace import Workspace
from morphls.testing.tests import check, run_tests
from tests import compiling
from tests.cli.shell import run
from tests.data import ROOT

CASES = ROOT / "tests" / "cases" / "words"
ENDLESS = CASES / "missed-unbounded-deletion.morph"
COPIES = CASES / "shared-form-of-stems"


def compiled(path):
    return Workspace().compile(str(path))


@pytest.mark.parametrize("path", sorted(set(CASES.glob("*.morph")) - {ENDLESS}), ids=lambda path: path.stem)
def test_there_is_no_fault_and_every_test_passes(path):
    compilation = compiled(path)
    assert check(compilation) == []
    assert {result.status for result in run_tests(compilation)} == {"passed"}


def test_a_suffix_that_a_rule_deletes_time_after_time_is_unbounded():
    assert (11, "unbounded") in [(one.line, one.code) for one in check(compiled(ENDLESS))]


def test_a_waiting_principle_goes_with_recursion_blocking_and_compile():
    morphology = compiled(CASES / "principle-grows-signs.morph").morphology
    transducer = compose(morphology)
    assert transducer.analyze("ka" + "k" * 12) == morphology.analyze("ka" + "k" * 12) == ["ka+sg"]
    assert transducer.analyze("akkk") == ["ka+pl"]
    assert set(morphology.words(2)) == {("ka+sg", "ka"), ("ka+sg", "kak"), ("ka+pl", "ak"), ("ka+pl", "akk")}


def test_a_word_with_a_waiting_principle_in_each_sign_is_explained():
    ran = run("why", CASES / "principle-exponential.morph", "kakkkkk")
    assert (ran.status, ran.err) == (0, "")
    assert "c5" in ran.out


@pytest.mark.parametrize(("name", "stem"), [("two-bases", "{0}+{0}"), ("copy-affix", "{0}")])
def test_a_form_that_built_signs_share_is_copied(name, stem):
    compilation = compiled(COPIES / f"{name}.morph")
    morphology = compilation.morphology
    marked = [(root, gender, marker) for root in ("do", "ki") for gender, marker in ("fy", "mw")]
    expected = [(f"{stem.format(root)}+{gender}", (root + marker) * 2) for root, gender, marker in marked]
    assert check(compilation) == []
    assert sorted(set(morphology.words())) == compose(morphology).words() == expected
    for reading, word in expected:
        assert (morphology.analyze(word), morphology.generate(reading)) == ([reading], [word])
        assert [one.surface for one in morphology.analyses(word)] == [word]
    assert morphology.analyze("kiwkiy") == morphology.analyze("kiwdow") == []


def test_why_names_the_shared_form_that_differs():
    assert "share this FORM" in run("why", COPIES / "two-bases.morph", "kiwkiy").out


def test_a_word_grammar_too_large_to_build_whole_works_word_by_word():
    compilation = compiled(CASES / "many-slots" / "g.morph")
    [warning] = check(compilation)
    assert (warning.code, warning.severity) == ("limit", "warning")
    assert "unused-morph" in warning.message
    assert compilation.morphology.analyze("amutollonre") == ["amu+s0a+s1a+s2a"]
    assert compilation.morphology.generate("kon+s1b+s8a+s35a") == ["konyenmotu"]
    assert compilation.morphology.generate("kon+s0a+s8a") == []


DOUBLED = """
alphabet a i k t
type double := sign
lexicon morph
  ka
  ti
combine twice := double -> morph & [FORM #f], morph & [FORM #f]
word double
"""


def test_entries_that_share_their_form_stay_one_class_and_have_a_paradigm():
    morphology = compiling.compiled(DOUBLED).morphology
    assert len(morphology.lexicon.entry_classes) == 1
    assert morphology.paradigm("ti") == [("ti+ti", "titi")]


def test_a_blocking_entry_is_found_among_circumfixes_that_repeat():
    morphology = compiling.compiled("""
        alphabet a i k t
        enum num := sg | pl
        type base := sign & [NUM num]
        type root := morph & base
        type derived := base
        type edge := morph
        lexicon root
          ka
        lexicon root blocking
          ka "ki" [NUM pl]
        affixes edge
          t
        combine around := derived & [NUM #n] -> edge, base & [NUM #n], edge
        word base tags NUM
    """).morphology
    assert (morphology.analyze("ttkatt"), morphology.analyze("tkit")) == (["ka+sg"], ["ka+pl"])
