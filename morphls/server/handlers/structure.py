"""Outline, workspace symbols, folding, semantic tokens and formatting."""

from __future__ import annotations

from lsprotocol import types

from morphls.formalisms.morph.editor.formatting import formatting
from morphls.ide.colours import colours
from morphls.ide.outline import folds, outline, search
from morphls.model.answers import Topic
from morphls.server.handlers import Handler
from morphls.server.kinds import SYMBOL_KINDS, TOKEN_TYPES
from morphls.server.session import Session

_LEGEND = types.SemanticTokensLegend(sorted(set(TOKEN_TYPES.values())), ["declaration", "defaultLibrary"])
_NUMBERS = {kind: _LEGEND.token_types.index(name) for kind, name in TOKEN_TYPES.items()}


def on_outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    topics, wishes = outline(session.view(params.text_document.uri).file), session.capabilities.text_document
    if wishes and wishes.document_symbol and wishes.document_symbol.hierarchical_document_symbol_support:
        return [_nested(session, topic) for topic in topics]
    return [
        _flat(session, one, topic.name * (one is not topic)) for topic in topics for one in (topic, *topic.children)
    ]


def _nested(session: Session, topic: Topic) -> types.DocumentSymbol:
    whole, name = session.range(topic.span), session.range(topic.selection)
    children = [_nested(session, child) for child in topic.children]
    return types.DocumentSymbol(topic.name, SYMBOL_KINDS[topic.kind], whole, name, topic.detail, children=children)


def _flat(session: Session, topic: Topic, within: str) -> types.SymbolInformation:
    location, kind = session.location(topic.selection), SYMBOL_KINDS[topic.kind]
    return types.SymbolInformation(location, topic.name, kind, container_name=within or None)


def on_search(session: Session, params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
    session.search()
    return [_flat(session, *found) for found in search(session.project.files(), session.compilations(), params.query)]


def on_folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    found = [(session.range(one.span), one.is_comment) for one in folds(session.view(params.text_document.uri).file)]
    kind = types.FoldingRangeKind.Comment
    return [
        types.FoldingRange(at.start.line, at.end.line, kind=kind if is_comment else None) for at, is_comment in found
    ]


def on_tokens(
    session: Session, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    view, data, line, column = session.view(params.text_document.uri), list[int](), 0, 0
    within = view.span(params.range) if isinstance(params, types.SemanticTokensRangeParams) else None
    start, end = (within.start, within.end) if within else (0, len(view.source.text))
    for span, kind, declares, is_built_in in colours(view.compilation, view.file, start, end):
        if kind in _NUMBERS:
            at, length = session.positions.position(span.source, span.start), session.positions.width(span.text)
            step = at.character - column * (at.line == line)
            data += at.line - line, step, length, _NUMBERS[kind], declares | is_built_in << 1
            line, column = at.line, at.character
    return types.SemanticTokens(data)


def on_formatting(session: Session, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    edits = formatting(session.view(params.text_document.uri).source)
    return [session.text_edit(span, text) for span, text in edits]


HANDLERS = [
    Handler(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, on_outline, waits=True),
    Handler(types.WORKSPACE_SYMBOL, on_search),
    Handler(types.TEXT_DOCUMENT_FOLDING_RANGE, on_folding, waits=True),
    Handler(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, on_tokens, _LEGEND, waits=True),
    Handler(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, on_tokens, _LEGEND, waits=True),
    Handler(types.TEXT_DOCUMENT_FORMATTING, on_formatting),
]
