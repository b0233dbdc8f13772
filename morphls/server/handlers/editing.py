"""Completion."""

from __future__ import annotations

import os
from contextlib import suppress

from lsprotocol import types

from morphls.errors import MorphlsError
from morphls.ide.completion import complete
from morphls.ide.hover import describe
from morphls.model.answers import Name
from morphls.project.formalisms import FORMALISMS
from morphls.server.handlers import Handler
from morphls.server.kinds import item_kind
from morphls.server.session import Session
from morphls.server.worker import Turn


def on_completion(session: Session, params: types.CompletionParams) -> types.CompletionList:
    view, takes = session.view(params.text_document.uri), _item_wishes(session)
    found = complete(view.compilation, view.file, view.offset(params.position), _listing)
    typed, items = session.range(found.span), []
    for rank, offer in enumerate(found.offers):
        snippet = offer.snippet if takes.snippet_support else None
        kind = item_kind(offer.kind, session.capabilities)
        item = types.CompletionItem(offer.label, kind=kind, detail=offer.detail or None)
        item.text_edit, item.sort_text = types.TextEdit(typed, snippet or offer.label), f"{rank:05}"
        item.insert_text_format = types.InsertTextFormat.Snippet if snippet else None
        item.data = offer.name and [view.uri, *offer.name]
        items.append(item)
    is_table = not view.source.path.lower().endswith(FORMALISMS.suffixes)
    if is_table and items and found.span.text:
        return types.CompletionList(True, _led_by_typed(items, types.TextEdit(typed, found.span.text), takes))
    return types.CompletionList(found.is_partial, items)


def _led_by_typed(
    items: list[types.CompletionItem], typed: types.TextEdit, takes: types.ClientCompletionItemOptions
) -> list[types.CompletionItem]:
    """Tab and Enter end a table's cell, but also take the first offer. So that offer must change nothing."""
    same = next((item for item in items if item.label == typed.new_text), None)
    first = same or types.CompletionItem(typed.new_text, kind=types.CompletionItemKind.Text, text_edit=typed)
    first.sort_text, first.preselect = "0", takes.preselect_support
    return [first, *(item for item in items if item is not first)]


def _item_wishes(session: Session) -> types.ClientCompletionItemOptions:
    wishes = session.capabilities.text_document
    takes = wishes.completion.completion_item if wishes and wishes.completion else None
    return takes or types.ClientCompletionItemOptions()


def _listing(folder: str) -> list[str]:
    with suppress(OSError, ValueError), os.scandir(folder) as entries:
        return [entry.name + ("/" if entry.is_dir() else "") for entry in entries]
    return []


def on_resolve(session: Session, item: types.CompletionItem) -> types.CompletionItem:
    match item.data:
        case [str(uri), str(space), str(text), str() | None as owner]:
            with suppress(MorphlsError):
                markdown = describe(session.view(uri).compilation, Name(space, text, owner))
                formats = _item_wishes(session).documentation_format
                item.documentation = session.markup(markdown, formats) if markdown else None
    return item


HANDLERS = [
    Handler(
        types.TEXT_DOCUMENT_COMPLETION,
        on_completion,
        types.CompletionOptions(trigger_characters=[*'[.+:#"/'], resolve_provider=True),
        Turn.QUICK,
    ),
    Handler(types.COMPLETION_ITEM_RESOLVE, on_resolve, turn=Turn.QUICK),
]
