"""The compiler's front door, shared by the editor, the command line and the API."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from morphls.compiler.compilation import Compilation
from morphls.compiler.formalism import Import
from morphls.compiler.sources import Sources
from morphls.errors import MorphlsError
from morphls.fst.acceptors.components import components
from morphls.project.formalisms import FORMALISMS
from morphls.project.kinds import is_own
from morphls.project.layouts.plain import PlainLayout
from morphls.query.files import File, Files, UnreadableError, identity
from morphls.query.memo import Memo

if TYPE_CHECKING:
    from morphls.project.layouts.repository import Repository


class Workspace:
    """Compiles grammars, each time reusing what did not change. Only one thread may call it at a time."""

    def __init__(self) -> None:
        self.files = Files()
        self._kept: dict[str, Memo] = {}

    def compile(
        self, path: str, *, variant: str | None = None, normative: bool = False, tests: Iterable[str] = ()
    ) -> Compilation:
        """The grammar that starts at a file, or a repository's, as it is now.

        `tests` are the paths of the repository's test files that are wanted. Raises `MorphlsError`, or `Cancelled`.
        """
        memo = self._kept.setdefault(path, Memo())
        if os.path.isdir(path) and (repository := self.repository_of(path)):
            from morphls.project.repositories import RepositoryLayout

            return RepositoryLayout(self.files, repository, variant, normative=normative).compile(memo, tests)
        if variant is not None:
            raise MorphlsError(f"{path} has no variants: only the folder of a GiellaLT or Apertium repository has")
        sources = Sources(self.files, FORMALISMS)
        files = self._companions(path)
        for file in files:
            sources.add(file, FORMALISMS.of(path))
        return Compilation(path, sources, memo, PlainLayout(normative=normative))

    def repository_of(self, path: str) -> Repository | None:
        """The one in which a file or folder lies, unless a `.morph` file at its top states the recipe by hand."""
        repository = self._around(path)
        return None if repository is None or self._own_recipes(repository) else repository

    def test_files(self, root: str) -> list[str]:
        """Those of a repository. No other grammar has any that it does not name itself."""
        repository = self.repository_of(root) if os.path.isdir(root) else None
        return [one.path for one in repository.test_files] if repository else []

    def _around(self, path: str) -> Repository | None:
        if is_own(path):
            return None
        from morphls.project.layouts.families import find_repository

        return find_repository(self.files, path)

    def _own_recipes(self, repository: Repository) -> list[str]:
        paths = [path for path in repository.disk.files_in(repository.folder) if is_own(path)]
        return [path for path in paths if any(not one.is_data for one in self.imports(path))]

    def forget(self, path: str) -> None:
        """Free what is kept for a grammar."""
        self._kept.pop(path, None)

    def imports(self, path: str) -> list[Import]:
        """The files and tables that a file names itself; none if it cannot be read."""
        if not FORMALISMS.is_grammar(path):
            return []
        try:
            return list(FORMALISMS.of(path).imports(self.files.read(path)))
        except UnreadableError:
            return []

    def companions(self, path: str) -> list[str]:
        """The files that a file stands for when it is named alone."""
        try:
            return [file.source.path for file in self._companions(path)]
        except UnreadableError:
            return [path]

    def _companions(self, path: str) -> list[File]:
        """Where a build lists the files of a lexicon, no other belongs with them."""
        files = FORMALISMS.of(path).companions(self.files, self.files.read(path))
        if len(files) > 1 and (repository := self._around(path)):
            listed = set(map(identity, repository.recipe().paths))
            if identity(path) in listed:
                return [file for file in files if identity(file.source.path) in listed]
        return files

    def roots(self, paths: Iterable[str]) -> list[str]:
        """The grammars that paths stand for: each file, and each file under a folder that no other imports.

        Files that belong together without importing each other are one grammar, which goes by the first of them.
        A repository goes by its folder, and of its other files only those count that its build compiles.
        """
        found: dict[str, str] = {}
        for path in paths:
            for root in self._roots_in(path) if os.path.isdir(path) else [path]:
                found.setdefault(identity(head := self.companions(root)[0]), head)
        return list(found.values())

    def _roots_in(self, folder: str) -> list[str]:
        paths = self.files.under(folder, FORMALISMS.suffixes)
        foreign = [path for path in paths if not is_own(path)]
        parents = dict.fromkeys([folder, *map(os.path.dirname, foreign)]) if foreign or not paths else {}
        around = {parent: self._around(parent or os.curdir) for parent in parents}
        roots, taken = [], set()
        for repository in dict.fromkeys(filter(None, around.values())):
            own = {identity(path) for path in foreign if around[os.path.dirname(path)] is repository}
            built = own.intersection(map(identity, repository.recipe().paths))
            is_whole = bool(built) or identity(repository.folder) == identity(folder)
            if is_whole and not self._own_recipes(repository):
                roots.append(repository.folder)
                roots += [path for path in repository.other_grammars if identity(path) in own]
            if is_whole:
                taken |= own
                taken.update(identity(path) for path in foreign if repository.borrows_from(path))
        return roots + self._unimported([path for path in paths if identity(path) not in taken])

    def _unimported(self, paths: list[str]) -> list[str]:
        spelled = {identity(path): path for path in paths}
        local = list(spelled)
        imported: dict[str, list[str]] = {}

        def imports(key: str) -> list[str]:
            imported[key] = []
            for path in (one.path for one in self.imports(spelled[key]) if not one.is_data):
                spelled.setdefault(identity(path), path)
                imported[key].append(identity(path))
            return imported[key]

        parts = components(local, imports)
        part_of = {key: number for number, part in enumerate(parts) for key in part}
        used = {
            part_of[target]
            for key, targets in imported.items()
            for target in targets
            if part_of[target] != part_of[key]
        }
        firsts = {min(set(part) & set(local)) for number, part in enumerate(parts) if number not in used}
        return [spelled[key] for key in local if key in firsts]
