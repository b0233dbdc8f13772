"""Finds words that hold a given lexc entry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count, islice

from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.tree import END, Entry, LexcFile
from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation.analyser import Analyser, Path
from morphls.lexicons.continuation.links import UNKNOWN, spelt
from morphls.limits import LIMITS, checkpoint

_WAYS = 12
"""So many ways into one lexicon are followed."""


def paths_through(analyser: Analyser, file: LexcFile, entry: Entry) -> Iterator[Path]:
    """Some of the words with the fewest entries. There may be none, though a longer word holds the entry."""
    seen = set()
    for reading in dict.fromkeys(islice(_readings(analyser, file, entry), 2 * _WAYS)):
        for path in analyser.paths(reading.replace(UNKNOWN, "?")):
            if any(piece.link.entry is entry for piece in path.pieces) and (path.reading, path.surface) not in seen:
                seen.add((path.reading, path.surface))
                yield path


def _readings(analyser: Analyser, file: LexcFile, entry: Entry) -> Iterator[str]:
    """An A* search, guided by the distances that hold if no flag bars the way. Where it grows long, it ends early."""
    network, order = analyser.network, count(0, -1)
    home = next(one.name.text for one in reversed(file.lexicons) if one.start <= entry.start)
    after = network.distances_to(END)
    if entry.continuation not in after:
        return
    before = {name: steps + 1 + after[entry.continuation] for name, steps in network.distances_to(home).items()}
    choices: dict[tuple[str, bool], list[Link]] = {}

    def useful(lexicon: str, is_past: bool) -> list[Link]:
        """The entry itself, and of the others a few for each continuation and set of flags."""
        counts: Counter[object] = Counter()
        found = []
        for link in network.links.get(lexicon, ()):
            counts[link.target, link.flags] += 1
            is_own = link.entry is entry
            if link.target in (after if is_past or is_own else before):
                found += [link] * (is_own or counts[link.target, link.flags] <= _WAYS)
        return found[::-1]

    heap: list[tuple[int, int, int, tuple[str, bool, Settings], str]] = [(0, 0, 0, (network.root, False, ()), "")]
    visits: Counter[tuple[str, bool, Settings]] = Counter()
    while heap and len(heap) + len(visits) < LIMITS.steps:
        checkpoint()
        _, _, steps, place, reading = heappop(heap)
        lexicon, is_past, settings = place
        visits[place] += 1
        if lexicon == END:
            yield reading
        elif visits[place] <= _WAYS:
            if (lexicon, is_past) not in choices:
                choices[lexicon, is_past] = useful(lexicon, is_past)
            for link in choices[lexicon, is_past]:
                if (passed := link.passed(settings)) is not None:
                    target = link.target, is_past or link.entry is entry, passed
                    estimate = steps + 1 + (after if target[1] else before)[link.target]
                    heappush(heap, (estimate, next(order), steps + 1, target, reading + spelt(link.upper)))
