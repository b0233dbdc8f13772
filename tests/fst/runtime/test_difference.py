import random

from morphls.fst.runtime.difference import SAMPLE, Difference, Missing, difference
from morphls.fst.runtime.graph import Graph
from morphls.fst.runtime.transducer import Transducer
from tests.fst.runtime.judges import same, transducer

NONE = Difference(Missing([]), Missing([]))


def aligned(rng, upper, lower):
    """The two texts, cut into arcs at random."""
    path = []
    while upper or lower:
        a, b = rng.randint(0, 2), rng.randint(0, 2)
        path.append((upper[:a], lower[:b]))
        upper, lower = upper[a:], lower[b:]
    return path


def random_pairs(rng, count):
    return {tuple("".join(rng.choices("ab", k=rng.randint(1, 3))) for _ in "12") for _ in range(count)}


def test_finite_differences_are_those_of_the_sets_however_they_are_aligned():
    rng = random.Random(5)
    for _ in range(100):
        old = random_pairs(rng, 20)
        new = (old - random_pairs(rng, 20)) | random_pairs(rng, 3)
        found = difference(*(transducer(*(aligned(rng, *pair) for pair in sorted(side))) for side in (old, new)))
        assert sorted(found.lost.pairs) == sorted(old - new)
        assert found.gained == Missing(sorted(new - old, key=lambda pair: (len("".join(pair)), pair)))


def test_cyclic_transducers_that_differ_only_in_alignment_are_equal():
    rng = random.Random(6)
    roots = [("house+", "haus"), ("door+", "tür"), ("key+", "schlüssel")]
    for _ in range(20):
        old, new = (transducer(aligned(rng, "N", "en"), loops=[aligned(rng, *root) for root in roots]) for _ in "12")
        assert difference(old, new) == NONE


def test_an_infinite_difference_is_listed_shortest_first_and_marked():
    old = transducer(same("."), loops=[same("a"), same("b")])
    new = transducer(same("."), loops=[[("a", ""), ("", "a")]])
    found = difference(old, new, limit=4)
    assert found == Difference(Missing(same("b.", "ab.", "ba.", "bb."), has_more=True), Missing([]))
    assert len(difference(new, old).gained.pairs) == SAMPLE


def test_a_single_long_pair_among_infinitely_many_is_found():
    old = transducer(same("."), same(*"a" * 200))
    assert difference(old, transducer(same("."))).lost == Missing(same("a" * 200))
    cyclic = [transducer(same("."), *extra, loops=[same("a"), same("b")]) for extra in ([], [same(*"c" * 200)])]
    assert difference(*cyclic, limit=1).gained == Missing(same("c" * 200), has_more=True)


def test_a_limit_that_cuts_nothing_says_so():
    assert difference(transducer(same("a"), same("b")), transducer(), limit=2).lost == Missing(same("a", "b"))


def test_flags_count_by_their_effect():
    assert difference(transducer(same("@P.A.B@", "a"), same("@R.A@", "b")), transducer(same("a"))) == NONE


def test_unbounded_delay_is_reported_as_undecided():
    def one_side_first(first, second):
        graph = Graph()
        start, end = graph.state(), graph.state()
        graph.arc(start, *first, start)
        graph.link(start, end)
        graph.arc(end, *second, end)
        graph.finals.add(end)
        return Transducer.of(graph)

    found = difference(one_side_first(("a", ""), ("", "b")), one_side_first(("", "b"), ("a", "")))
    assert found.lost == found.gained == Missing([], is_undecided=True)
