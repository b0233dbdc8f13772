"""Says what each name in a file is, so that an editor can colour it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.ide.index import Index
from morphls.model.answers import Occurrence
from morphls.query.files import File
from morphls.text.source import Span

MOST_TEXT = 200_000
"""In a longer stretch than so many characters, the entries of lexicons are left to the editor's own highlighting."""


class Coloured(NamedTuple):
    span: Span
    kind: str
    """The name's space or, for a value, `type`, `enum`, `value`, `template`, `set` or `automaton`."""
    declares: bool
    is_built_in: bool


def colours(compilation: Compilation, file: File, start: int, end: int) -> Iterator[Coloured]:
    """The names in a stretch, in order and not overlapping. Those that are not declared are left out."""
    index, last = Index(compilation), 0
    found = index.within(file, start, end, strings=False, entries=end - start <= MOST_TEXT)
    for one in sorted(found, key=lambda one: one.span.start):
        span = one.span
        is_wanted = max(last, start - (span.end - span.start) + 1) <= span.start < min(end, span.end)
        if is_wanted and "\n" not in span.text and (coloured := _coloured(compilation, one)):
            last = span.end
            yield coloured


def _coloured(compilation: Compilation, one: Occurrence) -> Coloured | None:
    kind, text, is_built_in = one.name.space, one.name.text, False
    if kind == "value":
        if (definition := compilation.scope.values.get(text)) is None:
            return None
        kind, is_built_in = definition.kind, definition.block is None
    elif kind == "feature":
        if text not in compilation.environment.introductions:
            return None
        is_built_in = compilation.environment.introductions[text][1] is None
    return Coloured(one.span, kind, one.declares, is_built_in)
