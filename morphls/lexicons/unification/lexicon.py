"""A word grammar with its entries, as a lexicon. Its upper sides are the names of entries, and then tags."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import Any

from morphls.fst.runtime.automaton import Automaton
from morphls.lexicons.tries import SymbolTrie
from morphls.lexicons.unification import copies
from morphls.lexicons.unification.blockers import short_blockers
from morphls.lexicons.unification.chart import Lattice, NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.letters import Letters
from morphls.lexicons.unification.network import Morphotactics, Network
from morphls.lexicons.unification.openings import with_openings
from morphls.lexicons.unification.placing import PlacingStage, placed_letters
from morphls.lexicons.unification.readings import Names, Plan, Planner
from morphls.lexicons.unification.segmenting import Segmenting
from morphls.lexicons.unification.sites import refuse_endless_copies, with_infixes_announced
from morphls.lexicons.unification.slots import LISTED, SlotNetwork, Spelled, tag_symbols
from morphls.lexicons.unification.tagged import TaggedNetworks
from morphls.limits import Budget
from morphls.model import lexicon as model
from morphls.model.lexicon import (
    Bundle,
    Cursor,
    Letter,
    Paths,
    Piece,
    Reading,
    Segmenter,
    Segments,
    Selection,
    Surroundings,
    TrieNode,
)
from morphls.model.stage import Stage
from morphls.stages.cascade import members
from morphls.stages.twolevel.stage import TwoLevelStage
from morphls.text.place import Place

_JOINER = "+"
_JOINER_TRIE = SymbolTrie([((_JOINER,), None)])
_MOST_NETWORKS = 512


class WordNetworks:
    """A word grammar's networks, made ready for the engine. They outlive any edit that leaves the classes alone."""

    def __init__(self, morphotactics: Morphotactics) -> None:
        self.morphotactics = morphotactics
        self.learnt: dict[Hashable, Any] = {}
        self.tagged = TaggedNetworks(morphotactics)
        self._symbols = morphotactics.grammar.signature.languages.symbols
        self._slots: dict[Network, SlotNetwork] = {}
        self._planners: dict[Network, Planner] = {}

    def slots(self, network: Network) -> SlotNetwork:
        if len(self._slots) > _MOST_NETWORKS:
            self._slots = {}
        return self._slots.get(network) or self._slots.setdefault(
            network, SlotNetwork(self.opened(network), self._symbols)
        )

    def planner(self, network: Network) -> Planner:
        if len(self._planners) > _MOST_NETWORKS:
            self._planners = {}
        return self._planners.get(network) or self._planners.setdefault(
            network, Planner(self.opened(network), self._symbols)
        )

    def opened(self, network: Network) -> Network:
        """Ready for the stages."""
        if network.has_sites:
            network = with_infixes_announced(network)
        return with_openings(network, self.morphotactics.grammar)

    def placing(self, stage: Stage) -> Stage:
        """Stages that begin with the two-level rules, made to read the morphs in the order of the daughters."""
        if self.morphotactics.has_placements and isinstance(members(stage)[0], TwoLevelStage):
            return PlacingStage(stage, self._symbols)
        return stage

    @cached_property
    def segmenting(self) -> Segmenting:
        return Segmenting(self.morphotactics)

    @property
    def in_any_order(self) -> SlotNetwork:
        return self.segmenting.in_any_order

    def with_null_morphs(self, segments: Segments) -> list[tuple[int, Entry | Spelled, int]]:
        return self.segmenting.with_null_morphs(segments)


