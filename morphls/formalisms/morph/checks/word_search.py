"""Searches the network of words for one that holds a given entry and that some rules and patterns allow.

A small class of entries is tried form by form. A large one stands for every string of its symbols, so the search may
find a word that does not exist, but where it finds none there is none.
"""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import DEAD, labels
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.network import Network, Slot
from morphls.limits import Budget
from morphls.stages.twolevel.product import Operation, RuleProduct, Stretch

MOST_FORMS = 32
"""Of a class, or variants of an entry, that are tried one by one."""
_GLANCE = 40
"""How many moves a quick search makes."""


class Members(NamedTuple):
    entries: tuple[Entry, ...]
    """All those of a class, or else the first."""
    symbols: frozenset[str]
    """Of all its forms, if it has more entries than these."""


class Morph(NamedTuple):
    entry: Entry | None
    """None for a string that stands in for the entries of a large class."""
    form: str
    filter_bits: int


Word = tuple[Morph | Operation, ...]
_Node = tuple[int, int, bool]
"""A state of the network, one of the rules, and whether the entry has been used."""


class _Move(NamedTuple):
    """A step through the network, by one of some entries or by any string of some symbols."""

    source: _Node
    step: Slot | Operation
    target: int
    has_entry: bool
    entries: Sequence[Entry] = ()
    symbols: frozenset[str] = frozenset()


class Speller:
    """Reads words under some rules and, of the patterns on their stretches, under those that are given, or else all."""

    def __init__(self, rules: RuleProduct, stretches: frozenset[Stretch] | None = None) -> None:
        self.rules, self._stretches = rules, stretches

    def after(self, states: Iterable[int], piece: Morph | Operation) -> set[int]:
        if isinstance(piece, Operation):
            if self._stretches is not None:
                piece = piece._replace(stretches=piece.stretches & self._stretches)
            return {self.rules.apply(state, piece) for state in states} - {DEAD}
        reached, spellings = set(states), self.rules.spellings
        for symbol in map(ord, piece.form):
            reached = {way.state for state in reached for way in spellings(state, symbol, piece.filter_bits)}
        return reached

    def failure(self, word: Word) -> int | None:
        """The index of the piece at which a word fails, the last if it cannot end; None if it can be spelled."""
        states = {self.rules.start}
        for index, piece in enumerate(word):
            states = self.after(states, piece)
            if not states:
                return index
        return None if any(map(self.rules.accepts, states)) else len(word) - 1


