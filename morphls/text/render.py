"""Shows a diagnostic with the lines that it is about.

error[type-clash]: `dual` cannot be both
  ┌─ nouns.morph:9:6
6 │ type singular := [NUM sg]
  │                       -- sg comes from here
  ·
9 │ type dual := singular & plural
  │      ^^^^
  = hint: …
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span
from morphls.text.width import width

Paint = Callable[[str, str], str]
"""Takes text and its role: "error", "warning", "related", "frame" or "summary"."""

_WINDOW = 160
"""Longer lines are cut down to the part around the mark."""
_UNSHOWABLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ud800-\udfff\ufeff\ufffe\uffff]"
)


class _Mark(NamedTuple):
    span: Span
    label: str
    role: str


def visible(text: str) -> str:
    """The text with `�` for each character that cannot be seen, or that a terminal would obey."""
    return _UNSHOWABLE.sub("\ufffd", text)


def render(diagnostic: Diagnostic, paint: Paint = lambda text, role: text, name: Callable[[str], str] = str) -> str:
    """The diagnostic as lines, without a last line end. `name` says how to show a path."""
    marks = [_Mark(diagnostic.span, diagnostic.label, diagnostic.severity)]
    marks += [_Mark(related.span, related.message, "related") for related in diagnostic.related]
    margin = " " * max(len(str(mark.span.line)) for mark in marks)
    lines = [
        paint(f"{diagnostic.severity}[{diagnostic.code}]", diagnostic.severity)
        + paint(f": {visible(diagnostic.summary)}", "summary")
    ]
    for path in dict.fromkeys(mark.span.path for mark in marks):
        here = [mark for mark in marks if mark.span.path == path]
        head = here[0].span
        place = f", {head.cell}" if head.cell else f":{head.line}:{head.column}"
        lines.append(f"{margin} {paint('┌─', 'frame')} {visible(name(path) + place)}")
        previous = None
        for (number, first, last), group in groupby(sorted(here, key=lambda mark: mark.span.start), key=_window):
            together = list(group)
            if previous is not None and number > previous + 1:
                lines.append(paint(f"{margin} ·", "frame"))
            previous = number
            span = together[0].span
            text = span.source.text
            cut = "…" if first > span.source.line_start(span.start) else ""
            shown = cut + _shown(text[first:last]) + ("…" if last < span.source.line_end(span.start) else "")
            lines.append(f"{paint(f'{number:>{len(margin)}} │', 'frame')} {shown}".rstrip())
            for mark in together:
                indent = width(cut + _shown(text[first : mark.span.start]))
                length = width(cut + _shown(text[first : min(mark.span.end, last)])) - indent
                underline = ("-" if mark.role == "related" else "^") * max(length, 1)
                label = f"{underline} {' '.join(visible(mark.label).splitlines())}".rstrip()
                lines.append(f"{margin} {paint('│', 'frame')} {' ' * indent}{paint(label, mark.role)}")
    for note in diagnostic.notes:
        lines.append(f"{margin} {paint('=', 'frame')} " + visible(note).replace("\n", f"\n{margin}   "))
    return "\n".join(lines)


def _window(mark: _Mark) -> tuple[int, int, int]:
    """The mark's first line, and the offsets between which to show it."""
    span = mark.span
    first, last = span.source.line_start(span.start), span.source.line_end(span.start)
    if last - first > _WINDOW:
        first = max(first, min(span.start - _WINDOW // 4, last - _WINDOW))
        last = first + _WINDOW
    return span.line, first, last


def _shown(text: str) -> str:
    return visible(text).replace("\t", "    ")
