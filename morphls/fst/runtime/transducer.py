"""A finished transducer, with readings on the input side and words on the output side."""

from __future__ import annotations

from functools import cached_property
from itertools import islice
from unicodedata import normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.finder import Finder
from morphls.fst.runtime.flags import has_flags, without_flags
from morphls.fst.runtime.graph import Graph, collector_paused
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.paths import all_paths, shortest_first, starting_with
from morphls.fst.runtime.symbols import INPUT, OUTPUT

_MOST_WORDS = 20_000_000


class TooManyWordsError(MorphlsError):
    """All words were asked for, but they cannot be listed."""


class Transducer:
    """A relation between texts. It never changes, can be pickled, and can be shared between threads.

    A grammar may accept spellings that it never writes. Then `descriptive` analyses, and `packed` does all else.

    >>> graph = Graph()
    >>> start, end = graph.state(), graph.state()
    >>> graph.path(start, [("ox", "ox"), ("+pl", "en")], end)
    >>> graph.finals.add(end)
    >>> Transducer.of(graph).analyze("oxen")
    ['ox+pl']
    """

    def __init__(self, packed: Packed, descriptive: Packed | None = None) -> None:
        self.packed, self.descriptive = packed, descriptive
        self.generator = Finder(packed, INPUT)
        self.analyser = Finder(packed if descriptive is None else descriptive, OUTPUT)

    @classmethod
    def of(cls, graph: Graph) -> Transducer:
        """The minimal transducer for a graph, which is determinised on the way."""
        return cls(pack(graph))

    def __reduce__(self) -> tuple[type[Transducer], tuple[Packed, Packed | None]]:
        return Transducer, (self.packed, self.descriptive)

    @property
    def state_count(self) -> int:
        return len(self.packed)

    @property
    def arc_count(self) -> int:
        return len(self.packed.targets)

    @cached_property
    def normative(self) -> Transducer:
        """The transducer that analyses just what this one generates."""
        return self if self.descriptive is None else Transducer(self.packed)

    @cached_property
    def permissive(self) -> Transducer:
        """The transducer that generates all that this one analyses."""
        return self if self.descriptive is None else Transducer(self.descriptive)

    @cached_property
    def plain(self) -> Packed:
        """The same relation without weights, and without flag diacritics unless that takes too many states."""
        return without_flags(self.packed.unweighted())

    def analyze(self, word: str) -> list[str]:
        """A word's readings, sorted."""
        return self.analyser.texts(word)

    def generate(self, reading: str) -> list[str]:
        """A reading's words, sorted."""
        return self.generator.texts(reading)

    def weighted_analyses(self, word: str) -> list[tuple[str, float]]:
        """A word's readings, each with its least weight. The lightest come first, and equals are sorted."""
        return self.analyser.weighted(word)

    def weighted_words(self, reading: str) -> list[tuple[str, float]]:
        """A reading's words, in the same way."""
        return self.generator.weighted(reading)

    def words(self, lemma: str | None = None, limit: int | None = None) -> list[tuple[str, str]]:
        """Readings with their words, sorted: all, or those that start with a lemma. `limit` keeps the shortest."""
        if lemma is None:
            packed = self.plain
        else:
            packed = without_flags(starting_with(self.packed, normalize("NFD", lemma), "+").unweighted())
        if limit is None:
            count = packed.path_count(_MOST_WORDS + 1)
            if count is None or count > _MOST_WORDS:
                amount = "infinitely many" if count is None else f"more than {_MOST_WORDS:,}"
                verb = "may be" if has_flags(packed) else "are"
                raise TooManyWordsError(f"there {verb} {amount} words: say how many to list, with `--limit`")
        with collector_paused():
            found = all_paths(packed) if limit is None else islice(shortest_first(packed), limit)
            return sorted({(normalize("NFC", reading), normalize("NFC", word)) for reading, word in found})
