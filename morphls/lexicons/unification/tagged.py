"""The words that have one reading's tags, where a word grammar has too many sequences of tags to build them all."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property

from morphls.features.structure import Structure
from morphls.lexicons.tries import SymbolTrie
from morphls.lexicons.unification.chart import Lattice
from morphls.lexicons.unification.network import Morphotactics, Network
from morphls.lexicons.unification.prediction import Predictor, Tag, WordOutline
from morphls.lexicons.unification.slots import tag_symbols
from morphls.limits import Budget, LimitError
from morphls.model.lexicon import Cursor, Reading

_FEW_COMBINATIONS = 256
"""Up to how many sequences of tags are built together, as they then serve all the readings of some names."""
_MOST_NETWORKS = 512


class TaggedNetworks:
    def __init__(self, morphotactics: Morphotactics) -> None:
        self._morphotactics = morphotactics
        self._networks: dict[tuple[Lattice, frozenset[str] | None], Network] = {}

    @cached_property
    def _predictor(self) -> Predictor | None:
        """None where the tags are not what makes the grammar too large, or foretell nothing within the limits."""
        morphotactics = self._morphotactics
        has_values = any(not isinstance(tag, str) for word in morphotactics.grammar.words for tag in word.tags)
        if has_values and isinstance(morphotactics.network, LimitError):
            with suppress(LimitError):
                predictor = Predictor(morphotactics.grammar, morphotactics.morphs)
                if predictor.combinations > _FEW_COMBINATIONS:
                    return predictor
        return None

    def with_tags(self, lattice: Lattice, texts: frozenset[str]) -> Network:
        """At least those words of a lattice whose tags are one of some texts, such as `+N+PL`."""
        if self._predictor is None:
            return self._morphotactics.over(lattice)
        known = self._networks.get((lattice, None)) or self._networks.get((lattice, texts))
        if known is not None:
            return known
        try:
            predictions = self._predictor.predict(texts)
        except LimitError:  # The tags can be shared out in too many ways.
            return self.with_any_tags(lattice)
        return self._built(lattice, texts, predictions.allow)

    def with_any_tags(self, lattice: Lattice) -> Network:
        """All the words of a lattice. Gives up as soon as they look sure to be too many."""
        if self._predictor is None:
            return self._morphotactics.over(lattice)
        return self._networks.get((lattice, None)) or self._built(lattice, None, None)

    def _built(
        self, lattice: Lattice, texts: frozenset[str] | None, allows: Callable[[Structure], bool] | None
    ) -> Network:
        if len(self._networks) > _MOST_NETWORKS:
            self._networks = {}
        forests, morphs = self._morphotactics.forests, self._morphotactics.morphs
        chart = forests.chart(morphs, lattice, foresees=allows is None, allows=allows)
        network = self._networks[lattice, texts] = self._morphotactics.of_forest(forests.forest_of(chart))
        return network

    @property
    def _words(self) -> list[WordOutline]:
        return self._predictor.words if self._predictor else []

    def mended(self, tags: Sequence[str]) -> Iterator[str]:
        """What some tags may have been meant as: spelled and ordered as a `word` has them, with its fixed ones."""
        for word in self._words:
            choices = [tag.printed for tag in word.tags if tag.printed]
            known = [one for choice in choices for printed in choice for one in printed]
            fixed = {one for choice in choices if len(choice) == 1 for one in next(iter(choice))}
            nearest = {near for tag in tags for near in get_close_matches(tag, known, 1)}
            yield "".join(tag_symbols(sorted(nearest | fixed, key=known.index)))

    @property
    def matches_tags(self) -> bool:
        """Whether `tags_in` is the way to find the tags in a reading that stages have changed."""
        return bool(self._words) and all(tag.printed for word in self._words for tag in word.tags)

    def tags_in(self, reading: Reading, cursor: Cursor) -> Iterator[tuple[str, Cursor, float]]:
        """At least all the texts of tags that may come next in a reading, each with where it ends and its weight."""
        budget = Budget()
        for word in self._words:
            ways = [("", cursor, 0.0)]
            for trie in map(_trie_of, word.tags):
                longer = (
                    (text + own, after, so_far + weight)
                    for text, at, so_far in ways
                    for own, after, weight in reading.matches(trie, at)
                )
                ways = list(dict.fromkeys(longer))
                budget.spend(len(ways))
            yield from ways


def _trie_of(tag: Tag) -> SymbolTrie[str]:
    return SymbolTrie((symbols, "".join(symbols)) for symbols in map(tag_symbols, tag.printed or ()))
