"""Turns the lines of patterns into plain sequences of steps, with their filters applied.

A lexicon that a line names several times gives the same entry each time. So such mentions form a *collation*: a set
of tuples, one for each entry, which hold what the entry gives at each mention. Taking a step chooses the tuples that
begin with one piece, and keeps their tails. A lexicon that is named once is a collation of tuples of one piece.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import NamedTuple

from morphls.formalisms.lexd.filters import NO_FILTER, Filter, filters_of
from morphls.formalisms.lexd.names import Names
from morphls.formalisms.lexd.pieces import Piece, Pieces
from morphls.formalisms.lexd.tree import AnonymousPattern, Element, LexdFile, Line, Reference
from morphls.limits import LIMITS, Budget, LimitError, checkpoint

Collation = frozenset[tuple[Piece | None, ...]]
"""None stands where a filter refuses the entry."""
Body = str | tuple[tuple[LexdFile, Line], ...]
"""The name of a pattern, or the lines of one that has no name."""


class Take(NamedTuple):
    """A step that takes a piece from a collation."""

    collation: int
    quantifier: str
    is_free: bool
    """Whether it is the only mention, so that each repetition may be another entry."""


class Call(NamedTuple):
    """A step that takes any string of another pattern."""

    starts: tuple[Frame, ...]
    quantifier: str


@dataclass(frozen=True, eq=False)
class Variant:
    """A line with one alternative in each slot and one place for the tags that it must have."""

    steps: tuple[Take | Call | str, ...]
    """A string is a sieve."""
    place: tuple[LexdFile, Line]


class Frame(NamedTuple):
    """A position in a variant, and what remains of each collation there."""

    variant: Variant
    position: int
    collations: tuple[Collation, ...]


class _Option(NamedTuple):
    """One alternative of a slot. It is a lexicon unless it has a body."""

    element: Element
    filter: Filter
    body: Body | None


class Variants:
    """A line that passes a limit gives nothing, and is listed in `failures`."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.pieces = Pieces(names)
        self.failures: dict[tuple[LexdFile, Line], LimitError] = {}
        self._circular = {name for circle in names.circles for name in circle}
        self._starts: dict[tuple[Body, Filter], tuple[Frame, ...]] = {}
        self._collations: dict[object, Collation] = {}

    def starts(self, body: Body, tags: Filter = NO_FILTER, depth: int = 0) -> tuple[Frame, ...]:
        """Where the strings of a pattern can begin. There is no such place if it has no string."""
        if (body, tags) not in self._starts:
            if depth > LIMITS.nesting:
                raise LimitError("nesting")
            frames: list[Frame] = []
            for file, line in self._lines(body):
                try:
                    frames += self._line_starts(file, line, tags, depth)
                except LimitError as error:
                    self.failures[file, line] = error
            self._starts[body, tags] = tuple(frames)
        return self._starts[body, tags]

    def _lines(self, body: Body) -> Sequence[tuple[LexdFile, Line]]:
        if not isinstance(body, str):
            return body
        return () if body in self._circular else self.names.patterns[body]

    def _line_starts(self, file: LexdFile, line: Line, tags: Filter, depth: int) -> list[Frame]:
        slots = self._slots(file, line)
        Budget("alternatives").spend(prod(map(len, slots)))
        frames: list[Frame] = []
        for options in product(*slots):
            checkpoint()
            for filtered in _distributed(options, tags):
                frames += self._variant_starts(file, line, filtered, depth)
        return frames

    def _slots(self, file: LexdFile, line: Line) -> list[Sequence[_Option | str]]:
        """Alternatives that share no lexicon with another slot become a pattern, so that they multiply nothing."""
        mentions = Counter(name for slot in line.slots for name in self._lexicons_in(slot))
        slots: list[Sequence[_Option | str]] = []
        for slot in line.slots:
            if isinstance(slot, str):
                slots.append([slot])
                continue
            options = [
                _Option(element, tags, self._body(file, element))
                for element in slot
                for tags in filters_of(element.filter)
            ]
            is_apart = all(mentions[name] == 1 for name in self._lexicons_in(slot))
            if len(options) > 1 and len(line.slots) > 1 and is_apart:
                inner = Line((slot,), slot[0].start, slot[-1].end)
                options = [_Option(replace(slot[0], quantifier=""), NO_FILTER, ((file, inner),))]
            slots.append(options)
        return slots

    def _lexicons_in(self, slot: Sequence[Element] | str) -> set[str]:
        references = [element for element in slot if isinstance(element, Reference)]
        return {side.name.text for reference in references for side in reference.sides} & self.names.tables.keys()

    def _body(self, file: LexdFile, element: Element) -> Body | None:
        if isinstance(element, AnonymousPattern):
            return ((file, element.line),)
        if isinstance(element, Reference) and element.sides[0].name.text in self.names.patterns:
            return element.sides[0].name.text
        return None

    def _variant_starts(
        self, file: LexdFile, line: Line, options: Sequence[_Option | str], depth: int
    ) -> Iterator[Frame]:
        steps: dict[int, Take | Call | str] = {}
        lexicons: dict[int, _Option] = {}
        for position, option in enumerate(options):
            if isinstance(option, str):
                steps[position] = option
            elif option.body is None:
                lexicons[position] = option
            else:
                steps[position] = Call(self.starts(option.body, option.filter, depth + 1), option.element.quantifier)
        groups = self._collated(lexicons)
        for number, group in enumerate(groups):
            for position in group:
                steps[position] = Take(number, lexicons[position].element.quantifier, len(group) == 1)
        variant = Variant(tuple(steps[position] for position in range(len(options))), (file, line))
        needed = options.index(">") if ">" in options else len(options)
        if any(isinstance(step, Call) and not step.starts for step in variant.steps[:needed]):
            return
        collations = [
            self._collation(file, [lexicons[position] for position in group], _count_before(group, needed))
            for group in groups
        ]
        if not all(collations):
            return
        yield Frame(variant, 0, tuple(collations))
        for position, option in enumerate(options):
            if option == "<":
                passed = [_count_before(group, position) for group in groups]
                tails = [frozenset(row[count:] for row in rows) for rows, count in zip(collations, passed, strict=True)]
                yield Frame(variant, position, tuple(tails))

    def _collated(self, lexicons: dict[int, _Option]) -> list[list[int]]:
        """The positions, in groups that share a lexicon."""
        groups: list[tuple[set[str], list[int]]] = []
        for position, option in lexicons.items():
            names, positions = self._lexicons_in([option.element]), [position]
            for other in [group for group in groups if group[0] & names]:
                groups.remove(other)
                names |= other[0]
                positions += other[1]
            groups.append((names, sorted(positions)))
        return [positions for _, positions in groups]

    def _collation(self, file: LexdFile, mentions: Sequence[_Option], needed: int) -> Collation:
        """The tuples of the entries that pass the filters of the first `needed` mentions."""
        columns = [self.pieces.column(file, mention.element, len(mentions) > 1) for mention in mentions]
        key = (*columns, *(mention.filter for mention in mentions), needed)
        if key not in self._collations:
            chosen = [column.chosen(mention.filter) for column, mention in zip(columns, mentions, strict=True)]
            self._collations[key] = frozenset(row for row in zip(*chosen, strict=False) if None not in row[:needed])
        return self._collations[key]


def _count_before(positions: Sequence[int], end: int) -> int:
    return sum(position < end for position in positions)


def _distributed(options: Sequence[_Option | str], tags: Filter) -> Iterator[list[_Option | str]]:
    """A pattern's filter: no element has a tag that it bans, and one element has all that it requires.

    As in lexd, a sieve can be that element, so that a line with a sieve has every tag.
    """
    banning = [_narrowed(option, Filter(frozenset(), tags.banned)) for option in options]
    if any(isinstance(option, _Option) and option.filter.is_impossible for option in banning):
        return
    if not tags.required:
        if options:
            yield banning
        return
    for position, option in enumerate(banning):
        bearer = _narrowed(option, tags)
        if isinstance(bearer, str) or not bearer.filter.is_impossible:
            yield [*banning[:position], bearer, *banning[position + 1 :]]


def _narrowed(option: _Option | str, tags: Filter) -> _Option | str:
    return option if isinstance(option, str) else option._replace(filter=option.filter.joined(tags))
