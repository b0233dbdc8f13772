import random
from itertools import product

import pytest

from morphls.stages.cascade import cascade, members
from tests.stages.tables import TableStage, applied, one_by_one, random_stage, random_stages

FLAG = "@P.F.x@"


@pytest.mark.parametrize("seed", range(30))
def test_a_cascade_does_what_its_stages_do_one_by_one(seed):
    rng = random.Random(seed)
    stages = random_stages(rng, "ab", 4)
    whole = cascade(stages)
    for string in (string for length in range(3) for string in product("abx", repeat=length)):
        found = applied(whole, string)
        assert found == one_by_one(stages, string) == applied(whole.afresh(), string)
        possible = {output for symbol in ("", *string) for output in whole.outputs(symbol)}
        assert possible >= {symbol for written in found for symbol in written}


def test_a_flag_passes_unseen_unless_a_stage_names_it():
    only_a = TableStage([(0, "a", "a", 0.0, 1)], {1: 0.0})
    only_a.arcs = lambda state, symbol, bits: TableStage.arcs(only_a, state, symbol, bits) if symbol == "a" else []
    deleting = TableStage([(0, FLAG, "", 0.0, 0)], {0: 0.0})
    assert applied(cascade([only_a, only_a]), [FLAG, "a"]) == {(FLAG, "a"): 0.0}
    assert applied(cascade([only_a, deleting]), [FLAG, "a"]) == {("a",): 0.0}
    assert applied(cascade([only_a, deleting]), ["b", "a"]) == {}


def test_an_edit_to_one_stage_keeps_the_other_half():
    stages = [random_stage(random.Random(seed), "ab") for seed in range(5)]
    before, after = cascade(stages[:4]), cascade([*stages[:3], stages[4]])
    assert after.first is before.first and after.second is not before.second
    assert members(before) == stages[:4]
