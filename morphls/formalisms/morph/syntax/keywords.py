"""The words that start declarations."""

DECLARATIONS = {
    "import": 'import "nouns.morph"',
    "enum": "enum num := sg | pl",
    "type": "type stem := morph & [NUM num]",
    "template": "template oblique := gen | dat",
    "alphabet": 'alphabet a b c "+":0',
    "set": "set Dental := d t",
    "segments": "segments vowel",
    "automaton": "automaton Abc",
    "lexicon": 'lexicon stem default [NUM sg] blocking by <form> from "stems.tsv"',
    "affixes": "affixes ending",
    "paradigm": "paradigm ending rows CASE columns NUM",
    "combine": "combine noun := noun -> stem, ending",
    "phrase": "phrase clause := clause -> noun, verb",
    "word": 'word noun tags "N" NUM',
    "sentence": "sentence clause",
    "rule": "rule voicing := t:d <=> n _ a  except # n _  if [NUM pl]",
    "rewrite": "rewrite phonology",
    "accept": "accept typing",
    "ranking": "ranking plural per word",
    "node": "node Verb",
    "principle": "principle agree := headed => [NUM #n, HEAD.NUM #n]",
    "relation": "relation same(#x, #x)",
    "test": 'test words "nouns"',
}
"""Each keyword, with an example."""
