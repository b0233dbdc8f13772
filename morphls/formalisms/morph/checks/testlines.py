"""Compiles the lines of `test` blocks, and of their tables, so that their faults show before they are run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from morphls.features.description import All, Description, evaluate
from morphls.features.graph import Clash
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.query.tracking import note_everything
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source


class GiellaLine(tree.PairTest):
    """A test from a GiellaLT YAML file."""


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
class CompiledBlock:
    place: Place
    title: str
    kind: str
    lines: list[Line]
    morphs: tuple[Structure, ...] = ()
    """What the string is in `test rules`; empty if that is faulty."""
    findings: list[Finding] = field(default_factory=list)


def compiled_blocks(compilation: MorphCompilation) -> list[CompiledBlock]:
    blocks = [block for block in compilation.program.blocks if block.keyword == "test"]
    return compilation.whole.kept(compiled_blocks, lambda: [_block(compilation, block) for block in blocks])


def check_test_lines(compilation: MorphCompilation) -> Iterator[Finding]:
    for block in compiled_blocks(compilation):
        yield from block.findings
        yield from (finding for line in block.lines for finding in line.findings)


def _block(compilation: MorphCompilation, block: Block) -> CompiledBlock:
    unit, node, environment, memo = block.header, block.header.node, compilation.environment, compilation.memo
    lines = [_tracked_line(environment, item) for item in block.items]
    if not isinstance(node, tree.Test):
        return CompiledBlock(unit.place(), unit.text, "", [Line(line.place, line.text, None) for line in lines])
    result = CompiledBlock(unit.place(node), node.title.text if node.title else unit.source_of(node), node.kind, lines)
    if node.kind == "rules":
        result.morphs, findings = memo(("test", unit, environment), partial(_morphs, environment, unit, node))
        result.findings += findings
    if node.table and (file := compilation.program.tables.get(unit)) is not None:
        rows = memo(("test", file), partial(_table, file.source, file))
        result.lines = lines + [row for row in rows if row.text]
        result.findings += [finding for row in rows if not row.text for finding in row.findings]
    return result


def _tracked_line(environment: Environment, unit: Unit) -> Line:
    if not isinstance(unit.node, tree.TypeTest | tree.WordTest):
        return environment.queries(unit.results, ("test", unit), partial(_line, environment, unit))
    return environment.signature.ask(unit.results, ("test", unit), partial(_line, environment, unit))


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
    if report.failed or report.findings:
        note_everything()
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
        return _yaml_lines(source, anchor)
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


def _yaml_lines(source: Source, anchor: object) -> list[Line]:
    """The tests of a GiellaLT YAML file. A line without text only holds a fault of the file."""
    from morphls.tables.giella_yaml import read_giella_yaml

    tests, diagnostics = read_giella_yaml(source)
    lines = []
    for one in diagnostics:
        place = Place(anchor, one.span.start, one.span.end)
        lines.append(Line(place, "", None, findings=[Finding(one.code, place, one.summary, notes=one.notes)]))
    for test in tests:
        for negated, words in ((False, test.words), (True, test.refused)):
            if words:
                strings = tuple(tree.String(0, 0, word) for word in words)
                node = GiellaLine(0, 0, negated, tree.String(0, 0, test.reading), strings)
                text = f"{'*' * negated}{test.reading} <=> {', '.join(words)}"
                lines.append(Line(Place(anchor, test.start, test.end), text, node))
    return lines
