"""What a grammar makes of any one stem between its affixes, for all classes of entry and all cells at once.

A *start* is a place for the stem: the network's state before it, with the filters that hold of it. Sets of cells and of
starts are bit masks. A *grid* is one integer with a field of cells for each class, and a spare bit above each field,
so that one subtraction works on all classes. A set of classes is a grid with their first cells.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from functools import cache, lru_cache

from morphls.engine.propose.letters import Letters
from morphls.engine.speller import Speller, Tangled, Way, text_of
from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.network import Network, Slot, Step, variants
from morphls.limits import Budget
from morphls.model.lexicon import Bracket

_MOST_KEPT = 20_000

Run = tuple[int, str, int]
"""The speller's state, the decomposed surface so far, and the starts from which it gets there."""


class Affixes:
    """Where affixes alone lead in a network."""

    def __init__(self, network: Network, cells: Sequence[str]) -> None:
        self.network = network
        bits = {cell: 1 << index for index, cell in enumerate(cells)}
        self.final = [sum(bits.get("".join("+" + tag for tag in tags), 0) for tags in row) for row in network.tags]
        """The cells of the words that end at each state."""
        self.arcs = [
            [(step, to) for step, to in row if not isinstance(step, Slot) or step.entry_class.is_affix]
            for row in network.arcs
        ]
        self.ahead = cache(self._ahead)

    def after(self, state: int) -> Iterable[int]:
        return reachable([state], lambda at: [to for _, to in self.arcs[at]])

    def _ahead(self, state: int) -> int:
        cells = 0
        for other in self.after(state):
            cells |= self.final[other]
        return cells

    def stems_at(self, state: int) -> list[tuple[Slot, int]]:
        """The slots for a stem after which affixes can end a word."""
        slots = [(step, to) for step, to in self.network.arcs[state] if isinstance(step, Slot)]
        return [(slot, to) for slot, to in slots if not slot.entry_class.is_affix and self.ahead(to)]

    def cells_by_class(self) -> dict[EntryClass, int]:
        found: dict[EntryClass, int] = {}
        for state in self.after(0):
            for slot, target in self.stems_at(state):
                found[slot.entry_class] = found.get(slot.entry_class, 0) | self.ahead(target)
        return found


