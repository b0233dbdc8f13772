"""What a rename must respect in `.morph` files and their tables, so that the grammar means the same."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.editor.cells import cells_of
from morphls.formalisms.morph.editor.index import Index, declarations, header_of
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.ide.index import everywhere
from morphls.ide.rename import RenameError, where
from morphls.model.answers import Name, Occurrence
from morphls.text.names import INVISIBLE, NAME, nfc
from morphls.text.quoting import quote
from morphls.text.source import Span

_PHRASE_ENDS = ("if", "where", "when", "except", "in", "matched", "tags", "default", "from", "by", "blocking", "on")
_BLOCK_WORDS = {
    **dict.fromkeys(("rewrite", "accept"), ("optional", "left-to-right", "right-to-left", "→", "∅")),
    "paradigm": ("columns",),
}
"""The words that end a phrase only within some blocks."""
_IN_READING = re.compile(rf'(?![*\'])(?:(?!//|=>)[^\s+,;"\\\x00-\x1f\x7f-\x9f\u201c-\u201f{INVISIBLE}])+')


def check(index: Index, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    """Raises `RenameError`."""
    _check_whole(index, name, found)
    _check_free(index, name, new, found)


def is_known(compilation: MorphCompilation, name: Name) -> bool:
    if name.space == "feature":
        return name.text in compilation.environment.introductions
    return name.space == "value" and name.text in compilation.scope.values


def check_spelling(name: Name, new: str) -> None:
    if name.space in ("lemma", "affix", "tag"):
        if not _IN_READING.fullmatch(new):
            raise RenameError(f'`{new}` cannot stand in a reading: leave out spaces, `+`, `,`, `;`, `"` and `\\`')
    elif not NAME.fullmatch(new):
        raise RenameError(f"`{new}` is no name: a name has no spaces, and no punctuation but `-` and `_` inside")
    elif name.space in ("value", "feature", "parameter", "variable") and new in _PHRASE_ENDS:
        raise RenameError(f"`{new}` would be read as the keyword")


def _check_whole(index: Index, name: Name, found: Sequence[Occurrence]) -> None:
    """Refuse where some occurrence may be missed, or cannot be rewritten."""
    if name.space == "value" and _fills_a_slot(index.compilation, name.text):
        for atom in everywhere([index.compilation.whole], Name("atom", name.text)):
            raise RenameError(f"nodes are asked for `{name.text}`, and it is an atom too {where(atom.span)}")


def _fills_a_slot(compilation: MorphCompilation, value: str) -> bool:
    """Whether an enum value is put into the path of a `lexicon … by`."""
    kinds = (kind for kind in compilation.morphology.lexicon.entry_classes if isinstance(kind, KeyedClass))
    return any(filled == value for kind in kinds for _, filled in kind.key.cell)


def _check_free(index: Index, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    """Refuse a name that is taken, or that would be read as something else where the old one stands."""
    compilation = index.compilation
    scope, roles = compilation.scope, {one.role for one in found}
    if is_known(compilation, Name(name.space, new)) and not declarations(index, Name(name.space, new)):
        raise RenameError(f"`{new}` is built in")
    if "heading" in roles and new.lower() in ("name", "form"):
        raise RenameError(f"a table's column `{new}` would be taken for the entries' {new.lower()}s")
    kind = scope.values[name.text].kind if name.space == "value" and name.text in scope.values else ""
    if (
        kind in ("set", "template", "automaton")
        or roles & {"pattern", "argument"}
        or name.space in ("parameter", "variable")
    ):
        if new == "0":
            raise RenameError("in a pattern, `0` stands for nothing")
        if kind not in ("", "enum", "value") and scope.symbols.number(new):
            raise RenameError(f"`{new}` is a symbol, and a pattern could not tell the two apart")
    if name.space in ("value", "feature", "parameter", "variable"):
        _check_capture(index, name, new, found)


def _check_capture(index: Index, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    files = {file.source.path: file for file in index.compilation.whole.files.values()}
    for one in found:
        file = files.get(one.span.path)
        unit = (
            file
            and file.source.path.lower().endswith(".morph")
            and not index.table_owner(file)
            and document_of(file).unit_at(one.span.start)
        )
        if not file or not unit:
            continue
        declaration, start, text = unit
        if new in _BLOCK_WORDS.get(declaration.keyword, ()):
            raise RenameError(f"`{new}` would be read as the keyword {where(one.span)}")
        if name.space == "feature":
            continue
        if declaration.keyword in ("template", "rule", "rewrite", "accept") and new in nfc(text):
            for other in index.within(file, start, start, strings=False):
                spaces = ("parameter", "variable") if name.space == "value" else ("value", "symbol")
                if other.name.text == new and other.name.space in spaces:
                    raise RenameError(f"`{new}` already means something else {where(other.span)}")
        elif (
            start > declaration.start
            and new[0].isupper()
            and getattr(parse("declaration", declaration.text).node, "by", None)
        ):
            before, after = text[: one.span.start - start], text[one.span.end - start :]
            if len(before.split()) == 1 and before[-1].isspace() and not after.partition("//")[0].strip():
                raise RenameError(f"`{new}` would be taken for a node {where(one.span)}")


def written(one: Occurrence, new: str) -> str:
    is_bare = one.span.source.text[one.span.start - 1 : one.span.start] != '"'
    in_block = one.span.path.lower().endswith(".morph")
    return quote(new) if one.role == "entry" and in_block and is_bare and not NAME.fullmatch(new) else new


def kept_forms(index: Index, name: Name, new: str) -> Iterator[tuple[Span, str]]:
    """An entry with no form takes it, or its node, from its name. Once the two differ, it has to be written."""
    compilation = index.compilation
    if name.space in ("lemma", "affix", "node"):
        for entry in index.entries(name.text):
            item, header = compilation.lexicons.item(entry), header_of(entry)
            if item.form is None and (name.space != "node" or header.by):
                span, form = compilation.locate(item.place), new if name.space == "node" else name.text
                if _is_copy(span):
                    continue
                if span.cell:
                    yield span, form  # A workbook is never edited, and the rename is refused for this.
                elif span.path.lower().endswith(".morph"):
                    yield span.source.span(span.end, span.end), " " + (form if header.by else quote(form))
                else:
                    yield _form_cell(span, form)


def _is_copy(name: Span) -> bool:
    """Whether the entry with this name is a copy, whose name is never its form."""
    entry = parse("entry", name.source.text[name.start : name.source.line_end(name.start)]).node
    return isinstance(entry, tree.Entry) and isinstance(entry.placement, tree.Copy)


def _form_cell(name: Span, form: str) -> tuple[Span, str]:
    cells = cells_of(name.source, headed=True)
    column = cells.headings.form if cells.headings else None
    if column is None:
        raise RenameError(f"the name is also the form {where(name)}: give the table a column `form` first")
    row = next(row for row in cells.rows if row.end >= name.end)
    return name.source.span(*row.cell_span(column)), cells.separator * max(column + 1 - len(row.cells), 0) + form
