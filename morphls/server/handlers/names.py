"""Hover, definition, references, highlights, rename and the type hierarchy."""

from __future__ import annotations

from functools import partial

from lsprotocol import types

from morphls.compiler.compilation import Compilation
from morphls.ide import navigation, rename
from morphls.ide.hover import hover
from morphls.ide.hurry import promptly
from morphls.model.answers import Relative
from morphls.server.edits import workspace_edit
from morphls.server.handlers import Handler
from morphls.server.kinds import symbol_kind
from morphls.server.session import Session, View
from morphls.server.worker import Turn


def on_hover(session: Session, params: types.HoverParams) -> types.Hover | None:
    view = session.view(params.text_document.uri)
    answer = partial(hover, view.compilation, view.file, view.offset(params.position))
    found = promptly(answer) if view.grammar.is_slow_to_check and not view.grammar.is_diagnosed else answer()
    if found is None:
        return None
    wishes = session.capabilities.text_document
    formats = wishes.hover.content_format if wishes and wishes.hover else None
    return types.Hover(session.markup(found.markdown, formats), session.range(found.span))


def on_definition(session: Session, params: types.DefinitionParams) -> list[types.Location] | None:
    view = session.view(params.text_document.uri)
    spans = navigation.definition(view.compilation, view.file, view.offset(params.position))
    return [session.location(span) for span in spans] or None


def _grammars(session: Session, view: View, offset: int) -> list[Compilation]:
    """Those that hold the file, and those that hold the declaration of the name at an offset."""
    homes = dict.fromkeys(span.path for span in navigation.definition(view.compilation, view.file, offset))
    views = [view, *(session.view(session.uri(path)) for path in homes if path != view.source.path)]
    return [grammar.compilation for grammar in dict.fromkeys(grammar for one in views for grammar in one.grammars)]


def on_references(session: Session, params: types.ReferenceParams) -> list[types.Location]:
    view = session.view(params.text_document.uri)
    offset, declaring = view.offset(params.position), params.context.include_declaration
    spans = navigation.references(_grammars(session, view, offset), view.file, offset, declaring=declaring)
    return [session.location(span) for span in spans]


def on_highlight(session: Session, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    view, kinds = session.view(params.text_document.uri), types.DocumentHighlightKind
    return [
        types.DocumentHighlight(session.range(one.span), kinds.Write if one.declares else kinds.Read)
        for one in navigation.highlights(view.compilation, view.file, view.offset(params.position))
    ]


def on_prepare_rename(session: Session, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
    view = session.view(params.text_document.uri)
    found = rename.renamable(view.compilation, view.file, view.offset(params.position))
    return types.PrepareRenamePlaceholder(session.range(found.span), found.name.text)


def on_rename(session: Session, params: types.RenameParams) -> types.WorkspaceEdit:
    view = session.view(params.text_document.uri)
    offset = view.offset(params.position)
    edits = rename.rename(_grammars(session, view, offset), view.file, offset, params.new_name)
    return workspace_edit(session, edits)


def _item(session: Session, uri: str, one: Relative, otherwise: types.Location) -> types.TypeHierarchyItem:
    """A built-in type has no place of its own. `uri` is the file whose grammar is meant."""
    at = session.location(one.span) if one.span else otherwise
    details = one.features if one.span else ["built in", *one.features]
    kind = symbol_kind(one.kind, session.capabilities)
    return types.TypeHierarchyItem(one.name, kind, at.uri, at.range, at.range, detail=", ".join(details), data=uri)


def on_type(session: Session, params: types.TypeHierarchyPrepareParams) -> list[types.TypeHierarchyItem] | None:
    view = session.view(params.text_document.uri)
    found = view.compilation.editor_of(view.file).type_at(view.compilation, view.file, view.offset(params.position))
    return [_item(session, view.uri, found[0], session.location(found[1]))] if found else None


def on_relatives(
    session: Session, params: types.TypeHierarchySupertypesParams | types.TypeHierarchySubtypesParams
) -> list[types.TypeHierarchyItem]:
    item = params.item
    view = session.view(item.data if isinstance(item.data, str) else item.uri)
    above = isinstance(params, types.TypeHierarchySupertypesParams)
    found = view.compilation.editor_of(view.file).relatives(view.compilation, item.name, above=above)
    here = types.Location(item.uri, item.range)
    return [_item(session, view.uri, one, here) for one in found]


HANDLERS = [
    Handler(types.TEXT_DOCUMENT_HOVER, on_hover, turn=Turn.QUICK),
    Handler(types.TEXT_DOCUMENT_DEFINITION, on_definition, turn=Turn.QUICK),
    Handler(types.TEXT_DOCUMENT_REFERENCES, on_references),
    Handler(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, on_highlight, turn=Turn.BETWEEN_TIERS),
    Handler(types.TEXT_DOCUMENT_PREPARE_RENAME, on_prepare_rename),
    Handler(types.TEXT_DOCUMENT_RENAME, on_rename),
    Handler(types.TEXT_DOCUMENT_PREPARE_TYPE_HIERARCHY, on_type),
    Handler(types.TYPE_HIERARCHY_SUPERTYPES, on_relatives),
    Handler(types.TYPE_HIERARCHY_SUBTYPES, on_relatives),
]
