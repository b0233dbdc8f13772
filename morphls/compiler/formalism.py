"""What a front end provides. Each package of `formalisms` has one `Formalism`, which makes `Part`s."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from morphls.query.files import File, Files
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

if TYPE_CHECKING:
    from morphls.compiler.compilation import Compilation
    from morphls.compiler.editor import Editor
    from morphls.compiler.part import Part


class Info(NamedTuple):
    """What is known of a formalism before its package is imported."""

    name: str
    """Also the name of its package, and the identifier that editors give to its files."""
    suffixes: tuple[str, ...]
    comment: str
    """The mark that starts a comment."""
    has_layout: bool = False
    """Whether it has a standard layout, which `Formalism.formatted` gives."""


class Import(NamedTuple):
    """A file that another names."""

    path: str
    written: str
    """The path as the file has it."""
    span: Span
    formalism: str | None = None
    """How it is read, where its suffix does not decide that."""
    is_data: bool = False
    """Whether it is a table, which only the file that names it reads."""


class Formalism:
    """A package's module `formalism` has an instance under the name `FORMALISM`."""

    info: Info
    """Set by `Formalisms`."""

    def imports(self, file: File) -> Iterable[Import]:
        """In the order written. Like all parsing, this never fails."""
        return ()

    def reading_faults(self, file: File) -> Iterable[Diagnostic]:
        """Those that a file shows by itself, for an editor to have at once. `Part.check` reports them too."""
        return ()

    def companions(self, files: Files, file: File) -> list[File]:
        """The files that a file stands for when it is named alone. The grammar goes by the first."""
        return [file]

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        """What all the files of this formalism give to one grammar."""
        raise NotImplementedError

    def allowed_codes(self, line: str) -> frozenset[str]:
        """The codes that an `allow(a, b)` in a line's comment silences."""
        comment = re.search(rf"{re.escape(self.info.comment)}\s*allow\(([^()]*)\)", line)
        return frozenset(comment[1].replace(",", " ").split()) if comment else frozenset()

    def formatted(self, source: Source) -> str | list[Diagnostic]:
        """The text in the standard layout, or the syntax errors that keep it from being laid out."""
        return source.text

    @cached_property
    def editor(self) -> Editor:
        return self.make_editor()

    def make_editor(self) -> Editor:
        """Import it here, since no command but `serve` should wait for that."""
        raise NotImplementedError


class Formalisms:
    """The list of formalisms. Each is imported when a file first needs it. The first reads files of unknown suffix."""

    def __init__(self, package: str, infos: Sequence[Info]) -> None:
        self._package = package
        self.infos = {info.name: info for info in infos}
        self.default = infos[0]
        self._by_suffix = {suffix: info for info in infos for suffix in info.suffixes}
        self.suffixes = tuple(self._by_suffix)
        self.formatted = tuple(suffix for suffix, info in self._by_suffix.items() if info.has_layout)

    def named(self, name: str) -> Formalism:
        formalism: Formalism = import_module(f"{self._package}.{name}.formalism").FORMALISM
        formalism.info = self.infos[name]
        return formalism

    def of(self, path: str) -> Formalism:
        return self.named(self._by_suffix.get(os.path.splitext(path)[1].lower(), self.default).name)

    def is_grammar(self, path: str) -> bool:
        return path.lower().endswith(self.suffixes)
