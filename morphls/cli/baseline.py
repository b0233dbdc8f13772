"""`--baseline FILE`: the faults that are known, so that only new ones fail a command."""

from __future__ import annotations

import json
import os
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

import click

from morphls.cli.files import existing, write_atomically
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.text.diagnostic import Diagnostic

F = TypeVar("F", bound=Callable[..., object])
Key = tuple[str, ...]


def baseline_options(command: F) -> F:
    update = click.option("--update-baseline", is_flag=True, help="Record the faults anew in that file.")
    baseline = click.option(
        "--baseline",
        type=click.Path(dir_okay=False),
        help="Fail only on faults that are not in FILE. The first run records them there.",
    )
    return baseline(update(command))


class Baseline:
    """One command's part of the file. A fault is known by its file, code and text, and not by its line."""

    def __init__(self, path: str | None, command: str, paths: Iterable[str], *, update: bool) -> None:
        if update and path is None:
            raise click.UsageError("--update-baseline needs --baseline FILE")
        self._path, self._command = path, command
        self._top = _common_folder(paths)
        self._parts = _read(path) if path is not None and os.path.exists(path) else {}
        self._records = update or command not in self._parts

    def known(self, diagnostics: Sequence[Diagnostic]) -> Callable[[Diagnostic | None], bool]:
        """A test for those that the file has, or is now given. Says how many they are."""
        found = {(one.code, one.span, one.summary) for one in self._known(diagnostics)}
        return lambda one: one is not None and (one.code, one.span, one.summary) in found

    def _known(self, diagnostics: Sequence[Diagnostic]) -> set[Diagnostic]:
        from morphls.cli.terminal import say
        from morphls.text.counting import counted

        if self._path is None:
            return set()
        if self._records:
            self._parts[self._command] = sorted(map(self._key, diagnostics))
            write_atomically(self._path, _text(self._parts).encode("utf-8", "replace"))
            say(f"{counted(len(diagnostics), 'fault')} recorded in {self._path}", sys.stderr)
            return set(diagnostics)
        left, known = Counter(self._parts[self._command]), set()
        for diagnostic in diagnostics:
            if left[key := self._key(diagnostic)]:
                left[key] -= 1
                known.add(diagnostic)
        message = f"{counted(len(known), 'known fault')} passed over"
        if left.total():
            message += f"; {left.total()} in {self._path} no longer occur, and --update-baseline forgets them"
        say(message, sys.stderr)
        return known

    def _key(self, diagnostic: Diagnostic) -> Key:
        """A test that fails in another way is no new failure. Numbers in a message are often counts or lines."""
        path = os.path.relpath(diagnostic.path, self._top).replace(os.sep, "/")
        text = " ".join(diagnostic.span.text.split())[:200]
        if diagnostic.code in ("test-failed", "limit"):
            return path, diagnostic.code, text
        return path, diagnostic.code, text, re.sub(r"(`[^`]*`)|\d[\d,]*", lambda one: one[1] or "N", diagnostic.summary)


def _common_folder(paths: Iterable[str]) -> str:
    folders = [os.path.abspath(path if os.path.isdir(path) else os.path.dirname(path)) for path in existing(paths)]
    try:
        return os.path.commonpath(folders)
    except ValueError:  # They are on different drives.
        return folders[0]


def _read(path: str) -> dict[str, list[Key]]:
    """A file that holds anything else is refused, and so is never written over."""
    with open(path, "rb") as file:
        data = file.read()
    try:
        parts = json.loads(data) if data.strip() else {}
    except (ValueError, RecursionError):
        parts = None
    if not isinstance(parts, dict) or not all(name in ("check", "test") and _is_part(parts[name]) for name in parts):
        raise MorphlsError(f"{path} is no baseline of morphls: name another file")
    return {name: list(map(tuple, part)) for name, part in parts.items()}


def _is_part(part: object) -> bool:
    return isinstance(part, list) and all(
        isinstance(key, list) and all(isinstance(one, str) for one in key) for key in part
    )


def _text(parts: dict[str, list[Key]]) -> str:
    """JSON with a line for each fault, so that a change reads well in a diff."""

    def part(name: str) -> str:
        lines = ",".join(f"\n    {json.dumps(key, ensure_ascii=False)}" for key in parts[name])
        return f'  "{name}": [{lines}\n  ]'

    return "{\n" + ",\n".join(map(part, sorted(parts))) + "\n}\n"
