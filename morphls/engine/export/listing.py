"""Lists the words of a branch, from its transducer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, takewhile
from unicodedata import normalize

from morphls.engine.branch import Branch
from morphls.engine.export.composer import packed
from morphls.fst.runtime.flags import without_flags
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.paths import all_paths, shortest_first
from morphls.fst.runtime.transducer import TooManyWordsError
from morphls.limits import LIMITS, EndlessError
from morphls.model.lexicon import Selection

_MOST_WORDS = 20_000_000

Words = Iterator[tuple[str, str]]
"""Readings, each with a word."""


class Listing:
    def __init__(self, branch: Branch) -> None:
        self._branch = branch
        self._latest: dict[int | None, Packed] = {}
        self._may_hold_blocked = False
        """Whether a word within a bound may be blocked by a longer one that no automaton has."""

    def _doubt(self, _: Exception) -> None:
        self._may_hold_blocked = True

    def _plain(self, max_morphs: int | None) -> Packed:
        latest = self._latest
        if max_morphs not in latest:
            every = packed(self._branch, Selection(max_morphs), self._doubt)
            latest = self._latest = {max_morphs: without_flags(every)}
        return latest[max_morphs]

    @property
    def is_finite(self) -> bool:
        """Where the lexicon can tell, insertions that repeat are a fault, and do not count."""
        known = self._branch.lexicon.is_finite
        return self._plain(None).path_count(1) is not None if known is None else known

    def words(self, max_morphs: int | None) -> Words:
        """Where they have no end, the shortest first: by morphs if the lexicon knows that, or else by letters."""
        if max_morphs is None and self._branch.lexicon.is_finite is False:
            for bound in range(1, LIMITS.depth):
                yield from self.words(bound)
            return
        plain = self._plain(max_morphs)
        count = plain.path_count(_MOST_WORDS)
        if count is None and self._branch.lexicon.is_finite is not None:
            raise EndlessError
        is_listable = count is not None and count < _MOST_WORDS
        for number, (reading, word) in enumerate(all_paths(plain) if is_listable else shortest_first(plain)):
            if not is_listable and number == LIMITS.steps and (max_morphs or count):
                raise TooManyWordsError("there are too many words to list: choose fewer, with --lemma or --limit")
            reading, word = normalize("NFC", reading), normalize("NFC", word)
            if not self._may_hold_blocked or reading in self._branch.analyze(word):
                yield reading, word

    def paradigm(self, lemma: str, max_morphs: int | None = None) -> Words:
        """Of a lemma with no end of words, or more than the limit `results`, the shortest."""
        every = shortest_first(without_flags(packed(self._branch, Selection(max_morphs, lemma))))
        pairs = takewhile(lambda pair: max(map(len, pair)) <= LIMITS.word_length, every)
        return ((normalize("NFC", reading), normalize("NFC", word)) for reading, word in islice(pairs, LIMITS.results))
