"""What is left waiting inside a sign after `waiting` has decided what it can. Each such demand is kept just once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.hierarchy import subsumes
from morphls.features.languages import Text
from morphls.features.solver import branch, live, settle_types, unfired
from morphls.features.structure import Relation, Structure
from morphls.features.subsumption import Outcome, judge
from morphls.lexicons.unification.waiting import call_arguments, visible


class _Waiter(NamedTuple):
    """A call with its arguments, or a node at which principles wait."""

    relation: Relation | None
    nodes: tuple[int, ...]


def still_waiting(graph: Graph, main: Sequence[int], below: Sequence[int], watched: frozenset[str]) -> list[int]:
    """The nodes out of reach of `main` at which a principle may yet fire. Drops the calls that repeat another."""
    waiters = [_Waiter(relation, tuple(map(graph.find, nodes))) for relation, nodes in graph.goals]
    waiters += [_Waiter(None, (node,)) for node in _wakeable(graph, main)]
    waiters = _without_repeats(graph, list(dict.fromkeys(waiters)), main, set(visible(graph, below, watched)))
    graph.goals = [(relation, nodes) for relation, nodes in waiters if relation is not None]
    return sorted((nodes[0] for relation, nodes in waiters if relation is None), key=graph.code.__getitem__)


def _wakeable(graph: Graph, main: Sequence[int]) -> list[int]:
    kept = graph.reachable(main)
    asleep = list(unfired(graph, [node for node in live(graph) if node not in kept]))
    principles = graph.signature.principles
    found: dict[int, None] = {}
    while True:
        changeable = graph.reachable([*main, *call_arguments(graph), *found])
        more = [
            node
            for node, number in asleep
            if node not in found
            and any(_may_come_to_hold(test, graph, node, changeable) for test in principles[number].condition)
        ]
        if not more:
            return list(found)
        found |= dict.fromkeys(more)


def _may_come_to_hold(test: Structure, graph: Graph, root: int, changeable: Mapping[int, int]) -> bool:
    """Whether all that a node lacks to pass a test lies where something can still be added, or is an enum's value."""
    outcome = judge((test,), graph, root).outcome
    if outcome is not Outcome.UNMET:
        return outcome is not Outcome.EXCLUDED
    signature, agenda = graph.signature, [(0, root)]
    for index, node in agenda:
        wanted, arcs, text, _ = test.nodes[index]
        code, value = graph.code[node], graph.value[node]
        if node in changeable or signature.hierarchy.is_enum(code):
            continue
        if isinstance(text, Text):
            if not signature.languages.includes(text, value if isinstance(value, Text) else None, code):
                return False
        elif not subsumes(wanted, code) and not isinstance(value, Text):
            return False
        present = graph.arcs[node]
        agenda += [(child, graph.find(present[feature])) for feature, child in arcs if feature in present]
    return True


def _without_repeats(graph: Graph, waiters: list[_Waiter], main: Sequence[int], tested: set[int]) -> list[_Waiter]:
    """Leave out each that says just what an earlier one says, about nodes that nothing else sees."""
    kept = graph.reachable(main)
    private = [
        {node for node in graph.reachable(waiter.nodes) if node not in kept and not _is_fixed(graph, node)}
        for waiter in waiters
    ]
    found = []
    said: set[Hashable] = set()
    for waiter, own in zip(waiters, private, strict=True):
        says: set[Hashable] | None = None
        if all(other is own or own.isdisjoint(other) for other in private):
            if waiter.relation is None:
                says = _implications(graph, waiter.nodes[0], main, own, tested)
            if says is None and own.isdisjoint(tested):
                says = {(waiter.relation, graph.freeze([*main, *waiter.nodes], goals=False))}
        if says is None or not says <= said:
            found.append(waiter)
            said.update(says or ())
    return found


def _implications(
    graph: Graph, node: int, main: Sequence[int], own: set[int], tested: set[int]
) -> set[Hashable] | None:
    """For each principle that waits at a node: what it waits for in `main`, and what it would then make of `main`.

    None if that is not all there is to know: a test would see the effect, or another principle could.
    """
    principles, kept = graph.signature.principles, graph.reachable(main)
    numbers = [
        number
        for _, number in unfired(graph, [node])
        if judge(principles[number].condition, graph, node).outcome is not Outcome.EXCLUDED
    ]
    unchanged = [graph.freeze(main, goals=False)]
    found: set[Hashable] = set()
    for number in numbers:
        awaited = [_awaited(test, graph, node, kept) for test in principles[number].condition]
        joined = branch(graph.copy(), [node], principles[number].consequence, None)
        results = [done for result in joined for done in settle_types(result)]
        changed = {part for result in results for part in _changed(graph, result, own, kept)}
        is_seen = not changed.isdisjoint(tested) or (changed and (len(numbers) > 1 or node in changed))
        if None in awaited or is_seen or any(len(result.goals) > len(graph.goals) for result in results):
            return None
        effects = [result.freeze(main, goals=False) for result in results]
        if effects != unchanged:
            found.add((number, tuple(awaited), tuple(effects)))
    return found


def _awaited(test: Structure, graph: Graph, root: int, kept: Mapping[int, int]) -> Hashable:
    """The places in a test that lie at kept nodes, with those; False if it cannot hold; None if more is undecided."""
    if not _may_come_to_hold(test, graph, root, kept):
        return False
    found, agenda = [], [(0, root)]
    for index, node in agenda:
        wanted, arcs, text, _ = test.nodes[index]
        present = graph.arcs[node]
        if node in kept:
            found.append((index, kept[node]))
        elif (text is None and not subsumes(wanted, graph.code[node])) or any(name not in present for name, _ in arcs):
            return None
        else:
            agenda += [(child, graph.find(present[name])) for name, child in arcs]
    return tuple(found)


def _changed(before: Graph, after: Graph, nodes: set[int], kept: Mapping[int, int]) -> Iterator[int]:
    """Those of some nodes that have been narrowed, or made one with another."""
    merged = Counter(map(after.find, [*nodes, *kept]))
    for node in nodes:
        now = after.find(node)
        is_same = (before.code[node], before.value[node]) == (after.code[now], after.value[now])
        if not is_same or merged[now] > 1 or len(before.arcs[node]) != len(after.arcs[now]):
            yield node


def _is_fixed(graph: Graph, node: int) -> bool:
    hierarchy, code = graph.signature.hierarchy, graph.code[node]
    return isinstance(graph.value[node], str) or (hierarchy.is_enum(code) and not hierarchy.is_open(code))
