"""Principles and calls that still wait inside a sign when its rule has forgotten the daughters.

A sign that carried them all along would be larger after every rule, and a finished word would be split on all of them
at once. So what the finished word would do is done early where it has few outcomes. `residue` keeps the rest.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from morphls.features.graph import Graph
from morphls.features.solver import live, open_principle, split, unfolded, waiting
from morphls.features.structure import Structure
from morphls.limits import checkpoint
from morphls.stages.twolevel.product import STRETCH_FEATURES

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
    full = graph.reachable([*whole, *pending, *call_arguments(graph)])
    outlined = [node for node in visible(graph, partly, watched, full) if node not in full]
    return _narrowed(graph, outlined, watched).freeze([*whole, *partly, *pending])


def outlines(graph: Graph, parts: Iterable[int]) -> list[int]:
    """What spelling looks at in the parts of a word: the morphs, and of larger signs only the stretches."""
    found = []
    for part in map(graph.find, parts):
        arcs = graph.arcs[part]
        if "FORM" in arcs and "NAME" not in arcs:
            found += [arcs[feature] for feature in STRETCH_FEATURES if feature in arcs]
        else:
            found.append(part)
    return found


def call_arguments(graph: Graph) -> list[int]:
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
