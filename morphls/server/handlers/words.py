"""The word panel and the pictures."""

from __future__ import annotations

from typing import Any

from morphls.ide.pictures import Pictures
from morphls.ide.words import word_at, word_for
from morphls.model.picture import dot
from morphls.server.extensions import as_json, position_in, text_in, uri_in
from morphls.server.handlers import Handler
from morphls.server.session import Session
from morphls.server.worker import Turn


def word(session: Session, params: Any) -> object:
    view, position = session.view(uri_in(params)), position_in(params)
    if position is None:
        return as_json(session, word_for(view.compilation, text_in(params, "text") or ""))
    return as_json(session, word_at(view.compilation, view.file, view.offset(position)))


def graph(session: Session, params: Any) -> object:
    view, name, position = session.view(uri_in(params)), text_in(params, "name"), position_in(params)
    pictures = Pictures(view.compilation)
    if not name and position is not None:
        name = pictures.name_at(view.file, view.offset(position))
    picture = pictures.draw(name or None)
    return {**as_json(session, picture), "dot": dot(picture), "choices": list(pictures.choices)}


HANDLERS = [Handler("morphls/word", word, turn=Turn.SEARCH), Handler("morphls/graph", graph, turn=Turn.SEARCH)]
