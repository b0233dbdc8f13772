"""Renames across files and tables. A rename never changes what the grammar means: where it would, it is refused."""

from __future__ import annotations

import re
from collections.abc import Sequence

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.ide.index import declarations, everywhere, name_at
from morphls.model.answers import LOCAL, Edits, Name, Occurrence
from morphls.query.files import File, identity
from morphls.text.names import nfc
from morphls.text.source import Span

_FIXED = {
    "symbol": "it is a symbol, and so part of how words are spelled",
    "word": "it is a word of the language",
    "atom": "it is an atom, which may be part of a form",
    "file": "it is a file",
    "keyword": "it is a keyword",
}


class RenameError(MorphlsError):
    """Says why a name cannot be changed."""


def renamable(compilation: Compilation, file: File, offset: int) -> Occurrence:
    """The name at an offset, if it can be given another."""
    here = name_at(compilation, file, offset)
    if here is None:
        raise RenameError("there is no name here")
    reason = _FIXED.get(here.name.space)
    if reason is None and not declarations(compilation, here.name):
        is_built_in = any(editor.is_built_in(compilation, here.name) for editor in compilation.editors)
        reason = "it is built in" if is_built_in else "it is not declared"
    if reason:
        raise RenameError(f"`{here.span.text}` cannot be renamed: {reason}")
    return here


def rename(grammars: Sequence[Compilation], file: File, offset: int, new: str) -> Edits:
    """`grammars` are all that hold the file or the name's declaration, the nearest first."""
    name, new = renamable(grammars[0], file, offset).name, nfc(new.strip())
    new = new.removeprefix({"sharing": "#", "choice": "$"}.get(name.space, ""))
    if new == name.text:
        return ()
    if reason := grammars[0].editor_of(file).misspelling(name, new):
        raise RenameError(reason)
    if name.space == "node" and not new[0].istitle():
        raise RenameError(f"`{new}` cannot name a node: a node's name starts with a capital")
    found = list(everywhere(grammars, name))
    for compilation in grammars:
        _check(compilation, name, new, found)
    edits = {one.span: _written(grammars, one, new) for one in found}
    for compilation in grammars:
        for editor in compilation.editors:
            edits.update(editor.further_edits(compilation, name, new))
    for span in edits:
        if span.cell:
            raise RenameError(f"`{name.text}` stands {where(span)}, and morphls does not edit a workbook")
    return tuple(edits.items())


def _check(compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> None:
    """Refuse where some occurrence may be missed, or the new name is taken."""
    for lost in compilation.sources.diagnostics:
        if lost.code == "unreadable-file" and name.space not in LOCAL:
            raise RenameError(f"`{name.text}` may be used in {lost.span.text}, which cannot be read")
    for one in found:
        if one.role == "unread":
            raise RenameError(f"`{name.text}` stands after a syntax error {where(one.span)}: mend that first")
    for editor in compilation.editors:
        if reason := editor.refusal(compilation, name, new, found):
            raise RenameError(reason)
    spaces = {"lemma": ("lemma", "affix"), "affix": ("lemma", "affix"), "tag": ()}.get(name.space, (name.space,))
    for space in spaces:
        if taken := declarations(compilation, Name(space, new, name.owner)):
            raise RenameError(f"there is already a `{new}` {where(taken[0])}")


def _written(grammars: Sequence[Compilation], one: Occurrence, new: str) -> str:
    key = identity(one.span.path)
    compilation = next(grammar for grammar in grammars if key in grammar.files)
    text = compilation.editor_of(compilation.files[key]).renamed(one, new)
    if text is None:
        raise RenameError(f"`{one.name.text}` is written as `{one.span.text}` {where(one.span)}")
    return text


def where(span: Span) -> str:
    file_name = re.split(r"[\\/]", span.path)[-1]
    if span.cell:
        return f"in {file_name.partition('#')[0]}, {span.cell}"
    return f"on line {span.line} of {file_name}"
