"""Splits a Xerox regular expression into tokens, as HFST or as foma does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from morphls.formalisms.xerox.tree import Dialect


class Token(NamedTuple):
    kind: str
    """An operator is its own kind, in HFST's spelling."""
    text: str
    start: int
    end: int


_ARROW = r"<->|@->|->@|@<-|<-@|->|<-|@>|>@|@<|<@"
_SIGNS = r"""
    \.-[ul]\. | \.[oOxPp/]\. | \.m>\. | \.<m\. | \.\#\. | (?:\.\.\.)+ | \[\.(?!\#) | \.\] | \.[riul12f]
    | \\\\\\ | /// | /\\/ | \$[.?] | <=> | <= | => | <> | ,, | _+ | [][()|&*+~\\$/:,;<>-]
"""
_FOMA_SIGNS = {
    "∘": ".o.", "×": ".x.", "¬": "~", "∨": "|", "∪": "|", "∧": "&", "∩": "&", "∥": "<>", "≺": "<", "≻": ">",
    "₁": ".u", "₂": ".l", "⁻¹": ".i", "Σ": "?", "ε": "0", "∅": "∅", "→": "→", "↔": "↔",
}  # fmt: skip
_SPELLINGS = {".1": ".u", ".2": ".l", '""': "0", **_FOMA_SIGNS}

_RESERVED = r"""][(){}|&*+~\\$/?:;"!%^<>,. \t\n"""
_NAMES = {
    Dialect.HFST: rf"(?:%.|[^{_RESERVED}_@-])+",
    Dialect.LEXC: rf"(?:%.|[^{_RESERVED}_@-])(?:%.|[^{_RESERVED}-])*",
    Dialect.FOMA: rf"(?:%.|[0-9A-Za-z?'=]|[^\x00-\x7f{''.join(_FOMA_SIGNS).replace('¹', '')}∀∃∈≠≤≥])+",
}
_HAS_CONTEXTS = re.compile(f"{_ARROW}|=>")


@cache
def _pattern(dialect: Dialect) -> re.Pattern[str]:
    is_foma, is_lexc = dialect is Dialect.FOMA, dialect is Dialect.LEXC
    comment = "!" if is_lexc else "[!#]"
    letters = r"\{(?:%.|[^}\n])*\}" if is_lexc else r"\{[^}\n]*\}"
    quoted = r'"(?:\\.|[^"\\\n])*"' if is_lexc else r'"[^"\n]*"'
    signs = "|".join([_SIGNS, "`", *_FOMA_SIGNS]) if is_foma else _SIGNS + r"|\?|`(?=\s*\[)"
    builtin = r"_[A-Za-z]+\(|[∀∃∈≠]|\|\|\|" if is_foma else "(?!)"
    return re.compile(
        rf"""(?:[ \t\n]+|{comment}[^\n]*)*(?:
          (?P<arrow>\((?:{_ARROW})\)|{_ARROW})
        | (?P<foreign>{builtin})
        | (?P<direction>\|\||//(?!/)|\\\\(?!\\)|\\/)
        | (?P<weight>::[-+]?[0-9]+(?:\.[0-9]+)?)
        | (?P<power>\^(?:[<>]?[ \t]*[0-9]+(?:,[0-9]+)?|\{{[0-9]+[ ]*,[ ]*[0-9]+\}}))
        | (?P<file>@(?:bin|txt|stxt|pl|re)?"[^"\n]+")
        | (?P<sign>{signs})
        | (?P<quoted>{quoted})
        | (?P<letters>{letters})
        | (?P<name>{_NAMES[dialect]})
        | (?P<other>.)
        | \Z)""",
        re.VERBOSE,
    )


def tokens_of(text: str, start: int, end: int, dialect: Dialect) -> Iterator[Token]:
    if dialect is Dialect.LEXC and _HAS_CONTEXTS.search(text, start, end):
        dialect = Dialect.HFST  # Outside rules, a lexc file may have `_` and `@` within a symbol.
    for match in _pattern(dialect).finditer(text, start, end):
        kind = match.lastgroup
        if kind is None:
            return
        written = match[kind]
        if kind == "sign":
            kind = _sign(written)
        elif written in ("0", "?", '""'):
            kind = _SPELLINGS.get(written, written)
        yield Token(kind, written, match.end() - len(written), match.end())


def _sign(written: str) -> str:
    for repeatable in ("_", "..."):
        if written.startswith(repeatable):
            return repeatable
    return _SPELLINGS.get(written, written)


_BACKSLASH = re.compile(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)")
_CODE_POINT = re.compile(r"\\(u[0-9a-fA-F]{4})")
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}


def _unescaped(match: re.Match[str]) -> str:
    code = match[1]
    if len(code) == 1:
        return _CONTROLS.get(code, code)
    number = int(code[1:], 16)
    return match[0] if 0xD800 <= number <= 0xDFFF else chr(number)


def symbol_of(token: Token, dialect: Dialect) -> str:
    """A name or a quoted symbol, without its quotes and escapes."""
    if token.kind == "quoted":
        return (_CODE_POINT if dialect is Dialect.FOMA else _BACKSLASH).sub(_unescaped, token.text[1:-1])
    return re.sub("%(.)", r"\1", token.text) if "%" in token.text else token.text


def is_name(text: str, dialect: Dialect) -> bool:
    """Whether it can be written as it is, with no quotes or escapes."""
    return [token[:2] for token in tokens_of(text, 0, len(text), dialect)] == [("name", text)] and "%" not in text


def written(symbol: str, dialect: Dialect = Dialect.HFST) -> str:
    """A symbol as an expression has to spell it."""
    if is_name(symbol, dialect):
        return symbol
    return re.sub(r"\W|[_0]", r"%\g<0>", symbol) if '"' in symbol or "\\" in symbol else f'"{symbol}"'
