"""Finds and follows the files that a script names."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from morphls.compiler.formalism import Import
from morphls.formalisms.xerox import nets
from morphls.formalisms.xerox.nets import Net
from morphls.formalisms.xerox.scope import Definition, Scope
from morphls.formalisms.xfst.listings import listed
from morphls.formalisms.xfst.operations import lexicon_transducer
from morphls.formalisms.xfst.reader import ScriptFile, is_script, script_file
from morphls.fst.transducers.flags import flags_among
from morphls.lexicons.continuation.links import Continuations
from morphls.limits import LIMITS, Budget, LimitError
from morphls.query.files import File, UnreadableError, beside, identity
from morphls.text.source import Span

_LISTINGS = {
    "@txt": "text",
    "@stxt": "spaced-text",
    "@pl": "prolog",
    **{f"read {form}": form for form in ("att", "prolog", "text", "spaced-text")},
}
_COMPILED = ("@", "@bin", "load stack")
READING = ("source", "read lexc", "load defined", *_COMPILED, *_LISTINGS)
WRITING = ("save stack", "save defined", "write")
_SOURCES = (".regex", ".xfscript", ".xfst", ".foma", ".lexc")
_FOLDERS_ABOVE = 4


class Folder(Protocol):
    """What a script needs of its surroundings."""

    def exists(self, path: str) -> bool: ...

    def file(self, path: str) -> File:
        """Raises `UnreadableError`."""

    def lexicon(self, path: str) -> Continuations[Any]:
        """That of a lexc file. Raises `UnreadableError`."""


def _found(way: str, name: str, script: str, exists: Callable[[str], bool]) -> str | None:
    """`way` is the command or operator that names the file. `x.hfst` stands for its source, such as `x.regex`.

    A script may be run from a folder above its own, so a name with a folder in it is looked for from there too.
    """
    names = [name]
    if way in _COMPILED:
        stem = os.path.splitext(name)[0]
        names = [base + suffix for base in (stem, stem.removesuffix(".compose")) for suffix in _SOURCES]
        names = [one for one in names if one != name and identity(beside(script, one)) != identity(script)]
    levels = 1 + _FOLDERS_ABOVE if "/" in name and not name.startswith(("/", "..")) else 1
    paths = (beside(script, "../" * level + one) for level in range(levels) for one in names)
    return next(filter(exists, paths), None if way in _COMPILED else beside(script, name))


def _is_lexicon(way: str, path: str) -> bool:
    return way == "read lexc" or (way in _COMPILED and path.endswith(".lexc"))


def imports_of(file: ScriptFile, exists: Callable[[str], bool]) -> Iterator[Import]:
    written = set()
    for command in file.commands:
        named = [(one.text.partition('"'), file.span(one)) for one in command.tokens or () if one.kind == "file"]
        wanted = [(way, name[:-1], span) for (way, _, name), span in named]
        if (argument := file.file_name(command)) and command.kind in WRITING:
            written.add(argument[0])
        elif argument and command.kind in READING and command.kind != "load defined":
            wanted.append((command.kind, *argument))
        for way, name, span in wanted:
            if name not in written and "\0" not in name and (path := _found(way, name, file.source.path, exists)):
                yield Import(path, name, span, "lexc" if _is_lexicon(way, path) else "xfst", way in _LISTINGS)


class NamedFiles:
    def __init__(self, scope: Scope, folder: Folder, result_of: Callable[[ScriptFile], Net | None]) -> None:
        self.saved: dict[str, list[Net]] = {}
        """What the script would have written, by the file's name."""
        self.saved_definitions: dict[str, dict[str, Definition]] = {}
        self.paths: dict[Span, str] = {}
        """The files that were found, by the place that names them."""
        self._scope = scope
        self._folder = folder
        self._result_of = result_of
        self._open: list[str] = []
        self._budget = Budget("results")

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        self._open.append(identity(path))
        try:
            yield
        finally:
            self._open.pop()

    def _file(self, way: str, name: str, span: Span) -> File | None:
        path = None if "\0" in name else _found(way, name, span.path, self._folder.exists)
        if path is None:
            summary = f"morphls reads no compiled file, and finds no source for `{name}`"
            hint = f"hint: it looks for a file of that name that ends in {', '.join(_SOURCES)}"
            self._scope.fault("unreadable-file", span, summary, hint)
            return None
        try:
            file = self._folder.file(path)
        except UnreadableError as error:
            hint = "hint: a path counts from the folder of the file in which it is written"
            self._scope.fault("unreadable-file", span, f"cannot read `{name}`: {error.reason}", hint)
            return None
        self.paths[span] = path
        return file

    def follow(self, way: str, name: str, span: Span, run: Callable[[ScriptFile], object]) -> bool:
        """Run the script, or read the expression, in a file. The result says whether that could be done."""
        file = self._file(way, name, span)
        if file is None:
            return False
        if identity(file.source.path) in self._open:
            self._scope.fault("not-allowed", span, f"`{name}` is being read already, so this would never end")
            return False
        if len(self._open) * 10 > LIMITS.nesting:
            raise LimitError("nesting")
        self._budget.spend(10)
        has_own_dialect = way in _COMPILED and is_script(file.source)
        with self.reading(file.source.path):
            run(script_file(file, None if has_own_dialect else self._scope.dialect))
        return True

    def net(self, way: str, name: str, span: Span) -> Net:
        """`way` is the operator or the command that names the file."""
        if self.saved.get(name):
            return self.saved[name][-1]
        file = self._file(way, name, span)
        if file is None:
            return nets.broken(span)
        title = os.path.basename(file.source.path)
        if _is_lexicon(way, file.source.path):
            return self._lexicon(file.source.path, span)
        if way in _LISTINGS:
            net = self._scope.made(listed, [self._scope.dialect, _LISTINGS[way], file.source.text], span)
            return nets.named(net, title)
        results: list[Net | None] = []
        if not self.follow(way, name, span, lambda read: results.append(self._result_of(read))):
            return nets.broken(span)
        if results[0] is None:
            return self._scope.fault("not-allowed", span, f"`{title}` builds no transducer")
        return nets.named(results[0], os.path.splitext(title)[0])

    def _lexicon(self, path: str, span: Span) -> Net:
        try:
            lexicon = self._folder.lexicon(path)
        except UnreadableError as error:
            return self._scope.fault("unreadable-file", span, str(error))
        net = self._scope.made(lexicon_transducer, [self._scope.dialect, lexicon], span)
        step = net.steps[0]._replace(lexicon=lexicon, name=os.path.basename(path), has_lexicon=True)
        return Net(net.term, (step,), frozenset(flags_among(lexicon.lower_symbols)))

    def definitions(self, name: str, span: Span) -> dict[str, Definition]:
        if name not in self.saved_definitions:
            self._scope.fault("unreadable-file", span, f"morphls reads no compiled file, such as `{name}`")
        return self.saved_definitions.get(name, {})
