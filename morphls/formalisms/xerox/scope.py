"""Gives the names in an expression their meanings, and so turns it into a net. Nothing is compiled here."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from morphls.formalisms.xerox import meaning, nets
from morphls.formalisms.xerox.nets import Net
from morphls.formalisms.xerox.terms import Term
from morphls.formalisms.xerox.tree import WORDS, Dialect, Node
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.substitution import substitute_symbol
from morphls.limits import LIMITS, Budget, LimitError
from morphls.text.diagnostic import Diagnostic, Fix, Severity
from morphls.text.source import Source, Span
from morphls.text.suggestions import nearest


@dataclass(eq=False)
class Definition:
    name: str
    span: Span
    """Of the name."""
    whole: Span
    net: Net | None = None
    """None for a function."""
    parameters: tuple[Definition, ...] = ()
    body: Node | None = None
    """None after a syntax error, and if the net was taken from the stack."""


@dataclass
class Scope:
    """The definitions and settings that hold at one point of a script, and a record of what has been read so far."""

    dialect: Dialect
    read_file: Callable[[str, str, Span], Net] | None = None
    """Takes `@re` or its like, a file's name, and the place that names it."""
    definitions: dict[str, Definition] = field(default_factory=dict)
    functions: dict[tuple[str, int], Definition] = field(default_factory=dict)
    flags_are_unseen: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)
    uses: dict[Span, Definition] = field(default_factory=dict)
    symbols: dict[Span, Node] = field(default_factory=dict)
    """The words that name no definition."""
    places: dict[Term, Span] = field(default_factory=dict)
    """Where each term is first written."""
    budget: Budget = field(default_factory=Budget)

    def net(self, source: Source, node: Node) -> Net:
        try:
            return _Resolver(self, source, {}, 0).net(node)
        except LimitError as error:
            self.budget = Budget()
            return self.fault("limit", source.span(node.start, node.end), str(error))

    @contextmanager
    def apart(self, dialect: Dialect) -> Iterator[None]:
        """For a while, start afresh with the definitions and settings. The record goes on."""
        outer = self.dialect, self.definitions, self.functions, self.flags_are_unseen
        self.dialect, self.definitions, self.functions, self.flags_are_unseen = dialect, {}, {}, False
        try:
            yield
        finally:
            self.dialect, self.definitions, self.functions, self.flags_are_unseen = outer

    def made(
        self, function: Callable[..., Any], arguments: Sequence[Net | Hashable], span: Span, node: Node | None = None
    ) -> Net:
        net = nets.made(function, arguments, span, node)
        self.places.setdefault(net.term, span)
        return net

    def report(self, code: str, severity: Severity, span: Span, summary: str, *notes: str) -> None:
        self.diagnostics.append(Diagnostic(code, severity, span, summary, notes=notes))

    def fault(self, code: str, span: Span, summary: str, *notes: str) -> Net:
        self.report(code, "error", span, summary, *notes)
        return nets.broken(span)

    def undefined(
        self, what: str, name: str, span: Span, known: Sequence[str], hint: str = "", severity: Severity = "error"
    ) -> Net:
        meant = nearest(name, known)
        advice = f"did you mean `{meant}`?" if meant else hint
        notes = (f"hint: {advice}",) if advice else ()
        fixes = (Fix(f"Change to `{meant}`", ((span, meant),)),) if meant else ()
        summary = f"there is no {what} `{name}`"
        self.diagnostics.append(Diagnostic("undefined-name", severity, span, summary, notes=notes, fixes=fixes))
        return nets.broken(span)

    def compiled(self, one: Term, span: Span) -> bool:
        """Compile a term, and report it if that fails. `span` stands in for a term that has no place of its own."""
        failed = one.compile()
        if failed is None:
            return True
        error, place = failed.failure, self.places.get(failed, span)
        code = "limit" if isinstance(error, LimitError) else "not-allowed"
        diagnostic = Diagnostic(code, "error", place, str(error), notes=getattr(error, "notes", ()))
        if diagnostic not in self.diagnostics:
            self.diagnostics.append(diagnostic)
        return False


