"""Compiles relations and principles."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from morphls.features.description import ANYTHING, All
from morphls.features.graph import Clash
from morphls.features.signature import Principle
from morphls.features.structure import Relation, Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.scope import distinct
from morphls.formalisms.morph.syntax import tree
from morphls.query.tracking import note, note_everything, untracked
from morphls.text.suggestions import undefined

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


class Relations:
    """Each is compiled when it is first called, so that they may call each other."""

    def __init__(self, environment: Environment) -> None:
        self._environment, self._scope = environment, environment.scope
        self._known: dict[str, Relation | None] = {}
        self._under_way: list[str] = []

    def called(self, call: tree.Call, bindings: Bindings, report: Report) -> Relation | None:
        name, clauses = call.name.text, self._scope.relations.get(call.name.text)
        if name in self._scope.broken:
            report.fail()
        elif clauses is None:
            report.fail(undefined("relation", name, bindings.place(call.name), self._scope.relations))
        elif len(call.arguments) != len(clauses[0][1].arguments):
            wanted = len(clauses[0][1].arguments)
            report.refuse(
                bindings.place(call),
                f"`{name}` takes {wanted} argument{'s' * (wanted != 1)}, not {len(call.arguments)}",
            )
        elif self.named(name) is None:
            report.fail()
        return None if report.failed else self.named(name)

    def named(self, name: str) -> Relation | None:
        """None if a clause is faulty."""
        if name not in self._known:
            self._under_way.append(name)
            try:
                first = self._scope.relations[name][0][0]
                work = partial(self._compile, name)
                self._known[name] = untracked(
                    partial(self._environment.signature.ask, first.results, ("relation", first), work)
                )
            finally:
                self._under_way.pop()
        if name not in self._under_way:
            note("relation", name)
        elif name != self._under_way[-1]:
            note_everything()  # Relations that call each other are kept together or not at all.
        return self._known[name]

    def _compile(self, name: str) -> Relation | None:
        environment, clauses = self._environment, list[Structure]()
        self._known[name] = Relation(name, lambda: clauses, lazy=False)
        for unit, node in self._scope.relations[name]:
            report, bindings = Report(), Bindings.of(unit)
            with within_limits(report, unit.place()):
                lowering = Lowering(environment, report)
                self.called(tree.Call(node.start, node.end, node.name, node.arguments), bindings, report)
                roots = [lowering.lower(argument, bindings) for argument in node.arguments]
                roots[:1] = [All((*roots[:1], *(lowering.call(call, bindings) for call in node.calls)))]
                clashes: list[Clash] = []
                found = [] if report.failed else environment.clauses(roots, clashes)
                if not found:
                    environment.report_clash(clashes, report, unit.place(), f"this clause of `{name}`")
                clauses += found
            environment.findings += report.findings
            if report.failed or report.findings:
                note_everything()
            if report.failed:
                self._known[name] = None
        return self._known[name]


def principles_of(environment: Environment) -> list[Principle]:
    principles = []
    blocks = (block for block in environment.scope.blocks if block.keyword == "principle")
    for unit in (block.header for block in distinct(blocks, "a principle", environment.findings)):
        report, bindings, node = Report(), Bindings.of(unit), unit.node
        if isinstance(node, tree.Principle):
            with within_limits(report, unit.place()):
                subject = f"the principle `{node.name.text}`"
                condition = environment.test(node.condition, bindings, report, ANYTHING, f"the left side of {subject}")
                lowering = Lowering(environment, report)
                parts = (
                    lowering.lower(node.consequence, bindings),
                    *(lowering.call(call, bindings) for call in node.calls),
                )
                clashes: list[Clash] = []
                consequence = [] if report.failed else environment.clauses([All(parts)], clashes)
                if consequence:
                    principles.append(Principle(node.name.text, condition, tuple(consequence)))
                else:
                    environment.report_clash(clashes, report, unit.place(), subject)
        environment.findings += report.findings
        environment.is_damaged |= node is None or report.failed
    return principles
