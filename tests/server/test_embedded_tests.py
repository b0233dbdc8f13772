"""Embedded tests: when they run, and how their results are shown."""

import pytest
from lsprotocol import types

from tests.server.foreign import DATR, TWOLC
from tests.server.nouns import NOUNS, TYPES, open_nouns

EVERYWHERE = types.Range(types.Position(0, 0), types.Position(999, 0))


async def hints(editor, name="nouns.morph", stretch=EVERYWHERE):
    """Each hint after the line as far as it stands."""
    params = types.InlayHintParams(text_document=editor.document(name), range=stretch)
    found = await editor.request(types.TEXT_DOCUMENT_INLAY_HINT, params)
    starts = [types.Position(hint.position.line, 0) for hint in found]
    return [
        (editor.covered(name, types.Range(start, hint.position)).strip(), hint.label)
        for start, hint in zip(starts, found, strict=True)
    ]


async def lenses(editor):
    return await editor.request(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(editor.document("nouns.morph")))


async def blocks(editor, name, *, run):
    return (await editor.request("morphls/tests", {"textDocument": {"uri": editor.uri(name)}, "run": run}))["blocks"]


async def test_a_test_fails_on_open(editor):
    editor.write("types.morph", TYPES)
    (failure,) = await editor.open("nouns.morph", NOUNS.replace("<=> männern", "<=> mannern"))
    assert (failure.code, editor.covered("nouns.morph", failure.range)) == ("test-failed", "Mann+N+dat+pl <=> mannern")
    assert "the rule `umlaut`" in failure.message
    assert ("nouns.morph", 21, "umlaut") in [editor.shown(one.location) for one in failure.related_information]


async def test_a_test_fails_on_save_and_passes_on_the_save_that_mends_it(editor):
    await open_nouns(editor)
    assert await editor.replace("nouns.morph", "<=> 𐌰ler", "<=> 𐌰lern") == []
    (failure,) = await editor.save("nouns.morph")
    assert editor.covered("nouns.morph", failure.range) == "𐌰+N+nom+pl <=> 𐌰lern"
    lines = editor.heard("morphls/testResults")[-1]["blocks"][0]["lines"]
    assert [line["status"] for line in lines] == ["passed", "passed", "failed", "passed", "passed"]
    assert (lines[2]["expected"], lines[2]["actual"], lines[2]["message"]) == ("𐌰lern", "𐌰ler", failure.message)
    await editor.replace("nouns.morph", '"+er"', '"+ern"')
    assert await editor.save("nouns.morph") == []


async def test_a_failure_moves_with_its_line_and_goes_when_that_is_edited(editor):
    editor.write("types.morph", TYPES)
    await editor.open("nouns.morph", NOUNS.replace("<=> mann\n", "<=> männ\n"))
    for old, new in [("alphabet", "\n// 𐌰\nalphabet"), ("männ\n", "männ\n  mann\n"), ("  Mann+N+nom", "   Mann+N+nom")]:
        (failure,) = (
            await editor.replace("nouns.morph", old, new) if old == "alphabet" else await typed(editor, old, new)
        )
        assert editor.covered("nouns.morph", failure.range) == "Mann+N+nom+sg <=> männ"
        assert ("nouns.morph", 23, "umlaut") in [editor.shown(one.location) for one in failure.related_information]
    assert await typed(editor, "männ\n", "männe\n") == []


async def typed(editor, old, new):
    """As `replace`, where `new` only adds to `old`, and only that is sent."""
    same = next((index for index in range(len(old)) if old[index] != new[index]), len(old))
    at = editor.texts["nouns.morph"].index(old) + same
    editor.edit("nouns.morph", at, at, new[same : same + len(new) - len(old)])
    return await editor.settled("nouns.morph")


def last_outcomes(editor):
    return {
        line.get("status") for block in editor.heard("morphls/testResults")[-1]["blocks"] for line in block["lines"]
    }


@pytest.mark.parametrize("way_back", ["undo", "undo after saving", "close"])
async def test_a_failure_goes_with_the_edit_that_caused_it(editor, way_back):
    await open_nouns(editor)
    await editor.replace("nouns.morph", '"+ern"', '"+en"')
    if way_back == "undo after saving":
        await editor.save("nouns.morph")
    await blocks(editor, "nouns.morph", run=True)
    await editor.until(lambda: "failed" in last_outcomes(editor) and editor.diagnostics("nouns.morph"))
    left = await (
        editor.close("nouns.morph") if way_back == "close" else editor.replace("nouns.morph", '+en"', '+ern"')
    )
    assert (left, last_outcomes(editor)) == ([], {"passed"})


async def test_a_failure_returns_when_the_edit_to_its_line_is_undone(editor):
    editor.write("types.morph", TYPES)
    (failure,) = await editor.open("nouns.morph", NOUNS.replace("<=> mann\n", "<=> männ\n"))
    assert await editor.replace("nouns.morph", "männ\n", "mann\n") == []
    assert await editor.replace("nouns.morph", "<=> mann\n", "<=> männ\n") == [failure]


