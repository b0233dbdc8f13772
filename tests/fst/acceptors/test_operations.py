"""The algebra of acceptors, against the same operations on sets of short strings."""

import random
from itertools import islice, product

import pytest

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import EMPTY, EPSILON, mask_of
from morphls.limits import LIMITS, LimitError

LABELS = (1, 2)
ANY = mask_of(LABELS)
STRINGS = {string for length in range(6) for string in product(LABELS, repeat=length)}


def joined(first, second):
    return {one + two for one in first for two in second} & STRINGS


def repeated(members):
    found = {()}
    while more := joined(found, members) - found:
        found |= more
    return found


def language(rng, depth):
    """An automaton, and those of `STRINGS` that are in its language."""
    if not depth:
        string = tuple(rng.choices(LABELS, k=rng.randint(0, 2)))
        return op.string(string), {string}
    (one, first), (two, second) = language(rng, depth - 1), language(rng, rng.randrange(depth))
    return rng.choice(
        [
            lambda: (op.concat(one, two), joined(first, second)),
            lambda: (op.union(one, two), first | second),
            lambda: (op.intersect(one, two), first & second),
            lambda: (op.subtract(one, two), first - second),
            lambda: (op.complement(one, ANY), STRINGS - first),
            lambda: (op.star(one), repeated(first)),
            lambda: (op.plus(one), joined(first, repeated(first))),
            lambda: (op.optional(one), first | {()}),
            lambda: (op.reverse(one), {string[::-1] for string in first}),
        ]
    )()


@pytest.mark.parametrize("seed", range(40))
def test_each_operation_is_that_on_sets(seed):
    automaton, members = language(random.Random(seed), 4)
    assert set(filter(automaton.accepts, STRINGS)) == members
    assert list(islice(automaton.strings(), len(members))) == sorted(members, key=lambda one: (len(one), one))


@pytest.mark.parametrize("seed", range(20))
def test_equal_languages_are_equal_objects(seed):
    rng = random.Random(seed)
    (one, _), (two, _) = language(rng, 3), language(rng, 3)
    assert op.complement(op.union(one, two), ANY) == op.intersect(op.complement(one, ANY), op.complement(two, ANY))
    assert op.reverse(op.reverse(one)) == one
    assert op.includes(one, two) == (op.subtract(two, one) == EMPTY)


def test_finite_and_endless_languages():
    assert [one.is_finite for one in (EMPTY, EPSILON, op.chain([ANY, ANY]), op.any_of(ANY))] == [
        True,
        True,
        True,
        False,
    ]


def test_an_automaton_that_must_remember_too_much_passes_a_limit(monkeypatch):
    monkeypatch.setattr(LIMITS, "states", 100)
    with pytest.raises(LimitError):
        op.concat(op.any_of(ANY), op.string([1]), op.chain([ANY] * 10))
