"""Finds the faults of each template by itself, so that they are reported there and not where it is used."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from morphls.formalisms.morph.compiler.bindings import Bindings, Report, Unknown
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.patterns import Patterns
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.components import components
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.text.finding import duplicate, of_limit

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


class TemplateChecks:
    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        self._is_faulty: dict[str, bool] = {}

    def check_all(self) -> None:
        """Each after those that it uses."""
        environment, values = self._environment, self._environment.scope.values
        templates = {
            name: one.block.header for name, one in values.items() if one.kind == "template" and one.block and one.node
        }

        def used(name: str) -> list[str]:
            return [other for other in templates[name].names if other in templates]

        depths: dict[str, int] = {}
        for name in (name for part in components(templates, used) for name in part):
            checkpoint()
            depths[name] = 1 + max((depths.get(other, 0) for other in used(name)), default=0)
            place = values[name].place
            if depths[name] > LIMITS.nesting and place and environment.oversized.isdisjoint(used(name)):
                environment.findings.append(of_limit(LimitError("nesting"), place))
                self._give_up(name)
            else:
                self.is_faulty(name)

    def is_faulty(self, name: str) -> bool:
        environment = self._environment
        if name not in self._is_faulty:
            self._is_faulty[name] = False
            definition, report = environment.scope.values[name], Report()
            if definition.block and isinstance(node := definition.node, tree.Template):
                unit = definition.block.header
                _, report = environment.ask(unit, "template", partial(self._check, unit, node))
            environment.findings += report.findings
            self._is_faulty[name] = report.failed
            if report.templates & environment.oversized or any(one.code == "limit" for one in report.findings):
                self._give_up(name)
        return self._is_faulty[name]

    def _give_up(self, name: str) -> None:
        self._environment.oversized.add(name)
        self._environment.queries.forget_facts()

    def _check(self, unit: Unit, node: tree.Template, report: Report) -> None:
        environment, name, bindings = self._environment, node.name.text, Bindings.of(unit)
        unknown: dict[str, tuple[tree.Node, Bindings]] = {
            one.text: (Unknown(0, 0), bindings) for one in node.parameters
        }
        bindings = replace(bindings, arguments=unknown, within=(name,))
        for one in node.parameters:
            if (first := next(other for other in node.parameters if other.text == one.text)) is not one:
                report.fail(duplicate("a parameter", one.text, unit.place(one), unit.place(first)))
        if environment.is_pattern(node.body, bindings):
            Patterns(environment, report, over_pairs=True, in_context=True).compile(node.body, bindings)
        else:
            description = Lowering(environment, report).lower(node.body, bindings)
            environment.structures([description], report, unit.place(), f"the template `{name}`")