class Stems:
    """The network has no infixes and no copies. Ways that are too many to list are left out."""

    def __init__(
        self, network: Network, speller: Speller, letters: Letters, classes: Sequence[EntryClass], cells: Sequence[str]
    ) -> None:
        self._speller, self._texts, self._affixes = speller, letters.symbols.texts, Affixes(network, cells)
        self._relevant = letters.relevant
        self.width = len(cells) + 1
        self.ones = sum(1 << index * self.width for index in range(len(classes)))
        """The set of all classes. Times a mask of cells, it has those cells of every class."""
        self._spare = self.ones << len(cells)
        self._endings: dict[tuple[int, int], dict[str, int]] = {}
        self._exits: list[dict[int, int]] = []  # By start, then by the state after the stem: a set of classes.
        self._by_filters: dict[int, int] = {}
        self._by_initial: dict[str, set[int]] = {}  # The symbols, by the first character that may be written for them.
        for number, text in enumerate(self._texts[1:], 1):
            for output in speller.stage.outputs(text):
                self._by_initial.setdefault(text_of(output)[:1], set()).add(number)
        self._passed, self.may_write = cache(self._pass), cache(self._may_write)
        self.first = self._starts({entry_class: 1 << index * self.width for index, entry_class in enumerate(classes)})
        """The runs before the stem."""
        self.steps, self.reach, self.grids = cache(self._steps), cache(self._reach), cache(self._grids)
        self.serving = lru_cache(_MOST_KEPT)(self._serving)
        self.sources, self._groups, self._spreads = cache(self._sources), cache(self._grouped), cache(self._spread)

    def _pass(self, place: int, index: int, state: int) -> Sequence[Way]:
        """The ways through an affix or a bracket."""
        step: Step = self._affixes.arcs[place][index][0]
        if not isinstance(step, Slot):
            after = self._speller.after(state, Bracket(step))
            return [] if after is None else [("", after)]
        assert step.form is not None
        forms = [tuple([self._texts[ord(symbol)] for symbol in form]) for form in variants(step.form)]
        try:
            return [way for form in forms for way in self._speller.form(state, form, step.filter_bits)]
        except Tangled:
            return []

    def _starts(self, classes: dict[EntryClass, int]) -> list[Run]:
        affixes = self._affixes
        starts_at = {place: self._number_starts(place, classes) for place in affixes.after(0)}
        useful = {place for place in starts_at if any(starts_at[later] for later in affixes.after(place))}
        agenda = [(0, self._speller.start, "")]
        seen, budget = set(agenda), Budget()
        runs: dict[tuple[int, str], int] = {}
        for place, state, surface in agenda:
            if starts_at[place]:
                runs[state, surface] = runs.get((state, surface), 0) | starts_at[place]
            for index, (_, target) in enumerate(affixes.arcs[place]):
                if target not in useful:
                    continue
                for more, after in self._passed(place, index, state):
                    budget.spend(1 + len(surface))
                    if (following := (target, after, surface + more)) not in seen:
                        seen.add(following)
                        agenda.append(following)
        return [(*run, starts) for run, starts in runs.items()]

    def _number_starts(self, place: int, classes: dict[EntryClass, int]) -> int:
        """Gives the set of those at a state."""
        by_filters: dict[int, dict[int, int]] = {}
        for slot, target in self._affixes.stems_at(place):
            if slot.entry_class in classes:
                exits = by_filters.setdefault(slot.filter_bits, {})
                exits[target] = exits.get(target, 0) | classes[slot.entry_class]
        starts = 0
        for filter_bits, exits in by_filters.items():
            start = 1 << len(self._exits)
            self._exits.append(exits)
            self._by_filters[filter_bits] = self._by_filters.get(filter_bits, 0) | start
            starts |= start
        return starts

    def _steps(self, state: int, symbol: int, starts: int) -> tuple[Run, ...]:
        """The ways to read one symbol of the stem, each with just the surface that it adds."""
        found: dict[tuple[int, str], int] = {}
        for filter_bits, group in self._groups(starts, self._relevant[symbol]):
            try:
                ways = self._speller.symbol(state, self._texts[symbol], filter_bits)
            except Tangled:
                continue
            for surface, after in ways:
                found[after, surface] = found.get((after, surface), 0) | group
        return tuple([(*way, these) for way, these in found.items()])

    def _grouped(self, starts: int, relevant: int) -> list[tuple[int, int]]:
        """Some starts, by which of some filters hold there."""
        groups: dict[int, int] = {}
        for filter_bits, group in self._by_filters.items():
            if group & starts:
                groups[filter_bits & relevant] = groups.get(filter_bits & relevant, 0) | group & starts
        return list(groups.items())

    def _candidates(self, state: int, initial: str) -> Set[int]:
        """At least the symbols that may come next and have a surface that starts with a character, or else none."""
        if state < 0 and self._speller.inserts:  # An insertion may come first, and then anything.
            return set(range(1, len(self._texts)))
        return self._by_initial.get(initial, set()) | self._by_initial.get("", set())

    def _may_write(self, state: int, symbol: int, starts: int, initial: str) -> bool:
        """Whether a symbol is one of those. That is much quicker to tell than all its steps."""
        groups = self._groups(starts, self._relevant[symbol])
        return any(self._speller.may_write(state, self._texts[symbol], bits, initial) for bits, _ in groups)

    def _sources(self, state: int, starts: int, initial: str) -> frozenset[int]:
        """Just those symbols."""
        symbols = self._candidates(state, initial)
        return frozenset([symbol for symbol in symbols if self.may_write(state, symbol, starts, initial)])

    def _spread(self, starts: int) -> dict[int, int]:
        """The states after a stem at some starts, each with its set of classes."""
        found: dict[int, int] = {}
        for start in labels(starts):
            for target, classes in self._exits[start].items():
                found[target] = found.get(target, 0) | classes
        return found

    def _serving(self, starts: int, cells: int, classes: int) -> int:
        """Those of some starts that can lead to one of some cells for one of some classes."""
        found = 0
        for start in labels(starts):
            exits = self._exits[start].items()
            if any(own & classes and self._affixes.ahead(target) & cells for target, own in exits):
                found |= 1 << start
        return found

    def _reach(self, starts: int) -> int:
        """The grid of what some starts can lead to."""
        grid = 0
        for target, classes in self._spreads(starts).items():
            grid |= self._affixes.ahead(target) * classes
        return grid

    def _ending(self, place: int, state: int) -> dict[str, int]:
        """The surfaces that can follow the stem, each with its cells."""
        found = self._endings.get((place, state))
        if found is None:
            self._endings[place, state] = {}  # An affix that leads back here is not taken again.
            affixes, found = self._affixes, {}
            if affixes.final[place] and state >= 0 and self._speller.endings(state):
                found[""] = affixes.final[place]
            for index, (_, target) in enumerate(affixes.arcs[place]):
                if not affixes.ahead(target):
                    continue
                for surface, after in self._passed(place, index, state):
                    for rest, cells in self._ending(target, after).items():
                        found[surface + rest] = found.get(surface + rest, 0) | cells
            self._endings[place, state] = found
        return found

    def _grids(self, state: int, starts: int) -> dict[str, int]:
        """For each surface that can follow a stem which ends here, the grid of where it does."""
        found: dict[str, int] = {}
        for target, classes in self._spreads(starts).items():
            for surface, cells in self._ending(target, state).items():
                found[surface] = found.get(surface, 0) | cells * classes
        return found

    def with_fewer(self, grid: int, among: int, below: int) -> int:
        """Those of some classes that have fewer cells in a grid than a bound."""
        for _ in range(below - 1):
            if not grid:
                return among
            grid &= (grid | self._spare) - self.ones
        return self.fewest(grid, among, 1)[1]

    def fewest(self, grid: int, among: int, below: int) -> tuple[int, int]:
        """The fewest cells that any of some classes has in a grid, and those classes; none unless below a bound."""
        for count in range(below):
            lowered = (grid | self._spare) - self.ones
            if classes := (~lowered & self._spare) >> self.width - 1 & among:
                return count, classes
            grid &= lowered
        return below, 0
