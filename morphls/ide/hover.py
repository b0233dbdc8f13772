"""Says, in Markdown, what the thing under the cursor is."""

from __future__ import annotations

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.ide.index import name_at
from morphls.model.answers import Hover, Name
from morphls.query.files import File
from morphls.text.markdown import prose


def hover(compilation: Compilation, file: File, offset: int) -> Hover | None:
    """If the answer would pass a limit, that is the answer."""
    try:
        if found := compilation.editor_of(file).hover(compilation, file, offset):
            return found
        here = name_at(compilation, file, offset)
        text = describe(compilation, here.name) if here else ""
    except MorphlsError as error:
        here = name_at(compilation, file, offset)
        text = prose(f"Nothing can be shown, as {error}.")
    return Hover(here.span if here else file.source.span(offset, offset), text) if text else None


def describe(compilation: Compilation, name: Name) -> str:
    """What a name of the whole grammar stands for; nothing if it is not declared."""
    return next(filter(None, (editor.describe(compilation, name) for editor in compilation.editors)), "")
