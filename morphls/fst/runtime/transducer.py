"""A finished transducer, with readings on the input side and words on the output side."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from unicodedata import normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.flags import has_flags, without_flags
from morphls.fst.runtime.graph import INPUT, OUTPUT, Graph, collector_paused
from morphls.fst.runtime.lookup import Lookup
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.paths import all_paths, shortest_first, starting_with

_MOST_WORDS = 20_000_000
_STATES_PER_QUERY = 200
"""Shortcuts are made once there has been a query for every so many states: a few words never wait for them."""


class TooManyWordsError(MorphlsError):
    """All words were asked for, but they cannot be listed."""


class Transducer:
    """A relation between texts. It never changes, can be pickled, and can be shared between threads.

    >>> graph = Graph()
    >>> start, end = graph.state(), graph.state()
    >>> graph.path(start, [("ox", "ox"), ("+pl", "en")], end)
    >>> graph.finals.add(end)
    >>> Transducer.of(graph).analyze("oxen")
    ['ox+pl']
    """

    def __init__(self, packed: Packed) -> None:
        self.packed = packed
        self._lookups: list[Lookup | None] = [None, None]
        self._patience = [len(packed) // _STATES_PER_QUERY] * 2

    @classmethod
    def of(cls, graph: Graph) -> Transducer:
        """The minimal transducer for a graph, which is determinised on the way."""
        return cls(pack(graph))

    def __reduce__(self) -> tuple[type[Transducer], tuple[Packed]]:
        return Transducer, (self.packed,)

    @property
    def state_count(self) -> int:
        return len(self.packed)

    @property
    def arc_count(self) -> int:
        return len(self.packed.targets)

    @cached_property
    def plain(self) -> Packed:
        """The same relation, without flag diacritics unless that takes too many states."""
        return without_flags(self.packed)

    def analyze(self, word: str) -> list[str]:
        """A word's readings, sorted."""
        return (self._lookups[OUTPUT] or self._prepare(OUTPUT))(word)

    def generate(self, reading: str) -> list[str]:
        """A reading's words, sorted."""
        return (self._lookups[INPUT] or self._prepare(INPUT))(reading)

    def words(self, lemma: str | None = None, limit: int | None = None) -> list[tuple[str, str]]:
        """Readings with their words, sorted: all, or those that start with a lemma. `limit` keeps the shortest."""
        packed = (
            self.plain if lemma is None else without_flags(starting_with(self.packed, normalize("NFD", lemma), "+"))
        )
        if limit is None:
            count = packed.path_count(_MOST_WORDS + 1)
            if count is None or count > _MOST_WORDS:
                amount = "infinitely many" if count is None else f"more than {_MOST_WORDS:,}"
                verb = "may be" if has_flags(packed) else "are"
                raise TooManyWordsError(f"there {verb} {amount} words: say how many to list, with `--limit`")
        with collector_paused():
            found = all_paths(packed) if limit is None else islice(shortest_first(packed), limit)
            return sorted({(normalize("NFC", reading), normalize("NFC", word)) for reading, word in found})

    def _prepare(self, side: int) -> Lookup:
        self._patience[side] -= 1
        if self._patience[side] >= 0:
            return self._stepwise[side]
        self._lookups[side] = lookup = Lookup(self.packed, side, shortcuts=True)
        return lookup

    @cached_property
    def _stepwise(self) -> list[Lookup]:
        return [Lookup(self.packed, side, shortcuts=False) for side in (INPUT, OUTPUT)]
