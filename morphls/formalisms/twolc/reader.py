"""Reads a twolc file. After a fault it goes on at the next `;`, rule name or section."""

from __future__ import annotations

from collections.abc import Callable

from morphls.formalisms.twolc.comments import read_comments
from morphls.formalisms.twolc.tokens import KEYWORDS, MODES, SECTIONS, Token, tokenise
from morphls.formalisms.twolc.tree import (
    ANY,
    Context,
    Definition,
    Expression,
    Name,
    Operation,
    Pair,
    Rule,
    SetDeclaration,
    TwolcFile,
    Variable,
    VariableBlock,
)
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.query.files import Reader
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Source

_ARROWS = ("=>", "<=", "<=>", "/<=")
_LONG_ARROWS = {"==>": "=>", "<==": "<=", "<==>": "<=>", "/<==": "/<="}
_BRACKETS = {"[": "]", "{": "}", "(": ")"}
_PREFIXES = ("~", "\\", "$", "$.")
_STARTERS = frozenset(("pair", *_BRACKETS, *_PREFIXES))
_STOPS = frozenset((*SECTIONS, "title", "end"))


def read_twolc(source: Source) -> TwolcFile:
    """Never fails: what cannot be read is left out or marked as broken, with a diagnostic."""
    return _Reader(source).read()


class _Fault(Exception):
    """A fault has been reported, and the statement is given up."""


