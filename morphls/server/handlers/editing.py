"""Completion and quick fixes."""

from __future__ import annotations

import os
from contextlib import suppress

from lsprotocol import types

from morphls.errors import MorphlsError
from morphls.formalisms.morph.editor.completion import complete
from morphls.formalisms.morph.editor.fixes import actions
from morphls.formalisms.morph.editor.hover import describe
from morphls.ide.index import Index
from morphls.model.answers import Name
from morphls.server.handlers import Handler
from morphls.server.kinds import ITEM_KINDS
from morphls.server.session import Session

_FIX, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite


def on_completion(session: Session, params: types.CompletionParams) -> types.CompletionList:
    view, takes = session.view(params.text_document.uri), _item_wishes(session)
    found = complete(view.compilation, view.file, view.offset(params.position), _listing)
    typed, items = session.range(found.span), []
    for rank, offer in enumerate(found.offers):
        snippet = offer.snippet if takes.snippet_support else None
        item = types.CompletionItem(offer.label, kind=ITEM_KINDS[offer.kind], detail=offer.detail or None)
        item.text_edit, item.sort_text = types.TextEdit(typed, snippet or offer.label), f"{rank:05}"
        item.insert_text_format = types.InsertTextFormat.Snippet if snippet else None
        item.data = offer.name and [view.uri, *offer.name]
        items.append(item)
    return types.CompletionList(found.is_partial, items)


def _item_wishes(session: Session) -> types.ClientCompletionItemOptions:
    wishes = session.capabilities.text_document
    takes = wishes.completion.completion_item if wishes and wishes.completion else None
    return takes or types.ClientCompletionItemOptions()


def _listing(folder: str) -> list[str]:
    with suppress(OSError, ValueError), os.scandir(folder) as entries:
        return [entry.name + "/" * entry.is_dir() for entry in entries]
    return []


def on_resolve(session: Session, item: types.CompletionItem) -> types.CompletionItem:
    match item.data:
        case [str(uri), str(space), str(text), str() | None as owner]:
            with suppress(MorphlsError):
                markdown = describe(Index(session.view(uri).compilation), Name(space, text, owner))
                formats = _item_wishes(session).documentation_format
                item.documentation = session.markup(markdown, formats) if markdown else None
    return item


def on_actions(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    view, only = session.view(params.text_document.uri), params.context.only
    found = [
        types.CodeAction(
            fix.title,
            _FIX if cured else _REWRITE,
            [session.diagnostic(cured)] if cured else None,
            is_preferred or None,
            edit=session.workspace_edit(fix.edits),
        )
        for fix, cured, is_preferred in actions(view.compilation, view.file, view.span(params.range), view.diagnostics)
    ]
    return [one for one in found if not only or (one.kind or "").startswith(tuple(only))]


HANDLERS = [
    Handler(
        types.TEXT_DOCUMENT_COMPLETION,
        on_completion,
        types.CompletionOptions(trigger_characters=[*'[.+:#"/'], resolve_provider=True),
    ),
    Handler(types.COMPLETION_ITEM_RESOLVE, on_resolve),
    Handler(types.TEXT_DOCUMENT_CODE_ACTION, on_actions, types.CodeActionOptions([_FIX, _REWRITE]), waits=True),
]
