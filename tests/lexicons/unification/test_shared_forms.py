"""A mother that is its own daughter."""

from tests import compiling

FRAME = """
alphabet a b k s
type root := morph
type suffix := morph
lexicon root
  bak
lexicon suffix
  s
word root
"""


def test_it_has_room_for_the_other_daughters():
    text = FRAME + "combine r := #x & root -> #x, suffix\n"
    morphology = compiling.compiled(text).morphology
    assert compiling.codes(text) == []
    assert set(morphology.words(3)) == {("bak", "bak"), ("bak+s", "baks"), ("bak+s+s", "bakss")}
    assert morphology.analyze("bakss") == ["bak+s+s"]
    assert [one.surface for one in morphology.derivations("bak+s+s")] == ["bakss"]


def test_it_has_none_if_a_tag_names_the_form():
    text = FRAME + "combine r := #x & root & [FORM #f] -> #x & [FORM #f], suffix\n"
    morphology = compiling.compiled(text).morphology
    assert set(morphology.words(3)) == {("bak", "bak")}
    assert morphology.derivations("bak+s") == []


def test_the_daughter_can_still_be_copied():
    text = (
        FRAME
        + """type copy := morph
lexicon copy
  again _
combine r := #x & root -> #x & [FORM #f], copy & [FORM #f]
"""
    )
    assert compiling.compiled(text).morphology.generate("bak+again") == ["bakbak"]
