"""The files of a grammar, found by following imports."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from morphls.compiler.formalism import Formalism, Formalisms, Import
from morphls.query.files import File, Files, UnreadableError, identity
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span


class Sources:
    """Each file is read once, where it is first named."""

    def __init__(self, disk: Files, formalisms: Formalisms) -> None:
        self.disk, self.formalisms = disk, formalisms
        self.files: dict[str, File] = {}
        """All that are read, tables too, by `identity` and in the order read."""
        self.formalism_of: dict[File, Formalism] = {}
        """Of all but tables."""
        self.imported_at: dict[File, Span] = {}
        self.named: dict[str, File | None] = {}
        """What each path that is named leads to, by the path as it is spelled. None if it cannot be read."""
        self.diagnostics: list[Diagnostic] = []
        self.is_incomplete = False
        """Whether a file that may declare something is missing."""

    def add_root(self, path: str) -> None:
        """Raises `UnreadableError`."""
        formalism = self.formalisms.of(path)
        for file in formalism.companions(self.disk, self.disk.read(path)):
            self.add(file, formalism)

    def add(self, file: File, formalism: Formalism) -> None:
        """A file, and all that it leads to."""
        agenda: list[Iterator[Import]] = [iter(self._enter(file, formalism))]
        while agenda:
            named = next(agenda[-1], None)
            if named is None:
                agenda.pop()
            elif (found := self._read(named)) is None:
                self.is_incomplete |= not named.is_data
            elif named.is_data:
                self._note(found)
            elif named.formalism is not None:
                agenda.append(iter(self._enter(found, self.formalisms.named(named.formalism))))
            else:
                agenda.append(iter(self._enter(found, self.formalisms.of(named.path))))

    def _enter(self, file: File, formalism: Formalism) -> Iterable[Import]:
        if not self._note(file):
            return ()
        self.formalism_of[file] = formalism
        return formalism.imports(file)

    def _note(self, file: File) -> bool:
        """Whether the file is new."""
        self.named[file.source.path] = file
        key = identity(file.source.path)
        if key in self.files:
            return False
        self.files[key] = file
        self.diagnostics += file.diagnostics
        return True

    def _read(self, named: Import) -> File | None:
        self.named[named.path] = None
        try:
            file = self.files.get(identity(named.path)) or self.disk.read(named.path)
        except UnreadableError as error:
            self.diagnostics.append(_unreadable(named, error))
            return None
        self.named[named.path] = file
        self.imported_at.setdefault(file, named.span)
        return file


def _unreadable(named: Import, error: UnreadableError) -> Diagnostic:
    summary = f"cannot read `{named.written}`: {error.reason}"
    if error.is_limit:
        return Diagnostic("limit", "error", named.span, summary)
    hint = "hint: a path counts from the folder of the file in which it is written"
    return Diagnostic("unreadable-file", "error", named.span, summary, notes=(hint,))
