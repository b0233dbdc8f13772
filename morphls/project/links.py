"""Where a file names other files."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.parser import parse
from morphls.query.files import File, language_of
from morphls.text.source import Span


def links(file: File) -> Iterator[tuple[Span, str]]:
    """The paths of its imports and tables, each with its place."""
    source = file.source
    if language_of(source.path) == "datr":
        from morphls.project.sources import datr_of

        yield from ((source.span(name.start, name.end), name.text) for name in datr_of(file).loads)
    if not source.path.lower().endswith(".morph"):
        return
    for declaration in file.document.declarations:
        if declaration.keyword == "import" or "from" in declaration.text:
            node = parse("declaration", declaration.text).node
            name = node.table if isinstance(node, tree.Lexicon | tree.Test) else None
            if name := node.path if isinstance(node, tree.Import) else name:
                yield source.span(declaration.start + name.start, declaration.start + name.end), name.text
