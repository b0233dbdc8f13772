"""Compiles the lines of `test` blocks, and of their tables, so that their faults show before they are run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from morphls.features.description import All, Description, evaluate
from morphls.features.graph import Clash
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import nfc
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source
from morphls.text.suggestions import undefined

if TYPE_CHECKING:
    from morphls.formalisms.twolc.tree import PairTest


class PairLine(tree.Node):
    """A test in the comments of a twolc file."""

    test: PairTest


class GiellaLine(tree.PairTest):
    """A test from a GiellaLT YAML file. Their builds take morph boundaries out of the words after the rules."""

    def plain(self, word: str) -> str:
        listed = "".join(one.text for one in self.words)
        return nfc(word.translate({ord(mark): None for mark in "<>«»#" if mark not in listed}))


@dataclass
class Line:
    """One test. `node` is None if it is faulty."""

    place: Place
    text: str
    node: tree.Node | None
    left: Description | None = None
    """What a `test types` line tests."""
    wanted: Test | None = None
    """The description after `=>`."""
    findings: list[Finding] = field(default_factory=list)


@dataclass
class TestBlock:
    place: Place
    title: str
    kind: str
    lines: list[Line]
    morphs: tuple[Structure, ...] = ()
    """What the string is in `test rules`; empty if that is faulty."""
    findings: list[Finding] = field(default_factory=list)

    @property
    def spells(self) -> bool:
        """Whether its lines go through the two-level rules."""
        return self.kind in ("words", "rules")


def blocks_of(compilation: Compilation) -> list[TestBlock]:
    blocks = [_block(compilation, block) for block in compilation.program.blocks if block.keyword == "test"]
    if compilation.foreign:
        from morphls.project.foreign_checks import foreign_blocks

        blocks += foreign_blocks(compilation.foreign)
    for block in blocks:
        block.lines = [_with_node(compilation, line) for line in block.lines] if block.kind == "nodes" else block.lines
    return blocks


def _with_node(compilation: Compilation, line: Line) -> Line:
    """The line, or a faulty one if it asks a node that there is not."""
    name = line.node.query.node if isinstance(line.node, tree.NodeTest) else None
    if name is None or name.text in compilation.theory.nodes:
        return line
    finding = undefined("node", name.text, Place(line.place.anchor, name.start, name.end), compilation.theory.nodes)
    return Line(line.place, line.text, None, findings=[finding])


def query_of(test: tree.NodeTest) -> tuple[str, tuple[str, ...]]:
    """The node and path that a line asks for."""
    node, path = test.query.node, test.query.path
    atoms = tuple(part.text for part in (path.parts if path else ()) if isinstance(part, tree.Atom))
    return node.text if node else "", atoms


def check_test_lines(compilation: Compilation) -> Iterator[Finding]:
    for block in blocks_of(compilation):
        yield from block.findings
        yield from (finding for line in block.lines for finding in line.findings)


def _block(compilation: Compilation, block: Block) -> TestBlock:
    unit, node, environment, memo = block.header, block.header.node, compilation.environment, compilation.memo
    lines = [memo(("test", item, environment), partial(_line, environment, item)) for item in block.items]
    if not isinstance(node, tree.Test):
        return TestBlock(unit.place(), unit.text, "", [Line(line.place, line.text, None) for line in lines])
    result = TestBlock(unit.place(node), node.title.text if node.title else unit.source_of(node), node.kind, lines)
    if node.kind == "rules":
        result.morphs, findings = memo(("test", unit, environment), partial(_morphs, environment, unit, node))
        result.findings += findings
    if node.table and (file := compilation.program.tables.get(unit)) is not None:
        rows = memo(("test", file), partial(_table, file.source, file))
        result.lines = lines + [row for row in rows if row.text]
        result.findings += [finding for row in rows if not row.text for finding in row.findings]
    return result


def _line(environment: Environment, unit: Unit) -> Line:
    node, report, bindings = unit.node, Report(), Bindings.of(unit, "the test")
    line = Line(
        unit.place(unit.parsed.node), unit.source_of(node) if node else unit.text, node, findings=report.findings
    )
    with within_limits(report, line.place):
        right = (
            node.right
            if isinstance(node, tree.TypeTest)
            else node.description
            if isinstance(node, tree.WordTest)
            else None
        )
        if isinstance(node, tree.TypeTest):
            line.left = Lowering(environment, report).lower(node.left, bindings)
        if right is not None:
            description = Lowering(environment, report, to_subsume=True).lower(right, Bindings.of(unit, "the test"))
            clashes: list[Clash] = []
            line.wanted = tuple(graph.freeze() for graph in evaluate(environment.signature, [description], clashes))
            if not line.wanted:
                environment.report_clash(clashes, report, unit.place(right), "the right side")
    if report.failed:
        line.node = None
    return line


def _morphs(environment: Environment, unit: Unit, node: tree.Test) -> tuple[tuple[Structure, ...], list[Finding]]:
    report = Report()
    found: tuple[Structure, ...] = ()
    with within_limits(report, unit.place()):
        parts = (
            (Lowering(environment, report).lower(node.condition, Bindings.of(unit, "the test")),)
            if node.condition
            else ()
        )
        clashes: list[Clash] = []
        is_morph = environment.graphs([All((environment.typed("morph"), *parts))], clashes)
        description = All((environment.typed("morph" if is_morph else "sign"), *parts))
        found = environment.structures([description], report, unit.place(node.condition), "this description")
    return found, report.findings


def _table(source: Source, anchor: object) -> list[Line]:
    """One line per reading, at its first row."""
    if source.path.lower().endswith((".yaml", ".yml")):
        from morphls.project.foreign_checks import yaml_lines

        return yaml_lines(source, anchor)
    from morphls.tables.paradigms import read_paradigms

    cells, diagnostics = read_paradigms(source)
    lines = []
    for one in diagnostics:
        place = Place(anchor, one.span.start, one.span.end)
        fixes = tuple(
            (fix.title, tuple((Place(anchor, span.start, span.end), text) for span, text in fix.edits))
            for fix in one.fixes
        )
        lines.append(Line(place, "", None, findings=[Finding(one.code, place, one.summary, "", (), one.notes, fixes)]))
    for reading, (row, _, words) in cells.items():
        node = tree.PairTest(0, 0, False, tree.String(0, 0, reading), tuple(tree.String(0, 0, word) for word in words))
        lines.append(Line(Place(anchor, row.start, row.end), f"{reading} <=> {', '.join(words)}", node))
    return lines
