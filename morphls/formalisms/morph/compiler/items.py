"""The items of lexicons, whether lines of a block or rows of a table, in one shape."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from zlib import crc32

from morphls.formalisms.morph.compiler.bindings import Bindings
from morphls.formalisms.morph.compiler.observed import PLAIN_STRING, without_glosses
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.entries import split_entry
from morphls.formalisms.morph.syntax.fault import of_fault
from morphls.formalisms.morph.syntax.layout import Run
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.formalisms.morph.syntax.parser import parse
from morphls.tables.table import Row, Table
from morphls.text.finding import Finding
from morphls.text.place import Place, Within

_BEFORE_COMMENT = re.compile(rf"(?:{STRING}|[^/\n]|/(?!/))*+")


class Piece(NamedTuple):
    """A description in an item, with the heading that it stands under."""

    node: tree.Node
    bindings: Bindings
    path: tuple[tree.Name, ...] = ()
    heading: Bindings | None = None


class Item(NamedTuple):
    """An item in full."""

    name: str
    place: Place
    """Of the name."""
    form: Piece | None
    pieces: tuple[Piece, ...]
    key: Hashable
    """Equal for items with the same description."""
    findings: tuple[Finding, ...] = ()
    """Its syntax errors. If it has any, it has nothing but perhaps a name."""
    placement: Piece | None = None
    """Of an infix or a copy."""

    @property
    def is_copy(self) -> bool:
        return self.placement is not None and isinstance(self.placement.node, tree.Copy)


Quick = tuple[int, str, str | None, Hashable]
"""An item at a glance: start, name, form (or else name), and key. It has no form if it must be read in full."""


@dataclass(frozen=True)
class Lines:
    """A run of a block's items."""

    run: Run

    @property
    def anchor(self) -> Hashable:
        return self.run

    def quick(self, glosses: frozenset[str]) -> Iterator[Quick]:
        keys: dict[str, str | None] = {}
        blanked = without_glosses(glosses)
        for start, text in self.run.items:
            found = split_entry(text)
            if found is None:
                yield start, "", None, None
                continue
            name, form, offset = found
            rest = text[offset:]
            if "//" in rest and "\n" not in rest and (code := _BEFORE_COMMENT.match(rest)):
                rest = code[0]
            rest = blanked(rest)
            if rest not in keys:
                keys[rest] = None if parse("description", rest).faults else rest.rstrip()
            key = keys[rest]
            yield start, name, None if key is None else name if form is None else form, key

    def item(self, start: int, glosses: frozenset[str] = frozenset()) -> Item:
        text = next(text for offset, text in self.run.items if offset == start)
        anchor, parsed = Within(self.run, start), parse("entry", text)
        node = parsed.node
        if parsed.faults or not isinstance(node, tree.Entry):
            name = parsed.name.text if parsed.name else ""
            return Item(
                name, Place(anchor, 0, 0), None, (), None, tuple(of_fault(one, anchor) for one in parsed.faults)
            )
        bindings = Bindings(anchor, text, node.name.text)
        pieces = (Piece(node.description, bindings),) if node.description else ()
        key = without_glosses(glosses)(bindings.source(node.description)) if node.description else ""
        form = Piece(node.form, bindings) if node.form else None
        placement = Piece(node.placement, bindings) if node.placement else None
        return Item(node.name.text, bindings.place(node.name), form, pieces, key, (), placement)


class Heading(NamedTuple):
    column: int
    path: tuple[tree.Name, ...]
    bindings: Bindings


@dataclass(frozen=True, eq=False)
class Headings:
    """The first row of a table. It is the anchor of its own text."""

    name: int
    form: int | None
    columns: list[Heading] = field(default_factory=list)

    @classmethod
    def of(cls, row: Row, text: str, features: dict[str, str]) -> Headings:
        """`features` has the features by their names in lower case, for headings typed in another case."""
        folded = [cell.lower() for cell in row.cells]
        special = {
            word: row.cells.index(word) if word in row.cells else folded.index(word)
            for word in ("name", "form")
            if word in folded
        }
        headings = cls(special["name"], special.get("form"))
        bindings = Bindings(headings, text, "")
        for column, cell in enumerate(row.cells):
            if column in special.values() or not cell or cell.startswith("//"):
                continue
            position, path = row.cell_span(column)[0] - row.start, []
            if cell != "&":
                for name in cell.split("."):
                    meant = name if name in features.values() else features.get(name.lower(), name)
                    path.append(tree.Name(position, position + len(name), meant))
                    position += len(name) + 1
            headings.columns.append(Heading(column, tuple(path), bindings))
        return headings

    def blanked(self, cells: Sequence[str], glosses: frozenset[str]) -> tuple[str, ...]:
        """The cells under `columns`, with `string` for each gloss."""
        return tuple(
            "string"
            if len(heading.path) == 1 and heading.path[0].text in glosses and PLAIN_STRING.fullmatch(cell)
            else without_glosses(glosses)(cell)
            if '"' in cell
            else cell
            for heading, cell in zip(self.columns, cells, strict=True)
        )


