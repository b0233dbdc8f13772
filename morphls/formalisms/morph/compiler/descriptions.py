"""Resolves the names in descriptions, unfolds their templates and compiles their patterns."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from morphls.features.description import ANYTHING, All, Calls, Description, Either, Has, Impossible, Shared, Typed
from morphls.features.languages import Language, Written
from morphls.features.structure import Relation, Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, Unknown
from morphls.formalisms.morph.compiler.patterns import HasPairs, Patterns
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.query.tracking import note_everything
from morphls.stages.twolevel.product import STRETCH_FEATURES
from morphls.text.place import Origin

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


def walk(description: Description) -> Iterator[Description]:
    stack = [description]
    while stack:
        part = stack.pop()
        yield part
        match part:
            case All(parts) | Either(parts) | Calls(_, parts):
                stack += parts
            case Has(_, value):
                stack.append(value)


class Lowering:
    """A faulty part is reported, and says nothing.

    With `to_subsume`, the description is one that others are compared with; with `as_test`, a test on morphs.
    """

    def __init__(
        self, environment: Environment, report: Report, *, as_test: bool = False, to_subsume: bool = False
    ) -> None:
        self._environment, self._scope, self._report = environment, environment.scope, report
        self._hierarchy = environment.hierarchy
        self._as_test, self._to_subsume = as_test, to_subsume or as_test
        self._depth = 0
        self._recursive: dict[Hashable, tuple[Relation, tuple[Hashable, ...]]] = {}

    def lower(self, node: tree.Node, bindings: Bindings) -> Description:
        node, bindings = bindings.resolve(node)
        match node:
            case tree.String():
                return Typed(self._environment.signature.languages.code, bindings.origin(node), node.text)
            case tree.And():
                return All(tuple(self.lower(part, bindings) for part in node.parts))
            case tree.Structure():
                return All(tuple(self.at(item.path.features, item.value, bindings) for item in node.features))
            case tree.Or() if all(isinstance(bindings.resolve(part)[0], tree.String) for part in node.parts):
                return Either((*(self.lower(part, bindings) for part in node.parts), *self._union(node, bindings)))
            case _ if self._environment.is_pattern(node, bindings):
                return self._pattern(node, bindings)
            case tree.Name() | tree.Call():
                return self._named(node, bindings)
            case tree.Or():
                parts = tuple(self.lower(part, bindings) for part in node.parts)
                values = self._enum_values(Either(parts))
                return Either(parts) if not values else Typed(values, bindings.origin(node))
            case tree.Not():
                return self._complement(node, bindings)
            case tree.Distributed() if self._report.check_length(node, bindings):
                parts = tuple(
                    ANYTHING if isinstance(one, tree.Blank) else self.lower(one, bindings) for one in node.parts
                )
                return Either(parts, (bindings.space, "$" + node.name))
            case tree.Tag() if self._as_test:
                hint = "it says what a morph must have, so write the values themselves"
                self._report.refuse_here(node, bindings, "a test cannot hold a tag", hint)
            case tree.Tag():
                return Shared((bindings.space, "#" + node.name))
            case tree.List():
                return self._list(node, bindings)
            case tree.State():
                return self._searched(self._environment.state(node, bindings, self._report), node, bindings)
            case tree.Distributed() | tree.Blank() | Unknown():
                pass
            case _:
                self._report.refuse(
                    bindings.place(node), "this can stand only in a pattern", "write it between slashes"
                )
        return ANYTHING

    def at(
        self,
        path: Sequence[tree.Name],
        value: tree.Node | Description,
        bindings: Bindings,
        inner: Bindings | None = None,
    ) -> Description:
        """`[PATH value]`. The value is read in `inner`, if that is given."""
        for depth, name in enumerate(path, self._depth):
            if self._as_test and name.text in STRETCH_FEATURES and (depth or name.text != "FORM"):
                hint = "a test sees only the morph's own FORM; a context can say what stands around it"
                self._report.refuse(bindings.place(name), f"a test cannot look at this {name.text}", hint)
        if path and path[-1].text == "NAME" and isinstance(value, tree.Not):
            hint = (
                'give the entries a feature and test that; in a ranking\'s context, `\\[NAME "x"]` is any other morph'
            )
            self._report.refuse((inner or bindings).place(value), "a name is a string, and has no complement", hint)
            return ANYTHING
        self._depth += len(path)
        description = self.lower(value, inner or bindings) if isinstance(value, tree.Node) else value
        self._depth -= len(path)
        for name in reversed(path):
            known = self._environment.check_feature(name, bindings, self._report)
            description = (
                Has(name.text, description, Origin(bindings.place(name), bindings.owner, True)) if known else ANYTHING
            )
        return description

    def call(self, node: tree.Call, bindings: Bindings) -> Description:
        """A call of a relation, after `where`."""
        arguments = tuple(self.lower(argument, bindings) for argument in node.arguments)
        relation = self._environment.relations.called(node, bindings, self._report)
        return Calls(relation, arguments) if relation else ANYTHING

    def _named(self, node: tree.Name | tree.Call, bindings: Bindings) -> Description:
        name = node.name if isinstance(node, tree.Call) else node
        environment, report, definition = self._environment, self._report, self._scope.values.get(name.text)
        if definition is None and isinstance(node, tree.Call) and name.text in self._scope.relations:
            report.refuse(bindings.place(node), f"the relation `{name.text}` can be called only after `where`")
        elif definition is None:
            what = "template" if isinstance(node, tree.Call) else "type, value or template"
            report.fail(environment.undefined(what, name, bindings, ("type", "enum", "value", "template", "automaton")))
        elif name.text in self._scope.broken or name.text in environment.unplaced or name.text in environment.oversized:
            report.templates |= {name.text} & environment.oversized
            report.fail()
        elif definition.block and isinstance(definition.node, tree.Template):
            inner = report.enter(definition.block.header, definition.node, node, bindings)
            if inner is not None and name.text in bindings.within:
                return self._searched(self._recursion(definition.node, inner), node, bindings)
            return self.lower(definition.node.body, inner) if inner else ANYTHING
        elif definition.kind == "set":
            report.refuse(
                bindings.place(node), f"the set `{name.text}` can stand only in a pattern", f"write `/{name.text}/`"
            )
        elif isinstance(node, tree.Call):
            report.refuse(bindings.place(node), f"`{name.text}` takes no arguments, as it is not a template")
        else:
            return Typed(self._hierarchy.codes[name.text], bindings.origin(node))
        return ANYTHING

    def _union(self, strings: tree.Or, bindings: Bindings) -> list[Description]:
        """Strings together subsume a pattern that none of them does alone."""
        if not self._to_subsume:
            return []
        report = Report()
        union = Lowering(self._environment, report)._pattern(strings, bindings)
        return [] if report.failed else [union]

    def _searched(self, description: Description, node: tree.Node, bindings: Bindings) -> Description:
        if self._to_subsume:
            what = "a test" if self._as_test else "the right side of `=>`"
            self._report.refuse_here(node, bindings, f"{what} cannot hold a state or a recursive use of a template")
        return description

    def _recursion(self, template: tree.Template, bindings: Bindings) -> Description:
        """A use of a template within itself, as a call on the node and on the tags in its arguments."""
        note_everything()  # It is unfolded late, by this environment.
        key = (template, *bindings.arguments.values())
        if key not in self._recursive:
            given = [part for argument in bindings.arguments.values() for part in walk(self.lower(*argument))]
            tags = tuple(dict.fromkeys(part.key for part in given if isinstance(part, Shared)))

            def clauses() -> list[Structure]:
                inner = Bindings(
                    bindings.anchor, bindings.text, bindings.owner, bindings.arguments, within=(template.name.text,)
                )
                lowering = Lowering(self._environment, Report())
                lowering._recursive = self._recursive
                return self._environment.clauses([lowering.lower(template.body, inner), *map(Shared, tags)])

            self._recursive[key] = Relation(template.name.text, clauses, lazy=True), tags
        relation, tags = self._recursive[key]
        node = Shared(object())
        return All((node, Calls(relation, (node, *map(Shared, tags)))))

    def _enum_values(self, description: Description) -> int | None:
        """The enum values that a description allows, if it is nothing but a choice among some."""
        match description:
            case Typed(code, _, None) if self._hierarchy.is_enum(code):
                return code & self._hierarchy.enum_values
            case Either(parts, None):
                union = 0
                for part in parts:
                    if (values := self._enum_values(part)) is None:
                        return None
                    union |= values
                return union
            case All(parts) if parts:
                common = self._hierarchy.enum_values
                for part in parts:
                    if (values := self._enum_values(part)) is None:
                        return None
                    common &= values
                return common
        return None

    def _complement(self, node: tree.Not, bindings: Bindings) -> Description:
        part = self.lower(node.part, bindings)
        values = self._enum_values(part)
        if values is None and (part != ANYTHING or isinstance(node.part, tree.Structure)):
            hint = "`~` is for enum values, patterns and automata; move it to the value, as in `[NUM ~sg]`"
            self._report.refuse(bindings.place(node), "this has no complement", hint)
        if values is None:
            return ANYTHING
        others = self._hierarchy.enum_values & ~values
        return Typed(others, bindings.origin(node)) if others else Impossible("no other value is left", False)

    def _list(self, node: tree.List, bindings: Bindings) -> Description:
        origin = bindings.origin(node)
        self._depth += 1
        items = [self.lower(item, bindings) for item in node.items]
        rest = self.lower(node.rest, bindings) if node.rest else Typed(self._hierarchy.codes["empty-list"], origin)
        self._depth -= 1
        for item in reversed(items):
            rest = All((Has("FIRST", item, origin), Has("REST", rest, origin)))
        return rest

    def _pattern(self, node: tree.Node, bindings: Bindings) -> Description:
        environment = self._environment
        bare = language_of(environment, self._report, node, bindings)
        if bare.is_empty:
            if self._report.failed or any(isinstance(argument, Unknown) for argument, _ in bindings.arguments.values()):
                return ANYTHING
            return Impossible(f"`{bindings.quoted(node)}` matches nothing", environment.uses_empty(node))
        written = Written(bindings.quoted(node), bindings.origin(node), bare)
        language = Language(bare.symbols, bare.pairs, frozenset({written}))
        return Typed(environment.signature.languages.code_of(language), bindings.origin(node), language)


def language_of(environment: Environment, report: Report, node: tree.Node, bindings: Bindings) -> Language:
    work, unit = partial(_language_of, environment, report, node, bindings), bindings.anchor
    if not isinstance(unit, Unit) or bindings.arguments or bindings.variables or bindings.choices:
        return work()
    return environment.queries(unit.results, ("language", unit, node), work, lambda: not report.failed)


def _language_of(environment: Environment, report: Report, node: tree.Node, bindings: Bindings) -> Language:
    pairs = Patterns(environment, report, over_pairs=True).compile(node, bindings)
    try:
        return Language(Patterns(environment, report, over_pairs=False).compile(node, bindings), pairs)
    except HasPairs:
        return Language(None, pairs)
