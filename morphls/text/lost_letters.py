"""Advice for U+FFFD, which an editor shows for each letter of a file that it has opened in the wrong encoding."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

LOST_LETTER = "\ufffd"
ENCODING_ADVICE = (
    f"`{LOST_LETTER}` stands for a letter that was read in the wrong encoding; saving the file now would lose it",
    "hint: use *Reopen with Encoding* in your editor, and then save as UTF-8; "
    "if the file was already saved like this, restore it or retype the letters",
)


def with_encoding_advice(diagnostics: Iterable[Diagnostic], sources: Iterable[Source]) -> list[Diagnostic]:
    """Give each diagnostic about a lost letter the advice in place of its own, and warn of files that get none."""
    found, advised = [], set()
    for diagnostic in diagnostics:
        if LOST_LETTER in diagnostic.span.text and (
            LOST_LETTER in diagnostic.summary or len(diagnostic.span.text) == 1
        ):
            diagnostic = replace(diagnostic, notes=ENCODING_ADVICE, fixes=())
            advised.add(diagnostic.path)
        found.append(diagnostic)
    for source in sources:
        start = source.text.find(LOST_LETTER)
        if start >= 0 and source.path not in advised:
            span, summary = source.span(start, start + 1), "this file seems to have been read in the wrong encoding"
            found.append(Diagnostic("guessed-format", "warning", span, summary, notes=ENCODING_ADVICE))
    return found
