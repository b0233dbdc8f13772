"""`morphls/word`"""

import pytest
from pygls.exceptions import JsonRpcException

from tests.server.foreign import LEXC, TWOLC
from tests.server.nouns import open_nouns


async def word(editor, text=None, at=None, name="nouns.morph"):
    params = {"textDocument": {"uri": editor.uri(name)}, "text": text}
    return await editor.request("morphls/word", params | {"position": at and editor.at(name, at)["position"]})


def names(links):
    return [link["name"] for link in links]


def columns(analysis):
    return " ".join(
        f"{pair['lexical']}:{pair['surface']}"
        + "".join(f"/{name}" for name in names(pair["rules"]))
        + "".join(f"!{name}" for name in names(pair.get("violated", ())))
        for pair in analysis["alignment"]
    )


async def test_a_word_has_morphs_alignment_tableau_and_features(editor):
    await open_nouns(editor)
    (analysis,) = (await word(editor, "ma\u0308nnern"))["analyses"]
    assert (analysis["reading"], analysis["surface"]) == ("Mann+N+dat+pl", "männern")
    stem, ending = analysis["morphs"]
    assert (stem["form"], ending["form"]) == ("mAnn", "+ern")
    assert editor.shown(stem["location"]) == ("nouns.morph", 6, "Mann")
    assert editor.shown(ending["type"]["location"]) == ("types.morph", 6, "ending")
    assert columns(analysis) == "m:m A:ä/umlaut n:n n:n +: e:e r:r n:n"
    assert [pair["morph"] for pair in analysis["alignment"]] == [0] * 4 + [1] * 4
    assert editor.shown(analysis["alignment"][1]["rules"][0]["location"]) == ("nouns.morph", 21, "umlaut")
    (tableau,) = analysis["tableaux"]
    assert (tableau["morph"], tableau["start"]) == ("plural", "any form")
    assert [(row["outcome"], row["remaining"]) for row in tableau["rows"]] == [
        ("applied", '"+ern"'),
        ("skipped", '"+ern"'),
    ]
    (agr,) = analysis["features"]["features"]
    assert editor.shown(agr["feature"]["location"]) == ("types.morph", 4, "AGR")
    assert editor.shown(agr["node"]["value"]["location"]) == ("types.morph", 3, "𐌰gr")
    values = {one["feature"]["name"]: one["node"]["value"]["name"] for one in agr["node"]["features"]}
    assert values == {"CASE": "dat", "NUM": "pl", "UMLAUT": "+"}


async def test_a_text_is_a_word_a_reading_or_a_lemma(editor):
    await open_nouns(editor)
    assert [one["surface"] for one in (await word(editor, "Wald+N+nom+pl"))["analyses"]] == ["wälder"]
    report = await word(editor, "Wald")
    assert report["analyses"] == report["rejections"] == []
    assert [(cell["tags"], cell["words"]) for cell in report["paradigms"][0]["cells"]] == [
        (["N", "nom", "sg"], ["wald"]),
        (["N", "nom", "pl"], ["wälder"]),
        (["N", "dat", "sg"], ["wald"]),
        (["N", "dat", "pl"], ["wäldern"]),
    ]
    (grid,) = report["paradigms"][0]["grids"]
    assert (grid["caption"], grid["columns"], grid["rows"][1]["heading"]) == ("N", ["sg", "pl"], "dat")
    assert [cell["words"] for (cell,) in grid["rows"][1]["places"]] == [["wald"], ["wäldern"]]
    assert await word(editor, " ") is None


@pytest.mark.parametrize(
    ("at", "text", "first"),
    [
        ("<=> 𐌰le‸r", "𐌰ler", "𐌰+N+nom+pl"),
        ("<=> ‸mann\n", "mann", "Mann+N+nom+sg"),
        ("\n‸  Mann+N+dat", "Mann+N+dat+pl", "Mann+N+dat+pl"),
        ("// dat‸ive", "Mann+N+dat+pl", "Mann+N+dat+pl"),
        ('"w‸Ald"', "wald", "Wald+N+nom+sg"),
        ("plu‸ral    _", "männer", "Mann+N+nom+pl"),
        ("<=> wä‸lder", "wälder", ""),
    ],
)
async def test_the_word_at_the_cursor(editor, at, text, first):
    await open_nouns(editor)
    report = await word(editor, at=at)
    assert (report["text"], report["analyses"][0]["reading"]) == (text, first)


