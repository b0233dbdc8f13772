"""The compiler's front door, shared by the editor, the command line and the API."""

from __future__ import annotations

import os
from collections.abc import Iterable

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.compiler.lexicons import ChunkCache
from morphls.formalisms.morph.compiler.program import Program
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.parser import parse
from morphls.fst.acceptors.components import components
from morphls.query.files import Files, UnreadableError, beside, identity, language_of
from morphls.query.memo import Memo


class Workspace:
    """Compiles grammars, each time reusing what did not change. Only one thread may call it at a time."""

    def __init__(self) -> None:
        self.files = Files()
        self._kept: dict[str, tuple[Memo, ChunkCache]] = {}

    def compile(self, path: str) -> Compilation:
        """The grammar that starts at a file, as it is now. Raises `UnreadableError`, or `Cancelled` at a checkpoint."""
        if path not in self._kept:
            self._kept[path] = Memo(), ChunkCache()
        memo, chunk_cache = self._kept[path]
        return Compilation(Program(self.files, path, memo), memo, chunk_cache)

    def forget(self, path: str) -> None:
        """Free what is kept for a grammar."""
        self._kept.pop(path, None)

    def imports(self, path: str) -> list[str]:
        """The files that a file imports itself; none if it cannot be read."""
        try:
            if language_of(path) == "datr":
                from morphls.project.sources import datr_of

                return [beside(path, name.text.replace("\0", " ")) for name in datr_of(self.files.read(path)).loads]
            declarations = self.files.read(path).document.declarations if path.lower().endswith(".morph") else ()
        except UnreadableError:
            return []
        nodes = (parse("declaration", one.text).node for one in declarations if one.keyword == "import")
        return [beside(path, node.path.text.replace("\0", " ")) for node in nodes if isinstance(node, tree.Import)]

    def roots(self, paths: Iterable[str]) -> list[str]:
        """The grammars that paths stand for: each file, and each file under a folder that no other imports.

        The lexc files that share a `Root` are one grammar, which goes by the file that has it.
        """
        found: dict[str, str] = {}
        for path in paths:
            for root in self._unimported(self.files.under(path)) if os.path.isdir(path) else [path]:
                found.setdefault(identity(head := self._head(root)), head)
        return list(found.values())

    def _head(self, path: str) -> str:
        if language_of(path) != "lexc":
            return path
        from morphls.project.sources import lexc_group

        try:
            return lexc_group(self.files, self.files.read(path))[0].source.path
        except UnreadableError:
            return path

    def _unimported(self, paths: list[str]) -> list[str]:
        spelled = {identity(path): path for path in paths}
        local = list(spelled)
        imported: dict[str, list[str]] = {}

        def imports(key: str) -> list[str]:
            imported[key] = []
            for path in self.imports(spelled[key]):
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
