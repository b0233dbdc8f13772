"""A client is sent only what it says that it understands."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.nouns import open_nouns


async def test_a_client_of_the_protocols_first_version(start_editor):
    editor = await start_editor(types.ClientCapabilities(workspace=types.WorkspaceClientCapabilities(apply_edit=True)))
    applied = []

    @editor.client.feature(types.WORKSPACE_APPLY_EDIT)
    def apply(params):
        applied.append(params.edit)
        return types.ApplyWorkspaceEditResult(True)

    await open_nouns(editor)
    assert editor.client.offers.code_action_provider is True

    document = editor.document("nouns.morph")
    symbols = await editor.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, types.DocumentSymbolParams(document))
    symbols += await editor.request(types.WORKSPACE_SYMBOL, types.WorkspaceSymbolParams(""))
    assert {"Mann", "declension", "sg"} <= {one.name for one in symbols}
    place = types.CompletionParams(**editor.at("nouns.morph", "[NUM ‸sg"))
    offers = (await editor.request(types.TEXT_DOCUMENT_COMPLETION, place)).items
    assert offers and max(one.kind for one in [*symbols, *offers]) <= 18

    params = types.RenameParams(new_name="fronting", **editor.at("nouns.morph", "umlaut"))
    renamed = await editor.request(types.TEXT_DOCUMENT_RENAME, params)
    assert (list(renamed.changes), renamed.document_changes) == ([document.uri], None)

    (fault,) = await editor.replace("nouns.morph", "affixes ending", "affixes endimg")
    params = types.CodeActionParams(document, fault.range, types.CodeActionContext([fault]))
    (fix,) = await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)
    assert isinstance(fix, types.Command)
    command = types.ExecuteCommandParams(fix.command, fix.arguments)
    await editor.request(types.WORKSPACE_EXECUTE_COMMAND, command)
    await editor.until(lambda: applied)
    await editor.apply(applied.pop())
    assert editor.diagnostics("nouns.morph") == []
    with pytest.raises(JsonRpcException, match="the text has changed"):
        await editor.request(types.WORKSPACE_EXECUTE_COMMAND, command)
    assert applied == []


async def test_later_kinds_go_to_a_client_that_knows_them(editor):
    await editor.open("a.morph", "enum num := sg | pl\n")
    params = types.DocumentSymbolParams(editor.document("a.morph"))
    (enum,) = await editor.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, params)
    assert enum.children[0].kind == types.SymbolKind.EnumMember
