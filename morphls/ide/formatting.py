"""The standard layout as small edits, so that an editor keeps its cursor, folds and marks where they are."""

from __future__ import annotations

import re
from itertools import accumulate, zip_longest

from morphls.compiler.formalism import Formalisms
from morphls.model.answers import Edits
from morphls.text.source import Source, Span

_MOST_EDITS = 2_000
"""Editors are quicker with one large edit than with more than these."""
_LINE = re.compile(r"[ \t\n]*+.*+")
"""A line that holds anything, with the blank lines before it."""


def formatting(formalisms: Formalisms, source: Source) -> Edits:
    """None are made in a table, or in a file with syntax errors."""
    text = formalisms.of(source.path).formatted(source) if formalisms.is_grammar(source.path) else None
    if not isinstance(text, str) or text == source.text:
        return ()
    old, new = _LINE.findall(source.text), _LINE.findall(text)
    lines = zip(accumulate(map(len, old), initial=0), zip_longest(old, new, fillvalue=""), strict=False)
    changed = [(start, before, after) for start, (before, after) in lines if before != after]
    if len(changed) > _MOST_EDITS:
        changed = [(0, source.text, text)]
    return tuple(_trimmed(source, *change) for change in changed)


def _alike(old: str, new: str) -> int:
    """For how long two texts start alike."""
    return next((at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))


def _trimmed(source: Source, start: int, old: str, new: str) -> tuple[Span, str]:
    head = _alike(old, new)
    tail = _alike(old[head:][::-1], new[head:][::-1])
    return source.span(start + head, start + len(old) - tail), new[head : len(new) - tail]
