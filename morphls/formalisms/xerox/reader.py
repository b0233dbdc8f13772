"""Reads Xerox regular expressions (Beesley & Karttunen 2003), with the additions of HFST and foma."""

from __future__ import annotations

import re
from collections.abc import Sequence

from morphls.formalisms.xerox.tokens import Token, symbol_of, tokens_of
from morphls.formalisms.xerox.tree import Dialect, Node
from morphls.limits import LIMITS, LimitError
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

_COMPOSITIONS = (".o.", ".O.", ".x.")
_RANKS = {"<>": 0, "<": 0, ">": 0} | dict.fromkeys(("|", "&", "-", ".P.", ".p.", ".-u.", ".-l.", "→", "↔"), 1)
_CHAINS = (".o.", "|", "&", "-")
"""A run of one of these is one node."""
_INFIXES = ("/", "./.", "\\\\\\", "///")
_PREFIXES = ("~", "$", "$.", "$?")
_POSTFIXES = ("*", "+", ".r", ".i", ".u", ".l", ".f", "power", "weight", ":")
_STARTERS = {"name", "quoted", "letters", "file", "?", "0", "∅", ".#.", "[", "(", "\\", "`", *_PREFIXES}
_NOT_READ = ("foreign", ".m>.", ".<m.", "<=", "<=>", "/\\/")


def read_regex(source: Source, start: int, end: int, dialect: Dialect, faults: list[Diagnostic]) -> Node | None:
    """The expression in a stretch of a file; None, with one more of the `faults`, if it cannot be read."""
    ending = Token("end", source.text[end : end + 1], end, min(end + 1, len(source.text)))
    return read_tokens(source, [*tokens_of(source.text, start, end, dialect), ending], dialect, faults)


def read_tokens(source: Source, tokens: Sequence[Token], dialect: Dialect, faults: list[Diagnostic]) -> Node | None:
    """The last token, of the kind `end`, is what follows the expression."""
    try:
        return _Reader(source, tokens, dialect).read()
    except _Fault as fault:
        faults.append(fault.diagnostic)
        return None


class _Fault(Exception):
    def __init__(self, diagnostic: Diagnostic) -> None:
        self.diagnostic = diagnostic


def _over(operator: str, parts: Sequence[Node], text: str = "") -> Node:
    return Node(operator, parts[0].start, parts[-1].end, tuple(parts), text)


