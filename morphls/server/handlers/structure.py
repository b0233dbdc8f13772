"""Outline, workspace symbols, folding, semantic tokens and formatting."""

from __future__ import annotations

from lsprotocol import types

from morphls.ide.colours import colours
from morphls.ide.formatting import formatting
from morphls.ide.outline import folds, outline
from morphls.ide.search import search
from morphls.model.answers import Topic
from morphls.project.formalisms import FORMALISMS
from morphls.server.edits import text_edits
from morphls.server.handlers import Handler
from morphls.server.kinds import TOKEN_TYPES, symbol_kind
from morphls.server.session import Session
from morphls.server.worker import Turn

_LEGEND = types.SemanticTokensLegend(sorted(set(TOKEN_TYPES.values())), ["declaration", "defaultLibrary"])
_NUMBERS = {kind: _LEGEND.token_types.index(name) for kind, name in TOKEN_TYPES.items()}


def on_outline(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    topics, wishes = (
        outline(FORMALISMS, session.view(params.text_document.uri).file),
        session.capabilities.text_document,
    )
    if wishes and wishes.document_symbol and wishes.document_symbol.hierarchical_document_symbol_support:
        return [_nested(session, topic) for topic in topics]
    found = []
    for topic in topics:
        found.append(_flat(session, topic, ""))
        found += [_flat(session, child, topic.name) for child in topic.children]
    return found


def _nested(session: Session, topic: Topic) -> types.DocumentSymbol:
    whole, name = session.range(topic.span), session.range(topic.selection)
    children = [_nested(session, child) for child in topic.children]
    kind = symbol_kind(topic.kind, session.capabilities)
    return types.DocumentSymbol(topic.name, kind, whole, name, topic.detail, children=children)


def _flat(session: Session, topic: Topic, within: str, *, in_workspace: bool = False) -> types.SymbolInformation:
    kind = symbol_kind(topic.kind, session.capabilities, in_workspace=in_workspace)
    return types.SymbolInformation(session.location(topic.selection), topic.name, kind, container_name=within or None)


def on_search(session: Session, params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
    session.search()
    topics = (topic for file in session.project.files() for topic in outline(FORMALISMS, file))
    found = search(topics, session.compilations(), params.query)
    return [_flat(session, topic, within, in_workspace=True) for topic, within in found]


def on_folding(session: Session, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    found = [
        (session.range(one.span), one.is_comment)
        for one in folds(FORMALISMS, session.view(params.text_document.uri).file)
    ]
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
    source = session.view(params.text_document.uri).source
    edits = formatting(FORMALISMS, source)
    return text_edits(session, source.path, edits)


HANDLERS = [
    Handler(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, on_outline, turn=Turn.BETWEEN_TIERS),
    Handler(types.WORKSPACE_SYMBOL, on_search),
    Handler(types.TEXT_DOCUMENT_FOLDING_RANGE, on_folding, turn=Turn.BETWEEN_TIERS),
    Handler(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, on_tokens, _LEGEND, turn=Turn.BETWEEN_TIERS),
    Handler(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, on_tokens, _LEGEND, turn=Turn.BETWEEN_TIERS),
    Handler(types.TEXT_DOCUMENT_FORMATTING, on_formatting),
]
