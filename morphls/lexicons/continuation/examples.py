"""Finds paths that hold a given entry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import count
from typing import Any

from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation.links import END, INSIDE, Continuations, Link
from morphls.limits import LIMITS, checkpoint
from morphls.text.place import Place

_WAYS = 12
"""So many ways into one class are followed."""


def paths_through(classes: Continuations[Any], place: Place) -> Iterator[tuple[Link, ...]]:
    """An A* search, guided by the distances that hold if no flag bars the way. Where it grows long, it ends early."""
    after, order = classes.distances_to(END), count(0, -1)
    homes = {link: name for name, links in classes.links.items() for link in links if link.place == place}
    own = {link: name for link, name in homes.items() if not name.startswith(INSIDE)} or homes
    before: dict[str, int] = {}
    for home, target in dict.fromkeys((home, link.target) for link, home in own.items() if link.target in after):
        for name, steps in classes.distances_to(home).items():
            before[name] = min(steps + 1 + after[target], before.get(name, LIMITS.steps))

    @cache
    def useful(name: str, is_past: bool) -> list[Link]:
        """The entry itself, and of the others a few for each continuation and set of flags."""
        counts: Counter[object] = Counter()
        found = []
        for link in classes.links.get(name, ()):
            counts[link.target, link.flags] += 1
            leads_on = link.target in (after if is_past or link in own else before)
            if leads_on and (link in own or counts[link.target, link.flags] <= _WAYS):
                found.append(link)
        return found[::-1]

    heap: list[tuple[int, int, tuple[str, bool, Settings], tuple[Link, ...]]] = [(0, 0, (classes.root, False, ()), ())]
    visits: Counter[tuple[str, bool, Settings]] = Counter()
    while heap and len(heap) + len(visits) < LIMITS.steps:
        checkpoint()
        _, _, state, path = heappop(heap)
        name, is_past, settings = state
        visits[state] += 1
        if name == END:
            yield path
        elif visits[state] <= _WAYS:
            for link in useful(name, is_past):
                if (passed := link.passed(settings)) is not None:
                    target = link.target, is_past or link in own, passed
                    estimate = len(path) + 1 + (after if target[1] else before)[link.target]
                    heappush(heap, (estimate, next(order), target, (*path, link)))
