"""The one place where the compiler reads files."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Generic, TypeVar
from unicodedata import normalize

from morphls.errors import MorphlsError
from morphls.limits import LIMITS, LimitError, collector_paused
from morphls.tables.workbook import file_of, read_sheet, split_path
from morphls.text.decoding import Decoded, decode
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

T = TypeVar("T")

_NOT_SEARCHED = ("node_modules", "site-packages")


class UnreadableError(MorphlsError):
    def __init__(self, path: str, reason: str, *, is_limit: bool = False) -> None:
        super().__init__(f"cannot read `{path}`: {reason}")
        self.reason = reason
        self.is_limit = is_limit


def identity(path: str) -> str:
    """The same string for all ways to spell one file's path."""
    return _resolved(path if os.path.isabs(path) else os.path.join(os.getcwd(), path))


@lru_cache(4096)
def _resolved(path: str) -> str:
    """Following links is slow, and a key press asks for each file of a grammar several times."""
    spelled = normalize("NFC", os.path.normcase(os.path.realpath(path)))
    return spelled.lower() if sys.platform == "darwin" else spelled  # Its usual file system ignores case too.


def forget_links() -> None:
    """Have `identity` look at the disk again."""
    _resolved.cache_clear()


def beside(path: str, relative: str) -> str:
    """The path of a file that the file at `path` names."""
    return os.path.normpath(os.path.join(os.path.dirname(path), relative.replace("\\", "/").replace("\0", " ")))


class File:
    """One version of a file. It is the same object for as long as its text is the same."""

    def __init__(self, source: Source, guessed: str | None, previous: File | None) -> None:
        self.source = source
        self.guessed = guessed
        self._readings: dict[object, Any] = {}
        self._earlier: dict[object, Any] = {}
        """What each reader last made of an earlier version."""
        if previous is not None:
            self._earlier = {**previous._earlier, **previous._readings}

    def resemble(self, original: File) -> None:
        """Let the readers that have no earlier version of this file reuse what they made of one much like it."""
        for reader, reading in list(original._readings.items()):
            if reader not in self._readings:
                self._earlier.setdefault(reader, reading)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        if self.guessed is None:
            return []
        start = next((index for index, character in enumerate(self.source.text) if not character.isascii()), 0)
        summary = f"this file is not in Unicode, so its encoding is guessed to be {self.guessed}"
        hint = "hint: if this letter looks wrong, the guess is; in any case, save the file as UTF-8"
        return [Diagnostic("guessed-format", "warning", self.source.span(start, start + 1), summary, notes=(hint,))]


class Reader(Generic[T]):
    """Parses each version of a file once. `read` is also given its result for the version before, to reuse parts."""

    def __init__(self, read: Callable[[Source, T | None], T]) -> None:
        self._read = read

    def __call__(self, file: File) -> T:
        if self not in file._readings:
            with collector_paused():
                file._readings[self] = self._read(file.source, file._earlier.get(self))
            file._earlier.pop(self, None)
        result: T = file._readings[self]
        return result


class Files:
    """Files on disk, and the text that an editor has in their place."""

    def __init__(self) -> None:
        self._edited: dict[str, str] = {}
        self._known: dict[str, tuple[object, File]] = {}
        self._refused: dict[str, tuple[object, str]] = {}
        self.moment: object | None = None
        """While it is the same object, and not None, what has been seen of the disk need not be looked at again."""
        forget_links()

    @contextmanager
    def at_one_moment(self) -> Iterator[None]:
        self.moment = object()
        try:
            yield
        finally:
            self.moment = None

    def edit(self, path: str, text: str | None) -> None:
        """Use this text for a file; with None, go back to the disk."""
        if text is None:
            self._edited.pop(identity(path), None)
        else:
            self._edited[identity(path)] = text

    def exists(self, path: str) -> bool:
        return "\0" not in path and (identity(path) in self._edited or os.path.exists(file_of(path)))

    def read(self, path: str) -> File:
        """The current version of a file. Raises `UnreadableError`."""
        if "\0" in path:
            raise UnreadableError(path, "there is no such file")
        if split_path(path):
            return self._read_sheet(path)
        text = self._edited.get(identity(path))
        stamp, previous = self._known.get(path, (None, None))
        guessed = None
        with _reading(path):
            now: object = text if text is not None else _stamp(path)
            if previous is not None and now == stamp:
                return previous
            if text is None:
                decoded = self._decoded(path, now)
                text, guessed = decoded.text, decoded.encoding if decoded.guessed else None
        source = Source(path, text)
        is_same = previous is not None and (previous.source.text, previous.guessed) == (source.text, guessed)
        file = previous if previous and is_same else File(source, guessed, previous)
        self._known[path] = (now, file)
        return file

    def _decoded(self, path: str, stamp: object) -> Decoded:
        """A refusal is remembered, as a compiled `.foma` beside a grammar would else be tried after each key."""
        refused_at, reason = self._refused.get(path, (None, ""))
        if refused_at == stamp:
            raise MorphlsError(reason)
        data = read_bytes(path)
        try:
            return decode(data)
        except MorphlsError as error:
            self._refused[path] = stamp, str(error)
            raise

    def _read_sheet(self, path: str) -> File:
        stamp, previous = self._known.get(path, (None, None))
        with _reading(path):
            now = _stamp(file_of(path))
            if previous is None or now != stamp:
                previous = File(read_sheet(path, read_bytes(file_of(path))), None, previous)
        self._known[path] = (now, previous)
        return previous

    def listing(self, folder: str) -> tuple[list[str], list[str]]:
        """The files and the folders in a folder, sorted, but for hidden ones."""
        _, folders, names = next(os.walk(folder or os.curdir), ("", [], []))

        def paths(found: list[str]) -> list[str]:
            return sorted(os.path.join(folder, name) for name in found if not name.startswith("."))

        return paths(names), paths(folders)

    def under(self, folder: str, suffixes: tuple[str, ...]) -> list[str]:
        """The files with some suffixes in a folder and below it, sorted, but for hidden ones and installed packages."""
        found = []
        for parent, folders, names in os.walk(folder):
            folders[:] = [name for name in folders if not name.startswith(".") and name not in _NOT_SEARCHED]
            found += [
                os.path.normpath(os.path.join(parent, name))
                for name in names
                if name.lower().endswith(suffixes) and not name.startswith(".")
            ]
        return sorted(found)


@contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except UnreadableError:
        raise
    except FileNotFoundError:
        raise UnreadableError(path, "there is no such file") from None
    except OSError as error:
        raise UnreadableError(path, (error.strerror or str(error)).lower()) from None
    except MorphlsError as error:
        raise UnreadableError(path, str(error), is_limit=isinstance(error, LimitError)) from None


def read_bytes(path: str) -> bytes:
    with _reading(path):
        _stamp(path)
        with open(path, "rb") as stream:
            return stream.read()


def _stamp(path: str) -> object:
    status = os.stat(path)
    if not stat.S_ISREG(status.st_mode):
        raise MorphlsError("it is a folder" if stat.S_ISDIR(status.st_mode) else "it is not an ordinary file")
    if status.st_size > LIMITS.file_size:
        raise LimitError("file_size")
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
