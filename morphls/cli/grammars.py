"""Opens the grammars that commands are given. The compiler is imported only for one that is read from source."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from morphls.cli.files import existing, shown_path
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.compiler.compilation import Compilation
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.transducer import Transducer
    from morphls.text.diagnostic import Diagnostic

grammar_argument = click.argument("grammar", type=click.Path(), metavar="GRAMMAR")
paths_argument = click.argument("paths", nargs=-1, required=True, type=click.Path(), metavar="PATH...")


def is_mfst(path: str) -> bool:
    return path.lower().endswith(".mfst")


def open_relation(path: str) -> Morphology | Transducer:
    """What analyses and generates, from a source of any kind or from an `.mfst`."""
    return open_mfst(path) if is_mfst(path) else open_source(path).morphology


def open_mfst(path: str) -> Transducer:
    from morphls.fst.runtime.mfst import MfstError, loads

    try:
        with open(path, "rb") as file:
            return loads(file.read())
    except OSError as error:
        raise MorphlsError(f"cannot read {path}: {error.strerror}") from None
    except MfstError as error:
        raise MorphlsError(f"cannot read {path}: {error}") from None


def open_source(path: str) -> Compilation:
    """The grammar in a file, or the only one in a folder. If it has errors, they end the command. No test is run."""
    from morphls.api import GrammarError

    compilation, errors = _diagnosed(path)
    if errors:
        raise GrammarError(errors)
    return compilation


@contextmanager
def open_despite_errors(path: str) -> Iterator[Compilation]:
    """As `open_source`, for commands that help to mend a grammar: they answer first and then fail."""
    compilation, errors = _diagnosed(path)
    if errors:
        from morphls.cli.terminal import show_diagnostics

        show_diagnostics(errors, sys.stderr)
    yield compilation
    if errors:
        raise click.exceptions.Exit(1)


def _diagnosed(path: str) -> tuple[Compilation, list[Diagnostic]]:
    from morphls.compiler.diagnose import diagnose
    from morphls.project.workspace import Workspace

    roots = grammar_files([path])
    if len(roots) > 1:
        listed = ", ".join(map(shown_path, roots[:5])) + ", …" * (len(roots) > 5)
        raise MorphlsError(f"{path} stands for {len(roots)} grammars, so name one: {listed}")
    compilation = Workspace().compile(roots[0])
    return compilation, [one for one in diagnose(compilation) if one.severity == "error"]


def grammar_files(paths: Iterable[str]) -> list[str]:
    """The first file of each grammar that paths stand for. There is at least one."""
    from morphls.project.formalisms import FORMALISMS
    from morphls.project.workspace import Workspace

    found = list(existing(paths))
    for path in found:
        if is_mfst(path):
            raise MorphlsError(f"{path} is a compiled transducer, and this command needs the grammar's source")
        if os.path.isfile(path) and path.lower().endswith((".tsv", ".csv", ".yaml", ".yml")):
            raise MorphlsError(f"{path} is a table or a list of tests: name the grammar that reads it")
    if roots := Workspace().roots(found):
        return roots
    raise MorphlsError(f"there is no grammar ({', '.join(FORMALISMS.suffixes)}) in {', '.join(found)}")


class Compilations:
    """Compiles each grammar that paths stand for, in turn. One that cannot be read is named, and the rest go on."""

    def __init__(self, paths: Iterable[str]) -> None:
        self.roots = grammar_files(paths)
        self._unread = 0

    def __iter__(self) -> Iterator[tuple[str, Compilation]]:
        from morphls.cli.streams import complain
        from morphls.project.workspace import Workspace
        from morphls.query.files import UnreadableError

        workspace = Workspace()
        for root in self.roots:
            try:
                yield root, workspace.compile(root)
            except UnreadableError as error:
                complain(str(error))
                self._unread += 1
            workspace.forget(root)

    @property
    def read(self) -> int:
        return len(self.roots) - self._unread

    def exit(self, *, failed: bool) -> click.exceptions.Exit:
        return click.exceptions.Exit(2 if self._unread else int(failed))
