"""Quick fixes, in the form that the client can take."""

from __future__ import annotations

from lsprotocol import types

from morphls.errors import MorphlsError
from morphls.ide.fixes import actions
from morphls.server.edits import UnsafeEditError, workspace_edit
from morphls.server.handlers import APPLY_FIX, Handler
from morphls.server.session import Session
from morphls.server.worker import Turn
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.lost_letters import LOST_LETTER

_FIX, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
_MOST_REMEMBERED = 200


def on_actions(session: Session, params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
    view, only = session.view(params.text_document.uri), params.context.only
    within = view.span(params.range)
    offered: list[types.CodeAction | types.Command] = []
    for fix, cured, is_preferred in actions(view.compilation, view.file, within, view.diagnostics(within)):
        if _writes_lost_letter(fix) or (only and not _kind(cured).startswith(tuple(only))):
            continue
        if takes_literals(session.capabilities):
            offered += _as_literal(session, fix, cured, is_preferred=is_preferred)
        elif session.capabilities.workspace and session.capabilities.workspace.apply_edit:
            offered.append(_as_command(session, fix))
    return offered


def takes_literals(client: types.ClientCapabilities) -> bool:
    return _wishes(client).code_action_literal_support is not None


def _wishes(client: types.ClientCapabilities) -> types.CodeActionClientCapabilities:
    return (client.text_document and client.text_document.code_action) or types.CodeActionClientCapabilities()


def _kind(cured: Diagnostic | None) -> types.CodeActionKind:
    return _FIX if cured else _REWRITE


def _writes_lost_letter(fix: Fix) -> bool:
    """U+FFFD stands for a letter that was misread. To declare it, or expect it in a test, would hide the loss."""
    return any(text.count(LOST_LETTER) > span.text.count(LOST_LETTER) for span, text in fix.edits)


def _as_literal(session: Session, fix: Fix, cured: Diagnostic | None, *, is_preferred: bool) -> list[types.CodeAction]:
    """A fix that might damage a file is shown as disabled, with the reason, or else not at all."""
    wishes = _wishes(session.capabilities)
    action = types.CodeAction(fix.title, _kind(cured), [session.diagnostic(cured)] if cured else None)
    try:
        action.edit = workspace_edit(session, fix.edits)
    except UnsafeEditError as error:
        action.disabled = types.CodeActionDisabled(str(error))
        return [action] if wishes.disabled_support else []
    if is_preferred and wishes.is_preferred_support:
        action.is_preferred = True
    return [action]


def _as_command(session: Session, fix: Fix) -> types.Command:
    number = max(session.offered_fixes, default=0) + 1
    session.offered_fixes[number] = fix
    session.offered_fixes.pop(number - _MOST_REMEMBERED, None)
    return types.Command(fix.title, APPLY_FIX, arguments=[number])


def chosen_edit(session: Session, number: int) -> types.ApplyWorkspaceEditParams:
    """For a fix that was offered as a command."""
    fix, read = session.offered_fixes.get(number), session.workspace.files.read
    if fix is None or any(read(span.path).source.text != span.source.text for span, _ in fix.edits):
        raise MorphlsError("the text has changed since this fix was offered; ask for the fixes again")
    return types.ApplyWorkspaceEditParams(workspace_edit(session, fix.edits), fix.title)


HANDLERS = [
    Handler(types.TEXT_DOCUMENT_CODE_ACTION, on_actions, types.CodeActionOptions([_FIX, _REWRITE]), Turn.AFTER_CHECKS)
]
