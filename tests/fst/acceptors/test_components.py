"""Searches in graphs."""

from morphls.fst.acceptors.components import components, cycles, reachable

GRAPH = {"a": "b", "b": "cd", "c": "b", "d": "de", "e": "", "f": "a"}


def test_a_component_comes_after_those_that_it_leads_to():
    assert [sorted(one) for one in components("a", GRAPH.get)] == [["e"], ["d"], ["b", "c"], ["a"]]


def test_a_vertex_alone_is_a_cycle_only_with_a_loop():
    assert [sorted(one) for one in cycles("a", GRAPH.get)] == [["d"], ["b", "c"]]


def test_each_vertex_has_the_one_before_it_on_a_shortest_path():
    assert reachable("a", GRAPH.get) == {"a": None, "b": "a", "c": "b", "d": "b", "e": "d"}


def test_a_long_chain_needs_no_recursion():
    assert len(components([0], lambda vertex: [vertex + 1] if vertex < 5000 else [])) == 5001
