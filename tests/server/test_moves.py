"""Paths follow the files and folders that the editor renames."""

import pytest
from lsprotocol import types

from tests.server.editor import changes_in

FILES = {
    "main.morph": 'import "parts/nouns.morph"  // not "parts/nouns.morph"\nimport "./sounds.morph"\nword morph\n',
    "sounds.morph": "alphabet a\n",
    "parts/nouns.morph": 'import "../sounds.morph"\nlexicon morph from "rows.tsv"\ntest words from "tests.tsv"\n',
    "parts/rows.tsv": "name\na\n",
    "parts/tests.tsv": "a\ta\n",
    "theory.dtr": "#load 'more.dtr'.\n",
    "more.dtr": "Cat: <> == cat.\n",
}


def will_rename(editor, moves):
    files = [types.FileRename(editor.uri(old), editor.uri(new)) for old, new in moves.items()]
    return editor.request(types.WORKSPACE_WILL_RENAME_FILES, types.RenameFilesParams(files))


@pytest.mark.parametrize(
    ("moves", "expected"),
    [
        (
            {"sounds.morph": "Töne 1.morph"},
            {
                ("main.morph", "./sounds.morph", "Töne 1.morph"),
                ("parts/nouns.morph", "../sounds.morph", "../Töne 1.morph"),
            },
        ),
        ({"parts/rows.tsv": "rows.txt"}, {("parts/nouns.morph", "rows.tsv", "../rows.txt")}),
        ({"parts": "pieces"}, {("main.morph", "parts/nouns.morph", "pieces/nouns.morph")}),
        (
            {"parts/nouns.morph": "nouns.morph", "parts/rows.tsv": "rows.tsv"},
            {
                ("main.morph", "parts/nouns.morph", "nouns.morph"),
                ("parts/nouns.morph", "../sounds.morph", "sounds.morph"),
                ("parts/nouns.morph", "tests.tsv", "parts/tests.tsv"),
            },
        ),
        ({"more.dtr": "cats.dtr"}, {("theory.dtr", "more.dtr", "cats.dtr")}),
    ],
    ids=["file", "table", "folder", "two at once", "loaded file"],
)
async def test_paths_follow_a_move(editor, moves, expected):
    for name, text in FILES.items():
        editor.write(name, text)
    changes = changes_in(await will_rename(editor, moves))
    edits = [(editor.name(uri), edit) for uri in changes for edit in changes[uri]]
    assert {(name, editor.covered(name, edit.range), edit.new_text) for name, edit in edits} == expected


@pytest.mark.parametrize("moves", [{"main.morph": "whole.morph"}, {"part": "other"}, {".": "../elsewhere"}])
async def test_a_move_that_breaks_no_path_needs_no_edit(editor, moves):
    for name, text in FILES.items():
        editor.write(name, text)
    assert await will_rename(editor, moves) is None


async def test_a_file_in_a_code_page_is_left_with_a_warning_and_the_others_are_updated(editor):
    editor.write("sounds.morph", "alphabet a\n")
    editor.write("new.morph", 'import "sounds.morph"\n')
    (editor.folder / "old.morph").write_bytes('import "sounds.morph"  // Töne, Bären\n'.encode("cp1252"))
    assert list(changes_in(await will_rename(editor, {"sounds.morph": "a.morph"}))) == [editor.uri("new.morph")]
    assert "Convert `old.morph`" in editor.client.messages.pop().message
