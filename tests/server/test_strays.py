"""A part that no grammar imports gets one message, and a grammar never does."""

import pytest

WHOLE = "enum num := sg | pl\ntype stem := morph & [NUM num]\nalphabet a b\nword stem\n"
PART = "lexicon stem\n  ab [NUM sg]\n  ba [NUM pl]\n"


def codes(diagnostics):
    return [diagnostic.code for diagnostic in diagnostics]


@pytest.mark.parametrize("name", ["part.morph", "lexicon/part.morph"])
async def test_one_message_stands_for_all_until_the_file_is_imported(editor, name):
    await editor.open("whole.morph", 'import "old.morph"\n' + WHOLE)
    (message,) = await editor.open(name, PART)
    assert (message.code, f"hint: import `{name}` in `whole.morph`" in message.message) == ("not-imported", True)
    assert editor.shown(message.related_information[0].location)[0] == "whole.morph"
    assert codes(await editor.replace(name, "pl]", "pl")) == ["not-imported", "syntax"]
    await editor.replace(name, "pl", "pl]")
    await editor.replace("whole.morph", "old.morph", name)
    assert editor.diagnostics(name) == []


@pytest.mark.parametrize(
    "text",
    [
        "alphabet a b\nlexicon morph\n  ab\nword morph\ntype mine := stem & [NUM sg | pl]\n",
        "enum num := one | two\ntype mine := stem\n",
        "type mine := stem & own & other\n",
        "alphabet a b\nrule r := a:b <=> _ if stem\n",
        'import "base.morph"\ntype mine := base & stem\n',
    ],
    ids=["with words", "a rival", "mostly other faults", "with rules", "with imports"],
)
async def test_a_grammar_that_lacks_a_name_of_its_neighbour_is_told_the_name(editor, text):
    editor.write("whole.morph", WHOLE + PART)
    editor.write("base.morph", "type base := top\n")
    found = codes(await editor.open("own.morph", text))
    assert "undefined-name" in found and "not-imported" not in found


async def test_a_sound_file_and_a_part_far_from_any_grammar_get_no_such_message(editor):
    editor.write("one/whole.morph", 'import "gone.morph"\n' + WHOLE)
    assert await editor.open("one/types.morph", "type mine := top\n") == []
    assert "not-imported" not in codes(await editor.open("two/part.morph", PART))
