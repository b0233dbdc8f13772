"""An editor cannot show a workbook, so its faults stand at the `from`."""

from lsprotocol import types
from openpyxl import Workbook

from tests.server.editor import changes_in
from tests.server.test_moves import will_rename

GRAMMAR = 'alphabet a k t\nword morph\nlexicon morph from "w.xlsx#Sheet"\n'


def save(editor, *names):
    workbook = Workbook()
    for name in ("name", *names):
        workbook.active.append([name])
    workbook.save(editor.folder / "w.xlsx")


async def test_a_fault_names_its_cell_until_the_workbook_is_saved_without_it(editor):
    save(editor, "kat", "kot")
    (found,) = await editor.open("g.morph", GRAMMAR)
    assert editor.covered("g.morph", found.range) == '"w.xlsx#Sheet"'
    assert found.message.startswith("sheet Sheet, cell A3: `o`")
    save(editor, "kat", "tak")
    event = types.FileEvent(editor.uri("w.xlsx"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await editor.until(lambda: not editor.diagnostics("g.morph"))


async def test_a_renamed_workbook_keeps_its_sheet(editor):
    save(editor, "kat")
    await editor.open("g.morph", GRAMMAR)
    ((edit,),) = dict(changes_in(await will_rename(editor, {"w.xlsx": "v.xlsx"}))).values()
    assert edit.new_text == "v.xlsx#Sheet"
