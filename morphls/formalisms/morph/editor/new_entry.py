"""Writes a new entry like an existing one, as a line of a block or a row of a table."""

from __future__ import annotations

import re

from morphls.engine.guessing.guesser import Guess
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.compiler.items import Rows
from morphls.formalisms.morph.editor.cells import cells_of
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.entries import split_entry
from morphls.formalisms.morph.syntax.layout import Declaration, document_of
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.formalisms.morph.syntax.parser import parse
from morphls.ide.texts.copying import with_fields
from morphls.model.new_entry import Neighbour, NewEntry, UnwritableError
from morphls.query.files import File
from morphls.tables.table import Row
from morphls.text.names import NAME
from morphls.text.quoting import quote

_COMMENT = re.compile(rf"({STRING})|[ \t]*//.*")
_EMPTIED = re.compile(r"\s*&\s*\[\s*\]|\[\s*\]\s*&\s*|\s*\[\s*\]$")


def entry_like(compilation: MorphCompilation, file: File, offset: int, guess: Guess) -> NewEntry:
    model = guess.model.morph
    assert isinstance(model.entry_class, KeyedClass)
    key = model.entry_class.key
    is_inherited = isinstance(key.header.node, tree.Lexicon) and key.header.node.by is not None
    if key.choice:
        raise UnwritableError(f"`{model.name}` has several forms, and one word shows only one of them.")
    if is_inherited and guess.lemma not in compilation.whole.theory.nodes:
        raise UnwritableError(
            f"`{model.name}` has its forms from a node. Write a node for `{guess.lemma}` first, like that one."
        )
    writer = _Writer(guess.lemma, guess.lemma if is_inherited else guess.form, compilation.lexicons.glosses | {"GLOSS"})
    return writer.row(file, offset) if isinstance(model.chunk, Rows) else writer.line(file, offset)


class _Writer:
    def __init__(self, name: str, form: str, glosses: frozenset[str]) -> None:
        self._name, self._form, self._glosses = name, form, glosses

    def line(self, file: File, offset: int) -> NewEntry:
        unit = document_of(file).unit_at(offset)
        assert unit is not None
        declaration, _, model = unit
        text = self._without_glosses(_COMMENT.sub(lambda found: found[1] or "", model))
        entry = parse("entry", text).node
        assert isinstance(entry, tree.Entry)
        name = self._name if NAME.fullmatch(self._name) else quote(self._name)
        fields = [(entry.name.start, entry.name.end, name)]
        form = entry.form or (entry.description if isinstance(entry.description, tree.String) else None)
        if form:
            fields.append((form.start, form.end, quote(self._form)))
        elif self._form != self._name:
            fields = [(entry.name.start, entry.name.end, f"{name} {quote(self._form)}")]
        return NewEntry(with_fields(text, fields), lambda: _lines_of(declaration))

    def _without_glosses(self, text: str) -> str:
        """
        >>> _Writer("", "", frozenset(["GLOSS"]))._without_glosses('ev  noun & [GLOSS "house"] & [A b, GLOSS "x"]')
        'ev  noun & [A b]'
        """
        gloss = rf"(?:{'|'.join(map(re.escape, self._glosses))})\s+{STRING}"
        pattern = rf"({STRING})|,\s*{gloss}|(?<=\[)\s*{gloss}(?:\s*,\s*{gloss})*\s*,?\s*"
        shorter = re.sub(pattern, lambda found: found[1] or "", text)
        return text if shorter == text else _EMPTIED.sub("", shorter)

    def row(self, file: File, offset: int) -> NewEntry:
        table = cells_of(file.source, headed=True)
        headings = table.headings
        assert headings is not None
        model = next(row for row in table.rows if row.start <= offset <= row.end)
        cells = dict.fromkeys(range(max(len(model.cells), headings.name + 1)), "")
        glosses = {name.lower() for name in self._glosses}
        for heading in headings.columns:
            is_gloss = len(heading.path) == 1 and heading.path[0].text.lower() in glosses
            if heading.column in cells and not is_gloss:
                cells[heading.column] = self._without_glosses(model.cells[heading.column])
        cells[headings.name] = quote(self._name) if self._name.startswith('"') else self._name
        if headings.form is None:
            if self._form != self._name:
                raise UnwritableError(f"It needs the form `{self._form}`, and the table has no column `form`.")
        elif self._form != self._name or any(model.cells[headings.form : headings.form + 1]):
            is_plain = self._form != "_" and not self._form.startswith(('"', "/", "$"))
            cells[headings.form] = self._form if is_plain else quote(self._form)
        text = _as_row(model, [cells.get(column, "") for column in range(max(cells) + 1)])
        return NewEntry(text, lambda: _rows_of(table.rows, headings.name))


def _as_row(model: Row, cells: list[str]) -> str:
    """With the model's separator, and in quotes where its cells are."""
    dialect = model.dialect
    quoted = {column for column, cell in enumerate(dialect.cells_at(model.start)) if cell.lastgroup}
    written = []
    for column, cell in enumerate(cells):
        needs_quotes = dialect.quoting and any(sign in cell for sign in (dialect.separator, '"', "\n"))
        written.append('"' + cell.replace('"', '""') + '"' if needs_quotes or column in quoted else cell)
    return dialect.separator.join(written)


def _lines_of(block: Declaration) -> list[Neighbour]:
    found = []
    for start, text in block.items():
        plain = split_entry(text)
        found.append(Neighbour(plain[0] if plain else text.lstrip('"'), start, start + len(text)))
    return found


def _rows_of(rows: list[Row], column: int) -> list[Neighbour]:
    return [Neighbour("".join(row.cells[column : column + 1]), row.start, row.end) for row in rows]
