"""What a grammar makes of any one stem, for all kinds of entry and all cells of a paradigm at once.

A *cell* is a sequence of tags. A *start* is a place for the stem: the network's state before it, with a vector. Sets
of cells and of starts are bit masks. A *grid* is one integer with a field of cells for each kind, and a spare bit
above each field, so that one subtraction works on all kinds.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from unicodedata import normalize

from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import DEAD, labels
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.network import Network, Slot, Step, variants
from morphls.limits import LIMITS, Budget, LimitError
from morphls.stages.twolevel.product import Operation, RuleProduct

Run = tuple[int, str | None, int]
"""The machine's state, the decomposed surface so far, and the starts from which it gets there.

The surface is None where it cannot be that of a wanted word.
"""

_Ending = tuple[str | None, bool]
"""The surface after the stem, and whether it holds a blocking affix."""


class Stems:
    def __init__(
        self, network: Network, machine: RuleProduct, entry_classes: Sequence[EntryClass], cells: Sequence[str]
    ) -> None:
        self._machine = machine
        self.width = len(cells) + 1
        self.ones = sum(1 << index * self.width for index in range(len(entry_classes)))
        """The grid with the first cell of every kind. Times a mask of cells, it has those cells of every kind."""
        self._spare = self.ones << len(cells)
        bits = {cell: 1 << index for index, cell in enumerate(cells)}
        self._final = [sum(bits.get("".join("+" + tag for tag in tags), 0) for tags in row) for row in network.tags]
        self._affixes = [
            [(step, to) for step, to in row if isinstance(step, Operation) or step.entry_class.is_affix]
            for row in network.arcs
        ]
        self._ahead = [0] * len(network.arcs)  # The cells that affixes alone lead to.
        for state in range(len(network.arcs)):
            for other in self._after([state]):
                self._ahead[state] |= self._final[other]
        self._endings: dict[tuple[int, int], dict[_Ending, int]] = {}
        self._exits: list[dict[int, list[int]]] = []  # by start, then kind: the states after the stem
        self._blocked = 0
        self._by_initial: dict[str, list[int]] = {}  # The pairs but insertions, by their surface's first character.
        for (lexical, surface), pair in machine.pairs.numbers.items():
            if lexical:
                self._by_initial.setdefault(machine.pairs.symbols.decomposed[surface][:1], []).append(pair)
        self._by_vector: dict[int, int] = {}
        self.first = self._starts(network, {entry_class: index for index, entry_class in enumerate(entry_classes)})
        """The runs before the stem."""
        self.steps, self.reach, self.grids = cache(self._steps), cache(self._reach), cache(self._grids)
        self.sources, self._groups = cache(self._sources), cache(self._grouped)

    def _after(self, states: Iterable[int]) -> Iterable[int]:
        return reachable(states, lambda state: [to for _, to in self._affixes[state]])

    def _pass(self, step: Step, state: int) -> list[tuple[int, str | None]]:
        """The ways through an affix or a bracket."""
        if isinstance(step, Operation):
            return [(to, "")] if (to := self._machine.apply(state, step)) != DEAD else []
        assert step.form is not None
        return [way for form in variants(step.form) for way in self._spell(state, form, step.filter_bits)]

    def _spell(self, start: int, form: str, filter_bits: int) -> set[tuple[int, str | None]]:
        """The states after a form, each with its surface; that is None where an insertion can repeat without end."""
        ways: set[tuple[int, str | None]] = {(start, "")}
        for symbol in map(ord, form):
            ways = {
                (way.state, None if surface is None or way.endless else surface + way.surface)
                for state, surface in ways
                for way in self._machine.spellings(state, symbol, filter_bits)
            }
            if len(ways) > LIMITS.results:
                raise LimitError("results")
        return ways

    def _starts(self, network: Network, entry_classes: dict[EntryClass, int]) -> list[Run]:
        stems = {
            place: found
            for place in self._after([0])
            if (
                found := [
                    (step, to)
                    for step, to in network.arcs[place]
                    if isinstance(step, Slot) and step.entry_class in entry_classes and self._ahead[to]
                ]
            )
        }
        useful = {place for place in self._after([0]) if not stems.keys().isdisjoint(self._after([place]))}
        agenda: list[tuple[int, bool, int, str | None]] = [(0, False, self._machine.start, "")]
        seen, budget = set(agenda), Budget()
        numbers: dict[tuple[int, bool, int], int] = {}
        runs: dict[tuple[int, str | None], int] = {}
        for place, blocking, state, surface in agenda:
            for slot, target in stems.get(place, ()):
                start = numbers.setdefault((place, blocking, slot.filter_bits), len(numbers))
                if start == len(self._exits):
                    self._exits.append({})
                if target not in (targets := self._exits[start].setdefault(entry_classes[slot.entry_class], [])):
                    targets.append(target)
                self._by_vector[slot.filter_bits] = self._by_vector.get(slot.filter_bits, 0) | 1 << start
                self._blocked |= blocking << start
                runs[state, surface] = runs.get((state, surface), 0) | 1 << start
            for step, target in self._affixes[place]:
                for to, more in self._pass(step, state) if target in useful else ():
                    budget.spend(1 + len(surface or ""))
                    following = (target, blocking or _blocks(step), to, _joined(surface, more))
                    if following not in seen:
                        seen.add(following)
                        agenda.append(following)
        return [(*run, starts) for run, starts in runs.items()]

    def _steps(self, state: int, symbol: int, starts: int) -> tuple[Run, ...]:
        """The ways to read one symbol of the stem, each with just the surface that it adds."""
        found: dict[tuple[int, str | None], int] = {}
        for filter_bits, group in self._groups(self._machine.relevant[symbol], starts):
            for way in self._machine.spellings(state, symbol, filter_bits):
                key = (way.state, None if way.endless else way.surface)
                found[key] = found.get(key, 0) | group
        return tuple([(*way, these) for way, these in found.items()])

    def _grouped(self, relevant: int, starts: int) -> list[tuple[int, int]]:
        """Some starts, by the relevant part of their vectors."""
        groups: dict[int, int] = {}
        for filter_bits, group in self._by_vector.items():
            if group & starts:
                groups[filter_bits & relevant] = groups.get(filter_bits & relevant, 0) | group & starts
        return list(groups.items())

    def _sources(self, state: int, starts: int, initial: str) -> frozenset[int]:
        """The symbols that may come next and have a surface that starts with a character, or else none at all."""
        machine, sides = self._machine, self._machine.pairs.sides
        if machine.is_fresh(state) and machine.pairs.insertions:  # These may come first, and then anything.
            return frozenset(lexical for lexical, _ in sides if lexical)
        return frozenset(
            sides[pair][0]
            for pair in (*self._by_initial.get(initial, ()), *self._by_initial.get("", ()))
            for filter_bits, _ in self._groups(machine.relevant[sides[pair][0]], starts)
            if machine.step(state, pair, filter_bits) != DEAD
        )

    def _reach(self, starts: int) -> int:
        """The grid of what some starts can lead to."""
        grid = 0
        for start in labels(starts):
            for entry_class, targets in self._exits[start].items():
                for target in targets:
                    grid |= self._ahead[target] << entry_class * self.width
        return grid

    def _ending(self, place: int, state: int) -> dict[_Ending, int]:
        """All that can follow the stem, with its cells."""
        found = self._endings.get((place, state))
        if found is None:
            self._endings[place, state] = {(None, False): self._ahead[place]}  # To come back here is to have no end.
            found = {("", False): self._final[place]} if self._final[place] and self._machine.accepts(state) else {}
            for step, target in self._affixes[place]:
                for to, surface in self._pass(step, state) if self._ahead[target] else ():
                    for (rest, blocking), cells in self._ending(target, to).items():
                        key = (_joined(surface, rest), blocking or _blocks(step))
                        found[key] = found.get(key, 0) | cells
            self._endings[place, state] = found
        return found

    def _grids(self, state: int, starts: int) -> dict[str | None, int]:
        """For each surface that can follow a stem which ends here, the grid of where it does."""
        spread: dict[int, int] = {}
        for start in labels(starts):
            for entry_class, targets in self._exits[start].items():
                for target in targets:
                    spread[target] = spread.get(target, 0) | 1 << entry_class * self.width
        found: dict[str | None, int] = {}
        for target, entry_classes in spread.items():
            for (surface, _), cells in self._ending(target, state).items():
                found[surface] = found.get(surface, 0) | cells * entry_classes
        return found

    def words(self, runs: Iterable[Run], entry_class: int) -> dict[str | None, int]:
        """The decomposed words of a stem of one kind that ends here, with their cells."""
        found: tuple[dict[str | None, int], dict[str | None, int]] = ({}, {})  # without and with a blocking affix
        for state, surface, starts in runs:
            for start in labels(starts):
                for target in self._exits[start].get(entry_class, ()):
                    for (rest, blocking), cells in self._ending(target, state).items():
                        words, word = found[blocking or self._blocked >> start & 1], _joined(surface, rest)
                        word = word and normalize("NFD", word)
                        words[word] = words.get(word, 0) | cells
        plain, blocking_words = found
        for cells in blocking_words.values():
            plain = {word: own & ~cells for word, own in plain.items()}
        return plain | {word: cells | plain.get(word, 0) for word, cells in blocking_words.items()}

    def fewest(self, grid: int, among: int, below: int) -> tuple[int, int]:
        """The fewest cells that any of some kinds has in a grid, and those kinds; no kinds if it is not below a bound.

        A set of kinds is a grid with their first cells.
        """
        for count in range(below):
            lowered = (grid | self._spare) - self.ones
            if entry_classes := (~lowered & self._spare) >> self.width - 1 & among:
                return count, entry_classes
            grid &= lowered
        return below, 0


def _joined(first: str | None, second: str | None) -> str | None:
    return None if first is None or second is None else first + second


def _blocks(step: Step) -> bool:
    return isinstance(step, Slot) and step.entry_class.is_blocking
