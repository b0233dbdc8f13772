import re

import pytest

from morphls.formalisms.morph.editor.hover import uses
from morphls.ide.hover import hover
from morphls.limits import LIMITS
from morphls.text.markdown import block, code, prose
from tests.ide.marked import NOUNS, Marked, mark


def said(text, files=None):
    """The hover, with runs of spaces made one."""
    found = hover(*Marked(text, files).cursor)
    return found and re.sub(" +", " ", found.markdown)


@pytest.mark.parametrize(
    ("place", "parts"),
    [
        ("type ‸stem", ["Inherits from `morph` and `inflected`", "AGR agr // from inflected", "CASE case // from agr"]),
        ("type ‸inflected", ["Subtypes: `stem`, `ending`, `noun`."]),
        ("‸sign &", ["built-in type", "A morph, or anything that is built of morphs."]),
        ("if ‸plural", ["template plural := [AGR.NUM pl]", "NUM pl // from plural"]),
        ("[CASE case, NUM ‸num]", ["Grammatical number.", "One of `sg` or `pl`", "The value of `NUM`"]),
        ("AGR.‸NUM pl", ["introduced by `agr`", "enum `num`: `sg` or `pl`"]),
        ("[‸AGR.NUM pl", ["introduced by `inflected`", "CASE case"]),
        ("Mann+N+‸dat", ["**value** `dat` of `case`"]),
        ("Mann+‸N", ['word noun tags "N"']),
        (
            "‸Mann+N",
            ["A man.", "Mann+N+nom+sg mann\nMann+N+nom+pl männer\nMann+N+dat+sg mann", "STRONG + // from Mann"],
        ),
        ("  ki‸nd\n", ["STRONG - // from the default"]),
        ('‸ern "', ["**affix** `ern`", "kind+N+dat+pl kindern", "CASE dat // from ern"]),
        ('"m‸Ann"', ["U+0041 LATIN CAPITAL LETTER A", "`A:a`, `A:ä`", "only in lexical forms"]),
        ("Dental := ‸d", ["In `Dental`"]),
        ("set Dental‸", ["2 symbols: `d`, `t`"]),
        (
            "rule ‸umlaut",
            ["`A` is spelled `ä` anywhere, in a morph that fits `plural`", "nowhere else", ": `männern`."],
        ),
        ("combine ‸suffixing", ["Builds `noun` from `stem` + `ending`", "`männern`, `kind`", "AGR #1\n"]),
        ("noun & [AGR ‸#agr]", ["- `AGR` of the mother\n- `AGR` of daughter 1\n- `AGR` of daughter 2"]),
        ("<=> män‸nern", ["`Mann+N+dat+pl`", "lexical m A n n + e r n\nsurface m ä n n 0 e r n", "`umlaut` applies"]),
        ("*‸manner", ["Not derived", "`umlaut`", "surface m a n n 0 e r\n ^"]),
        ("‸lexicon", ["This one has 2 entries", "STRONG bool"]),
        ("‸default", ["do not contradict"]),
        ("A:ä ‸<=>", ["and only there"]),
        ("plural ‸& [AGR.CASE nom]", ["CASE nom", "NUM pl"]),
    ],
)
def test_hover_in_a_small_grammar(place, parts):
    found = said(mark(NOUNS, place))
    assert [part for part in parts if part not in found] == [], found


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("a:b => c _", "Lexical `a` may be spelled `b` after `c`."),
        ("a:0 <= _ #", "Lexical `a` must be dropped at the end of the word."),
        ("0:b <=> # _ c", "`b` is inserted at the start of the word and before `c`."),
        ("a:b /<= c _ except _ a", "Lexical `a` is never spelled `b` after `c`, but not before `a`."),
        ("a:b => c _ ; _ c", "- after `c`\n- or before `c`"),
        ("X:Y => c _ where X in (a b), Y in (b c) matched", "Pairs: `a:b`, `b:c`."),
        ("a:b => c _\nrule other := a:b => b _", "Elsewhere, only `other` can allow that."),
        ("a:b => c _", "No test uses it."),
        ("a:b => q _", "It is left out of the grammar, because of an error: `q` is not a declared symbol."),
    ],
)
def test_a_rule_in_plain_words(rule, words):
    assert words in said(f"alphabet a b c a:b\nrule ‸r := {rule}\n")


def test_a_rule_lists_only_the_words_in_which_it_applies():
    text = (
        "alphabet a b c\ntype m := morph & [F bool]\nrule ‸r := a:b <=> _ if [F +]\ntest rules if m\n  ac <=> ac, bc\n"
    )
    assert "Tests that use it: `bc`." in said(text)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(uses, "PATIENCE", 0)
    found = said(mark(NOUNS, "rule ‸umlaut"))
    assert "3 are not searched yet" in found and "No test" not in found


