"""`open-tag`, its fix, and the syncretism that it leaves alone."""

import pytest

from tests.compiling import check, compiled, fixed

HEAD = """\
alphabet a k s t
enum num := sg | pl
type counted := sign & [NUM num]
type agr := [N num]
type agreeing := sign & [AGR agr]
type stem := morph
type counted-stem := stem & counted
type ending := morph & counted
type agr-ending := morph & agreeing
type clitic := morph
type inner := counted
type bare := sign
type noun := counted
type verb := agreeing
"""
KAT = "lexicon stem\n  kat\n"
ENDINGS = 'affixes ending\n  sg "" [NUM sg]\n  pl "s" [NUM pl]\n'
CLITIC = 'affixes clitic\n  also "a"\n'
NOUN = "word noun tags NUM\n"
AGREEING = 'affixes agr-ending\n  sg "" [AGR.N sg]\n  pl "s" [AGR.N pl]\nword verb tags AGR.N\n'
NUMBERS = [("kat+pl", "kats"), ("kat+sg", "kat")]
WITH_CLITIC = [(reading, word + "a") for reading, word in NUMBERS]


@pytest.mark.parametrize(
    ("text", "rule", "words"),
    [
        (KAT + ENDINGS + NOUN + "combine r := noun -> stem, ending", "r", NUMBERS),
        (KAT + ENDINGS + NOUN + "combine r := noun -> stem, ending & [NUM #n]", "r", NUMBERS),
        (KAT + ENDINGS + NOUN + "combine r := noun | noun -> stem, (ending | ending)", "r", NUMBERS),
        (KAT + AGREEING + "combine r := verb -> stem, agr-ending", "r", NUMBERS),
        (
            KAT + ENDINGS + CLITIC + NOUN + "combine low := inner -> stem, ending\n"
            "combine top := noun & [NUM #n] -> inner & [NUM #n], clitic",
            "low",
            WITH_CLITIC,
        ),
        (
            KAT + ENDINGS + CLITIC + NOUN + "combine low := inner & [NUM #n] -> stem, ending & [NUM #n]\n"
            "combine top := noun -> inner, clitic",
            "top",
            WITH_CLITIC,
        ),
        (
            KAT
            + ENDINGS
            + CLITIC
            + NOUN
            + "combine low := inner -> stem, ending\ncombine top := noun -> inner, clitic",
            "top",
            WITH_CLITIC,
        ),
        (
            "lexicon counted-stem\n  kat [NUM pl]\n" + CLITIC + NOUN + "combine r := noun -> stem, clitic",
            "r",
            [("kat+pl", "kata")],
        ),
        (
            KAT + ENDINGS + CLITIC + NOUN + "combine low := bare -> stem, ending\ncombine top := noun -> bare, clitic",
            "top",
            None,
        ),
        (
            "lexicon counted-stem\n  kat\n"
            + ENDINGS
            + NOUN
            + "combine r := noun & [NUM #n] -> stem & [NUM #n], ending",
            "r",
            None,
        ),
    ],
)
def test_a_forgotten_link_is_reported_at_its_rule_and_mended(text, rule, words):
    (found,) = check(HEAD + text)
    assert (found.code, found.severity, found.span.text) == ("open-tag", "warning", rule)
    if words is None:
        assert not found.fixes
    else:
        mended = fixed(found.fixes[0])
        assert check(mended) == []
        assert sorted(compiled(mended).morphology.words(None)) == words


@pytest.mark.parametrize(
    "text",
    [
        KAT + CLITIC + NOUN + "combine r := noun -> stem, clitic",
        KAT + ENDINGS + NOUN + "combine r := noun & [NUM num] -> stem, ending",
        KAT + ENDINGS + NOUN + "combine r := noun & [NUM sg | pl] -> stem, ending",
        KAT + ENDINGS + "word noun\ncombine r := noun -> stem, ending",
        KAT + ENDINGS + '  either "a"\n' + NOUN + "combine r := noun & [NUM #n] -> stem, ending & [NUM #n]",
        KAT + 'affixes ending\n  either "a" [NUM sg | pl]\n' + NOUN + "combine r := noun -> stem, ending",
        KAT + ENDINGS + NOUN + "combine r := noun & [NUM $1{sg | pl}] -> stem, ending & [NUM $1{sg | pl}]",
        KAT + ENDINGS + NOUN + "relation same(sg, sg)\nrelation same(pl, pl)\n"
        "combine r := noun & [NUM #a] -> stem, ending & [NUM #b] where same(#a, #b)",
        "lexicon counted-stem\n  kat [NUM sg]\n  tak\n"
        + NOUN
        + "combine r := noun & [NUM #n] -> stem, stem & [NUM #n]",
        "lexicon counted-stem\n  kat [NUM sg]\n" + CLITIC + NOUN + "combine r := noun -> stem & [NUM sg], clitic",
    ],
)
def test_syncretism_and_other_ways_to_give_a_value_get_no_warning(text):
    assert check(HEAD + text) == []


def test_only_a_test_that_demands_the_other_value_says_that_it_is_meant():
    text = HEAD + KAT + ENDINGS + NOUN + "combine r := noun -> stem, ending\ntest words\n"
    assert [found.code for found in check(text + "  kat+pl <=> kats")] == ["open-tag", "test-failed"]
    assert check(text + "  kat+pl <=> kats, kat") == []
