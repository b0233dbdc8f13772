"""Interlinear glosses."""

import pytest

from morphls.engine.texts.annotator import Annotator
from morphls.engine.texts.cutting import Token
from tests.compiling import compiled

TURKISH = """
alphabet a d e i k l r t v z
enum number := sg | pl
enum case := nom | loc | acc | gen
type glossed := morph & [GLOSS string]
type counted := sign & [NUM number]
type cased := sign & [CASE case]
type stem := glossed
type plural := morph & counted
type ending := glossed & cased
type noun := counted & cased
lexicon stem
  ev  [GLOSS "house"]
  el
  dil [GLOSS "tongue or language"]
affixes plural
  one  ""    [NUM sg]
  many "ler" [NUM pl]
affixes ending
  bare "" [CASE nom]
  in "de" [CASE loc, GLOSS "in"]
  object "i" [CASE acc | gen]
combine noun := noun & [NUM #n, CASE #c] -> stem, plural & [NUM #n], ending & [CASE #c]
word noun tags "N" NUM CASE
"""

LEXC = """
Multichar_Symbols +N +Sg +Pl +Ine +Nom +Cmp
LEXICON Root
talo:tal Vowel ;
LEXICON Vowel
+N:o Number ;
LEXICON Number
+Sg:0 Case ;
+Pl:0 Marker ;
LEXICON Marker
0:i Case ;
LEXICON Case
+Nom:0 # ;
+Ine:ssa # ;
"""


def glossed(morphology, word):
    found = Annotator(morphology).glossed(Token(word, tuple(morphology.analyze(word.lower())), True))
    return found.morphs, "".join(found.gloss)


@pytest.mark.parametrize(
    ("word", "morphs", "gloss"),
    [
        ("evler", "ev-ler", "house-PL[NOM]"),
        ("Evlerde", "ev-ler-de", "house-PL-in"),
        ("el", "el", "el[SG.NOM]"),
        ("dilde", "dil-de", "tongue.or.language[SG]-in"),
        ("evleri", "ev-ler-i", "house-PL-ACC/GEN"),
        ("kedi", "kedi", "???"),
    ],
)
def test_a_gloss_is_the_feature_or_the_name_or_the_tags(word, morphs, gloss):
    assert glossed(compiled(TURKISH).morphology, word) == (morphs, gloss)


def test_words_that_are_cut_differently_are_shown_whole():
    morphology = compiled(TURKISH + "lexicon stem\n  evler\n").morphology
    assert glossed(morphology, "evlerde") == ("ev-ler-de/evler-de", "house-PL-in/evler[SG]-in")


def test_a_tag_that_a_rule_gives_goes_to_the_affix_that_has_none():
    grammar = TURKISH.replace('"ler" [NUM pl]', '"ler"').replace('  one  ""    [NUM sg]\n', "")
    grammar = grammar.replace("[NUM #n, CASE #c]", "[NUM pl, CASE #c]").replace("plural & [NUM #n]", "plural")
    assert glossed(compiled(grammar).morphology, "evlerde") == ("ev-ler-de", "house-PL-in")


def test_in_lexc_an_affix_takes_the_tags_of_the_entry_before_it():
    morphology = compiled('import "nouns.lexc"', {"nouns.lexc": LEXC}).morphology
    assert glossed(morphology, "taloissa") == ("talo-i-ssa", "talo-PL-INE")
    assert glossed(morphology, "talossa") == ("talo-ssa", "talo[SG]-INE")