PATTERNS = """\
alphabet a b "c":0
type vowel := segment & [HIGH bool]
segments vowel
  /// Close and front.
  i [HIGH +]
  e [HIGH -]
template Ab := /a b*/
template Two := /a | b/
template Hidden := /c:0 a/
template Around(X) := /X a X/
template high := [FORM /[HIGH +]/]
automaton Run
  start S
  S -> T on a
  Lost -> T on b
  final T
"""


@pytest.mark.parametrize(
    ("place", "part"),
    [
        ("‸Ab", '`"a"`, `"ab"`, `"abb"`'),
        ("‸Ab", "endlessly more"),
        ("‸Two", 'It matches only `"a"` and `"b"`.'),
        ("‸Hidden", "`c:0 a`"),
        ("/‸X a", "**parameter** `X` of `Around`"),
        ("‸/a | b/", '`"a"` and `"b"`'),
        ("/‸[HIGH +]/", "Segments: `i`."),
        ("segments ‸vowel", "Segments: `i`, `e`."),
        ("  ‸i [", "Close and front."),
        ("  ‸i [", "HIGH +"),
        ("automaton ‸Run", '3 states and 2 edges. It matches only `"a"`.'),
        ("start ‸S", 'EDGE #1 "a"'),
        ("‸Lost", "No path from the start reaches it."),
    ],
)
def test_patterns_segments_and_automata(place, part):
    assert part in said(mark(PATTERNS, place))


PAPERS = """\
alphabet a b
type m := morph & [F bool, G bool, L list]
lexicon m
  x _ [F +, L <>]
word m
/// The elsewhere condition.
ranking forms per word
  [F -] -> "b"
  [F +] -> "a" when # _
principle same := m & [F +] => [G +] where short(<>)
relation short(<>)
relation short(<top>)
phrase both := sign -> m, m
sentence sign
test words
  a
  "a a"
"""


@pytest.mark.parametrize(
    ("place", "parts"),
    [
        ("ranking ‸forms", ["The elsewhere condition.", "for the whole word", '2. [F +] -> "a"']),
        ('‸-> "a"', ["2 of 2", "stands at the start of the word", "Tests that use it: `a`"]),
        ("principle ‸same", ["Whatever fits `m & [F +]` must also fit `[G +]`, and `short(<>)` must hold."]),
        ("where ‸short", ["1 argument and 2 clauses", "relation short(<top>)"]),
        ("phrase ‸both", ["Builds `sign` from `m` + `m`", "`a a`"]),
        ("  ‸a\n", ["`x` gets its form from"]),
    ],
)
def test_rankings_principles_relations_and_phrases(place, parts):
    found = said(mark(PAPERS, place))
    assert [part for part in parts if part not in found] == [], found


def test_each_homonym_shows_its_own_paradigm():
    text = NOUNS.replace("  kind\n", '  kind\n  Mann "herr"\n')
    first, second = said(mark(text, '‸Mann "mAnn')), said(mark(text, '‸Mann "herr'))
    assert "männer" in first and "herrer" not in first and "1 other entry has this name" in first
    assert "herrer" in second and "männer" not in second


def test_tables_have_hovers_too():
    text = NOUNS + 'lexicon stem from "more.tsv"\ntest words from "gold.tsv"\n'
    tables = {"more.tsv": "name\tstrong\nrind\t+\n", "gold.tsv": "rind\trinder\tN;nom;pl\n"}
    assert "rind+N+nom+pl rinder" in said(text, {**tables, "more.tsv": "name\tstrong\n‸rind\t+\n"})
    assert "`STRONG`" in said(text, {**tables, "more.tsv": "name\t‸strong\nrind\t+\n"})
    assert "r i n d 0 e r" in said(text, {**tables, "gold.tsv": "rind\t‸rinder\tN;nom;pl\n"})


def test_names_after_a_syntax_error_still_answer():
    assert "introduced by `agr`" in said(NOUNS + "template broken := & [AGR.‸NUM")


def test_a_broken_or_inconsistent_type_says_so():
    assert "because of an error" in said("type ‸a := [F")
    assert "would have to be both" in said("enum e := x | y\ntype a := [F x]\ntemplate ‸b := a & [F y]")


def test_nothing_is_said_of_comments_and_blanks():
    assert said(mark(NOUNS, "A ‸man")) is None
    assert said(NOUNS + "\n‸") is None


def test_passing_a_limit_is_said(monkeypatch):
    marked = Marked(mark(NOUNS, "<=> ‸männern"))
    monkeypatch.setattr(LIMITS, "word_length", 3)
    assert "the limit `word-length`" in hover(*marked.cursor).markdown


def test_grammar_text_stays_text():
    found = said("/// ![x](http://a.b) <img src=x> *a* `b_`\n/// # c\ntype ‸t := top\n")
    assert r"!\[x\](http\://a.b) \<img src=x\> \*a\* `b_`" in found and r"\# c" in found
    assert code("a`b") == "`` a`b ``"
    assert block(["```", "[a](b)"]) == "````morph\n```\n[a](b)\n````"
    assert prose("``<b>`") == r"\`\`\<b\>\`"
    assert prose("- `a`.") == r"\- `a`\."
