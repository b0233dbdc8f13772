"""Which repository's build reads a file."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from morphls.compiler.compilation import Compilation
from morphls.project.kinds import is_lexicon, is_own
from morphls.project.workspace import Workspace
from morphls.query.files import identity

if TYPE_CHECKING:
    from morphls.project.layouts.repository import Repository

_MOST_ON_SAVE = 20_000
"""Files of tests run on each save if together they have no more bytes than this, and else on request."""


def tests_on_save(workspace: Workspace, root: str) -> list[str]:
    paths, size = workspace.test_files(root), 0
    for path in paths:
        with suppress(OSError):
            size += os.path.getsize(path)
        if size > _MOST_ON_SAVE:
            return []
    return paths


class Repositories:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._folders: dict[str, None] = {}
        """Of those that have been met. A sibling's file is judged within one of them."""
        self._read: WeakKeyDictionary[Repository, dict[str, str]] = WeakKeyDictionary()

    def _read_by(self, repository: Repository) -> dict[str, str]:
        """The files of its recipe and its tests, by `identity`."""
        if repository not in self._read:
            paths = [*repository.recipe().paths, *(one.path for one in repository.test_files)]
            self._read[repository] = {identity(path): path for path in paths}
        return self._read[repository]

    def folder_with(self, path: str) -> str | None:
        """That of the repository whose recipe or tests hold a file."""
        for place in (path, *self._folders):
            repository = self._workspace.repository_of(place)
            if repository and identity(path) in self._read_by(repository):
                self._folders[repository.folder] = None
                return repository.folder
        return None

    def leaves_out(self, path: str) -> bool:
        """Whether a lexicon file lies in a repository that does not use it, as old copies and lists of new words do."""
        repository = self._workspace.repository_of(path) if is_lexicon(path) else None
        if repository is None or not repository.recipe().generator:
            return False
        return identity(path) not in {*self._read_by(repository), *map(identity, repository.other_grammars)}

    def paths(self, folder: str) -> list[str]:
        """The files on which a repository's diagnostics depend."""
        repository = self._workspace.repository_of(folder)
        if repository is None:
            return []
        return [*repository.recipe().paths, *tests_on_save(self._workspace, folder), *repository.build_files]

    def with_tests_of(self, path: str) -> tuple[Compilation, str] | None:
        """For a file of tests: its repository with just those tests, and its path there."""
        repository = None if is_own(path) else self._workspace.repository_of(path)
        spelled = self._read_by(repository).get(identity(path)) if repository else None
        if repository is None or spelled is None or spelled in repository.recipe().paths:
            return None
        return self._workspace.compile(repository.folder, tests=[spelled]), spelled
