"""Keeps what was found in an earlier text at its place while the text is edited."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from morphls.query.files import identity
from morphls.server.documents import Edit
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source, Span

Sources = Mapping[str, Source]
"""The files as they are now, by `identity`."""


class Places:
    """Spans that follow edits. One that an edit touches is lost."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self._keys: dict[str, str] = {}
        self._shifts: dict[str, dict[tuple[int, int], int]] = {}
        """For each file: the stretches that are still whole, and how far each has moved."""
        for span in spans:
            if span.path not in self._keys:
                self._keys[span.path] = identity(span.path)
            self._shifts.setdefault(self._keys[span.path], {})[span.start, span.end] = 0

    def follow(self, key: str, edit: Edit, text: str) -> None:
        """`text` is the file after the edit. A new line, before or after a stretch, leaves it whole."""
        first, last, length = edit
        growth = length - (last - first)
        opens_line = text[first : first + 1] in ("\n", "")
        ends_line = text[first + length - 1 : first + length].isspace()
        self._shifts[key] = {
            (start, end): shift + growth if last <= start + shift else shift
            for (start, end), shift in self._shifts.get(key, {}).items()
            if last < start + shift + ends_line or first > end + shift - opens_line
        }

    def forget(self, key: str) -> None:
        """Lose all places in a file, which has changed in some unknown way."""
        self._shifts.pop(key, None)

    def span(self, old: Span, sources: Sources) -> Span | None:
        key = self._keys[old.path]
        shift = self._shifts.get(key, {}).get((old.start, old.end))
        if shift is None or key not in sources:
            return None
        return sources[key].span(old.start + shift, old.end + shift)

    def diagnostic(self, old: Diagnostic, at: Span, sources: Sources) -> Diagnostic:
        """Put at a new span, and without its fixes, which were made for another text."""
        related = tuple(replace(one, span=now) for one in old.related if (now := self.span(one.span, sources)))
        return replace(old, span=at, related=related, fixes=())


def spans_of(diagnostics: Iterable[Diagnostic]) -> Iterator[Span]:
    for diagnostic in diagnostics:
        yield diagnostic.span
        yield from (related.span for related in diagnostic.related)
