"""What a stage writes for some paths of morphs. This gives words from lower sides, and readings from upper sides."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from morphls.engine.speller import Speller, Tangled, text_of
from morphls.engine.staged import stage_by_stage
from morphls.fst.acceptors.components import components, reachable
from morphls.limits import LIMITS, Budget, LimitError, checkpoint
from morphls.model.lexicon import Bracket, Paths, Piece
from morphls.stages.cascade import IDENTITY, Composition, Taken, members

_QUICK_STEPS = 3_000

Spelling = tuple[str, bool]
"""A decomposed text, and whether a blocking morph is among those that give it."""


class Loop(Exception):
    """There is no end to the texts. `morph` can repeat; if it is None, an insertion can."""

    def __init__(self, morph: Any, text: str) -> None:
        super().__init__(text)
        self.morph, self.text = morph, text


def spellings(paths: Paths, speller: Speller) -> set[Spelling]:
    """Raises `Loop` or `LimitError`."""
    try:
        found = _morph_by_morph(paths, speller)
    except Tangled:
        return set(Trail(paths, speller).weights())
    if len(found) > LIMITS.results:
        raise LimitError("results")
    return found


def has_blocking_word(paths: Paths, speller: Speller) -> bool:
    """There may be no end to the words."""
    if not any(isinstance(step, Piece) and step.is_blocking for row in paths.arcs.values() for step, _ in row):
        return False
    try:
        return any(blocks for _, blocks in _morph_by_morph(paths, speller))
    except Tangled:
        return any(blocks for _, _, blocks in Trail(paths, speller).ends)


def _morph_by_morph(paths: Paths, speller: Speller) -> set[Spelling]:
    """The quick way, which carries each text along. It would never end in a loop, even one that leads nowhere."""
    found: set[Spelling] = set()
    if not paths.arcs:
        return found
    agenda = [(paths.start, speller.start, "", False)]
    seen = set(agenda)
    for node, state, text, blocks in agenda:
        if len(agenda) > _QUICK_STEPS:
            raise Tangled
        if node in paths.finals:
            found.update([(text + ending, blocks) for ending in speller.endings(state)])
        for step, target in paths.arcs[node]:
            if isinstance(step, Bracket):
                after = speller.after(state, step)
                following = [] if after is None else [(target, after, text, blocks)]
            elif not step.symbols:
                following = [(target, state, text, blocks or step.is_blocking)]
            else:
                ways = speller.form(state, step.symbols, step.filter_bits)
                following = [(target, after, text + added, blocks or step.is_blocking) for added, after in ways]
            for item in following:
                if item not in seen:
                    seen.add(item)
                    agenda.append(item)
    return found


class Move(NamedTuple):
    """A step of a trail: a symbol is read, or one is inserted, or a morph begins, or nothing happens."""

    source: int
    text: str = ""
    weight: float = 0.0
    taken: Taken | None = None
    piece: Piece | None = None
    """The morph that it lies in."""


_END = "end"
_Place = tuple[Hashable, int, int, int, bool, int]
"""A node; the number of an arc from it, or -1 at the node itself; how many symbols of that arc are read; the state;
whether a blocking morph has been met; and how much of the wanted text is written."""


class Trail:
    """The product of paths and a stage, symbol by symbol. Results are read off backward from its good ends.

    So a loop costs nothing unless it lies on the way to a result.
    """

    def __init__(self, paths: Paths, speller: Speller, wanted: str | None = None, *, is_direct: bool = False) -> None:
        """With `wanted`, a decomposed text, only the ways to write that are followed.

        Without it nothing keeps the guesses of a cascade in check. Unless `is_direct`, that is applied beforehand.
        """
        self._given = None
        if wanted is None and not is_direct and isinstance(speller.stage, Composition):
            self._given = paths, speller
            paths, speller = stage_by_stage(paths, members(speller.stage)), Speller(IDENTITY)
        self._paths, self._speller, self._wanted = paths, speller, wanted
        self._places: list[_Place] = [(paths.start, -1, 0, speller.start, False, 0)] if paths.arcs else []
        self._numbers = dict.fromkeys(self._places, 0)
        self._into: list[list[Move]] = [[] for _ in self._places]
        self.ends: list[tuple[int, float, bool]] = []
        """Each with its final weight, and whether it blocks."""
        budget = Budget()
        for number, place in enumerate(self._places):
            budget.spend()
            if place[0] is _END:
                self._at_end(number, place)
            elif place[1] < 0:
                self._between_morphs(number, place)
            else:
                self._in_morph(number, place)

    def _add(self, move: Move, place: _Place) -> None:
        number = self._numbers.setdefault(place, len(self._places))
        if number == len(self._places):
            self._places.append(place)
            self._into.append([])
        self._into[number].append(move)

    def _between_morphs(self, number: int, place: _Place) -> None:
        node, _, _, state, blocks, written = place
        if node in self._paths.finals:
            self._add(Move(number), (_END, -1, 0, state, blocks, written))
        for index, (step, target) in enumerate(self._paths.arcs[node]):
            if not isinstance(step, Bracket):
                begun = Move(number, "", step.weight, None, step)
                self._add(begun, (node, index, 0, state, blocks or step.is_blocking, written))
            elif (after := self._speller.after(state, step)) is not None:
                self._add(Move(number), (target, -1, 0, after, blocks, written))

    def _in_morph(self, number: int, place: _Place) -> None:
        node, index, done, state, blocks, written = place
        piece, target = self._paths.arcs[node][index]
        assert isinstance(piece, Piece)
        if done < len(piece.symbols):
            self._read(number, place, piece, piece.symbols[done])
        else:
            self._add(Move(number), (target, -1, 0, state, blocks, written))
        if self._speller.inserts and (done or (state < 0 and piece.symbols)):
            self._read(number, place, piece, "")

    def _at_end(self, number: int, place: _Place) -> None:
        _, _, _, state, blocks, written = place
        weight = self._speller.stage.final(max(state, ~state))
        if weight is not None and written == len(self._wanted or ""):
            self.ends.append((number, weight, blocks))
        if state < 0:
            self._read(number, place, None, "")

    def _read(self, number: int, place: _Place, piece: Piece | None, symbol: str) -> None:
        node, index, done, state, blocks, written = place
        bits = piece.filter_bits if piece else 0
        for arc in self._speller.stage.arcs(max(state, ~state), symbol, bits):
            output, weight, target = arc
            text, further = text_of(output), written
            if self._wanted is not None:
                if not self._wanted.startswith(text, written):
                    continue
                further += len(text)
            after = ~target if state < 0 and not symbol else target
            move = Move(number, text, weight, (max(state, ~state), symbol, arc), piece)
            self._add(move, (node, index, done + bool(symbol), after, blocks, further))

    def _sources(self, number: int) -> list[int]:
        return [move.source for move in self._into[number]]

    def _refuse_loops(self) -> None:
        for part in components([end for end, _, _ in self.ends], self._sources):
            inside = set(part)
            moves = [move for number in part for move in self._into[number] if move.source in inside]
            if writing := [move for move in moves if move.text]:
                if self._given is not None:
                    with suppress(LimitError):  # Only a direct trail knows the morph.
                        Trail(*self._given, is_direct=True).weights()
                repeats_a_morph = any(move.taken is None for move in moves)
                piece = writing[0].piece if repeats_a_morph else None
                raise Loop(piece and piece.morph, writing[0].text)

    def weights(self) -> dict[Spelling, float]:
        """Each result with its least weight. Raises `Loop` or `LimitError`."""
        self._refuse_loops()
        best = {(end, "", blocks): weight for end, weight, blocks in self.ends}
        stack, budget = list(best), Budget()
        found: dict[Spelling, float] = {}
        while stack:
            item = number, text, blocks = stack.pop()
            budget.spend(1 + len(text) // 16)
            if number == 0:
                found[text, blocks] = best[item]
                if len(found) > LIMITS.results:
                    raise LimitError("results")
            for move in self._into[number]:
                longer, weight = (move.source, move.text + text, blocks), best[item] + move.weight
                if longer not in best or weight < best[longer]:
                    best[longer] = weight
                    stack.append(longer)
        return found

    def _distances(self, length: Callable[[Move], float]) -> dict[int, float]:
        """The shortest way from the start to each place that leads to an end."""
        leaving: dict[int, list[tuple[float, int]]] = {}
        for number in reachable([end for end, _, _ in self.ends], self._sources):
            for move in self._into[number]:
                leaving.setdefault(move.source, []).append((length(move), number))
        found: dict[int, float] = {}
        heap = [(0.0, 0)]
        while heap:
            distance, number = heappop(heap)
            if number not in found:
                found[number] = distance
                for added, target in leaving.get(number, ()):
                    heappush(heap, (distance + added, target))
        return found

    def shortest(self) -> Iterator[str]:
        """Each text once, by length. Where the search grows too long, it ends early."""
        left = self._distances(lambda move: len(move.text))
        heap = sorted((left[end], 0, "", end) for end, _, _ in self.ends)
        seen: set[tuple[int, str]] = set()
        while heap and len(seen) < LIMITS.steps:
            checkpoint()
            _, _, text, number = heappop(heap)
            if number == 0:
                yield text
            for move in self._into[number]:
                longer = move.text + text
                if (move.source, longer) not in seen:
                    seen.add((move.source, longer))
                    heappush(heap, (left[move.source] + len(longer), -len(longer), longer, move.source))

    def routes(self) -> Iterator[tuple[float, Sequence[Move]]]:
        """The ways that pass no place twice, each with its weight: the lightest first, and then the shortest."""
        left, order, budget = self._distances(lambda move: max(move.weight, 0.0)), count(0, -1), Budget()
        heap: list[tuple[float, int, float, int, tuple[Move, ...]]] = [
            (left[end] + weight, next(order), weight, end, ()) for end, weight, _ in reversed(self.ends)
        ]
        heap.sort()
        while heap:
            budget.spend()
            _, _, weight, number, moves = heappop(heap)
            if number == 0:
                yield weight, moves
            for move in reversed(self._into[number]):
                is_loop = len(self._into[move.source]) > 1 and any(move.source == one.source for one in moves)
                if not is_loop:
                    total = weight + move.weight
                    heappush(heap, (left[move.source] + total, next(order), total, move.source, (move, *moves)))
