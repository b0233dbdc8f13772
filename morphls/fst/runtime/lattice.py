"""The places that a text leads to in a transducer, and what the paths through them write."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Generic, TypeVar
from unicodedata import normalize

from morphls.fst.runtime.flags import Flag, Settings
from morphls.limits import LIMITS, Budget, LimitError

P = TypeVar("P", bound=Hashable)


class Lattice(Generic[P]):
    """Each place with the steps that lead to it. Outputs are collected backwards, so that dead ends cost little."""

    __slots__ = ("ends", "first", "flags", "sources")

    def __init__(self, first: P) -> None:
        self.first = first
        self.ends: list[P] = []
        self.sources: dict[P, list[tuple[str, int, P]]] = {first: []}
        """What a step writes, its weight, and where it comes from."""
        self.flags: dict[P, list[tuple[Flag, int, P]]] = {}

    def obeying_flags(self) -> Lattice[tuple[P, Settings]]:
        """The places again, with settings. These multiply places, so only those that reach an end get them."""
        leaving = self._live_steps()
        lattice: Lattice[tuple[P, Settings]] = Lattice((self.first, ()))
        reached, sources = [lattice.first], lattice.sources
        for flagged in reached:
            place, settings = flagged
            for step, weight, target in leaving[place]:
                written, after = (step, settings) if isinstance(step, str) else ("", step.apply(settings))
                if after is not None:
                    if (following := (target, after)) not in sources:
                        sources[following] = []
                        reached.append(following)
                    sources[following].append((written, weight, flagged))
            if len(reached) > LIMITS.steps:
                raise LimitError("steps")
        lattice.ends = [flagged for flagged in reached if flagged[0] in self.ends]
        return lattice

    def _live_steps(self) -> dict[P, list[tuple[str | Flag, int, P]]]:
        leaving: dict[P, list[tuple[str | Flag, int, P]]] = {end: [] for end in self.ends}
        live = list(self.ends)
        for place in live:
            entering: list[tuple[str | Flag, int, P]] = [*self.sources[place], *self.flags.get(place, ())]
            for step, weight, source in entering:
                if source not in leaving:
                    leaving[source] = []
                    live.append(source)
                leaving[source].append((step, weight, place))
        return leaving

    def outputs(self) -> dict[str, int]:
        """What the paths write, each text with its least weight. Flags must have been obeyed."""
        first, sources = self.first, self.sources
        results = {}
        stack = [(end, "") for end in self.ends]
        least = dict.fromkeys(stack, 0)
        budget = Budget()
        while stack:
            place, tail = item = stack.pop()
            weight = least[item]
            if place == first:
                results[tail] = weight
                if len(results) > LIMITS.results:
                    raise LimitError("results")
            for written, more, source in sources[place]:
                item = (source, written + tail)
                if item not in least or weight + more < least[item]:
                    budget.spend(1 + len(tail) // 64)
                    least[item] = weight + more
                    stack.append(item)
        return results

    def repeated(self) -> str:
        """What some loop on the way to an end writes; nothing if there is no such loop."""
        from morphls.fst.acceptors.components import components

        for loop in components(self.ends, lambda place: [step[2] for step in self.sources[place]]):
            inside = set(loop)
            for place in loop:
                for written, _, source in self.sources[place]:
                    if written and source in inside:
                        return normalize("NFC", self._written_between(place, source) + written)
        return ""

    def _written_between(self, start: P, end: P) -> str:
        texts = {end: ""}
        queue = [end]
        for place in queue:
            for written, _, source in self.sources[place]:
                if source not in texts:
                    texts[source] = written + texts[place]
                    queue.append(source)
        return texts[start]
