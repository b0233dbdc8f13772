"""A running text: its glosses, the guesses for a word of it, and the edit that adds one to the lexicon."""

from __future__ import annotations

import os
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from morphls.errors import MorphlsError
from morphls.ide.texts.entries import Insertion, insertion
from morphls.ide.texts.glossing import glosser_of
from morphls.ide.texts.guesses import inquiry_into
from morphls.query.files import identity
from morphls.server.edits import workspace_edit
from morphls.server.extensions import as_json, text_in, uri_in
from morphls.server.handlers import Handler
from morphls.server.session import Session
from morphls.server.worker import Turn
from morphls.text.source import Source


def gloss(session: Session, params: Any) -> object:
    view, with_glosses = session.view(uri_in(params)), getattr(params, "countOnly", None) is not True
    found = glosser_of(view.compilation).read(text_in(params, "text") or "", with_glosses=with_glosses)
    return {**as_json(session, found), "grammar": os.path.basename(view.grammar.root)}


def guesses(session: Session, params: Any) -> object:
    return as_json(session, inquiry_into(session.view(uri_in(params)).compilation, _word_in(params)).go_on())


def new_entry(session: Session, params: Any) -> object:
    view, word = session.view(uri_in(params)), _word_in(params)
    guess = inquiry_into(view.compilation, word).chosen(text_in(params, "guess") or "")
    if guess is None:
        raise MorphlsError(f"The grammar has changed, and this is no longer a guess for `{word}`.")
    at, text, start = added = insertion(view.compilation, guess)
    edit = workspace_edit(session, [(at, text)])
    after = _edited(added)
    if not _makes_known(session, view.grammar.root, after, word):
        entry = " ".join(text.split())
        raise MorphlsError(f"`{entry}` is not added: with that entry, the grammar would still not know `{word}`.")
    location = types.Location(session.uri(at.path), session.range(after.span(start, after.line_end(start))))
    return {"edit": edit, "location": location}


def _word_in(params: Any) -> str:
    word = (text_in(params, "word") or "").strip()
    if not word:
        raise JsonRpcInvalidParams("`word` is missing")
    return word


def _edited(added: Insertion) -> Source:
    source, offset = added.at.source, added.at.start
    return Source(source.path, source.text[:offset] + added.text + source.text[offset:])


def _makes_known(session: Session, root: str, edited: Source, word: str) -> bool:
    """The grammar is compiled as if the edit had been made and then undone."""
    files, document = session.workspace.files, session.documents.get(identity(edited.path))
    files.edit(edited.path, edited.text)
    try:
        return glosser_of(session.workspace.compile(root)).knows(word)
    finally:
        files.edit(edited.path, document.text if document else None)


HANDLERS = [
    Handler("morphls/gloss", gloss, turn=Turn.SEARCH),
    Handler("morphls/guesses", guesses, turn=Turn.SEARCH),
    Handler("morphls/newEntry", new_entry, turn=Turn.SEARCH),
]
