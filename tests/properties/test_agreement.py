"""In random grammars the network, the slow derivation and the transducer give the same words."""

import os
import random
from contextlib import suppress

import pytest

from morphls.engine.export.composer import compose
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import finish, realise
from morphls.lexicons.unification.parser import Parser, leaf
from morphls.limits import EndlessError
from morphls.testing.tests import check
from tests.compiling import compiled
from tests.properties.generator import random_grammar

MOST_MORPHS = 3
SEEDS = range(2000) if os.environ.get("MORPHLS_SLOW_TESTS") else [*range(16), 284, 437, 448, 1129]
NO_END = (EndlessError, NotRegularError)
"""The documented refusals: a reading whose affixes repeat, and a transducer for words that none can hold."""


def derived_words(morphology):
    """By parsing every short sequence of entries, with no help from the network: (reading, word, blocks)."""
    grammar, machine = morphology.grammar, morphology.machine
    leaves = [
        leaf(place, place + 1, entry, structure)
        for place in range(MOST_MORPHS)
        for entry in morphology.lexicon
        for structure in morphology.details.structures(entry)
    ]
    return {
        (word.reading, derivation.surface, word.is_blocking)
        for sign in Parser(grammar.signature, grammar.combinations, leaves).signs
        if sign.start == 0
        for word in finish(grammar, machine.rules, grammar.words, sign)
        for two_level in realise(machine, word)
        for derivation in morphology.spelled(two_level)
    }


def assert_lists_agree(morphology, derived):
    listed = set(morphology.words(MOST_MORPHS))
    irregular = {reading for reading, _, blocks in derived if blocks}
    expected = {(reading, word) for reading, word, blocks in derived if blocks or reading not in irregular}
    assert listed <= expected
    for reading, word in expected - listed:  # Only a longer word can have blocked it.
        assert reading not in irregular, (reading, word)
        with suppress(*NO_END):
            assert {one.word.is_blocking for one in morphology.derivations(reading)} == {True}, (reading, word)
    return listed


def assert_inputs_agree(grammar, morphology, listed, whole, rng):
    marked = sorted(pair for pair in listed if "MK" in pair[0])
    for reading, word in rng.sample(sorted(listed), min(len(listed), 1)) + rng.sample(marked, min(len(marked), 2)):
        assert reading in morphology.analyze(word)
        assert morphology.derivations(reading, word)
        with suppress(*NO_END):
            words = morphology.generate(reading)
            assert word in words
            assert sorted({one.surface for one in morphology.derivations(reading)}) == words
        longer = word + rng.choice("akt")
        if grammar.accepts_spellings:
            assert all(morphology.analyses(longer, one) for one in morphology.analyze(longer)[:1])
        else:
            assert all(morphology.derivations(one, longer) for one in morphology.analyze(longer)[:1])
        if whole is not None:
            assert whole.analyze(word) == morphology.analyze(word)
            assert whole.analyze(word * 2) == morphology.analyze(word * 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_network_the_derivation_and_the_transducer_agree(seed):
    grammar = random_grammar(seed)
    print(grammar.text)
    compilation = compiled(grammar.text)
    codes = {diagnostic.code for diagnostic in check(compilation)}
    assert codes.isdisjoint({"limit", "syntax", "undefined-name", "not-allowed", "not-enforced"})
    assert grammar.may_be_silent or "unbounded" not in codes
    morphology = compilation.morphology
    twin = morphology if grammar.spelled_out == grammar.text else compiled(grammar.spelled_out).morphology
    listed = assert_lists_agree(morphology, derived_words(twin))
    unbounded_blockers = []
    bounded = set(compose(morphology, MOST_MORPHS, unbounded_blockers.append).words())
    assert bounded == listed or (unbounded_blockers and bounded > listed)
    if "unbounded" not in codes:
        whole = compose(morphology) if grammar.is_regular else None
        assert_inputs_agree(grammar, morphology, listed, whole, random.Random(seed))
