"""Rewrites a table's cell as it would stand in a block, where completion knows its way."""

from __future__ import annotations

from morphls.formalisms.morph.editor.cells import cells_of
from morphls.formalisms.morph.editor.index import Index
from morphls.formalisms.morph.syntax import tree
from morphls.query.files import File


def as_block(index: Index, file: File, offset: int) -> str | None:
    """The start of a block that ends in what the cell has before an offset. None if the cell is free text."""
    owner, source = index.table_owner(file), file.source
    if owner is None or isinstance(owner, tree.Rewrite) or source.path.lower().endswith((".yaml", ".yml")):
        return None
    cells = cells_of(source, headed=isinstance(owner, tree.Lexicon))
    row = next((row for row in (cells.header, *cells.rows) if row and row.start <= offset <= row.end), None)
    column, start = 0, source.line_start(offset)
    if row:
        column = sum(cell.end() < offset for cell in row.dialect.cells_at(row.start))
        start = row.cell_span(column)[0]
    typed = source.text[start:offset]
    if isinstance(owner, tree.Test):
        return f"test words\n  {typed}" if column == 0 else None
    unit = next(unit for unit in index.compilation.program.tables if unit.node is owner)
    entry = f'lexicon {unit.source_of(owner.description)}\n  x "" '
    if row is None:
        return None
    if row is cells.header:
        return f"{entry}[{typed}"
    if cells.headings:
        for heading in cells.headings.columns:
            if heading.column == column:
                path = ".".join(index.heading(name.text) for name in heading.path)
                return f"{entry}[{path} {typed}" if path else entry + typed
    return None
