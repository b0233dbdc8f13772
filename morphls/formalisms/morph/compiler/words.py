"""Compiles the word grammar: `combine`, `phrase`, `word`, `sentence`, and ranked constraints."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from math import prod

from morphls.features.description import ANYTHING, All, Description, Has, Shared
from morphls.features.graph import Graph
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.descriptions import Lowering, walk
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.patterns import HasPairs, Patterns, Regular
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.sharing import with_sharing
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa, mask_of
from morphls.lexicons.unification.grammar import Combination, Condition, Constraint, Demand, Neighbours, WordType
from morphls.limits import LIMITS, LimitError
from morphls.text.finding import Finding

_MOST_NEIGHBOUR_TESTS = 14


def combination(environment: Environment, unit: Unit, report: Report) -> Combination | None:
    node, bindings, lowering = unit.node, Bindings.of(unit), Lowering(environment, report)
    assert isinstance(node, tree.Combine)
    sign = environment.typed("sign")
    signs = [All((sign, lowering.lower(part, bindings))) for part in (node.mother, *node.daughters)]
    roots = with_sharing(environment, node, signs, bindings, report)
    roots[0] = All((roots[0], *(lowering.call(call, bindings) for call in node.calls)))
    alternatives = environment.structures(roots, report, unit.place(), f"the rule `{node.name.text}`")
    daughters = tuple(unit.place(daughter) for daughter in node.daughters)
    extends = not _tags_form(roots[0]) and any(one.roots[0] in one.roots[1:] for one in alternatives)
    return Combination(node.name.text, unit.place(), alternatives, daughters, extends) if alternatives else None


def _tags_form(description: Description) -> bool:
    forms = (part.value for part in walk(description) if isinstance(part, Has) and part.feature == "FORM")
    return any(isinstance(part, Shared) for form in forms for part in walk(form))


def word_type(environment: Environment, unit: Unit, report: Report) -> WordType | None:
    node, lowering = unit.node, Lowering(environment, report)
    assert isinstance(node, tree.Word | tree.Sentence)
    keyword = "word" if isinstance(node, tree.Word) else "sentence"
    bindings, place = Bindings.of(unit, keyword), unit.place(node.description)
    tags = node.tags if isinstance(node, tree.Word) else ()
    paths = [tag for tag in tags if isinstance(tag, tree.Path)]
    parts = [
        lowering.lower(node.description, bindings),
        *(lowering.at(path.features, ANYTHING, bindings) for path in paths),
    ]
    alternatives = environment.structures(
        [All((environment.typed("sign"), *parts))], report, place, f"this `{keyword}`"
    )
    hierarchy = environment.hierarchy
    for path, structure in product(paths, alternatives):
        code = structure.nodes[structure.at(*(name.text for name in path.features)) or 0][0]
        if not code & (hierarchy.enum_values | hierarchy.codes["string"]):
            summary = f"`{bindings.source(path)}` holds a `{hierarchy.show(code)}`, which cannot be printed as a tag"
            report.refuse(bindings.place(path), summary, "a tag is a string, or a path to an enum value")
    printed = tuple(tag.text if isinstance(tag, tree.String) else tuple(n.text for n in tag.features) for tag in tags)
    return None if report.failed else WordType(place, alternatives, printed, tuple(environment.labels().items()))


def condition(environment: Environment, node: tree.Node, bindings: Bindings, report: Report, subject: str) -> Condition:
    """A test on a morph."""
    grouped: dict[Dfa | None, list[Structure]] = {}
    for structure in environment.test(node, bindings, report, environment.typed("morph"), subject):
        form = structure.text_at("FORM")
        graph = Graph.of(environment.signature, structure)
        graph.arcs[0] = {feature: child for feature, child in graph.arcs[0].items() if feature != "FORM"}
        language = None if form is None else environment.signature.languages.over_symbols(form)
        grouped.setdefault(language, []).append(graph.freeze())
    return Condition(tuple((tuple(test), language) for language, test in grouped.items()))


def constraint(environment: Environment, unit: Unit, report: Report, ranking: tree.Ranking) -> Constraint | None:
    node, bindings = unit.node, Bindings.of(unit, ranking.name.text)
    assert isinstance(node, tree.Constraint)
    spread = [
        part for part in node.walk() if isinstance(part, tree.Distributed) and report.check_length(part, bindings)
    ]
    lengths = {part.name: len(part.parts) for part in spread}
    if prod(lengths.values()) > LIMITS.alternatives:
        raise LimitError("alternatives")
    demands = []
    if not report.failed:
        for chosen in product(*map(range, lengths.values())):
            one = replace(bindings, choices=dict(zip(lengths, chosen, strict=True)))
            target = condition(environment, node.target, one, report, "this constraint's test")
            neighbours = _MorphPatterns(environment, report, node.context, one).neighbours() if node.context else None
            demands.append(Demand(target, neighbours, _form(environment, node.form, one, report)))
    if report.failed:
        return None
    return Constraint(ranking.name.text, ranking.per_word, unit.place(node), unit.source_of(node), tuple(demands))


def _form(environment: Environment, node: tree.Node, bindings: Bindings, report: Report) -> Dfa:
    hint = 'write a string, such as `"+en"`, or a pattern of symbols between slashes'
    if not environment.is_pattern(node, bindings):
        Lowering(environment, report).lower(node, bindings)
        if not report.failed:
            report.refuse(bindings.place(node), "a constraint demands a form, and this is none", hint)
        return op.union()
    try:
        form = Patterns(environment, report, over_pairs=False).compile(node, bindings)
    except HasPairs:
        report.refuse(bindings.place(node), "a form is made of lexical symbols, and cannot hold pairs", hint)
        return op.union()
    if form.is_empty and not report.failed:
        finding = Finding("type-clash", bindings.place(node), f"`{bindings.quoted(node)}` matches nothing")
        report.fail(None if environment.uses_empty(node) else finding)
    return form


class _MorphPatterns(Regular):
    """Reads the context of a ranked constraint."""

    def __init__(self, environment: Environment, report: Report, context: tree.Context, bindings: Bindings) -> None:
        self._context, self._bindings = context, bindings
        self._tests: dict[tree.Node, Condition] = {}
        agenda = [context.left, context.right]
        for written in agenda:
            node = bindings.resolve(written)[0]
            if self._is_test(node):
                self._tests[node] = condition(environment, node, bindings, report, "this test of a neighbour")
            elif isinstance(
                node, tree.Sequence | tree.Or | tree.And | tree.Minus | tree.Not | tree.Other | tree.Repeat
            ):
                agenda += node.children()
            elif not isinstance(node, tree.Wildcard | tree.Boundary):
                hint = 'a context here is made of tests on morphs, such as `[NAME "prove"]` or `[FORM /.* a/]`'
                report.refuse(bindings.place(node), "this is no test on a morph", hint)
        self._conditions = tuple(dict.fromkeys(self._tests.values()))
        if len(self._conditions) > _MOST_NEIGHBOUR_TESTS:
            raise LimitError("states")
        self._edge = 1 << len(self._conditions)
        self.universe = (1 << self._edge) - 1

    def _is_test(self, node: tree.Node) -> bool:
        if isinstance(node, tree.Or | tree.And):
            return all(map(self._is_test, node.parts))
        return isinstance(node, tree.Name | tree.Call | tree.Structure | tree.Distributed)

    def compile(self, node: tree.Node, bindings: Bindings) -> Dfa:
        node = bindings.resolve(node)[0]
        return self.atom(node, bindings) if node in self._tests else super().compile(node, bindings)

    def atom(self, node: tree.Node, bindings: Bindings) -> Dfa:
        if node not in self._tests:
            return op.one_of(1 << self._edge)
        bit = self._conditions.index(self._tests[node])
        return op.one_of(mask_of(letter for letter in range(self._edge) if letter >> bit & 1))

    def neighbours(self) -> Neighbours:
        anything = op.any_of(self.universe | 1 << self._edge)
        left, right = (self.compile(side, self._bindings) for side in (self._context.left, self._context.right))
        return Neighbours(self._conditions, op.concat(anything, left), op.concat(anything, op.reverse(right)))
