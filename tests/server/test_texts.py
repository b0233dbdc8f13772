"""A text is glossed, an unknown word of it is guessed, and the guess is added."""

import pytest
from lsprotocol import types
from lsprotocol.converters import get_converter
from pygls.exceptions import JsonRpcException

from tests.project.samples import APERTIUM, GIELLALT, SIBLING
from tests.server.nouns import open_nouns
from tests.server.test_repositories import NOUNS, ask, write_all
from tests.server.test_workbooks import GRAMMAR, save

TEXT = "Männer, Wälder!\r\nRänder, Rändern, Ränder 12"


async def guesses(editor, name, word):
    while (found := await ask(editor, "morphls/guesses", name, word=word)).get("pending"):
        pass
    return found


async def add(editor, name, word, lemma):
    """The likeliest guess with a lemma. Returns where it stands then."""
    guess = next(one for one in (await guesses(editor, name, word))["guesses"] if one["lemma"] == lemma)
    added = await ask(editor, "morphls/newEntry", name, word=word, guess=guess["id"])
    assert not (await guesses(editor, name, word)).get("known")
    await editor.apply(get_converter().structure(added["edit"], types.WorkspaceEdit))
    assert (await guesses(editor, name, word))["known"]
    return editor.shown(added["location"])


async def test_a_text_is_glossed_and_counted(editor):
    await open_nouns(editor)
    found = await ask(editor, "morphls/gloss", "nouns.morph", text=TEXT)
    assert (found["grammar"], found["words"], found["known"]) == ("nouns.morph", 5, 2)
    assert found["unknown"] == [{"word": "Ränder", "times": 2}, {"word": "Rändern", "times": 1}]
    first, second = found["sentences"]
    glossed = {"text": "Männer", "morphs": "männ-er", "gloss": "Mann-NOM.PL", "readings": ["Mann+N+nom+pl"]}
    assert first[:2] == [glossed | {"joined": True}, {"text": ","}]
    assert second[-2:] == [{"text": "Ränder", "unknown": True}, {"text": "12"}]
    del found["sentences"]
    assert await ask(editor, "morphls/gloss", "nouns.morph", text=TEXT, countOnly=True) == found


async def test_coverage_rises_with_a_guess(editor):
    await open_nouns(editor)
    await editor.replace("nouns.morph", '  Mann  "mAnn"', '  land  "lAnd"\n  Mann  "mAnn"')
    before = await ask(editor, "morphls/gloss", "nouns.morph", text=TEXT)
    guess = next(one for one in (await guesses(editor, "nouns.morph", "Rändern"))["guesses"] if one["lemma"] == "rand")
    (grid,) = guess["paradigm"]["grids"]
    assert (grid["columns"], [row["heading"] for row in grid["rows"]]) == (["sg", "pl"], ["nom", "dat"])
    assert (await add(editor, "nouns.morph", "Rändern", "rand"))[2] == guess["entry"]
    after = await ask(editor, "morphls/gloss", "nouns.morph", text=TEXT)
    assert (after["known"], after["unknown"]) == (5, []) and after["version"] != before["version"]


async def test_a_word_at_the_start_of_a_sentence_has_its_near_misses(editor):
    await open_nouns(editor)
    nearest = (await guesses(editor, "nouns.morph", "Walder"))["rejections"][0]
    assert nearest["attempt"]["reading"] == "Wald+N+nom+pl"


async def test_a_guess_that_is_gone_is_not_added(editor):
    await open_nouns(editor)
    with pytest.raises(JsonRpcException, match="no longer a guess"):
        await ask(editor, "morphls/newEntry", "nouns.morph", word="ränder", guess="earlier")


async def test_an_entry_that_would_not_give_the_word_is_not_added(editor):
    nodes = "node Kat\n  <form> == 'Kat'\nnode Tak\n  <form> == kak\n"
    await editor.open("g.morph", f"alphabet a k t K T\nword morph\n{nodes}lexicon morph by <form>\n  Kat\n")
    with pytest.raises(JsonRpcException, match="would still not know `Tak`"):
        await add(editor, "g.morph", "Tak", "Tak")
    assert (await ask(editor, "morphls/gloss", "g.morph", text="Kat kak"))["known"] == 1


async def test_a_file_in_an_old_encoding_is_not_edited(editor):
    editor.write("g.morph", 'alphabet a k t ä\nword morph\nlexicon morph from "t.tsv"\n')
    (editor.folder / "t.tsv").write_bytes("name\nkät\n".encode("utf-16"))
    await editor.open("g.morph")
    with pytest.raises(JsonRpcException, match="UTF-8 first"):
        await add(editor, "g.morph", "tak", "tak")


async def test_a_workbook_is_never_edited_or_opened(editor):
    save(editor, "kat")
    await editor.open("g.morph", GRAMMAR + "test words\n  kat <=> kat\n")
    guess = (await guesses(editor, "g.morph", "tak"))["guesses"][0]
    assert "entry" not in guess and "like that of sheet Sheet, cell A2" in guess["refusal"]
    assert editor.shown(guess["model"]["location"])[::2] == ("g.morph", '"w.xlsx#Sheet"')
    params = types.DefinitionParams(**editor.at("g.morph", "kat <=>"))
    (target,) = await editor.request(types.TEXT_DOCUMENT_DEFINITION, params)
    assert editor.shown(target)[::2] == ("g.morph", '"w.xlsx#Sheet"')


@pytest.mark.parametrize(("files", "name"), [(GIELLALT | SIBLING, NOUNS), (APERTIUM, "apertium-xxx.xxx.twol")])
async def test_a_guess_is_added_to_a_repository(editor, files, name):
    write_all(editor, files)
    await editor.open(name)
    file, _, line = await add(editor, name, "loku", "lok")
    assert file.endswith(".lexc") and line.startswith("lok")
