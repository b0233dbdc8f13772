"""Strongly connected components of a directed graph."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def components(starts: Iterable[V], successors: Callable[[V], Iterable[V]]) -> list[list[V]]:
    """Tarjan's algorithm, without recursion. Each component comes after all those that it leads to."""
    index: dict[V, int] = {}
    low: dict[V, int] = {}
    open_vertices: list[V] = []
    found: list[list[V]] = []
    path: list[tuple[V, Iterator[V], int]] = []

    def enter(vertex: V) -> None:
        low[vertex] = index[vertex] = len(index)
        path.append((vertex, iter(successors(vertex)), len(open_vertices)))
        open_vertices.append(vertex)

    for start in starts:
        if start not in index:
            enter(start)
        while path:
            vertex, following, height = path[-1]
            for target in following:
                if target not in index:
                    enter(target)
                    break
                if target in low:
                    low[vertex] = min(low[vertex], index[target])
            else:
                path.pop()
                if low[vertex] < index[vertex]:
                    low[path[-1][0]] = min(low[path[-1][0]], low[vertex])
                    continue
                found.append(open_vertices[height:])
                del open_vertices[height:]
                for member in found[-1]:
                    del low[member]
    return found


def cycles(starts: Iterable[V], successors: Callable[[V], Iterable[V]]) -> list[list[V]]:
    """The components in which a vertex leads back to itself."""
    return [part for part in components(starts, successors) if len(part) > 1 or part[0] in successors(part[0])]


def reachable(starts: Iterable[V], successors: Callable[[V], Iterable[V]]) -> dict[V, V | None]:
    """The vertices that the starts lead to, nearest first, each with the one before it on a shortest path."""
    before: dict[V, V | None] = dict.fromkeys(starts)
    queue = list(before)
    for vertex in queue:
        for target in successors(vertex):
            if target not in before:
                before[target] = vertex
                queue.append(target)
    return before