class UnificationLexicon:
    joiner = _JOINER
    known: frozenset[str] | None = None
    flags: frozenset[str] = frozenset()
    may_have_flags = may_be_scouted = False
    is_all_strings = False

    def __init__(self, networks: WordNetworks, entries: Lexicon) -> None:
        self.networks, self.entries = networks, entries
        self.morphotactics, self.learnt = networks.morphotactics, networks.learnt

    @property
    def lower_alphabet(self) -> Sequence[str]:
        return self.morphotactics.grammar.signature.languages.symbols.texts[1:]

    @cached_property
    def symbols(self) -> frozenset[str]:
        tags = (symbol for tags in self.morphotactics.sample.all_tags.values() for symbol in tag_symbols(tags))
        return frozenset({*self.lower_alphabet, *tags, _JOINER, *"".join(self.entries.names)})

    @property
    def is_finite(self) -> bool:
        network = self.morphotactics.network
        return isinstance(network, Network) and network.is_finite

    def automaton(self, selection: Selection) -> Automaton[Letter]:
        """Raises `NotRegularError` if no automaton has just these words."""
        most = selection.max_morphs
        network = self._blockers(most) if selection.blockers and most else self.morphotactics.bounded(most)
        symbols = self.morphotactics.grammar.signature.languages.symbols
        refuse_endless_copies(range(len(network.arcs)), network.arcs.__getitem__)
        letters = Letters(self.entries, symbols, keeps_letters=selection.is_read_above)
        automaton = letters.automaton(self.networks.opened(copies.for_lexicon(network, self.entries)))
        return placed_letters(automaton, symbols) if self.morphotactics.has_placements else automaton

    def _blockers(self, most: int) -> Network:
        """At least the words that can block one of so many morphs: they have no more names, but any affixes."""
        if isinstance(self.morphotactics.network, Network):
            return self.morphotactics.network
        arcs = []
        for names, blocks, entry_class in product(range(most + 1), (0, 1), self.morphotactics.morphs):
            if entry_class.is_affix or names < most:
                after = 2 * (names + (not entry_class.is_affix)) + (blocks or entry_class.is_blocking)
                arcs.append((2 * names + blocks, entry_class, after))
        return self.morphotactics.over(Lattice(tuple(arcs), frozenset(range(1, 2 * most + 2, 2))))

    def within(self, surroundings: Surroundings) -> UnificationLexicon:
        return self

    def placing(self, stage: Stage) -> Stage:
        return self.networks.placing(stage)

    def obeying_flags(self, paths: Paths) -> Paths:
        return paths

    def cite(self, morph: Any) -> tuple[str, Place] | None:
        return None

    # From a word

    @property
    def whole_network(self) -> SlotNetwork | None:
        network = self.morphotactics.network
        return self.networks.slots(network) if isinstance(network, Network) and not network.has_copies else None

    def network(self, segment: Segmenter) -> SlotNetwork:
        return self.networks.slots(self.network_spelling(segment))

    def network_spelling(self, segment: Segmenter) -> Network:
        """That of all words or, if there is none, that of the morphs in one word."""
        network = self.morphotactics.network
        if isinstance(network, Network) and not network.has_shared_forms:
            return network
        segments, ends = segment(self.networks.in_any_order)
        segments = self.networks.with_null_morphs(segments)
        if not isinstance(network, Network):
            arcs = dict.fromkeys((start, morph.entry_class, end) for start, morph, end in segments)
            network = self._over_word(Lattice(tuple(arcs), ends), segment)
        found = [
            (start, morph if isinstance(morph, Entry) else morph.entry_class, end) for start, morph, end in segments
        ]
        return copies.for_input(network, found)

    def _over_word(self, lattice: Lattice, segment: Segmenter) -> Network:
        """An infix takes no room in the lattice, and so it may seem to repeat without end."""
        if not any(entry_class.placement for _, entry_class, _ in lattice.arcs):
            return self.morphotactics.over(lattice)
        return self.morphotactics.over(*self.networks.segmenting.bounded(lattice, segment))

    def trie(self, network: model.Network, shelf: Any, bundles: frozenset[Bundle]) -> TrieNode:
        assert isinstance(network, SlotNetwork)
        return self.entries.trie_of(network.classes_in(bundles)) if shelf == LISTED else network.forms_in(bundles)

    def uppers(self, morph: Entry | Spelled) -> Sequence[Piece]:
        entry_class = morph.entry_class
        if entry_class.is_affix:
            return _BLOCKING_AFFIX if entry_class.is_blocking else _AFFIX
        if isinstance(morph, Entry):
            return (Piece(morph, _JOINER + morph.name, 0, 0.0, entry_class.is_blocking),)
        entries = self.entries.of_class(entry_class)
        return [Piece(entry, _JOINER + entry.name, 0, 0.0, entry_class.is_blocking) for entry in entries]

    # From a reading

    def network_for(self, names: Names, max_morphs: int | None = None, *, any_tags: bool = False) -> Network:
        """A network that has at least the words with these names and tags; with a bound, only those within it."""
        network = self.morphotactics.bounded(max_morphs) if max_morphs else self.morphotactics.network
        if isinstance(network, Network) and not network.has_shared_forms:
            return network
        if not isinstance(network, Network):
            tagged = self.networks.tagged
            lattice = Lattice((*names.entries, *self._affixes_among(names)), frozenset(names.reached))
            if any_tags:
                network = tagged.with_any_tags(lattice)
            else:
                network = tagged.with_tags(lattice, frozenset(map(names.rest, names.reached)))
        return self._with_copies(network, names)

    def _affixes_among(self, names: Names) -> list[tuple[int, EntryClass, int]]:
        affixes = [entry_class for entry_class in self.morphotactics.morphs if entry_class.is_affix]
        return [(place, entry_class, place) for place in names.reached for entry_class in affixes]

    def _with_copies(self, network: Network, names: Names) -> Network:
        named = [(start, entry, end) for (start, _, end), entries in names.entries.items() for entry in entries]
        return copies.for_input(network, [*named, *self._affixes_among(names)])

    def plan(self, names: Names, max_morphs: int | None = None) -> Plan:
        return self.networks.planner(self.network_for(names, max_morphs)).plan(names)

    def paths(self, reading: Reading) -> Iterator[Paths]:
        for text, weight in self.upper_sides(reading).items():
            names = Names(text, self.entries)
            yield self.plan(names).paths(names, weight)

    def blocking_paths(self, reading: Reading) -> Iterator[Paths]:
        for text in self.upper_sides(reading):
            names = Names(text, self.entries)
            try:
                paths = self.plan(names).paths(names)
            except NotRegularError:  # Its affixes nest, or are copied, without end.
                rests = {place: names.rest(place) for place in names.reached}
                network = self._with_copies(short_blockers(self.morphotactics, names.entries, rests), names)
                paths = self.networks.planner(network).plan(names).paths(names)
            yield paths

    def upper_sides(self, reading: Reading) -> dict[str, float]:
        """The names and tags that the stages above turn into a reading, each with the least weight of that."""
        if reading.plain is not None:
            return {reading.plain: 0.0}
        found: dict[str, float] = {}
        agenda: list[tuple[str, Cursor, float]] = [("", reading.start, 0.0)]
        seen, budget = set(agenda), Budget("expansions")
        for stem, cursor, so_far in agenda:
            budget.spend()
            for tags, after, weight in self._tags_after(stem[1:], reading, cursor):
                if (last := reading.end(after)) is not None:
                    text, total = (stem + tags)[1:], so_far + weight + last
                    found[text] = min(total, found.get(text, total))
            for _, joined, first in reading.matches(_JOINER_TRIE, cursor):
                for entry, after, weight in reading.matches(self.entries.name_trie, joined):
                    if (longer := (stem + _JOINER + entry.name, after, so_far + first + weight)) not in seen:
                        seen.add(longer)
                        agenda.append(longer)
        return found

    def _tags_after(self, stem: str, reading: Reading, cursor: Cursor) -> Iterable[tuple[str, Cursor, float]]:
        if self.networks.tagged.matches_tags:
            return self.networks.tagged.tags_in(reading, cursor)
        network = self.network_for(Names(stem, self.entries), any_tags=True)
        return reading.matches(self.networks.planner(network).tag_trie, cursor)

    def may_be_blocked(self, reading: str | None) -> bool:
        blocking = self.entries.blocking_names
        if not blocking or reading is None:
            return bool(blocking)
        return self._blocks_without_a_name or not blocking.isdisjoint(reading.split(_JOINER))

    @cached_property
    def _blocks_without_a_name(self) -> bool:
        """Whether a word can be blocked though no piece of its reading is the name of a blocking entry."""
        classes = self.entries.entry_classes
        has_affix = any(entry_class.is_affix and entry_class.is_blocking for entry_class in classes)
        return has_affix or any(_JOINER in name for name in self.entries.blocking_names)


_AFFIX, _BLOCKING_AFFIX = (Piece(None, ""),), (Piece(None, "", is_blocking=True),)
