"""What is left waiting inside a sign after `waiting` has decided what it can. Each such demand is kept just once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.hierarchy import subsumes
from morphls.features.languages import Text
from morphls.features.solver import branch, live, settle_types, split, unfired
from morphls.features.structure import Relation, Structure
from morphls.features.subsumption import Outcome, judge
from morphls.lexicons.unification.waiting import call_arguments, decided_early, visible
from morphls.limits import checkpoint

_MOST_CASES = 256
"""Into how many cases a sign is split so that the principles in it can be kept just once."""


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


def uncrowded(graph: Graph, sign: int, below: Sequence[int], watched: frozenset[str]) -> list[Graph]:
    """The cases of a sign in which forgotten nodes of one type do not wait side by side to be given enum values.

    Each such node would have to be kept for the sake of its own value. Once that is chosen, its principle either asks
    for nothing or forbids its own condition, which need be said only once.
    """
    found, agenda = [], [graph]
    while agenda:
        checkpoint()
        case = agenda.pop()
        node = _crowded_value(case, sign, still_waiting(case, [sign], below, watched))
        if node is None:
            found.append(case)
            continue
        for part in split(case, node):
            agenda += decided_early(part, sign, below, watched)
        if len(found) + len(agenda) > _MOST_CASES:
            return [graph]
    return found


def _crowded_value(graph: Graph, sign: int, hidden: Sequence[int]) -> int | None:
    """A forgotten enum node that a principle would narrow, if that waits at one of several nodes of the same type."""
    types = Counter(graph.code[node] for node in hidden)
    crowd = [node for node in hidden if types[graph.code[node]] > 1]
    if not crowd:
        return None
    kept = graph.reachable([sign])
    is_open = graph.signature.hierarchy.is_open
    for node in crowd:
        values = {part for part in graph.reachable([node]) if part not in kept and is_open(graph.code[part])}
        for number in _waiting_at(graph, node):
            for result in _fired(graph, node, number):
                if narrowed := list(_changed(graph, result, values, kept)):
                    return min(narrowed)
    return None


def _waiting_at(graph: Graph, node: int) -> list[int]:
    """The numbers of the principles that may yet fire at a node."""
    principles = graph.signature.principles
    return [
        number
        for _, number in unfired(graph, [node])
        if judge(principles[number].condition, graph, node).outcome is not Outcome.EXCLUDED
    ]


def _fired(graph: Graph, node: int, number: int) -> list[Graph]:
    """What a principle would make of the graph if it fired at a node."""
    joined = branch(graph.copy(), [node], graph.signature.principles[number].consequence, None)
    return [done for result in joined for done in settle_types(result)]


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


def _may_come_to_hold(test: Structure, graph: Graph, root: int, changeable: Container[int]) -> bool:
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
    owners = Counter(node for own in private for node in own)
    found = []
    said: set[Hashable] = set()
    for waiter, own in zip(waiters, private, strict=True):
        says: set[Hashable] | None = None
        shared = {node for node in own if owners[node] > 1}
        if waiter.relation is None:
            says = _implications(graph, waiter.nodes[0], main, own, shared, tested)
        if says is None and not shared and own.isdisjoint(tested):
            says = {(waiter.relation, graph.freeze([*main, *waiter.nodes], goals=False))}
        if says is None or not says <= said:
            found.append(waiter)
            said.update(says or ())
    return found


def _implications(
    graph: Graph, node: int, main: Sequence[int], own: set[int], shared: set[int], tested: set[int]
) -> set[Hashable] | None:
    """For each principle that waits at a node: what it waits for in `main`, and what it would then make of `main`.

    None if that is not all there is to know: a test would see the effect, or another principle could.
    `shared` are those of its `own` nodes that another call or principle can reach.
    """
    principles, kept = graph.signature.principles, graph.reachable(main)
    numbers = _waiting_at(graph, node)
    unchanged = [graph.freeze(main, goals=False)]
    found: set[Hashable] = set()
    for number in numbers:
        awaited = [_awaited(test, graph, node, kept, shared) for test in principles[number].condition]
        results = _fired(graph, node, number)
        changed = {part for result in results for part in _changed(graph, result, own, kept)}
        is_seen = not changed.isdisjoint(tested | shared) or (changed and (len(numbers) > 1 or node in changed))
        if None in awaited or is_seen or any(len(result.goals) > len(graph.goals) for result in results):
            return None
        effects = [result.freeze(main, goals=False) for result in results]
        if effects != unchanged:
            found.add((number, tuple(awaited), tuple(effects)))
    return found


def _awaited(test: Structure, graph: Graph, root: int, kept: Mapping[int, int], shared: set[int]) -> Hashable:
    """The places in a test that lie at kept nodes, with those; False if it cannot hold; None if more is undecided."""
    if not _may_come_to_hold(test, graph, root, kept):
        return None if _may_come_to_hold(test, graph, root, {*kept, *shared}) else False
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
    """Those of some nodes that have been narrowed, made one with another, or put within reach of those kept."""
    merged = Counter(map(after.find, nodes))
    exposed = after.reachable(list(kept))
    for node in nodes:
        now = after.find(node)
        is_same = (before.code[node], before.value[node]) == (after.code[now], after.value[now])
        if not is_same or merged[now] > 1 or now in exposed or len(before.arcs[node]) != len(after.arcs[now]):
            yield node


def _is_fixed(graph: Graph, node: int) -> bool:
    hierarchy, code = graph.signature.hierarchy, graph.code[node]
    return isinstance(graph.value[node], str) or (hierarchy.is_enum(code) and not hierarchy.is_open(code))
