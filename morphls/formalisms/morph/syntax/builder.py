"""Makes tree nodes as the parser reduces: one method for each rule or alias of `morph.lark`."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

from morphls.formalisms.morph.syntax import tree as t
from morphls.formalisms.morph.syntax.fault import Fault, Refused, too_deep
from morphls.limits import LIMITS
from morphls.text.names import nfc


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def is_form(node: t.Node) -> bool:
    pending = [node]
    while pending:
        part = pending.pop()
        if isinstance(part, t.Distributed):
            pending += part.parts
        elif not isinstance(part, t.String | t.Regex | t.Blank):
            return False
    return True


def _name(token: Token) -> t.Name:
    return t.Name(token.start, token.end, nfc(token.text))


def _atom(token: Token) -> t.Atom:
    return t.Atom(token.start, token.end, nfc(token.text[1:-1] if token.kind == "QUOTED_ATOM" else token.text))


def _is_node(token: Token) -> bool:
    return token.text[0].istitle()


class Builder:
    """Each method takes the start and end of what was read, then the children; an absent `[part]` is None."""

    type_ = t.Type
    segments = t.Segments
    automaton_header = t.Automaton
    sentence = t.Sentence
    node = t.NodeHeader
    segment = t.Segment
    constraint = t.Constraint
    blank = t.Blank
    not_ = t.Not
    regex = t.Regex
    feature = t.Feature
    boundary = t.Boundary
    other = t.Other
    pair = t.Pair
    wildcard = t.Wildcard
    zero = t.Zero
    slot = t.Slot
    change = t.Change

    def several(self, start: int, end: int, *parts: Any) -> tuple[Any, ...]:
        return parts

    def name(self, start: int, end: int, token: Token) -> t.Name:
        return _name(token)

    def bare(self, start: int, end: int, token: Token) -> t.String:
        return t.String(start, end, nfc(token.text))

    def string(self, start: int, end: int, token: Token) -> t.String:
        def unescape(match: re.Match[str]) -> str:
            if match[1] not in '"\\':
                at = start + 1 + match.start()
                message = 'in a string, a backslash stands only before `"` or another backslash'
                raise Refused(Fault(at, at + 1, message, "write `\\\\` for a backslash, and `/` in a path", "\\\\"))
            return match[1]

        text = token.text[1:-1]
        return t.String(start, end, nfc(re.sub(r"\\(.)", unescape, text) if "\\" in text else text))

    # Declarations

    def import_(self, start: int, end: int, standard: Token | None, path: t.String, *options: Any) -> t.Node:
        above, inverted, without, uses = options
        return t.Import(start, end, path, bool(standard), bool(above), bool(inverted), without or (), uses or ())

    def enum(self, start: int, end: int, name: t.Name, *labelled: tuple[t.Name, t.String | None]) -> t.Node:
        values, labels = zip(*labelled, strict=True)
        return t.Enum(start, end, name, values, labels)

    def template(self, start: int, end: int, name: t.Name, parameters: Any, body: t.Node) -> t.Node:
        return t.Template(start, end, name, parameters or (), body)

    def alphabet(self, start: int, end: int, *members: Any) -> t.Node:
        return t.Alphabet(start, end, members)

    def set_(self, start: int, end: int, name: t.Name, *members: Any) -> t.Node:
        return t.Set(start, end, name, members)

    def lexicon(self, start: int, end: int, keyword: Token, description: t.Node, options: Any) -> t.Node:
        default, blocking, by, table = options
        return t.Lexicon(start, end, keyword.kind == "AFFIXES", description, default, bool(blocking), by, table)

    def paradigm(self, start: int, end: int, description: t.Node, rows: Any, columns: t.Path) -> t.Node:
        return t.Paradigm(start, end, True, description, None, False, None, None, rows, columns)

    def combine(self, start: int, end: int, keyword: Token, name: t.Name, mother: t.Node, *rest: Any) -> t.Node:
        daughters, sharing, calls = rest
        return t.Combine(start, end, keyword.kind == "PHRASE", name, mother, daughters, calls or (), sharing or ())

    def word(self, start: int, end: int, description: t.Node, *tags: Any) -> t.Node:
        return t.Word(start, end, description, tags)

    def rule(self, start: int, end: int, name: t.Name, centre: t.Pair, arrow: Any, *rest: Any) -> t.Node:
        contexts, exceptions, test, where = rest
        *variables, matched = where or (None,)
        return t.Rule(
            start, end, name, centre, arrow.text, contexts, exceptions or (), test, tuple(variables), bool(matched)
        )

    def context(self, start: int, end: int, left: t.Node | None, blank: Token, right: t.Node | None) -> t.Node:
        return t.Context(start, end, left or t.Sequence(start, start, ()), right or t.Sequence(end, end, ()))

    def variable(self, start: int, end: int, name: t.Name, *values: Any) -> t.Node:
        return t.Variable(start, end, name, values)

    def rewrite(self, start: int, end: int, keyword: Token, name: t.Name, table: t.String | None) -> t.Node:
        return t.Rewrite(start, end, keyword.kind == "ACCEPT", name, table)

    def ranking(self, start: int, end: int, name: t.Name, per: Token | None) -> t.Node:
        return t.Ranking(start, end, name, bool(per))

    def principle(self, start: int, end: int, name: t.Name, left: t.Node, right: t.Node, calls: Any) -> t.Node:
        return t.Principle(start, end, name, left, right, calls or ())

    def relation(self, start: int, end: int, name: t.Name, arguments: Any, calls: Any) -> t.Node:
        return t.Relation(start, end, name, arguments, calls or ())

    def test_words(self, start: int, end: int, kind: Token, table: t.String | None, title: t.String | None) -> t.Node:
        return t.Test(start, end, "words", table, None, title)

    def test_rules(self, start: int, end: int, kind: Token, condition: t.Node | None, title: t.String | None) -> t.Node:
        return t.Test(start, end, "rules", None, condition, title)

    def test_other(self, start: int, end: int, kind: Any, title: t.String | None) -> t.Node:
        return t.Test(start, end, kind.text, None, None, title)

    # Items

    def entry(self, start: int, end: int, name: Any, first: t.Node | None, second: t.Node | None) -> t.Node:
        if first is None or is_form(first) or (second is not None and isinstance(first, t.Name)):
            return t.Entry(start, end, name, first, second)
        if second is None:
            return t.Entry(start, end, name, None, first)
        if is_form(second):
            raise Refused(Fault(second.start, second.end, "an entry's form stands before its description"))
        if isinstance(first, t.Or | t.And) and all(map(is_form, first.parts)):
            message = "a form is one string, a `/pattern/`, a `$1{…}` of these, or `_`"
            raise Refused(Fault(first.start, first.end, message, 'write variants as a pattern: `/"ab" | "ac"/`'))
        raise Refused(Fault(second.start, second.end, "an entry has only one description", "join the two with `&`"))

    def placed_entry(self, start: int, end: int, name: Any, form: t.Node | None, *rest: Any) -> t.Node:
        placement, description = rest
        if form is not None and not is_form(form) and not isinstance(form, t.Name):
            keyword = "copy" if isinstance(placement, t.Copy) else placement.side
            message = f"`{keyword}` stands after an entry's name and form, and before its description"
            raise Refused(Fault(placement.start, placement.end, message))
        return t.Entry(start, end, name, form, description, placement)

    def infix(self, start: int, end: int, side: Any, pattern: t.Regex) -> t.Node:
        return t.Infix(start, end, side.text, pattern)

    def copy(self, start: int, end: int, part: Any, pattern: t.Regex | None = None) -> t.Node:
        return t.Copy(start, end, part.text, pattern)

    def row(self, start: int, end: int, *parts: Any) -> t.Node:
        return t.Row(start, end, parts)

    def step(self, start: int, end: int, name: t.Name | None, changes: Any, *rest: Any) -> t.Node:
        contexts, exceptions, optional, direction, test, where = rest
        *variables, matched = where or (None,)
        scan = bool(optional), direction and direction.text
        return t.Step(
            start, end, name, changes, contexts or (), exceptions or (), *scan, test, tuple(variables), bool(matched)
        )

    def start(self, start: int, end: int, keyword: Token, state: t.Name) -> t.Node:
        return t.Start(start, end, state)

    def final(self, start: int, end: int, keyword: Token, *states: t.Name) -> t.Node:
        return t.Final(start, end, states)

    def transition(self, start: int, end: int, source: Token, target: t.Name, pattern: t.Node | None) -> t.Node:
        return t.Transition(start, end, _name(source), target, pattern)

    def word_test(self, start: int, end: int, star: Token | None, word: t.String, description: t.Node | None) -> t.Node:
        return t.WordTest(start, end, bool(star), word, description)

    def rule_test(self, start: int, end: int, star: Token | None, reading: t.String, *words: t.String) -> t.Node:
        return t.PairTest(start, end, bool(star), reading, words)

    def type_test(self, start: int, end: int, star: Token | None, left: t.Node, right: t.Node | None) -> t.Node:
        return t.TypeTest(start, end, bool(star), left, right)

    def node_test(self, start: int, end: int, star: Token | None, query: t.Reference, answer: Any) -> t.Node:
        return t.NodeTest(start, end, bool(star), query, answer)

    def answer(self, start: int, end: int, *atoms: Token) -> tuple[t.Atom, ...]:
        return tuple(map(_atom, atoms))

    # Descriptions and patterns

    def or_(self, start: int, end: int, *parts: t.Node) -> t.Node:
        return t.Or(start, end, parts)

    def and_(self, start: int, end: int, *parts: t.Node) -> t.Node:
        return t.And(start, end, parts)

    def state_of(self, start: int, end: int, automaton: Token, state: Token) -> t.Node:
        return t.State(start, end, _name(automaton), _name(state))

    def call(self, start: int, end: int, name: Token, arguments: tuple[t.Node, ...]) -> t.Node:
        return t.Call(start, end, _name(name), arguments)

    def tag(self, start: int, end: int, token: Token) -> t.Node:
        return t.Tag(start, end, nfc(token.text[1:]))

    def distributed(self, start: int, end: int, token: Token, *parts: t.Node) -> t.Node:
        return t.Distributed(start, end, nfc(token.text[1:]), parts)

    def list_(self, start: int, end: int, items: tuple[t.Node, ...] | None, rest: t.Node | None) -> t.Node:
        return t.List(start, end, items or (), rest)

    def group(self, start: int, end: int, inner: t.Node | None) -> t.Node:
        return t.Sequence(start, end, ()) if inner is None else replace(inner, start=start, end=end)

    def structure(self, start: int, end: int, *features: t.Feature) -> t.Node:
        return t.Structure(start, end, features)

    def path(self, start: int, end: int, *features: Token) -> t.Node:
        if len(features) > LIMITS.nesting:
            raise Refused(too_deep(start, end))
        return t.Path(start, end, tuple(map(_name, features)))

    def chain(self, start: int, end: int, first: t.Node, *rest: Any) -> t.Node:
        """`&` and `-` bind alike, from the left."""
        parts = [first]

        def so_far() -> t.Node:
            return parts[0] if len(parts) == 1 else t.And(start, parts[-1].end, tuple(parts))

        for operator, operand in zip(rest[::2], rest[1::2], strict=True):
            if operator.kind == "MINUS":
                parts = [t.Minus(start, operand.end, so_far(), operand)]
            else:
                parts.append(operand)
        return so_far()

    def sequence(self, start: int, end: int, *parts: t.Node) -> t.Node:
        return t.Sequence(start, end, parts)

    def repeat(self, start: int, end: int, part: t.Node, operator: Any) -> t.Node:
        return t.Repeat(start, end, part, operator.text)

    # DATR

    def equation(self, start: int, end: int, path: t.NodePath, *value: Any) -> t.Node:
        return t.Equation(start, end, path, value)

    def node_path(self, start: int, end: int, *parts: t.Node) -> t.Node:
        return t.NodePath(start, end, parts)

    def atom(self, start: int, end: int, token: Token) -> t.Node:
        if _is_node(token):
            message = f"`{token.text}` starts with a capital, so it is a node, and only atoms can stand in this path"
            raise Refused(Fault(start, end, message, f"the atom is written `'{token.text}'`", f"'{token.text}'"))
        return _atom(token)

    def atom_or_node(self, start: int, end: int, token: Token) -> t.Node:
        return t.Reference(start, end, _name(token), None, False) if _is_node(token) else _atom(token)

    def inherit(self, start: int, end: int, node: Token, path: t.NodePath) -> t.Node:
        return t.Reference(start, end, _name(node), path, False)

    def inherit_path(self, start: int, end: int, path: t.NodePath) -> t.Node:
        return t.Reference(start, end, None, path, False)

    def quoted(self, start: int, end: int, inner: t.Atom | t.Reference) -> t.Node:
        if isinstance(inner, t.Atom):
            message = "in a node, double quotes stand around a node or a path, not around an atom"
            raise Refused(Fault(start, end, message, f"the atom is written `'{inner.text}'`", f"'{inner.text}'"))
        return t.Reference(start, end, inner.node, inner.path, True)