async def test_saving_one_file_runs_the_tests_of_another(editor):
    editor.write("nouns.morph", NOUNS)
    await editor.open("types.morph", TYPES)
    await editor.replace("types.morph", "stem := morph", "stem := [AGR.CASE dat] & morph")
    await editor.save("types.morph")
    assert [one.range.start.line for one in editor.diagnostics("nouns.morph")] == [23, 25]
    assert editor.heard("morphls/testResults")[-1]["uri"] == editor.uri("nouns.morph")


async def test_marks_stand_beside_the_lines(editor):
    await open_nouns(editor)
    await editor.replace("nouns.morph", "*manner", "*männer")
    await editor.save("nouns.morph")
    assert editor.heard(types.WORKSPACE_INLAY_HINT_REFRESH)
    assert await hints(editor) == [
        ("Mann+N+nom+sg <=> mann", "✓"),
        ("Mann+N+dat+pl <=> männern", "✓"),
        ("𐌰+N+nom+pl <=> 𐌰ler", "✓"),
        ("wald", "✓"),
        ("wald", "Wald+N+dat+sg, Wald+N+nom+sg"),
        ("*männer", "✗"),
        ("*männer", "Mann+N+nom+pl"),
        ("wAld+er <=> wälder", "✓"),
    ]


async def test_a_bare_word_shows_its_readings_as_it_is_typed(editor):
    await open_nouns(editor)
    await editor.replace("nouns.morph", "  wald\n", "  wäldern\n")
    line = types.Range(types.Position(26, 0), types.Position(26, 99))
    assert await hints(editor, stretch=line) == [("wäldern", "Wald+N+dat+pl")]


async def test_the_code_lens_counts_and_runs_the_unsaved_text(editor):
    await open_nouns(editor)
    assert [(one.range.start.line, one.command.title) for one in await lenses(editor)] == [
        (22, "Run tests (5 passed)"),
        (29, "Run tests (1 passed)"),
    ]
    await editor.replace("nouns.morph", "<=> wälder", "<=> walder")
    command = (await lenses(editor))[1].command
    assert (command.title, list(command.arguments)) == ("Run tests", [editor.uri("nouns.morph"), 29])
    await editor.request(
        types.WORKSPACE_EXECUTE_COMMAND, types.ExecuteCommandParams(command.command, command.arguments)
    )
    assert [one.code for one in await editor.settled("nouns.morph")] == ["test-failed"]
    assert (await lenses(editor))[1].command.title == "Run tests (1 failed)"


async def test_a_listing_and_a_run_agree_in_a_file_that_is_not_open(editor):
    editor.write("types.morph", TYPES)
    editor.write("nouns.morph", NOUNS + "  wAld <=>> broken\n")
    listed, run = await blocks(editor, "nouns.morph", run=False), await blocks(editor, "nouns.morph", run=True)
    statuses = [[line.pop("status", None) for line in block["lines"]] for block in run]
    assert statuses == [["passed"] * 5, ["passed", None]]
    assert listed == run
    assert [block["title"] for block in listed] == ["declension", "test rules if [AGR.UMLAUT +]"]
    assert editor.shown(listed[0]["lines"][1]["location"]) == ("nouns.morph", 25, "Mann+N+dat+pl <=> männern")


async def test_the_rows_of_a_table_are_tests_and_many_are_summed_up(editor):
    editor.write("few.tsv", "a1\ta\na2\tb\n")
    editor.write("many.tsv", "".join(f"a{number}\t{'ab'[number == 7]}\n" for number in range(600)))
    entries = "".join(f'  a{number} "a"\n' for number in range(600))
    tests = 'test words from "few.tsv"\ntest words from "many.tsv"\n'
    await editor.open("a.morph", f"alphabet a b\nword morph\n{tests}lexicon morph\n{entries}")
    few, many = await blocks(editor, "a.morph", run=True)
    assert [(editor.shown(one["location"])[:2], one["status"]) for one in few["lines"]] == [
        (("few.tsv", 1), "passed"),
        (("few.tsv", 2), "failed"),
    ]
    assert [line["label"] for line in many["lines"]] == ["a7 <=> b", "599 that pass"]
    assert [one.range.start.line for one in editor.diagnostics("many.tsv")] == [7]


@pytest.mark.parametrize(
    ("name", "text", "marked"), [("a.twolc", TWOLC, "!!€ el0ler"), ("a.dtr", DATR, "Cat: <form pl> = cat s")]
)
async def test_twolc_and_datr_files_have_tests_too(editor, name, text, marked):
    assert await editor.open(name, text) == []
    assert await hints(editor, name) == [(marked, "✓")]
    (listed,), (run,) = await blocks(editor, name, run=False), await blocks(editor, name, run=True)
    assert run["lines"][0].pop("status") == "passed"
    assert listed == run
    (lens,) = await editor.request(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(editor.document(name)))
    assert (lens.range.start.line, lens.command.title) == (listed["range"]["start"]["line"], "Run tests (1 passed)")
