"""The classes that new entries may take, and a way to try such entries with the engine itself."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from morphls.engine.branch import Branch
from morphls.engine.morphology import Morphology
from morphls.engine.propose.letters import Letters
from morphls.engine.propose.paradigm import Lead, Row
from morphls.engine.propose.stems import Affixes, Stems
from morphls.engine.speller import Speller
from morphls.features.structure import Structure
from morphls.lexicons.unification.chart import Lattice
from morphls.lexicons.unification.entries import Entry, EntryChunk, EntryClass, Lexicon
from morphls.lexicons.unification.lexicon import UnificationLexicon, WordNetworks
from morphls.lexicons.unification.network import Morphotactics, Network, Unranked


def one_stem_network(morphotactics: Morphotactics) -> Network:
    """A network that has at least the words with one entry of a lexicon."""
    if isinstance(morphotactics.network, Network):
        return morphotactics.network
    arcs = [(0, entry_class, 0 if entry_class.is_affix else 1) for entry_class in morphotactics.morphs]
    arcs += [(1, entry_class, 1) for entry_class in morphotactics.morphs if entry_class.is_affix]
    return morphotactics.over(Lattice(tuple(arcs), frozenset({1})))


class Inventory:
    def __init__(
        self,
        morphology: Morphology,
        classes: Mapping[EntryClass, Sequence[Structure]],
        cells: Collection[str],
        names: Mapping[str, Collection[EntryClass]],
    ) -> None:
        """Of `classes` that fit equally well, the first is taken. `cells` are those that the paradigms have.

        `names` are those that the grammar treats unlike others, each with the classes that are for it alone.
        """
        self.classes = list(classes)
        self.number = {entry_class: index for index, entry_class in enumerate(classes)}
        self._names = names
        special = {entry_class for own in names.values() for entry_class in own}
        self._general = [index for entry_class, index in self.number.items() if entry_class not in special]
        self._networks = _networks(morphology, classes)
        self._stages = next((one for one in morphology.generating if morphology.parser(one)), morphology.own).below
        self._affixes = EntryChunk([entry for entry in morphology.lexicon if entry.entry_class.is_affix])
        self._network = one_stem_network(self._networks.morphotactics)
        self.cells = sorted(self._network.all_tags.keys() & cells)
        """Those that some word has."""
        self._bits = {cell: 1 << index for index, cell in enumerate(self.cells)}
        by_class = Affixes(self._network, self.cells).cells_by_class()
        self.cells_of = {entry_class: by_class.get(entry_class, 0) for entry_class in classes}
        listed = "".join(entry.form for entry_class in classes for entry in morphology.lexicon.of_class(entry_class))
        self.letters = Letters(morphology.machine, self._stages, set(listed))
        self.orders = self._branch([]).orders

    def mask(self, cells: Iterable[str]) -> int:
        return sum(self._bits.get(cell, 0) for cell in cells)

    def numbers_for(self, lemma: str) -> list[int]:
        """Those of the classes that an entry with this name may take."""
        own = self._names.get(lemma)
        return [self.number[entry_class] for entry_class in own] if own else self._general

    @cached_property
    def stems(self) -> Stems:
        """For the words that have no infix and no copy."""
        network = self._networks.opened(self._network.without_copies())
        speller = Speller(self._branch([]).lower.walks.stage, patience=50)
        return Stems(network, speller, self.letters, self.classes, self.cells)

    @cached_property
    def grid(self) -> int:
        """The cells of each class."""
        return sum(cells << index * self.stems.width for index, cells in enumerate(self.cells_of.values()))

    @cached_property
    def concatenated(self) -> int:
        """The cells in which no word has an infix or a copy."""
        network, cells = self._network, self.mask(self.cells)
        if network.has_copies:
            affixes = Affixes(network, self.cells)
            for row, plain in zip(network.arcs, network.without_copies().arcs, strict=True):
                for _, target in set(row) - set(plain):
                    cells &= ~affixes.ahead(target)
                    for _, after in (arc for state in affixes.after(target) for arc in affixes.stems_at(state)):
                        cells &= ~affixes.ahead(after)
        return cells

    def _branch(self, entries: Sequence[tuple[EntryClass, str]]) -> Branch:
        """The grammar with just its affixes and some entries, which are named by their numbers."""
        chunk = EntryChunk([Entry(str(at), form, one, None, at) for at, (one, form) in enumerate(entries)])
        return Branch(UnificationLexicon(self._networks, Lexicon([self._affixes, chunk])), self._stages)

    def generate(self, entry_class: EntryClass, form: str, cells: Iterable[str]) -> frozenset[Row]:
        """All that an entry gives in some cells."""
        branch, own = self._branch([(entry_class, form)]), self.cells_of[entry_class]
        cells = [cell for cell in cells if self._bits.get(cell, 0) & own]
        return frozenset([(cell, word) for cell in cells for word in branch.generate("0" + cell)])

    def analyze(self, lemma: str, costs: Mapping[str, int], rows: Collection[Row]) -> list[Lead]:
        """The entries with any of some forms, each with its cost, that give some of the rows."""
        wanted = self.mask({cell for cell, _ in rows})
        classes = [self.classes[number] for number in self.numbers_for(lemma)]
        entries = [(one, form) for form in costs for one in classes if self.cells_of[one] & wanted]
        branch, given = self._branch(entries), dict[int, set[Row]]()
        for word in sorted({word for _, word in rows}):
            for reading in branch.analyze(word, with_blocked=True):
                name = reading.partition("+")[0]
                if name.isdecimal() and (row := (reading[len(name) :], word)) in rows:
                    given.setdefault(int(name), set()).add(row)
        return [Lead(*entries[at], costs[entries[at][1]], frozenset(own)) for at, own in sorted(given.items())]


def _networks(morphology: Morphology, classes: Mapping[EntryClass, Sequence[Structure]]) -> WordNetworks:
    """The grammar's own, unless some classes are new to it."""
    own = morphology.morphotactics
    if classes.keys() <= own.morphs.keys():
        return morphology.engine.networks
    affixes = {entry_class: structures for entry_class, structures in own.morphs.items() if entry_class.is_affix}
    return WordNetworks(Morphotactics(own.grammar, Unranked(own.forests, {**affixes, **classes})))