class _Reader:
    def __init__(self, source: Source, tokens: Sequence[Token], dialect: Dialect) -> None:
        self.source = source
        self.tokens = tokens
        self.dialect = dialect
        self.at = 0
        self.kind = tokens[0].kind
        self.depth = 0
        self.is_in_arguments = False

    def take(self) -> Token:
        self.at += 1
        self.kind = self.tokens[self.at].kind
        return self.tokens[self.at - 1]

    def skip(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.take()
        return True

    def deeper(self) -> Token:
        self.depth += 1
        if self.depth > LIMITS.nesting:
            raise self.fault(self.tokens[self.at], str(LimitError("nesting")), code="limit")
        return self.take()

    def fault(self, where: Token | Node, summary: str, *notes: str, code: str = "syntax") -> _Fault:
        return _Fault(Diagnostic(code, "error", self.source.span(where.start, where.end), summary, notes=notes))

    def expected(self, what: str) -> _Fault:
        token = self.tokens[self.at]
        if token.kind in _NOT_READ:
            summary = f"morphls does not read the operator `{token.text.rstrip('(')}`"
            span = self.source.span(token.start, token.end)
            if self.dialect is Dialect.LEXC:
                return _Fault(Diagnostic("not-allowed", "warning", span, f"{summary}, so this matches nothing"))
            return _Fault(Diagnostic("not-allowed", "error", span, summary))
        if token.kind == "other" and token.text in '"{':
            return self.fault(token, f"this `{token.text}` is not closed on its line")
        summary = f"expected {what}, but found `{token.text}`" if token.text else f"expected {what}, but the file ends"
        if len(token.text) == 1 and token.kind not in ("end", "name", "]", ")"):
            return self.fault(token, summary, f"hint: for the symbol itself, write `%{token.text}`")
        return self.fault(token, summary)

    def read(self) -> Node:
        result = self.expression()
        if self.kind != "end":
            raise self.expected("an operator or the end of the expression")
        return result

    def expression(self) -> Node:
        depth = self.depth
        parts, operator = [self.rules()], ""
        while self.kind in _COMPOSITIONS:
            parts, operator = self.chained(parts, operator)
            parts.append(self.rules())
        self.depth = depth
        return _over(operator, parts) if operator else parts[0]

    def chained(self, parts: list[Node], operator: str) -> tuple[list[Node], str]:
        """Take an operator. Unless it goes on with a run, all that came before is its first operand."""
        if self.kind == operator and operator in _CHAINS:
            self.take()
            return parts, operator
        return [_over(operator, parts)] if operator else parts, self.deeper().kind

    def rules(self) -> Node:
        first = self.side()
        if self.skip("=>"):
            return _over("=>", [first, *self.contexts()])
        if self.kind != "arrow" and first.operator != "[..]":
            return first
        rules = [self.rule(first)]
        while self.skip(",,"):
            rules.append(self.rule(self.side()))
        return _over("replace", rules)

    def rule(self, first: Node) -> Node:
        parts = [self.mapping(first)]
        while self.goes_on("arrow"):
            parts.append(self.mapping(self.side()))
        if self.kind != "direction":
            return _over("rule", parts, "||")
        direction = self.take().text
        return _over("rule", [*parts, *self.contexts()], direction)

    def goes_on(self, wanted: str) -> bool:
        """Take a comma, unless it parts two arguments: then what follows lacks the wanted kind of token."""
        if self.kind == "," and self.is_in_arguments:
            depth = 0
            for token in self.tokens[self.at + 1 :]:
                depth += (token.kind in ("[", "(")) - (token.kind in ("]", ")"))
                if depth < 0 or (depth == 0 and token.kind == ","):
                    return False
                if depth == 0 and token.kind == wanted:
                    break
        return self.skip(",")

    def mapping(self, left: Node) -> Node:
        if self.kind != "arrow":
            raise self.expected("an arrow, such as `->`")
        arrow = self.take()
        if self.kind in _STARTERS or self.kind == "[.":
            parts = [left, self.side()]
        elif self.kind == "...":
            parts = [left, self.nothing_here()]
        elif self.dialect is Dialect.FOMA:
            return Node("mapping", left.start, arrow.end, (left,), arrow.text)
        else:
            raise self.expected("what it becomes (only a `.foma` file may leave that out)")
        if self.skip("..."):
            parts.append(self.optional_part())
        return _over("mapping", parts, arrow.text)

    def side(self) -> Node:
        if self.kind != "[.":
            return self.binary(0)
        opening = self.take()
        inner = self.optional_part()
        return Node("[..]", opening.start, self.close(opening, ".]"), (inner,))

    def contexts(self) -> list[Node]:
        found: list[Node] = []
        while not found or self.goes_on("_"):
            left = self.binary(0) if self.kind in _STARTERS else None
            if self.kind != "_":
                raise self.expected("the `_` of a context")
            centre = self.take()
            parts = (left or Node(" ", centre.start, centre.start), self.optional_part())
            found.append(_over("_", parts))
        return found

    def optional_part(self) -> Node:
        return self.binary(0) if self.kind in _STARTERS else self.nothing_here()

    def nothing_here(self) -> Node:
        end = self.tokens[self.at - 1].end
        return Node(" ", end, end)

    def binary(self, rank: int) -> Node:
        depth = self.depth
        parts, operator = [self.sequence()], ""
        while _RANKS.get(self.kind, -1) >= rank:
            parts, operator = self.chained(parts, operator)
            parts.append(self.sequence() if _RANKS[operator] else self.binary(1))
        self.depth = depth
        return _over(operator, parts) if operator else parts[0]

    def sequence(self) -> Node:
        parts: list[Node] = []
        while not parts or self.kind in _STARTERS:
            depth = self.depth
            part = self.prefixed()
            while self.kind in _INFIXES:
                part = _over(self.deeper().kind, [part, self.prefixed()])
            parts.append(part)
            self.depth = depth
        return parts[0] if len(parts) == 1 else _over(" ", parts)

    def prefixed(self) -> Node:
        if self.kind in _PREFIXES:
            sign = self.deeper()
            weights = (self.weight(),) if sign.kind == "$" and self.kind == "weight" else ()
            operand = self.prefixed()
            return Node(sign.kind, sign.start, operand.end, (operand,), numbers=weights)
        result = self.atom()
        while self.kind in _POSTFIXES:
            result = self.postfixed(result)
        return result

    def weight(self) -> float:
        if self.dialect is Dialect.FOMA:
            raise self.fault(self.tokens[self.at], "foma has no weights", "hint: a `.xfst` file may have them")
        if len(self.tokens[self.at].text) > 40:
            raise self.fault(self.tokens[self.at], "this weight has too many digits")
        return float(self.deeper().text[2:])

    def postfixed(self, operand: Node) -> Node:
        token = self.tokens[self.at]
        if token.kind == "weight":
            return Node("::", operand.start, token.end, (operand,), numbers=(self.weight(),))
        self.deeper()
        if token.kind == ":":
            return _over(":", [operand, self.atom()])
        if token.kind != "power":
            return Node(token.kind, operand.start, token.end, (operand,))
        counts = [int(digits.lstrip("0")[:9] or 0) for digits in re.findall("[0-9]+", token.text)]
        bounds = {">": (counts[0] + 1,), "<": (0, max(counts[0] - 1, 0))}.get(token.text[1], (counts[0], counts[-1]))
        return Node("^", operand.start, token.end, (operand,), numbers=bounds)

    def atom(self) -> Node:
        token = self.tokens[self.at]
        if token.kind in ("[", "("):
            self.deeper()
            closing = "]" if token.kind == "[" else ")"
            outer, self.is_in_arguments = self.is_in_arguments, False
            inner = self.nothing_here() if self.kind == closing else self.expression()
            self.is_in_arguments = outer
            return Node(token.kind + closing, token.start, self.close(token, closing), (inner,))
        if token.kind == "\\":
            self.deeper()
            operand = self.atom()
            if self.kind == ":" and self.dialect is not Dialect.FOMA:
                operand = self.postfixed(operand)
            return Node("\\", token.start, operand.end, (operand,))
        if token.kind == "`":
            return self.substitution()
        if token.kind not in _STARTERS or token.kind in _PREFIXES:
            raise self.expected("a symbol or an opening bracket")
        self.take()
        is_call = token.kind == "name" and self.kind == "(" and self.tokens[self.at].start == token.end
        if is_call and self.dialect is not Dialect.LEXC:
            return self.call(token)
        return self.leaf(token)

    def leaf(self, token: Token) -> Node:
        kind, text, start, end = token
        if kind in ("name", "quoted"):
            return Node(kind, start, end, text=symbol_of(token, self.dialect))
        if kind == "file":
            operator, _, name = text[:-1].partition('"')
            return Node(operator, start, end, text=name)
        if kind == "letters":
            letter = re.compile("%.|." if self.dialect is Dialect.LEXC else ".")
            found = letter.finditer(self.source.text, start + 1, end - 1)
            return Node(" ", start, end, tuple(Node("letter", *one.span(), text=one[0][-1]) for one in found))
        return Node(" " if kind == "0" else kind, start, end)

    def close(self, opening: Token, closing: str) -> int:
        if self.kind == "end":
            raise self.fault(opening, f"this `{opening.text}` is never closed by `{closing}`")
        if self.kind != closing:
            raise self.expected(f"`{closing}`")
        return self.take().end

    def arguments(self, closing: str) -> tuple[list[Node], int]:
        opening = self.deeper()
        outer, self.is_in_arguments = self.is_in_arguments, True
        found = [self.expression()]
        while self.skip(","):
            found.append(Node("∅", opening.end, opening.end) if self.kind == "]" else self.expression())
        self.is_in_arguments = outer
        return found, self.close(opening, closing)

    def call(self, name: Token) -> Node:
        arguments, end = self.arguments(")")
        return Node("call", name.start, end, tuple(arguments), symbol_of(name, self.dialect))

    def substitution(self) -> Node:
        sign = self.take()
        if self.kind != "[":
            raise self.expected("`[`")
        arguments, end = self.arguments("]")
        result = Node("`", sign.start, end, tuple(arguments))
        if len(arguments) != 3:
            raise self.fault(result, "a substitution has three parts: an expression, a symbol, and its substitutes")
        return result
