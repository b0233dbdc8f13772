"""Says what each name in a file is, so that an editor can colour it."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.compiler.compilation import Compilation
from morphls.model.answers import Coloured
from morphls.query.files import File

MOST_TEXT = 200_000
"""In a longer stretch than so many characters, the entries of lexicons are left to the editor's own highlighting."""


def colours(compilation: Compilation, file: File, start: int, end: int) -> Iterator[Coloured]:
    """The names in a stretch, in order and not overlapping. Those that are not declared are left out."""
    found = compilation.editor_of(file).colours(compilation, file, start, end, is_long=end - start > MOST_TEXT)
    last = 0
    for one in sorted(found, key=lambda one: one.span.start):
        span = one.span
        is_wanted = max(last, start - (span.end - span.start) + 1) <= span.start < min(end, span.end)
        if is_wanted and "\n" not in span.text:
            last = span.end
            yield one
