"""Reads a script into its commands. After a fault it goes on with the next command."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from morphls.formalisms.xerox.reader import read_tokens
from morphls.formalisms.xerox.tokens import Token, symbol_of, tokens_of
from morphls.formalisms.xerox.tree import Dialect, Node
from morphls.formalisms.xfst.commands import COMMANDS, PASSED_OVER, command_at
from morphls.limits import checkpoint
from morphls.query.files import File, Reader
from morphls.text.diagnostic import Diagnostic, Fix, Severity
from morphls.text.source import Source, Span
from morphls.text.suggestions import nearest

_BLANK = re.compile(r"(?:[\s;]+|[!#][^\n]*)*")
_ARGUMENT = re.compile(r'[ \t]*(?![!#])("[^"\n]+"|(?:%.|[^\s;])+)')
_NAME = re.compile(r"[ \t]+((?:%.|[^][\s;(){}\"!#])(?:%.|[^][\s;(){}\"!])*)(\([^()\n]*\))?")
_NO_BODY = re.compile(r"[ \t]*(?:;|(?:[!#][^\n]*)?(?:\n|\Z))")
_NEXT_COMMAND = re.compile(r"(?:def(?:ine)?[ \t]+[^\s|&;\]]|(?:read[ \t]+)?regex[ \t\n]+[^\s|&;\]]|read[ \t]+lexc)")
_END_OF_INPUT = re.compile(r"^(?:<ctrl-d>|END;?)[ \t]*$|\x04|\Z", re.MULTILINE)


class Command(NamedTuple):
    kind: str
    """One of the names in `commands`."""
    keyword: Token
    end: int
    arguments: tuple[Token, ...] = ()
    """For `define`, the name, and then the parameters of a function."""
    tokens: tuple[Token, ...] | None = None
    """Those of its expression, if it has one."""
    expression: Node | None = None
    """None after a syntax error, too."""


@dataclass(eq=False)
class ScriptFile:
    source: Source
    dialect: Dialect
    has_commands: bool
    commands: list[Command] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    swallowed: set[str] = field(default_factory=set)
    """The keywords and names that a forgotten `;` has made symbols of."""

    def span(self, part: Token | Node) -> Span:
        return self.source.span(part.start, part.end)

    def whole(self, command: Command) -> Span:
        return self.source.span(command.keyword.start, command.end)

    def file_name(self, command: Command) -> tuple[str, Span] | None:
        """Of the file that a command reads or writes."""
        words = [word for word in command.arguments if word.text not in ("<", ">")]
        if not words:
            return None
        span = self.source.span(words[0].start, words[-1].end)
        return span.text.lstrip("<>").strip('"'), span


def dialect_of(path: str) -> Dialect:
    return Dialect.FOMA if path.lower().endswith(".foma") else Dialect.HFST


def is_script(source: Source) -> bool:
    """Whether it has commands. Otherwise it is a bare expression, as `hfst-regexp2fst` reads it."""
    if source.path.lower().endswith((".xfscript", ".xfst", ".foma")):
        return True
    start = _skip(source.text, 0)
    return bool(re.compile(r"(?:define|def|regex|read|source|set|clear|echo)\s").match(source.text, start))


def _skip(text: str, offset: int) -> int:
    blank = _BLANK.match(text, offset)
    return blank.end() if blank else offset


def script_file(file: File, dialect: Dialect | None = None, has_commands: bool | None = None) -> ScriptFile:
    """Unless the caller knows better, the file's name and first word say how it is read."""
    if has_commands is None:
        has_commands = is_script(file.source)
    return _reader(dialect or dialect_of(file.source.path), has_commands)(file)


@cache
def _reader(dialect: Dialect, has_commands: bool) -> Reader[ScriptFile]:
    return Reader(lambda source, _: read_script(source, dialect, has_commands))


def read_script(source: Source, dialect: Dialect, has_commands: bool) -> ScriptFile:
    """Each expression of a file without commands is read as if `regex` stood before it."""
    reader = _Reader(ScriptFile(source, dialect, has_commands))
    offset = _skip(source.text, 0)
    while offset < len(source.text):
        checkpoint()
        offset = _skip(source.text, reader.command(offset) if has_commands else reader.bare_expression(offset))
    return reader.file


