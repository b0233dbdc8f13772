"""Names, outline and completion in a script."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import NEAR, Editor
from morphls.formalisms.xerox.scope import Definition
from morphls.formalisms.xerox.tokens import is_name, written
from morphls.formalisms.xerox.tree import Dialect
from morphls.formalisms.xfst.commands import COMMANDS
from morphls.formalisms.xfst.files import READING
from morphls.formalisms.xfst.hover import hover
from morphls.formalisms.xfst.part import XfstPart, script_in
from morphls.formalisms.xfst.reader import Command, ScriptFile, script_file
from morphls.formalisms.xfst.script import Script
from morphls.ide.completion import typed_at
from morphls.model.answers import Completions, Hover, Listing, Name, Occurrence, Offer, Topic
from morphls.query.files import File, beside
from morphls.text.names import nfc
from morphls.text.source import Span

_TYPED = re.compile(r'(?:"[^\s"]*|(?:%.|[^\s!"%:;_,.@<>(){}\[\]|&*+?~\\/^$-])*%?)$')
_NOT_CODE = re.compile(r'%.|"[^"]*"|\{[^}]*\}|\.#\.')
_FILE_TYPED = re.compile(r"[^\s/\\<]*$")


class XfstEditor(Editor):
    def occurrences(self, compilation: Compilation, file: File) -> list[Occurrence]:
        return _occurrences(*_script_of(compilation, file))

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]:
        """Of several definitions of one name, that which holds here."""
        uses = _script_of(compilation, file)[0].scope.uses
        return [
            one.span for span, one in uses.items() if span.source is file.source and span.start <= offset <= span.end
        ]

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return hover(*_script_of(compilation, file), offset)

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        script, read = _script_of(compilation, file)
        before, typed = typed_at(file, offset, _TYPED)
        if typed.startswith('"') and _NOT_CODE.sub("", before).count('"') % 2:
            before, typed = before + typed[0], ""
        span = file.source.span(offset - len(typed), offset)
        command = next((one for one in reversed(read.commands) if one.keyword.start < span.start), None)
        if command and command.kind in READING and "\n" not in file.source.text[command.keyword.end : offset]:
            return _file_names(file, command, offset, listing)
        if re.search(r'[!#{"]', _NOT_CODE.sub("", before)) or (not typed and before[-1:] in (";", ".", '"', "/", "+")):
            return Completions(span, [])
        is_open = (
            command and command.tokens is not None and (command.end >= span.start or not _is_closed(read, command))
        )
        if read.has_commands and not before.strip() and not is_open:
            return Completions(span, [Offer(name, "keyword", "command") for name in COMMANDS])
        if command and command.kind == "define" and not file.source.text[command.keyword.end : span.start].strip():
            return Completions(span, [])
        return Completions(span, list(_offers(compilation, script, read, span)))

    def outline(self, file: File) -> list[Topic]:
        read = script_file(file)
        return [topic for command in read.commands for topic in _topic(read, command)]

    def misspelling(self, name: Name, new: str) -> str | None:
        if is_name(new, Dialect.HFST):
            return None
        return f"`{new}` is no name in a script, where spaces and most punctuation have a meaning of their own"

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        paths = {one.span.path for one in found}
        for script in _scripts(compilation):
            files = [file for file in script.files if file.source.path in paths]
            if any(not is_name(new, file.dialect) for file in files):
                return f"`{new}` is no name to foma"
            if files and (taken := _taken(script, new)):
                return taken
        return None


def _scripts(compilation: Compilation) -> list[Script]:
    part = compilation.part(XfstPart)
    return part.scripts if part else []


def _script_of(compilation: Compilation, file: File) -> tuple[Script, ScriptFile]:
    """A script that reads this version of a file, and how it reads it."""
    for script in _scripts(compilation):
        for read in script.files:
            if read.source is file.source:
                return script, read
    return script_in(compilation, script_file(file)), script_file(file)


def _name(script: Script, definition: Definition) -> Name:
    if definition not in script.definitions:
        return Name("parameter", definition.name, (definition.whole.path, definition.whole.start))
    return Name("definition", nfc(definition.name), script.files[0].source.path)


@lru_cache(4)
def _occurrences(script: Script, file: ScriptFile) -> list[Occurrence]:
    declared = [one for definition in script.definitions for one in (definition, *definition.parameters)]
    names = {definition: _name(script, definition) for definition in declared}
    found = [Occurrence(name, one.span, True) for one, name in names.items()]
    found += [Occurrence(names[definition], span) for span, definition in script.scope.uses.items()]
    found += [Occurrence(Name("file", path), span) for span, path in script.named_files.paths.items()]
    for span, node in script.scope.symbols.items():
        if span not in script.scope.uses:
            found.append(Occurrence(Name("symbol", nfc(node.text)), span))
    return sorted((one for one in found if one.span.source is file.source), key=lambda one: one.span.start)


def _taken(script: Script, new: str) -> str | None:
    for definition in script.definitions:
        for one in (definition, *definition.parameters):
            if one.name == new:
                return f"`{new}` is already defined, on line {one.span.line}"
    for file in script.files:
        for token in (token for command in file.commands for token in command.tokens or ()):
            if token.kind in ("name", "quoted") and token.text.strip('"') == new:
                return f"`{new}` is already a symbol, on line {file.span(token).line}"
    return None


def _is_closed(file: ScriptFile, command: Command) -> bool:
    return file.source.text[command.end - 1 : command.end] == ";"


def _offers(compilation: Compilation, script: Script, file: ScriptFile, typed: Span) -> Iterator[Offer]:
    """What is defined before a place, the nearest first; then the symbols of several characters."""
    seen = set()
    for definition in reversed(script.definitions):
        is_here = definition.span.source is file.source
        if is_here and definition.whole.start < typed.start <= definition.whole.end:
            yield from (Offer(one.name, "parameter", "parameter") for one in definition.parameters)
        elif (not is_here or definition.whole.end <= typed.start) and definition.name not in seen:
            seen.add(definition.name)
            yield Offer(definition.span.text, "definition", "function" if definition.parameters else "definition")
    symbols = {node.text for span, node in script.scope.symbols.items() if span.end != typed.end}
    for other in compilation.files.values():
        formalism = compilation.formalism_of(other)
        if formalism.info.name != "xfst" and other in compilation.sources.formalism_of:
            head = formalism.editor.within(compilation, other, 0, NEAR)
            symbols.update(one.name.text for one in head if one.declares and one.name.space == "symbol")
    for symbol in sorted(symbols - seen):
        if len(symbol) > 1:
            yield Offer(written(symbol, file.dialect), "symbol", "symbol")


def _file_names(file: File, command: Command, offset: int, listing: Listing) -> Completions:
    _, typed = typed_at(file, offset, _FILE_TYPED)
    folder = file.source.text[command.keyword.end : offset - len(typed)].strip(" \t<")
    names = listing(beside(file.source.path, folder or os.curdir))
    offers = [Offer(name, "folder" if name.endswith("/") else "file", "") for name in names]
    return Completions(file.source.span(offset - len(typed), offset), offers)


def _topic(file: ScriptFile, command: Command) -> Iterator[Topic]:
    whole, tokens = file.whole(command), command.tokens or ()
    text = " ".join(file.source.text[tokens[0].start : tokens[-1].end][:200].split())[:60] if tokens else ""
    if command.kind == "define":
        name, *parameters = command.arguments
        title = f"{name.text}({', '.join(one.text for one in parameters)})" if parameters else name.text
        is_rule = any(token.kind == "arrow" for token in tokens)
        yield Topic(title, "rule" if is_rule else "definition", whole, file.span(name), text)
    elif command.kind == "regex" and file.has_commands:
        yield Topic("regex", "rule", whole, file.span(command.keyword), text)
    elif command.kind in READING and (named := file.file_name(command)) and named[0].strip():
        yield Topic(named[0], "import", whole, named[1])
