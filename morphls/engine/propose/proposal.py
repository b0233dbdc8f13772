"""Finds a kind and one form that generate a paradigm, by running the rules backwards over all its words at once.

The search reads the form symbol by symbol, plainest forms first. Forms that leave the same runs are one state.
"""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple
from unicodedata import normalize

from morphls.engine.morphology import Morphology
from morphls.engine.propose.stems import Run, Stems
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.unification.chart import Lattice
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.network import Network
from morphls.limits import LIMITS, Budget, LimitError, checkpoint

_NEAREST_STATES = 300
"""How many forms are tried for the nearest miss, beyond those that the words spell out."""

Paradigm = Mapping[str, Collection[str]]
"""The words of each cell. A cell is written as in a reading: `+N+PL`."""


class Difference(NamedTuple):
    cell: str
    wanted: tuple[str, ...]
    got: tuple[str, ...]


class Proposal(NamedTuple):
    entry_class: EntryClass
    form: str
    differences: tuple[Difference, ...]
    """Empty if the entry fits."""


class _Fit(NamedTuple):
    """Less is better."""

    wrong: int
    cost: int
    unlisted: int
    """How many cells the kind has that the paradigm lacks."""
    entry_class: int
    form: str


class Proposer:
    """Of the `kinds` that fit with the plainest form, the first is taken. `cells` are those that paradigms have."""

    def __init__(self, morphology: Morphology, entry_classes: Sequence[EntryClass], cells: Collection[str]) -> None:
        self.entry_classes, self.cells = entry_classes, {cell: 1 << index for index, cell in enumerate(cells)}
        self.stems = Stems(one_stem_network(morphology), morphology.machine, entry_classes, list(cells))
        pairs, lexicon = morphology.machine.pairs, morphology.lexicon
        self.symbols, self.orders = pairs.symbols, pairs.orders
        texts = self.symbols.decomposed
        listed = set().union(
            *(
                chunk.symbols(entry_class)
                for chunk in lexicon.chunks
                for entry_class in chunk.by_class.keys() & entry_classes
            )
        )
        self.plain = {lexical for lexical, surface in pairs.sides[2:] if lexical == surface}
        """The symbols that can surface as themselves."""
        self.costs = [1 if chr(symbol) in listed or symbol in self.plain else 2 for symbol in range(len(texts))]
        """Of a symbol where the words do not spell it out."""
        self.spelling: dict[str, list[int]] = {}
        """The plain symbols by their first character."""
        for symbol in sorted(self.plain):
            self.spelling.setdefault(texts[symbol][0], []).append(symbol)
        self._letters = {letter for _, surface in pairs.sides[2:] for letter in texts[surface]}
        initials = {text[0] for text in texts[1:]}
        self.may_merge = pairs.has_loose_marks or any(
            long != short and long.startswith(short) and long[len(short)] in initials
            for long in texts[1:]
            if len(long) > 1
            for short in texts[1:]
        )
        """Whether two symbols in a row may be read back as another, or in another order."""
        grid = self.stems.reach(reduce(or_, (starts for _, _, starts in self.stems.first), 0))
        self.cells_of = [
            grid >> entry_class * self.stems.width & (1 << len(cells)) - 1 for entry_class in range(len(entry_classes))
        ]

    def propose(self, paradigm: Paradigm, only: Collection[EntryClass] | None = None) -> Proposal | None:
        """An entry that fits, or else the nearest; None if no kind gives any of the words."""
        if any(len(word) > LIMITS.word_length for words in paradigm.values() for word in words):
            raise LimitError("word_length")
        among = self.stems.ones
        if only is not None:
            among = sum(
                1 << index * self.stems.width
                for index, entry_class in enumerate(self.entry_classes)
                if entry_class in only
            )
        known = {cell: words for cell, words in paradigm.items() if cell in self.cells}
        search = _Search(self, known, among)
        fit = (search.best(1) or search.best(len(known))) if known else None
        if fit is None:
            return None
        differences = tuple(self._differences(fit, paradigm)) if fit.wrong or len(known) < len(paradigm) else ()
        return Proposal(self.entry_classes[fit.entry_class], self.symbols.decode(fit.form), differences)

    def unspellable(self, paradigm: Paradigm) -> str | None:
        """A character of the words that is on the surface side of no pair."""
        characters = (character for words in paradigm.values() for word in words for character in word)
        return next((one for one in characters if not self._letters.issuperset(normalize("NFD", one))), None)

    def _differences(self, fit: _Fit, paradigm: Paradigm) -> Iterator[Difference]:
        runs = set(self.stems.first)
        for symbol in map(ord, fit.form):
            runs = {
                (to, None if surface is None or more is None else surface + more, these)
                for state, surface, starts in runs
                for to, more, these in self.stems.steps(state, symbol, starts)
            }
            if len(runs) > LIMITS.results:
                raise LimitError("results")
        words = self.stems.words(runs, fit.entry_class)
        for cell, wanted in paradigm.items():
            bit = self.cells.get(cell, 0)
            got = {normalize("NFC", "…" if word is None else word) for word in words if words[word] & bit}
            if got != set(wanted):
                yield Difference(cell, tuple(sorted(wanted)), tuple(sorted(got)))


def one_stem_network(morphology: Morphology) -> Network:
    """A network that has at least the words with one entry of a lexicon."""
    morphotactics = morphology.morphotactics
    if isinstance(morphotactics.network, Network):
        return morphotactics.network
    arcs = [(0, entry_class, 0 if entry_class.is_affix else 1) for entry_class in morphotactics.morphs]
    arcs += [(1, entry_class, 1) for entry_class in morphotactics.morphs if entry_class.is_affix]
    return morphotactics.over(Lattice(tuple(arcs), frozenset({1})))


