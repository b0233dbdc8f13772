"""Applying a transducer to a text.

Following arcs one by one is slow in Python, and hashing is quick. So some states are made *hubs*, and each hub gets a
table from the text of a whole path to the next hub, typically a stem or an ending, to what that path writes. What
follows the first hub is mostly one of a few endings, which are then listed once; any other rest is searched for.
"""

from __future__ import annotations

from typing import Literal, TypeVar
from unicodedata import normalize

from morphls.fst.acceptors.components import components
from morphls.fst.runtime.clusters import clinging_characters
from morphls.fst.runtime.flags import Flag, Settings, flag_of
from morphls.fst.runtime.graph import INPUT, collector_paused
from morphls.fst.runtime.packed import Packed
from morphls.limits import LIMITS, Budget, EndlessError, LimitError

_SLACK = 48
"""How many more table entries it may cost to pass through a state than to stop there."""
_LONGEST = 24
"""The most arcs in one entry."""
_ENDINGS = 400
"""The most steps spent on listing all that can follow a hub."""
_SHORT = 64
_REMEMBERED = 100_000


class _Hub:
    __slots__ = ("endings", "gates", "is_open", "lengths", "state", "table")

    def __init__(self, state: int) -> None:
        self.state = state
        self.table: dict[str, list[tuple[str, _Hub]]] | None = None
        self.lengths: list[int] = []
        self.gates: list[tuple[Flag, _Hub]] = []
        self.endings: dict[str, list[str]] | None = None
        """All that can be read from here to the end, with what is written for it, if that is little."""
        self.is_open = False
        """It is known not to be little."""


_Place = tuple[_Hub, int]
"""A hub, and how much of the text has been read."""
_Flagged = tuple[_Place, Settings]
P = TypeVar("P")


