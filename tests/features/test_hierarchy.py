"""Types as bit sets."""

import random

import pytest

from morphls.features.hierarchy import Hierarchy, subsumes


def random_parents(rng, size):
    parents = {"top": ()}
    for number in range(size):
        parents[f"t{number}"] = tuple(rng.sample(sorted(parents), rng.randint(1, min(2, len(parents)))))
    return parents


def below(parents, name):
    """With the type itself."""
    found = {name}
    for other, above in parents.items():
        if found.intersection(above):
            found.add(other)
    return found


def assert_codes_mean_subtypes(hierarchy, parents):
    for one in parents:
        for two in parents:
            meet, common = hierarchy.codes[one] & hierarchy.codes[two], below(parents, one) & below(parents, two)
            assert bool(meet) == bool(common)
            assert {name for name in parents if subsumes(meet, hierarchy.codes[name])} == common


@pytest.mark.parametrize("seed", range(20))
def test_the_meet_of_two_codes_is_their_common_subtypes_whatever_came_before(seed):
    rng, earlier = random.Random(seed), None
    for _ in range(3):
        parents = random_parents(rng, rng.randint(1, 10))
        hierarchy = Hierarchy(parents, earlier=earlier)
        assert_codes_mean_subtypes(hierarchy, parents)
        earlier = hierarchy.own_bits


def test_a_new_type_leaves_the_other_codes_alone():
    parents = {"top": (), "sign": ("top",), "noun": ("sign",), "verb": ("sign",)}
    before = Hierarchy(parents)
    after = Hierarchy({**parents, "name": ("noun",)}, earlier=before.own_bits)
    assert [after.codes[name] for name in parents] == [before.codes[name] for name in parents]


def test_a_choice_of_enum_values_is_one_code():
    hierarchy = Hierarchy({"top": (), "case": ("top",), **dict.fromkeys(("nom", "acc", "gen"), ("case",))}, ["case"])
    codes = hierarchy.codes
    choice = codes["nom"] | codes["gen"]
    assert hierarchy.values(choice) == [codes["nom"], codes["gen"]]
    assert (hierarchy.is_open(choice), hierarchy.is_undecided(choice)) == (True, False)
    assert hierarchy.is_undecided(codes["case"])
    assert not hierarchy.is_open(choice & (codes["nom"] | codes["acc"]))
