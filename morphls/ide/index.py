"""The index of names: where each occurs in a grammar's files. It is never built whole."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from morphls.compiler.compilation import Compilation
from morphls.model.answers import Name, Occurrence
from morphls.query.files import File, identity
from morphls.text.source import Span


def name_at(compilation: Compilation, file: File, offset: int) -> Occurrence | None:
    """The name that holds an offset or, failing that, ends there or has its `#`, `$` or quote there."""
    found = compilation.editor_of(file).within(compilation, file, offset, offset)
    near = [one for one in found if one.span.start - 1 <= offset <= one.span.end]
    near = [one for one in near if one.span.start <= offset or file.source.text[offset] in "#$\"'"]
    return min(near, key=lambda one: not one.span.start <= offset < one.span.end, default=None)


def declarations(compilation: Compilation, name: Name) -> list[Span]:
    """For a word, these are the entries of its morphs."""
    if name.space == "keyword":
        return []
    if name.space == "file":
        file = compilation.files.get(identity(name.text))
        return [file.source.span(0, 0)] if file else []
    found = []
    for formalism, part in compilation.parts.items():
        found += formalism.editor.declarations(compilation, part.files, name)
    return found


def everywhere(grammars: Iterable[Compilation], name: Name) -> Iterator[Occurrence]:
    """A name's occurrences in several grammars, with each file once."""
    seen: set[str] = set()
    for compilation in grammars:
        for key, file in compilation.files.items():
            if key not in seen:
                seen.add(key)
                yield from compilation.editor_of(file).uses(compilation, file, name)