@dataclass(frozen=True, eq=False)
class Rows:
    """Some consecutive rows of a table: each one's offset in `text`, and its cells."""

    headings: Headings
    text: str
    rows: dict[int, tuple[str, ...]]

    @property
    def anchor(self) -> Hashable:
        return self

    def _offsets(self, start: int) -> dict[int, int]:
        offsets, position = {}, start
        for column, cell in enumerate(self.rows[start]):
            found = self.text.find(cell, position)
            offsets[column] = position if found < 0 else found
            position = offsets[column] + (len(cell) if found >= 0 else 0)
        return offsets

    def quick(self, glosses: frozenset[str]) -> Iterator[Quick]:
        headings = self.headings
        columns = [heading.column for heading in headings.columns]
        width = max([headings.name, headings.form or 0, *columns]) + 1
        sound: dict[tuple[str, ...], bool] = {}
        for start, written in self.rows.items():
            cells = written + ("",) * (width - len(written))
            name, key = cells[headings.name], tuple([cells[column] for column in columns])
            key = headings.blanked(key, glosses) if glosses else key
            form = "" if headings.form is None else cells[headings.form]
            if key not in sound:
                sound[key] = not any(parse("description", cell).faults for cell in key)
            plain = sound[key] and name and name[0] != '"' and not _is_syntax(form)
            yield start, name, (form or name) if plain else None, (headings, key)

    def item(self, start: int, glosses: frozenset[str] = frozenset()) -> Item:
        headings, space = self.headings, object()
        cells, offsets = dict(enumerate(self.rows[start])), self._offsets(start)
        end = min(max(offset + len(cells[column]) for column, offset in offsets.items()), len(self.text))
        name = cells.get(headings.name, "")
        place = Place(Within(self, offsets.get(headings.name, start)), 0, len(name))
        if name.startswith('"') and isinstance(quoted := parse("description", name).node, tree.String):
            name = quoted.text
        findings = [] if name else [Finding("syntax", Place(self, start, end), "this row has no name")]

        def piece(column: int) -> Piece | None:
            cell = cells.get(column, "")
            if not cell:
                return None
            bindings = Bindings(Within(self, offsets[column]), cell, name, space=space)
            if column == headings.form and (cell == "_" or not _is_syntax(cell)):
                return Piece(tree.Blank(0, 1) if cell == "_" else tree.String(0, len(cell), cell), bindings)
            parsed = parse("description", cell)
            findings.extend(of_fault(fault, bindings.anchor) for fault in parsed.faults)
            return Piece(parsed.node, bindings) if parsed.node else None

        form = None if headings.form is None else piece(headings.form)
        pieces = [(piece(heading.column), heading) for heading in headings.columns]
        placed = tuple(one._replace(path=heading.path, heading=heading.bindings) for one, heading in pieces if one)
        key = (headings, headings.blanked([cells.get(heading.column, "") for heading in headings.columns], glosses))
        return Item(name, place, form, placed, key, tuple(findings))


def _is_syntax(form: str) -> bool:
    return form == "_" or form.startswith(('"', "/", "$"))


def chunks(table: Table) -> Iterator[Sequence[Row]]:
    """Cut a table at rows that their own text picks, so that an edit changes one chunk."""
    first = 0
    for index, row in enumerate(table.rows):
        if index - first > 2048 or (index - first > 64 and crc32(row.cells[0].encode(errors="replace")) % 128 == 0):
            yield table.rows[first:index]
            first = index
    if table.rows:
        yield table.rows[first:]
