"""A lexicon whose words hold exactly one stem that is no entry yet."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any

from morphls.engine.guessing.forms import Candidate
from morphls.model.lexicon import Bracket, Bundle, Lexicon, Network, Segmenter, Segments, Symbols, TrieNode

_State = tuple[Hashable, bool]
"""One of the lexicon's network, and whether the new stem has been passed."""


class _Targets(dict[Hashable, Sequence[Hashable]]):
    """Those of a bundle of the lexicon's network, as states of the opened one."""

    def __init__(self, own: Bundle, has_stem: bool) -> None:
        super().__init__()
        self._own, self._has_stem = own.targets, has_stem

    def __contains__(self, filling: object) -> bool:
        return filling in self._own

    def get(self, filling: Hashable, default: Any = None) -> Sequence[Hashable]:
        return [(target, self._has_stem) for target in self._own.get(filling, ())]


class OpenedNetwork:
    """A shelf is one of the lexicon's, and whether the new stem is taken from it."""

    def __init__(self, own: Network, open_shelves: Collection[Hashable], alphabet: Mapping[str, str]) -> None:
        self.own, self._open_shelves = own, open_shelves
        self.start: _State = (own.start, False)
        self.alphabet = {**alphabet, **own.alphabet}
        self.own_bundles: dict[Bundle, Bundle] = {}
        self._bundles: dict[tuple[Bundle, bool], Bundle] = {}

    def bundles(self, state: _State) -> Sequence[tuple[Hashable, Bundle]]:
        place, has_stem = state
        found: list[tuple[Hashable, Bundle]] = []
        for shelf, bundle in self.own.bundles(place):
            found.append(((shelf, False), self._leading(bundle, has_stem)))
            if not has_stem and shelf in self._open_shelves:
                found.append(((shelf, True), self._leading(bundle, True)))
        return found

    def _leading(self, own: Bundle, has_stem: bool) -> Bundle:
        if (own, has_stem) not in self._bundles:
            bundle = self._bundles[own, has_stem] = Bundle(own.filter_bits, _Targets(own, has_stem))
            self.own_bundles[bundle] = own
        return self._bundles[own, has_stem]

    def silent(self, state: _State) -> Sequence[tuple[Bracket | None, Hashable]]:
        return [(bracket, (target, state[1])) for bracket, target in self.own.silent(state[0])]

    def endings(self, state: _State) -> Sequence[Symbols]:
        return self.own.endings(state[0]) if state[1] else ()


class OpenedLexicon:
    """For one word. It has what a walk along a word asks of a `Lexicon`."""

    may_be_scouted = False

    def __init__(
        self,
        own: Lexicon,
        opened: Callable[[Network], OpenedNetwork],
        forms: Mapping[Hashable, TrieNode],
        morph_of: Callable[[Candidate], Any],
    ) -> None:
        """`forms` has the trie of new stems for each shelf."""
        self._own, self._opened, self._forms, self._morph_of = own, opened, forms, morph_of

    @property
    def entries(self) -> object:
        return self._own.entries

    @property
    def whole_network(self) -> Network | None:
        own = self._own.whole_network
        return None if own is None else self._opened(own)

    def network(self, segment: Segmenter) -> Network:
        def with_new_stems(network: Network) -> tuple[Segments, frozenset[int]]:
            segments, ends = segment(self._opened(network))
            return [(start, self._morph(morph), end) for start, morph, end in segments], ends

        return self._opened(self._own.network(with_new_stems))

    def _morph(self, morph: Any) -> Any:
        return self._morph_of(morph) if isinstance(morph, Candidate) else morph

    def trie(self, network: Network, shelf: tuple[Hashable, bool], bundles: frozenset[Bundle]) -> TrieNode:
        assert isinstance(network, OpenedNetwork)
        own_shelf, is_new = shelf
        if is_new:
            return self._forms[own_shelf]
        return self._own.trie(network.own, own_shelf, frozenset(map(network.own_bundles.__getitem__, bundles)))
