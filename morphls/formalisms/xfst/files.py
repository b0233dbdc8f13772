"""Follows the files that a script names."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from morphls.formalisms.xerox import nets
from morphls.formalisms.xerox.nets import Net
from morphls.formalisms.xerox.scope import Definition, Scope
from morphls.formalisms.xfst.listings import listed
from morphls.formalisms.xfst.operations import lexicon_transducer
from morphls.formalisms.xfst.reader import is_script
from morphls.fst.transducers.flags import flags_among
from morphls.lexicons.continuation.links import Continuations
from morphls.limits import LIMITS, Budget, LimitError
from morphls.query.files import UnreadableError, beside, identity
from morphls.text.source import Source, Span

_FORMS = {"@txt": "text", "@stxt": "spaced-text", "@pl": "prolog"}
_COMPILED = ("@", "@bin", "load stack")
_SOURCES = (".regex", ".xfscript", ".xfst", ".foma", ".lexc")
_FOLDERS_ABOVE = 4
"""A build runs a script from the project's root, or from a folder between that and the script."""


class Folder(Protocol):
    """What a script needs of its surroundings."""

    def exists(self, path: str) -> bool: ...

    def source(self, path: str) -> Source:
        """Raises `UnreadableError`."""

    def lexicon(self, path: str) -> Continuations[Any]:
        """That of a lexc file. Raises `UnreadableError`."""


class NamedFiles:
    def __init__(self, scope: Scope, folder: Folder, result_of: Callable[[Source, bool], Net | None]) -> None:
        self.saved: dict[str, list[Net]] = {}
        """What the script would have written, by the file's name."""
        self.saved_definitions: dict[str, dict[str, Definition]] = {}
        self.paths: dict[Span, str] = {}
        """The files that were found, by the place that names them."""
        self.lexicon_paths: list[str] = []
        self._scope = scope
        self._folder = folder
        self._result_of = result_of
        self._open: list[str] = []
        self._budget = Budget("results")

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        self._open.append(path)
        try:
            yield
        finally:
            self._open.pop()

    def _find(self, name: str, span: Span) -> str | None:
        nearby = [beside(span.path, name), beside(self._open[0], name)]
        above = [beside(self._open[0], "../" * count + name) for count in range(1, _FOLDERS_ABOVE + 1)]
        # Only a name with a folder in it is looked for from above, lest a stray file of that name be taken.
        is_nested = "/" in name and not name.startswith("..")
        return next(filter(self._folder.exists, nearby + above if is_nested else nearby), None)

    def _source(self, name: str, span: Span) -> Source | None:
        path = self._find(name, span) or beside(span.path, name)
        try:
            source = self._folder.source(path)
        except UnreadableError as error:
            self._scope.fault("unreadable-file", span, f"cannot read `{name}`: {error.reason}")
            return None
        self.paths[span] = path
        return source

    def follow(self, name: str, span: Span, run: Callable[[Source, bool], object]) -> bool:
        """Run the script, or read the expression, in a file. The result says whether that could be done."""
        source = self._source(name, span)
        if source is None:
            return False
        if identity(source.path) in map(identity, self._open):
            self._scope.fault("not-allowed", span, f"`{name}` is being read already, so this would never end")
            return False
        if len(self._open) * 10 > LIMITS.nesting:
            raise LimitError("nesting")
        self._budget.spend(10)
        with self.reading(source.path):
            run(source, is_script(source))
        return True

    def net(self, form: str, name: str, span: Span) -> Net:
        """`form` is the operator or the command that names the file, or else the form of a listing."""
        if self.saved.get(name):
            return self.saved[name][-1]
        if form in _COMPILED:
            return self._from_its_source(name, span)
        if form == "read lexc":
            return self._lexicon(name, span)
        if form == "@re":
            return self._built_by(name, span)
        source = self._source(name, span)
        if source is None:
            return nets.broken(span)
        net = self._scope.made(listed, [self._scope.dialect, _FORMS.get(form, form), source.text], span)
        return nets.named(net, os.path.basename(name))

    def definitions(self, name: str, span: Span) -> dict[str, Definition]:
        if name not in self.saved_definitions:
            self._scope.fault("unreadable-file", span, f"morphls reads no compiled file, such as `{name}`")
        return self.saved_definitions.get(name, {})

    def _built_by(self, name: str, span: Span) -> Net:
        results: list[Net | None] = []
        if not self.follow(name, span, lambda *file: results.append(self._result_of(*file))):
            return nets.broken(span)
        if results[0] is None:
            return self._scope.fault("not-allowed", span, f"`{name}` builds no transducer")
        return nets.named(results[0], os.path.splitext(os.path.basename(name))[0])

    def _from_its_source(self, name: str, span: Span) -> Net:
        """`x.hfst` is taken to be compiled from `x.regex`, or from another source of that name."""
        stem = os.path.splitext(name)[0]
        for candidate in (base + suffix for base in (stem, stem.removesuffix(".compose")) for suffix in _SOURCES):
            path = self._find(candidate, span)
            if path and candidate != name and identity(path) not in map(identity, self._open):
                return self._lexicon(candidate, span) if path.endswith(".lexc") else self._built_by(candidate, span)
        summary = f"morphls reads no compiled file, and finds no source for `{name}`"
        hint = f"hint: it looks for `{os.path.basename(stem)}` with one of the endings {', '.join(_SOURCES)}"
        return self._scope.fault("unreadable-file", span, summary, hint)

    def _lexicon(self, name: str, span: Span) -> Net:
        source = self._source(name, span)
        if source is None:
            return nets.broken(span)
        lexicon = self._folder.lexicon(source.path)
        self.lexicon_paths.append(source.path)
        net = self._scope.made(lexicon_transducer, [self._scope.dialect, lexicon], span)
        step = net.steps[0]._replace(lexicon=lexicon, name=os.path.basename(name))
        return Net(net.term, (step,), frozenset(flags_among(lexicon.lower_symbols)), has_lexicon=True)
