"""The editor on ordered rules, paradigms, `sharing` and labels."""

import pytest

from morphls.ide.completion import complete
from morphls.ide.rename import RenameError
from tests.ide.marked import Marked, mark
from tests.ide.test_hover import said
from tests.ide.test_rename import renamed

GRAMMAR = """\
alphabet k s t x "+"
type vowel := segment & [HIGH bool]
segments vowel
  i [HIGH +]
  e [HIGH -]
enum num := sg "" | pl "PL+X"
enum case := nom | gen
type inflected := sign & [CASE case, NUM num]
type stem := morph
type ending := morph & inflected
lexicon stem
  kit
paradigm ending rows CASE columns NUM
       sg    pl
  nom  ""    "+es"
  gen  "+s"  -
type noun := inflected
combine noun := noun -> stem, ending  sharing CASE NUM
word noun tags CASE NUM
rewrite phonology
  /// Height spreads.
  harmony := vowel -> [HIGH X] / [HIGH X] \\vowel* _  left-to-right  where X in bool
  "+" -> 0
  t s -> x  if stem
  s -> k  if [NAME "nom.pl"]
test words
  kit+nom+PL+X <=> kitik
  kit+gen <=> kix
"""


@pytest.mark.parametrize(
    ("place", "parts"),
    [
        ("‸harmony", ["Height spreads.", "`e -> i`", "Step 1 of 4", 'before `"+" -> 0`', "`kitik`"]),
        ('"+" ‸-> 0', ['`"+"` is dropped everywhere.', "after `harmony`"]),
        ("‸rewrite", ["1. harmony", "3. t s -> x"]),
        ("‸left-to-right", ["can spread"]),
        ("-> [HIGH ‸X]", ["**variable** `X in bool`"]),
        ('"+‸es"', ["**affix** `nom.pl`", "kitik"]),
        ("nom+‸PL", ["**label** `PL` of `pl`", "Readings print `PL+X`"]),
        ("‸sharing", ["`CASE` is shared by the mother and daughter 2."]),
        ("<=> ‸kix", ["`t s -> x` gives `kix`"]),
    ],
)
def test_hover(place, parts):
    text = said(mark(GRAMMAR, place))
    assert [part for part in parts if part not in text] == []


@pytest.mark.parametrize(
    ("tail", "first"),
    [
        ("paradigm ending rows CASE columns NUM\n  sg ‸", ["pl"]),
        ("paradigm ending rows CASE columns NUM\n  sg pl\n  ‸", ["nom", "gen"]),
        ("paradigm ending rows ‸", ["CASE", "NUM"]),
        ("rewrite r\n  ‸", ["segment", "vowel", "k"]),
        ("rewrite r\n  i -> [‸", ["HIGH"]),
        ("rewrite r\n  i -> [HIGH ‸]  where V in bool", ["V", "+", "-"]),
        ("test words\n  kit+nom+‸", ["PL"]),
        ("test words\n  kit+nom+PL+‸", ["X"]),
    ],
)
def test_completion(tail, first):
    offered = [offer.label for offer in complete(*Marked(GRAMMAR + tail).cursor).offers]
    assert offered[: len(first)] == first


@pytest.mark.parametrize(
    ("place", "count"),
    [("‸harmony", 1), ("[HIGH ‸X] /", 3), (":= ‸nom", 4), ("| ‸pl", 3), ("nom+‸PL", 2), ("sharing ‸CASE", 4)],
)
def test_a_rename_keeps_the_meaning(place, count):
    after = renamed(mark(GRAMMAR, place), "Ŋew")
    assert (after.texts["main.morph"].count("Ŋew"), after.codes) == (count, [])


def test_a_name_in_a_step_cannot_become_its_keyword():
    with pytest.raises(RenameError, match="keyword"):
        renamed(mark(GRAMMAR, "type ‸vowel"), "optional")


def test_the_outline_lists_steps():
    marked = Marked(GRAMMAR)
    (block,) = (topic for topic in marked.editor.outline(marked.file) if topic.kind == "rewrite")
    assert [step.name for step in block.children] == ["harmony", '"+" -> 0', "t s -> x", "s -> k"]
