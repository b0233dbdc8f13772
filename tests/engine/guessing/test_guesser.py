"""Guesses from small lexicons."""

import pytest

from morphls.engine.guessing.guesser import Guesser
from tests.compiling import compiled

NOUNS = """
alphabet a b c d e g h i k l m n o p r s t u v w y z ö "{o}":o "+":0
enum number := sg | pl
enum class := weak | strong
type counted := sign & [NUM number]
type classed := morph & [CLASS class]
type stem := classed
type ending := classed & counted
type particle := morph
type noun := counted
lexicon stem & [CLASS weak]
  hebung
  leitung
  meinung
lexicon stem & [CLASS strong]
  korb "k{o}rb"
  ton  "t{o}n"
  weg
affixes ending
  one  ""    [NUM sg]
  weak "+en" [NUM pl, CLASS weak]
  strong "+e" [NUM pl, CLASS strong]
combine noun := noun & [NUM #n] -> stem & [CLASS #c], ending & [NUM #n, CLASS #c]
word noun tags "N" NUM
rule umlaut := "{o}":ö <=> _ (h | n | r | b)* "+":0 e #
"""

LEXC = """
Multichar_Symbols %<n%> %<v%> %<acc%> %<past%> @U.KIND.N@ @U.KIND.V@
LEXICON Root
@U.KIND.N@ Stems ;
LEXICON Stems
kitap:kitap Noun ;
dolap:dolap Noun ;
at:at Noun ;
almak:al Verb ;
kalmak:kal Verb ;
LEXICON Noun
%<n%>:0 # ;
%<n%>%<acc%>:%>ı # ;
%<n%>%<past%>@U.KIND.V@:%>ı@U.KIND.V@ # ;
LEXICON Verb
%<v%>%<past%>:%>dı # ;
"""
TWOLC = 'Alphabet a b c d h i k l o p r s t v ı p:b %>:0 ;\nRules\n"voicing"\np:b <=> _ %>:0 ı ;\n'


def guesser(text, files=None):
    return Guesser(compiled(text, files).morphology)


def test_the_entries_that_end_alike_decide():
    assert guesser(NOUNS).readings(["zeitungen"])[0] == "zeitung+N+pl"
    assert guesser(NOUNS).readings(["stege"])[0] == "steg+N+pl"


def test_a_guess_has_the_marks_that_its_words_need():
    guess = next(one for one in guesser(NOUNS).guesses(["söhne"]) if one.lemma == "sohn")
    assert (guess.form, guess.readings, guess.model.name) == ("s{o}hn", ("sohn+N+pl",), "ton")
    assert guess.branch().generate("sohn+N+pl") == ["söhne"]


@pytest.mark.parametrize("word", ["zeitungen", "söhne", "a", "wege"])
def test_each_guess_gives_the_word(word):
    guesses = guesser(NOUNS).guesses([word])
    assert guesses
    for guess in guesses:
        assert all(word in guess.branch().generate(reading) for reading in guess.readings)


def test_a_word_grammar_that_is_no_automaton():
    grammar = NOUNS + "combine compound := noun & [NUM #n] -> noun & [NUM sg], noun & [NUM #n]\n"
    assert guesser(grammar).readings(["zeitungen"])[0] == "zeitung+N+pl"


def test_lexc_with_rules_and_flags():
    found = guesser('import "a.lexc"\nimport "a.twolc"', {"a.lexc": LEXC, "a.twolc": TWOLC})
    assert found.readings(["hisabı"])[0] == "hisap<n><acc>"
    assert found.readings(["saldı"])[0] == "salmak<v><past>"
    assert not [one for one in found.readings(["hisabı"]) if one.endswith("<n><past>")]


def test_a_letter_that_the_grammar_lacks_leaves_no_guess():
    assert guesser(NOUNS).guesses(["жук"]) == []


def test_names_may_have_a_capital_that_forms_lack():
    grammar = NOUNS.replace("korb ", "Korb ").replace("ton  ", "Ton  ")
    assert ("Sohn", "s{o}hn") in [(one.lemma, one.form) for one in guesser(grammar).guesses(["söhne"])]
