"""The names that a table mentions: in its headings, its entries, or its tests."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from morphls.formalisms.morph.compiler.items import Headings
from morphls.formalisms.morph.editor.mentions import Mention, mentions
from morphls.formalisms.morph.syntax import tree
from morphls.tables.table import Row, Table, read_table
from morphls.text.names import nfc
from morphls.text.source import Source

TableOwner = tree.Lexicon | tree.Test | tree.Rewrite

_YAML_READING = re.compile(r"""(?m)^[ \t]++["']?([^\s:"'#+]++\+[^\s:"']++)["']?:""")


class Cells:
    """One version of a table, as the header that names it reads it."""

    def __init__(self, source: Source, table: Table) -> None:
        self.source, self.header, self.rows = source, table.header, table.rows
        self.headings = Headings.of(table.header, "", {}) if table.header else None
        self._under = {
            heading.column: heading.path[-1].text.upper() if heading.path else ""
            for heading in (self.headings.columns if self.headings else ())
        }

    @property
    def separator(self) -> str:
        """Only for a table with two headings or more."""
        assert self.header is not None
        return self.source.text[self.header.cell_span(0)[1] : self.header.cell_span(1)[0]].strip(' "')

    def heading_mentions(self) -> Iterator[Mention]:
        """With offsets in the file."""
        if self.header:
            for column in self._under:
                start, end = self.header.cell_span(column)
                for name in re.finditer(r"[^.&]+", self.source.text[start:end]):
                    yield Mention(start + name.start(), start + name.end(), nfc(name[0]), "heading")

    def mentions(self, row: Row, column: int, owner: TableOwner) -> tuple[int, Sequence[Mention]]:
        """A cell's start, and its mentions with offsets from there."""
        start, end = row.cell_span(column)
        written = self.source.text[start:end]
        is_doubled = '""' in written and nfc(written) != row.cells[column]
        text = written.replace('""', '"') if is_doubled else written
        if isinstance(owner, tree.Test):
            found = _in_test(row, column, text)
        elif isinstance(owner, tree.Rewrite):
            found = [Mention(0, len(text), nfc(text), "string")] if column < 2 else []
        else:
            found = self._in_entry(column, text, by_node=owner.by is not None)
        if is_doubled:
            found = [
                one._replace(start=one.start + text.count('"', 0, one.start), end=one.end + text.count('"', 0, one.end))
                for one in found
            ]
        return start, found

    def _in_entry(self, column: int, text: str, *, by_node: bool) -> Sequence[Mention]:
        if not text or self.headings is None:
            return ()
        if column == self.headings.name:
            return mentions("entry", text)[:1] if text[0] == '"' else [Mention(0, len(text), nfc(text), "entry", True)]
        if column != self.headings.form:
            return mentions("description", text, self._under[column]) if column in self._under else ()
        if text == "_" or text[0] in '"/$':
            return [one._replace(role="node") if by_node else one for one in mentions("description", text, "FORM")]
        return [Mention(0, len(text), nfc(text), "node" if by_node else "string")]


def _in_test(row: Row, column: int, text: str) -> Sequence[Mention]:
    if not text or column > 2 or row.cells[0].startswith("//"):
        return ()
    role = ("reading", "word", "tags")[column]
    return [Mention(0, len(text), nfc(text), role)]


def yaml_mentions(text: str, start: int, end: int) -> Iterator[Mention]:
    """The readings on some lines of a GiellaLT test file, where each is a key."""
    for key in _YAML_READING.finditer(text, text.rfind("\n", 0, max(start, 0)) + 1):
        if key.start() > end:
            return
        yield Mention(*key.span(1), nfc(key[1]), "reading")


@lru_cache(maxsize=32)
def cells_of(source: Source, *, headed: bool, has_title: bool = True) -> Cells:
    return Cells(source, read_table(source, headed=headed, has_title=has_title))


def cells_for(source: Source, owner: TableOwner) -> Cells:
    if isinstance(owner, tree.Rewrite):
        return cells_of(source, headed=False, has_title=False)
    return cells_of(source, headed=isinstance(owner, tree.Lexicon))
