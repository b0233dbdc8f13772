"""A lexd grammar as continuation classes, each made when a search first comes to it.

A class stands for all the places in the patterns that the pieces so far can have led to. So a piece is one link,
however many lines could take it.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from morphls.formalisms.lexd.names import Names
from morphls.formalisms.lexd.pieces import Piece
from morphls.formalisms.lexd.tree import START, LexdFile
from morphls.formalisms.lexd.variants import Call, Collation, Frame, Take, Variants
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.continuation.links import END, IN_LOOP, INSIDE, Continuations, Link
from morphls.limits import Budget
from morphls.text.place import Place

Stack = tuple[Frame, ...]
"""A place in a pattern, under the places to go back to when it ends. With no frame, the word has ended."""


@dataclass(slots=True, eq=False)
class PieceLink(Link):
    written_at: Place

    @property
    def place(self) -> Place:
        return self.written_at


class LexdNetwork(Continuations[PieceLink]):
    def __init__(self, files: Sequence[LexdFile]) -> None:
        self.files = tuple(files)
        self.names = Names(files)
        self.variants = Variants(self.names)
        self.wildcard = set()
        self._classes = self.links = Classes(self.variants, START)
        self.root = Classes.FIRST

    def title(self, name: str) -> str:
        return " | ".join(dict.fromkeys(link.lexicon for link in self._classes.get(name, ()) if link.lexicon))

    @cached_property
    def lower_symbols(self) -> set[str]:
        symbols: set[str] = set()
        for entry in (entry for file in self.files for entry in file.entries()):
            for segment in entry.segments:
                symbols.update(segment.lower)
                if segment.regex:
                    symbols.update(lower for _, lower in segment.regex.pairs)
        return symbols - {""}


class Classes(Mapping[str, list[PieceLink]]):
    """The links of each class of one pattern. Going through the names makes every class."""

    FIRST = "PATTERNS"

    def __init__(self, variants: Variants, pattern: str) -> None:
        self._variants, self._pattern = variants, pattern
        self._lock = threading.RLock()
        self._order = [self.FIRST]
        self._links: dict[str, list[PieceLink]] = {}
        self._stacks: dict[str, frozenset[Stack]] = {}
        self._names: dict[frozenset[Stack], str] = {frozenset({()}): END}
        self._settled: dict[Stack, frozenset[Stack]] = {}
        self._branches: dict[Collation, dict[Collation, list[Piece]]] = {}

    def __getitem__(self, name: str) -> list[PieceLink]:
        if name not in self._links:
            with self._lock:
                if name not in self._links:
                    self._links[name] = self._make_links(self._first() if name == self.FIRST else self._stacks[name])
        return self._links[name]

    def __iter__(self) -> Iterator[str]:
        budget = Budget("transducer_states")
        for name in self._order:  # It grows as the classes are made.
            budget.spend(1 + len(self[name]))
            yield name

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _first(self) -> frozenset[Stack]:
        if self._pattern not in self._variants.names.patterns:
            return frozenset()
        return self._settle((frame,) for frame in self._variants.starts(self._pattern))

    def _settle(self, stacks: Iterable[Stack]) -> frozenset[Stack]:
        """The places that some lead to without a piece, and at which a piece is taken or the word ends."""
        found: set[Stack] = set()
        for first in stacks:
            if first not in self._settled:
                self._settled[first] = frozenset(filter(_is_settled, _closure(first)))
            found |= self._settled[first]
        return frozenset(found)

    def _name(self, stacks: frozenset[Stack]) -> str:
        if stacks not in self._names:
            name = f"{self.FIRST} {len(self._order)}"
            self._stacks[name] = stacks
            self._names[stacks] = name
            self._order.append(name)
        return self._names[stacks]

    def _make_links(self, stacks: frozenset[Stack]) -> list[PieceLink]:
        moves: dict[Piece, list[int]] = {}
        outcomes: list[list[Stack]] = []
        budget = Budget("joins")
        for stack in filter(None, stacks):
            frame = stack[-1]
            step = frame.variant.steps[frame.position]
            assert isinstance(step, Take)
            for tails, pieces in self._split(frame.collations[step.collation]).items():
                budget.spend(1 + len(pieces) // 64)
                groups = [[piece] for piece in pieces] if _repeats(step) and not step.is_free else [pieces]
                for group in groups:
                    outcomes.append([(*stack[:-1], after) for after in _taken(frame, step, group[0], tails)])
                    for piece in group:
                        moves.setdefault(piece, []).append(len(outcomes) - 1)
        targets: dict[tuple[int, ...], str] = {}
        links = []
        for piece in sorted(moves, key=lambda piece: piece.order):
            key = tuple(moves[piece])
            if key not in targets:
                targets[key] = self._name(self._settle(stack for number in key for stack in outcomes[number]))
            links.append(self._link(piece, targets[key]))
        if () in stacks:
            file, heading = self._variants.names.headings[self._pattern]
            links.append(PieceLink((), (), (), END, "", 0.0, Place(file, heading.name.start, heading.name.end)))
        return links

    def _split(self, collation: Collation) -> dict[Collation, list[Piece]]:
        """The first pieces of a collation, by what remains after each."""
        if collation not in self._branches:
            tails: dict[Piece, list[tuple[Piece | None, ...]]] = {}
            for row in collation:
                if row[0] is not None:
                    tails.setdefault(row[0], []).append(row[1:])
            branches: dict[Collation, list[Piece]] = {}
            for piece, rows in tails.items():
                branches.setdefault(frozenset(rows), []).append(piece)
            self._branches[collation] = branches
        return self._branches[collation]

    def _link(self, piece: Piece, target: str) -> PieceLink:
        def link(upper: tuple[str, ...], lower: tuple[str, ...], to: str) -> PieceLink:
            return PieceLink(upper, lower, (), to, piece.lexicon, 0.0, piece.place)

        if piece.regex is None:
            return link(piece.upper, piece.lower, target)
        language, pairs = piece.regex
        prefix = INSIDE if language.is_finite else IN_LOOP
        names = [f"{prefix}{len(self._order)}.{state}" for state in range(len(language))]
        for state, row in enumerate(language.rows):
            arcs = [(pairs[label], names[to]) for mask, to in row for label in labels(mask)]
            links = self._links[names[state]] = [link((upper,), (lower,), to) for (upper, lower), to in arcs]
            if state in language.finals:
                links.append(link((), (), target))
        self._order += names
        return link((), (), names[0])


def _repeats(step: Take | Call) -> bool:
    return step.quantifier in ("*", "+")


def _is_settled(stack: Stack) -> bool:
    if not stack:
        return True
    steps, position = stack[-1].variant.steps, stack[-1].position
    return position < len(steps) and isinstance(steps[position], Take)


def _moved(frame: Frame, step: Take, rows: Collation, by: int) -> Frame:
    collations = (*frame.collations[: step.collation], rows, *frame.collations[step.collation + 1 :])
    return Frame(frame.variant, frame.position + by, collations)


def _taken(frame: Frame, step: Take, piece: Piece, tails: Collation) -> Iterator[Frame]:
    """Where a frame can be after a piece."""
    yield _moved(frame, step, tails, 1)
    if _repeats(step):
        yield frame if step.is_free else _moved(frame, step, frozenset((piece, *tail) for tail in tails), 0)


def _closure(first: Stack) -> list[Stack]:
    stacks, seen, budget = [first], {first}, Budget()
    for stack in stacks:
        for following in _without_piece(stack):
            budget.spend()
            if following not in seen:
                seen.add(following)
                stacks.append(following)
    return stacks


def _without_piece(stack: Stack) -> Iterator[Stack]:
    """The places that are one move away, where that move takes no piece."""
    if not stack:
        return
    below, frame = stack[:-1], stack[-1]
    if frame.position == len(frame.variant.steps):
        yield below
        return
    step = frame.variant.steps[frame.position]
    after = frame._replace(position=frame.position + 1)
    if isinstance(step, str):
        yield (*below, after)
        if step == ">":
            yield below
    elif isinstance(step, Call):
        for start in step.starts:
            yield (*below, after, start)
            if _repeats(step):
                yield (*below, frame, start)
        if step.starts and step.quantifier in ("?", "*"):
            yield (*below, after)
    elif step.quantifier in ("?", "*"):
        tails = frozenset(row[1:] for row in frame.collations[step.collation] if row[0] is not None)
        if tails:
            yield (*below, _moved(frame, step, tails, 1))
