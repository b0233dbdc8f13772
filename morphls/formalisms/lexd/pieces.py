"""What the entries of a lexicon give where a pattern names it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from morphls.formalisms.lexd.filters import NO_FILTER, Filter
from morphls.formalisms.lexd.names import Names, Row
from morphls.formalisms.lexd.tree import AnonymousLexicon, Element, LexdFile, Reference, Regex, Segment, Side
from morphls.limits import checkpoint
from morphls.text.place import Place


@dataclass(slots=True, eq=False)
class Piece:
    upper: tuple[str, ...]
    lower: tuple[str, ...]
    regex: Regex | None
    lexicon: str
    """As a pattern names it, with its column."""
    place: Place
    order: int
    """Pieces are sorted by it, so that results do not depend on chance."""


@dataclass(eq=False)
class Column:
    """For each entry, its piece and its tags."""

    cells: list[tuple[Piece, frozenset[str]]]
    absence: Piece | None = None
    """The empty piece of `Name?(1)`, which passes every filter."""

    def chosen(self, tags: Filter) -> list[Piece | None]:
        found = [piece if tags is NO_FILTER or tags.passes(own) else None for piece, own in self.cells]
        return [*found, self.absence] if self.absence else found


class _Cell(NamedTuple):
    row: Row
    segment: Segment


_NOTHING = Column([])


class Pieces:
    """A reference that has a fault gives no piece."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._columns: dict[object, Column] = {}
        self._count = 0

    def column(self, file: LexdFile, element: Element, is_collated: bool) -> Column:
        """In a collation, entries that give the same here share one piece, and are told apart only further on."""
        key: object = element
        if isinstance(element, Reference):
            sides = [side and (side.name.text, *side[1:]) for side in (element.upper, element.lower)]
            key = (*sides, is_collated)
        if key not in self._columns:
            checkpoint()
            if isinstance(element, AnonymousLexicon):
                self._columns[key] = self._anonymous(file, element)
            else:
                assert isinstance(element, Reference)
                self._columns[key] = self._named(element, is_collated)
        return self._columns[key]

    def _piece(self, upper: Segment | None, lower: Segment | None, lexicon: str, place: Place) -> Piece:
        self._count += 1
        regex = upper.regex if upper else None
        return Piece(upper.upper if upper else (), lower.lower if lower else (), regex, lexicon, place, self._count)

    def _anonymous(self, file: LexdFile, element: AnonymousLexicon) -> Column:
        (segment,) = element.entry.segments
        piece = self._piece(segment, segment, file.span(element).text, Place(file, element.start, element.end))
        return Column([(piece, Row(file, element.entry, frozenset()).tags(segment))])

    def _cells(self, side: Side) -> list[_Cell]:
        table = self._names.tables.get(side.name.text)
        if table is None or side.column > table.columns:
            return []
        return [_Cell(row, row.entry.segments[side.column - 1]) for row in table.rows]

    def _named(self, reference: Reference, is_collated: bool) -> Column:
        first, last = reference.sides[0], reference.sides[-1]
        above = self._cells(first)
        below = above if last is first else self._cells(last)
        if not above or len(above) != len(below):
            return _NOTHING
        file, heading = self._names.headings[first.name.text]
        at_heading = Place(file, heading.name.start, heading.name.end)
        is_plain = self._names.tables[first.name.text].columns == 1
        title = first.name.text if is_plain else f"{first.name.text}({first.column})"
        column = Column([])
        shared: dict[object, Piece] = {}
        for (row, upper), (other, lower) in zip(above, below, strict=True):
            place = Place(row.file, row.entry.start + upper.start, row.entry.start + upper.end)
            piece = self._piece(upper if reference.upper else None, lower if reference.lower else None, title, place)
            if is_collated:
                earlier = shared.setdefault((piece.upper, piece.lower, piece.regex), piece)
                if earlier is not piece:
                    piece, earlier.place = earlier, at_heading
            column.cells.append((piece, row.tags(upper) | other.tags(lower)))
        if first.is_optional or last.is_optional:
            column.absence = self._piece(None, None, title, at_heading)
        return column