class _Reader:
    def __init__(self, file: ScriptFile) -> None:
        self.file = file
        self.source = file.source
        self.text = file.source.text

    def fault(self, start: int, end: int, summary: str, *notes: str, fix: Fix | None = None) -> None:
        fixes = (fix,) if fix else ()
        span = self.source.span(start, end)
        self.file.diagnostics.append(Diagnostic("syntax", "error", span, summary, notes=notes, fixes=fixes))

    def add(self, command: Command) -> int:
        self.file.commands.append(command)
        return command.end

    def bare_expression(self, start: int) -> int:
        return self.with_expression(Command("regex", Token("keyword", "", start, start), start), is_bare=True)

    def command(self, start: int) -> int:
        found = command_at(self.text, start)
        if found is None:
            return self.unknown(start)
        kind, end = found
        command = Command(kind, Token("keyword", self.text[start:end], start, end), end)
        if kind == "regex":
            return self.with_expression(command)
        if kind == "define":
            return self.definition(command)
        arguments: list[Token] = []
        while match := _ARGUMENT.match(self.text, end):
            end = match.end()
            arguments.append(Token("word", match[1], *match.span(1)))
        self.add(command._replace(end=end, arguments=tuple(arguments)))
        if kind == "quit":
            return len(self.text)
        if kind == "inspect" or (kind == "apply" and not arguments):
            return next(_END_OF_INPUT.finditer(self.text, end)).end()
        if kind in ("apply", "system", PASSED_OVER):
            return self.source.line_end(end)
        return end

    def unknown(self, start: int) -> int:
        word = self.text[start : self.source.line_end(start)].split()[0][:60]
        meant = nearest(word, [command.split()[0] for command in COMMANDS])
        end = start + len(word)
        if meant and meant != word:
            fix = Fix(f"Change to `{meant}`", ((self.source.span(start, end), meant),))
            self.fault(start, end, f"there is no command `{word}`", f"hint: did you mean `{meant}`?", fix=fix)
        else:
            self.fault(start, end, f"expected a command, such as `define` or `regex`, but found `{word}`")
        if meant in ("define", "regex") and meant != word:
            command = Command(meant, Token("keyword", word, start, end), end)
            return self.definition(command) if meant == "define" else self.with_expression(command)
        self.add(Command("faulty", Token("keyword", word, start, end), end))
        return self.next_command(end)

    def next_command(self, offset: int) -> int:
        """Where the next line begins that begins with a command."""
        while True:
            offset = _skip(self.text, self.source.line_end(offset))
            if offset >= len(self.text) or command_at(self.text, offset):
                return offset

    def definition(self, command: Command) -> int:
        match = _NAME.match(self.text, command.end)
        if match is None:
            self.fault(command.keyword.start, command.end, "expected the name of the definition after this")
            return self.next_command(command.end)
        names = [Token("name", match[1], *match.span(1))]
        if match[2]:
            found = re.compile(r"[^\s,()]+").finditer(self.text, *match.span(2))
            names += [Token("name", one[0], *one.span()) for one in found]
        plain = tuple(name._replace(text=symbol_of(name, self.file.dialect)) for name in names)
        command = command._replace(arguments=plain, end=match.end())
        ending = _NO_BODY.match(self.text, match.end())
        if match[2] or not ending:
            return self.with_expression(command)
        following = _skip(self.text, ending.end())
        if ending[0].endswith(";") or following == len(self.text) or command_at(self.text, following):
            return self.add(command)
        if not ending[0].strip():
            summary = f"{self.file.dialect.value} takes `{match[1]}` from the stack, since nothing follows on its line"
            hint = "hint: begin the expression on this line"
            self.file.diagnostics.append(
                Diagnostic("syntax", "warning", self.file.span(names[0]), summary, notes=(hint,))
            )
        return self.with_expression(command)

    def with_expression(self, command: Command, *, is_bare: bool = False) -> int:
        tokens, ending = self.tokens_from(command.end, is_bare)
        if ending.text not in (";", "") and (joined := self.run_together(command, tokens, ending)):
            return self.add(joined)
        last = tokens[-1].end if tokens else command.end
        is_closed = ending.text == ";"
        if not ending.text:
            ending = Token("end", "", max(last - 1, 0), last)
        expression = read_tokens(self.source, [*tokens, ending], self.file.dialect, self.file.diagnostics)
        if expression and not is_closed and not is_bare:
            self.no_semicolon(tokens[-1], "error")
        self.add(command._replace(end=ending.end if is_closed else last, tokens=tuple(tokens), expression=expression))
        if is_closed:
            return ending.end
        return ending.start if ending.text else len(self.text)

    def tokens_from(self, start: int, is_bare: bool = False) -> tuple[list[Token], Token]:
        """Those up to a `;` or the next command, and that."""
        tokens: list[Token] = []
        for token in tokens_of(self.text, start, len(self.text), self.file.dialect):
            if token.kind == ";" or (token.kind == "name" and tokens and not is_bare and self.begins_command(token)):
                return tokens, token._replace(kind="end")
            tokens.append(token)
        return tokens, Token("end", "", len(self.text), len(self.text))

    def run_together(self, command: Command, tokens: list[Token], keyword: Token) -> Command | None:
        """Where a `;` is forgotten, the compilers take the next command for more symbols, if that can be read."""
        rest, ending = self.tokens_from(keyword.start)
        expression = read_tokens(self.source, [*tokens, *rest, ending], self.file.dialect, [])
        if expression is None or ending.text != ";":
            return None
        self.no_semicolon(tokens[-1], "warning", f"without it, `{keyword.text}` and what follows are taken for symbols")
        self.file.swallowed.update(token.text for token in rest[:2])
        return command._replace(end=ending.end, tokens=(*tokens, *rest), expression=expression)

    def no_semicolon(self, last: Token, severity: Severity, *notes: str) -> None:
        fix = Fix("Add `;`", ((self.source.span(last.end, last.end), " ;"),))
        fault = Diagnostic(
            "syntax", severity, self.file.span(last), "expected `;` after this", notes=notes, fixes=(fix,)
        )
        self.file.diagnostics.append(fault)

    def begins_command(self, token: Token) -> bool:
        """Whether a `;` must have been forgotten before it, though the compilers would take it for a symbol."""
        if not _NEXT_COMMAND.match(self.text, token.start):
            return False
        return not self.text[self.source.line_start(token.start) : token.start].strip()
