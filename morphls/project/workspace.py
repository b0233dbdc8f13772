"""The compiler's front door, shared by the editor, the command line and the API."""

from __future__ import annotations

import os
from collections.abc import Iterable

from morphls.compiler.compilation import Compilation
from morphls.compiler.formalism import Import
from morphls.compiler.sources import Sources
from morphls.fst.acceptors.components import components
from morphls.project.assembly import PlainLayout
from morphls.project.formalisms import FORMALISMS
from morphls.query.files import Files, UnreadableError, identity
from morphls.query.memo import Memo


class Workspace:
    """Compiles grammars, each time reusing what did not change. Only one thread may call it at a time."""

    def __init__(self) -> None:
        self.files = Files()
        self._kept: dict[str, Memo] = {}

    def compile(self, path: str) -> Compilation:
        """The grammar that starts at a file, as it is now. Raises `UnreadableError`, or `Cancelled` at a checkpoint."""
        sources = Sources(self.files, FORMALISMS)
        sources.add_root(path)
        return Compilation(path, sources, self._kept.setdefault(path, Memo()), PlainLayout())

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
            return [file.source.path for file in FORMALISMS.of(path).companions(self.files, self.files.read(path))]
        except UnreadableError:
            return [path]

    def roots(self, paths: Iterable[str]) -> list[str]:
        """The grammars that paths stand for: each file, and each file under a folder that no other imports.

        Files that belong together without importing each other are one grammar, which goes by the first of them.
        """
        found: dict[str, str] = {}
        for path in paths:
            for root in (
                self._unimported(self.files.under(path, FORMALISMS.suffixes)) if os.path.isdir(path) else [path]
            ):
                found.setdefault(identity(head := self.companions(root)[0]), head)
        return list(found.values())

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
