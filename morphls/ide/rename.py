"""Renames across files and tables. A rename never changes what the grammar means: where it would, it is refused."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.compiler.entries import EntryKind
from morphls.formalisms.morph.editor.cells import cells_of
from morphls.formalisms.morph.syntax.lexical import INVISIBLE, NAME, nfc
from morphls.formalisms.morph.syntax.parser import parse
from morphls.ide.index import LOCAL, Index, header_of
from morphls.ide.languages import language_of
from morphls.ide.navigation import declarations, everywhere
from morphls.model.answers import Edits, Name, Occurrence
from morphls.query.files import File
from morphls.text.quoting import quote
from morphls.text.source import Span

_FIXED = {
    "symbol": "it is a symbol, and so part of how words are spelled",
    "word": "it is a word of the language",
    "atom": "it is an atom, which may be part of a form",
    "file": "it is a file",
    "keyword": "it is a keyword",
}
_PHRASE_ENDS = ("if", "where", "when", "except", "in", "matched", "tags", "default", "from", "by", "blocking", "on")
_IN_READING = re.compile(rf'(?![*\'])(?:(?!//|=>)[^\s+,;"\\\x00-\x1f\x7f-\x9f\u201c-\u201f{INVISIBLE}])+')


class RenameError(MorphlsError):
    """Says why a name cannot be changed."""


def renamable(compilation: Compilation, file: File, offset: int) -> Occurrence:
    """The name at an offset, if it can be given another."""
    index = Index(compilation)
    here = index.at(file, offset)
    if here is None:
        raise RenameError("there is no name here")
    name = here.name
    reason = _FIXED.get(name.space)
    if reason is None and not declarations(index, name):
        reason = "it is built in" if _is_known(compilation, name) else "it is not declared"
    if reason:
        raise RenameError(f"`{here.span.text}` cannot be renamed: {reason}")
    return here


def rename(grammars: Sequence[Compilation], file: File, offset: int, new: str) -> Edits:
    """`grammars` are all that hold the file or the name's declaration, the nearest first."""
    name, new = renamable(grammars[0], file, offset).name, nfc(new.strip())
    new = new.removeprefix({"sharing": "#", "choice": "$"}.get(name.space, ""))
    if new == name.text:
        return ()
    _check_spelling(name, new)
    indexes = [Index(compilation) for compilation in grammars]
    found = list(everywhere(indexes, name))
    for index in indexes:
        _check_whole(index, name, found)
        if index.compilation.foreign:
            from morphls.ide.foreign import refusal

            if reason := refusal(index.compilation, name, new):
                raise RenameError(reason)
        _check_free(index, name, new, found)
    edits = {one.span: _written(one, new) for one in found}
    for index in indexes:
        edits |= _kept_forms(index, name, new)
    return tuple(edits.items())


def _is_known(compilation: Compilation, name: Name) -> bool:
    if name.space == "feature":
        return name.text in compilation.environment.introductions
    return name.space == "value" and name.text in compilation.scope.values


def _check_spelling(name: Name, new: str) -> None:
    if name.space in ("lemma", "affix", "tag"):
        if not _IN_READING.fullmatch(new):
            raise RenameError(f'`{new}` cannot stand in a reading: leave out spaces, `+`, `,`, `;`, `"` and `\\`')
    elif not NAME.fullmatch(new):
        raise RenameError(f"`{new}` is no name: a name has no spaces, and no punctuation but `-` and `_` inside")
    elif name.space == "node" and not new[0].istitle():
        raise RenameError(f"`{new}` cannot name a node: a node's name starts with a capital")
    elif name.space in ("value", "feature", "parameter", "variable") and new in _PHRASE_ENDS:
        raise RenameError(f"`{new}` would be read as the keyword")


