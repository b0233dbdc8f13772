"""Compiles two-level rules."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import prod
from typing import NamedTuple, TypeVar

from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.patterns import Patterns
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.scope import Scope
from morphls.formalisms.morph.compiler.words import condition
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.formalisms.morph.syntax.parser import parse
from morphls.fst.acceptors.alphabet import NOTHING
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.grammar import Condition
from morphls.limits import LIMITS, LimitError
from morphls.stages.twolevel.rules import Rule, places
from morphls.text.finding import Finding, duplicate

V = TypeVar("V")

_UP_TO_ARROW = re.compile(rf"(?:{STRING}|[^\"])*?(?:<=>|=>|/?<=)")
_WHERE = re.compile(r"\swhere\s.*", re.DOTALL)


class CompiledRule(NamedTuple):
    unit: Unit
    variants: tuple[Rule, ...]
    """One for each way to fill in the variables, without their filter's number. Empty if the rule is faulty."""
    filter: Condition | None
    findings: tuple[Finding, ...]


def _values_of_variables(scope: Scope, unit: Unit, node: tree.Rule, report: Report) -> list[dict[str, int]]:
    return copies_of(unit, node, report, lambda value: scope.members(unit, value, report.findings))


def copies_of(
    unit: Unit, node: tree.Rule | tree.Step, report: Report, values_of: Callable[[tree.Node], Sequence[V] | None]
) -> list[dict[str, V]]:
    """Each way to fill in the variables. `values_of` gives None for a listed value that is faulty."""
    ranges: dict[str, list[V]] = {}
    for index, variable in enumerate(node.variables):
        name = variable.name.text
        if name in ranges:
            earlier = next(one for one in node.variables[:index] if one.name.text == name)
            report.fail(duplicate("a variable", name, unit.place(variable.name), unit.place(earlier.name)))
        found = [values_of(value) for value in variable.values]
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


def _sound_part(unit: Unit) -> tree.Node | None:
    """A broken rule with just its centre and its variables. It keeps its pairs, so that no pattern changes."""
    head, variables = _UP_TO_ARROW.match(unit.text), _WHERE.search(unit.text)
    if head is None:
        return None
    parsed = parse("declaration", f"{head[0]} _ {variables[0] if variables else ''}")
    return None if parsed.faults else parsed.node


def spelled_pairs(scope: Scope, unit: Unit) -> tuple[tuple[int, int], ...]:
    """The pairs that a rule makes feasible by spelling them out in its centre."""
    node, report = unit.node or _sound_part(unit), Report()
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
        for variables in _values_of_variables(scope, unit, node, report):
            lexical, surface = symbol(node.centre.lexical, variables), symbol(node.centre.surface, variables)
            if lexical is not None and surface is not None and (lexical or surface):
                found.append((lexical, surface))
    return tuple(found)


def compile_rule(environment: Environment, unit: Unit, node: tree.Rule) -> CompiledRule:
    """The rule and its filter are two queries, as only the one reads the pairs and only the other the types."""
    variants, report = environment.ask(unit, "rule", partial(_variants, environment, unit, node))
    findings, has_failed, test = list(report.findings), report.failed, None
    if node.filter is not None:
        work = partial(condition, environment, node.filter, Bindings.of(unit), subject="its filter")
        test, own = environment.ask(unit, "filter", work)
        if [finding.code for finding in own.findings] == ["type-clash"]:
            summary = f"the rule `{node.name.text}` can never apply: {own.findings[0].summary}"
            findings.append(replace(own.findings[0], code="dead-rule", place=unit.place(), summary=summary))
        else:
            findings += own.findings
            has_failed |= own.failed
    return CompiledRule(unit, () if has_failed or variants is None else variants, test, tuple(findings))


def _variants(environment: Environment, unit: Unit, node: tree.Rule, report: Report) -> tuple[Rule, ...]:
    variants = []
    for variables in _values_of_variables(environment.scope, unit, node, report):
        bindings = replace(Bindings.of(unit), variables=variables)
        patterns = Patterns(environment, report, over_pairs=True, in_context=True)
        report.budget.spend(64)
        centre = patterns.pair(node.centre, bindings)
        contexts, exceptions = (_sides(patterns, them, bindings) for them in (node.contexts, node.exceptions))
        if report.failed:
            break
        where = places(environment.pairs, contexts, exceptions)
        variants.append(Rule(node.name.text, unit.place(), environment.pairs, centre, node.arrow, where))
    return tuple(dict.fromkeys(variants))


def _sides(patterns: Patterns, contexts: Sequence[tree.Context], bindings: Bindings) -> list[tuple[Dfa, Dfa]]:
    return [
        (patterns.compile(context.left, bindings), patterns.compile(context.right, bindings)) for context in contexts
    ]
