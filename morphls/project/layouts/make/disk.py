"""What a build's reader has seen of the files, so that it knows when to read the build again."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import TypeVar, cast
from unicodedata import normalize

from morphls.query.files import Files, UnreadableError
from morphls.text.source import Source

T = TypeVar("T")


def joined(folder: str, *names: str) -> str:
    return os.path.normpath(os.path.join(folder, *names))


def relative(path: str, folder: str) -> str:
    """As a Makefile would write it."""
    try:
        return os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # On another drive.
        return path


def _names_in(folder: str) -> frozenset[str]:
    try:
        return frozenset(os.listdir(folder or os.curdir))
    except (OSError, ValueError):
        return frozenset()


class Disk:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._seen: dict[tuple[Callable[[str], object], str], object] = {}
        self._unchanged_at: object | None = None

    def _ask(self, question: Callable[[str], T], path: str) -> T:
        if (question, path) not in self._seen:
            self._seen[question, path] = question(path)
        return cast(T, self._seen[question, path])

    @property
    def is_unchanged(self) -> bool:
        moment = self._files.moment
        if moment is None or moment is not self._unchanged_at:
            if not all(question(path) == answer for (question, path), answer in self._seen.items()):
                return False
            self._unchanged_at = moment
        return True

    def exists(self, path: str) -> bool:
        """By the listing of its folder, since a build asks for many files that are not there."""
        folder, name = os.path.split(path)
        if name in ("", os.curdir, os.pardir):
            return os.path.exists(path)
        names = self._ask(_names_in, folder)
        return any(normalize(form, name) in names for form in ("NFC", "NFD"))

    def source(self, path: str) -> Source | None:
        """None if it cannot be read."""
        return self._ask(self._source, path) if self.exists(path) else None

    @property
    def sources_read(self) -> list[str]:
        return [path for question, path in self._seen if question == self._source]

    def _source(self, path: str) -> Source | None:
        try:
            return self._files.read(path).source
        except UnreadableError:
            return None

    def text(self, path: str) -> str:
        source = self.source(path)
        return source.text if source else ""

    def files_in(self, folder: str) -> list[str]:
        return [path for path in self._paths_in(folder) if not os.path.isdir(path)]

    def _paths_in(self, folder: str) -> list[str]:
        return sorted(joined(folder, name) for name in self._ask(_names_in, folder) if not name.startswith("."))

    def files_under(self, folder: str) -> list[str]:
        below = [one for one in self._paths_in(folder) if os.path.isdir(one) and not os.path.islink(one)]
        return self.files_in(folder) + [path for one in below for path in self.files_under(one)]

    def glob(self, folder: str, pattern: str) -> list[str]:
        """The files that fit a pattern such as `stems/*.lexc`, written as the pattern is."""
        parent, name = posixpath.split(pattern)
        names = map(os.path.basename, self.files_in(joined(folder, parent)))
        return [posixpath.join(parent, one) for one in names if fnmatchcase(one, name)]
