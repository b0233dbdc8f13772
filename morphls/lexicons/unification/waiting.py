"""Principles and calls that still wait inside a sign when its rule has forgotten the daughters.

A sign that carried them all along would be larger after every rule, and a finished word would be split on all of them
at once. So what the finished word would do is done early where it has few outcomes, and what is left is kept once.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.hierarchy import subsumes
from morphls.features.languages import Text
from morphls.features.solver import live, open_principle, split, unfired, unfolded, waiting
from morphls.features.structure import Relation, Structure
from morphls.features.subsumption import Outcome, judge
from morphls.limits import checkpoint

_MOST_CASES = 256
"""How many cases the early search looks at before it leaves the work to the finished word."""
_MOST_UNFOLDINGS = 24


def visible(graph: Graph, roots: Iterable[int], watched: frozenset[str], stop: Mapping[int, int] = {}) -> list[int]:
    """The nodes that the roots lead to by watched features, not going on from those in `stop`."""
    seen = dict.fromkeys(map(graph.find, roots))
    order = list(seen)
    for node in order:
        if node not in stop:
            for feature, child in graph.arcs[node].items():
                if feature in watched and (child := graph.find(child)) not in seen:
                    seen[child] = None
                    order.append(child)
    return order


def _narrowed(graph: Graph, nodes: Iterable[int], watched: frozenset[str]) -> Graph:
    narrow = graph.copy()
    for node in nodes:
        if graph.arcs[node]:
            narrow.arcs[node] = {feature: child for feature, child in graph.arcs[node].items() if feature in watched}
        if isinstance(graph.value[node], frozenset):
            narrow.value[node] = None
    return narrow


def watched_part(graph: Graph, roots: Sequence[int], watched: frozenset[str]) -> Structure:
    """Freeze what the roots lead to by watched features alone."""
    return _narrowed(graph, visible(graph, roots, watched), watched).freeze(roots, goals=False)


def footprint(graph: Graph, whole: Sequence[int], partly: Sequence[int], watched: frozenset[str]) -> Structure:
    """All that can matter later: some nodes in full, the watched features of others, and whatever waits."""
    pending = waiting(graph, live(graph))
    full = graph.reachable([*whole, *pending, *_arguments(graph)])
    outlined = [node for node in visible(graph, partly, watched, full) if node not in full]
    return _narrowed(graph, outlined, watched).freeze([*whole, *partly, *pending])


def _arguments(graph: Graph) -> list[int]:
    return [node for _, arguments in graph.goals for node in arguments]


def decided_early(graph: Graph, sign: int, below: Sequence[int], watched: frozenset[str]) -> list[Graph]:
    """The cases of a sign in which no principle is open and no call waits at a node that the sign has forgotten.

    If there are too many, the calls go on waiting, and if need be the principles too.
    """
    if graph.goals and (found := _search(graph, sign, below, watched, solves_calls=True)) is not None:
        return found
    found = _search(graph, sign, below, watched, solves_calls=False)
    return [graph] if found is None else found


def _search(
    start: Graph, sign: int, below: Sequence[int], watched: frozenset[str], *, solves_calls: bool
) -> list[Graph] | None:
    found, agenda = [], [(start, 0)]
    seen: set[Structure] = set()
    while agenda:
        graph, unfoldings = agenda.pop()
        kept = graph.reachable([sign])
        if (node := open_principle(graph, [node for node in live(graph) if node not in kept])) is not None:
            cases = split(graph, node)
        elif solves_calls and (call := _forgotten_call(graph, kept)) is not None:
            cases, unfoldings = unfolded(graph, call), unfoldings + 1
        else:
            found.append(graph)
            continue
        checkpoint()
        for case in reversed(cases):
            if (key := footprint(case, [sign], below, watched)) not in seen:
                seen.add(key)
                agenda.append((case, unfoldings))
        if len(seen) > _MOST_CASES or unfoldings > _MOST_UNFOLDINGS:
            return None
    return found


def _forgotten_call(graph: Graph, kept: Mapping[int, int]) -> int | None:
    for index, (_, arguments) in enumerate(graph.goals):
        if any(graph.find(node) not in kept for node in arguments):
            return index
    return None


class _Waiter(NamedTuple):
    """A call with its arguments, or a node at which principles wait."""

    relation: Relation | None
    nodes: tuple[int, ...]


def still_waiting(graph: Graph, main: Sequence[int], below: Sequence[int], watched: frozenset[str]) -> list[int]:
    """The nodes out of reach of `main` at which a principle may yet fire. Drops the calls that repeat another."""
    waiters = [_Waiter(relation, tuple(map(graph.find, nodes))) for relation, nodes in graph.goals]
    waiters += [_Waiter(None, (node,)) for node in _wakeable(graph, main)]
    waiters = _without_twins(graph, list(dict.fromkeys(waiters)), main, set(visible(graph, below, watched)))
    graph.goals = [(relation, nodes) for relation, nodes in waiters if relation is not None]
    return sorted((nodes[0] for relation, nodes in waiters if relation is None), key=graph.code.__getitem__)


def _wakeable(graph: Graph, main: Sequence[int]) -> list[int]:
    kept = graph.reachable(main)
    asleep = list(unfired(graph, [node for node in live(graph) if node not in kept]))
    principles = graph.signature.principles
    found: dict[int, None] = {}
    while True:
        changeable = graph.reachable([*main, *_arguments(graph), *found])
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


def _without_twins(graph: Graph, waiters: list[_Waiter], main: Sequence[int], tested: set[int]) -> list[_Waiter]:
    """Leave out each that says just what an earlier one says, about nodes that nothing else sees."""
    if len(waiters) < 2:
        return waiters
    kept = graph.reachable(main)
    private = [
        {node for node in graph.reachable(waiter.nodes) if node not in kept and not _is_fixed(graph, node)}
        for waiter in waiters
    ]
    found, said = [], set()
    for waiter, own in zip(waiters, private, strict=True):
        is_alone = own.isdisjoint(tested) and all(other is own or own.isdisjoint(other) for other in private)
        key = (waiter.relation, graph.freeze([*main, *waiter.nodes], goals=False))
        if not is_alone or key not in said:
            found.append(waiter)
        said.add(key)
    return found


def _is_fixed(graph: Graph, node: int) -> bool:
    hierarchy, code = graph.signature.hierarchy, graph.code[node]
    return isinstance(graph.value[node], str) or (hierarchy.is_enum(code) and not hierarchy.is_open(code))