class Lookup:
    """One direction of a transducer, which reads `side` of each pair and writes the other.

    With `shortcuts`, the first answer costs a pass over the transducer. Without, every state is a hub. Threads may
    share a `Lookup`: whatever is cached is complete before it can be seen, and equal whichever thread made it.
    """

    def __init__(self, packed: Packed, side: int, *, shortcuts: bool) -> None:
        self._packed = packed
        self._writes_words = side == INPUT
        self._flags = [flag_of(pair) for pair in packed.pairs]
        self._read_form, self._read = _texts(packed, side)
        self._written_form, self._written = _texts(packed, 1 - side)
        self._is_hub = self._choose_hubs() if shortcuts else b"\1" * len(packed)
        self._hubs: dict[int, _Hub] = {}
        self._remembered: dict[tuple[_Hub, str], list[str]] = {}
        self._start = self._hub(0)
        with collector_paused():
            self._table = self._fill(self._start)
            rest = self._longest_ending() if shortcuts else _SHORT
        self._lengths = [[n for n in self._start.lengths if size - rest <= n <= size] for size in range(_SHORT)]
        """By the size of a short text, where the first hub can be."""

    def __call__(self, text: str) -> list[str]:
        """What is written for a text, sorted and in NFC."""
        if len(text) > LIMITS.word_length:
            raise LimitError("word_length")
        text = normalize(self._read_form, text)
        size, table = len(text), self._table
        results = []
        if self._start.gates or not text:
            results, table = self._search(self._start, text), {}
        for length in self._lengths[size] if size < _SHORT else [n for n in self._start.lengths if n <= size]:
            if text[:length] in table:
                rest = text[length:]
                for written, hub in table[text[:length]]:
                    endings = hub.endings
                    if endings is None:
                        results += [written + tail for tail in self._tails(hub, rest)]
                    elif rest in endings:
                        for tail in endings[rest]:
                            results.append(written + tail)
        if self._written_form != "NFC":
            results = [normalize("NFC", result) for result in results]
        if len(results) > 1:
            results = sorted(set(results))
            if len(results) > LIMITS.results:
                raise LimitError("results")
        return results

    def _longest_ending(self) -> int:
        """The most that is read of a short text after its first hub."""
        longest = 0
        for hub in {hub for entries in self._table.values() for _, hub in entries}:
            endings = hub.endings = self._list_endings(hub)
            if endings is None:
                return _SHORT
            longest = max(longest, max(map(len, endings), default=0))
        return longest

    def _tails(self, hub: _Hub, text: str) -> list[str]:
        if not hub.is_open:
            endings = self._list_endings(hub)
            if endings is not None:
                hub.endings = endings
                return endings.get(text, [])
            hub.is_open = True
        tails = self._remembered.get((hub, text))
        if tails is None:
            if len(self._remembered) > _REMEMBERED:
                self._remembered = {}
            tails = self._remembered[hub, text] = self._search(hub, text)
        return tails

    def _list_endings(self, first: _Hub) -> dict[str, list[str]] | None:
        endings: dict[str, list[str]] = {}
        paths = [(first, "", "")]
        for hub, read, written in paths:
            table = self._fill(hub) if hub.table is None else hub.table
            if hub.gates or len(paths) + len(table) > _ENDINGS:
                return None
            if self._packed.finals[hub.state]:
                endings.setdefault(read, []).append(written)
            paths += [(to, read + text, written + more) for text, entries in table.items() for more, to in entries]
        return endings

    def _search(self, first: _Hub, text: str) -> list[str]:
        """Find all places that the text leads to, then collect the outputs backwards, so that dead ends cost little."""
        size, finals = len(text), self._packed.finals
        places = [(first, 0)]
        sources: dict[_Place, list[tuple[str, _Place]]] = {places[0]: []}
        gates: dict[_Place, list[tuple[Flag, _Place]]] = {}
        ends = []
        for place in places:
            hub, position = place
            table = self._fill(hub) if hub.table is None else hub.table
            if position == size and finals[hub.state]:
                ends.append(place)
            for length in hub.lengths:
                end = position + length
                if end > size:
                    break
                for written, target in table.get(text[position:end], ()):
                    if (following := (target, end)) in sources:
                        sources[following].append((written, place))
                    else:
                        sources[following] = [(written, place)]
                        places.append(following)
            for flag, target in hub.gates:
                if (following := (target, position)) not in sources:
                    sources[following] = []
                    places.append(following)
                gates.setdefault(following, []).append((flag, place))
            if len(places) > LIMITS.steps:
                raise LimitError("steps")
        if ends and gates:
            return self._collect((places[0], ()), *_obeying_flags(places[0], sources, gates, ends))
        return self._collect(places[0], sources, ends) if ends else []

    def _collect(self, first: P, sources: dict[P, list[tuple[str, P]]], ends: list[P]) -> list[str]:
        try:
            return _outputs(first, sources, ends)
        except LimitError:
            loops = map(set, components(ends, lambda place: [source for _, source in sources[place]]))
            writing = (text and source in loop for loop in loops for place in loop for text, source in sources[place])
            if self._writes_words and any(writing):
                raise EndlessError from None
            raise

    def _hub(self, state: int) -> _Hub:
        return self._hubs.get(state) or self._hubs.setdefault(state, _Hub(state))

    def _choose_hubs(self) -> bytes:
        """Final states, the ends of cycles and flags, and states where many paths meet and then part."""
        packed = self._packed
        offsets, targets = packed.offsets.tolist(), packed.targets.tolist()
        is_hub = bytearray(packed.finals)
        is_hub[0] = 1
        if any(self._flags):
            for state in range(len(packed)):
                for label, target in packed.arcs(state):
                    if self._flags[label]:
                        is_hub[state] = is_hub[target] = 1
        arriving = [0] * len(packed)
        depths = [0] * len(packed)
        first = 0
        for state, last in enumerate(offsets[1:]):
            paths, depth = arriving[state], depths[state] + 1
            if is_hub[state] or (paths - 1) * (last - first - 1) > _SLACK or depth > _LONGEST:
                is_hub[state] = paths = depth = 1
            for target in targets[first:last]:
                if target <= state:
                    is_hub[target] = 1
                arriving[target] += paths
                if depths[target] < depth:
                    depths[target] = depth
            first = last
        return bytes(is_hub)

    def _fill(self, hub: _Hub) -> dict[str, list[tuple[str, _Hub]]]:
        offsets, labels, targets = self._packed.offsets, self._packed.labels, self._packed.targets
        reads, writes, flags, is_hub, hubs = self._read, self._written, self._flags, self._is_hub, self._hubs
        table: dict[str, list[tuple[str, _Hub]]] = {}
        gates = []
        stack = [(hub.state, "", "")]
        while stack:
            state, read_before, written_before = stack.pop()
            for arc in range(offsets[state], offsets[state + 1]):
                label, target = labels[arc], targets[arc]
                if flag := flags[label]:
                    gates.append((flag, self._hub(target)))
                    continue
                read, written = read_before + reads[label], written_before + writes[label]
                while not is_hub[target]:
                    only = offsets[target]
                    if offsets[target + 1] - only != 1:
                        stack.append((target, read, written))
                        break
                    label, target = labels[only], targets[only]
                    read += reads[label]
                    written += writes[label]
                else:
                    entry = (written, hubs.get(target) or self._hub(target))
                    if read in table:
                        table[read].append(entry)
                    else:
                        table[read] = [entry]
        hub.lengths, hub.gates = sorted(set(map(len, table))), gates
        hub.table = table
        return table


