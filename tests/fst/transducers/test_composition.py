"""A composition is checked against its two transducers, run one after the other."""

from itertools import product
from random import Random

import pytest

from morphls.fst.transducers.algebra import concat, star, union, weighted
from morphls.fst.transducers.composition import compose, cross
from morphls.fst.transducers.transducer import ANY, EMPTY_STRING, OTHER, string
from morphls.stages.transducer import TransducerStage
from tests.formalisms.xfst.scripts import weighted_outputs


def random_transducer(random, letters):
    """It inserts at most once for each symbol that it reads, and writes no symbol that it does not name or read."""

    def piece():
        upper = random.choice([ANY, *map(string, letters)])
        lower = random.choice([EMPTY_STRING, string(letters), *map(string, letters)])
        return random.choice([upper, weighted(cross(upper, lower), random.randint(0, 2))])

    return star(union(piece(), piece(), concat(piece(), piece())))


def stages(*transducers):
    return [TransducerStage(lambda one=one: one, "") for one in transducers]


@pytest.mark.parametrize("seed", range(25))
def test_symbols_that_only_one_names_and_weights_come_through(seed):
    random = Random(seed)
    first, second = random_transducer(random, "ab"), random_transducer(random, "bc")
    both, apart = stages(compose(first, second)), stages(first, second)
    for word in (word for length in range(4) for word in product("abcz", repeat=length)):
        assert weighted_outputs(both, word) == weighted_outputs(apart, word)


def test_a_stage_says_what_it_may_write():
    (stage,) = stages(union(ANY, cross(string("a"), ANY), cross(EMPTY_STRING, string("b"))))
    assert [stage.outputs(symbol) for symbol in ("", "a", "z")] == [{"b"}, {"a", "b", OTHER}, {"z"}]
    assert stage.inverted().outputs("b") == {"", "a", "b"}
