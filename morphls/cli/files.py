"""Finding, naming and writing the user's files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from glob import glob

from morphls.errors import MorphlsError
from morphls.tables.workbook import file_of


def shown_path(path: str) -> str:
    """The path from the current folder, if the file lies under it. A workbook's sheet is left out."""
    path = file_of(path)
    with suppress(ValueError, OSError):  # On Windows, a file may be on another drive.
        relative = os.path.relpath(path)
        if relative.split(os.sep)[0] != os.pardir:
            return relative
    return path


def existing(paths: Iterable[str]) -> Iterator[str]:
    """The paths, with `*` expanded where the shell did not do so, as on Windows."""
    for path in paths:
        if os.path.exists(path):
            yield path
        elif matches := sorted(glob(path)):
            yield from matches
        else:
            raise MorphlsError(f"cannot read {path}: there is no such file or folder{_suggestion(path)}")


def _suggestion(path: str) -> str:
    """Windows hides suffixes, and Notepad adds one."""
    from difflib import get_close_matches

    from morphls.project.formalisms import FORMALISMS

    folder, name = os.path.split(path)
    first = FORMALISMS.default.suffixes
    with suppress(OSError, ValueError):
        names = sorted(os.listdir(folder or os.curdir), key=lambda one: (not one.endswith(first), one))
        for meant in [one for one in names if one.startswith(f"{name}.")] or get_close_matches(name, names, 1, 0.8):
            return f"; did you mean {os.path.join(folder, meant)}?"
    return ""


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Leave either the old file or the whole new one. Links are followed and permissions kept."""
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".morphls-{os.urandom(6).hex()}.tmp")
    try:
        if os.path.exists(path):
            with open(path, "ab") as file:  # Fails on a read-only file, which replacing would not.
                if not os.path.isfile(path):  # A device or pipe is not to be replaced.
                    file.write(data)
                    return
        with open(temporary, "xb") as new:
            with suppress(OSError):
                os.chmod(temporary, os.stat(target).st_mode)
            new.write(data)
            new.flush()
            os.fsync(new.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise MorphlsError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.remove(temporary)
