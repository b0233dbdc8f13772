"""Entries that rules and patterns keep out of every word."""

import random
from itertools import islice, product

import pytest

from tests.compiling import check, compiled

HEAD = """\
alphabet a e k n s t "+":0
type stem := morph
type ending := morph
type noun := sign
word noun
affixes ending
  none ""
  plural "+s"
lexicon stem
  kat
  tak
"""
RULE = "combine noun := noun -> stem, ending\n"
MANY = "".join(f"  {''.join(letters)}\n" for letters in islice(product("kt", "ae", "kt", "ae", "kt", "ae", "kt"), 120))


def demanding(description):
    return RULE.replace("noun ->", f"noun & {description} ->")


@pytest.mark.parametrize("stems", ["", MANY], ids=["small", "large"])
@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        (RULE + "rule final := s:s /<= _ #\nrule other := a:e => k _", "plural", "by the rule `final`\n"),
        (RULE + "rule one := s:s => n _\nrule two := s:s => _ n", "plural", "rule `one` and the rule `two` together"),
        (demanding("[SURFACE /\\s*/]"), "plural", "`SURFACE /\\s*/` never reads `s`"),
        (demanding("[PAIRS /(a | e | k | t | s)*/]"), "plural", 'never reads `"+"`'),
        (demanding("[FORM /\\s* \\s/]"), "plural", "`FORM /\\s* \\s/`"),
        (demanding("[SURFACE /\\n*/]") + "rule nasal := s:n <=> _ #", "plural", "and the rule `nasal` together"),
        ("  nat\n" + demanding("[SURFACE /\\n*/]"), "nat", "never reads `n`"),
    ],
)
def test_the_entry_is_reported_with_what_stops_it(stems, text, name, reason):
    (found,) = check(HEAD + stems + text)
    assert (found.code, found.span.text) == ("unused-morph", name)
    assert reason in found.message
    assert found.related


@pytest.mark.parametrize("stems", ["", MANY], ids=["small", "large"])
def test_one_stem_is_enough_to_keep_an_affix_in_a_word(stems):
    rule = RULE + 'rule after-n := s:s => n "+" _'
    assert [found.span.text for found in check(HEAD + stems + rule)] == ["plural"]
    more = [line for line in stems.replace("k", "kk").splitlines(keepends=True) if line not in stems]
    assert check(HEAD + stems + "  kan\n" + "".join(more) + rule) == []


def test_stems_are_not_blamed_for_the_only_ending():
    found = check(HEAD.replace('  none ""\n', "") + RULE + "rule final := s:s /<= _ #")
    assert [one.span.text for one in found] == ["plural"]


def test_tests_that_deny_every_word_of_an_entry_say_that_it_is_meant():
    text = HEAD + RULE + "rule final := s:s /<= _ #\ntest words\n  *kats\n"
    assert [found.span.text for found in check(text)] == ["plural"]
    assert check(text + "  *taks\n") == []


@pytest.mark.parametrize("seed", range(40))
def test_the_warnings_agree_with_the_list_of_words(seed):
    pick = random.Random(seed).choice
    forms = ["".join(pick("akA") for _ in range(pick([1, 2, 3]))) for _ in range(6)]
    contexts = ["k _", "_ k", "_ #", "# _", "a _", "_ . #"]
    rules = "".join(
        f"rule r{number} := {pick(['A:a', 'A:k', 'k:k', 'a:a'])} {pick(['=>', '/<='])} {pick(contexts)}\n"
        for number in range(2)
    )
    stems = "".join(f'  s{number} "{form}"\n' for number, form in enumerate(forms[:3]))
    endings = "".join(f'  e{number} "{form}" [E e{number}]\n' for number, form in enumerate(forms[3:]))
    text = f"""\
alphabet a k A:a A:k
enum e := e0 | e1 | e2
type marked := sign & [E e]
type stem := morph
type ending := morph & marked
type noun := marked & [SURFACE {pick(["/.*/", "/.* a/", "/~(.* k k .*)/", "/k .*/"])}]
combine noun := noun & [E #e] -> stem, ending & [E #e]
word noun tags E
lexicon stem
{stems}affixes ending
{endings}{rules}"""
    used = {name for reading, _ in compiled(text).morphology.words(None) for name in reading.split("+")}
    unused = {"s0", "s1", "s2", "e0", "e1", "e2"} - used
    reported = {found.span.text for found in check(text) if found.code == "unused-morph"}
    assert reported <= unused
    assert bool(reported) == bool(unused)
    if used:
        assert reported == unused


def test_of_many_rules_the_one_against_the_plain_spelling_is_named():
    others = "".join(f"rule to-{letter} := s:{letter} => n _\n" for letter in "aek")
    (found,) = check(HEAD + RULE + others + "rule final := s:s /<= _ #")
    assert "by the rule `final` and 3 other rules together" in found.message
