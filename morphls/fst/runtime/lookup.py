"""Applying a transducer to a text, in Python.

Following arcs one by one is slow in Python, and hashing is quick. So some states are made *hubs*, and each hub gets a
table from the text of a whole path to the next hub, typically a stem or an ending, to what that path writes. What
follows the first hub is mostly one of a few endings, which are then listed once; any other rest is searched for.
"""

from __future__ import annotations

from unicodedata import normalize

from morphls.fst.runtime.clusters import mark_orders
from morphls.fst.runtime.direction import Direction
from morphls.fst.runtime.endless import RepetitionError
from morphls.fst.runtime.graph import collector_paused
from morphls.fst.runtime.lattice import Lattice
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import UNKNOWN
from morphls.limits import LIMITS, LimitError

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
        self.gates: list[tuple[int, _Hub]] = []
        """The arcs that no table can hold, by label: flags, other symbols and, where they count, weights."""
        self.endings: dict[str, list[str]] | None = None
        """All that can be read from here to the end, with what is written for it, if that is little."""
        self.is_open = False
        """It is known not to be little."""


_Place = tuple[_Hub, int]
"""A hub, and how much of the text has been read."""


class Lookup:
    """One direction of a transducer, which reads `side` of each pair and writes the other.

    With `shortcuts`, the first answer costs a pass over the transducer. Without, every state is a hub. Unless it
    `weighs`, all weights are 0. Threads may share a `Lookup`: whatever is cached is complete before it can be seen,
    and equal whichever thread made it.
    """

    def __init__(self, packed: Packed, side: int, *, shortcuts: bool, weighs: bool = False) -> None:
        self._packed = packed
        self._direction = direction = Direction(packed, side)
        self._weights = direction.weights if weighs else [0] * len(direction.weights)
        self._is_gate = [
            bool(flag or weight or read == UNKNOWN)
            for flag, weight, read in zip(direction.flags, self._weights, direction.reads, strict=True)
        ]
        self._is_hub = self._choose_hubs() if shortcuts else b"\1" * len(packed)
        self._hubs: dict[int, _Hub] = {}
        self._remembered: dict[tuple[_Hub, str], list[str]] = {}
        self._start = self._hub(0)
        with collector_paused():
            self._table = self._fill(self._start)
            rest = self._longest_ending() if shortcuts else _SHORT
        self._lengths = [[n for n in self._start.lengths if size - rest <= n <= size] for size in range(_SHORT)]
        """By the size of a short text, where the first hub can be."""
        self._needs_search = bool(self._start.gates or direction.known or direction.is_unordered)

    def __call__(self, text: str) -> list[str]:
        """What is written for a text, sorted and in NFC."""
        if self._needs_search or not 0 < len(text) <= LIMITS.word_length:
            return sorted(self.weighted(text))
        text = normalize(self._direction.read_form, text)
        size, table = len(text), self._table
        results = []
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
        if self._direction.written_form != "NFC":
            results = [normalize("NFC", result) for result in results]
        if len(results) > 1:
            results = sorted(set(results))
            if len(results) > LIMITS.results:
                raise LimitError("results")
        return results

    def weighted(self, text: str) -> dict[str, int]:
        """What is written for a text, in NFC, each with its least weight in millionths."""
        if len(text) > LIMITS.word_length:
            raise LimitError("word_length")
        text = normalize(self._direction.read_form, text)
        results: dict[str, int] = {}
        spellings = mark_orders(text) if self._direction.is_unordered else [text]
        for spelling in spellings:
            for written, weight in self._search(self._start, spelling).items():
                result = normalize("NFC", written)
                results[result] = min(weight, results.get(result, weight))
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
            tails = self._remembered[hub, text] = list(self._search(hub, text))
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

    def _search(self, first: _Hub, text: str) -> dict[str, int]:
        lattice = self._lattice(first, text)
        if not lattice.ends:
            return {}
        obeyed = lattice.obeying_flags() if lattice.flags else lattice
        try:
            return obeyed.outputs()
        except LimitError:
            if repeated := obeyed.repeated():
                raise RepetitionError(repeated, self._direction.results) from None
            raise

    def _lattice(self, first: _Hub, text: str) -> Lattice[_Place]:
        """All places that the text leads to."""
        size, finals, known = len(text), self._packed.finals, self._direction.known
        others = known.others(text) if known else {}
        places = [(first, 0)]
        lattice = Lattice(places[0])
        sources = lattice.sources
        for place in places:
            hub, position = place
            table = self._fill(hub) if hub.table is None else hub.table
            if position == size and finals[hub.state]:
                lattice.ends.append(place)
            for length in hub.lengths:
                end = position + length
                if end > size:
                    break
                for written, target in table.get(text[position:end], ()):
                    if (following := (target, end)) in sources:
                        sources[following].append((written, 0, place))
                    else:
                        sources[following] = [(written, 0, place)]
                        places.append(following)
            if hub.gates:
                places += self._pass_gates(lattice, place, text, others.get(position))
            if len(places) > LIMITS.steps:
                raise LimitError("steps")
        return lattice

    def _pass_gates(self, lattice: Lattice[_Place], place: _Place, text: str, other: str | None) -> list[_Place]:
        """Add the steps through a place's gates, and return the new places. `other` is the other symbol there."""
        direction, (hub, position) = self._direction, place
        new = []
        for label, target in hub.gates:
            read, written = direction.reads[label], direction.writes[label]
            if read == UNKNOWN:
                if other is None:
                    continue
                read, written = other, other if written == UNKNOWN else written
            elif read and not text.startswith(read, position):
                continue
            following = (target, position + len(read))
            if following not in lattice.sources:
                lattice.sources[following] = []
                new.append(following)
            if flag := direction.flags[label]:
                lattice.flags.setdefault(following, []).append((flag, self._weights[label], place))
            else:
                lattice.sources[following].append((written, self._weights[label], place))
        return new

    def _hub(self, state: int) -> _Hub:
        return self._hubs.get(state) or self._hubs.setdefault(state, _Hub(state))

    def _choose_hubs(self) -> bytes:
        """Final states, the ends of cycles and gates, and states where many paths meet and then part."""
        packed = self._packed
        offsets, targets = packed.offsets.tolist(), packed.targets.tolist()
        is_hub = bytearray(packed.finals)
        is_hub[0] = 1
        if any(self._is_gate):
            for state in range(len(packed)):
                for label, target in packed.arcs(state):
                    if self._is_gate[label]:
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
        reads, writes = self._direction.reads, self._direction.writes
        is_gate, is_hub, hubs = self._is_gate, self._is_hub, self._hubs
        table: dict[str, list[tuple[str, _Hub]]] = {}
        gates = []
        stack = [(hub.state, "", "")]
        while stack:
            state, read_before, written_before = stack.pop()
            for arc in range(offsets[state], offsets[state + 1]):
                label, target = labels[arc], targets[arc]
                if is_gate[label]:
                    gates.append((label, self._hub(target)))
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
