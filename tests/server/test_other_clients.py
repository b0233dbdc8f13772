"""Clients that are unlike VS Code: terse, newer than pygls, or careless of the order of messages."""

import json
import re
import subprocess
import sys

import pytest
from lsprotocol import types

from morphls.server.documents import Document, made_up_name
from morphls.server.positions import Positions
from morphls.text import markdown
from tests.server.editor import PATIENCE


def exchange(*messages):
    """Send all at once. Returns the answers by their ids, and the exit status."""
    bodies = [json.dumps({"jsonrpc": "2.0", **message}).encode() for message in messages]
    data = b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)
    done = subprocess.run([sys.executable, "-m", "morphls", "serve"], input=data, capture_output=True, timeout=PATIENCE)
    sent = [json.loads(body) for body in re.split(rb"Content-Length.*\r\n.*\r\n\r\n", done.stdout)[1:]]
    return {one["id"]: one for one in sent if "method" not in one}, done.returncode


def test_requests_out_of_turn_are_refused():
    search = {"method": "workspace/symbol", "params": {"query": ""}}
    start = {"method": "initialize", "params": {"capabilities": {}}}
    command = {"method": "workspace/executeCommand", "params": {"command": "morphls.runTests"}}
    requests = [search, start, start, command, {"method": "shutdown"}, search]
    answers, status = exchange(*({"id": number, **one} for number, one in enumerate(requests)), {"method": "exit"})
    codes = [answers[number].get("error", {}).get("code") for number in range(len(requests))]
    assert (codes, status) == ([-32002, None, -32600, -32602, None, -32600], 0)


def test_unknown_capabilities_are_passed_over_and_exit_needs_shutdown():
    wishes = {
        "general": {"positionEncodings": ["utf-8"]},
        "textDocument": {
            "documentSymbol": {"symbolKind": {"valueSet": [1, 99]}},
            "semanticTokens": {"dynamicRegistration": False},
            "hover": {"contentFormat": ["asciidoc"]},
            "rename": {"prepareSupport": True},
        },
    }
    start = {"id": 1, "method": "initialize", "params": {"trace": "all", "capabilities": wishes}}
    answers, status = exchange(start, {"method": "exit"})
    offers = answers[1]["result"]["capabilities"]
    assert (offers["positionEncoding"], offers["renameProvider"], status) == ("utf-8", {"prepareProvider": True}, 1)


async def test_a_byte_order_mark_is_no_fault_and_keeps_its_column(editor):
    (fault,) = await editor.open("a.morph", "\ufefftype one := tw\ntype two := top\n")
    assert editor.covered("a.morph", fault.range) == "tw"
    assert await editor.replace("a.morph", "tw", "two") == []
    place = types.DefinitionParams(**editor.at("a.morph", "two‸\n"))
    assert editor.shown((await editor.request(types.TEXT_DOCUMENT_DEFINITION, place))[0]) == ("a.morph", 2, "two")
    (fault,) = await editor.replace("a.morph", "\ufefftype one := two", "type one := six")
    assert editor.covered("a.morph", fault.range) == "six"


def test_an_edit_is_measured_without_the_byte_order_mark():
    document, whole = Document("", "a", 1), types.TextDocumentContentChangeWholeDocument
    edits = [document.apply(whole(text), Positions()) for text in ("\ufeffab", "\ufeffaxb", "axb")]
    assert (edits, document.text) == ([(0, 0, 2), (1, 1, 1), (0, 0, 0)], "axb")


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
async def test_new_lines_end_as_the_files_own(editor, line_end):
    await editor.open("a.morph", "alphabet a\nlexicon morph\n  ‸a\nword morph\n".replace("\n", line_end))
    at = editor.cursor["position"]
    params = types.CodeActionParams(editor.document("a.morph"), types.Range(at, at), types.CodeActionContext([]))
    (action,) = await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)
    await editor.apply(action.edit)
    assert "test words" in editor.text("a.morph")
    assert set(re.findall(r"\r\n?|\n", editor.text("a.morph"))) == {line_end}


async def test_the_editors_language_counts_where_the_suffix_tells_nothing(editor):
    assert [one.code for one in await editor.open("draft.txt", "type a := b\n")] == ["undefined-name"]
    editor.write("main.morph", 'alphabet a\nlexicon morph from "rows.txt"\nword morph\n')
    assert [one.code for one in await editor.open("rows.txt", "name\nb\n")] == ["undeclared-symbol"]
    assert made_up_name("untitled:rules.twolc", "plaintext").endswith(".twolc")


async def test_hover_for_a_client_without_markdown(start_editor):
    hover = types.HoverClientCapabilities(content_format=[types.MarkupKind.PlainText])
    editor = await start_editor(
        types.ClientCapabilities(text_document=types.TextDocumentClientCapabilities(hover=hover))
    )
    await editor.open("a.morph", "/// A *star*.\ntype ‸one := top\n")
    found = (await editor.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(**editor.cursor))).contents
    assert found.kind == types.MarkupKind.PlainText
    assert found.value.startswith("type `one`") and "A *star*." in found.value and "```" not in found.value


def test_a_grammars_text_survives_as_plain_text():
    text = "a** \\b"
    written = markdown.paragraphs(markdown.escape(text), markdown.code(text), markdown.block([text, "```"]))
    assert markdown.as_plain_text(written) == f"{text}\n\n`{text}`\n\n{text}\n```"
