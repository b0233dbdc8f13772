"""`morphls project`"""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import click

from morphls.cli.files import existing
from morphls.errors import MorphlsError
from morphls.model.recipe import BuiltIn, Chain, LexiconFile, Step
from morphls.text.counting import counted

if TYPE_CHECKING:
    from morphls.project.layouts.repository import Repository


@click.command("project")
@click.argument("folder", type=click.Path(), default=".")
@click.option("--variant", metavar="NAME", help="Show another of the repository's transducers.")
def project_command(folder: str, variant: str | None) -> None:
    """Show how a GiellaLT or Apertium repository is put together.

    The Makefiles are read, and never run. What is absent and what morphls cannot follow come last.

    \b
    Examples:
      morphls project .
      morphls project --variant gt-norm lang-fkv
    """
    from morphls.cli.terminal import say, show_diagnostics
    from morphls.project.layouts.families import find_repository
    from morphls.query.files import Files
    from morphls.text.render import visible

    repository = find_repository(Files(), next(iter(existing([folder]))))
    if repository is None:
        raise MorphlsError(f"{folder} is no GiellaLT or Apertium repository, and lies in none")
    for line in list(_Description(repository).lines(variant)):
        say(visible(line), sys.stdout)
    diagnostics = repository.diagnostics(variant)
    say("" if diagnostics else "\nnothing is absent, and every step is followed", sys.stdout)
    show_diagnostics(diagnostics, sys.stdout)
    raise click.exceptions.Exit(any(one.severity == "error" for one in diagnostics))


class _Description:
    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._listed: dict[tuple[LexiconFile, ...], str] = {}

    def lines(self, variant: str | None) -> Iterator[str]:
        repository = self._repository
        analyser, generator = repository.transducers(variant)
        yield f"{repository.family} repository in {repository.folder}"
        yield f"variants: {', '.join(repository.variants)}"
        for use, transducer in (("generation", generator), ("analysis", analyser)):
            yield ""
            yield f"{use}: {transducer.name}"
            for number, chain in enumerate(transducer.chains):
                if number:
                    yield "  and, for the words that are still unknown:" if chain.is_fallback else "  and also:"
                yield from self._chain(chain, use)
        yield from self._section("grammars of their own", list(map(self._path, repository.other_grammars)), "\n")
        tests = Counter(
            (os.path.dirname(self._path(one.path)), one.variant, " and ".join(one.directions))
            for one in repository.test_files
        )
        rows = [
            f"{folder or '.'}: {counted(number, 'file')} for {uses}" + (f" with {name}" if name else "")
            for (folder, name, uses), number in tests.items()
        ]
        yield from self._section("tests", rows, "\n")

    def _section(self, title: str, rows: Sequence[str], indent: str) -> Iterator[str]:
        if rows and indent == "\n":
            yield ""
            indent = ""
        if rows:
            yield f"{indent}{title}:"
            yield from (f"{indent}  {row}" for row in rows)

    def _chain(self, chain: Chain, use: str) -> Iterator[str]:
        if len(chain.lexicon) > 1 and chain.lexicon in self._listed:
            yield f"  lexicon: as for {self._listed[chain.lexicon]}"
        else:
            self._listed[chain.lexicon] = use
            yield from self._section("lexicon", list(map(self._file, chain.lexicon)), "  ")
        yield from self._section("from the lexicon to the word", list(map(self._step, chain.below)), "  ")
        yield from self._section("from the lexicon to the reading", list(map(self._step, chain.above)), "  ")

    def _path(self, path: str) -> str:
        from morphls.project.layouts.make.disk import relative

        return relative(path, self._repository.folder)

    def _file(self, file: LexiconFile) -> str:
        parts = [self._path(file.path)]
        if file.dropped:
            parts.append(f"without the lines that hold {' or '.join(file.dropped)}")
        if file.substitutions:
            parts.append(f"after {counted(len(file.substitutions), 'substitution')}")
        return ", ".join(parts)

    def _step(self, step: Step) -> str:
        if isinstance(step, BuiltIn):
            return " ".join((step.name, *step.arguments, "(built in)"))
        notes = [f"{step.formalism} script" if step.is_script else step.formalism]
        if step.is_inverted:
            notes.append("inverted")
        if step.resolves_conflicts:
            notes.append("with --resolve")
        return f"{self._path(step.path)} ({', '.join(notes)})"
