"""What the analyser remembers of its walks never changes an answer."""

from itertools import product

from tests.compiling import ROOT, workspace_of

STEMS = ["".join(letters) for letters in product("abc", repeat=6)]

GRAMMAR = """
alphabet a b c x y "+":0
type stem := morph
type clitic := morph
type bound := sign
combine bound := bound -> stem, clitic
word bound
lexicon clitic
  first "+{clitic}"
lexicon stem
""" + "".join(f"  {stem}\n" for stem in STEMS)


def test_a_small_kind_beside_a_large_one_follows_an_edit():
    workspace = workspace_of(GRAMMAR.format(clitic="x"))
    before = workspace.compile(ROOT).morphology
    assert [before.analyze(f"abcabc{end}") for end in ("x", "xy")] == [["abcabc+first"], []]
    workspace.files.edit(ROOT, GRAMMAR.format(clitic="xy"))
    after = workspace.compile(ROOT).morphology
    assert after.engine is before.engine
    assert [after.analyze(f"abcabc{end}") for end in ("x", "xy")] == [[], ["abcabc+first"]]
    assert before.analyze("abcabcx") == ["abcabc+first"]


def test_a_form_is_found_only_where_its_kind_may_stand():
    morphology = workspace_of(GRAMMAR.format(clitic="a")).compile(ROOT).morphology
    for stem in STEMS:
        assert morphology.analyze(stem + "a") == [f"{stem}+first"]
        assert morphology.analyze(stem + "b") == morphology.analyze(stem + stem) == []
