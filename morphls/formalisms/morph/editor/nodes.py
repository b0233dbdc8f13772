"""Finds the node or path at the cursor, in `node` blocks, `test nodes` and `lexicon … by`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.ide.nodes.cursor import AtBy, AtNode, Cursor, Focus
from morphls.lexicons.datr.equations import Path
from morphls.query.files import File
from morphls.text.place import Place
from morphls.text.source import Span

_ENTRIES_ASKED = 25


def focus(compilation: MorphCompilation, file: File, offset: int) -> Focus | None:
    found = document_of(file).unit_at(offset)
    if found is None:
        return None
    declaration, start, text = found
    header, unit = parse("declaration", declaration.text).node, Cursor(file.source, start, offset)
    if start == declaration.start:
        if isinstance(header, tree.NodeHeader) and unit.holds(header.name):
            return AtNode(unit.span(header.name), header.name.text)
        if isinstance(header, tree.Lexicon) and header.by and unit.holds(header.by):
            is_in_slot = any(isinstance(part, tree.Slot) and unit.holds(part) for part in header.by.parts)
            queries = partial(_lexicon_queries, compilation, file.source.span(start, start), header.by)
            return None if is_in_slot else AtBy(unit.span(header.by), queries)
    elif declaration.item_mode in ("equation", "node-test"):
        item = parse(declaration.item_mode, text).node
        if isinstance(item, tree.NodeTest):
            return unit.among([item.query], "")
        if isinstance(item, tree.Equation) and isinstance(header, tree.NodeHeader):
            return unit.in_equation(item, header.name.text)
    return None


def _lexicon_queries(compilation: MorphCompilation, header: Span, by: tree.NodePath) -> Iterator[tuple[str, Path]]:
    """The queries that gave a lexicon its forms."""
    lexicons = compilation.lexicons
    for kind in lexicons.lexicon.entry_classes:
        assert isinstance(kind, KeyedClass)
        start = compilation.locate(Place(kind.key.header, 0, 0))
        if (start.path, start.start) != (header.path, header.start):
            continue
        cell = dict(kind.key.cell)
        path = tuple(
            cell.get(tuple(name.text for name in part.path.features), "") if isinstance(part, tree.Slot) else part.text
            for part in by.parts
            if isinstance(part, tree.Slot | tree.Atom)
        )
        for entry in islice(lexicons.lexicon.of_class(kind), _ENTRIES_ASKED):
            form = lexicons.item(entry).form
            yield form.node.text if form and isinstance(form.node, tree.Name) else entry.name, path
