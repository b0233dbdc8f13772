"""The strings of each construct of lexd."""

import pytest

from morphls.formalisms.lexd.network import Classes
from tests.formalisms.lexd.judge import network_of, strings_of

LEXICONS = """
LEXICON Stem
tok[hard]
mel:mil[soft]
LEXICON Case[hard]
<loc>:a
<loc>:e[soft,-hard]
LEXICON Root(2)
k t
s[weak] m
ALIAS Stem Second
"""


@pytest.mark.parametrize(
    ("line", "strings"),
    [
        ("Stem", "mel:mil tok"),
        ("Stem: [:x]?", "mel: mel:x tok: tok:x"),
        (":Stem Stem", "mel:milmil tok:toktok"),
        ("Stem[hard] Second", "tokmel:tokmil toktok"),
        ("(Stem Case)[^[hard,soft]]", "mel<loc>:mile tok<loc>:toka"),
        ("Stem[|[hard,soft]]", "mel:mil tok"),
        ("(Stem Case)[soft,-hard]", "mel<loc>:mile"),
        ("Root(1) [a] Root(2)", "kat sam"),
        ("Root(1)[-weak] Root(2)", "kt"),
        ("Root(1):Root(2)", "k:t s:m"),
        ("Root?(1) [a] Root?(2)", "a kat sam"),
        ("Root(1)? Root(2)", "kt m sm t"),
        ("Root(1):Stem", "k:tok s:mil"),
        ("[a] > [b] > [c]", "a ab abc"),
        ("[a] < [b] > [c]", "ab abc b bc"),
        ("Root(1) < Root(2)", "kt m sm t"),
        ("[a]|[b] [c]", "ac bc"),
        ("[/[a-c]:x(y|z)?/]", "a:x ay:xy az:xz b:x by:xy bz:xz c:x cy:xy cz:xz"),
        ("[\\#\\:]  # a comment", "#:"),
    ],
)
def test_a_line_gives_its_strings(line, strings):
    assert strings_of(f"PATTERNS\n{line}{LEXICONS}") == strings.split()


@pytest.mark.parametrize(
    ("lines", "strings"),
    [
        ("Root(1)+", "k kk ks s sk ss"),
        ("Root(1)* Root(2)", "kt m sm t"),
        ("([a])+\n[c]", "a aa c"),
        ("([a] [b]+)? [c]", "c"),
    ],
)
def test_a_loop_repeats_only_what_it_marks(lines, strings):
    assert strings_of(f"PATTERNS\n{lines}{LEXICONS}", longest=2) == strings.split()


def test_a_search_makes_only_the_classes_that_it_comes_to():
    rows = "\n".join(f"a{number} b{number}" for number in range(300))
    network = network_of(f"PATTERNS\nA(1) B(1) C(1) A(2) B(2) C(2)\nLEXICON A(2)\n{rows}\nALIAS A B\nALIAS A C")
    name, text = Classes.FIRST, ""
    while name in network.links:
        link = network.links[name][-1]
        name, text = link.target, text + "".join(link.upper)
    assert text == "a299" * 3 + "b299" * 3


def test_a_link_knows_its_entry_and_a_class_its_lexicons():
    text = f"PATTERNS\nStem|Root(2){LEXICONS}"
    network = network_of(text)
    assert [text[link.place.start : link.place.end] for link in network.links[network.root]][:2] == [
        "tok[hard]",
        "mel:mil[soft]",
    ]
    assert network.title(network.root) == "Stem | Root(2)"
