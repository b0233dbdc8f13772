"""Ordered rules together with the rest of a grammar."""

import pytest

from morphls.engine.export.composer import compose
from morphls.formalisms.morph.checks import step_inputs
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.project.workspace import Workspace
from morphls.testing.coverage import unused
from tests.compiling import ROOT, check, codes, compiled, workspace_of
from tests.data import CONFORMANCE

STEMS = """\
alphabet a b d e i k s t x "+"
enum class := weak | strong
type stem := morph & [CLASS class]
type suffix := morph
type noun := sign & [OF class]
combine noun := noun & [OF #c] -> stem & [CLASS #c], suffix
word noun
affixes suffix
  s "+s"
"""
LEXC = "Multichar_Symbols +Pl\nLEXICON Root\nkat Num ;\nLEXICON Num\n+Pl:%>s # ;\n"


@pytest.mark.parametrize("name", ["harmony", "latin", "ordering", "scan", "script"])
def test_the_compiled_transducer_agrees_with_the_walk(name):
    morphology = Workspace().compile(str(CONFORMANCE / "additions" / f"{name}.morph")).morphology
    transducer = compose(morphology)
    pairs = set(morphology.words())
    assert pairs
    for reading, word in pairs:
        assert transducer.generate(reading) == morphology.generate(reading)
        assert transducer.analyze(word) == morphology.analyze(word)
        assert word in {one.surface for one in morphology.derivations(reading)}


def test_an_open_filter_splits_only_a_word_that_holds_a_target():
    text = f"""{STEMS}lexicon stem
  ka
  ke
  bi
rewrite r
  e -> a
  a -> i  if [CLASS weak]  // allow(open-filter)
test words
  ka <=> ka+s, ki+s
  ki+s => [OF weak]
  *ka+s => [OF weak]
  ke <=> ka+s, ki+s
  *bi+s => [OF weak]
"""
    assert check(text) == []


def test_an_insertion_at_the_start_belongs_to_the_first_morph_that_is_left():
    text = """
        alphabet a e k x "=":0
        type clitic := morph
        type stem := morph
        type form := sign
        lexicon clitic
          gone "="
        lexicon stem
          ka
        combine c := form -> clitic, stem
        word form
        rewrite r
          0 -> e / # _  if stem
          e -> x  if stem
        test words
          gone+ka <=> xka
    """
    assert check(text) == []
    assert compose(compiled(text).morphology).generate("gone+ka") == ["xka"]


def test_steps_follow_rankings_inheritance_blocking_and_two_level_rules():
    text = """
        alphabet a b d e i k s t x A:a A:e
        enum num := sg | pl
        type stem := morph & [NUM num]
        type gone := stem
        node Kat
          <sg> == k 'A' t
          <pl> == k 'A' t s
        lexicon stem by <{NUM}>
          kat Kat
          bit Kat
        lexicon stem blocking
          bit "bits" [NUM pl]
        lexicon stem
          dat /d a t (s | e)/ [NUM pl]
        ranking r
          [NAME "dat"] -> /.* s/
        word stem tags NUM
        rule fronting := A:e <=> _  if [NUM pl]
        rewrite r
          t s -> x
          e -> i / _ x
        test words
          kat+sg <=> kat
          kat+pl <=> kix
          bit+pl <=> bix
          dat+pl <=> dax
    """
    assert check(text) == []


def test_steps_apply_to_imported_words_after_their_two_level_rules():
    twolc = 'Alphabet k a t s %>:0 a:e ;\nRules\n"fronting"\na:e <=> _ t %>: ;\n'
    text = """
        alphabet x z
        accept typing
          x -> z
        rewrite r
          t s -> x / e _
        import "l.lexc"
        import "r.twolc"
        test words
          kat+Pl <=> kex
          kez
    """
    assert check(text, {"l.lexc": LEXC, "r.twolc": twolc}) == []
    assert codes('import "l.lexc"\nrewrite r\n  ">" -> 0\n  s -> t / ">" _\n', {"l.lexc": LEXC}) == ["dead-rule"]


def test_rules_can_be_tested_before_there_are_words():
    assert check("alphabet a b\nrewrite r\n  a -> b / _ #\ntest rules\n  aa <=> ab\n") == []


def test_in_a_large_lexicon_a_step_is_dead_only_if_no_string_could_reach_it(monkeypatch):
    monkeypatch.setattr(step_inputs, "_MOST_ENTRIES", 4)
    monkeypatch.setattr(step_inputs, "_SAMPLE", 4)
    entries = "".join(f"  {name}\n" for name in ["ka", "ta", "da", "ba", "sa", "kix"])
    text = f"{STEMS}lexicon stem\n{entries}rewrite r\n  x -> e\n  b -> d / b _\n  late := x -> i\n"
    (found,) = check(text)
    assert "`late` applies in no word: the earlier step `x -> e`" in found.summary


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("k\nta\tx\n// a note\n", []),
        ("k\nta\tx\nta\te\n", ["dead-rule"]),
        ("k\nta\tq\n", ["undeclared-symbol"]),
        ("k\nta\tx\te\n", ["syntax"]),
        ("k\nta\tx\n\te\n", ["syntax"]),
    ],
)
def test_a_table(rows, expected):
    text = f'{STEMS}lexicon stem\n  kata\nrewrite r from "t.tsv"\ntest words\n  kata <=> ax+s\n'
    found = check(text, {"t.tsv": rows})
    assert [one.code for one in found] == expected
    assert all(one.path.endswith("t.tsv") for one in found)


def test_coverage_lists_a_step_that_no_test_uses():
    text = f"{STEMS}lexicon stem\n  ka\n  ti\nrewrite r\n  a -> e\n  idle := i -> e\ntest words\n  ka <=> ke+s\n"
    assert [one.name for one in unused(compiled(text))] == ["idle"]


def test_an_edit_to_a_step_keeps_the_other_stages():
    text = f"{STEMS}lexicon stem\n  kati\nrewrite r\n  a -> e  if stem\n  t -> d\n  i -> 0\n"
    workspace = workspace_of(text)
    before = workspace.compile(ROOT).morphology.branches[0].below
    workspace.files.edit(ROOT, text.replace("t -> d", "t -> s"))
    after = workspace.compile(ROOT).morphology
    assert [old is new for old, new in zip(before, after.branches[0].below, strict=True)] == [True, True, False, True]
    assert after.generate("kati") == ["kes+s"]


def test_an_edit_to_a_label_a_cell_or_an_enum_is_followed():
    text = (CONFORMANCE / "additions" / "latin.morph").read_text("utf-8")
    workspace = workspace_of(text)
    assert workspace.compile(ROOT).morphology.analyze("rosis") == ["rosa+1+fem+abl+PL"]
    workspace.files.edit(ROOT, text.replace('pl "PL"', 'pl "Plur"').replace('"is"', '"ibus"'))
    compilation = workspace.compile(ROOT)
    assert compilation.morphology.analyze("rosibus") == ["rosa+1+fem+abl+Plur"]
    assert morph_of(compilation).findings == []


def test_bool_values_name_rows_and_columns():
    text = """
        alphabet a b
        type marked := morph & [X bool, Y bool]
        paradigm marked rows X columns Y
             +    -
          +  "a"  -
          -  -    "b"
        word marked tags "W" X Y
        test words
          W+X+Y <=> a
          W <=> b
          b => [NAME "-.-"]
    """
    assert check(text) == []
