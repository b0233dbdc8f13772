"""The DATR queries from which entries have their forms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.datr.equations import Path
from morphls.lexicons.unification.entries import Entry

Query = tuple[str, Path]


def query_of(compilation: MorphCompilation, entry: Entry) -> Query | None:
    """None unless the entry is in a lexicon with `by`."""
    return (
        _query(compilation, entry, dict(entry.entry_class.key.cell))
        if isinstance(entry.entry_class, KeyedClass)
        else None
    )


def queries_for(compilation: MorphCompilation, entry: Entry, tags: set[str]) -> Iterator[Query]:
    """The queries for those cells of an entry's paradigm, gaps too, that a reading with these tags may ask for."""
    if not isinstance(entry.entry_class, KeyedClass):
        return
    hierarchy, options = compilation.environment.hierarchy, []
    for path, _ in entry.entry_class.key.cell:
        structures = compilation.lexicons.headers[entry.entry_class.key.header].structures
        codes = (code for one in structures for code in hierarchy.values(one.nodes[one.at(*path) or 0][0]))
        values = list(dict.fromkeys(map(hierarchy.show, codes)))
        options.append([(path, value) for value in [value for value in values if value in tags] or values])
    yield from filter(None, (_query(compilation, entry, dict(cell)) for cell in product(*options)))


def _query(compilation: MorphCompilation, entry: Entry, cell: Mapping[tuple[str, ...], str]) -> Query | None:
    header = entry.entry_class.key.header.node if isinstance(entry.entry_class, KeyedClass) else None
    if not isinstance(header, tree.Lexicon) or header.by is None:
        return None
    named = compilation.lexicons.item(entry).form
    atoms = (
        cell[tuple(name.text for name in part.path.features)] if isinstance(part, tree.Slot) else part.text
        for part in header.by.parts
        if isinstance(part, tree.Slot | tree.Atom)
    )
    return named.node.text if named and isinstance(named.node, tree.Name) else entry.name, tuple(atoms)
