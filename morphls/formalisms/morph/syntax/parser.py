"""Parses one unit: a declaration, a block's header or a block's item. Parsing never fails, and any thread may do it.

>>> parse("description", "noun & [NUM sg]").node
And((Name('noun'), Structure((Feature(Path((Name('NUM'),)), Name('sg')),))))
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.builder import Token
from morphls.formalisms.morph.syntax.fault import Fault, Refused, too_deep
from morphls.formalisms.morph.syntax.lalr import LalrParser, literal_of
from morphls.formalisms.morph.syntax.lexical import SPACE
from morphls.limits import LIMITS
from morphls.text.names import INVISIBLE, LETTER, NAME, nfc

__all__ = ["Fault", "Mode", "Parsed", "Token", "expected", "literal_of", "parse", "tokens"]

Mode = Literal[
    "declaration",
    "entry",
    "segment",
    "automaton",
    "constraint",
    "equation",
    "row",
    "step",
    "word-test",
    "rule-test",
    "type-test",
    "node-test",
    "description",
    "query",
]

_NAMELESS = ("import", "alphabet", "segments", "lexicon", "affixes", "paradigm", "word", "sentence", "test")


class Parsed(NamedTuple):
    """A tree or one fault. A "description" of nothing but space and comments has neither."""

    node: tree.Node | None
    faults: tuple[Fault, ...] = ()
    name: tree.Name | None = None
    """The name that the unit declares, or would if it were whole."""


def parse(mode: Mode, text: str) -> Parsed:
    return _parse(mode, text, LIMITS.nesting)


@lru_cache(maxsize=20_000)
def _parse(mode: Mode, text: str, nesting: int) -> Parsed:
    if mode == "description" and SPACE.fullmatch(text):
        return Parsed(None)
    try:
        node = _tree(mode, text)
        if len(text) > nesting:
            _check_depth(node, nesting)
    except Refused as refusal:
        return Parsed(None, (refusal.fault,), _intended_name(mode, text))
    name = getattr(node, "name", None) if mode in ("declaration", "entry", "step") else None
    if isinstance(name, tree.String):
        name = tree.Name(name.start, name.end, name.text)
    return Parsed(node, (), name)


def _machine(mode: Mode, text: str) -> LalrParser:
    return LalrParser(mode.replace("-", "_"), text)


def _tree(mode: Mode, text: str) -> tree.Node:
    machine = _machine(mode, text)
    node = machine.finish() if machine.feed(len(text)) else None
    if mode == "declaration" and machine.tokens and text[0] in " \t":
        first = machine.tokens[0]
        raise Refused(Fault(0, first.end, "a declaration starts in column one", "remove the indentation", first.text))
    if node is None:
        from morphls.formalisms.morph.syntax.messages import explain, misplaced_step

        raise Refused(misplaced_step(machine, mode) or explain(machine, mode))
    return node


def _check_depth(root: tree.Node, nesting: int) -> None:
    """Operators nest without brackets too, as in `~~~a`."""
    level = [root]
    for _ in range(nesting + 2):
        level = [
            child.value if isinstance(child, tree.Feature) else child for node in level for child in node.children()
        ]
        if not level:
            return
    raise Refused(too_deep(level[0].start, level[0].end))


def _intended_name(mode: Mode, text: str) -> tree.Name | None:
    gap = rf"[\s{INVISIBLE}]*"
    if mode == "declaration":
        match = re.match(rf"{gap}(?P<keyword>{NAME.pattern}){gap}(?P<name>{NAME.pattern})", text)
        if match and match["keyword"] in _NAMELESS:
            return None
    elif mode in ("entry", "segment"):
        match = re.match(rf'{gap}(?P<name>{NAME.pattern}|"[^"\\\n]*")', text)
    elif mode == "step":
        match = re.match(rf"{gap}(?P<name>{NAME.pattern}){gap}:=", text)
    else:
        return None
    return match and tree.Name(*match.span("name"), nfc(match["name"].strip('"')))


def tokens(mode: Mode, text: str) -> list[Token]:
    """The unit's tokens, as far as it can be read."""
    machine = _machine(mode, text)
    try:
        machine.feed(len(text))
    except Refused:
        return machine.tokens
    return machine.tokens


def expected(mode: Mode, text_before_cursor: str) -> frozenset[str]:
    """The terminals of `morph.lark` that can stand at the cursor, or in place of the word that ends there.

    Names are told apart: NAME (in a description), FEATURE, SYMBOL (in a pattern), STATE, ATOM, NODE_NAME,
    RELATION_NAME, VALUE and NEW_NAME. `literal_of` spells the keywords.
    The set is empty in a comment and after a fault.
    """
    stop = len(text_before_cursor)
    if word := re.match(rf"(?:{LETTER}|[-_])*{LETTER}[#$]?", text_before_cursor[::-1]):
        stop -= word.end()
    machine = _machine(mode, text_before_cursor[:stop] + "x")
    try:
        return machine.expected() if machine.feed(stop) and machine.position == stop else frozenset()
    except Refused:
        return frozenset()
