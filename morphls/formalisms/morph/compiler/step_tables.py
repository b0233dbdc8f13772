"""`rewrite … from "file"`: one step from a table of targets and results."""

from __future__ import annotations

from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.scope import Scope
from morphls.formalisms.morph.compiler.steps import CompiledStep
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.limits import checkpoint
from morphls.query.files import File
from morphls.stages.steps import Change, Step
from morphls.tables.table import Row, Table
from morphls.text.finding import Finding
from morphls.text.place import Place


def table_step(scope: Scope, header: Unit, file: File, table: Table) -> CompiledStep:
    node, rows = header.node, _Rows(scope, file)
    assert isinstance(node, tree.Rewrite)
    for row in table.rows:
        checkpoint()
        rows.read(row)
    if rows.has_failed or any(diagnostic.severity == "error" for diagnostic in table.diagnostics):
        return CompiledStep(header, None, (), tuple(rows.findings))
    changes = tuple(Change(op.string(target), result) for target, (result, _) in rows.changes.items())
    step = Step(node.name.text, header.place(node.table), scope.symbols, changes, is_optional=node.is_accept)
    return CompiledStep(header, step, (), tuple(rows.findings))


class _Rows:
    def __init__(self, scope: Scope, file: File) -> None:
        self._scope, self._file = scope, file
        self.changes: dict[tuple[int, ...], tuple[tuple[int, ...], Row]] = {}
        """By target: the result, and the row."""
        self.findings: list[Finding] = []
        self.has_failed = False

    def read(self, row: Row) -> None:
        if self._is_comment(row.cells[0]):
            return
        extra = next((column for column, cell in enumerate(row.cells) if cell and column > 1), None)
        if extra is not None and not row.cells[extra].startswith("//"):
            self._refuse(row, extra, "this table has two columns: target and result", "a note starts with `//`")
        elif not row.cells[0]:
            self._refuse(row, 0, "this row has no target", "write an insertion as a step below the header")
        else:
            target, result = self._symbols(row, 0), self._symbols(row, 1)
            if target is None or result is None:
                self.has_failed = True
            elif self.changes.setdefault(target, (result, row))[0] != result:
                summary = f"this row never applies, as an earlier one has the target `{row.cells[0]}` too"
                related = ((self._place(self.changes[target][1], 0), "this comes first"),)
                self.findings.append(Finding("dead-rule", self._place(row, 0), summary, "", related))

    def _is_comment(self, cell: str) -> bool:
        return cell.startswith("//") and not self._scope.symbols.number("/")

    def _place(self, row: Row, column: int) -> Place:
        return Place(self._file, *row.cell_span(column))

    def _symbols(self, row: Row, column: int) -> tuple[int, ...] | None:
        text = row.cells[column] if column < len(row.cells) else ""
        return self._scope.split(text, self._place(row, column), text, self.findings)

    def _refuse(self, row: Row, column: int, summary: str, hint: str) -> None:
        self.findings.append(Finding("syntax", self._place(row, column), summary, notes=(f"hint: {hint}",)))
        self.has_failed = True
