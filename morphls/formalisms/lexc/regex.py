"""Reads the Xerox regular expressions of lexc entries and definitions."""

from __future__ import annotations

import re

from morphls.formalisms.lexc.tree import LexcFile, Regex, Word
from morphls.formalisms.twolc.tokens import unescape
from morphls.limits import LIMITS, LimitError
from morphls.text.diagnostic import Diagnostic, Severity

_TOKEN = re.compile(
    r"""(?:[ \t\n]|![^\n]*)*(?:
      (?P<weight>::-?[0-9]+(?:\.[0-9]+)?)
    | (?P<power>\^(?:[<>]?[0-9]+(?:,[0-9]+)?|\{[0-9]+,[0-9]+\}))
    | (?P<foreign>\.[OPp]\.|\.-[ul]\.|\./\.|\.\#\.|<-|@"|\\\\\\|\$[.?]|[_,@])
    | (?P<sign>\.[ox]\.|\.[riul12](?![^ \t\n\])|&*+.-])|[][()|&*+~\\$/?:-])
    | (?P<quoted>"(?:\\.|[^"\\\n])*")
    | (?P<letters>\{(?:%.|[^}\n])*\})
    | (?P<name>(?:%.|[^][(){}|&*+~\\$/?:;"!%^<>,. \t\n-])+)
    | (?P<other>.)
    | \Z)""",
    re.VERBOSE,
)
_BACKSLASH = re.compile(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)")
_LEVELS = ((".o.", ".x."), ("|", "&", "-"))
_POSTFIXES = ("*", "+", ".r", ".i", ".u", ".l", ".1", ".2", "power")
_STARTERS = ("name", "quoted", "letters", "?", "[", "(", "~", "\\", "$")


def read_regex(file: LexcFile, start: int, end: int) -> Regex | None:
    """The expression in a stretch of the file; None, with a diagnostic in the file, if it has a fault."""
    try:
        return _Reader(file, start, end).read()
    except _Fault:
        return None


class _Fault(Exception):
    pass


def _unquoted(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else {"t": "\t", "n": "\n"}.get(code, code)


class _Reader:
    def __init__(self, file: LexcFile, start: int, end: int) -> None:
        self.file = file
        self.tokens: list[tuple[str, Word]] = []
        for match in _TOKEN.finditer(file.source.text, start, end):
            if kind := match.lastgroup:
                word = Word(match[kind], *match.span(kind))
                if kind == "weight":
                    file.weights.append(word)
                else:
                    self.tokens.append((word.text if kind == "sign" else kind, word))
        self.tokens.append(("end", Word(file.source.text[end : end + 1], end, min(end + 1, len(file.source.text)))))
        self.tokens.reverse()
        self.depth = 0

    @property
    def kind(self) -> str:
        return self.tokens[-1][0]

    def fault(self, word: Word, summary: str, code: str = "syntax", severity: Severity = "error") -> _Fault:
        self.file.diagnostics.append(Diagnostic(code, severity, self.file.span(word), summary))
        return _Fault()

    def expected(self, what: str) -> _Fault:
        kind, word = self.tokens[-1]
        if kind == "foreign":
            summary = f"morphls does not read the operator `{word.text}`, so this expression matches nothing"
            return self.fault(word, summary, "not-allowed", "warning")
        return self.fault(word, f"expected {what}, but found `{word.text}`")

    def deeper(self) -> Word:
        self.depth += 1
        if self.depth > LIMITS.nesting:
            raise self.fault(self.tokens[-1][1], str(LimitError("nesting")), "limit")
        return self.tokens.pop()[1]

    def read(self) -> Regex:
        result = self.binary(0)
        if self.kind != "end":
            raise self.expected("an operator or the end of the expression")
        return result

    def binary(self, level: int) -> Regex:
        depth = self.depth
        parts = [self.sequence() if level else self.binary(1)]
        operator = ""
        while self.kind in _LEVELS[level]:
            if self.kind == operator:
                self.tokens.pop()
            else:
                parts = [Regex(operator, tuple(parts))] if operator else parts
                operator = self.deeper().text
            parts.append(self.sequence() if level else self.binary(1))
        self.depth = depth
        return Regex(operator, tuple(parts)) if operator else parts[0]

    def sequence(self) -> Regex:
        parts: list[Regex] = []
        while not parts or self.kind in _STARTERS:
            depth = self.depth
            part = self.prefixed()
            while self.kind == "/":
                part = Regex(self.deeper().text, (part, self.prefixed()))
            parts.append(part)
            self.depth = depth
        return parts[0] if len(parts) == 1 else Regex(" ", tuple(parts))

    def prefixed(self) -> Regex:
        if self.kind in ("~", "$"):
            return Regex(self.deeper().text, (self.prefixed(),))
        result = self.pair()
        while self.kind in _POSTFIXES:
            text = self.deeper().text
            if text[0] == "^":
                counts = [int(digits.lstrip("0")[:9] or 0) for digits in re.findall("[0-9]+", text)]
                bounds = {">": (counts[0] + 1, -1), "<": (0, max(counts[0] - 1, 0))}
                result = Regex("^", (result,), counts=bounds.get(text[1], (counts[0], counts[-1])))
            else:
                result = Regex({".1": ".u", ".2": ".l"}.get(text, text), (result,))
        return result

    def pair(self) -> Regex:
        if self.kind == "\\":
            return Regex(self.deeper().text, (self.pair(),))
        result = self.atom()
        return Regex(self.deeper().text, (result, self.atom())) if self.kind == ":" else result

    def atom(self) -> Regex:
        kind, word = self.tokens[-1]
        if kind in ("[", "("):
            self.deeper()
            closing = "]" if kind == "[" else ")"
            inner = Regex(" ") if self.kind == closing else self.binary(0)
            if self.kind == "end":
                raise self.fault(word, f"this `{kind}` is never closed by `{closing}`")
            if self.kind != closing:
                raise self.expected(f"`{closing}`")
            self.tokens.pop()
            return inner if kind == "[" else Regex("()", (inner,))
        if kind not in ("name", "quoted", "letters", "?"):
            raise self.expected("a symbol or an opening bracket")
        self.tokens.pop()
        if kind == "?":
            return Regex("?")
        if word.text in ("0", '""'):
            return Regex(" ")
        if kind == "name":
            return Regex("name", word=word._replace(text=unescape(word.text)))
        if kind == "quoted":
            return Regex("symbol", word=word._replace(text=_BACKSLASH.sub(_unquoted, word.text[1:-1])))
        letters = re.compile("%.|.").finditer(self.file.source.text, word.start + 1, word.end - 1)
        return Regex(" ", tuple(Regex("symbol", word=Word(letter[0][-1], *letter.span())) for letter in letters))
