"""What is answered while other work runs, what is cancelled, and what a fault does. Nothing here is timed."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.editor import capabilities
from tests.server.nouns import open_nouns


@pytest.fixture
async def editor(start_editor):
    editor = await start_editor(capabilities(), command=("-m", "tests.server.slow_server", "serve", "--stdio"))
    await open_nouns(editor)
    return editor


def prepend(editor, text):
    editor.edit("nouns.morph", 0, 0, text + "\n")


async def reached(editor, gate):
    await editor.until((editor.folder / f"{gate}.reached").exists)


def word(editor, **more):
    params = {"textDocument": {"uri": editor.uri("nouns.morph")}, "text": "wälder"}
    return asyncio.ensure_future(editor.client.protocol.send_request_async("morphls/word", params, **more))


def lenses(editor):
    params = types.CodeLensParams(editor.document("nouns.morph"))
    return asyncio.ensure_future(editor.request(types.TEXT_DOCUMENT_CODE_LENS, params))


async def test_hover_and_completion_answer_during_a_check_which_then_ends(editor):
    prepend(editor, "// check waits for go\ntype fresh := stem\ntype faulty := nothing")
    await reached(editor, "go")
    waiting = lenses(editor)
    hover = await editor.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(**editor.at("nouns.morph", "fresh")))
    assert "UMLAUT" in hover.contents.value
    place = editor.at("nouns.morph", "faulty := ‸")
    offers = await editor.request(types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**place))
    assert "fresh" in [item.label for item in offers.items]
    assert (editor.client.listener.status["state"], waiting.done()) == ("checking", False)
    editor.write("go", "")
    assert [one.code for one in await editor.settled("nouns.morph")] == ["undefined-name"]
    assert len(await waiting) == 2


async def test_a_slip_is_shown_and_can_be_fixed_before_a_slow_check_ends(editor):
    prepend(editor, "// check waits for go\ntemplate Empty := /a & d/\ntype faulty := stemm")
    await editor.until(lambda: editor.diagnostics("nouns.morph"))
    (slip,) = editor.diagnostics("nouns.morph")
    context = types.CodeActionContext([slip], trigger_kind=types.CodeActionTriggerKind.Invoked)
    params = types.CodeActionParams(editor.document("nouns.morph"), slip.range, context)
    assert "`stem`" in (await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params))[0].title
    editor.write("go", "")
    assert [one.code for one in await editor.settled("nouns.morph")] == ["empty-language", "undefined-name"]


async def test_an_edit_cancels_the_check_and_the_requests_that_wait_for_it(editor):
    prepend(editor, "// check waits for never")
    await reached(editor, "never")
    waiting = lenses(editor)
    await editor.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(**editor.at("nouns.morph", "stem")))
    found = await editor.replace("nouns.morph", "// check waits for never", "type faulty := nothing")
    assert [one.code for one in found] == ["undefined-name"]
    with pytest.raises(JsonRpcException) as refusal:
        await waiting
    assert refusal.value.code == types.LSPErrorCodes.ContentModified


async def test_slow_tests_hold_up_neither_diagnostics_nor_requests(editor):
    prepend(editor, "// testing waits for go\ntest words\n  dlaw")
    await editor.settled()
    editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.document("nouns.morph")))
    await reached(editor, "go")
    prepend(editor, "template Empty := /a & d/")
    await editor.until(lambda: [one.code for one in editor.diagnostics("nouns.morph")] == ["empty-language"])
    assert len(await lenses(editor)) == 3
    editor.write("go", "")
    assert [one.code for one in await editor.settled("nouns.morph")] == ["empty-language", "test-failed"]


def shown(editor):
    return sorted((one.code, editor.covered("nouns.morph", one.range)) for one in editor.diagnostics("nouns.morph"))


def outline(editor):
    params = types.DocumentSymbolParams(editor.document("nouns.morph"))
    return editor.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, params)


async def test_a_slip_comes_and_goes_while_the_whole_grammars_findings_stay_and_move(editor):
    prepend(editor, "type compound := sign\ncombine idle := compound -> stem, stem")
    await editor.settled()
    before = shown(editor)
    assert before == [("dead-combination", "idle")]
    prepend(editor, "// check waits for go\ntype faulty := stemm")
    await reached(editor, "go")
    assert "faulty" in [one.name for one in await outline(editor)]
    assert shown(editor) == sorted([*before, ("undefined-name", "stemm")])
    at = editor.texts["nouns.morph"].index("stemm")
    editor.edit("nouns.morph", at + 4, at + 5, "")
    await editor.until(lambda: len(editor.diagnostics("nouns.morph")) == len(before))
    assert (shown(editor), editor.client.listener.status["state"]) == (before, "checking")
    editor.write("go", "")
    await editor.settled()
    assert shown(editor) == before


async def test_neither_a_search_nor_a_slow_hover_holds_up_other_work(editor):
    prepend(editor, "// word waits for go\n// hover waits for on")
    searching = word(editor)
    await reached(editor, "go")
    assert "umlaut" in [one.name for one in await outline(editor)]
    assert len(await lenses(editor)) == 2
    place = editor.at("nouns.morph", "Mann ")
    hovering = asyncio.ensure_future(editor.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(**place)))
    await reached(editor, "on")
    place = editor.at("nouns.morph", "lexicon ‸")
    assert (await editor.request(types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**place))).items
    assert await outline(editor)
    prepend(editor, "type faulty := stemm")
    await editor.until(lambda: shown(editor) == [("undefined-name", "stemm")])
    with pytest.raises(JsonRpcException) as refusal:
        await hovering
    assert (refusal.value.code, searching.done()) == (types.LSPErrorCodes.ContentModified, False)
    editor.write("go", "")
    assert (await searching).text == "wälder"


async def test_the_client_cancels_a_request_that_is_running(editor):
    prepend(editor, "// word waits for never")
    running = word(editor, msg_id="slow")
    await reached(editor, "never")
    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("slow"))
    with pytest.raises(JsonRpcException) as refusal:
        await running
    assert refusal.value.code == types.LSPErrorCodes.RequestCancelled
    assert await editor.settled("nouns.morph") == []


async def test_a_fault_in_a_request_or_a_check_is_told_and_outlived(editor):
    prepend(editor, "// word fails")
    with pytest.raises(JsonRpcException, match="on purpose") as refusal:
        await word(editor)
    assert refusal.value.code == types.ErrorCodes.InternalError
    (fault,) = await editor.replace("nouns.morph", "word fails", "check fails")
    assert (fault.code, fault.range.start.line) == ("internal", 0)
    assert await editor.replace("nouns.morph", "check fails", "all is well") == []
    assert (await word(editor)).text == "wälder"


async def test_a_malformed_request_is_answered(editor):
    answer = editor.client.protocol.send_request("morphls/nothing", {})
    with pytest.raises(JsonRpcException, match="morphls/nothing"):
        await asyncio.wrap_future(answer)
    editor.client.protocol.get_message_type = lambda method: None
    with pytest.raises(JsonRpcException) as refusal:
        await editor.request(types.TEXT_DOCUMENT_HOVER, {"position": {"line": -1, "character": 0}})
    del editor.client.protocol.get_message_type
    assert refusal.value.code == types.ErrorCodes.InvalidParams


async def test_the_server_ends_when_it_is_told_to_during_a_check(editor):
    prepend(editor, "// check waits for never")
    await reached(editor, "never")
    async with asyncio.timeout(60):
        await editor.client.shutdown_session()
    editor.client.capabilities = None
    assert editor.client._server.returncode == 0
