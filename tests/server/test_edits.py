"""No edit reaches a file that the editor may misread, whichever request makes it."""

import codecs

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.editor import capabilities, changes_in

GRAMMAR = 'enum num := sg | ‸pl\ntype stem := morph & [NUM num]\nalphabet b r ä\nlexicon stem from "t.tsv"\nword stem\n'
TABLE = "name\tNUM\nbär\tpl\n"


def rename(editor, name="plural"):
    return editor.request(types.TEXT_DOCUMENT_RENAME, types.RenameParams(new_name=name, **editor.cursor))


def fixes(editor, name, diagnostic):
    params = types.CodeActionParams(editor.document(name), diagnostic.range, types.CodeActionContext([diagnostic]))
    return editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)


async def open_as(editor, name, data, encoding):
    """Open a file as an editor would that takes it to be in an encoding."""
    (editor.folder / name).write_bytes(data)
    return await editor.open(name, read_as=data.decode(encoding, "replace"))


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
async def test_a_rename_is_refused_for_a_closed_table(editor, encoding):
    (editor.folder / "t.tsv").write_bytes(TABLE.encode(encoding))
    await editor.open("a.morph", GRAMMAR)
    with pytest.raises(JsonRpcException, match=r"Convert `t\.tsv` to UTF-8.*Save with Encoding") as refusal:
        await rename(editor)
    assert refusal.value.code == types.LSPErrorCodes.RequestFailed


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
async def test_a_rename_reaches_a_closed_table_in_utf8_and_names_the_versions(editor, mark):
    (editor.folder / "t.tsv").write_bytes(mark + TABLE.encode())
    await editor.open("a.morph", GRAMMAR)
    await editor.replace("a.morph", "word stem", "word  stem")
    documents = [one.text_document for one in (await rename(editor)).document_changes]
    assert {editor.name(one.uri): one.version for one in documents} == {"a.morph": 2, "t.tsv": None}


async def test_an_editor_that_expects_a_code_page_edits_only_what_it_cannot_misread(start_editor):
    editor = await start_editor(capabilities(), options={"defaultEncoding": "windows1252"})
    await editor.open("a.morph", GRAMMAR)
    for table, name in [(TABLE, "plural"), (TABLE.replace("ä", ""), "plurál")]:
        editor.write("t.tsv", table)
        with pytest.raises(JsonRpcException, match="would read it as windows1252"):
            await rename(editor, name)
    for table in ["\ufeff" + TABLE, TABLE.replace("ä", "")]:
        editor.write("t.tsv", table)
        assert editor.uri("t.tsv") in changes_in(await rename(editor))


async def test_a_table_that_needs_no_edit_does_not_stand_in_the_way(editor):
    (editor.folder / "t.tsv").write_bytes(TABLE.replace("pl", "sg").encode("cp1252"))
    await editor.open("a.morph", GRAMMAR)
    assert list(changes_in(await rename(editor))) == [editor.uri("a.morph")]


async def test_an_open_table_is_edited_if_it_was_read_rightly_and_can_hold_the_name(editor):
    await editor.open("a.morph", GRAMMAR)
    await open_as(editor, "t.tsv", TABLE.encode("cp1252"), "cp1252")
    assert editor.uri("t.tsv") in changes_in(await rename(editor, "plurál"))
    with pytest.raises(JsonRpcException, match="`м` cannot be written in the encoding cp1252"):
        await rename(editor, "мн")
    await editor.close("t.tsv")
    await open_as(editor, "t.tsv", TABLE.encode("cp1252"), "utf-8")
    with pytest.raises(JsonRpcException, match="opened in another encoding"):
        await rename(editor)


async def test_a_misread_file_is_not_formatted_or_fixed(editor):
    faults = await open_as(editor, "a.morph", "// Bären\ntype  one := tp\n".encode("cp1252"), "utf-8")
    (fault,) = [one for one in faults if one.code == "undefined-name"]
    params = types.DocumentFormattingParams(editor.document("a.morph"), types.FormattingOptions(2, True))
    with pytest.raises(JsonRpcException, match="Reopen with Encoding"):
        await editor.request(types.TEXT_DOCUMENT_FORMATTING, params)
    (fix,) = await fixes(editor, "a.morph", fault)
    assert (fix.edit, "Reopen with Encoding" in fix.disabled.reason) == (None, True)


async def test_no_symbol_is_declared_in_a_closed_file_in_a_code_page(editor):
    (editor.folder / "letters.morph").write_bytes("alphabet b r ä\n".encode("cp1252"))
    (fault,) = await editor.open("a.morph", 'import "letters.morph"\nlexicon morph\n  bär\n  bur\nword morph\n')
    (fix,) = [one for one in await fixes(editor, "a.morph", fault) if one.title.startswith("Declare")]
    assert (fix.edit, "`letters.morph`" in fix.disabled.reason) == (None, True)


async def test_no_fix_declares_a_lost_letter(editor):
    faults = await editor.open("a.morph", 'alphabet b r\nlexicon morph\n  one "b\ufffdr"\n  two "bur"\nword morph\n')
    offered = [fix for fault in faults for fix in await fixes(editor, "a.morph", fault)]
    written = [edit.new_text for fix in offered for edits in changes_in(fix.edit).values() for edit in edits]
    assert " u" in written
    assert not any("\ufffd" in text for text in written)
