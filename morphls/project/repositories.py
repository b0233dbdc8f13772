"""Compiles a repository by its recipe. Its build and its test files are one part of the grammar."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from morphls.compiler.compilation import Compilation
from morphls.compiler.formalism import Formalism, Info
from morphls.compiler.part import Part
from morphls.compiler.sources import Sources, edited
from morphls.engine.morphology import Morphology
from morphls.model.recipe import Recipe, StageFile, Substitution
from morphls.model.tests import TestBlock, TestCase
from morphls.project.assembly import assemble
from morphls.project.formalisms import FORMALISMS
from morphls.project.layouts.repository import Repository, TestFile
from morphls.query.files import File, Files, Reader, UnreadableError
from morphls.query.memo import Memo
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place
from morphls.text.source import Source

if TYPE_CHECKING:
    from morphls.compiler.editor import Editor
    from morphls.tables.giella_yaml import YamlTest


class RepositoryLayout:
    def __init__(self, files: Files, repository: Repository, variant: str | None, *, normative: bool = False) -> None:
        self._files, self.repository = files, repository
        self._variant, self._normative = variant, normative
        self._recipe = repository.recipe(variant, normative=normative)

    def compile(self, memo: Memo, tests: Iterable[str] = ()) -> Compilation:
        repository, recipe = self.repository, self._recipe
        sources = Sources(self._files, FORMALISMS)
        sources.is_incomplete = recipe.is_partial
        sources.borrowed = {path for path in recipe.paths if not repository.owns(path)}
        chains = (*recipe.generator, *recipe.analyser)
        uses: dict[str, set[tuple[Substitution, ...]]] = {}
        for lexicon in (file for chain in chains for file in chain.lexicon):
            uses.setdefault(lexicon.path, set()).add(lexicon.substitutions)
        for path, substitutions in uses.items():
            if file := self._read(path, sources):
                if len(substitutions) == 1:
                    file = edited(file, substitutions=substitutions.pop())
                    sources.substituted.add(path)
                sources.add(file, FORMALISMS.named("lexd" if path.endswith(".lexd") else "lexc"))
        for step in dict.fromkeys(step for chain in chains for step in (*chain.below, *chain.above)):
            if isinstance(step, StageFile) and (file := self._read(step.path, sources)):
                sources.add(file, FORMALISMS.named(step.formalism))
        for path in tests:
            if file := self._read(path, sources):
                sources.add(file, TEST_FILES)
        return Compilation(repository.folder, sources, memo, self)

    def _read(self, path: str, sources: Sources) -> File | None:
        try:
            return self._files.read(path)
        except UnreadableError as error:
            code = "limit" if error.is_limit else "unreadable-file"
            sources.diagnostics.append(Diagnostic(code, "error", self.repository.head, str(error)))
            sources.is_incomplete = True
            return None

    def recipe(self, whole: Compilation) -> Recipe:
        return self._recipe.without([path for path in self._recipe.paths if not whole.sources.has(path)])

    def assemble(self, whole: Compilation) -> Morphology:
        return assemble(whole)

    def diagnostics(self, whole: Compilation) -> list[Diagnostic]:
        return self.repository.diagnostics(self._variant, normative=self._normative)

    def variant(self, whole: Compilation, name: str) -> Compilation | None:
        if name not in self.repository.variants:
            return None
        return RepositoryLayout(self._files, self.repository, name).compile(whole.memo)


class _TestFiles(Formalism):
    info = Info("tests", (), "#")

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return _TestPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.compiler.editor import Editor

        return Editor()


TEST_FILES = _TestFiles()


def _read_yaml(source: Source, earlier: object) -> tuple[list[YamlTest], list[Diagnostic]]:
    from morphls.tables.giella_yaml import read_giella_yaml

    return read_giella_yaml(source)


_yaml_of = Reader(_read_yaml)


class _TestPart(Part):
    def check(self) -> Iterator[Diagnostic]:
        for test_file, file in self._listed:
            if self._compilation_for(test_file) is None:
                summary = f"these tests are not run, as morphls finds no transducer `{test_file.variant}`"
                yield Diagnostic("not-followed", "warning", file.source.span(0, file.source.line_end(0)), summary)
            elif test_file.format == "yaml":
                yield from _yaml_of(file)[1]

    @cached_property
    def _listed(self) -> list[tuple[TestFile, File]]:
        layout = self.whole.layout
        assert isinstance(layout, RepositoryLayout)
        files = {file.source.path: file for file in self.files}
        return [(one, files[one.path]) for one in layout.repository.test_files if one.path in files]

    def _compilation_for(self, test_file: TestFile) -> Compilation | None:
        compilation = self.whole if test_file.variant is None else self.whole.variant(test_file.variant)
        return compilation if compilation and compilation.recipe.analyser and compilation.recipe.generator else None

    def tests(self) -> Iterator[TestBlock]:
        for test_file, file in self._listed:
            if compilation := self._compilation_for(test_file):
                if test_file.format == "yaml":
                    yield from self._yaml_blocks(compilation, test_file, file)
                else:
                    yield self._recorded_block(compilation, test_file, file)

    def _yaml_blocks(self, compilation: Compilation, test_file: TestFile, file: File) -> Iterator[TestBlock]:
        from morphls.testing.repository import YamlCase

        tests, _ = _yaml_of(file)
        for (title, start), group in groupby(tests, lambda test: (test.title, test.title_start)):
            cases: list[TestCase] = [
                YamlCase(compilation, file, test, test_file.directions, negated=negated)
                for test in group
                for negated, words in ((False, test.words), (True, test.refused))
                if words
            ]
            yield TestBlock(Place(file, start, file.source.line_end(start)), title, cases)

    def _recorded_block(self, compilation: Compilation, test_file: TestFile, file: File) -> TestBlock:
        from morphls.tables.regtest import read_regtest
        from morphls.testing.repository import RecordedCase

        assert isinstance(self.whole.layout, RepositoryLayout)
        records = map(self.whole.layout.repository.disk.text, test_file.records)
        analyses = test_file.directions == ("analysis",)
        cases = [RecordedCase(compilation, file, one, analyses=analyses) for one in read_regtest(file.source, records)]
        title = os.path.basename(test_file.path).removesuffix(".txt").removesuffix("-input")
        return TestBlock(Place(file, 0, file.source.line_end(0)), title, cases)