def _texts(packed: Packed, side: int) -> tuple[Literal["NFC", "NFD"], list[str]]:
    """One side of the pairs, composed if they stay so when they are joined: composing each result is slow."""
    texts = [pair[side] for pair in packed.pairs]
    if clinging_characters(packed).isdisjoint(text[:1] for text in texts):
        return "NFC", [normalize("NFC", text) for text in texts]
    return "NFD", texts


def _obeying_flags(
    first: _Place,
    sources: dict[_Place, list[tuple[str, _Place]]],
    gates: dict[_Place, list[tuple[Flag, _Place]]],
    ends: list[_Place],
) -> tuple[dict[_Flagged, list[tuple[str, _Flagged]]], list[_Flagged]]:
    """The sources and ends again, with settings. These multiply places, so only those that reach an end get them."""
    leaving: dict[_Place, list[tuple[str | Flag, _Place]]] = {end: [] for end in ends}
    live = list(ends)
    for place in live:
        entering: list[tuple[str | Flag, _Place]] = [*sources[place], *gates.get(place, ())]
        for step, source in entering:
            if source not in leaving:
                leaving[source] = []
                live.append(source)
            leaving[source].append((step, place))
    reached: list[_Flagged] = [(first, ())]
    found: dict[_Flagged, list[tuple[str, _Flagged]]] = {reached[0]: []}
    for flagged in reached:
        place, settings = flagged
        for step, target in leaving[place]:
            written, after = (step, settings) if isinstance(step, str) else ("", step.apply(settings))
            if after is not None:
                if (following := (target, after)) not in found:
                    found[following] = []
                    reached.append(following)
                found[following].append((written, flagged))
        if len(reached) > LIMITS.steps:
            raise LimitError("steps")
    return found, [flagged for flagged in reached if flagged[0] in ends]


def _outputs(first: P, sources: dict[P, list[tuple[str, P]]], ends: list[P]) -> list[str]:
    results = []
    stack = [(end, "") for end in ends]
    seen = set(stack)
    budget = Budget()
    while stack:
        place, tail = stack.pop()
        if place == first:
            results.append(tail)
            if len(results) > LIMITS.results:
                raise LimitError("results")
        for written, source in sources[place]:
            if (item := (source, written + tail)) not in seen:
                budget.spend(1 + len(tail) // 64)
                seen.add(item)
                stack.append(item)
    return results
