"""Looks words and readings up by walking lexicons and rules together. Nothing is composed beforehand.

Each search first finds the places that the input can reach, and then reads the results off backward from the good
ends. So a loop costs nothing unless it lies on the way to a result.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice
from typing import Generic, NamedTuple, TypeVar
from unicodedata import normalize

from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import END
from morphls.formalisms.twolc.alphabet import EDGE
from morphls.formalisms.twolc.product import BOUNDARY, Choice, Machine
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.components import cycles
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.runtime.flags import Settings
from morphls.fst.runtime.transducer import Transducer
from morphls.lexicons.continuation.links import INSIDE, UNKNOWN, Symbols, spelt
from morphls.lexicons.continuation.tries import LowerTries, Node, Tries, upper_text
from morphls.limits import LIMITS, Budget, LimitError, checkpoint

Step = Choice | Link | None
"""A pair, or the end of the entry that the pairs before it belong to."""
Junction = tuple[str, int, Settings]
"""A lexicon, a position in a reading, and the flags that are set."""
Ways = dict[Junction, list[tuple[Link, int, Settings]]]
Place = TypeVar("Place", bound=Hashable)


class Piece(NamedTuple):
    """An entry, and what it gives to one word."""

    link: Link
    upper: str
    choices: tuple[Choice, ...]


@dataclass(frozen=True)
class Path:
    pieces: tuple[Piece, ...]

    @classmethod
    def of(cls, steps: tuple[Choice | Link, ...]) -> Path:
        pieces: list[Piece] = []
        choices: list[Choice] = []
        for step in steps:
            if not isinstance(step, Link):
                choices += [step] * (step.pair != EDGE)
                continue
            piece = Piece(step, spelt(step.upper), tuple(choices))
            if pieces and pieces[-1].link.target.startswith(INSIDE):  # The steps of a regular expression are one.
                before = pieces.pop()
                piece = Piece(step, before.upper + piece.upper, before.choices + piece.choices)
            pieces.append(piece)
            choices = []
        if pieces:
            pieces[-1] = pieces[-1]._replace(choices=(*pieces[-1].choices, *choices))
        return cls(tuple(pieces))

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(choice for piece in self.pieces for choice in piece.choices)

    @property
    def reading(self) -> str:
        return normalize("NFC", "".join(piece.upper for piece in self.pieces))

    @property
    def surface(self) -> str:
        return normalize("NFC", "".join(choice.text for choice in self.choices))


class _Trail(Generic[Place]):
    """The places that a search has reached, and all the ways into each."""

    def __init__(self, start: Place) -> None:
        self.start = start
        self.queue = [start]
        self.sources: dict[Place, list[tuple[Place, Step]]] = {start: []}
        self.ends: list[Place] = []

    def add(self, source: Place, step: Step, target: Place) -> None:
        ways = self.sources.get(target)
        if ways is None:
            self.sources[target] = [(source, step)]
            self.queue.append(target)
        else:
            ways.append((source, step))

    def texts(self, text_of: Callable[[Step], str], most: int | None = None) -> set[str]:
        if most is not None:
            return set(islice(self._shortest(text_of), most))
        stack = [(end, "") for end in self.ends]
        seen, found, budget = set(stack), set(), Budget()
        while stack:
            budget.spend()
            place, text = stack.pop()
            if place == self.start:
                found.add(text)
            if len(text) > 20 * LIMITS.word_length or len(found) > LIMITS.results:
                raise LimitError("results")
            for source, step in self.sources[place]:
                if (item := (source, text_of(step) + text)) not in seen:
                    seen.add(item)
                    stack.append(item)
        return found

    def _shortest(self, text_of: Callable[[Step], str]) -> Iterator[str]:
        """Each text once, by length. Where the search grows too long, it ends early."""
        numbers = {place: number for number, place in enumerate(self.queue)}
        ways = [[(numbers[source], text_of(step)) for source, step in self.sources[place]] for place in self.queue]
        left = [0] + [LIMITS.steps] * (len(ways) - 1)  # The fewest characters from the start, once nothing changes.
        while left != (better := [min([left[n], *(left[m] + len(t) for m, t in row)]) for n, row in enumerate(ways)]):
            left = better
            checkpoint()
        heap = sorted((left[numbers[end]], 0, "", numbers[end]) for end in self.ends)
        seen: set[tuple[int, str]] = set()
        while heap and len(seen) < LIMITS.steps:
            checkpoint()
            _, _, text, place = heappop(heap)
            if place == 0:
                yield text
            for source, added in ways[place]:
                if (source, longer := added + text) not in seen:
                    seen.add((source, longer))
                    heappush(heap, (left[source] + len(longer), -len(longer), longer, source))

    def paths(self) -> Iterator[tuple[Choice | Link, ...]]:
        """Those that pass no place twice."""
        stack: list[tuple[tuple[Place, ...], tuple[Choice | Link, ...]]] = [((end,), ()) for end in self.ends]
        budget = Budget()
        while stack:
            budget.spend()
            places, steps = stack.pop()
            if places[-1] == self.start:
                yield steps
            for source, step in reversed(self.sources[places[-1]]):
                if source not in places:
                    stack.append(((*places, source), steps if step is None else (step, *steps)))


class Analyser:
    """The relation of a lexc network with twolc rules, or with none. Any look-up may raise `LimitError`."""

    def __init__(self, network: Network, machine: Machine) -> None:
        self.network = network
        self.machine = machine
        self.lower = LowerTries(network, machine)
        self.upper = Tries(network, upper_text)
        self.transducers: dict[int | None, Transducer] = {}
        """Those that have been built, by their most morphs."""

    @property
    def rules(self) -> RuleSet | None:
        return self.machine.rules

    @cached_property
    def is_plainly_finite(self) -> bool:
        """Whether nothing is inserted and no lexicon leads back to itself."""
        network = self.network
        used = network.reachable & network.productive
        return not self.machine.insertions and not cycles(used, lambda name: network.successors.get(name, set()) & used)

    def analyze(self, word: str, most: int | None = None) -> list[str]:
        """A word's readings, sorted: all, or at most so many of the shortest.

        Rules without lexicons often give a word lexical strings without end, so there only the shortest are given.
        """
        most = most or (None if self.network.files else LIMITS.expansions)
        text, restore = self.prepared(word)
        with self.lock:
            found = self._walk_down(text).texts(lambda step: spelt(step.upper) if isinstance(step, Link) else "", most)
        return sorted(set(map(restore, found)))

    def generate(self, reading: str) -> list[str]:
        """A reading's words, sorted."""
        text, restore = self.prepared(reading)
        with self.lock:
            found = self._walk_up(text).texts(lambda step: step.text if isinstance(step, Choice) else "")
        return sorted(set(map(restore, found)))

    def paths(self, reading: str) -> list[Path]:
        """The ways to a reading's words, by word."""
        with self.lock:
            trail = self._walk_up(self.prepared(reading)[0])
        found: dict[Hashable, Path] = {}
        for path in map(Path.of, trail.paths()):  # An insertion between two entries may go with either.
            found.setdefault((path.choices, *(piece[:2] for piece in path.pieces)), path)
        restored = [self.restored(path, reading) for path in found.values()]
        return sorted(restored, key=lambda path: path.surface)

    @property
    def lock(self) -> threading.RLock:
        """Held during a search, because tries and rule states grow as they are walked."""
        return self.machine.lock

    @cached_property
    def _characters(self) -> set[str]:
        return {letter for symbol in self.network.wildcard for letter in normalize("NFD", symbol)} - {UNKNOWN}

    def _strangers(self, text: str) -> list[str]:
        letters = normalize("NFD", text) if self.network.wildcard else ""
        return [letter for letter in letters if letter not in self._characters]

    def prepared(self, text: str) -> tuple[str, Callable[[str], str]]:
        """An input as the searches read it, and the function that makes a result of what they find."""
        if len(text) > LIMITS.word_length:
            raise LimitError("word_length")
        strangers = self._strangers(text)
        text = normalize("NFD", text).translate(dict.fromkeys(map(ord, strangers), UNKNOWN))
        return text, lambda found: normalize("NFC", _filled(found, iter(strangers)))

    def restored(self, path: Path, word: str) -> Path:
        """With the characters of an input that only `?` matched."""
        strangers = self._strangers(word)
        if not strangers:
            return path
        above, below = iter(strangers), iter(strangers)

        def choice(one: Choice) -> Choice:
            return Choice(one.pair, *[next(below)] * 3) if one.text == UNKNOWN else one

        pieces = [Piece(m.link, _filled(m.upper, above), tuple(map(choice, m.choices))) for m in path.pieces]
        return Path(tuple(pieces))

    def _walk_down(self, word: str) -> _Trail[tuple[Node, int, int, Settings]]:
        machine, tries, budget = self.machine, self.lower, Budget()
        machine.begin()
        trail: _Trail[tuple[Node, int, int, Settings]] = _Trail((tries.first, 0, 0, ()))
        for place in trail.queue:
            budget.spend()
            node, position, state, settings = place
            moves = node.moves if node.moves is not None else tries.moves(node)
            for first in ("", word[position]) if position < len(word) else ("",):
                for choice, child in moves.get(first, ()):
                    if word.startswith(choice.text, position) and (after := machine.step(state, choice.pair)) != DEAD:
                        trail.add(place, choice, (child, position + len(choice.text), after, settings))
            for link in node.ends:
                if (passed := link.passed(settings)) is not None:
                    trail.add(place, link, (tries[link.target], position, state, passed))
            if node is tries.last and position == len(word) and machine.is_final(state):
                trail.ends.append(place)
        return trail

    def matches(self, lexicon: str, reading: str, position: int) -> Iterator[tuple[Link, int]]:
        """The entries of a lexicon whose upper side stands at a position of a reading, each with its end."""
        node: Node | None = self.upper[lexicon]
        while node is not None:
            for link in node.open().ends:
                yield link, position
            node = node.children.get(reading[position : position + 1])
            position += 1

    def ways(self, reading: str, *, obeys_flags: bool = True) -> Ways:
        """The entries that lie on a path for a reading, by where they start. The rules are not asked.

        Flags are tried only on the paths that have the reading, since each setting multiplies the places.
        """
        start, budget = (self.network.root, 0, ()), Budget()

        def unflagged(lexicon: str, position: int, _: Settings) -> Iterator[tuple[Link, int, Settings]]:
            return ((link, end, ()) for link, end in self.matches(lexicon, reading, position) if lexicon != END)

        def flagged(lexicon: str, position: int, settings: Settings) -> Iterator[tuple[Link, int, Settings]]:
            for link, end, _ in ways.get((lexicon, position, ()), ()):
                if (passed := link.passed(settings)) is not None:
                    yield link, end, passed

        ways = _useful(start, unflagged, len(reading), budget)
        has_flags = any(link.flags for found in ways.values() for link, _, _ in found)
        return _useful(start, flagged, len(reading), budget) if obeys_flags and has_flags else ways

    def _walk_up(self, reading: str) -> _Trail[tuple[Link | str, Symbols, int, int, Settings]]:
        """A place is an entry with the symbols that it has yet to spell, or a lexicon, or one of the word's ends."""
        machine, ways, budget = self.machine, self.ways(reading), Budget()
        machine.begin()
        before, after = "\nbefore", "\nafter"
        trail: _Trail[tuple[Link | str, Symbols, int, int, Settings]] = _Trail((before, (), 0, 0, ()))
        for place in trail.queue:
            budget.spend()
            where, symbols, position, state, settings = place
            moves = [(choice, where, symbols) for choice in machine.insertions]
            if symbols:
                moves += [(choice, where, symbols[1:]) for choice in machine.choices(symbols[0])]
            elif isinstance(where, Link):
                trail.add(place, where, (where.target, (), position, state, settings))
            elif where == before:
                moves.append((BOUNDARY, self.network.root, ()))
            elif where == END and position == len(reading):
                moves.append((BOUNDARY, after, ()))
            elif where == after:
                trail.ends += [place] * machine.is_final(state)
            else:
                for link, end, passed in ways.get((where, position, settings), ()):
                    trail.add(place, None, (link, self.lower.seen(link), end, state, passed))
            for choice, there, rest in moves:
                if (following := machine.step(state, choice.pair)) != DEAD:
                    trail.add(place, choice, (there, rest, position, following, settings))
        return trail


def _useful(
    start: Junction,
    moves: Callable[[str, int, Settings], Iterator[tuple[Link, int, Settings]]],
    length: int,
    budget: Budget,
) -> Ways:
    """The moves that lie between the start and the end of a reading."""
    trail = _Trail(start)
    for place in trail.queue:
        for link, end, settings in moves(*place):
            budget.spend()
            trail.add(place, link, (link.target, end, settings))
    useful = [place for place in trail.queue if place[:2] == (END, length)]
    ways: Ways = {place: [] for place in useful}
    for place in useful:
        for source, step in trail.sources[place]:
            assert isinstance(step, Link)
            if source not in ways:
                useful.append(source)
            ways.setdefault(source, []).append((step, *place[1:]))
    return ways


def _filled(text: str, strangers: Iterator[str]) -> str:
    return (
        "".join([next(strangers, "?") if letter == UNKNOWN else letter for letter in text]) if UNKNOWN in text else text
    )