class _Resolver:
    """Works within one file, or one call of a function."""

    def __init__(self, scope: Scope, source: Source, bound: Mapping[str, tuple[Definition, Net]], depth: int) -> None:
        self.scope = scope
        self.dialect = scope.dialect
        self.source = source
        self.bound = bound
        self.depth = depth

    def span(self, node: Node) -> Span:
        return self.source.span(node.start, node.end)

    def made(self, node: Node, function: Callable[..., Any], *arguments: Net | Hashable) -> Net:
        return self.scope.made(function, arguments, self.span(node), node)

    def net(self, node: Node) -> Net:
        self.scope.budget.spend()
        while node.operator == "[]":
            node = node.operands[0]
        if node.operator in WORDS:
            return self.word(node)
        if node.operator[0] == "@":
            return self.file(node)
        if node.operator == " " and all(part.operator == "letter" for part in node.operands):
            self.scope.symbols.update((self.span(part), part) for part in node.operands)
            return self.made(node, meaning.symbols, self.dialect, *(part.text for part in node.operands))
        if node.operator == "`":
            return self.substitution(node)
        if node.operator == "replace":
            node = self.as_applied(node)
        self.depth += 1
        if self.depth > LIMITS.depth:
            raise LimitError("depth")
        operands = list(map(self.net, node.operands))
        result = self.call(node, operands) if node.operator == "call" else self.operation(node, operands)
        self.depth -= 1
        return result

    def word(self, node: Node) -> Net:
        text, span = node.text, self.span(node)
        if node.operator == "name" or (node.operator == "quoted" and self.dialect is Dialect.HFST):
            if node.operator == "name" and text in self.bound:
                self.scope.uses[span], net = self.bound[text]
                return net
            definition = self.scope.definitions.get(text)
            if definition and definition.net:
                self.scope.uses[span] = definition
                return definition.net
        self.scope.symbols[span] = node
        net = self.made(node, meaning.symbols, self.dialect, text)
        return net._replace(flags=frozenset([text])) if flags_among([text]) else net

    def file(self, node: Node) -> Net:
        if self.scope.read_file:
            return self.scope.read_file(node.operator, node.text, self.span(node))
        summary = "morphls reads no file from within this expression, so it matches nothing"
        self.scope.report("not-allowed", "warning", self.span(node), summary)
        return nets.broken(self.span(node))

    def operation(self, node: Node, operands: list[Net]) -> Net:
        dialect = self.dialect
        match node.operator:
            case ".o.":
                return self.composition(node, operands)
            case ".O.":
                return self.made(node, meaning.OPERATORS[".P."], self.composition(node, operands), operands[0])
            case "|":
                return nets.as_union_of(self.made(node, meaning.OPERATORS["|"], *operands), operands)
            case ".P.":
                return self.priority_union(node, *operands)
            case ".i":
                return nets.inverted(operands[0])
            case ".f":
                return nets.eliminated(operands[0], None, self.span(node))
            case ".#.":
                return self.made(node, meaning.symbols, dialect, meaning.BOUNDARY)
            case "~":
                return self.made(node, meaning.complement, dialect, *operands)
            case "$":
                return self.made(node, meaning.containing, dialect, *operands, *node.numbers)
            case "_":
                return self.made(node, meaning.context, dialect, *operands)
            case "=>":
                return self.made(node, meaning.restricted, dialect, *operands)
            case "mapping":
                is_dotted = any(part.operator == "[..]" for part in node.operands)
                return self.made(node, meaning.mapping, dialect, node.text, is_dotted, *operands)
            case "rule":
                return self.made(node, meaning.rule, node.text, *operands)
            case "replace":
                return self.made(node, meaning.replaced, dialect, node.operands[0].operands[0].text, *operands)
            case _:
                return self.made(node, meaning.OPERATORS[node.operator], *operands, *node.numbers)

    def composition(self, node: Node, operands: list[Net]) -> Net:
        net = nets.composed(operands, self.dialect, self.scope.flags_are_unseen)
        self.scope.places.setdefault(net.term, self.span(node))
        return net

    def priority_union(self, node: Node, first: Net, second: Net) -> Net:
        net = self.made(node, meaning.OPERATORS[".P."], first, second)
        if first.has_lexicon:
            return net
        others = nets.named(self.made(node, meaning.not_read_by, first), f"all but {first.steps[0].title}")
        return nets.as_union_of(net, [first, nets.composed([others, second], self.dialect, False)])

    def as_applied(self, node: Node) -> Node:
        """Parallel rules with the arrows that the compiler takes them to have."""
        mappings = [part for rule in node.operands for part in rule.operands if part.operator == "mapping"]
        if self.dialect is Dialect.FOMA:
            for one in mappings:
                if meaning.is_from_right(one.text):
                    summary = f"foma applies `{one.text}` from left to right, and so does morphls in this file"
                    self.scope.report("not-allowed", "warning", self.span(one), summary)
            return node
        arrow = mappings[0].text
        odd = [one for one in mappings if one.text != arrow]
        if not odd:
            return node
        summary = f"this `{odd[0].text}` works as `{arrow}`, since HFST gives the first arrow to all parallel rules"
        self.scope.report("not-allowed", "warning", self.span(odd[0]), summary, "hint: join the rules by `.o.`")
        rules = []
        for rule in node.operands:
            parts = [part._replace(text=arrow) if part.operator == "mapping" else part for part in rule.operands]
            rules.append(rule._replace(operands=tuple(parts)))
        return node._replace(operands=tuple(rules))

    def call(self, node: Node, arguments: list[Net]) -> Net:
        name = self.source.span(node.start, self.source.text.index("(", node.start + len(node.text)))
        function = self.scope.functions.get((node.text, len(arguments)))
        if function is None:
            return self.no_such_function(node.text, name, len(arguments))
        self.scope.uses[name] = function
        if function.body is None:
            return nets.broken(self.span(node))
        bound = {one.name: (one, net) for one, net in zip(function.parameters, arguments, strict=True)}
        return _Resolver(self.scope, function.span.source, bound, self.depth).net(function.body)

    def no_such_function(self, name: str, span: Span, given: int) -> Net:
        for (other, count), function in self.scope.functions.items():
            if other == name:
                self.scope.uses[span] = function
                return self.scope.fault("not-allowed", span, f"`{name}` takes {count} arguments, but is given {given}")
        known = [other for other, _ in self.scope.functions if name not in self.scope.definitions]
        return self.scope.undefined("function", name, span, known, "before an optional part, put a space")

    def substitution(self, node: Node) -> Net:
        inner, old, new = node.operands
        substitutes = new.operands if new.operator in (" ", "∅") else (new,)
        if any(one.operator not in WORDS for one in (old, *substitutes)):
            return self.scope.fault("not-allowed", self.span(node), "this substitutes only symbols for a symbol")
        texts = ("",) if new.operator == " " and not substitutes else tuple(one.text for one in substitutes)
        net = self.made(node, substitute_symbol, self.net(inner), old.text, texts)
        return net._replace(flags=net.flags.union(flags_among(texts)))
