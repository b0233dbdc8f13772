"""In a word whose morphs are all null, the insertions belong to the first."""

import pytest

from morphls.engine.export.composer import compose
from tests import compiling

GRAMMAR = """
alphabet a e i k
type first := morph & [ON bool]
type second := morph
type whole := sign
lexicon first
  on "" [ON +]
  off "" [ON -]
affixes second
  zero ""
{more}
combine join := whole {whole} -> first {first}, second {second}
word whole
{rules}
"""
OPTIONAL = "rule anywhere := 0:e => # _"
E = "& [SURFACE /e/]"


def words(rules, whole="", first="", second="", more=""):
    """By the network, once the slow derivation and the transducer agree."""
    text = GRAMMAR.format(rules=rules, whole=whole, first=first, second=second, more=more)
    morphology = compiling.compiled(text).morphology
    found = {reading: morphology.generate(reading) for reading in ("on", "off")}
    pairs = sorted((reading, word) for reading in found for word in found[reading])
    assert sorted({(reading, one.surface) for reading in found for one in morphology.derivations(reading)}) == pairs
    assert sorted(compose(morphology).words()) == pairs
    for word in {"", "e", "i", "a", "k", "ek", *(word for _, word in pairs)}:
        assert morphology.analyze(word) == [reading for reading, own in pairs if own == word]
    return found["on"], found["off"]


def test_the_filter_of_a_two_level_rule_tests_the_first_morph():
    assert words("rule r := 0:e <=> # _ if [ON +]") == (["e"], [""])
    assert words("rule r := 0:e <=> # _ if second") == ([""], [""])


def test_where_there_is_a_symbol_it_tests_the_morph_of_that():
    assert words("rule r := 0:e <=> # _ if [ON +]", more='  k "k"') == (["e", "k"], ["", "k"])
    assert words("rule r := 0:e <=> # _ if second", more='  k "k"') == (["", "ek"], ["", "ek"])


def test_a_null_affix_may_be_the_first_morph():
    text = GRAMMAR.format(rules="rule r := 0:e <=> # _ if second", whole="", first="", second="", more="")
    morphology = compiling.compiled(text.replace("first , second", "second, first")).morphology
    assert morphology.generate("on") == [one.surface for one in morphology.derivations("on")] == ["e"]
    assert morphology.analyze("e") == compose(morphology).analyze("e") == ["off", "on"]


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ({}, ["", "e"]),
        ({"whole": E}, ["e"]),
        ({"first": E}, ["e"]),
        ({"second": E}, []),
        ({"first": "& [SURFACE /()/]"}, [""]),
        ({"second": "& [SURFACE /()/]"}, ["", "e"]),
        ({"whole": "& [PAIRS /0:e/]", "second": "& [PAIRS /()/]"}, ["e"]),
    ],
)
def test_the_signs_that_hold_the_first_morph_see_the_insertions(constraints, expected):
    assert words(OPTIONAL, **constraints) == (expected, expected)


@pytest.mark.parametrize(
    "rules",
    [
        "rule r := 0:e <=> # _\nrewrite steps\n  raising := e -> i if [ON +]",
        "rewrite steps\n  filling := 0 -> e / # _ #\n  raising := e -> i if [ON +]",
    ],
)
def test_later_steps_see_whose_an_inserted_symbol_is(rules):
    assert words(rules) == (["i"], ["e"])


def test_a_word_that_recurses_has_only_one_first_morph():
    morphology = compiling.compiled("""
        alphabet a e
        type prefix := morph
        type root := morph
        type whole := sign
        lexicon prefix
          a "a"
          nil ""
        lexicon root
          r ""
        combine bare := whole -> root
        combine prefixed := whole -> prefix, whole
        word whole
        rule r := 0:e <=> # _ # if prefix
    """).morphology
    expected = {"r": [""], "nil+r": ["e"], "nil+nil+r": ["e"], "a+nil+r": ["a"], "nil+a+r": ["a"]}
    assert {reading: morphology.generate(reading) for reading in expected} == expected
    assert {reading: compose(morphology).generate(reading) for reading in expected} == expected


def test_what_is_inserted_where_all_has_been_deleted_belongs_to_the_first_morph_too():
    rules = "rewrite steps\n  k -> 0\n  0 -> e / # _ #\n  e -> i if [ON +]"
    text = GRAMMAR.format(rules=rules, whole="", first="", second="", more="")
    morphology = compiling.compiled(text.replace('on ""', 'on "k"')).morphology
    assert morphology.generate("on") == compose(morphology).generate("on") == ["i"]
    assert morphology.analyze("i") == ["on"]
