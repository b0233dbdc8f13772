"""Completion, and the plain way to do it: to offer the names that a formalism's files declare."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from morphls.compiler.compilation import Compilation
from morphls.model.answers import Completions, Listing, Occurrence, Offer
from morphls.query.files import File

_LONGEST_NAME = 100


def complete(compilation: Compilation, file: File, offset: int, listing: Listing = lambda _: ()) -> Completions:
    return compilation.editor_of(file).complete(compilation, file, offset, listing)


def typed_at(file: File, offset: int, name: re.Pattern[str]) -> tuple[str, str]:
    """The line before the name that is being typed, and that name so far. The pattern must end in `$`."""
    line = file.source.text[file.source.line_start(offset) : offset]
    found = name.search(line[-_LONGEST_NAME:])
    typed = found[0] if found else ""
    return line.removesuffix(typed), typed


def declared_names(compilation: Compilation, file: File, offset: int, typed: str, spaces: Sequence[str]) -> Completions:
    """The names in some spaces, the likeliest space first."""
    formalism = compilation.formalism_of(file)
    files = {one.source.path: one for one in compilation.files.values() if compilation.formalism_of(one) is formalism}
    files[file.source.path] = file
    found = (one for other in files.values() for one in formalism.editor.occurrences(compilation, other))
    return offered(file, offset, typed, spaces, found)


def offered(file: File, offset: int, typed: str, spaces: Sequence[str], found: Iterable[Occurrence]) -> Completions:
    """The names that some occurrences declare, but for the one that is being typed."""
    source = file.source
    span = source.span(offset - len(typed), offset)
    # A list that opened after one of these would take the Enter that ends the line.
    if not spaces or (not typed and source.text[offset - 1 : offset] in ('"', ".", ";", "+", "/")):
        return Completions(span, [])
    offers: dict[str, Offer] = {}
    for one in found:
        if one.declares and one.name.space in spaces and (one.span.path, one.span.end) != (source.path, offset):
            offers.setdefault(one.span.text, Offer(one.span.text, one.name.space, one.name.space))
    return Completions(span, sorted(offers.values(), key=lambda offer: spaces.index(offer.kind)))
