"""Two-level rules that are taken a few at a time give the same transducer as all at once."""

import random

import pytest

from morphls.engine.export import stages
from morphls.engine.export.composer import compose
from morphls.formalisms.twolc import in_parts
from tests.hfst import generators
from tests.hfst.shared import grammar


def arcs_of(packed):
    """Each state's finality and labels, in an order that does not depend on how states and labels are numbered."""
    states, found = [0], []
    for state in states:
        arcs = sorted((packed.alphabet[label], target) for label, target in packed.arcs(state))
        states += dict.fromkeys(target for _, target in arcs if target not in states)
        found.append((packed.finals[state], [(label, states.index(target)) for label, target in arcs]))
    return found


@pytest.mark.parametrize("seed", range(40))
def test_random_grammars(seed, monkeypatch):
    rng = random.Random(seed)
    morphology = grammar(lexc=generators.lexc(rng), twolc=generators.twolc(rng)).morphology
    at_once = compose(morphology).packed
    parts = []
    monkeypatch.setattr(stages, "MOST_ASKED", 0)
    monkeypatch.setattr(in_parts, "_IN_A_GROUP", 1)
    monkeypatch.setattr(in_parts, "_Writing", lambda made=in_parts._Writing: parts.append(made()) or parts[-1])
    assert arcs_of(compose(morphology).packed) == arcs_of(at_once)
    assert parts
