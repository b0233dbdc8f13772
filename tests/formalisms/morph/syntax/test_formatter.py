import random
import re
from pathlib import Path

import pytest

from morphls.formalisms.morph.syntax.formatter import format_text
from morphls.formalisms.morph.syntax.layout import doc_comment, layout
from morphls.formalisms.morph.syntax.parser import parse
from morphls.text.source import Source

VALID = sorted((Path(__file__).parents[3] / "conformance" / "valid").glob("*.morph"))


def formatted(text):
    return format_text(Source("a.morph", text))


def meaning(text):
    source = Source("a.morph", text)
    return [
        (repr(parse(mode, unit).node), doc_comment(source, start))
        for each in layout(source).declarations
        for mode, start, unit in [("declaration", each.start, each.text), *((each.item_mode, *i) for i in each.items())]
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", ""),
        ("\n\n  // a  ", "  // a\n"),
        ("type a:=b&[ C  +,D<e,f . #g> ]", "type a := b & [C +, D <e, f . #g>]\n"),
        ("rule r:=a:b<=>( c|d ) +_;\\ e _ if~ f", "rule r := a:b <=> (c | d)+ _ ; \\e _  if ~f\n"),
        ("word a\n\n\n\n\nword b\n\n", "word a\n\n\nword b\n"),
        ("word a // b\nword long //c", "word a     // b\nword long  //c\n"),
        (
            "type a := [B c,\n// d\n E [\n\tF g\n]]",
            "type a := [B c,\n           // d\n           E [\n             F g\n           ]]\n",
        ),
        ("test words\n* a<=>b ,c", "test words\n  *a <=> b, c\n"),
        ('node A\n\t< a >==" B:< c > "  d', 'node A\n  <a> == "B:<c>" d\n'),
        (
            'lexicon a\n 日本 "x" b\n a\u0308 c\n// old\n abc /a  b/ [D e,\n  F g]\n\n z d',
            'lexicon a\n  日本  "x"    b\n  a\u0308            c\n// old\n'
            "  abc   /a b/  [D e,\n                F g]\n\n  z  d\n",
        ),
    ],
)
def test_layout(before, after):
    assert formatted(before) == after


def test_a_very_wide_cell_does_not_push_the_others():
    assert formatted(f"lexicon a\n  {'b' * 50} c\n  d e\n") == f"lexicon a\n  {'b' * 50}  c\n  d  e\n"


def test_a_file_with_a_syntax_error_is_refused():
    assert formatted("lexicon a\n  b [C\n") is None


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.name)
def test_formatting_keeps_meaning_and_text_and_is_idempotent(path):
    chance = random.Random(path.name)
    text = path.read_text(encoding="utf-8")
    for _ in range(40):
        at = chance.choice([match.start() for match in re.finditer(r"[ \n\])]", text)])
        edited = text[:at] + chance.choice([" ", "\t", "\n", "\n" + " " * 9, " // x\n       ", "\n// y\n"]) + text[at:]
        if (result := formatted(edited)) is not None:
            text = edited
            assert meaning(result) == meaning(text)
            assert [line for line in re.sub("[ \t]", "", result).split("\n") if line] == re.sub(
                "[ \t]", "", text
            ).split()
            assert formatted(result) == result
    assert text != path.read_text(encoding="utf-8")
