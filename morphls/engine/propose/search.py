"""Finds forms for a paradigm by running the stages backwards over all its words at once.

The search reads the form symbol by symbol, plainest forms first, and follows only the runs that may still spell a word
of the paradigm. So it tells which rows an entry gives, but not what else.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice
from unicodedata import normalize

from morphls.engine.propose.inventory import Inventory
from morphls.engine.propose.letters import DEAREST, folded
from morphls.engine.propose.paradigm import Lead, Paradigm, Row, cells_in, rows_of
from morphls.engine.propose.stems import Run
from morphls.fst.acceptors.dfa import labels
from morphls.limits import Budget, checkpoint

_SHORT_SEARCH = 200
"""How many forms a search for part of a paradigm tries."""
_RUNS_OF_A_FORM = 50
"""A form that leaves more runs counts as several."""
_FEW_CELLS = 4
"""Entries that get no more wrong are looked for first, as that search is much narrower."""
_FEW_SYMBOLS = 2
"""So many are read at once. More are first tested on a few cells."""
_MOST_ALIKE = 2
"""How many forms that leave the same runs are tried. They can differ only in the wrong words that they give."""

_Runs = frozenset[Run]


class _Words:
    """Some rows, as the search reads them."""

    def __init__(self, inventory: Inventory, rows: Collection[Row]) -> None:
        self.cells = inventory.mask(cells_in(rows))
        self.by_word: dict[str, int] = {}
        for cell, word in rows:
            self.by_word[word] = self.by_word.get(word, 0) | inventory.mask([cell])
        self.orders = {word: inventory.orders(normalize("NFD", word)) for word in self.by_word}
        """Each order in which a word's marks may be spelled."""
        self.prefixes: dict[str, int] = {}
        """The cells with a word that starts so."""
        for word, cells in self.by_word.items():
            for start in {order[:end] for order in self.orders[word] for end in range(len(order) + 1)}:
                self.prefixes[start] = self.prefixes.get(start, 0) | cells


