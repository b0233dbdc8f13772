"""What a build's reader has seen of the files, so that it knows when to read the build again."""

from __future__ import annotations

import os
import posixpath
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import TypeVar, cast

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


class Disk:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._seen: dict[tuple[Callable[[str], object], str], object] = {}

    def _ask(self, question: Callable[[str], T], path: str) -> T:
        if (question, path) not in self._seen:
            self._seen[question, path] = question(path)
        return cast(T, self._seen[question, path])

    @property
    def is_unchanged(self) -> bool:
        return all(question(path) == answer for (question, path), answer in self._seen.items())

    def exists(self, path: str) -> bool:
        return self._ask(self._files.exists, path)

    def source(self, path: str) -> Source | None:
        """None if it cannot be read."""
        return self._ask(self._source, path)

    def _source(self, path: str) -> Source | None:
        try:
            return self._files.read(path).source
        except UnreadableError:
            return None

    def text(self, path: str) -> str:
        source = self.source(path)
        return source.text if source else ""

    def files_in(self, folder: str) -> list[str]:
        return [os.path.normpath(path) for path in self._ask(self._files.listing, folder)[0]]

    def files_under(self, folder: str) -> list[str]:
        below = [one for one in self._ask(self._files.listing, folder)[1] if not os.path.islink(one)]
        return self.files_in(folder) + [path for one in below for path in self.files_under(one)]

    def glob(self, folder: str, pattern: str) -> list[str]:
        """The files that fit a pattern such as `stems/*.lexc`, written as the pattern is."""
        parent, name = posixpath.split(pattern)
        names = map(os.path.basename, self.files_in(joined(folder, parent)))
        return [posixpath.join(parent, one) for one in names if fnmatchcase(one, name)]
