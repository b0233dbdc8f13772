"""Completion and quick fixes, through the real server."""

import pytest
from lsprotocol import types

from tests.ide.marked import NOUNS, mark


async def completions(editor, text):
    await editor.open("a.morph", text)
    return (await editor.request(types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**editor.cursor))).items


async def test_completion_replaces_what_is_typed_and_explains_on_request(editor):
    items = await completions(editor, NOUNS + 'lexicon stem\n  𐌰 "a" [AGR.N‸')
    assert [(one.label, editor.covered("a.morph", one.text_edit.range)) for one in items] == [
        ("CASE", "N"),
        ("NUM", "N"),
    ]
    resolved = await editor.request(types.COMPLETION_ITEM_RESOLVE, items[1])
    assert "`sg` or `pl`" in resolved.documentation.value


async def test_completion_of_tags_declarations_and_paths(editor):
    assert [one.label for one in await completions(editor, NOUNS + "  Mann+N+‸")] == ["nom", "dat"]
    await editor.close("a.morph")
    [rule] = [one for one in await completions(editor, "‸") if one.label == "rule"]
    assert rule.insert_text_format == types.InsertTextFormat.Snippet and "${1:name}" in rule.text_edit.new_text
    await editor.close("a.morph")
    editor.write("parts/nouns.morph", "")
    assert [one.label for one in await completions(editor, 'import "parts/‸"')] == ["nouns.morph"]


@pytest.mark.parametrize(("typed", "labels"), [("s", ["s", "sg", "pl", "num"]), ("pl", ["pl", "sg", "num"])])
async def test_in_a_table_the_first_offer_changes_nothing(editor, typed, labels):
    editor.write("a.morph", NOUNS + 'lexicon stem from "rows.tsv"\n')
    await editor.open("rows.tsv", f"name\tAGR.NUM\nkind\t{typed}‸")
    found = await editor.request(types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**editor.cursor))
    items = sorted(found.items, key=lambda one: one.sort_text)
    assert ([one.text_edit.new_text for one in items], items[0].preselect, found.is_incomplete) == (labels, True, True)


async def offered(editor, only=None):
    stretch = types.Range(editor.cursor["position"], editor.cursor["position"])
    params = types.CodeActionParams(editor.document("a.morph"), stretch, types.CodeActionContext([], only))
    return await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (NOUNS.replace("if plural", "if ‸plurel"), "Change to `plural`"),
        (NOUNS.replace("  kind\n", "  kind\n  a‸𐌰\n"), "Declare the symbol `𐌰`"),
        ("alphabet a p m n N:n\nrule labial := N:m <= _ p\nrule ‸plain := N:n <= a _\n", "Add `except _ p` to `plain`"),
        ("automaton A\n  start S\n  final S\n  ‸U -> S\n", "Delete the state `U` and its edges"),
        (NOUNS.replace('"mAnn"', "‸“mAnn”"), 'Write `"mAnn"`'),
        (NOUNS + "  Mann+N+nom+pl <=> ‸mannen\n", "Accept the result: `Mann+N+nom+pl <=> männer`"),
    ],
    ids=["name", "symbol", "except", "state", "quotes", "test"],
)
async def test_a_quick_fix_removes_the_squiggle(editor, text, title):
    [diagnostic] = await editor.open("a.morph", text)
    action = (await offered(editor))[0]
    assert (action.title, action.kind, action.diagnostics[0].code) == (title, "quickfix", diagnostic.code)
    await editor.apply(action.edit)
    assert await editor.save("a.morph") == []


async def test_a_paradigm_is_written_out_as_tests_that_pass(editor):
    await editor.open("a.morph", mark(NOUNS, '‸Mann "'))
    assert not await offered(editor, ["quickfix"])
    [action] = await offered(editor)
    await editor.apply(action.edit)
    assert "Mann+N+nom+pl  <=> männer" in editor.texts["a.morph"]
    assert await editor.save("a.morph") == []
