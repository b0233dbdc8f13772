"""Reads the files of apertium-regtest: lines of input, and the outputs that were recorded for them."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unicodedata import normalize

from morphls.text.source import Source

_INPUT = re.compile(r"^[ \t]*((?:\\.|[^\\#\n])*)", re.MULTILINE)
_RECORD = re.compile(r"^\[([\w-]+)(?:#\d+)?\](.*?)\[/\1\]", re.MULTILINE | re.DOTALL)
_UNIT = re.compile(r"\\.|\^((?:\\.|[^\\$])*)\$", re.DOTALL)
_PART = re.compile(r"(?:\\.|[^\\/])+", re.DOTALL)


class RecordedLine(NamedTuple):
    text: str
    start: int
    end: int
    outputs: tuple[str, ...]
    """Any of them will do: the one last accepted, and then those that are wanted."""


class Unit(NamedTuple):
    """A word with its readings, or a reading with its words."""

    given: str
    results: tuple[str, ...]


def read_regtest(inputs: Source, records: Iterable[str]) -> list[RecordedLine]:
    """Each different line of input that has a recorded output."""
    outputs: dict[str, list[str]] = {}
    for text in records:
        for key, body in _RECORD.findall(text):
            outputs.setdefault(key, []).extend(filter(None, map(str.strip, body.split("[/option]"))))
    lines = []
    for match in _INPUT.finditer(inputs.text):
        text = match[1].rstrip()
        if text and (found := outputs.pop(_key(text), None)):
            lines.append(RecordedLine(text, match.start(1), match.start(1) + len(text), tuple(dict.fromkeys(found))))
    return lines


def _key(line: str) -> str:
    """By which an output is filed."""
    digest = hashlib.sha256(line.replace("\\n", "\n").encode("utf-8", "replace")).digest()
    return base64.urlsafe_b64encode(digest)[:12].decode()


def _parts(text: str) -> list[str]:
    return [normalize("NFC", re.sub(r"\\(.)", r"\1", part)) for part in _PART.findall(text)]


def _units(stream: str) -> Iterator[str]:
    return (match[1] for match in _UNIT.finditer(stream) if match[1])


def analysed_units(output: str) -> list[Unit]:
    """None for an output that no analyser can give, such as a reading without its word.

    >>> analysed_units("^cats/cat<n><pl>$ ^zz/*zz$"), analysed_units("^cat<n><pl>$")
    ([Unit(given='cats', results=('cat<n><pl>',)), Unit(given='zz', results=())], [])
    """
    units = list(map(_parts, _units(output)))
    if any(len(parts) < 2 for parts in units):
        return []
    return [Unit(word, tuple(one for one in readings if one != "*" + word)) for word, *readings in units]


def generated_units(line: str, output: str) -> list[Unit]:
    """None for a line of several readings, whose words cannot be told apart.

    >>> generated_units("^cat<n><pl>$", "cats/kats"), generated_units("^zz<n>$", "#zz")
    ([Unit(given='cat<n><pl>', results=('cats', 'kats'))], [Unit(given='zz<n>', results=())])
    """
    match = _UNIT.fullmatch(line)
    if match is None or not match[1]:
        return []
    words = () if output.startswith(("#", "*", "@")) else tuple(_parts(output))
    return [Unit("/".join(_parts(match[1])), words)]
