"""What a twolc file says. Offsets count from the start of the file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

# What the signs with a meaning of their own are read as. No symbol is empty or holds a line end.
ZERO = ""
ANY = "\n?"
BOUNDARY = "\n.#."
HASH = "\n#"
"""A bare `#`: the word's edge or the symbol `#`."""

SIGNS = {"0": ZERO, "?": ANY, ".#.": BOUNDARY, "#": HASH}


def written(symbol: str) -> str:
    """A symbol as a twolc file has to spell it."""
    if symbol == ZERO:
        return "0"
    if symbol[0] == "\n":
        return symbol[1:]
    return "%" + symbol if symbol in SIGNS else re.sub(r'[-*+/\\="$?|&^{}\[\]():;_!%~<> \t]', r"%\g<0>", symbol)


@dataclass(slots=True)
class Name:
    """A symbol, or the name of a set, definition, variable or rule, without its escapes."""

    text: str
    start: int
    end: int


@dataclass(slots=True)
class Pair:
    """`a:b`. A side that is left out is an `ANY` of no width; a bare `a` has one object on both sides."""

    lexical: Name
    surface: Name
    start: int
    end: int

    @property
    def names(self) -> tuple[Name, ...]:
        return (self.lexical,) if self.lexical is self.surface else (self.lexical, self.surface)


@dataclass(slots=True)
class Operation:
    """`operator` is as written, but that a sequence is ` ` and an option `()`. `counts` belongs to `^`."""

    operator: str
    operands: list[Expression]
    counts: tuple[int, ...] = ()


Expression = Pair | Operation


def pairs_in(expression: Expression) -> Iterator[Pair]:
    stack = [expression]
    while stack:
        part = stack.pop()
        if isinstance(part, Pair):
            yield part
        else:
            stack.extend(reversed(part.operands))


@dataclass(slots=True)
class SetDeclaration:
    name: Name
    members: list[Name]
    end: int


@dataclass(slots=True)
class Definition:
    name: Name
    expression: Expression | None
    """None after a syntax error."""
    end: int


@dataclass(slots=True)
class Context:
    left: Expression
    right: Expression
    start: int
    end: int


@dataclass(slots=True)
class Variable:
    name: Name
    values: list[Name]
    """Symbols, and sets, which stand for their members."""


@dataclass(slots=True)
class VariableBlock:
    variables: list[Variable]
    mode: str = "freely"


@dataclass(slots=True, eq=False)
class Rule:
    name: Name
    """Its span takes in the quotation marks."""
    end: int
    centres: list[Pair] = field(default_factory=list)
    pattern: Expression | None = None
    """The centre, if it is written `<[ … ]>`."""
    arrow: str = ""
    """`=>`, `<=`, `<=>` or `/<=`, whatever the kind of centre."""
    contexts: list[Context] = field(default_factory=list)
    exceptions: list[Context] = field(default_factory=list)
    blocks: list[VariableBlock] = field(default_factory=list)
    broken: bool = False

    @property
    def title(self) -> str:
        """Its name as messages show it."""
        return self.name.text.strip()

    def pairs(self) -> Iterator[Pair]:
        """Every pair that is written in the rule."""
        yield from self.centres
        if self.pattern is not None:
            yield from pairs_in(self.pattern)
        for context in (*self.contexts, *self.exceptions):
            yield from pairs_in(context.left)
            yield from pairs_in(context.right)


@dataclass(slots=True)
class PairTest:
    """A test in a comment: a lexical string above a surface string, or (with no `surface`) a string of pairs."""

    positive: bool
    lexical: Name
    surface: Name | None
    """The texts keep their escapes."""

    @property
    def start(self) -> int:
        return (self.surface or self.lexical).start

    @property
    def end(self) -> int:
        return (self.surface or self.lexical).end

    @property
    def label(self) -> str:
        return (
            ("*" if not self.positive else "") + self.lexical.text + (f" : {self.surface.text}" if self.surface else "")
        )


@dataclass(eq=False)
class TwolcFile:
    source: Source
    sections: list[Name] = field(default_factory=list)
    alphabet: list[Pair] = field(default_factory=list)
    diacritics: list[Name] = field(default_factory=list)
    sets: list[SetDeclaration] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    tests: list[PairTest] = field(default_factory=list)
    resolves_conflicts: bool = False
    """Whether the file asks for what `hfst-twolc --resolve` does."""
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def span(self, node: Name | Pair | Context) -> Span:
        return self.source.span(node.start, node.end)
