"""Which grammars hold a file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from morphls.fst.acceptors.components import components, reachable
from morphls.project.formalisms import FORMALISMS
from morphls.project.kinds import is_own
from morphls.project.workspace import Workspace
from morphls.query.files import File, UnreadableError, identity
from morphls.server.repositories import Repositories
from morphls.text.source import Span

_MOST_ENTRIES = 20_000
"""Of so many files and folders, the nearest first, a folder is searched. An editor may be started in a home folder."""
_NOT_SEARCHED = ("node_modules", "__pycache__", "site-packages")


class Project:
    """The grammar files around the open ones, with all that they import or take rows from. Keys are `identity`s."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.repositories = Repositories(workspace)
        self.folders: list[str] = []
        self._found: dict[str, str] = {}
        self._named: dict[str, tuple[File | None, list[str]]] = {}
        self._paths: dict[str, str] = {}
        self._holders: dict[str, list[str]] | None = None

    def search(self, paths: Iterable[str]) -> None:
        """Look for grammars anew: in the editor's folders, and beside and above these files."""
        paths = list(paths)
        near = [folder for path in paths for folder in (os.path.dirname(path), os.path.dirname(os.path.dirname(path)))]
        found = [
            *(path for folder in self.folders for path in _grammars_in(folder, is_deep=True)),
            *(path for folder in dict.fromkeys(near) for path in _grammars_in(folder, is_deep=False)),
            *paths,
        ]
        self._found = {identity(path): path for path in found}
        self._holders = None

    def note_change(self, path: str) -> None:
        """Follow an edit, which seldom changes what the file names."""
        before = self._named.get(path)
        if before is None or before[1] != self._names(path)[1]:
            self._holders = None

    def roots(self, path: str) -> list[str]:
        """The files that lead to this one and that no other imports, the nearest first; or else the file itself."""
        holders, key = self._linked(), identity(path)
        above = reachable([key], lambda one: holders.get(one, ()))
        tops = {
            min(part)
            for part in components([key], lambda one: holders.get(one, ()))
            if all(holder in part for one in part for holder in holders.get(one, ()))
        }
        roots = [self._paths.get(one, path) for one in above if one in tops]
        if not any(map(is_own, roots)) and (folder := self.repositories.folder_with(path)):
            return [folder]
        if roots == [path] and self.repositories.leaves_out(path):
            return roots
        return [self._workspace.companions(root)[0] for root in roots]

    def grammars_near(self, root: str) -> list[str]:
        """The other grammars that have a file in this one's folder, or start in a folder above it; nearest first."""
        holders, own = self._linked(), identity(root)
        folder = os.path.dirname(own)
        found: dict[str, None] = {}
        for key in sorted(self._paths, key=lambda one: (-len(os.path.dirname(one)), one)):
            home = os.path.dirname(key)
            is_above = key not in holders and folder.startswith(os.path.join(home, ""))
            if home == folder or is_above:
                above = reachable([key], lambda one: holders.get(one, ()))
                found |= {self._paths[top]: None for top in sorted(above) if top not in holders and top != own}
        return list(found)

    def links(self, file: File) -> list[tuple[Span, str]]:
        """The paths that a file holds, of imports and of tables, each as written and with its place."""
        return [(one.span, one.written) for one in self._workspace.imports(file.source.path)]

    def files(self) -> list[File]:
        """All that can be read, whether or not their grammar is open."""
        self._linked()
        return [file for path in self._paths.values() if (file := self._names(path)[0])]

    def members(self, root: str) -> dict[str, tuple[str, File | None]]:
        """A grammar's files as they are now, each with its path as the compiler spells it. None: it is unreadable."""
        found: dict[str, tuple[str, File | None]] = {}
        agenda = self.repositories.paths(root)[::-1] if os.path.isdir(root) else [root]
        while agenda:
            path = agenda.pop()
            if (key := identity(path)) not in found:
                file, names = self._names(path)
                found[key] = path, file
                agenda += reversed(names)
                if file and path == root:
                    agenda += self._workspace.companions(root)
        return found

    def _linked(self) -> dict[str, list[str]]:
        """For each file, those that name it."""
        if self._holders is not None:
            return self._holders
        holders: dict[str, list[str]] = {}
        self._paths = dict(self._found)
        agenda = sorted(self._paths)
        for key in agenda:
            for path in self._names(self._paths[key])[1]:
                holders.setdefault(named := identity(path), []).append(key)
                if named not in self._paths:
                    self._paths[named] = path
                    agenda.append(named)
        self._holders = holders
        return holders

    def _names(self, path: str) -> tuple[File | None, list[str]]:
        """A file, and the paths of its imports and tables."""
        try:
            file = self._workspace.files.read(path)
        except UnreadableError:
            return None, []
        if path not in self._named or self._named[path][0] is not file:
            self._named[path] = file, [one.path for one in self._workspace.imports(path)]
        return self._named[path]


def _grammars_in(top: str, *, is_deep: bool) -> Iterator[str]:
    folders, left = [top], _MOST_ENTRIES
    for folder in folders:
        try:
            with os.scandir(folder) as entries:
                for entry in entries:
                    if (left := left - 1) < 0:
                        return
                    if entry.name.startswith(".") or entry.name in _NOT_SEARCHED:
                        continue
                    if entry.name.lower().endswith(FORMALISMS.suffixes) and entry.is_file():
                        yield entry.path
                    elif is_deep and entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
        except OSError:
            continue


def is_grammar(root: str) -> bool:
    """Whether a root is a grammar file or a repository's folder, and not a table that nothing reads."""
    return FORMALISMS.is_grammar(root) or os.path.isdir(root)