async def test_no_word_elsewhere(editor):
    await open_nouns(editor)
    assert [await word(editor, at=at) for at in ("rule ‸umlaut", "lexicon ‸stem", "test ‸words")] == [None] * 3


async def test_a_rejected_word_shows_where_which_rule_fails(editor):
    await open_nouns(editor)
    report = await word(editor, "walder")
    rejection = report["rejections"][0]
    assert report["analyses"] == []
    assert "`umlaut`" in rejection["message"]
    assert editor.shown(rejection["causes"][0]["location"]) == ("nouns.morph", 21, "umlaut")
    assert columns(rejection["attempt"]) == "w:w A:a!umlaut l:l d:d +: e:e r:r"
    assert names(paradigm["lemma"] for paradigm in report["paradigms"]) == ["Wald"]
    assert "the nearest is `+N+dat+pl`" in (await word(editor, "Wald+N+dat+pll"))["rejections"][0]["message"]


async def test_a_missing_insertion_has_a_column(editor):
    await editor.open("a.morph", 'alphabet a b e\nrule vowel := 0:e <=> b _ b\nword morph\nlexicon morph\n  x "abb"\n')
    report = await word(editor, "abb", name="a.morph")
    assert columns(report["rejections"][0]["attempt"]) == "a:a b:b :!vowel b:b"


async def test_the_report_follows_edits_and_owns_up_to_errors(editor):
    await open_nouns(editor)
    await editor.replace("nouns.morph", "rule umlaut", "rule fronting")
    report = await word(editor, "wälder")
    assert "/fronting" in columns(report["analyses"][0])
    assert "note" not in report
    await editor.replace("nouns.morph", "A:ä <=>", "A:ä <=>>")
    assert "has errors" in (await word(editor, "wälder"))["note"]


async def test_a_sentence_is_its_words_with_spaces_between(editor):
    text = (
        "alphabet a b\ntype s := sign\nlexicon morph\n  a\n  b\nword morph\nphrase p := s -> morph, morph\nsentence s\n"
    )
    await editor.open("a.morph", text)
    (analysis,) = (await word(editor, "a b", name="a.morph"))["analyses"]
    assert [(pair["surface"], pair.get("morph")) for pair in analysis["alignment"]] == [("a", 0), (" ", None), ("b", 1)]
    assert analysis["features"]["value"]["name"] == "s"


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"text": "a" * 600}, -32803),
        ({"text": 3}, -32602),
        ({"position": {"line": -1}}, -32602),
        ({"textDocument": 1}, -32602),
    ],
)
async def test_what_cannot_be_answered_is_refused(editor, params, code):
    await open_nouns(editor)
    with pytest.raises(JsonRpcException) as refusal:
        await editor.request("morphls/word", {"textDocument": {"uri": editor.uri("nouns.morph")}} | params)
    assert refusal.value.code == code


async def test_the_rows_of_tables_have_words(editor):
    editor.write("rows.csv", "form,name\nlAnd,Land\n")
    editor.write("gold.tsv", "Land\tländer\tN;nom;pl\n")
    editor.write("other.csv", "a,b\n")
    await open_nouns(editor)
    await editor.replace("nouns.morph", "affixes", 'lexicon stem from "rows.csv"\ntest words from "gold.tsv"\naffixes')
    assert (await word(editor, at="lAnd", name="rows.csv"))["text"] == "land"
    assert (await word(editor, at="Land", name="gold.tsv"))["analyses"][0]["reading"] == "Land+N+nom+pl"
    assert await word(editor, at="form", name="rows.csv") is None
    assert await editor.open("other.csv") == []
    assert await word(editor, "land", name="other.csv") is None


async def test_lexc_and_twolc_words(editor):
    editor.write("a.lexc", LEXC)
    editor.write("a.twolc", TWOLC)
    await editor.open("main.morph", 'import "a.lexc"\nimport "a.twolc"\n')
    report = await word(editor, "eller", name="a.lexc")
    (analysis,) = report["analyses"]
    assert "features" not in analysis
    assert names(morph["type"] for morph in analysis["morphs"])[-2:] == ["Nouns", "Number"]
    assert "{A}:e/Front harmony" in columns(analysis)
    assert [cell["words"] for cell in report["paradigms"][0]["cells"]] == [["el"], ["eller"]]
    rejection = (await word(editor, "ellar", name="a.lexc"))["rejections"][0]
    assert "!Front harmony" in columns(rejection["attempt"])
    assert (await word(editor, at="at:at", name="a.lexc"))["text"] == "at"
    assert (await word(editor, at="el0ler", name="a.twolc"))["text"] == "eller"
