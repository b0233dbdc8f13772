"""The rules of a twolc file as a stage."""

import random

from morphls.formalisms.twolc.alphabet import EDGE
from morphls.formalisms.twolc.stage import TwolcStage
from tests.hfst.judge import rules_of


def outputs(stage, symbols, longest=8):
    """What a stage writes for a string of symbols."""
    queue, found = [(stage.start, 0, "")], set()
    for state, position, text in queue:
        if position == len(symbols) and stage.final(state) is not None:
            found.add(text)
        if len(text) <= longest:
            queue += [(arc.target, position, text + arc.output) for arc in stage.arcs(state, "", 0)]
        if position < len(symbols):
            queue += [(arc.target, position + 1, text + arc.output) for arc in stage.arcs(state, symbols[position], 0)]
    return sorted(found)


def test_a_stage_reads_the_edges_and_passes_other_symbols():
    stage = TwolcStage(rules_of('Alphabet a d t d:t ;\nRules\n"final" d:t <=> _ .#. ;'))
    assert outputs(stage, "dad") == ["dat"]
    assert outputs(stage, ["d", "q", "{X}"]) == ["dq{X}"]
    assert outputs(stage, "") == [""]
    assert stage.symbols == {"a", "d", "t"}


def test_insertions_stand_inside_and_outside_the_edges():
    rules = 'Alphabet a b ;\nRules\n"in" 0:e <=> a _ b ;\n"before" 0:x => _ .#. a ;\n"after" 0:y => b .#. _ ;'
    assert outputs(TwolcStage(rules_of(rules)), "ab") == ["aeb", "aeby", "xaeb", "xaeby"]


def test_a_large_rule_is_built_only_as_far_as_words_lead():
    stage = TwolcStage(rules_of('Alphabet a b x x:y ;\nRules\n"far" x:y <=> a [a|b]^30 _ ;'))
    assert outputs(stage, "a" + "b" * 30 + "x", 40) == ["a" + "b" * 30 + "y"]
    assert outputs(stage, "b" * 31 + "x", 40) == ["b" * 31 + "x"]


def test_the_product_accepts_just_the_words_that_break_no_rule():
    rules = rules_of(
        "Alphabet a b c a:b b:0 0:c ;\nRules\n"
        '"one" a:b <=> b: c* _ ; except _ .#. ;\n"two" b:0 => _ \\a ;\n"three" <[ a a ]> /<== c _ ?* b ;\n'
        '"four" 0:c <= a _ a ;'
    )
    product, rng, verdicts = TwolcStage(rules).product, random.Random(1), set()
    for _ in range(1000):
        word = rng.choices(list(rules.alphabet.numbers.values()), k=rng.randrange(7))
        state = 0
        for pair in (EDGE, *word, EDGE):
            state = product.step(state, pair)
        assert product.is_final(state) == (not list(rules.violations(word)))
        verdicts.add(product.is_final(state))
    assert verdicts == {True, False}


def test_a_stage_says_what_its_rules_do():
    stage = TwolcStage(rules_of('Alphabet a d t d:t ;\nRules\n"final" d:t <=> _ .#. ;'))
    assert (stage.outputs("d"), stage.outputs("q"), stage.outputs("")) == (["d", "t"], ["q"], [])
    assert [use[:2] for use in stage.applied([("a", "a"), ("d", "t")])] == [(1, "final")]
    (objection,) = stage.objections([("d", "t"), ("a", "a")])
    assert [(use.position, use.verb) for use in objection.rules] == [(0, "allows")]


def test_a_forgiving_stage_counts_the_broken_rules():
    stage = TwolcStage(rules_of('Alphabet a d t d:t ;\nRules\n"final" d:t <=> _ .#. ;')).forgiving()
    ways = [(stage.start, "", 0.0)]
    for symbol in "dad":
        ways = [
            (arc.target, text + arc.output, cost + arc.weight)
            for at, text, cost in ways
            for arc in stage.arcs(at, symbol, 0)
        ]
    assert {text: cost + stage.final(at) for at, text, cost in ways} == {"dat": 0, "dad": 1, "tat": 1, "tad": 2}


def test_an_inverted_stage_reads_the_surface():
    rules = rules_of('Alphabet a d t e:0 d:t ;\nRules\n"final" d:t <=> _ .#. ;\n"drop" e:0 => .#. _ a ;')
    assert outputs(TwolcStage(rules, is_inverted=True), "at") == ["ad", "at", "ead", "eat"]