class Search:
    def __init__(self, inventory: Inventory, lemma: str, paradigm: Paradigm) -> None:
        self._inventory, self._stems, self._letters = inventory, inventory.stems, inventory.letters
        self._lemma, self._rows = folded(lemma), rows_of(paradigm)
        self._words = _Words(inventory, self._rows)
        self._among = sum(1 << index * self._stems.width for index in inventory.numbers_for(lemma))
        self._own_cells = inventory.grid & self._words.cells * self._stems.ones
        """The cells of the paradigm that each class has."""
        self._wanted = self._words
        self._is_whole = self._is_sound = True
        self._after: dict[tuple[_Runs, str], _Runs] = {}
        self._rests: dict[str, list[str]] = {}
        self._following: dict[tuple[str, int], set[str]] = {}
        self._spelling: dict[str, set[int]] = {}
        plain = ((symbol, self._letters.folded[symbol]) for symbol in self._letters.plain)
        self._of_lemma = [(symbol, letter) for symbol, letter in plain if letter in self._lemma]

    def whole(self) -> Iterator[list[Lead]]:
        """The entries that give every row, in batches of rising cost."""
        self._wanted, self._is_whole, self._is_sound = self._words, True, True
        return self._batches(1, math.inf)

    def partial(self, wanted: Collection[Row], *, is_sound: bool) -> Iterator[list[Lead]]:
        """Those that a short search finds to leave the fewest cells wrong, if they are to give some rows.

        A *sound* entry gives a word of the paradigm in each of its cells that the paradigm has.
        """
        self._wanted, self._is_whole, self._is_sound = _Words(self._inventory, wanted), False, is_sound
        loosest, has_found = (self._wanted if is_sound else self._words).cells.bit_count() + 1, False
        for below in sorted({min(_FEW_CELLS + 1, loosest), loosest}):
            for batch in self._batches(below, _SHORT_SEARCH):
                has_found = True
                yield batch
            if has_found:
                return

    def _batches(self, below: int, spare: float) -> Iterator[list[Lead]]:
        """`below` bounds the wrong cells of an entry. It falls as better ones are found."""
        first = frozenset([run for run in self._stems.first if run[1] in self._words.prefixes])
        # An item is a form with the runs before its last symbol or, with a price, the forms one dearer symbol longer.
        queue: list[tuple[int, int, str, int, _Runs]] = [(0, 0, "", 0, first)]
        visits: Counter[_Runs] = Counter()
        budget, level = Budget(), 0
        batch: list[Lead] = []
        checkpoint()
        while queue and spare > 0:
            cost, _, form, price, runs = heapq.heappop(queue)
            if cost > level and batch:
                yield batch
                batch, below = [], max(below - 1, 1)
            level = cost
            if not price:
                runs = self._useful(self._read(runs, form[-1:]), below)
                if not runs or visits[runs] == _MOST_ALIKE or not self._letters.reads_back(form):
                    continue
                visits[runs] += 1
                budget.spend(10)
                spare -= 1 + len(runs) // _RUNS_OF_A_FORM
                if form and (found := self._leads(form, cost, runs, below)):
                    batch, below = batch + found[1], found[0] + 1
                for dearer in range(1, DEAREST + 1):
                    heapq.heappush(queue, (cost + dearer, -len(form), form, dearer, runs))
            for symbol in self._next(form, runs, price, below):
                heapq.heappush(queue, (cost, -len(form) - 1, form + chr(symbol), 0, runs))
        if batch:
            yield batch

    def _next(self, form: str, runs: _Runs, price: int, below: int) -> Collection[int]:
        """The symbols of one price that may come next."""
        free = self._spelled(runs) | self._in_lemma(form)
        if not price and len(free) <= _FEW_SYMBOLS:
            return free
        stems, guides = self._stems, self._guides(below)
        points = [
            (state, starts, initial)
            for state, surface, starts in self._within(runs, guides, self._among)
            for initial in self._initials(surface, guides)
        ]
        if not price:
            may_write = stems.may_write
            return [one for one in free if any(may_write(at, one, starts, initial) for at, starts, initial in points)]
        near = set[int]().union(*(stems.sources(*point) for point in points))
        return [symbol for symbol in near - free if self._letters.costs[symbol] == price]

    def _guides(self, below: int) -> int:
        """So many of the wanted cells that an entry with fewer wrong cells than a bound must get one of them right."""
        return sum(1 << index for index in islice(labels(self._wanted.cells), below))

    def _spelled(self, runs: _Runs) -> set[int]:
        """The plain symbols with which a word goes on."""
        spellings, found = self._letters.spellings, set[int]()
        for _, surface, _ in runs:
            if surface not in self._spelling:
                ways = ((rest, way) for rest in self._rests_after(surface) for way in spellings.get(rest[:1], ()))
                self._spelling[surface] = {symbol for rest, (text, symbol) in ways if rest.startswith(text)}
            found |= self._spelling[surface]
        return found

    def _in_lemma(self, form: str) -> set[int]:
        """The plain symbols with which the lemma goes on."""
        text = self._letters.fold(form)
        if text not in self._lemma:
            return set()
        return {symbol for symbol, letter in self._of_lemma if text + letter in self._lemma}

    def _rests_after(self, surface: str) -> list[str]:
        if surface not in self._rests:
            orders = (order for orders in self._words.orders.values() for order in orders)
            self._rests[surface] = [order[len(surface) :] for order in orders if order.startswith(surface)]
        return self._rests[surface]

    def _initials(self, surface: str, cells: int) -> set[str]:
        """The characters that can follow in a word of some cells; and the empty string, for one that ends here."""
        if (surface, cells) not in self._following:
            initials = {rest[:1] for rest in self._rests_after(surface)}
            self._following[surface, cells] = {one for one in initials if self._words.prefixes[surface + one] & cells}
        return self._following[surface, cells]

    def _read(self, runs: _Runs, symbol: str) -> _Runs:
        if not symbol:
            return runs
        if (runs, symbol) not in self._after:
            found: dict[tuple[int, str], int] = {}
            prefixes, steps, number = self._words.prefixes, self._stems.steps, ord(symbol)
            for state, surface, starts in runs:
                for after, more, these in steps(state, number, starts):
                    if (longer := surface + more) in prefixes:
                        found[after, longer] = found.get((after, longer), 0) | these
            self._after[runs, symbol] = frozenset([(*run, starts) for run, starts in found.items()])
        return self._after[runs, symbol]

    def _useful(self, runs: _Runs, below: int) -> _Runs:
        """What is left of some runs for the classes that may still have fewer wrong cells than a bound."""
        stems, by_surface = self._stems, dict[str, int]()
        for _, surface, starts in runs:
            by_surface[surface] = by_surface.get(surface, 0) | starts

        def possible(words: _Words) -> int:
            grid = 0
            for surface, starts in by_surface.items():
                grid |= stems.reach(starts) & words.prefixes.get(surface, 0) * stems.ones
            return grid

        wanted = possible(self._wanted)
        if not wanted:
            return frozenset()
        any_word = wanted if self._wanted is self._words else possible(self._words)
        classes = stems.with_fewer(*self._wrong(wanted, any_word), below)
        return self._within(runs, self._words.cells, classes) if classes else frozenset()

    def _within(self, runs: _Runs, cells: int, classes: int) -> _Runs:
        """The runs that may spell a word of some cells for some classes."""
        prefixes, serving = self._words.prefixes, self._stems.serving
        kept = ((state, text, serving(starts, prefixes[text] & cells, classes)) for state, text, starts in runs)
        return frozenset([run for run in kept if run[2]])

    def _wrong(self, wanted: int, any_word: int) -> tuple[int, int]:
        """The grid of wrong cells, and the classes that are of use; from where a wanted word, or any, is given."""
        stems = self._stems
        missing = self._wanted.cells * stems.ones & ~wanted
        if self._is_whole:
            return missing, self._among
        among = self._among & ~stems.fewest(wanted, self._among, 1)[1]
        unsound = self._own_cells & ~any_word
        if self._is_sound:
            among = stems.fewest(unsound, among, 1)[1]
        return missing | unsound, among

    def _leads(self, form: str, cost: int, runs: _Runs, below: int) -> tuple[int, list[Lead]] | None:
        """The fewest wrong cells if the form ends here, and the entries that have them."""
        stems, inventory = self._stems, self._inventory
        made: dict[str, int] = {}
        wanted = any_word = missing = 0
        for word, cells in self._words.by_word.items():
            made[word] = self._where(word, runs) & cells * stems.ones
            if self._is_whole and not made[word]:
                return None
            any_word |= made[word]
            wanted |= made[word] & self._wanted.by_word.get(word, 0) * stems.ones
            missing |= cells * stems.ones & ~made[word]
        if self._is_whole:
            wrong, classes = stems.fewest(missing, self._among, 1)
        else:
            wrong, classes = stems.fewest(*self._wrong(wanted, any_word), below)
        leads = []
        for first_bit in labels(classes):
            rows = self._rows if self._is_whole else self._rows_of(first_bit, made)
            leads.append(Lead(inventory.classes[first_bit // stems.width], form, cost, rows))
        return (wrong, leads) if leads else None

    def _where(self, word: str, runs: _Runs) -> int:
        """The grid of where a stem that ends here gives a word."""
        grid = 0
        for order in self._words.orders[word]:
            for state, surface, starts in runs:
                if order.startswith(surface):
                    grid |= self._stems.grids(state, starts).get(order[len(surface) :], 0)
        return grid

    def _rows_of(self, first_bit: int, made: dict[str, int]) -> frozenset[Row]:
        cells, by_word = self._inventory.cells, self._words.by_word
        masks = ((word, grid >> first_bit & by_word[word]) for word, grid in made.items() if grid)
        return frozenset([(cells[index], word) for word, mask in masks for index in labels(mask)])
