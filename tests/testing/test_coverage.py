import pytest

from morphls.testing.coverage import unused
from tests.compiling import compiled

GRAMMAR = """
alphabet a b
word morph
lexicon morph
  ab
  bb
rule single := b:b /<= b _
test words
  ab
"""


def test_a_starred_word_that_no_pairs_spell_uses_nothing():
    assert [one.name for one in unused(compiled(GRAMMAR + "test rules\n  *ab <=> ba"))] == ["single"]


def test_a_rule_that_no_test_meets_is_unused():
    assert [one.name for one in unused(compiled(GRAMMAR))] == ["single"]


@pytest.mark.parametrize("line", ["  *bb", "  *bb <=> bb", "test rules\n  *abb <=> abb"])
def test_a_rule_that_stops_a_starred_word_is_used(line):
    assert unused(compiled(GRAMMAR + line)) == []
