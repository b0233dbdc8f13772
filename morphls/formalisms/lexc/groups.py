"""Finds the lexc files that belong with one that is named alone."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from morphls.formalisms.lexc.reader import lexc_of
from morphls.query.files import File, Files, UnreadableError, identity

_LEVELS = 2
"""How many folders a lexc file may lie below the one that has its `Root`."""
_MOST_FOLDERS = 200
_MAY_HAVE_ROOT = re.compile(r"(?:LEXICON|Lexicon)[ \t]+Root\b").search


def lexc_group(files: Files, file: File) -> list[File]:
    """The lexc files that share a file's `Root`, the one that has it first. Without such a one, the file alone."""
    if _has_root(file):
        return _gathered(files, file)
    folder = os.path.dirname(file.source.path)
    for _ in range(_LEVELS + 1):
        for head in filter(_has_root, _lexc_in(files, files.listing(folder)[0])):
            group = _gathered(files, head)
            if any(identity(member.source.path) == identity(file.source.path) for member in group):
                return group
        folder = os.path.normpath(os.path.join(folder, os.pardir))
    return [file]


def _has_root(file: File) -> bool:
    return bool(_MAY_HAVE_ROOT(file.source.text)) and lexc_of(file).has_root


def _lexc_in(files: Files, paths: list[str]) -> Iterator[File]:
    for path in paths:
        if path.lower().endswith(".lexc"):
            with suppress(UnreadableError):
                yield files.read(path)


def _gathered(files: Files, head: File) -> list[File]:
    """A file with `Root`, and those without, in its folder or below, that a continuation ties to it."""
    others: list[File] = []
    folders = [(os.path.dirname(head.source.path), 0)]
    for folder, level in folders:
        paths, below = files.listing(folder)
        found = list(_lexc_in(files, paths))
        if not level or not any(map(_has_root, found)):
            others += [file for file in found if not _has_root(file)]
            if level < _LEVELS:
                folders += [(path, level + 1) for path in below[: max(_MOST_FOLDERS - len(folders), 0)]]
    group = {head}
    defined, wanted = set(lexc_of(head).defined), set(lexc_of(head).wanted)
    while joining := [
        file
        for file in others
        if file not in group and (lexc_of(file).defined & wanted or lexc_of(file).wanted & defined)
    ]:
        group.update(joining)
        defined.update(*(lexc_of(file).defined for file in joining))
        wanted.update(*(lexc_of(file).wanted for file in joining))
    return [head, *(file for file in others if file in group)]