class _Reader:
    def __init__(self, source: Source) -> None:
        self.file = TwolcFile(source)
        self.tokens, comments = tokenise(source.text)
        read_comments(self.file, comments)
        self.at = 0
        self.token = self.tokens[0]
        self.depth = 0

    # Tokens and faults

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self.at += 1
            self.token = self.tokens[self.at]
        return token

    def take(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    @property
    def last(self) -> Token:
        return self.tokens[max(self.at - 1, 0)]

    def text(self, token: Token) -> str:
        return self.file.source.text[token.start : token.end]

    def fault(self, token: Token, summary: str, hint: str = "", code: str = "syntax", add: str = "") -> _Fault:
        span = self.file.source.span(token.start, token.end)
        fixes = (Fix(f"Add `{add}`", ((span, f"{span.text} {add}"),)),) if add else ()
        notes = (f"hint: {hint}",) if hint else ()
        self.file.diagnostics.append(Diagnostic(code, "error", span, summary, notes=notes, fixes=fixes))
        return _Fault()

    def expected(self, what: str) -> _Fault:
        if self.token.kind in _STOPS:
            return self.fault(self.last, f"expected {what} after `{self.text(self.last)}`")
        found = self.text(self.token)
        is_sign = self.token.kind in KEYWORDS or (len(found) == 1 and self.token.kind not in ("pair", ";", "_"))
        hint = f"if `{found}` is meant as a symbol, write `%{found}`" if is_sign else ""
        return self.fault(self.token, f"expected {what}, but found `{found}`", hint)

    def at_declaration(self) -> bool:
        return self.token.kind == "pair" and self.tokens[self.at + 1].kind == "="

    def semicolon(self) -> None:
        """A `;` that is missing where something new clearly begins costs nothing but its message."""
        if self.token.kind != ";":
            if self.token.kind not in (*_STOPS, "where", "except") and not self.at_declaration():
                raise self.expected("`;`")
            self.fault(self.last, f"expected `;` after `{self.text(self.last)}`", add=";")
        while self.take(";"):
            pass

    def skip_statement(self) -> None:
        while self.token.kind not in _STOPS and self.advance().kind != ";":
            pass

    def name(self, what: str) -> Name:
        pair = self.token.pair
        if pair is None or pair.lexical is not pair.surface or pair.lexical.text == ANY:
            raise self.expected(what)
        self.advance()
        return pair.lexical

    # Sections

    def read(self) -> TwolcFile:
        file = self.file
        readers: dict[str, Callable[[], object]] = {
            "Alphabet": self.alphabet,
            "Diacritics": lambda: file.diacritics.extend(self.symbols()),
            "Rule-variables": self.symbols,
            "Sets": lambda: self.statements(self.set),
            "Definitions": lambda: self.statements(self.definition),
            "Rules": self.rules,
        }
        while self.token.kind != "end":
            kind = self.token.kind
            if kind in readers:
                token = self.advance()
                if file.sections and SECTIONS.index(kind) <= SECTIONS.index(file.sections[-1].text):
                    hint = f"each section stands once, in this order: {', '.join(SECTIONS)}"
                    self.fault(token, f"`{kind}` cannot come after `{file.sections[-1].text}`", hint)
                file.sections.append(Name(kind, token.start, token.end))
                readers[kind]()
            elif kind == "title":
                self.fault(self.token, "expected the heading `Rules` before the first rule")
                self.rules()
            else:
                self.expected("one of the headings `Alphabet`, `Diacritics`, `Sets`, `Definitions` and `Rules`")
                while self.advance() and self.token.kind not in readers and self.token.kind != "end":
                    pass
        if not any(section.text == "Rules" for section in file.sections) and not file.diagnostics:
            self.fault(self.last, "expected a `Rules` section before the end of the file")
        return file

    def statements(self, read: Callable[[], None]) -> None:
        while self.token.kind not in _STOPS:
            try:
                read()
            except _Fault:
                self.skip_statement()

    def items(self, read: Callable[[], None]) -> None:
        """A list that ends in `;`. A bad item is passed over, so that the rest stays declared."""
        reported = -1
        while self.token.kind not in _STOPS and self.token.kind != ";" and not self.at_declaration():
            try:
                read()
            except _Fault:
                if self.file.source.text.find("\n", reported, self.token.start) < 0 <= reported:
                    self.file.diagnostics.pop()  # One message a line.
                reported = self.advance().start
        self.semicolon()

    def alphabet(self) -> None:
        def read() -> None:
            pair = self.token.pair
            if pair is None or ANY in (pair.lexical.text, pair.surface.text):
                raise self.expected("a symbol or a pair such as `a:b`")
            self.file.alphabet.append(pair)
            self.advance()

        self.items(read)

    def symbols(self) -> list[Name]:
        names: list[Name] = []
        self.items(lambda: names.append(self.name("a symbol")))
        return names

    def set(self) -> None:
        declaration = SetDeclaration(self.name("the name of a set"), [], self.last.end)
        self.file.sets.append(declaration)
        if not self.take("="):
            self.expected("`=`")
        declaration.members = self.symbols()
        declaration.end = self.last.end

    def definition(self) -> None:
        definition = Definition(self.name("the name of a definition"), None, self.last.end)
        self.file.definitions.append(definition)
        if not self.take("="):
            raise self.expected("`=`")
        self.depth = 0
        expression = self.expression()
        self.semicolon()
        definition.expression, definition.end = expression, self.last.end

    # Rules

    def rules(self) -> None:
        while self.token.kind == "title" or self.token.kind not in _STOPS:
            checkpoint()
            token = self.token
            text = self.text(token)
            if self.take("title"):
                rule = Rule(Name(text.strip('"'), token.start, token.end), token.end)
                if len(text) < 2 or not text.endswith('"'):
                    self.fault(token, 'this rule name is never closed by `"`')
            else:
                self.expected("the name of a rule, in double quotes")
                rule = Rule(Name(text, token.start, token.end), token.end, broken=True)
            self.file.rules.append(rule)
            try:
                if rule.broken:
                    raise _Fault
                self.rule(rule)
            except _Fault:
                rule.broken = True
                while self.token.kind not in _STOPS:
                    self.advance()
            rule.end = self.last.end

    def rule(self, rule: Rule) -> None:
        self.depth = 0
        opening = self.token
        if self.take("<["):
            rule.pattern = self.expression()
            self.close(opening, "]>")
        else:
            bracketed = self.take("[")
            while not rule.centres or self.take("|"):
                if self.token.pair is None:
                    raise self.expected("the centre of the rule, such as `a:b`")
                rule.centres.append(self.token.pair)
                self.advance()
            if bracketed:
                self.close(opening, "]")
        arrows = tuple(_LONG_ARROWS) if rule.pattern else _ARROWS
        if self.token.kind not in arrows:
            raise self.expected("one of the arrows " + ", ".join(f"`{arrow}`" for arrow in arrows))
        if self.last.end == self.token.start and self.text(self.last).endswith("<") and self.token.kind == "=>":
            span = self.file.source.span(self.last.start, self.token.end)
            summary = f"`{span.text}` is read as the pair `{self.text(self.last)}` and the arrow `=>`"
            self.file.diagnostics.append(
                Diagnostic("syntax", "warning", span, summary, notes=("hint: put a space before the arrow",))
            )
        rule.arrow = _LONG_ARROWS.get(self.token.kind, self.token.kind)
        self.advance()
        self.contexts(rule.contexts)
        if self.take("except"):
            self.contexts(rule.exceptions)
        if self.token.kind == "where":
            if rule.pattern:
                raise self.fault(self.token, "a rule whose centre is `<[ … ]>` cannot have `where`", code="not-allowed")
            self.variables(rule)

    def contexts(self, contexts: list[Context]) -> None:
        while not contexts or (self.token.kind not in _STOPS and self.token.kind not in ("where", "except")):
            start = self.token.start
            left = self.expression()
            if self.token.kind in _ARROWS and contexts:
                raise self.fault(self.token, "this begins a new rule, which needs a name in double quotes before it")
            if not self.take("_"):
                raise self.expected("a context with `_` in it")
            right = self.expression()
            contexts.append(Context(left, right, start, self.last.end))
            if self.token.kind == "_":
                raise self.fault(self.token, "a context has only one `_`", "end the context before it with `;`")
            self.semicolon()

    def variables(self, rule: Rule) -> None:
        while self.take("and" if rule.blocks else "where"):
            block = VariableBlock([])
            rule.blocks.append(block)
            while not block.variables or self.token.kind == "pair":
                variable = Variable(self.name("the name of a variable"), [])
                block.variables.append(variable)
                if not self.take("in"):
                    raise self.expected("`in`")
                opening = self.token
                if self.take("("):
                    while self.token.kind == "pair":
                        variable.values.append(self.name("a symbol"))
                    self.close(opening, ")")
                else:
                    variable.values.append(self.name("a set, or symbols in parentheses"))
            if self.token.kind in MODES:
                block.mode = self.advance().kind
        self.semicolon()
        if self.token.kind == "where":
            raise self.fault(self.token, "a rule has only one `where`", "join the two with `and`")

    # Expressions, loosest first

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > LIMITS.nesting:
            raise self.fault(self.token, str(LimitError("nesting")), code="limit")

    def close(self, opening: Token, closing: str) -> None:
        if not self.take(closing):
            if self.token.kind in (*_STOPS, ";", "_", *_BRACKETS.values()):
                raise self.fault(opening, f"this `{opening.kind}` is never closed by `{closing}`")
            raise self.expected(f"`{closing}`")

    def expression(self) -> Expression:
        depth = self.depth
        result = self.sequence()
        chain: Operation | None = None
        while self.token.kind in ("|", "&", "-"):
            operator = self.advance().kind
            if chain is None or chain.operator != operator:
                self.depth += chain is not None
                result = chain = Operation(operator, [result])
            chain.operands.append(self.sequence())
        self.depth = depth
        return result

    def sequence(self) -> Expression:
        parts: list[Expression] = []
        while self.token.kind in _STARTERS and not self.at_declaration():
            depth = self.depth
            part = self.repetition()
            while self.take("/"):
                self.deeper()
                part = Operation("/", [part, self.repetition()])
            parts.append(part)
            self.depth = depth
        return parts[0] if len(parts) == 1 else Operation(" ", parts)

    def repetition(self) -> Expression:
        result = self.prefixed()
        while self.token.kind in ("*", "+", "power"):
            result = self.postfix(result)
        return result

    def postfix(self, operand: Expression) -> Expression:
        self.deeper()
        token = self.advance()
        if token.kind != "power":
            return Operation(token.kind, [operand])
        counts = [int(count.strip().lstrip("0")[:9] or 0) for count in self.text(token)[1:].split(",")]
        return Operation("^", [operand], (counts[0], counts[-1]))

    def prefixed(self) -> Expression:
        token = self.token
        result: Expression | Pair | None = token.pair
        if result is not None:
            self.advance()
        elif token.kind in _PREFIXES:
            self.deeper()
            self.advance()
            return Operation(token.kind, [self.prefixed()])
        elif token.kind in _BRACKETS:
            self.deeper()
            self.advance()
            result = self.expression()
            self.close(token, _BRACKETS[token.kind])
            if token.kind == "(":
                result = Operation("()", [result])
        else:
            raise self.expected("a symbol, a pair or an opening bracket")
        while self.token.kind == "power":
            result = self.postfix(result)
        return result


twolc_of: Reader[TwolcFile] = Reader(lambda source, _: read_twolc(source))
