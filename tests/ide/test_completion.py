import re

import pytest

from morphls.formalisms.morph.editor.keywords import MEANINGS, SNIPPETS
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.lalr import literal_of
from morphls.formalisms.morph.syntax.tables import tables
from morphls.ide.completion import complete
from tests.ide.marked import NOUNS, Marked

MORE = """\
type vowel := segment & [HIGH bool]
segments vowel
  u [HIGH +]
template Ab := /a d*/
automaton Run
  start S
  S -> T on a
  final T
relation same(#x, #x)
node Verb
  <form past> == a
"""


def offered(tail):
    return [offer.label for offer in complete(*Marked(NOUNS + MORE + tail).cursor).offers]


@pytest.mark.parametrize(
    ("tail", "labels"),
    [
        ("lexicon stem\n  x [‸", ["AGR", "STRONG", "FORM", "SURFACE", "PAIRS", "NAME"]),
        ("lexicon stem\n  x [STRONG +, ‸]", ["AGR", "FORM", "SURFACE", "PAIRS", "NAME"]),
        ('lexicon stem\n  x "a" [AGR.‸', ["CASE", "NUM"]),
        ("lexicon stem\n  x [AGR [NUM sg, C‸]]", ["CASE"]),
        ("lexicon stem\n  x [STRONG +,\n     AGR.NUM ‸]", ["sg", "pl", "num"]),
        ("lexicon stem\n  x [AGR.NUM sg | ‸", ["sg", "pl", "num"]),
        ("lexicon stem\n  x [AGR.NUM ~‸", ["sg", "pl", "num"]),
        ('lexicon stem\n  x $1{"a" | "d"} [AGR.CASE $1{nom | d‸', ["nom", "dat", "case"]),
        ("lexicon stem\n  x [STRONG ‸", ["+", "-", "bool"]),
        ("lexicon stem & plural\n  x [AGR.NUM ‸", ["pl"]),
        ("lexicon stem\n  x [AGR.NUM nom, AGR.CASE ‸", ["nom", "dat", "case"]),
        ("lexicon ending default [‸", ["AGR", "FORM", "SURFACE", "PAIRS", "NAME"]),
        ("lexicon stem by <form {AGR.‸", ["CASE", "NUM"]),
        ('word noun tags "N" AGR.‸', ["CASE", "NUM"]),
        ("word noun tags ‸", ["AGR", "FORM", "SURFACE", "PAIRS"]),
        ("combine c := noun -> stem, noun & [‸", ["AGR", "FORM", "SURFACE", "PAIRS"]),
        ("combine c := noun & [AGR #agr] -> stem & [AGR #‸", ["#agr"]),
        ("combine c := noun -> stem where ‸", ["same"]),
        ("principle p := agr => [‸", ["CASE", "NUM"]),
        ("rule r := a:e <=> [‸", ["HIGH"]),
        ("rule r := a:e <=> _ if [AGR.CASE ‸", ["nom", "dat", "case"]),
        ("rule r := a:e ‸", ["/<=", "<=", "<=>", "=>"]),
        ("template t := [FORM /a [‸", ["HIGH"]),
        ("template t := Run.‸", ["S", "T"]),
        ("test types\n  agr => [‸", ["CASE", "NUM"]),
        ("test words\n  ‸", ["Mann", "kind"]),
        ("test words\n  *ma‸", ["Mann"]),
        ("test words\n  Mann+‸", ["N"]),
        ("test words\n  Mann+N+‸", ["nom", "dat"]),
        ('test words\n  "Mann+N+dat+p‸"', ["sg", "pl"]),
        ("test words\n  Mann+ki‸", ["N", "kind"]),
        ("test words\n  Mann+N+dat+pl <=> ‸", ["männern"]),
        ("test words\n  Mann+N+dat+pl <=> männer‸", []),
        ('test words\n  Mann+N+dat+pl <=> mann, "m‸"', []),
        ("test words\n  männern => [AGR.NUM ‸", ["sg", "pl", "num"]),
        ("test nodes\n  ‸", ["Verb"]),
        ("test nodes\n  Verb:<‸", ["form", "past"]),
        ("test ‸", ["nodes", "rules", "types", "words"]),
        ('template t := [NAME "k‸', ["kind", "none", "er", "ern"]),
        ("type new‸", []),
        ('word noun tags "N"‸', []),
        ("rule r := a:e <=> a _‸", []),
        ("rule r := a:e <=> _ a+‸", []),
        ("type t := top // a ‸", []),
        ("// ‸", []),
        ('lexicon stem\n  x "‸"', []),
        ("lexicon stem\n  ‸", []),
    ],
)
def test_exactly_what_fits(tail, labels):
    assert offered(tail) == labels


@pytest.mark.parametrize(
    ("tail", "present", "absent"),
    [
        ("‸", ["rule", "test words"], ["stem"]),
        ("ru‸", ["rule"], ["stem"]),
        ("type t := stem & ‸", ["ending", "plural", "morph"], ["sg", "num", "stem", "Dental"]),
        ("lexicon ‸", ["stem", "inflected", "plural"], ["agr", "sg", "Ab"]),
        ("lexicon stem ‸", ["default", "from", "blocking"], ["stem"]),
        ("lexicon stem\n  x [FORM ‸", ["Ab", "Run"], ["stem", "plural"]),
        ("template t(X) := [AGR ‸", ["X", "agr"], ["stem"]),
        ("rule r := a:e <=> ‸", ["Dental", "vowel", "Ab", "Run", "ä", '"+"'], ["stem", "plural"]),
        ("rule r := a:e <=> _ ‸", ["except", "if", "where", "a"], []),
        ("rule r := ‸:e <=> _ where X in (a)", ["X", "Dental"], ["Ab"]),
        ('template Ends(X) := [FORM /.* X/]\nranking k\n  stem -> "a" when Ends(a | ‸', ["Dental", "d"], ["stem"]),
        ("test types\n  stem => ‸", ["inflected", "plural"], ["agr"]),
        ("set S := ‸", ["Dental", "a"], ["vowel", "Ab"]),
        ("automaton B\n  start P\n  ‸", ["P", "start", "final"], ["S"]),
        ('ranking k\n  stem -> "a" when ‸', ["stem", "plural"], ["a", "Dental"]),
        ("lexicon stem by <form>\n  x ‸", ["Verb"], []),
        ("node N\n  <a> == ‸", ["Verb", "a"], ["stem"]),
    ],
)
def test_what_is_and_is_not_offered(tail, present, absent):
    labels = offered(tail)
    assert [label for label in present + absent if label in labels] == present


