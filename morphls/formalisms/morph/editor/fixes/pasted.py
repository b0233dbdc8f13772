"""Undoes what word processors and web pages slip into pasted text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import Mode, parse
from morphls.limits import checkpoint
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.names import INVISIBLE

_STRAY = re.compile(rf"[^\S \t\n]|[\x00-\x08\x0e-\x1f\x7f-\x9f\u201c-\u201f{INVISIBLE}]")


def everywhere(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    """Mends each such character in the file that is a syntax error. Comments and strings keep theirs."""
    source = file.source
    if not _STRAY.search(diagnostic.span.text) or not source.path.lower().endswith(".morph"):
        return
    edits, count = [], 0
    for declaration in document_of(file).declarations:
        units: list[tuple[Mode, int, str]] = [("declaration", declaration.start, declaration.text)]
        units += [(declaration.item_mode, *item) for item in declaration.items() if declaration.item_mode]
        for mode, start, text in units:
            mended, faults = _mended(mode, text) if _STRAY.search(text) else (text, 0)
            if faults:
                count += faults
                edits.append((source.span(start, start + len(text)), mended))
    if count > 1:
        yield Fix(f"Mend all {count:,} curly quotes and invisible characters in this file", tuple(edits))


def _mended(mode: Mode, text: str) -> tuple[str, int]:
    count = 0
    while (faults := parse(mode, text).faults) and (fault := faults[0]).replacement is not None:
        checkpoint()
        if len(_STRAY.findall(fault.replacement)) >= len(_STRAY.findall(text, fault.start, fault.end)):
            break
        text, count = text[: fault.start] + fault.replacement + text[fault.end :], count + 1
    return text, count
