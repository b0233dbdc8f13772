"""Opens the grammars that commands are given. The compiler is imported only for one that is read from source."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import click

from morphls.cli.files import existing, shown_path
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.compiler.compilation import Compilation
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.transducer import Transducer
    from morphls.project.workspace import Workspace
    from morphls.text.diagnostic import Diagnostic

F = TypeVar("F", bound=Callable[..., object])

paths_argument = click.argument("paths", nargs=-1, required=True, type=click.Path(), metavar="PATH...")


def _remember(context: click.Context, parameter: click.Parameter, value: object) -> None:
    context.meta[f"morphls.{parameter.name}"] = value


def grammar_argument(command: F) -> F:
    """GRAMMAR, with the options that choose among its transducers. The functions here that open it heed them."""
    option = partial(click.option, expose_value=False, callback=_remember)
    variant = option("--variant", metavar="NAME", help="Use another of a repository's transducers.")
    normative = option("--normative", is_flag=True, help="Accept only the words that `generate` writes.")
    return click.argument("grammar", type=click.Path(), metavar="GRAMMAR")(variant(normative(command)))


def _choice() -> tuple[str | None, bool]:
    """What `--variant` and `--normative` say."""
    context = click.get_current_context(silent=True)
    meta = context.meta if context else {}
    return meta.get("morphls.variant"), bool(meta.get("morphls.normative"))


def is_mfst(path: str) -> bool:
    return path.lower().endswith(".mfst")


def open_relation(path: str) -> Morphology | Transducer:
    """What analyses and generates, from a source of any kind or from an `.mfst`."""
    return open_mfst(path) if is_mfst(path) else open_source(path).morphology


def open_mfst(path: str) -> Transducer:
    from morphls.fst.runtime.mfst import MfstError, loads

    variant, normative = _choice()
    if variant is not None:
        raise MorphlsError(f"{path} is compiled already: give --variant to `morphls compile`")
    try:
        with open(path, "rb") as file:
            transducer = loads(file.read())
    except OSError as error:
        raise MorphlsError(f"cannot read {path}: {error.strerror}") from None
    except MfstError as error:
        raise MorphlsError(f"cannot read {path}: {error}") from None
    return transducer.normative if normative else transducer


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
    from morphls.compiler.diagnose import errors_of
    from morphls.project.workspace import Workspace

    workspace = Workspace()
    roots = grammar_files([path], workspace)
    repositories = list(filter(os.path.isdir, roots))
    roots = repositories or _without_scripts(roots)
    if len(roots) > 1:
        listed = ", ".join(map(shown_path, roots[:5])) + (", …" if len(roots) > 5 else "")
        raise MorphlsError(f"{path} stands for {len(roots)} grammars, so name one: {listed}")
    variant, normative = _choice()
    compilation = workspace.compile(roots[0], variant=variant, normative=normative)
    if repositories:
        return compilation, _of_repository(compilation)
    return compilation, errors_of(compilation)


def _without_scripts(roots: list[str]) -> list[str]:
    """Expressions and scripts that lie beside one other grammar are no rivals to it."""
    from morphls.cli.streams import complain
    from morphls.project.formalisms import FORMALISMS
    from morphls.project.kinds import is_script

    scripts = list(filter(is_script, roots))
    others = [root for root in roots if root not in scripts]
    if len(others) != 1:
        return roots
    suffix = FORMALISMS.default.suffixes[0]
    for script in scripts:
        complain(f"{shown_path(script)} is not applied: a {suffix} file can import it after the lexicon", "note")
    return others


def _of_repository(compilation: Compilation) -> list[Diagnostic]:
    """The errors that leave no transducer. Of any other loss one line tells, for the user may not own the fault."""
    from morphls.cli.streams import complain
    from morphls.compiler.diagnose import local_diagnostics
    from morphls.text.counting import counted

    for part in compilation.parts.values():
        _ = part.is_damaged  # This compiles what the first tier puts off, which may prove too large.
    diagnostics = local_diagnostics(compilation)
    errors = [one for one in diagnostics if one.severity == "error"]
    if not compilation.recipe.analyser or not compilation.recipe.generator:
        return [replace(one, severity="error") for one in diagnostics if one.code == "not-followed"]
    left_out = [one for one in diagnostics if one.code in ("absent-file", "not-followed")]
    folder = shown_path(compilation.root)
    if errors:
        complain(
            f"words may be missing or wrong for {counted(len(errors), 'error')}: see `morphls check {folder}`",
            "warning",
        )
    if len(left_out) == 1:
        complain(left_out[0].summary, "note")
    elif left_out:
        complain(f"{len(left_out)} parts of the build are left out: see `morphls project {folder}`", "note")
    return []


def grammar_files(paths: Iterable[str], workspace: Workspace) -> list[str]:
    """The first file of each grammar that paths stand for. There is at least one."""
    from morphls.project.formalisms import FORMALISMS

    found = list(existing(paths))
    for path in found:
        if is_mfst(path):
            raise MorphlsError(f"{path} is a compiled transducer, and this command needs the grammar's source")
        if os.path.isfile(path) and path.lower().endswith((".tsv", ".csv", ".yaml", ".yml")):
            raise MorphlsError(f"{path} is a table or a list of tests: name the grammar that reads it")
    if roots := workspace.roots(found):
        return roots
    raise MorphlsError(f"there is no grammar ({', '.join(FORMALISMS.suffixes)}) in {', '.join(found)}")


class Compilations:
    """Compiles each grammar that paths stand for, in turn. One that cannot be read is named, and the rest go on."""

    def __init__(self, paths: Iterable[str], *, with_test_files: bool = False) -> None:
        from morphls.project.workspace import Workspace

        self._workspace, self._with_test_files = Workspace(), with_test_files
        self.roots = grammar_files(paths, self._workspace)
        self._unread = 0

    def __iter__(self) -> Iterator[tuple[str, Compilation]]:
        from morphls.cli.streams import complain
        from morphls.query.files import UnreadableError

        workspace = self._workspace
        for root in self.roots:
            try:
                tests = workspace.test_files(root) if self._with_test_files else ()
                yield root, workspace.compile(root, tests=tests)
            except UnreadableError as error:
                complain(str(error))
                self._unread += 1
            workspace.forget(root)

    @property
    def read(self) -> int:
        return len(self.roots) - self._unread

    def exit(self, *, failed: bool) -> click.exceptions.Exit:
        return click.exceptions.Exit(2 if self._unread else int(failed))
