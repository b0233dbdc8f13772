"""Follows the short xfst scripts that rules print, such as `read regex @"filter.hfst" .o. @"$<" ;`."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial, reduce
from typing import Protocol

from morphls.limits import LIMITS, LimitError
from morphls.project.layouts.make import products
from morphls.project.layouts.make.products import Product, Rules, Unknown, Words

_TOKEN = re.compile(r'@(?:bin|re)?"[^"]*"|"(?:[^"\\]|\\.)*"|\{[^}]*\}|%.|\.o\.|\.i\b|\|\||\w+|\s+|.', re.DOTALL)
_COMMAND = re.compile(
    r"""\s*(?:
        (?:(?:read\s+)?regex\b | define\s+(?P<name>\w+)[ \t]+(?=[^\s;]))
            (?P<regex>(?:"(?:[^"\\]|\\.)*"|%.|[^;"%])*);
      | (?P<other>[^\n]+)
    )""",
    re.VERBOSE | re.DOTALL,
)
_SAME_RELATION = ("set", "quit", "exit", "twosided", "cleanup", "minimize", "minimise", "determinize", "eliminate")
_SILENT = ("echo", "print", "sort", "prune", "compact", "epsilon-remove")


class Context(Protocol):
    """The rule that is being followed."""

    def read(self, name: str) -> Product: ...

    def write(self, name: str, product: Product) -> None: ...

    def read_regex(self, name: str) -> Product: ...

    def addition(self, name: str, make: Callable[[], Product]) -> Product | None:
        """A later member of a union, or None, with a note, if it would be only half right."""

    def result(self, product: Product | None, what: str, *operands: Product) -> Product:
        """The product or, if there is none, the main operand, with a note that `what` is passed over."""


class Script:
    def __init__(self, context: Context, stack: list[Product]) -> None:
        self._context = context
        self._stack = stack
        self._defined: dict[str, Product] = {}

    def run(self, text: str) -> None:
        for command in _COMMAND.finditer(text):
            if command["regex"] is None:
                self._command(command["other"].strip().rstrip(";").split())
            elif command["name"]:
                self._defined[command["name"]] = self.regex(command["regex"])
            else:
                self._stack.append(self.regex(command["regex"]))

    def _pop(self) -> Product:
        return self._stack.pop() if self._stack else Unknown("this script leaves no transducer")

    def _command(self, words: list[str]) -> None:
        match words:
            case ["define", name]:
                self._defined[name] = self._pop()
            case ["load", *_, name]:
                self._stack.append(self._context.read(name))
            case ["read", "lexc", *_, name]:
                self._stack.append(self._lexicon(self._context.read(name.lstrip("<"))))
            case ["save", *_, name]:
                self._stack.append(self._pop())
                self._context.write(name, self._stack[-1])
            case ["invert", *_]:
                self._stack.append(self._invert(self._pop()))
            case ["compose" | "union" as operation, *_] if self._stack:
                combine = self._compose if operation == "compose" else self._union
                self._stack[:] = [reduce(combine, reversed(self._stack))]
            case [first, *_] if first not in _SAME_RELATION + _SILENT and first[0] not in "#!":
                self._stack.append(self._context.result(None, f"`{' '.join(words)}`", self._pop()))

    def regex(self, text: str) -> Product:
        return self._expression(_TOKEN.findall(text), 0)

    def _expression(self, tokens: list[str], depth: int) -> Product:
        if depth > LIMITS.nesting:
            raise LimitError("nesting")
        if not any(map(self._is_reference, tokens)):
            return products.inline_regex(" ".join("".join(tokens).split()))
        if len(parts := _split(tokens, ".o.")) > 1:
            return reduce(self._compose, [self._expression(part, depth + 1) for part in parts])
        if len(parts := _split(tokens, "|")) > 1:
            members = [self._expression(parts[0], depth + 1), *(self._addition(part, depth + 1) for part in parts[1:])]
            return reduce(self._union, filter(None, members))
        terms = _terms(tokens)
        if len(terms) == 2 and terms[1] == [".i"]:
            return self._invert(self._expression(terms[0], depth + 1))
        if len(terms) == 1 and terms[0][0] == "[":
            return self._expression(terms[0][1:-1], depth + 1)
        if len(terms) == 1 and len(terms[0]) == 1:
            return self._reference(terms[0][0])
        named = [term for term in terms if len(term) == 1 or term[0] == "["]
        operands = [self._expression(term, depth + 1) for term in named if any(map(self._is_reference, term))]
        lexicons = [one for one in operands if isinstance(one, Words)]
        return self._context.result(None, "the joining or repeating of transducers", *lexicons[-1:])

    def _addition(self, tokens: list[str], depth: int) -> Product | None:
        return self._context.addition("".join(tokens).strip().strip('@"'), partial(self._expression, tokens, depth))

    def _is_reference(self, token: str) -> bool:
        return (token.startswith("@") and token.endswith('"')) or token in self._defined

    def _reference(self, token: str) -> Product:
        if token in self._defined:
            return self._defined[token]
        name = token[token.index('"') + 1 : -1]
        return self._context.read_regex(name) if token.startswith("@re") else self._context.read(name)

    def _lexicon(self, text: Product) -> Product:
        return self._context.result(products.lexicon(text), "`read lexc`", text)

    def _invert(self, product: Product) -> Product:
        return self._context.result(products.invert(product), "an inversion", product)

    def _compose(self, upper: Product, lower: Product) -> Product:
        return self._context.result(products.compose(upper, lower), "a composition", upper, lower)

    def _union(self, first: Product, second: Product) -> Product:
        what = "a union of rules" if isinstance(first, Rules) else "a union"
        return self._context.result(products.union(first, second), what, first, second)


def _terms(tokens: list[str]) -> list[list[str]]:
    """Each token alone, and each bracket with all that it holds."""
    terms: list[list[str]] = []
    depth = 0
    for token in tokens:
        if depth:
            terms[-1].append(token)
        elif not token.isspace():
            terms.append([token])
        if token in ("[", "("):
            depth += 1
        elif token in ("]", ")") and depth:
            depth -= 1
    return terms


def _split(tokens: list[str], operator: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token in ("[", "(")) - (token in ("]", ")"))
        if token == operator and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
