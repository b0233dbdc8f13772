"""Runs the LALR tables over a unit's text.

The lexer asks the parser what can stand next, and the answer is exact. That is what leaves keywords unreserved,
and it gives messages and completion their lists.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from morphls.formalisms.morph.syntax.builder import Builder, Token
from morphls.formalisms.morph.syntax.fault import Refused, too_deep
from morphls.formalisms.morph.syntax.lexical import SPACE
from morphls.formalisms.morph.syntax.tables import tables
from morphls.formalisms.morph.syntax.tree import Node
from morphls.limits import LIMITS
from morphls.text.names import LETTER, NAME

END = "$END"
OPENERS = frozenset({"LSQB", "LPAR", "CALL", "LBRACE", "LESSTHAN", "OPEN_SLASH", "OPEN_QUOTE"})
CLOSERS = frozenset({"RSQB", "RPAR", "RBRACE", "MORETHAN", "CLOSE_SLASH", "CLOSE_QUOTE"})

_MORE_FOLLOWS = re.compile(rf'{NAME.pattern}(?=[ \t]*+(?:/(?!/)|")|[ \t]++{LETTER})')
_ALSO_TYPES = ("AFTER", "BEFORE", "COPY")
"""Keywords that stand where a description can. Only what follows tells them from a type of that name."""
_TEXTBOOK_SIGNS = {"→": "ARROW", "∅": "ZERO"}
"""What these names are in a step."""


class _Terminal(NamedTuple):
    name: str
    literal: str
    match: Callable[[str, int], re.Match[str] | None] | None
    """None for punctuation. A keyword has both: it must be the whole of a name."""


@cache
def _terminal(name: str) -> _Terminal:
    text, is_literal, _ = tables()["terminals"][name]
    if name in _ALSO_TYPES:
        return _Terminal(name, text, _MORE_FOLLOWS.match)
    if is_literal:
        return _Terminal(name, text, NAME.match if NAME.fullmatch(text) else None)
    return _Terminal(name, "", re.compile(text).match)


@cache
def _candidates(state: int, first: str) -> tuple[_Terminal, ...]:
    """The terminals worth trying in a state before a character ("" for all beyond ASCII), best first."""
    known = tables()["terminals"]
    ranked = sorted(
        (-priority, not is_literal, -len(text), name)
        for name in tables()["actions"][state].keys() & known.keys()
        for text, is_literal, priority in [known[name]]
        if not is_literal or text[0] == first
    )
    return tuple(_terminal(name) for *_, name in ranked)


def literal_of(terminal: str) -> str | None:
    """How a keyword or punctuation is written; None for the terminals that are names, strings and the like."""
    text, is_literal, _ = tables()["terminals"].get(terminal, ("", False, 0))
    return text if is_literal else {"DOT": ".", "COLON": ":", "CALL": "("}.get(terminal)


class LalrParser:
    """One parse. `feed` and `finish` raise `Refused` for what is well-formed but cannot be meant."""

    def __init__(self, start: str, text: str) -> None:
        self.text = text
        self.position = 0
        """Where the next token starts."""
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        """The brackets that are not closed yet."""
        self._actions, self._rules = tables()["actions"], tables()["rules"]
        first, self._last = tables()["starts"][start]
        self._states = [first]
        self._values: list[tuple[Any, int, int]] = []
        self._builder = Builder()
        self._signs = _TEXTBOOK_SIGNS if start == "step" else {}

    def feed(self, stop: int) -> bool:
        """Read the tokens that start before `stop`. False if there is one that cannot stand where it does."""
        text, skip = self.text, SPACE.match
        while True:
            space = skip(text, self.position)
            assert space is not None
            self.position = position = space.end()
            if position >= stop:
                return True
            first = text[position]
            if first in self._signs and (sign := self._sign(position)):
                if not self._accepts(sign.kind):
                    return False
                self._shift(sign)
                continue
            for name, literal, match in _candidates(self._states[-1], first if first < "\x80" else ""):
                if match is None:
                    found = literal if text.startswith(literal, position) else ""
                else:
                    found = matched[0] if (matched := match(text, position)) else ""
                if found and (not literal or found == literal) and self._accepts(name):
                    self._shift(Token(name, found, position, position + len(found)))
                    break
            else:
                return False

    def _sign(self, position: int) -> Token | None:
        """The token of a `→` or `∅` that stands alone, unless a description is being read."""
        name = NAME.match(self.text, position)
        if name is None or name[0] not in self._signs or self._accepts("NAME"):
            return None
        return Token(self._signs[name[0]], name[0], *name.span())

    def finish(self) -> Node | None:
        """The tree, if the unit can end here."""
        if not self._accepts(END):
            return None
        while self._states[-1] != self._last:
            self._reduce(~self._actions[self._states[-1]][END])
        node: Node = self._values[-1][0]
        return node

    def expected(self) -> frozenset[str]:
        return frozenset(name for name in self._actions[self._states[-1]] if name.isupper() and self._accepts(name))

    def _accepts(self, terminal: str) -> bool:
        """Try the reductions on the states alone: LALR lookaheads promise more than they keep."""
        actions, states = self._actions, self._states
        height, state = len(states) - 1, states[-1]
        while (action := actions[state].get(terminal)) is not None:
            if action >= 0:
                return True
            rule = self._rules[~action]
            if rule[1] == 0:
                return self._accepts_after_empty(terminal, [*states[:height], state], rule[0])
            height -= rule[1] - 1
            state = actions[states[height - 1]][rule[0]]
            if state == self._last and terminal == END:
                return True
        return False

    def _accepts_after_empty(self, terminal: str, states: list[int], symbol: str) -> bool:
        before, self._states = self._states, [*states, self._actions[states[-1]][symbol]]
        try:
            return self._accepts(terminal)
        finally:
            self._states = before

    def _shift(self, token: Token) -> None:
        while (action := self._actions[self._states[-1]][token.kind]) < 0:
            self._reduce(~action)
        self._states.append(action)
        self._values.append((token, token.start, token.end))
        self.tokens.append(token)
        self.position = token.end
        if token.kind in OPENERS:
            self.open.append(token)
            if len(self.open) > LIMITS.nesting:
                raise Refused(too_deep(token.start, token.end))
        elif token.kind in CLOSERS:
            self.open.pop()

    def _reduce(self, number: int) -> None:
        symbol, length, method, wanted, passes = self._rules[number]
        values, states = self._values, self._states
        if passes and length == 1 and type(values[-1][0]) is not list:
            states[-1] = self._actions[states[-2]][symbol]
            return
        taken = values[len(values) - length :]
        start, end = (taken[0][1], taken[-1][2]) if taken else (values[-1][2], values[-1][2])
        del values[len(values) - length :], states[len(states) - length :]
        children: list[Any] = []
        for index in wanted:
            child = None if index is None else taken[index][0]
            if type(child) is not list:
                children.append(child)
            elif children:
                children += child
            else:
                children = child  # Not copied, so that a long repetition takes linear time.
        if not method:
            value = children
        elif passes and len(children) == 1:
            value = children[0]
        else:
            value = getattr(self._builder, method)(start, end, *children)
        values.append((value, start, end))
        states.append(self._actions[states[-1]][symbol])
