"""Continuation classes as a lexicon. A state is the name of a class, and a morph is a link."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple
from unicodedata import normalize

from morphls.fst.runtime.automaton import Automaton
from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation import describing, letters, unread
from morphls.lexicons.continuation.examples import paths_through
from morphls.lexicons.continuation.links import (
    END,
    INSIDE,
    UNKNOWN,
    Continuations,
    Link,
    Symbols,
    flag_symbol,
    lemma_of,
    spelt,
)
from morphls.lexicons.tries import SymbolTrie
from morphls.limits import Budget, interruptible
from morphls.model.lexicon import (
    Bracket,
    Bundle,
    Cursor,
    Letter,
    Morph,
    Network,
    Paths,
    Piece,
    Reading,
    Segmenter,
    Selection,
    Step,
    Surroundings,
    TrieNode,
)
from morphls.model.reasons import Reason
from morphls.stages.flags import is_flag
from morphls.text.place import Place

_MOST_VIEWS = 4
_FINAL = "end of the reading"


class _View(NamedTuple):
    """All that the stages change about a lexicon."""

    flags_above: frozenset[str] = frozenset()
    flags_below: frozenset[str] = frozenset()
    """The flags that the stages on each side name, and so are given."""
    their_features: frozenset[str] = frozenset()
    further: frozenset[str] = frozenset()
    """The symbols that `?` matches though the lexicon does not know them."""


_ALONE = _View()


class _Targets(dict[Hashable, Sequence[Hashable]]):
    def get(self, filling: Hashable, default: Any = None) -> Sequence[Hashable]:
        return (filling,)


_ANY_LINK = Bundle(0, _Targets())
"""One bundle serves all classes, as a link's filling is the class that it leads to."""


