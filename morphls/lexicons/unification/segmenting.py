"""Finds the morphs that may be in one word, for a grammar that has no network of all words."""

from __future__ import annotations

from functools import cached_property

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import components
from morphls.fst.acceptors.dfa import EPSILON, Dfa, labels, mask_of
from morphls.fst.acceptors.nfa import Nfa
from morphls.lexicons.unification.chart import Lattice
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.network import Morphotactics, Network, Slot
from morphls.lexicons.unification.placement import Loose
from morphls.lexicons.unification.slots import SlotNetwork, Spelled
from morphls.model.lexicon import Segmenter, Segments
from morphls.stages.twolevel.product import Operation

_SPARE_SITES = 2
"""How often infixes and copies that have no symbol are taken to repeat."""

_COUNTED, _OTHER = (EntryClass(is_affix=True, is_blocking=False, is_listed=False) for _ in range(2))


class Segmenting:
    def __init__(self, morphotactics: Morphotactics) -> None:
        self.morphotactics = morphotactics
        self._symbols = morphotactics.grammar.signature.languages.symbols

    @cached_property
    def _infixes(self) -> Dfa:
        forms = self.morphotactics.own_forms
        return op.union(*(form for entry_class, form in forms.items() if entry_class.is_infix))

    @cached_property
    def _forms_in_any_order(self) -> dict[EntryClass, Dfa]:
        """An infix counts as a null morph, and its symbols may stand anywhere."""
        return {kind: EPSILON if kind.is_infix else form for kind, form in self.morphotactics.own_forms.items()}

    @cached_property
    def in_any_order(self) -> SlotNetwork:
        """Has every sequence of morphs."""
        slots = [Slot(kind, 0, self._forms_in_any_order.get(kind)) for kind in self.morphotactics.morphs]
        if not self._infixes.used:
            return SlotNetwork(Network([[(slot, 0) for slot in slots]], [[()]], [[]]), self._symbols)
        loose = Operation("open", tie=Loose(tuple(labels(self._infixes.used))))
        return SlotNetwork(Network([[(loose, 1)], [(slot, 1) for slot in slots]], [[], [()]], [[], []]), self._symbols)

    @cached_property
    def _counting(self) -> list[SlotNetwork]:
        """Each reads a word symbol by symbol. One marks those that can begin an infix, and one those that end one."""
        networks = []
        for forms in (self._infixes, op.reverse(self._infixes)):
            edge = mask_of(forms.table[0])
            slots = [Slot(_COUNTED, 0, op.one_of(edge)), Slot(_OTHER, 0, op.one_of(self._symbols.all & ~edge))]
            networks.append(SlotNetwork(Network([[(slot, 0) for slot in slots]], [[()]], [[]]), self._symbols))
        return networks

    def most_infixes(self, segment: Segmenter) -> int:
        """That a word can hold."""
        if self._infixes.is_empty:
            return 0
        heard = min(_most_counted(segment(network)[0]) for network in self._counting)
        return heard + (_SPARE_SITES if self._infixes.accepts(()) else 0)

    def bounded(self, lattice: Lattice, segment: Segmenter) -> tuple[Lattice, int]:
        """A word's lattice in its smallest form, and how often infixes and empty copies can repeat in it."""
        has_empty_copy = any(kind.is_copy and start == end for start, kind, end in lattice.arcs)
        return self._smallest(lattice), self.most_infixes(segment) + (_SPARE_SITES if has_empty_copy else 0)

    def _smallest(self, lattice: Lattice) -> Lattice:
        kinds = list(self.morphotactics.morphs)
        numbers = {kind: number for number, kind in enumerate(kinds)}
        nfa = Nfa(1 + max(max(start, end) for start, _, end in lattice.arcs))
        for start, kind, end in lattice.arcs:
            nfa.arc(start, 1 << numbers[kind], end)
        dfa = nfa.determinise([0], lattice.ends)
        arcs = ((start, kinds[number], end) for start, row in enumerate(dfa.table) for number, end in row.items())
        return Lattice(tuple(arcs), dfa.finals)

    def with_null_morphs(self, segments: Segments) -> list[tuple[int, Entry | Spelled, int]]:
        """A walk does not report the affixes that have no form. They may stand at any point."""
        points = sorted({0, *(end for _, _, end in segments)})
        null = [Spelled(kind, form) for kind, form in self._forms_in_any_order.items() if form == EPSILON]
        return list(dict.fromkeys([*segments, *((point, morph, point) for point in points for morph in null)]))


def _most_counted(segments: Segments) -> int:
    """On any way through a word. Symbols that can repeat unheard count as few."""
    leaving: dict[int, list[tuple[bool, int]]] = {}
    for start, morph, end in segments:
        leaving.setdefault(start, []).append((morph.entry_class is _COUNTED, end))
    most: dict[int, int] = {}
    for part in components([0], lambda point: [end for _, end in leaving.get(point, ())]):
        arcs = [arc for point in part for arc in leaving.get(point, ())]
        later = max((counts + most[end] for counts, end in arcs if end not in part), default=0)
        repeats = any(counts for counts, end in arcs if end in part)
        most |= dict.fromkeys(part, later + (_SPARE_SITES if repeats else 0))
    return most[0]
