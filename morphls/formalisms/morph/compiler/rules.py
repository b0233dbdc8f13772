"""Compiles two-level rules."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.patterns import Patterns
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.scope import Scope
from morphls.formalisms.morph.compiler.words import condition
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import NOTHING
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.grammar import Condition
from morphls.limits import LIMITS, LimitError
from morphls.stages.twolevel.rules import Rule, places
from morphls.text.finding import Finding, duplicate


class CompiledRule(NamedTuple):
    unit: Unit
    variants: tuple[Rule, ...]
    """One for each way to fill in the variables, without their filter's number. Empty if the rule is faulty."""
    filter: Condition | None
    findings: tuple[Finding, ...]


def _bindings(scope: Scope, unit: Unit, node: tree.Rule, report: Report) -> list[dict[str, int]]:
    ranges: dict[str, list[int]] = {}
    for index, variable in enumerate(node.variables):
        name = variable.name.text
        if name in ranges:
            earlier = next(one for one in node.variables[:index] if one.name.text == name)
            report.fail(duplicate("a variable", name, unit.place(variable.name), unit.place(earlier.name)))
        found = [scope.members(unit, value, report.findings) for value in variable.values]
        report.failed |= None in found
        ranges[name] = [symbol for members in found for symbol in members or ()]
        first = node.variables[0]
        if node.matched and not report.failed and len(ranges[name]) != (length := len(ranges[first.name.text])):
            summary = (
                f"`{name}` is matched with `{first.name.text}`, but their numbers of values are "
                f"{len(ranges[name])} and {length}"
            )
            report.fail(
                Finding(
                    "disjunction-length", unit.place(variable), summary, "", ((unit.place(first), f"{length} here"),)
                )
            )
    if report.failed:
        return []
    if not node.matched and prod(map(len, ranges.values())) > LIMITS.alternatives:
        raise LimitError("alternatives")
    rows = zip(*ranges.values(), strict=True) if node.matched and ranges else product(*ranges.values())
    return [dict(zip(ranges, row, strict=True)) for row in rows]


def spelled_pairs(scope: Scope, unit: Unit) -> tuple[tuple[int, int], ...]:
    """The pairs that a rule makes feasible by spelling them out in its centre."""
    node, report = unit.node, Report()
    if not isinstance(node, tree.Rule) or node.arrow == "/<=":
        return ()

    def symbol(side: tree.Node, variables: dict[str, int]) -> int | None:
        if isinstance(side, tree.Name) and side.text in variables:
            return variables[side.text]
        if isinstance(side, tree.String) or (isinstance(side, tree.Name) and side.text not in scope.sets):
            return scope.symbols.number(side.text) if side.text else NOTHING
        return NOTHING if isinstance(side, tree.Zero) else None

    found = []
    with within_limits(report, unit.place()):
        for variables in _bindings(scope, unit, node, report):
            lexical, surface = symbol(node.centre.lexical, variables), symbol(node.centre.surface, variables)
            if lexical is not None and surface is not None and (lexical or surface):
                found.append((lexical, surface))
    return tuple(found)


def compile_rule(environment: Environment, unit: Unit, node: tree.Rule) -> CompiledRule:
    report, variants, test = Report(), [], None
    with within_limits(report, unit.place()):
        bindings = _bindings(environment.scope, unit, node, report)
        for variables in bindings:
            frame = replace(Bindings.of(unit), variables=variables)
            patterns = Patterns(environment, report, over_pairs=True, in_context=True)
            report.budget.spend(64)
            centre = patterns.pair(node.centre, frame)
            contexts, exceptions = (_sides(patterns, them, frame) for them in (node.contexts, node.exceptions))
            if report.failed:
                break
            where = places(environment.pairs, contexts, exceptions)
            variants.append(Rule(node.name.text, unit.place(), environment.pairs, centre, node.arrow, where))
        if node.filter is not None:
            own = Report()
            test = condition(environment, node.filter, Bindings.of(unit), own, "its filter")
            if [finding.code for finding in own.findings] == ["type-clash"]:
                summary = f"the rule `{node.name.text}` can never apply: {own.findings[0].summary}"
                report.findings.append(replace(own.findings[0], code="dead-rule", place=unit.place(), summary=summary))
            else:
                report.findings += own.findings
                report.failed |= own.failed
    return CompiledRule(unit, () if report.failed else tuple(dict.fromkeys(variants)), test, tuple(report.findings))


def _sides(patterns: Patterns, contexts: Sequence[tree.Context], frame: Bindings) -> list[tuple[Dfa, Dfa]]:
    return [(patterns.compile(context.left, frame), patterns.compile(context.right, frame)) for context in contexts]
