"""Entries share a kind just where the grammar cannot tell them apart."""

import pytest

from morphls.formalisms.morph.compiler.classes import description_of, open_classes
from morphls.formalisms.morph.compiler.compilation import morph_of
from tests.compiling import ROOT, check, compiled, path_of, workspace_of

GRAMMAR = """
alphabet a b c a:b
type stem := morph & [GLOSS string, BIG bool]
type suffix := morph & [HOST stem]
word stem
rule never := a:b => # # _  // allow(dead-rule)
lexicon stem
  a [GLOSS "one", BIG +]
  ab [GLOSS "two [", BIG +]
lexicon stem from "t.tsv"
test words
  ab => [GLOSS "two ["]
  *ab => [GLOSS "one"]
  ca => [GLOSS "four"]
"""
TABLE = {"t.tsv": 'name\tGLOSS\tBIG\nc\t"three"\t-\nca\t"four"\t-\n'}


def test_glosses_make_no_kinds_and_are_still_there():
    compilation = compiled(GRAMMAR, TABLE)
    described = [description_of(morph_of(compilation), kind) for kind in open_classes(morph_of(compilation))]
    assert described == ["stem & [GLOSS string, BIG +]", "stem & [GLOSS string] & [BIG -]"]
    assert check(GRAMMAR, TABLE) == []


@pytest.mark.parametrize(
    ("addition", "reading", "words"),
    [
        ('rule r := a:b <=> _  if [GLOSS "four"]', "ca", ["cb"]),
        ("word stem tags GLOSS", "ca+four", ["ca"]),
        (
            'affixes suffix\n  s "c" [HOST.GLOSS "four"]\ntype w := sign\n'
            'combine c := w -> #host, suffix & [HOST #host]\nword w tags "S"',
            "ca+S",
            ["cac"],
        ),
    ],
)
def test_a_gloss_counts_once_anything_looks_at_it(addition, reading, words):
    workspace = workspace_of(GRAMMAR, TABLE)
    assert len(morph_of(workspace.compile(ROOT)).lexicons.morphs) == 2
    workspace.files.edit(path_of("main.morph"), GRAMMAR + addition)
    morphology = workspace.compile(ROOT).morphology
    assert morphology.generate(reading) == words
    assert morphology.generate(reading.replace("ca", "c")) == ([] if "+" in reading else ["c"])
    workspace.files.edit(path_of("main.morph"), GRAMMAR)
    assert len(morph_of(workspace.compile(ROOT)).lexicons.morphs) == 2


def test_two_glosses_in_one_entry_still_clash():
    twice = 'lexicon stem\n  b [GLOSS "x"] & [GLOSS "x"]\n  bb [GLOSS "x"] & [GLOSS "y"]\n'
    assert [(one.code, one.span.text) for one in check(GRAMMAR + twice, TABLE)] == [("type-clash", "bb")]
