"""`paradigm`: a table whose cells are affixes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from morphls.features.description import ANYTHING, All, Description
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.items import Item, Piece, Quick
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.text.counting import counted
from morphls.text.finding import Finding, duplicate
from morphls.text.suggestions import undefined

_Check = Callable[[Unit, tuple[Unit, ...], Report], None]
"""Of a unit, given the headings if it is a row."""


def _header_node(header: Unit) -> tree.Paradigm:
    assert isinstance(header.node, tree.Paradigm)
    return header.node


def _parts(item: Unit) -> Sequence[tree.Name | tree.String | tree.Regex]:
    assert isinstance(item.node, tree.Row)
    return item.node.parts


def _is_gap(cell: tree.Node) -> bool:
    return isinstance(cell, tree.Name) and cell.text == "-"


@dataclass(frozen=True)
class Cells:
    """One sound row, under sound headings. An item is known by where its cell starts."""

    header: Unit
    headings: Unit
    row: Unit

    @property
    def anchor(self) -> Hashable:
        return self.row

    def _filled(self) -> dict[int, tuple[tree.Node, tree.Node]]:
        """The cells that are no gaps, each with its heading."""
        cells = _parts(self.row)[len(_header_node(self.header).rows) :]
        headed = zip(cells, _parts(self.headings), strict=True)
        return {cell.start: (cell, heading) for cell, heading in headed if not _is_gap(cell)}

    def quick(self, glosses: frozenset[str]) -> Iterator[Quick]:
        return ((start, "", None, None) for start in self._filled())

    def item(self, start: int, glosses: frozenset[str] = frozenset()) -> Item:
        node, (cell, heading) = _header_node(self.header), self._filled()[start]
        values = [*_parts(self.row)[: len(node.rows)], heading]
        name = ".".join(value.text for value in values if isinstance(value, tree.Name))
        in_row, in_headings, in_header = (Bindings.of(unit, name) for unit in (self.row, self.headings, self.header))
        pieces = [
            Piece(value, in_row, path.features, in_header) for value, path in zip(values, node.rows, strict=False)
        ]
        pieces.append(Piece(heading, in_headings, node.columns.features, in_header))
        return Item(name, in_row.place(cell), Piece(cell, in_row), tuple(pieces), name)


class Paradigm:
    """Under a header whose description is sound. A faulty row is left out, and with faulty headings all are."""

    def __init__(self, environment: Environment, block: Block) -> None:
        self._environment, self._unit = environment, block.header
        self._node = _header_node(block.header)
        self.findings: list[Finding] = []
        self.rows: list[Cells] = []
        self.is_damaged = True
        if not self._is_sound(block.header, (), self._check_header):
            return
        headings, *rows = block.items or [block.header]
        if not rows and headings.node is not None:
            hint = "hint: its first line lists the columns' values, and each other line is a row"
            self.findings.append(Finding("syntax", headings.place(), "this paradigm has no rows", notes=(hint,)))
        elif self._is_sound(headings, (), self._check_headings):
            sound = (row for row in rows if self._is_sound(row, (headings,), self._check_row))
            self.rows = [Cells(block.header, headings, row) for row in sound]
            self.is_damaged = len(self.rows) < len(rows)

    def _is_sound(self, unit: Unit, above: tuple[Unit, ...], check: _Check) -> bool:
        if unit.node is None:
            return False
        _, report = self._environment.ask(unit, ("paradigm", self._unit, *above), partial(check, unit, above))
        self.findings += report.findings
        return not report.failed

    def _with_header(self, description: Description) -> Description:
        lowering, bindings = Lowering(self._environment, Report()), Bindings.of(self._unit, "the header")
        return All((self._environment.typed("morph"), lowering.lower(self._node.description, bindings), description))

    def _check_header(self, unit: Unit, _: tuple[Unit, ...], report: Report) -> None:
        environment, bindings = self._environment, Bindings.of(unit, "the header")
        seen: dict[str, tree.Path] = {}
        for path in (*self._node.rows, self._node.columns):
            text, place = bindings.source(path), unit.place(path)
            if seen.setdefault(text, path) is not path:
                report.fail(duplicate("a feature", text, place, unit.place(seen[text])))
            description = self._with_header(Lowering(environment, report).at(path.features, ANYTHING, bindings))
            for structure in environment.structures([description], report, place, f"this header with `{text}`")[:1]:
                code = structure.nodes[structure.at(*(name.text for name in path.features)) or 0][0]
                if not code & environment.hierarchy.enum_values:
                    report.refuse(place, f"`{text}` holds no enum value, so it cannot name rows or columns")

    def _check_headings(self, unit: Unit, _: tuple[Unit, ...], report: Report) -> None:
        feature = self._unit.source_of(self._node.columns)
        seen: dict[str, tree.Name] = {}
        for part in _parts(unit):
            if not isinstance(part, tree.Name):
                summary = f"expected a value of `{feature}`, but found a cell"
                hint = "hint: a paradigm's first line lists the values of its columns"
                return report.fail(Finding("syntax", unit.place(part), summary, notes=(hint,)))
            if seen.setdefault(part.text, part) is not part:
                report.fail(duplicate("a column", part.text, unit.place(part), unit.place(seen[part.text])))
        for part in seen.values():
            self._check_value(unit, part, self._node.columns, report)
        return None

    def _check_row(self, unit: Unit, above: tuple[Unit, ...], report: Report) -> None:
        paths, parts, columns = self._node.rows, _parts(unit), len(_parts(above[0]))
        values, cells = parts[: len(paths)], parts[len(paths) :]
        for path, value in zip(paths, values, strict=False):
            if not isinstance(value, tree.Name):
                summary = f"expected a value of `{self._unit.source_of(path)}`, but found a cell"
                return report.fail(Finding("syntax", unit.place(value), summary))
            self._check_value(unit, value, path, report)
        for cell in cells:
            if isinstance(cell, tree.Name) and not _is_gap(cell):
                summary = f"expected a string, a `/pattern/` or `-`, but found `{cell.text}`"
                fixes = ((f'Write `"{cell.text}"`', ((unit.place(cell), f'"{cell.text}"'),)),)
                report.fail(Finding("syntax", unit.place(cell), summary, notes=("hint: quote a form",), fixes=fixes))
        if len(cells) != columns and not report.failed:
            summary = f"this row has {counted(len(cells), 'cell')}, but the paradigm has {counted(columns, 'column')}"
            hint = 'hint: write `-` for a gap, and `""` for an affix that adds nothing'
            related = ((above[0].place(), "the columns"),)
            report.fail(Finding("syntax", unit.place(), summary, "", related, (hint,)))
        return None

    def _check_value(self, unit: Unit, value: tree.Name, path: tree.Path, report: Report) -> None:
        """Here it is reported once, and not for each of its cells."""
        environment, own = self._environment, Report()
        in_header, bindings = Bindings.of(self._unit, "the header"), Bindings.of(unit, "the paradigm")
        definition = environment.scope.values.get(value.text)
        if definition is None:
            known = [name for name, one in environment.scope.values.items() if one.kind == "value"]
            hint = f"a row or a column is named by a value of `{self._unit.source_of(path)}`"
            report.fail(undefined("enum value", value.text, unit.place(value), known, hint))
            return
        description = Lowering(environment, own).at(path.features, value, in_header, bindings)
        if definition.kind != "value" and not own.failed:
            own.refuse(unit.place(value), f"a row or a column is named by an enum value, and `{value.text}` is none")
        environment.structures([self._with_header(description)], own, unit.place(value), f"`{value.text}`")
        report.findings += own.findings
        report.failed |= own.failed