class ContinuationLexicon:
    """It is its own network. Walks do not look at flags, whose settings would multiply their steps."""

    joiner = ""
    may_have_flags = may_be_scouted = True
    is_finite: bool | None = None

    def __init__(self, classes: Continuations[Any], view: _View = _ALONE, *, is_all_strings: bool = False) -> None:
        self.classes, self.start, self.is_all_strings = classes, classes.root, is_all_strings
        self.learnt: dict[Hashable, Any] = {}
        self._view = view
        self._views: dict[_View, ContinuationLexicon] = {}
        self._links: dict[str, Sequence[Link]] = {}
        self._lower_tries: dict[str, SymbolTrie[Link]] = {}
        self._upper_tries: dict[str, SymbolTrie[Link]] = {}
        self._uppers: dict[Link, Sequence[Piece]] = {}

    @property
    def entries(self) -> object:
        return self.classes

    @cached_property
    def known(self) -> frozenset[str] | None:
        if not self.classes.wildcard:
            return None
        return frozenset(self.classes.wildcard - {UNKNOWN}) | self._view.further

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(self.classes.upper_symbols | self.classes.lower_symbols)

    @cached_property
    def flags(self) -> frozenset[str]:
        flags = {flag for links in self.classes.links.values() for link in links for flag in link.flags}
        return frozenset(map(flag_symbol, flags))

    def within(self, surroundings: Surroundings) -> ContinuationLexicon:
        above, below = surroundings.above.symbols, surroundings.below.symbols
        flags = frozenset(filter(is_flag, [symbol for symbol in above | below if symbol[:1] == "@"]))
        further = (above | below) - flags - self.classes.wildcard if self.classes.wildcard else frozenset()
        view = _View(above & flags, below & flags, surroundings.their_features, further)
        if view == self._view:
            return self
        if view not in self._views:
            self._views = dict(list(self._views.items())[-_MOST_VIEWS:])
            self._views[view] = ContinuationLexicon(self.classes, view, is_all_strings=self.is_all_strings)
        return self._views[view]

    def links(self, name: str) -> Sequence[Link]:
        """Those of a class, as the stages see them."""
        if name not in self._links:
            links = [] if name == END else self.classes.links.get(name, [])
            if self._view.further or self._view.their_features:
                links = [seen for link in links for seen in self._as_seen(link)]
            self._links[name] = links
        return self._links[name]

    def _as_seen(self, link: Link) -> Iterator[Link]:
        own = tuple([flag for flag in link.flags if flag.feature not in self._view.their_features])
        if own != link.flags:
            link = replace(link, flags=own)
        yield link
        if UNKNOWN in link.upper or UNKNOWN in link.lower:
            for symbol in sorted(self._view.further):
                upper, lower = (tuple(symbol if one == UNKNOWN else one for one in side) for side in link.sides)
                yield replace(link, upper=upper, lower=lower)

    def upper_symbols(self, link: Link) -> Symbols:
        return _seen(link.upper, self._view.flags_above)

    def lower_symbols(self, link: Link) -> Symbols:
        return _seen(link.lower, self._view.flags_below)

    def may_be_blocked(self, reading: str | None) -> bool:
        return False

    def cite(self, morph: Link) -> tuple[str, Place] | None:
        upper, lower = (normalize("NFC", spelt(side)).replace("0", "%0") for side in morph.sides)
        sides = upper if upper == lower else f"{upper or '0'}:{lower or '0'}"
        return f"the entry `{sides}` of `{morph.lexicon}`", morph.place

    # From a word

    @property
    def whole_network(self) -> Network:
        return self

    def network(self, segment: Segmenter) -> Network:
        return self

    @cached_property
    def lower_alphabet(self) -> Sequence[str]:
        return _seen(tuple(sorted(self.classes.lower_symbols | self._view.further)), self._view.flags_below)

    @cached_property
    def alphabet(self) -> Mapping[str, str]:
        return {symbol: symbol for symbol in self.lower_alphabet}

    def bundles(self, state: str) -> Sequence[tuple[Hashable, Bundle]]:
        return () if state == END else ((state, _ANY_LINK),)

    def silent(self, state: str) -> Sequence[tuple[Bracket | None, Hashable]]:
        return ()

    def endings(self, state: str) -> Sequence[Symbols]:
        return ((),) if state == END else ()

    def trie(self, network: Network, shelf: str, bundles: frozenset[Bundle]) -> TrieNode:
        return self.lower_trie(shelf)

    def lower_trie(self, name: str) -> SymbolTrie[Link]:
        if name not in self._lower_tries:
            self._lower_tries[name] = self._trie(name, self.lower_symbols)
        return self._lower_tries[name]

    def _trie(self, name: str, side: Callable[[Link], Symbols]) -> SymbolTrie[Link]:
        return SymbolTrie([(side(link), link) for link in interruptible(self.links(name))])

    def uppers(self, morph: Link) -> Sequence[Piece]:
        if morph not in self._uppers:
            self._uppers[morph] = (Piece(morph, self.upper_symbols(morph), 0, morph.weight),)
        return self._uppers[morph]

    # From a reading

    def upper_trie(self, name: str) -> SymbolTrie[Link]:
        if name not in self._upper_tries:
            self._upper_tries[name] = self._trie(name, self.upper_symbols)
        return self._upper_tries[name]

    def paths(self, reading: Reading) -> Sequence[Paths]:
        """Whatever their flags say."""
        budget = Budget()

        def following(link: Link) -> TrieNode:
            return self.upper_trie(link.target)

        def arcs(node: tuple[str, Cursor] | str) -> Sequence[tuple[Step, Any]]:
            if isinstance(node, str):
                return ()
            name, cursor = node
            if name == END:
                weight = reading.end(cursor)
                return () if weight is None else [(Piece(None, (), 0, weight), _FINAL)]
            found = reading.matches(self.upper_trie(name), cursor)
            budget.spend(1 + len(found))
            return [
                (Piece(link, self.lower_symbols(link), 0, link.weight + weight), (link.target, after))
                for link, after, weight in found
                if reading.may_go_on(following(link), after, following)
            ]

        return [Paths.between((self.start, reading.start), arcs, lambda node: node == _FINAL)]

    def blocking_paths(self, reading: Reading) -> Sequence[Paths]:
        return ()

    # Flag diacritics

    def obeying_flags(self, paths: Paths) -> Paths:
        return _with_flags(paths, forgives=False)

    def counting_flags(self, paths: Paths) -> Paths:
        return _with_flags(paths, forgives=True)

    # The whole, and single paths

    def automaton(self, selection: Selection) -> Automaton[Letter]:
        return letters.automaton(self, selection)

    def lower(self, morph: Link) -> Piece:
        return Piece(morph, self.lower_symbols(morph), 0, morph.weight)

    def is_stem(self, morph: Link) -> bool:
        return not morph.target.startswith(INSIDE) and lemma_of(morph.upper)[:1].isalpha()

    def describe(self, path: Sequence[Link]) -> Iterable[tuple[Morph, range]]:
        return describing.morphs(path, is_one_stem=self.is_all_strings)

    def objections(self, path: Sequence[Link]) -> Iterable[Reason]:
        return describing.barring_flags(path)

    def unread(self, reading: Reading) -> Reason:
        return unread.reason(self, reading)

    def place_of(self, lemma: str) -> Place | None:
        links = (link for links in self.classes.links.values() for link in links)
        return next((link.place for link in links if normalize("NFC", lemma_of(link.upper)) == lemma), None)

    def paths_through(self, place: Place) -> Iterable[Sequence[Link]]:
        return paths_through(self.classes, place)


def _with_flags(paths: Paths, *, forgives: bool) -> Paths:
    """The product of some paths with the settings of their flags."""
    if not any(_has_flags(step) for row in paths.arcs.values() for step, _ in row):
        return paths
    budget = Budget()

    def arcs(place: tuple[Any, Settings]) -> Sequence[tuple[Step, Any]]:
        node, settings = place
        found = []
        for step, target in paths.arcs[node]:
            link = step[0]
            after = link.passed(settings) if isinstance(link, Link) else settings
            if after is not None:
                found.append((step, (target, after)))
            elif forgives and isinstance(step, Piece):
                found.append((step._replace(weight=step.weight + 1), (target, settings)))
        budget.spend(1 + len(found) // 2)
        return found

    return Paths.between((paths.start, ()), arcs, lambda place: place[0] in paths.finals)


def _has_flags(step: Step) -> bool:
    return isinstance(step, Piece) and step.morph is not None and bool(step.morph.flags)


def _seen(side: Symbols, named: frozenset[str]) -> Symbols:
    """The symbols that reach the stages. A flag does only if they name it."""
    if "" not in side and "@" not in "".join(side):
        return side
    return tuple([symbol for symbol in side if symbol and (symbol in named or not is_flag(symbol))])
