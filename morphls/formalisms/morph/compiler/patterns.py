"""Compiles patterns to automata, over symbols, over pairs, or over whatever else a subclass reads."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import reduce
from typing import TYPE_CHECKING
from unicodedata import normalize

from morphls.formalisms.morph.compiler.bindings import Bindings, Report, Unknown
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, NOTHING, Pairs
from morphls.fst.acceptors.dfa import EMPTY, Dfa, mask_of
from morphls.limits import LimitError
from morphls.query.tracking import note
from morphls.stages.steps import all_labels
from morphls.text.finding import Finding
from morphls.text.suggestions import undeclared_symbol

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


class Regular(ABC):
    """The operators of patterns. A faulty part is reported, and matches nothing."""

    universe: int
    """The labels that `.` matches."""

    @abstractmethod
    def atom(self, node: tree.Node, bindings: Bindings) -> Dfa: ...

    def compile(self, node: tree.Node, bindings: Bindings) -> Dfa:
        node, bindings = bindings.resolve(node)
        match node:
            case tree.Regex():
                return self.compile(node.pattern, bindings)
            case tree.Sequence():
                return op.concat(*(self.compile(part, bindings) for part in node.parts))
            case tree.Or():
                return op.union(*(self.compile(part, bindings) for part in node.parts))
            case tree.And():
                return reduce(op.intersect, [self.compile(part, bindings) for part in node.parts])
            case tree.Minus():
                return op.subtract(self.compile(node.left, bindings), self.compile(node.right, bindings))
            case tree.Not():
                return op.complement(self.compile(node.part, bindings), self.universe)
            case tree.Other():
                return op.subtract(op.one_of(self.universe), self.compile(node.part, bindings))
            case tree.Repeat():
                return {"*": op.star, "+": op.plus, "?": op.optional}[node.operator](self.compile(node.part, bindings))
            case tree.Wildcard() | Unknown():
                return op.one_of(self.universe)
        return self.atom(node, bindings)


class HasPairs(Exception):
    """A pattern that was being read over symbols holds a pair."""


class Patterns(Regular):
    def __init__(
        self,
        environment: Environment,
        report: Report,
        *,
        over_pairs: bool,
        in_context: bool = False,
        with_others: bool = False,
    ) -> None:
        """`with_others` lets `.`, `\\` and `~` match the symbols that only an imported file has."""
        self._environment, self._scope, self._report = environment, environment.scope, report
        self._over_pairs, self._in_context, self._with_others = over_pairs, in_context, with_others
        self.universe = environment.pairs.all if over_pairs else self._scope.symbols.all
        if with_others:
            self.universe = all_labels(self._scope.symbols)

    @property
    def _pairs(self) -> Pairs:
        return self._environment.pairs

    def atom(self, node: tree.Node, bindings: Bindings) -> Dfa:
        match node:
            case tree.Boundary() if self._in_context:
                return op.one_of(1 << EDGE)
            case tree.Boundary():
                summary = "only a context can hold a `#`, the word's edge"
                self._report.refuse_here(node, bindings, summary, 'the symbol is `"#"`')
            case tree.Pair():
                if not self._over_pairs:
                    raise HasPairs
                return op.one_of(self.pair(node, bindings))
            case tree.String():
                symbols = self._split(node, bindings)
                return EMPTY if symbols is None else op.chain(self._lexical(1 << symbol) for symbol in symbols)
            case tree.Name() | tree.Call() if (named := self._named(node, bindings)) is not None:
                return named
            case tree.Name() if self._is_syllable(node, bindings):
                return self.atom(tree.String(node.start, node.end, node.text), bindings)
            case tree.Name() | tree.Structure() | tree.Zero():
                mask = self.side(node, bindings)
                one = op.one_of(self._lexical(mask & ~(1 << NOTHING)))
                return op.optional(one) if mask >> NOTHING & 1 else one
            case _:
                self._report.refuse(
                    bindings.place(node), "this cannot stand in a pattern", "symbols, sets and patterns can"
                )
        return EMPTY

    def _lexical(self, symbols: int) -> int:
        return self._pairs.with_lexical(symbols) if self._over_pairs else symbols

    def _split(self, node: tree.String, bindings: Bindings) -> tuple[int, ...] | None:
        symbols = self._scope.split(node.text, bindings.place(node), bindings.source(node), self._report.findings)
        self._report.failed |= symbols is None
        return symbols

    def _is_syllable(self, node: tree.Name, bindings: Bindings) -> bool:
        """Whether a name is one character that is not declared itself, but decomposes into symbols that are."""
        parts, number = normalize("NFD", node.text), self._scope.symbols.number
        known = node.text in bindings.variables or node.text in self._scope.values or number(parts)
        return len(node.text) == 1 and not known and all(map(number, parts))

    def _named(self, node: tree.Name | tree.Call, bindings: Bindings) -> Dfa | None:
        """The language of a template or automaton; None if a bare name is neither."""
        name = node.name if isinstance(node, tree.Call) else node
        environment, report = self._environment, self._report
        definition = None if name.text in bindings.variables else self._scope.values.get(name.text)
        is_pattern = definition is not None and environment.is_pattern(node, bindings)
        if not is_pattern and isinstance(node, tree.Name):
            return None
        if definition is None:
            report.fail(environment.undefined("template", name, bindings, ("template",)))
        elif name.text in self._scope.broken or name.text in environment.oversized:
            report.templates |= {name.text} & environment.oversized
            report.fail()
        elif definition.kind == "automaton" and isinstance(node, tree.Name):
            language = environment.automaton(name.text, bindings.place(node), report)
            if language is not None and not self._over_pairs and language.symbols is None:
                raise HasPairs
            return (language and (language.pairs if self._over_pairs else language.symbols)) or EMPTY
        elif not (definition.block and isinstance(definition.node, tree.Template) and is_pattern):
            report.refuse(bindings.place(node), f"`{name.text}` is not a template for a pattern")
        elif name.text in bindings.within:
            hint = "repeat with `*`, or write an `automaton`"
            report.refuse(bindings.place(node), f"the pattern `{name.text}` cannot be defined by means of itself", hint)
        else:
            return self._template(definition.block.header, definition.node, node, bindings)
        return EMPTY

    def _template(self, unit: Unit, template: tree.Template, use: tree.Node, bindings: Bindings) -> Dfa:
        environment, report = self._environment, self._report
        way = (template.name.text, self._over_pairs, self._in_context)

        def work() -> Dfa:
            note("pairs" if self._over_pairs else "symbols")
            inner = report.enter(unit, template, use, bindings)
            return self.compile(template.body, inner) if inner else EMPTY

        if not isinstance(use, tree.Name):
            return work()
        if way in environment.too_large:
            raise LimitError("states")
        key = ("pattern", unit, *way[1:], self._with_others)
        try:
            return environment.queries(unit.results, key, work, lambda: not report.failed)
        except LimitError as error:
            if error.name == "states":  # The others depend on where the template is used.
                environment.too_large.add(way)
            raise

    def side(self, node: tree.Node, bindings: Bindings) -> int:
        """The mask of symbols, `0` among them, that one side of a pair stands for."""
        node, bindings = bindings.resolve(node)
        scope, report = self._scope, self._report
        match node:
            case tree.Zero():
                return 1 << NOTHING
            case tree.Wildcard() | Unknown():
                return scope.symbols.all | 1 << NOTHING
            case tree.Regex():
                return self.side(node.pattern, bindings)
            case tree.Structure():
                return self._environment.segments(node, bindings, report)
            case tree.String():
                symbols = self._split(node, bindings)
                if symbols is not None and len(symbols) < 2:
                    return 1 << (symbols[0] if symbols else NOTHING)
                if symbols is not None:
                    report.refuse(bindings.place(node), f"one side of a pair is one symbol, but this is {len(symbols)}")
            case tree.Name(text=text):
                kind = scope.values[text].kind if text in scope.values else ""
                if text in bindings.variables:
                    return 1 << bindings.variables[text]
                if kind == "set":
                    report.failed |= text in scope.broken
                    return mask_of(scope.sets.get(text, ()))
                if (number := scope.symbols.number(text)) is not None:
                    return 1 << number
                if self._environment.describes_segments(node, bindings):
                    return self._environment.segments(node, bindings, report)
                if kind in ("template", "automaton") and text not in scope.broken:
                    report.refuse(
                        bindings.place(node), f"the {kind} `{text}` is no symbol, set or description of segments"
                    )
                else:
                    names = [name for name, one in scope.values.items() if one.kind in ("set", "template", "automaton")]
                    report.fail(
                        undeclared_symbol(text, bindings.place(node), scope.symbols, [*names, *bindings.variables])
                    )
            case _:
                report.refuse(
                    bindings.place(node), "one side of a pair is a symbol, a set, a segment description, `0` or `.`"
                )
        return 0

    def pair(self, node: tree.Pair, bindings: Bindings) -> int:
        """The mask of feasible pairs that `x:y` stands for."""
        report, pairs = self._report, self._pairs
        failed, report.failed = report.failed, False
        lexical, surface = self.side(node.lexical, bindings), self.side(node.surface, bindings)
        mask = pairs.with_lexical(lexical) & pairs.with_surface(surface)
        if not mask and not report.failed:
            others = [
                f"`{pairs.show(pair)}`" for pair in range(2, len(pairs.sides)) if lexical >> pairs.sides[pair][0] & 1
            ]
            notes = (
                [f"with this lexical side there {'are' if others[1:] else 'is'} {', '.join(others[:8])}"]
                if others
                else []
            )
            filled = "".join(
                f", with {name} as `{pairs.symbols.show(symbol)}`" for name, symbol in bindings.variables.items()
            )
            hint = "hint: declare the pair in an `alphabet`, or give it a rule"
            summary = f"no declared pair is `{bindings.source(node)}`{filled}"
            written = normalize("NFC", bindings.source(node).strip("()"))
            report.fail(
                Finding("infeasible-pair", bindings.place(node), summary, notes=(*notes, hint), subject=written)
            )
        report.failed |= failed
        return mask
