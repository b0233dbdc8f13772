"""Why lexicons and twolc rules do not make a word: the paths that come nearest, and what stops each."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple, TypeVar
from unicodedata import name as unicode_name
from unicodedata import normalize

from morphls.engine.explain.alignment import Reason
from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.tree import END
from morphls.formalisms.twolc.alphabet import EDGE
from morphls.formalisms.twolc.product import Choice
from morphls.formalisms.twolc.violations import objections
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation.analyser import Analyser, Path
from morphls.lexicons.continuation.links import flag_symbol, lemma_of, spelt
from morphls.lexicons.continuation.tries import Node, upper_text
from morphls.limits import Budget, LimitError
from morphls.text.place import Place

State = TypeVar("State", bound=Hashable)
Steps = tuple[Choice | Link, ...]

_MOST = 3
_MOST_FAULTS = 3
"""A path with more broken constraints, barring flags and later stems than this is not near."""


class NearMiss(NamedTuple):
    subject: str
    reasons: tuple[Reason, ...]
    path: Path | None = None


def _said(message: str, *places: tuple[Place, str]) -> list[NearMiss]:
    return [NearMiss("", (Reason(normalize("NFC", message), places),))]


def _listed(texts: Iterable[str], most: int = 6) -> str:
    found = [f"`{text}`" for text in dict.fromkeys(texts)]
    return ", ".join(found[:most]) + (f" and {len(found) - most:,} more" if len(found) > most else "")


class NearMisses:
    """Hold the analyser's lock while using one."""

    def __init__(self, analyser: Analyser) -> None:
        self._analyser, self._machine, self._network = analyser, analyser.machine, analyser.network

    def of(self, word: str, reading: str | None) -> list[NearMiss]:
        return self._word(word) if reading is None else self._reading(word, reading)

    def _cheapest(
        self,
        start: State,
        moves: Callable[[State], Iterable[tuple[Choice | Link, State, int]]],
        is_end: Callable[[State], bool],
    ) -> Iterator[tuple[int, Steps]]:
        """The ways to an end, by their number of faults: those of `moves`, and each constraint that rejects."""
        machine, budget, order = self._machine, Budget(), count(0, -1)
        first = machine.advance((0,) * len(machine.automata), EDGE)
        heap: list[tuple[int, int, State, tuple[int, ...] | None, Steps]] = [(0, next(order), start, first, ())]
        seen: set[tuple[State, tuple[int, ...]]] = set()
        while heap:
            cost, _, state, members, steps = heappop(heap)
            if members is None:
                yield cost, steps
                continue
            if (state, members) in seen:
                continue
            seen.add((state, members))
            budget.spend(4)
            if is_end(state):
                heappush(heap, (cost + machine.unfinished(members), next(order), state, None, steps))
            for step, target, added in moves(state):
                after = machine.advance(members, step.pair) if isinstance(step, Choice) else members
                if (total := cost + added + (broken := after.count(DEAD))) <= _MOST_FAULTS:
                    # An automaton that rejects starts afresh, so that a rule that is broken twice counts twice.
                    after = tuple(max(member, 0) for member in after) if broken else after
                    heappush(heap, (total, next(order), target, after, (*steps, step)))

    def _best(self, found: Iterable[tuple[int, Steps]], word: str) -> list[NearMiss]:
        misses: dict[tuple[str, ...], NearMiss] = {}
        least = None
        with suppress(LimitError):
            for cost, steps in islice(found, 30):
                least = cost if least is None else least
                if cost > least or len(misses) == _MOST:
                    break
                path = self._analyser.restored(Path.of(steps), word)
                if reasons := self._reasons(path, steps):
                    misses.setdefault(tuple(one.message for one in reasons), NearMiss(path.reading, reasons, path))
        return list(misses.values())

    def _reasons(self, path: Path, steps: Steps) -> tuple[Reason, ...]:
        rules = self._analyser.rules
        sides = [(choice.lexical, choice.surface) for choice in path.choices]
        return (
            *_barring_flags([step for step in steps if isinstance(step, Link)]),
            *(objections(rules, sides) if rules else ()),
        )

    # A word alone

    def _word(self, word: str) -> list[NearMiss]:
        text, tries = self._analyser.prepared(word)[0], self._analyser.lower
        furthest: list[tuple[int, Link]] = []

        def moves(state: tuple[Node, int, Settings]) -> Iterator[tuple[Choice | Link, tuple[Node, int, Settings], int]]:
            node, position, settings = state
            for first in {"": None, text[position : position + 1]: None}:
                for choice, child in tries.moves(node).get(first, ()):
                    if choice.pair != EDGE and text.startswith(choice.text, position):
                        yield choice, (child, position + len(choice.text), settings), 0
            for link in node.ends:
                passed = link.passed(settings)
                if position > (furthest[0][0] if furthest else 0):
                    furthest[:] = [(position, link)]
                is_later_stem = (
                    position > len(spelt(link.lower)) and lemma_of(link.upper)[:1].isalpha() and not link.entry.regex
                )
                after = (tries[link.target], position, settings if passed is None else passed)
                yield link, after, (passed is None) + (is_later_stem and bool(self._network.files))

        start: tuple[Node, int, Settings] = (tries[self._network.root], 0, ())
        found = self._cheapest(start, moves, lambda state: state[0] is tries[END] and state[1] == len(text))
        return self._best(found, word) or self._unspelt(word, text, furthest)

    def _unspelt(self, word: str, text: str, furthest: Sequence[tuple[int, Link]]) -> list[NearMiss]:
        symbols = {*self._network.lower_symbols, *self._network.wildcard, ""}
        letters = {letter for symbol in symbols for choice in self._machine.choices(symbol) for letter in choice.text}
        for letter in text:
            if letter not in letters:
                return _said(f"`{letter}` ({unicode_name(letter, f'U+{ord(letter):04X}')}) is in no word")
        for other in (word.lower(), word.capitalize()):
            if other != word and self._analyser.analyze(other, 1):
                return _said(f"no sequence of entries spells it, but `{other}` is a word")
        if not furthest or not self._network.files:
            return _said("no entry spells its beginning")
        position, link = furthest[0]
        rest = f"nothing that can follow spells `{text[position:]}`" if text[position:] else "the word cannot end there"
        return _said(f"entries spell it as far as `{text[:position]}`, but {rest}", (link.place, "the last that fits"))

    # A word with its reading

    def _reading(self, word: str, reading: str) -> list[NearMiss]:
        text = self._analyser.prepared(reading)[0]
        chains = list(dict.fromkeys(one for obeys in (True, False) for one in islice(self._chains(text, obeys), 20)))
        if not chains:
            return self._unread(text)
        surface = self._analyser.prepared(word)[0]
        aligned = sorted((one for chain in chains for one in self._aligned(chain, surface)), key=lambda one: one[0])
        if misses := self._best(aligned, word):
            return misses
        links = [link for link in chains[0] if spelt(link.lower)]
        lexical = spelt(tuple(symbol for link in links for symbol in link.lower))
        places = {
            link.place: f"gives `{spelt(link.lower)}`" for link in links if not link.entry.regex and self._network.files
        }
        message = f"its lexical string is `{lexical}`, and no feasible pairs bring that near to `{word}`"
        reasons = [Reason(normalize("NFC", message), tuple(places.items()))]
        if not self._analyser.generate(reading):
            reasons += self._stuck(chains[0], reading)
        return [NearMiss(reading, tuple(reasons))]

    def _stuck(self, chain: Sequence[Link], reading: str) -> list[Reason]:
        """Why some entries have no surface form at all."""
        for link in chain:
            for symbol in self._analyser.lower.seen(link):
                if not self._machine.choices(symbol):
                    return [Reason(f"no feasible pair has `{symbol}` on its lexical side", ((link.place, "holds it"),))]
        misses = self._best(self._aligned(chain, None), reading)[:1]
        lead = "it has no surface form at all: "
        return [one._replace(message=lead + one.message) for miss in misses for one in miss.reasons]

    def _chains(self, reading: str, obeys_flags: bool) -> Iterator[tuple[Link, ...]]:
        """The sequences of entries with this upper side."""
        ways = self._analyser.ways(reading, obeys_flags=obeys_flags)
        stack: list[tuple[tuple[tuple[str, int, Settings], ...], tuple[Link, ...]]] = [
            (((self._network.root, 0, ()),), ())
        ]
        budget = Budget()
        while stack:
            budget.spend()
            places, links = stack.pop()
            if places[-1][0] == END:
                yield links
            for link, end, settings in ways.get(places[-1], ()):
                if (target := (link.target, end, settings)) not in places:
                    stack.append(((*places, target), (*links, link)))

    def _aligned(self, chain: Sequence[Link], surface: str | None) -> Iterator[tuple[int, Steps]]:
        """The best way to pair some entries with a surface, or with any."""
        machine = self._machine
        items: list[str | Link] = []
        for link in chain:
            items += [*self._analyser.lower.seen(link), link]

        def moves(state: tuple[int, int]) -> Iterator[tuple[Choice | Link, tuple[int, int], int]]:
            done, position = state
            options = [(choice, done) for choice in machine.insertions]
            for item in items[done : done + 1]:
                if isinstance(item, Link):
                    yield item, (done + 1, position), 0
                else:
                    options += [(choice, done + 1) for choice in machine.choices(item)]
            for choice, after in options:
                if surface is None:
                    yield choice, (after, 0), 0
                elif surface.startswith(choice.text, position):
                    yield choice, (after, position + len(choice.text)), 0

        found = self._cheapest((0, 0), moves, lambda at: at == (len(items), len(surface or "")))
        with suppress(LimitError):
            yield from ((cost + len(list(_barring_flags(chain))), steps) for cost, steps in islice(found, 1))

    def _unread(self, reading: str) -> list[NearMiss]:
        """Why no entries have this upper side."""
        network = self._network
        places: dict[tuple[str, int], Link | None] = {(network.root, 0): None}
        queue, budget = list(places), Budget()
        for lexicon, position in queue:
            for link, end in self._analyser.matches(lexicon, reading, position) if lexicon != END else ():
                budget.spend()
                if (link.target, end) not in places:
                    places[link.target, end] = link if end > position else places[lexicon, position]
                    queue.append((link.target, end))
        reached = max(position for _, position in queue)
        read, rest = reading[:reached], reading[reached:]
        last = next(link for (_, position), link in places.items() if position == reached)
        there = [lexicon for lexicon, position in queue if position == reached]
        uppers = {text for name in there for link in network.links.get(name, ()) if (text := upper_text(link))}
        at = ((last.place, "the last entry that fits"),) if last and network.files else ()
        if missing := [name for name in there if name != END and name not in network.links]:
            return _said(f"after `{read}` comes the lexicon `{missing[0]}`, which is not defined", *at)
        if not rest:
            return _said(
                f"a reading cannot end after `{read}`"
                + (f": it goes on with {_listed(sorted(uppers))}" if uppers else ""),
                *at,
            )
        similar = [text for text in uppers if text[0] == rest[0]][:5000]
        near = get_close_matches(rest, similar, 1) or (sorted(uppers) if len(uppers) <= 12 else [])
        start = f"after `{read}` no entry has `{rest}`" if read else f"no entry has the beginning of `{rest}`"
        hint = f"; the nearest is {_listed(near)}" if len(near) == 1 else f"; there are {_listed(near)}" if near else ""
        return _said(start + hint, *at)


def _barring_flags(links: Sequence[Link]) -> Iterator[Reason]:
    settings: Settings = ()
    setters: dict[str, Link] = {}
    for link in links:
        for flag in link.flags:
            after = flag.apply(settings)
            if after is None:
                held = [
                    ("" if is_so else "not ") + f"`{value}`" for name, value, is_so in settings if name == flag.feature
                ]
                value = held[0] if held else "not set"
                message = f"the flag `{flag_symbol(flag)}` bars the way, as `{flag.feature}` is {value}"
                setter = [(setters[flag.feature].place, "this decided it")] if flag.feature in setters else []
                yield Reason(message, ((link.place, "its flag bars the way"), *setter))
            elif after != settings:
                settings, setters[flag.feature] = after, link
