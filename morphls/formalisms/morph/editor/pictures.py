"""The type hierarchy, automata, pattern templates and rules as graphs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from morphls.errors import MorphlsError
from morphls.features.display import show_value
from morphls.formalisms.morph.checks.automata import useless_states
from morphls.formalisms.morph.compiler.bindings import Bindings
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.rule_pictures import of_pairs, of_rule, of_symbols
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.fst.acceptors.components import reachable
from morphls.model.picture import Edge, Node, Picture, wrapped
from morphls.query.files import File
from morphls.text.names import NAME, nfc


class Pictures:
    def __init__(self, compilation: MorphCompilation) -> None:
        self._compilation, self._environment = compilation, compilation.environment
        self._scope, self._pairs = compilation.scope, compilation.environment.pairs
        self.choices: dict[str | None, Callable[[], Picture]] = {None: partial(self._hierarchy, None)}
        """What can be drawn, by name. A rule that has the name of a type, template or automaton is `rule NAME`."""
        for name, definition in self._scope.values.items():
            if definition.kind == "automaton":
                self.choices[name] = partial(self._automaton, name)
            elif isinstance(definition.node, tree.Template) and self._is_pattern(definition.node):
                self.choices[name] = partial(self._template, name)
        values = self._scope.values.items()
        types = {name: partial(self._hierarchy, name) for name, one in values if one.kind == "type" and one.block}
        for rule in compilation.compiled_rules:
            for first in rule.variants[:1]:
                name = f"rule {first.name}" if first.name in self.choices or first.name in types else first.name
                self.choices[name] = partial(of_rule, name, rule.variants, self._scope.sets)
        self.choices.update(types.items())

    def refusal(self, name: str) -> str | None:
        definition = self._scope.values.get(name)
        rules = (unit.parsed.name for unit in self._compilation.lost_rules)
        if name in self._scope.broken or any(rule and rule.text == name for rule in rules):
            return str(_faulty(name))
        if definition and definition.kind == "template":
            return f"`{name}` cannot be drawn: of templates, only patterns without parameters can"
        return None

    def names_at(self, file: File, offset: int) -> list[str]:
        start = file.source.line_start(offset)
        names = NAME.finditer(file.source.line_at(offset))
        found = [nfc(name[0]) for name in names if name.start() <= offset - start <= name.end()]
        declaration = document_of(file).declaration_at(offset) if file.source.path.lower().endswith(".morph") else None
        if (
            declaration
            and declaration.keyword in ("rule", "template", "automaton", "type")
            and offset <= declaration.end + 1
        ):
            own = parse("declaration", declaration.text).name
            if own is not None:
                found = [name for name in found if name != own.text] + [f"{declaration.keyword} {own.text}", own.text]
        return found

    def _is_pattern(self, template: tree.Template) -> bool:
        return not template.parameters and self._environment.is_pattern(template.name, Bindings(None, "", ""))

    def _hierarchy(self, focus: str | None) -> Picture:
        """The grammar's types and enums, with the built-in types above them; or one type's ancestors and heirs."""
        values, hierarchy = self._scope.values, self._environment.hierarchy
        own = [name for name, one in values.items() if one.block and one.kind in ("type", "enum")]
        drawn = reachable(["top", *own] if focus is None else [focus], lambda name: hierarchy.parents.get(name, ()))
        if focus is not None:
            drawn |= reachable([focus], hierarchy.children.__getitem__)
        details = {name: [wrapped(members, " | ")] for name, members in self._scope.enums.items()}
        for feature, (name, _) in self._environment.introductions.items():
            if name in drawn:
                details.setdefault(name, []).append(f"{feature} {self._value(name, feature)}".rstrip())
        places = {name: one.place for name, one in values.items() if name in drawn}
        nodes = [
            Node(name, name, place and self._compilation.locate(place), "\n".join(details.get(name, ())).splitlines())
            for name, place in places.items()
        ]
        edges = [Edge(parent, name) for name in places for parent in hierarchy.parents.get(name, ()) if parent in drawn]
        return Picture("hierarchy", focus, nodes, edges)

    def _value(self, name: str, feature: str) -> str:
        signature = self._environment.signature
        alternatives = signature.constraint(signature.hierarchy.codes[name]) or ()
        nodes = [one.nodes[node] for one in alternatives if (node := one.at(feature)) is not None]
        return " | ".join(dict.fromkeys(show_value(signature, code, value) for code, _, value, _ in nodes))

    def _automaton(self, name: str) -> Picture:
        """As it is written."""
        automaton = self._environment.automata.get(name)
        if automaton is None:
            raise _faulty(name)
        unreachable, dead = map(set, useless_states(automaton))
        nodes = [
            Node(
                state,
                state,
                self._compilation.locate(place),
                start=state in automaton.starts,
                final=state in automaton.finals,
                unreachable=state in unreachable,
                dead=state in dead,
            )
            for state, place in automaton.mentions.items()
        ]
        return Picture(
            "automaton", name, nodes, [Edge(one.source, one.target, one.label or "ε") for one in automaton.edges]
        )

    def _template(self, name: str) -> Picture:
        language = self._environment.own_language(name)
        if language is not None and language.symbols is not None:
            return of_symbols(name, language.symbols, self._pairs.symbols, self._scope.sets)
        if language is not None and language.pairs is not None:
            return of_pairs(name, language.pairs, self._pairs, self._scope.sets)
        raise _faulty(name)


def _faulty(name: str) -> MorphlsError:
    return MorphlsError(f"`{name}` cannot be drawn while it has an error")
