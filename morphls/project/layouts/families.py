"""The families of repositories whose builds morphls can read."""

from __future__ import annotations

import os
from weakref import WeakKeyDictionary

from morphls.project.layouts import apertium, giellalt
from morphls.project.layouts.make.disk import Disk, joined
from morphls.project.layouts.repository import Repository
from morphls.query.files import Files, identity

_LEVELS = 6
"""How many folders a file may lie below the top of its repository."""

_known: WeakKeyDictionary[Files, dict[str, tuple[Disk, Repository | None]]] = WeakKeyDictionary()


def repository_at(files: Files, folder: str) -> Repository | None:
    """The repository whose top folder this is. It is the same object until a file of its build changes."""
    known = _known.setdefault(files, {})
    folder = joined(folder)
    if folder not in known or not known[folder][0].is_unchanged:
        disk = Disk(files)
        known[folder] = disk, giellalt.recognise(disk, folder) or apertium.recognise(disk, folder)
    return known[folder][1]


def find_repository(files: Files, path: str) -> Repository | None:
    """The repository in which a file or a folder lies."""
    folder = joined(path if os.path.isdir(path) else os.path.dirname(path))
    found = None
    for _ in range(_LEVELS + 1):
        repository = repository_at(files, folder)
        if repository and (found is None or _have_one_build(repository, found)):
            found = repository
        parent = joined(folder, os.pardir)
        if os.path.exists(joined(folder, ".git")) or identity(parent) == identity(folder):
            break
        folder = parent
    return found


def _have_one_build(outer: Repository, inner: Repository) -> bool:
    """GiellaLT's folder of lexicons looks like a small repository, and so does an Apertium folder of old copies."""
    return outer.family == inner.family and (
        identity(outer.head.path) == identity(inner.head.path) or not inner.head.path.endswith("Makefile.am")
    )
