"""Compiles the steps of `rewrite` and `accept` blocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.patterns import HasPairs, Patterns
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.rules import copies_of
from morphls.formalisms.morph.compiler.segments import changed_segments
from morphls.formalisms.morph.compiler.words import condition
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import EMPTY, EPSILON, Dfa
from morphls.lexicons.unification.grammar import Condition
from morphls.stages.steps import Change, Context, Step
from morphls.text.finding import Finding

_LONGEST_NAME = 48

_Value = int | tree.Name
"""Of a variable: a symbol, or an enum value."""


class CompiledStep(NamedTuple):
    unit: Unit
    step: Step | None
    """None if it is faulty. Its filters are numbered as in `filters`."""
    filters: tuple[Condition, ...] = ()
    findings: tuple[Finding, ...] = ()


def compile_step(environment: Environment, unit: Unit, *, is_accept: bool) -> CompiledStep:
    work = partial(_StepCompiler, environment, unit, is_accept)
    made, report = environment.ask(unit, ("step", is_accept), lambda report: work(report).compile())
    findings = _once_each(report.findings)
    return CompiledStep(unit, None, (), findings) if made is None or report.failed else made._replace(findings=findings)


def _once_each(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    """The copies of a step would each report the same fault."""
    first = {(finding.code, finding.place): finding for finding in reversed(findings)}
    return tuple(reversed(first.values()))


def step_name(unit: Unit) -> str:
    """One that has no name goes by its changes and contexts."""
    node = unit.node
    assert isinstance(node, tree.Step)
    if node.name:
        return node.name.text
    text = " ".join(unit.text[node.start : (node.contexts or node.changes)[-1].end].split())
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


class _StepCompiler:
    def __init__(self, environment: Environment, unit: Unit, is_accept: bool, report: Report) -> None:
        assert isinstance(unit.node, tree.Step)
        self._environment, self._scope, self._report = environment, environment.scope, report
        self._unit, self._node, self._is_accept = unit, unit.node, is_accept
        self._bindings = Bindings.of(unit, step_name(unit))
        self._filters: dict[Condition, int] = {}
        self._filter_of: dict[tuple[tree.Node | int | None, ...], int | None] = {}
        """By the values of the variables in it. None for one that cannot hold."""
        self._impossible: list[Finding] = []

    def compile(self) -> CompiledStep:
        node, unit, report = self._node, self._unit, self._report
        if self._is_accept and node.filter is not None:
            hint = "it applies to all words alike; for some morphs only, write an `optional` step in a `rewrite` block"
            report.refuse(unit.place(node.filter), "an accepted spelling cannot have a filter", hint)
        by_change: list[list[Change]] = [[] for _ in node.changes]
        for values in copies_of(unit, node, report, self._values):
            report.budget.spend(64)
            bindings = self._bound(values)
            contexts, exceptions = self._contexts(node.contexts, bindings), self._contexts(node.exceptions, bindings)
            number = self._filter(node.filter, bindings, values) if node.filter and not self._is_accept else None
            for written, found in zip(node.changes, by_change, strict=True):
                changes = [Change(*one, contexts, exceptions, number) for one in self._change(written, bindings)]
                if node.filter is None or number is not None:
                    found += changes
            if report.failed:
                break
        if self._impossible and not self._filters and not report.failed:
            clash = self._impossible[0]
            summary = f"the step `{step_name(unit)}` can never apply: {clash.summary}"
            report.findings.append(replace(clash, code="dead-rule", place=unit.place(), summary=summary))
        all_changes = tuple(dict.fromkeys(change for found in by_change for change in found))
        is_optional = node.is_optional or self._is_accept
        step = Step(step_name(unit), unit.place(), self._scope.symbols, all_changes, node.direction, is_optional)
        return CompiledStep(unit, step, tuple(self._filters))

    def _values(self, node: tree.Node) -> Sequence[_Value] | None:
        """What one listed value of a variable stands for. A name may be a symbol and an enum value at once."""
        scope = self._scope
        text = node.text if isinstance(node, tree.Name) else "0" if isinstance(node, tree.Zero) else ""
        definition = scope.values.get(text)
        if definition and definition.kind == "value" and (text != "0" or self._is_described(node)):
            return [tree.Name(node.start, node.end, text)]
        if definition and definition.kind == "enum" and not scope.symbols.number(text):
            values = [tree.Name(node.start, node.end, value) for value in self._environment.enum_values(text)]
            return None if text in scope.broken else values
        return scope.members(self._unit, node, self._report.findings)

    def _is_described(self, value: tree.Node) -> bool:
        """Whether the variable that has a value stands in a description."""
        name = next(one.name.text for one in self._node.variables if value in one.values)
        features = (part for part in self._node.walk() if isinstance(part, tree.Feature))
        return any(name in _names_in(feature.value) for feature in features)

    def _bound(self, values: dict[str, _Value]) -> Bindings:
        symbols = {name: value for name, value in values.items() if isinstance(value, int)}
        names = {name: (value, self._bindings) for name, value in values.items() if isinstance(value, tree.Name)}
        return replace(self._bindings, variables=symbols, arguments=names)

    def _pattern(self, node: tree.Node, bindings: Bindings, *, in_context: bool = False) -> Dfa:
        patterns = Patterns(self._environment, self._report, over_pairs=False, in_context=in_context, with_others=True)
        try:
            return patterns.compile(node, bindings)
        except HasPairs:
            pair = next((part for part in node.walk() if isinstance(part, tree.Pair)), node)
            hint = "it rewrites what the two-level rules and the steps before it have left"
            self._report.refuse(bindings.place(pair), "a step sees symbols, never pairs", hint)
            return EMPTY

    def _contexts(self, contexts: Sequence[tree.Context], bindings: Bindings) -> tuple[Context, ...]:
        side = partial(self._pattern, bindings=bindings, in_context=True)
        return tuple(Context.of(side(one.left), side(one.right), self._scope.symbols) for one in contexts)

    def _filter(self, node: tree.Node, bindings: Bindings, values: dict[str, _Value]) -> int | None:
        key = tuple(values.get(name) for name in _names_in(node))
        if key not in self._filter_of:
            own = Report()
            test = condition(self._environment, node, bindings, own, "its filter")
            if [finding.code for finding in own.findings] == ["type-clash"]:
                self._impossible += own.findings
            else:
                self._report.findings += own.findings
                self._report.failed |= own.failed
            self._filter_of[key] = None if own.failed else self._filters.setdefault(test, len(self._filters))
        return self._filter_of[key]

    def _change(self, node: tree.Change, bindings: Bindings) -> Iterator[tuple[Dfa | None, tuple[int, ...]]]:
        """Targets with their results. A result that is a description gives one for each segment."""
        report, target = self._report, self._pattern(node.target, bindings)
        if target != EPSILON and target.accepts(()):
            hint = "write `+` for `*`, or leave out the `?`; an insertion has the target `0`"
            report.refuse(bindings.place(node.target), "a target cannot match the empty string", hint)
        elif self._is_description(node.result, bindings):
            for result, segments in changed_segments(self._environment, node, target, bindings, report).items():
                yield op.one_of(segments), (result,)
        elif (symbols := self._result(node.result, bindings)) is None:
            return
        elif target != EPSILON:
            yield target, symbols
        elif symbols:
            yield None, symbols
        elif not self._node.variables:
            report.refuse(bindings.place(node), "this changes nothing into nothing", 'the digit zero is written `"0"`')

    def _is_description(self, node: tree.Node, bindings: Bindings) -> bool:
        if isinstance(node, tree.And):
            return all(self._is_description(part, bindings) for part in node.parts)
        if not isinstance(node, tree.Name):
            return isinstance(node, tree.Structure)
        is_symbol = node.text in {*bindings.variables, *bindings.arguments} or self._scope.symbols.number(node.text)
        return not is_symbol and self._environment.describes_segments(node, bindings)

    def _result(self, node: tree.Node, bindings: Bindings) -> tuple[int, ...] | None:
        report, language = self._report, self._pattern(node, bindings)
        strings = list(islice(language.strings(), 2))
        if any(isinstance(part, tree.Structure) for part in node.walk()):
            hint = "a description is the whole result of a target that is one segment"
            report.refuse(bindings.place(node), "a description cannot be part of a result", hint)
        elif len(strings) == 1 and not language.used & ~self._scope.symbols.all:
            return strings[0]
        elif not report.failed:
            hint = "pair symbols off with `X -> Y  where X in (p t), Y in (b d) matched`; for variants, add `optional`"
            report.refuse(bindings.place(node), "a result is one sequence of symbols, and no choice", hint)
        return None


def _names_in(node: tree.Node) -> list[str]:
    return [part.text for part in node.walk() if isinstance(part, tree.Name)]
