"""The words and signs of a twolc file."""

from __future__ import annotations

import re
from typing import NamedTuple

from morphls.formalisms.twolc.tree import ANY, SIGNS, Name, Pair

SECTIONS = ("Alphabet", "Diacritics", "Rule-variables", "Sets", "Definitions", "Rules")
MODES = ("matched", "mixed", "freely")
KEYWORDS = frozenset((*SECTIONS, *MODES, "where", "except", "in", "and"))

_SIDE = r'(?:(?:[^-*+/\\="$?|&^{}\[\]():;_!%~ \t\n]|%.)+|\?)'
_TOKEN = re.compile(
    rf"""[ \t\n]*(?:
      (?P<comment>!.*)
    | (?P<title>"[^"\n]*"?)
    | (?P<sign><==>|<=>|/?<==?|==?>|<\[|\]>|\$\.|Rule-variables)
    | (?P<power>\^[ \t]*[0-9]+(?:,[0-9]+)?)
    | (?P<pair>(?P<lexical>{_SIDE})?:(?P<surface>{_SIDE})?)
    | (?P<symbol>{_SIDE})
    | (?P<other>.)
    | \Z)""",
    re.VERBOSE,
)
_ESCAPE = re.compile("%(.)")


class Token(NamedTuple):
    kind: str
    """`pair`, `title`, `power`, `end`, or the text of a sign or keyword."""
    start: int
    end: int
    pair: Pair | None = None


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "%" in text else text


def _name(text: str, start: int) -> Name:
    meaning = SIGNS.get(text)
    return Name(unescape(text) if meaning is None else meaning, start, start + len(text))


def tokenise(text: str) -> tuple[list[Token], list[Name]]:
    """The tokens, closed by one of the kind `end`, and the comments."""
    tokens: list[Token] = []
    comments: list[Name] = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind is None:
            break
        start, end = match.span(kind)
        word = match[kind]
        if kind == "comment":
            comments.append(Name(word, start, end))
        elif kind == "pair":
            lexical, surface = match["lexical"], match["surface"]
            upper = _name(lexical, start) if lexical else Name(ANY, start, start)
            lower = _name(surface, end - len(surface)) if surface else Name(ANY, end, end)
            tokens.append(Token(kind, start, end, Pair(upper, lower, start, end)))
        elif kind == "symbol" and word not in KEYWORDS:
            name = _name(word, start)
            tokens.append(Token("pair", start, end, Pair(name, name, start, end)))
        else:
            tokens.append(Token(kind if kind in ("title", "power") else word, start, end))
    last = tokens[-1].end if tokens else 0
    tokens.append(Token("end", last, last))
    return tokens, comments
