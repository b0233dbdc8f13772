"""The files of a grammar, found by following imports."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import compress

from morphls.compiler.formalism import Formalism, Formalisms, Import
from morphls.limits import checkpoint
from morphls.model.recipe import LexiconFile, Substitution
from morphls.query.files import File, Files, Reader, UnreadableError, identity
from morphls.text.diagnostic import Diagnostic
from morphls.text.marks import without_marked_lines
from morphls.text.source import Source, Span


class Sources:
    """Each file is read once, where it is first named."""

    def __init__(self, disk: Files, formalisms: Formalisms) -> None:
        self.disk, self.formalisms = disk, formalisms
        self.files: dict[str, File] = {}
        """All that are read, tables too, by `identity` and in the order read."""
        self.roots: list[File] = []
        """Those that no import led to."""
        self.formalism_of: dict[File, Formalism] = {}
        """Of all but tables."""
        self.imported_at: dict[File, Span] = {}
        self.named: dict[str, File | None] = {}
        """What each path that is named leads to, by the path as it is spelled. None if it cannot be read."""
        self.borrowed: set[str] = set()
        """The paths of the files that belong to another repository, whose warnings are not the user's."""
        self.substituted: set[str] = set()
        """The paths of the files that were added with their substitutions made, as every use has the same."""
        self.diagnostics: list[Diagnostic] = []
        self.is_incomplete = False
        """Whether a file that may declare something is missing."""

    def add(self, file: File, formalism: Formalism) -> None:
        """A file, and all that it leads to."""
        self.roots.append(file)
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

    def has(self, path: str) -> bool:
        return bool(self.named.get(path)) or identity(path) in self.files

    def file(self, path: str) -> File:
        """One that has been read, by any spelling of its path."""
        return self.named.get(path) or self.files[identity(path)]

    def cut(self, lexicon: LexiconFile) -> File:
        """A file without its dropped lines. Its places are those of the whole file."""
        substitutions = () if lexicon.path in self.substituted else lexicon.substitutions
        return edited(self.file(lexicon.path), dropped=lexicon.dropped, substitutions=substitutions)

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


def edited(file: File, *, dropped: tuple[str, ...] = (), substitutions: tuple[Substitution, ...] = ()) -> File:
    """A file as a build hands it to its compiler. It is the same object for as long as the result is the same."""
    if not dropped and not substitutions:
        return file
    result = _editor(dropped, substitutions)(file)
    if result is None:
        return file
    result.resemble(file)
    return result


@cache
def _editor(dropped: tuple[str, ...], substitutions: tuple[Substitution, ...]) -> Reader[File | None]:
    return Reader(partial(_edit, dropped, substitutions))


def _edit(
    dropped: tuple[str, ...], substitutions: tuple[Substitution, ...], source: Source, earlier: File | None
) -> File | None:
    result = without_marked_lines(source, dropped)
    if substitutions:
        result = Source(source.path, _substituted(result.text, substitutions))
    if result.text == source.text:
        return None
    return earlier if earlier and earlier.source.text == result.text else File(result, None, earlier)


def _substituted(text: str, substitutions: tuple[Substitution, ...]) -> str:
    lines = text.split("\n")
    for substitution in substitutions:
        checkpoint()
        pattern, count = re.compile(substitution.pattern), 0 if substitution.is_global else 1
        for number in compress(range(len(lines)), map(pattern.search, lines)):
            lines[number] = pattern.sub(substitution.replacement, lines[number], count)
    return "\n".join(lines)
