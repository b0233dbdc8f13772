"""Source, .mfst, and the .att in HFST and in foma give the same answers, for every grammar that the project has."""

import random
from functools import cache
from pathlib import Path

import pytest

from morphls.cli.compile import transducer_of
from morphls.fst.runtime import mfst
from morphls.project.workspace import Workspace
from tests.data import CONFORMANCE, GRAMMARS
from tests.fst.runtime.judges import assert_tools_agree, needs_tools, with_near_misses

PATHS = [*sorted(CONFORMANCE.glob("valid/*.morph")), *map(Path, Workspace().roots([str(GRAMMARS)]))]
each_grammar = pytest.mark.parametrize("path", PATHS, ids=lambda path: f"{path.parent.name}-{path.stem}")


def random_path(packed, rng):
    state, reading, word = 0, "", ""
    while (arcs := list(packed.arcs(state))) and not (packed.finals[state] and rng.random() < 0.5):
        label, state = rng.choice(arcs)
        reading, word = reading + packed.pairs[label][0], word + packed.pairs[label][1]
    return reading, word


@cache
def prepared(path):
    """The source, its .mfst, and words and readings to ask for: some from each of the two, and near misses."""
    source, rng = Workspace().compile(str(path)).morphology, random.Random(0)
    machine = mfst.loads(mfst.dumps(transducer_of(str(path), None)))
    names = sorted(set(source.lexicon.names))
    pairs = [pair for name in rng.sample(names, min(len(names), 40)) for pair in source.paradigm(name)]
    assert pairs or not source.grammar.words
    pairs = rng.sample(pairs, min(len(pairs), 200))
    pairs += [pair for _ in range(200) if len(max(pair := random_path(machine.plain, rng), key=len)) < 100]
    readings, words = ({pair[side] for pair in pairs} for side in (0, 1))
    return source, machine, with_near_misses(words, rng), with_near_misses(readings, rng)


@each_grammar
def test_source_and_mfst_agree(path):
    source, machine, words, readings = prepared(path)
    for word in words:
        assert machine.analyze(word) == source.analyze_word(word), word
    for reading in readings:
        assert machine.generate(reading) == source.generate_word(reading), reading
    if (machine.plain.path_count(20_000) or 0) < 20_000 and source.is_finite:
        assert machine.words() == sorted(set(source.words()))


@needs_tools
@each_grammar
def test_hfst_and_foma_agree(path, tmp_path):
    _, machine, words, readings = prepared(path)
    assert_tools_agree(machine, filter(None, words), filter(None, readings), tmp_path)
