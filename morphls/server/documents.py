"""The files that the editor has open, and their addresses."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import PurePosixPath, PureWindowsPath
from typing import NamedTuple
from urllib.parse import quote, unquote

from lsprotocol import types

from morphls.project.formalisms import FORMALISMS
from morphls.server.positions import MARK, Positions
from morphls.text.source import Source

_FILE_URI = re.compile(r"file:(?://([^/]*))?(/.*)", re.IGNORECASE | re.DOTALL)
SUFFIXES = {name: info.suffixes[0] for name, info in FORMALISMS.infos.items()}
"""By the editor's name for the language."""
_LINE_END = re.compile(r"\r\n?|\n")


def path_of(uri: str, *, windows: bool = os.name == "nt") -> str | None:
    """None if the address is not that of a file. Clients differ in what they escape, so `?` and `#` are letters."""
    match = _FILE_URI.fullmatch(uri)
    if match is None or "\0" in unquote(uri):
        return None
    host, path = (unquote(part or "", errors="surrogateescape") for part in match.groups())
    if re.fullmatch("[A-Za-z]:", host):
        host, path = "", f"/{host}{path}"
    if host not in ("", "localhost"):
        path = f"//{host}{path}"
    elif windows and re.match("/[A-Za-z]:", path):
        path = path[1].lower() + path[2:]
    return str(PureWindowsPath(path) if windows else PurePosixPath(path))


def uri_of(path: str, *, windows: bool = os.name == "nt") -> str:
    """`PurePath.as_uri` is deprecated from Python 3.14, and `Path.as_uri` knows only the running system's paths."""
    path = path.replace("\\", "/") if windows else path
    if windows and path[1:2] == ":":
        return f"file:///{path[:2]}{quote(os.fsencode(path[2:]))}"
    return ("file:" if windows and path.startswith("//") else "file://") + quote(os.fsencode(path))


def made_up_name(uri: str, language: str) -> str:
    """A file name for a document that is not on disk. The compiler goes by its suffix."""
    name = quote(uri, safe="", errors="replace")[-200:]
    return name if name.lower().endswith(FORMALISMS.suffixes) else name + SUFFIXES.get(language, FORMALISMS.suffixes[0])


class Edit(NamedTuple):
    """The text from `start` to `end` gave way to `length` characters."""

    start: int
    end: int
    length: int


@dataclass
class Document:
    """Line ends are `\\n`, as in a `Source`; that changes no position."""

    uri: str
    path: str
    version: int
    text: str = ""
    has_mark: bool = False
    """Whether the editor's text starts with a byte-order mark, which `text` leaves out."""
    line_end: str = "\n"
    """As the editor's text has it."""

    def apply(self, change: types.TextDocumentContentChangeEvent, positions: Positions) -> Edit:
        old, new = MARK * self.has_mark + self.text, Source(self.path, change.text).text
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = sorted(positions.offset(old, at) for at in (change.range.start, change.range.end))
            whole, length = "".join((old[:start], new, old[end:])), len(new)
        else:
            start = _shared(old, new)
            after = _shared(old[start:][::-1], new[start:][::-1])
            whole, end, length = new, len(old) - after, len(new) - after - start
        if len(whole) == len(new) and (line_end := _LINE_END.search(change.text)):
            self.line_end = line_end[0]
        had_mark, self.has_mark, self.text = self.has_mark, whole.startswith(MARK), whole.removeprefix(MARK)
        if start == 0:
            return Edit(0, max(end - had_mark, 0), max(length - self.has_mark, 0))
        return Edit(start - had_mark, end - had_mark, length)


def _shared(one: str, other: str) -> int:
    """The length of the start that two texts share."""
    length = 0
    for size in (32_768, 256, 1):
        while length + size <= len(one) and other.startswith(one[length : length + size], length):
            length += size
    return length
