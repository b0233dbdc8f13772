"""One lexicon between its stages: analysis and generation."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, Literal
from unicodedata import normalize

from morphls.engine.analyser import Analyser, Lattice
from morphls.engine.lexical_strings import lexical_strings
from morphls.engine.matcher import Matcher, Moves
from morphls.engine.side import Side, Walks
from morphls.engine.speller import text_of
from morphls.engine.spelling import Loop, Spelling, Trail, has_blocking_word, spellings
from morphls.engine.strangers import Input, checked
from morphls.fst.acceptors.alphabet import mark_orders
from morphls.fst.runtime.symbols import Known
from morphls.limits import LIMITS, EndlessError, LimitError
from morphls.model.lexicon import Lexicon, Network, Paths, Piece, Segments, Step, Surroundings
from morphls.model.stage import UNKNOWN, Stage
from morphls.stages.cascade import members
from morphls.text.place import Place
from morphls.text.source import Span

Direction = Literal["both", "analysis", "generation"]

_QUICK_STEPS = 2_000
_MOST_BLOCKED = 10_000
_FINAL = "end of the word"


class RepeatingError(EndlessError):
    """An input has no end of results, as a morph can repeat without reading any of it."""

    def __init__(self, results: str, morph: str, place: Place | None = None) -> None:
        super().__init__()
        self._results, self._morph, self.place = results, morph, place
        self.span: Span | None = None

    def __str__(self) -> str:
        where = f" ({self.span.path}:{self.span.line})" if self.span else ""
        return f"this has infinitely many {self._results}, as {self._morph}{where} can repeat without end"


class Branch:
    """Both lists of stages begin at the lexicon. Nothing is worked out until the first look-up.

    Any look-up may raise `LimitError`.
    """

    def __init__(
        self,
        lexicon: Lexicon,
        below: Sequence[Stage] = (),
        above: Sequence[Stage] = (),
        direction: Direction = "both",
        *,
        is_fallback: bool = False,
    ) -> None:
        self._side_of: Callable[[Lexicon, tuple[Stage, ...], str], Side] = Side.of
        self.given_lexicon, self.direction = lexicon, direction
        self.below, self.above = (tuple([one for stage in side for one in members(stage)]) for side in (below, above))
        self.is_fallback = is_fallback
        """Whether it answers only where the branches before it do not."""
        self._moves: Moves | None = None
        self._blocked: dict[str, bool] = {}

    def varied(self, below: Sequence[Stage] | None = None, above: Sequence[Stage] | None = None) -> Branch:
        """With other stages on a side, for a passing question. What is learnt of these is not kept."""
        other = Branch(
            self.given_lexicon, self.below if below is None else below, self.above if above is None else above
        )
        other._side_of = Side
        if below is None:
            other.lower = self.lower
        if above is None:
            other.upper, other._moves = self.upper, self._moves
        return other

    def with_lexicon(self, lexicon: Lexicon) -> Branch:
        """With a lexicon that stands in for its own, as the stages see that. What is learnt of them is shared."""
        other = self.varied()
        other.lexicon = lexicon
        return other

    @cached_property
    def lower(self) -> Side:
        return self._side_of(self.given_lexicon, self.below, "")

    @cached_property
    def upper(self) -> Side:
        return self._side_of(self.given_lexicon, self.above, self.given_lexicon.joiner)

    @cached_property
    def lexicon(self) -> Lexicon:
        """As the stages see it."""
        features = self.upper.own_features | self.lower.own_features
        return self.given_lexicon.within(Surroundings(self.upper.stage, self.lower.stage, features))

    @cached_property
    def known(self) -> frozenset[str] | None:
        """The symbols that `UNKNOWN` does not stand for; None if nothing has it."""
        if self.lexicon.known is None and not self.lower.writes_unknown and not self.upper.writes_unknown:
            return None
        symbols = self.lexicon.known or self.lexicon.symbols
        return (symbols | self.lower.stage.symbols | self.upper.stage.symbols) - {UNKNOWN}

    @cached_property
    def _known(self) -> Known | None:
        return None if self.known is None else Known(self.known)

    @cached_property
    def letters(self) -> frozenset[str]:
        """At least all the characters of its decomposed words."""
        symbols, outputs = ("", *self.lexicon.lower_alphabet), self.lower.stage.outputs
        return frozenset("".join([text_of(output) for symbol in symbols for output in outputs(symbol)]))

    @cached_property
    def _has_blocking(self) -> bool:
        return self.lexicon.may_be_blocked(None)

    def input(self, text: str) -> Input:
        return Input(checked(text)) if self._known is None else Input.of(text, self._known)

    def _endless(self, loop: Loop, results: str) -> EndlessError:
        cited = None if loop.morph is None else self.lexicon.cite(loop.morph)
        if cited:
            return RepeatingError(results, *cited)
        return RepeatingError(results, "a morph or an insertion") if results == "readings" else EndlessError()

    # Analysis

    def analyze(self, word: str, *, with_blocked: bool = False) -> list[str]:
        """In no order. If the lexicon is that of all strings, they may be just the `Shortest`."""
        given, lexicon = self.input(word), self.lexicon
        if lexicon.is_all_strings:
            return lexical_strings(self, given)
        analyser = self.analyser(given.text)
        found: set[Spelling] = set()
        for text in analyser.orders(given.text):
            lattice = analyser.lattice(text, lexicon)
            try:
                if lattice.ends:
                    found |= self.readings(lattice)
            except Loop as loop:
                raise self._endless(loop, "readings") from None
        if self._has_blocking and not with_blocked:
            return [given.result(text) for text, blocks in found if blocks or not self._is_blocked(text, word)]
        return [given.result(text) for text, _ in found]

    def may_begin(self, text: str) -> bool:
        """False only if no word begins with a text."""
        word = normalize("NFD", self.input(text).text)
        with suppress(LimitError):
            return self.analyser(word).beginnings(word, self.lexicon).furthest >= len(word)
        return True

    def analyser(self, word: str) -> Analyser:
        walks = self.lower.walks
        network = self._whole_network or self.lexicon.network(partial(self.segments, walks.unfiltered, word))
        return walks.analyser(network)

    @cached_property
    def _whole_network(self) -> Network | None:
        return self.lexicon.whole_network

    def segments(self, walks: Walks, word: str, network: Network) -> tuple[Segments, frozenset[int]]:
        """The morphs of a network that lie on a way to spell a word, between numbered points; and those at its end."""
        analyser = walks.analyser(network)
        segments: list[tuple[int, Any, int]] = []
        numbers: dict[Hashable, int] = {}
        ends: set[int] = set()
        for order, text in enumerate(analyser.orders(word)):
            lattice = analyser.lattice(text, self.lexicon)
            useful = lattice.useful()
            numbers[order, lattice.start] = 0
            for point in sorted(useful, key=lambda point: point[0]):
                numbers.setdefault((order, point), len(numbers))
            for point, row in useful.items():
                segments += [(numbers[order, point], morph, numbers[order, target]) for morph, target in row]
            ends.update(numbers[order, point] for point, _ in lattice.ends)
        return segments, frozenset(ends)

    def readings(self, lattice: Lattice) -> set[Spelling]:
        if not self.above and not self.lexicon.may_have_flags and (found := self._joined(lattice)) is not None:
            return found
        return spellings(self.upper_sides(lattice), self.upper.walks.speller)

    def _joined(self, lattice: Lattice) -> set[Spelling] | None:
        """The quick way where nothing can bar or change an upper side: join them, from the end. None if it is long."""
        arriving, uppers, joiner = lattice.arriving, self.lexicon.uppers, len(self.lexicon.joiner)
        found: set[Spelling] = set()
        for last, endings in lattice.ends:
            agenda = [(last, "", False)]
            seen = set(agenda)
            for point, text, blocks in agenda:
                if point == lattice.start:
                    for ending in endings:
                        found.add(((text + "".join(ending))[joiner:], blocks))
                for before, morph in arriving[point]:
                    for _, symbols, _, _, is_blocking in uppers(morph):
                        upper = symbols if isinstance(symbols, str) else "".join(symbols)
                        if (item := (before, upper + text, blocks or is_blocking)) not in seen:
                            seen.add(item)
                            agenda.append(item)
                if len(agenda) > _QUICK_STEPS:
                    return None
        return found if len(found) <= LIMITS.results else None

    def upper_sides(self, lattice: Lattice) -> Paths:
        """Of the morphs that spell a word."""
        uppers = self.lexicon.uppers
        arcs: dict[Any, list[tuple[Step, Any]]] = {
            point: [(piece, target) for morph, target in row for piece in uppers(morph)]
            for point, row in lattice.useful().items()
        }
        for point, endings in lattice.ends:
            arcs[point] += [(Piece(None, ending), _FINAL) for ending in endings]
            arcs[_FINAL] = []
        return self.lexicon.obeying_flags(Paths(lattice.start, arcs, frozenset({_FINAL})))

    def _is_blocked(self, reading: str, word: str) -> bool:
        """Of a word that holds no blocking morph."""
        if self.above:
            return self.weight(reading, word) is None
        return self.is_blocked(normalize("NFC", reading))

    def is_blocked(self, reading: str) -> bool:
        """Whether some word of a reading holds a blocking morph, which rules out all those that hold none."""
        if not self.lexicon.may_be_blocked(None if self.above else reading):
            return False
        found = self._blocked.get(reading)
        if found is None:
            if len(self._blocked) > _MOST_BLOCKED:
                self._blocked = {}
            speller = self.lower.walks.speller
            rivals = self.lexicon.blocking_paths(self.matcher(Input(reading)))
            found = any(has_blocking_word(paths, speller) for paths in rivals)
            self._blocked[reading] = found
        return found

    # Generation

    def matcher(self, reading: Input) -> Matcher:
        stage, moves = self.upper.walks.stage, self._moves
        if moves is None or moves.stage is not stage:
            moves = self._moves = Moves(stage)
        return Matcher(reading.text, moves, is_plain=not self.above)

    def has_morphs_for(self, reading: str) -> bool:
        """Whatever their flags and the stages below make of them."""
        return any(paths.arcs for paths in self.lexicon.paths(self.matcher(self.input(reading))))

    def lower_sides(self, reading: Input) -> Iterator[Paths]:
        """Of the morphs that have a reading."""
        return map(self.lexicon.obeying_flags, self.lexicon.paths(self.matcher(reading)))

    def generate(self, reading: str) -> list[str]:
        """In no order."""
        given, speller = self.input(reading), self.lower.walks.speller
        words: list[str] = []
        for paths in self.lower_sides(given):
            try:
                found = spellings(paths, speller)
            except Loop as loop:
                raise self._endless(loop, "words") from None
            words += [given.result(text) for text, _ in _unblocked(found)]
        return words

    def weighted_words(self, reading: str) -> Iterator[tuple[str, float]]:
        """In no order, and perhaps a word more than once."""
        given, speller = self.input(reading), self.lower.walks.speller
        for paths in self.lower_sides(given):
            try:
                found = Trail(paths, speller).weights()
            except Loop as loop:
                raise self._endless(loop, "words") from None
            yield from ((given.result(spelling[0]), found[spelling]) for spelling in _unblocked(found))

    def weight(self, reading: str, word: str) -> float | None:
        """The least with which a reading gives a word; None if it does not."""
        speller, weights = self.lower.walks.speller, []
        for paths in self.lower_sides(self.input(reading)):
            is_blocked = has_blocking_word(paths, speller)
            for text in self.orders(word):
                found = Trail(paths, speller, text).weights()
                weights += [weight for (_, blocks), weight in found.items() if blocks or not is_blocked]
        return min(weights, default=None)

    def orders(self, word: str) -> list[str]:
        """A word as the searches read it, in each order of its combining marks."""
        text = normalize("NFD", self.input(word).text)
        with suppress(LimitError):
            return mark_orders(text)
        return [text]


def _unblocked(found: Iterable[Spelling]) -> list[Spelling]:
    return [spelling for spelling in found if spelling[1]] or list(found)