class _Search:
    def __init__(self, proposer: Proposer, paradigm: Paradigm, among: int) -> None:
        self._proposer, self._stems, self._among = proposer, proposer.stems, among
        self._words: dict[str, int] = {}
        for cell, words in paradigm.items():
            for word in words:
                word = normalize("NFD", word)
                self._words[word] = self._words.get(word, 0) | proposer.cells[cell]
        self._orders = {word: proposer.orders(word) for word in self._words}
        """Each order in which a word's marks may be spelled."""
        self._cells = sum(proposer.cells[cell] for cell in paradigm)
        self._wanted = self._cells * self._stems.ones
        self._prefixes: dict[str, int] = {}
        """The cells with a word that starts so."""
        for word, cells in self._words.items():
            for start in {order[:end] for order in self._orders[word] for end in range(len(order) + 1)}:
                self._prefixes[start] = self._prefixes.get(start, 0) | cells

    def best(self, bound: int) -> _Fit | None:
        """The best entry with fewer wrong cells than a bound. Above 1, the best that a short search finds."""
        budget = Budget()
        first = frozenset(
            (state, surface if surface in self._prefixes else None, starts)
            for state, surface, starts in self._stems.first
        )
        # An item is a form with the runs before its last symbol or, with a price, the forms one dearer symbol longer.
        queue: list[tuple[int, int, str, int, frozenset[Run]]] = [(0, 0, "", 0, first)]
        seen: set[frozenset[Run]] = set()
        best: _Fit | None = None
        spare = _NEAREST_STATES if bound > 1 else None
        checkpoint()
        while queue and spare != 0:
            cost, _, form, price, runs = heapq.heappop(queue)
            if best is not None and not best.wrong and cost > best.cost:
                break
            if not price:
                runs = self._read(runs, ord(form[-1])) if form else runs
                below = bound if best is None else max(best.wrong, 1)
                if runs in seen or not self._may_fit(runs, below) or not self._reads_back(form):
                    continue
                seen.add(runs)
                budget.spend(10)
                spare = spare and spare - bool(cost)
                for fit in self._fits(form, cost, runs, below) if form else ():
                    best = min(best or fit, fit)
                for dearer in (1, 2):
                    heapq.heappush(queue, (cost + dearer, -len(form), form, dearer, runs))
            for symbol in self._next(runs, price):
                heapq.heappush(queue, (cost, -len(form) - 1, form + chr(symbol), 0, runs))
        return best

    def _reads_back(self, form: str) -> bool:
        symbols = self._proposer.symbols
        return not self._proposer.may_merge or symbols.splits_as(symbols.decode(form), form)

    def _next(self, runs: frozenset[Run], price: int) -> Collection[int]:
        """The symbols of one price that may come next."""
        proposer, texts = self._proposer, self._proposer.symbols.decomposed
        rests = {surface: self._rests(surface) for _, surface, _ in runs if surface is not None}
        spelled = {
            symbol
            for these in rests.values()
            for rest in these
            for symbol in proposer.spelling.get(rest[:1], ())
            if rest.startswith(texts[symbol])
        }
        if not price:
            return spelled
        near: set[int] = set()
        for state, surface, starts in runs:
            for initial in {rest[:1] for rest in rests[surface]} if surface is not None else ():
                near |= self._stems.sources(state, starts, initial)
        return [symbol for symbol in near - spelled if proposer.costs[symbol] == price]

    def _rests(self, surface: str) -> list[str]:
        return [one[len(surface) :] for orders in self._orders.values() for one in orders if one.startswith(surface)]

    def _read(self, runs: frozenset[Run], symbol: int) -> frozenset[Run]:
        found: dict[tuple[int, str | None], int] = {}
        prefixes, steps = self._prefixes, self._stems.steps
        for state, surface, starts in runs:
            for to, more, these in steps(state, symbol, starts):
                longer = None if surface is None or more is None else surface + more
                key = (to, longer if longer in prefixes else None)
                found[key] = found.get(key, 0) | these
        return frozenset([(*run, starts) for run, starts in found.items()])

    def _may_fit(self, runs: frozenset[Run], below: int) -> bool:
        stems, possible = self._stems, 0
        for _, surface, starts in runs:
            if surface is not None:
                possible |= stems.reach(starts) & self._prefixes[surface] * stems.ones
        return bool(possible and stems.fewest(self._wanted & ~possible, self._among, below)[1])

    def _fits(self, form: str, cost: int, runs: frozenset[Run], below: int) -> Iterator[_Fit]:
        """Of the kinds that lack the fewest words if the form ends here, those with fewer wrong cells than a bound."""
        stems, missing = self._stems, 0
        ends = [(surface, stems.grids(state, starts)) for state, surface, starts in runs if surface is not None]
        for word, cells in self._words.items():
            made = 0
            for order in self._orders[word]:
                for surface, grids in ends:
                    if order.startswith(surface):
                        made |= grids.get(order[len(surface) :], 0)
            if not made and below == 1:
                return
            missing |= cells * stems.ones & ~made
        for bit in labels(stems.fewest(missing, self._among, below)[1]):
            entry_class, wrong = bit // stems.width, 0
            got = stems.words(runs, entry_class)
            for one in got.keys() | self._words.keys():
                wrong |= got.get(one, 0) ^ (0 if one is None else self._words.get(one, 0))
            if (count := (wrong & self._cells).bit_count()) < below:
                yield _Fit(
                    count, cost, (self._proposer.cells_of[entry_class] & ~self._cells).bit_count(), entry_class, form
                )
