"""Keeps imports, and the names of tables, right when the editor renames or moves files and folders."""

from __future__ import annotations

import os
from collections.abc import Iterator

from lsprotocol import types

from morphls.query.files import File, beside, identity
from morphls.server.documents import path_of
from morphls.server.edits import UnsafeEditError, text_edits, workspace_edit
from morphls.server.session import Session
from morphls.tables.workbook import file_of
from morphls.text.source import Span

ANY_FILE_OR_FOLDER = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern("**/*"), "file")]
)
"""A table may have any suffix."""


def before_rename(session: Session, params: types.RenameFilesParams) -> types.WorkspaceEdit | None:
    """The edits are made while the files still have their old names."""
    paths = ((path_of(one.old_uri), path_of(one.new_uri)) for one in params.files)
    moves = {_entry(old): os.path.normpath(new) for old, new in paths if old and new}
    session.search(*(old for one in params.files if (old := path_of(one.old_uri))))
    edits = []
    for file in session.project.files():
        try:
            own = list(_mended(session, file, moves))
            text_edits(session, file.source.path, own)
        except UnsafeEditError as error:
            session.warn(f"{error} Then correct the paths in it by hand.")
        else:
            edits += own
    return workspace_edit(session, edits) if edits else None


def _mended(session: Session, file: File, moves: dict[str, str]) -> Iterator[tuple[Span, str]]:
    old_home = file.source.path
    new_home = _after(old_home, moves)
    for span, written in session.project.links(file):
        old_target = beside(old_home, written)
        old_file = file_of(old_target)
        new_target = _after(old_file, moves) + old_target.removeprefix(old_file)  # With the name of a sheet.
        if beside(new_home, written) == new_target or not session.workspace.files.exists(old_target):
            continue
        path = _written_like(written, new_target, os.path.dirname(new_home))
        yield _replacement(span, path)


def _entry(path: str) -> str:
    """As `identity`, but a symbolic link is itself: to rename one leaves its target where it is."""
    folder, name = os.path.split(path)
    return os.path.join(identity(folder), name) if os.path.islink(path) else identity(path)


def _after(path: str, moves: dict[str, str]) -> str:
    """Where a file will be, once it or a folder above it has moved."""
    above, below = path, list[str]()
    while _entry(above) not in moves:
        above, name = os.path.split(above)
        if not name:
            return path
        below.insert(0, name)
    return os.path.join(moves[_entry(above)], *below)


def _written_like(written: str, target: str, folder: str) -> str:
    """The way from a folder to a file, or its whole path if the old one was whole. `/` serves on every system."""
    try:
        path = target if os.path.isabs(written) else os.path.relpath(target, folder)
    except ValueError:  # They are on different drives.
        path = target
    return path.replace(os.sep, "/")


def _replacement(span: Span, path: str) -> tuple[Span, str]:
    """Within the quotes, if the old path has any."""
    mark = span.text[:1]
    if mark in ('"', "'") and span.text.endswith(mark):
        return span.source.span(span.start + 1, span.end - 1), path.replace(mark, f"\\{mark}")
    return span, path
