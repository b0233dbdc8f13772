"""Finds short words that show something: an entry in use, a rule's context, an endless insertion."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.components import reachable
from morphls.fst.acceptors.dfa import DEAD, Dfa
from morphls.lexicons.unification import copies
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryChunk, EntryClass, Lexicon
from morphls.lexicons.unification.network import Morphotactics, Network, Slot, forms
from morphls.lexicons.unification.placed_samples import placed_samples
from morphls.limits import Budget, LimitError
from morphls.stages.twolevel.product import Operation, RuleProduct, Spelling

_SAMPLES = 4
"""How many entries of a kind stand for it where nothing special is asked of them."""

S = TypeVar("S", bound=Hashable)
_Node = tuple[int, bool, tuple[Dfa, ...], bool | None]
"""A state; whether the entry is used; what the bracket just opened demands of FORM; and, one morph after such a
bracket, whether that morph was chosen to fill it alone."""


def shortest_words(
    morphotactics: Morphotactics, lexicon: Lexicon, entry: Entry, *, is_open: bool = False
) -> Iterator[tuple[tuple[Entry, ...], tuple[str, ...]]]:
    """The morphs and tags of words that hold an entry, if `is_open` with an infinite form."""
    network = morphotactics.sample
    if network.has_shared_forms and not is_open:
        firsts = (next(lexicon.of_class(entry_class)) for entry_class in lexicon.entry_classes)
        with suppress(NotRegularError, LimitError):
            network = copies.for_input(network, [(0, one, 0) for one in (entry, *firsts)])
    agenda: list[tuple[_Node, tuple[Entry, ...]]] = [((0, False, (), None), ())]
    seen = {agenda[0][0]}
    for (state, used, wanted, must_close), entries in agenda:
        if used and network.tags[state]:
            yield entries, min(network.tags[state])
        found: list[tuple[_Node, tuple[Entry, ...]]] = []
        for arcs, counts in ((network.arcs[state], not is_open), (network.open_arcs[state], is_open)):
            for step, target in arcs:
                if isinstance(step, Operation):
                    if must_close in (None, step.action == "close"):
                        opened = tuple(form for side, form in step.stretches if side == 0 and step.action == "open")
                        found.append(((target, used, opened, None), entries))
                    continue
                here = counts and step.entry_class is entry.entry_class and not used
                if not must_close:
                    for closes in (True, False) if wanted and step.form is None else (None,):
                        member = _member(lexicon, step.entry_class, wanted if closes else (), entry if here else None)
                        found += [((target, used or here, (), closes), (*entries, member))] if member else []
        for node, longer in found:
            if node not in seen:
                seen.add(node)
                agenda.append((node, longer))


_FITTING: WeakKeyDictionary[EntryChunk, dict[tuple[EntryClass, tuple[Dfa, ...]], Entry | None]] = WeakKeyDictionary()


def _member(lexicon: Lexicon, entry_class: EntryClass, languages: tuple[Dfa, ...], only: Entry | None) -> Entry | None:
    """The first entry of a kind whose form is in all of some languages."""

    def first(entries: Iterable[Entry]) -> Entry | None:
        return next((one for one in entries if all(form.accepts(map(ord, one.form)) for form in languages)), None)

    if only or not languages:
        return first([only] if only else lexicon.of_class(entry_class))
    for chunk in (chunk for chunk in lexicon.chunks if entry_class in chunk.by_class):
        known = _FITTING.setdefault(chunk, {})
        if (entry_class, languages) not in known:
            known[entry_class, languages] = first(chunk.by_class[entry_class])
        if member := known[entry_class, languages]:
            return member
    return None


class Witness(NamedTuple):
    morphs: tuple[tuple[Entry, Slot], ...]
    pairs: tuple[int, ...]
    tags: tuple[str, ...]

    @property
    def reading(self) -> str:
        return "+".join((*(entry.name for entry, _ in self.morphs if not entry.entry_class.is_affix), *self.tags))


def samples(lexicon: Lexicon) -> tuple[Entry, ...]:
    """The entries that `search` always tries, on which its result depends."""
    return tuple(
        entry for entry_class in lexicon.entry_classes for entry in islice(lexicon.of_class(entry_class), _SAMPLES)
    )


def search(
    network: Network,
    machine: RuleProduct,
    lexicon: Lexicon,
    start: S,
    follow: Callable[[S, Spelling, Slot], Iterable[S]],
    is_goal: Callable[[S], bool],
    special: Callable[[Slot], Iterable[Entry]] = lambda _: (),
) -> Witness | None:
    """A word with few morphs that the rules allow and that leads an observer from `start` to a goal.

    Only a few entries of each kind are tried, and those that `special` adds, so None proves nothing.
    """

    @cache
    def tried(slot: Slot) -> list[tuple[Entry, str]]:
        entries = dict.fromkeys([*special(slot), *islice(lexicon.of_class(slot.entry_class), _SAMPLES)])
        chosen = entries if slot.entries is None else slot.entries or islice(entries, 1)
        return [(entry, form) for entry in chosen for form in forms(slot, entry)[:_SAMPLES]]

    if network.has_sites:
        network = placed_samples(network, tried)
    distance = _distances(network, machine.pairs, start, follow, is_goal, tried)
    trails = {(0, machine.start, start): Witness((), (), ())}
    queue = [(0, 0, 0, node) for node in trails if (0, start) in distance]
    budget = Budget()

    def successors(place: int, state: int, seen: S, trail: Witness) -> Iterator[tuple[tuple[int, int, S], Witness]]:
        for step, target in network.arcs[place]:
            if isinstance(step, Operation):
                if (following := machine.apply(state, step)) != DEAD:
                    yield (target, following, seen), trail
                continue
            if target in places:
                for entry, form in tried(step):
                    ways = {(state, seen): trail.pairs}
                    for symbol in map(ord, form):
                        budget.spend(8 * len(ways))
                        ways = {
                            (spelling.state, later): pairs + spelling.pairs
                            for (reached, earlier), pairs in ways.items()
                            for spelling in machine.spellings(reached, symbol, step.filter_bits)
                            for later in follow(earlier, spelling, step)
                        }
                    morphs = trail.morphs if step.entries == () else (*trail.morphs, (entry, step))
                    for (reached, later), pairs in ways.items():
                        yield (target, reached, later), Witness(morphs, pairs, ())

    places = {place for place, _ in distance}
    while queue:
        place, state, seen = node = heapq.heappop(queue)[-1]
        if network.tags[place] and is_goal(seen) and machine.accepts(state):
            return trails[node]._replace(tags=min(network.tags[place]))
        for following, trail in successors(*node, trails[node]):
            if following not in trails and (left := distance.get(following[::2])) is not None:
                trails[following] = trail
                heapq.heappush(queue, (len(trail.morphs) + left, left, len(trails), following))
    return None


def _distances(
    network: Network,
    pairs: Pairs,
    start: S,
    follow: Callable[[S, Spelling, Slot], Iterable[S]],
    is_goal: Callable[[S], bool],
    tried: Callable[[Slot], list[tuple[Entry, str]]],
) -> dict[tuple[int, S], int]:
    """How many morphs it takes from each state and observation to a goal, if any feasible pair may stand anywhere."""

    @cache
    def inserting(seen: S, slot: Slot) -> frozenset[S]:
        spellings = [Spelling((pair,), "", 0, True) for pair in pairs.insertions]
        return frozenset(reachable([seen], lambda one: [to for way in spellings for to in follow(one, way, slot)]))

    @cache
    def reading(seen: frozenset[S], symbol: int, slot: Slot) -> frozenset[S]:
        spellings = [Spelling((pair,), "", 0, False) for pair in pairs.by_lexical[symbol]]
        read = {to for one in seen for way in spellings for to in follow(one, way, slot)}
        return frozenset(to for one in read for to in inserting(one, slot))

    @cache
    def through(seen: S, slot: Slot) -> set[S]:
        found: set[S] = set()
        for _, form in tried(slot):
            budget.spend()
            reached = inserting(seen, slot) if form else frozenset({seen})
            for symbol in map(ord, form):
                reached = reading(reached, symbol, slot)
            found |= reached
        return found

    def successors(node: tuple[int, S]) -> Iterator[tuple[int, S]]:
        for step, target in network.arcs[node[0]]:
            for seen in through(node[1], step) if isinstance(step, Slot) else [node[1]]:
                entering.setdefault((target, seen), []).append((node, isinstance(step, Slot)))
                yield target, seen

    budget = Budget()
    entering: dict[tuple[int, S], list[tuple[tuple[int, S], bool]]] = {}
    distance = {node: 0 for node in reachable([(0, start)], successors) if network.tags[node[0]] and is_goal(node[1])}
    agenda = list(distance)
    for node in agenda:
        for before, is_morph in entering.get(node, ()):
            if distance[node] + is_morph < distance.get(before, distance[node] + 2):
                distance[before] = distance[node] + is_morph
                agenda.append(before)
    return distance