def test_feasible_surfaces_come_first():
    assert offered("rule r := A:‸")[:2] == ["a", "ä"]


def test_an_offer_replaces_what_is_typed_of_it():
    assert complete(*Marked(NOUNS + "template t := [AGR.NU‸").cursor).span.text == "NU"
    assert complete(*Marked(NOUNS + "template t := noun-st‸").cursor).span.text == "noun-st"
    assert complete(*Marked(NOUNS + "template t := noun-‸").cursor).span.text == "noun-"
    assert complete(*Marked(NOUNS + "  Mann+N+d‸").cursor).span.text == "d"


def test_paths():
    def labels(text):
        listing = ["a.morph", "main.morph", "t.tsv", "parts/", ".git/", "x.png"]
        return [offer.label for offer in complete(*Marked(text).cursor, lambda _: listing).offers]

    assert labels('import "‸"') == ["a.morph", "parts/"]
    assert labels('lexicon morph from "‸') == ["parts/", "t.tsv"]


def test_every_keyword_is_explained_and_every_declaration_has_a_snippet():
    assert set(MEANINGS) == {text for text in map(literal_of, tables()["terminals"]) if text and text.isalpha()}
    assert {label.split()[0] for label in SNIPPETS} == set(DECLARATIONS)


@pytest.mark.parametrize("snippet", SNIPPETS.values())
def test_a_snippet_is_sound_syntax(snippet):
    assert "syntax" not in Marked(re.sub(r"\$\{\d:(.*?)\}|\$\d", r"\1", snippet)).codes


def completed(text, files):
    """What is typed so far, and the offers."""
    found = complete(*Marked(text, files).cursor)
    return found.span.text, [offer.label for offer in found.offers]


@pytest.mark.parametrize(
    ("name", "table", "typed", "labels"),
    [
        ("t.tsv", "name\tAGR.NUM\nhand\t‸\n", "", ["sg", "pl", "num"]),
        ("t.tsv", "name\tSTRONG\tagr.num\nhand\t\tsg | p‸", "p", ["sg", "pl", "num"]),
        ("t.tsv", "name\t&\nhand\t[AGR.‸\n", "", ["CASE", "NUM"]),
        ("t.tsv", "name\tAGR.N‸\nhand\n", "N", ["CASE", "NUM"]),
        ("t.csv", 'name,&,STRONG\nhand,"[STRONG +, AGR.CASE ‸]",+\n', "", ["nom", "dat", "case"]),
        ("t.tsv", "name\tAGR.NUM\nha‸\tsg\n", "", []),
        ("t.tsv", "name\tAGR.NUM\n‸", "", []),
    ],
)
def test_in_a_lexicons_table(name, table, typed, labels):
    assert completed(f'{NOUNS}lexicon stem from "{name}"\n', {name: table}) == (typed, labels)


def test_in_a_table_of_tests():
    files = {"t.tsv": "kind+N+nom+sg\tkind\nMann+N+d‸\tmann\n"}
    assert completed(f'{NOUNS}test words from "t.tsv"\n', files) == ("d", ["nom", "dat"])


TWOLC = 'Alphabet a b %{A%}:a ;\nSets\nVow = a ;\nDefinitions\nBs = b* ;\nRules\n"one"\n'
LEXC = "Multichar_Symbols +N +Pl\nLEXICON Root\nNouns ;\nLEXICON Num\n+N:0 # ;\nLEXICON Nouns\n"
DATR = "Verb:\n  <past> == ed.\nWalk:\n"


@pytest.mark.parametrize(
    ("name", "text", "typed", "labels"),
    [
        ("r.twolc", TWOLC + "%{A%}:a <=> V‸", "V", ["Vow", "Bs", "a", "b", "%{A%}"]),
        ("r.twolc", TWOLC + "a:b <=> _ [b|%{‸", "%{", ["Vow", "Bs", "a", "b", "%{A%}"]),
        ("r.twolc", TWOLC + "! V‸", "V", []),
        ("r.twolc", TWOLC + '"V‸', "V", []),
        ("l.lexc", LEXC + "cat N‸", "N", ["Root", "Num", "Nouns"]),
        ("l.lexc", LEXC + "cat+N+P‸", "+P", ["+N", "+Pl"]),
        ("l.lexc", LEXC + "cat:ca‸", "ca", []),
        ("l.lexc", LEXC + "cat Num ; ‸", "", []),
        ("v.dtr", DATR + "  <> == V‸", "V", ["Verb", "Walk"]),
        ("v.dtr", DATR + "  <> == <p‸", "p", []),
        ("v.dtr", DATR + "  <> == Verb.‸", "", []),
        ("r.twolc", TWOLC + '"two"‸', "", []),
    ],
)
def test_in_other_formalisms(name, text, typed, labels):
    assert completed(f'import "{name}"\n', {name: text}) == (typed, labels)