def _check_whole(index: Index, name: Name, found: Sequence[Occurrence]) -> None:
    """Refuse where some occurrence may be missed, or cannot be rewritten."""
    program = index.compilation.program
    if name.space not in LOCAL and (lost := [one for one in program.findings if one.code == "unreadable-file"]):
        at = program.locate(lost[0].place)
        raise RenameError(f"`{name.text}` may be used in {at.text}, which cannot be read")
    foreign = {file.source.path for file in program.files.values() if language_of(file)}
    for one in found:
        if one.role == "unread":
            raise RenameError(f"`{name.text}` stands after a syntax error {_where(one.span)}: mend that first")
        if one.span.path in foreign and nfc(one.span.text) != name.text:
            raise RenameError(f"`{name.text}` is written as `{one.span.text}` {_where(one.span)}")
    if name.space == "value" and _fills_a_slot(index.compilation, name.text):
        for atom in index.of(Name("atom", name.text), entries=False):
            raise RenameError(f"nodes are asked for `{name.text}`, and it is an atom too {_where(atom.span)}")


def _fills_a_slot(compilation: Compilation, value: str) -> bool:
    """Whether an enum value is put into the path of a `lexicon … by`."""
    kinds = (kind for kind in compilation.morphology.lexicon.entry_classes if isinstance(kind, EntryKind))
    return any(filled == value for kind in kinds for _, filled in kind.key.cell)


def _check_free(index: Index, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    """Refuse a name that is taken, or that would be read as something else where the old one stands."""
    compilation = index.compilation
    scope, roles = compilation.scope, {one.role for one in found}
    spaces = ("lemma", "affix") if name.space in ("lemma", "affix") else (name.space,)
    for space in spaces if name.space != "tag" else ():
        for span in declarations(index, Name(space, new, name.owner)):
            raise RenameError(f"there is already a `{new}` {_where(span)}")
    if _is_known(compilation, Name(name.space, new)):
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
    if name.space in ("value", "parameter", "variable"):
        _check_capture(index, name, new, found)


def _check_capture(index: Index, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    files = {file.source.path: file for file in index.compilation.program.files.values()}
    for one in found:
        file = files.get(one.span.path)
        unit = file and not language_of(file) and not index.table_owner(file) and file.document.unit_at(one.span.start)
        if not file or not unit:
            continue
        declaration, start, text = unit
        if declaration.keyword in ("template", "rule") and new in nfc(text):
            for other in index.within(file, start, start, strings=False):
                spaces = ("parameter", "variable") if name.space == "value" else ("value", "symbol")
                if other.name.text == new and other.name.space in spaces:
                    raise RenameError(f"`{new}` already means something else {_where(other.span)}")
        elif (
            start > declaration.start
            and new[0].isupper()
            and getattr(parse("declaration", declaration.text).node, "by", None)
        ):
            before, after = text[: one.span.start - start], text[one.span.end - start :]
            if len(before.split()) == 1 and before[-1].isspace() and not after.partition("//")[0].strip():
                raise RenameError(f"`{new}` would be taken for a node {_where(one.span)}")


def _where(span: Span) -> str:
    file_name = re.split(r"[\\/]", span.path)[-1]
    return f"on line {span.line} of {file_name}"


def _written(one: Occurrence, new: str) -> str:
    is_bare = one.span.source.text[one.span.start - 1 : one.span.start] != '"'
    in_block = one.span.path.lower().endswith(".morph")
    return quote(new) if one.role == "entry" and in_block and is_bare and not NAME.fullmatch(new) else new


def _kept_forms(index: Index, name: Name, new: str) -> Iterator[tuple[Span, str]]:
    """An entry with no form takes it, or its node, from its name. Once the two differ, it has to be written."""
    compilation = index.compilation
    for entry in index.entries(name.text) if name.space in ("lemma", "affix", "node") else ():
        item, header = compilation.lexicons.item(entry), header_of(entry)
        if item.form is None and (name.space != "node" or header.by):
            span, form = compilation.locate(item.place), new if name.space == "node" else name.text
            if span.path.lower().endswith(".morph"):
                yield span.source.span(span.end, span.end), " " + (form if header.by else quote(form))
            else:
                yield _form_cell(span, form)


def _form_cell(name: Span, form: str) -> tuple[Span, str]:
    cells = cells_of(name.source, headed=True)
    column = cells.headings.form if cells.headings else None
    if column is None:
        raise RenameError(f"the name is also the form {_where(name)}: give the table a column `form` first")
    row = next(row for row in cells.rows if row.end >= name.end)
    return name.source.span(*row.cell_span(column)), cells.separator * max(column + 1 - len(row.cells), 0) + form