class Routes:
    """The ways through a network, whatever the rules."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.slots: dict[EntryClass, list[tuple[int, Slot, int]]] = {}
        self._sources: list[list[int]] = [[] for _ in network.arcs]
        for place, row in enumerate(network.arcs):
            for step, target in row:
                self._sources[target].append(place)
                if isinstance(step, Slot):
                    self.slots.setdefault(step.entry_class, []).append((place, step, target))
        self.to_end = self.distances(place for place, tags in enumerate(network.tags) if tags)

    def distances(self, goals: Iterable[int]) -> dict[int, int]:
        """The number of steps to the nearest goal, from each state that leads to one."""
        found: dict[int, int] = {}
        for place, nearer in reachable(goals, self._sources.__getitem__).items():
            found[place] = 0 if nearer is None else found[nearer] + 1
        return found


class WordSearch:
    def __init__(self, routes: Routes, members: Mapping[EntryClass, Members], speller: Speller, budget: Budget) -> None:
        self._routes, self._members, self._speller, self._budget = routes, members, speller, budget
        self._guesses: dict[tuple[int, frozenset[str], int], dict[int, str]] = {}

    def glance(self, entries: Collection[Entry]) -> Word | None:
        """A word with one of the entries, if one is near at hand. None proves nothing."""
        for entry in entries:
            for place, slot, target in self._routes.slots.get(entry.entry_class, ())[:_GLANCE]:
                for state, before in self._arrivals.get(place, {}).items():
                    for reached, morph in self._through(state, slot, [entry], may_guess=False):
                        word = self._search((target, reached, True), (*before, morph), (), is_quick=True)
                        if word is not None:
                            return word
        return None

    def word_with(self, entries: Collection[Entry]) -> Word | None:
        """A word with one of the entries. None proves that there is none."""
        return self._search((0, self._speller.rules.start, False), (), entries, is_quick=False)

    @cached_property
    def _arrivals(self) -> dict[int, dict[int, Word]]:
        """For each state of the network, the states of the rules after a few starts of words that lead there."""
        arrivals: dict[int, dict[int, Word]] = {0: {self._speller.rules.start: ()}}
        order = [0]
        for place in order:
            for step, target in self._routes.network.arcs[place]:
                opens_pattern = isinstance(step, Operation) and step.stretches  # Each suits other entries.
                if target in arrivals and not opens_pattern:
                    continue
                if found := self._first_step(arrivals[place], step, target):
                    if target not in arrivals:
                        order.append(target)
                    arrivals[target] = arrivals.get(target, {}) | found
        return arrivals

    def _first_step(self, starts: Mapping[int, Word], step: Slot | Operation, target: int) -> dict[int, Word]:
        """Where the first entry that can take a step leads. Its spellings are all kept, as what follows chooses."""
        options = [[entry] for entry in self._members[step.entry_class].entries] if isinstance(step, Slot) else [[]]
        for entries in options:
            found = {
                reached: (*before, piece)
                for state, before in islice(starts.items(), _GLANCE)
                for reached, piece in self._through(state, step, entries, may_guess=False)
                if self._can_go_on(target, reached)
            }
            if found:
                return found
        return {}

    def _can_go_on(self, place: int, state: int) -> bool:
        """False where a pattern must end next, and is not met."""
        network = self._routes.network
        steps = (step for step, _ in network.arcs[place])
        return bool(network.tags[place]) or any(
            isinstance(one, Slot) or self._speller.after([state], one) for one in steps
        )

    def _search(self, start: _Node, before: Word, entries: Collection[Entry], *, is_quick: bool) -> Word | None:
        """Heads for the entry, and from there for the end. A move is worked out only when its turn comes."""
        routes, order = self._routes, count()
        to_entry = routes.distances(place for one in entries for place, _, _ in routes.slots.get(one.entry_class, ()))
        words: dict[_Node, Word] = {}
        queue: list[tuple[tuple[bool, bool, int, int], _Move]] = []

        def reach(node: _Node, word: Word) -> bool:
            """Note the moves from a node, and say whether the word is finished."""
            words[node] = word
            for move in self._moves(node, entries, may_guess=not is_quick):
                distance = (routes.to_end if move.has_entry else to_entry).get(move.target)
                if distance is not None:
                    heapq.heappush(queue, ((bool(move.symbols), not move.has_entry, distance, next(order)), move))
            place, state, has_entry = node
            return has_entry and bool(routes.network.tags[place]) and self._speller.rules.accepts(state)

        if reach(start, before):
            return before
        moves = 0
        while queue and not (is_quick and moves == _GLANCE):
            moves += 1
            move = heapq.heappop(queue)[1]
            for state, piece in self._outcomes(move, may_guess=not is_quick):
                node = (move.target, state, move.has_entry)
                if node not in words and reach(node, (*words[move.source], piece)):
                    return words[node]
        return None

    def _moves(self, node: _Node, entries: Collection[Entry], *, may_guess: bool) -> Iterator[_Move]:
        place, _, has_entry = node
        row = self._routes.network.arcs[place]
        self._budget.spend(len(row))
        for step, target in row:
            if isinstance(step, Operation):
                yield _Move(node, step, target, has_entry)
                continue
            if not has_entry and (wanted := [entry for entry in entries if entry.entry_class is step.entry_class]):
                yield _Move(node, step, target, True, wanted)
            others, symbols = self._members[step.entry_class]
            yield _Move(node, step, target, has_entry, others)
            if may_guess and symbols and step.form is None:
                yield _Move(node, step, target, has_entry, symbols=symbols)

    def _outcomes(self, move: _Move, *, may_guess: bool) -> Iterable[tuple[int, Morph | Operation]]:
        state, step = move.source[1], move.step
        if move.symbols and isinstance(step, Slot):
            guesses = self._any_string(state, move.symbols, step.filter_bits)
            return ((reached, Morph(None, form, step.filter_bits)) for reached, form in guesses.items())
        return self._through(state, step, move.entries, may_guess=may_guess)

    def _through(
        self, state: int, step: Slot | Operation, entries: Sequence[Entry], *, may_guess: bool
    ) -> Iterator[tuple[int, Morph | Operation]]:
        if isinstance(step, Operation):
            self._budget.spend()
            yield from ((reached, step) for reached in self._speller.after([state], step))
            return
        forms = [(entry, entry.form) for entry in entries]
        if step.form is not None and entries:
            variants = islice(step.form.strings(), MOST_FORMS + 1)
            forms = [(entries[0], "".join(map(chr, variant))) for variant in variants]
            if may_guess and len(forms) > MOST_FORMS:
                guesses = self._any_string(state, frozenset(map(chr, labels(step.form.used))), step.filter_bits)
                forms += [(entries[0], form) for form in guesses.values()]
        for entry, form in forms:
            self._budget.spend(1 + len(form))
            morph = Morph(entry, form, step.filter_bits)
            yield from ((reached, morph) for reached in sorted(self._speller.after([state], morph)))

    def _any_string(self, state: int, symbols: frozenset[str], filter_bits: int) -> dict[int, str]:
        """The states that some string of the symbols leads to, each with a shortest such string."""
        key = (state, symbols, filter_bits)
        if key not in self._guesses:
            strings, order, alphabet = {state: ""}, [state], sorted(symbols)
            for source in order:
                self._budget.spend(len(alphabet))
                for symbol in alphabet:
                    for way in self._speller.rules.spellings(source, ord(symbol), filter_bits):
                        if way.state not in strings:
                            strings[way.state] = strings[source] + symbol
                            order.append(way.state)
            self._guesses[key] = strings
        return self._guesses[key]
