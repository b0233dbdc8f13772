"""Every edit that the server sends to change a file is made here, so that none can damage one.

An editor applies an edit to the text as it has read it, and then saves the whole file. If it has read the bytes in the
wrong encoding, letters far from the edit are lost for good.
"""

from __future__ import annotations

import codecs
import os
from collections.abc import Iterable

from lsprotocol import types

from morphls.errors import MorphlsError
from morphls.query.files import UnreadableError, identity, read_bytes
from morphls.server.documents import Document
from morphls.server.session import Session
from morphls.text.decoding import Decoded, decode
from morphls.text.source import Span

Edits = Iterable[tuple[Span, str]]

_MISREAD = "\ufffd\0"
"""What an editor makes of a code page, and of UTF-16, when it expects UTF-8."""
_CURE = "In VS Code, open it, run `Reopen with Encoding` until it looks right, and then `Save with Encoding`."


class UnsafeEditError(MorphlsError):
    """The editor might damage the file in making the edit."""


def workspace_edit(session: Session, edits: Edits) -> types.WorkspaceEdit:
    """With each open file's version, if the client can check that. Raises `UnsafeEditError`."""
    by_path: dict[str, list[tuple[Span, str]]] = {}
    for span, text in edits:
        by_path.setdefault(span.path, []).append((span, text))
    changes: dict[str, list[types.TextEdit]] = {}
    for path, own in by_path.items():
        changes.setdefault(session.uri(path), []).extend(text_edits(session, path, own))
    wishes = session.capabilities.workspace
    if not (wishes and wishes.workspace_edit and wishes.workspace_edit.document_changes):
        return types.WorkspaceEdit(changes=changes)
    versions = {document.uri: document.version for document in session.documents.values()}
    return types.WorkspaceEdit(
        document_changes=[
            types.TextDocumentEdit(types.OptionalVersionedTextDocumentIdentifier(uri, versions.get(uri)), own)
            for uri, own in changes.items()
        ]
    )


def text_edits(session: Session, path: str, edits: Edits) -> list[types.TextEdit]:
    """For one file. Raises `UnsafeEditError`."""
    edits = list(edits)
    if edits and (danger := _danger(session, path, edits)):
        raise UnsafeEditError(
            f"Convert `{os.path.basename(path)}` to UTF-8 first. It is not edited, as {danger}. {_CURE}"
        )
    document = session.documents.get(identity(path))
    if edits and document is None:
        _refuse_if_unexpected(session, path, "".join(text for _, text in edits))
    line_end = document.line_end if document else "\n"
    return [types.TextEdit(session.range(span), text.replace("\n", line_end)) for span, text in edits]


def _refuse_if_unexpected(session: Session, path: str, added: str) -> None:
    """A file in UTF-8 is misread too, by an editor that is set to expect another encoding and finds no mark."""
    expected = session.default_encoding
    if expected.lower().replace("-", "").startswith("utf8"):
        return
    data = read_bytes(path)
    is_alike_in_both = data.isascii() and added.isascii() and not expected.lower().startswith("utf")
    if not is_alike_in_both and not data.startswith(codecs.BOM_UTF8):
        name = os.path.basename(path)
        raise UnsafeEditError(
            f"Open `{name}` as UTF-8 first. It is not edited, as the editor would read it as {expected}."
        )


def _danger(session: Session, path: str, edits: list[tuple[Span, str]]) -> str | None:
    document = session.documents.get(identity(path))
    try:
        saved = decode(read_bytes(path))
    except UnreadableError as error:
        return None if document else f"it cannot be read: {error.reason}"
    except MorphlsError:
        if document and not any(sign in document.text for sign in _MISREAD):
            return None
        return "it holds bytes that are no text, and saving it would lose them"
    if document:
        return _danger_when_open(document, saved, "".join(text for _, text in edits))
    if saved.encoding != "utf-8":
        return f"it is in {_name(saved)}, and the editor may misread it and so lose letters"
    if saved.bom == codecs.BOM_UTF8 and session.shows_marks and any(span.line == 1 for span, _ in edits):
        return "it starts with a byte-order mark, which the editor may count as a letter"
    return None


def _danger_when_open(document: Document, saved: Decoded, added: str) -> str | None:
    if any(sign in document.text and sign not in saved.text for sign in _MISREAD) and saved.encoding != "utf-8":
        return f"it is in {_name(saved)} but was opened in another encoding, and saving it would lose letters"
    try:
        saved.encode(added)
    except MorphlsError as error:
        return str(error) if saved.guessed else None
    return None


def _name(saved: Decoded) -> str:
    return f"an old encoding, probably {saved.encoding}" if saved.guessed else saved.encoding.upper()
