import json

import pytest

from morphls.cli.streams import OTHER_WHITE_SPACE
from tests.cli.shell import VALID, run

UMLAUT, COMPOUNDS = VALID / "umlaut.morph", VALID / "compounds.morph"


@pytest.fixture(params=["source", "mfst"])
def either(request):
    """Gives a grammar as it is, and compiled."""

    def path(source):
        if request.param == "mfst":
            assert run("compile", source, "-o", "a.mfst").status == 0
        return "a.mfst" if request.param == "mfst" else source

    return path


def test_analyze_and_generate(either):
    grammar = either(UMLAUT)
    readings = "".join(f"männer\tMann+N+{case}+pl\n" for case in ("acc", "gen", "nom"))
    assert run("analyze", grammar, "ma\u0308nner", "x") == (0, readings + "\nx\t+?\n\n", "")
    assert run("analyse", grammar, input=" männer\r\n\nx").out == readings + "\nx\t+?\n\n"
    for lines in ("männer\nx\n", "\nmänner\nx\n", "männer\n\nx\n", "männer\xa0\n\u3000x\n"):
        assert run("analyze", grammar, input=lines).out == readings + "\nx\t+?\n\n"
    assert run("generate", grammar, "Mann+N+dat+pl", "Mann") == (0, "Mann+N+dat+pl\tmännern\n\nMann\t+?\n\n", "")


def test_a_word_past_a_limit_is_named_and_the_rest_answered(either):
    status, out, err = run("analyze", either(UMLAUT), input="a" * 600 + "\nmännern\n")
    assert (status, out.endswith("\t+?\n\nmännern\tMann+N+dat+pl\n\n"), "word-length" in err) == (1, True, True)


def test_a_grammar_with_errors_answers_nothing(write):
    status, out, err = run("analyze", write("a.morph", "word absent\n"), "x")
    assert (status, out, "undefined-name" in err) == (1, "", True)


def test_a_damaged_mfst_is_named(write):
    status, _, err = run("analyze", write("a.mfst", "word morph\n"), "x")
    assert (status, "a.mfst" in err, "morphls compile" in err) == (2, True, True)


def test_json_has_a_line_for_each_word():
    found, none = map(json.loads, run("analyze", "--json", UMLAUT, "männern", "x").out.splitlines())
    assert none == {"word": "x", "analyses": []}
    (analysis,) = found["analyses"]
    assert analysis["reading"] == "Mann+N+dat+pl"
    assert analysis["morphs"][0] == {"name": "Mann", "form": "mAnn", "surface": "männ"}
    assert analysis["alignment"][1] == {"lexical": "A", "surface": "ä", "morph": 0, "rules": ["umlaut"]}
    assert analysis["features"]["AGR"]["CASE"] == "dat"


def test_json_of_a_sentence():
    (analysis,) = json.loads(run("analyze", "--json", VALID / "null-interface.morph", "er rät").out)["analyses"]
    assert [morph["name"] for morph in analysis["morphs"]] == ["er", "raten", "third-singular"]
    assert analysis["features"]["type"] == "headed"


def test_json_of_a_transducer_has_readings_only():
    run("compile", UMLAUT, "-o", "a.mfst")
    assert json.loads(run("analyze", "--json", "a.mfst", "männern").out)["analyses"] == [{"reading": "Mann+N+dat+pl"}]


def test_words(either):
    grammar = either(UMLAUT)
    lines = run("words", grammar).out.splitlines()
    assert lines == sorted(set(lines))
    assert "Sohn+N+dat+pl\tsöhnen" in lines
    assert run("words", grammar, "--limit", 3)[1:] == (
        "\n".join(lines[:3]) + "\n",
        "note: there are more than these 3\n",
    )
    assert run("words", grammar, "--limit", len(lines)).err == ""
    paradigm = run("words", grammar, "--lemma", "Sohn").out.splitlines()
    assert {line for line in lines if line.startswith("Sohn+N")} <= set(paradigm)
    assert all(line.startswith("Sohn+") for line in paradigm)
    assert run("words", grammar, "--lemma", "Son").status == 2


def test_endless_words_need_a_bound(either):
    grammar = either(COMPOUNDS)
    status, out, err = run("words", grammar)
    assert (status, out, "--limit" in err) == (2, "", True)
    lines = run("words", grammar, "--limit", 200).out.splitlines()
    assert (len(set(lines)), lines) == (200, sorted(lines))


def test_max_morphs():
    assert run("words", UMLAUT, "--max-morphs", 2, "--lemma", "klagen").out == "klagen+V+inf\tklagen\n"
    short, longer = (set(run("words", COMPOUNDS, "--max-morphs", most).out.splitlines()) for most in (2, 3))
    assert set() < short < longer


def test_expand():
    status, out, _ = run("expand", UMLAUT, "stem & [AGR.NUM pl]")
    rows = [line.split() for line in out.splitlines()]
    assert (status, rows[0]) == (0, ["stem"])
    assert ["NUM", "pl"] in rows
    assert ["CLASS", "class", "//", "from", "classed"] in rows


def test_expand_an_entry_with_alternatives():
    out = run("expand", UMLAUT, "plural").out
    assert [form in out for form in ('"#er"', '"#e"', '""', "// alternative 3")] == [True] * 4
    assert "more alternatives" in run("expand", UMLAUT, "plural", "--limit", 2).err


@pytest.mark.parametrize(
    ("text", "code"), [("sg & pl", "type-clash"), ("stemm", "undefined-name"), ("[AGR", "syntax"), ("", "not-allowed")]
)
def test_expand_a_faulty_description(text, code):
    status, out, err = run("expand", UMLAUT, text)
    assert (status, out, err.startswith(f"error[{code}]")) == (1, "", True)


def test_a_bound_ends_the_paradigm_of_a_lemma_whose_affix_repeats(tmp_path):
    (tmp_path / "main.morph").write_text(
        "alphabet k s\ntype w := sign\ntype stem := w & morph\ntype suffix := morph\n"
        "lexicon stem\n  k\naffixes suffix\n  s\ncombine c := w -> w, suffix\nword w\n"
    )
    assert run("words", tmp_path, "--lemma", "k", "--max-morphs", 3).out == "k\tk\nk\tks\nk\tkss\n"


def test_all_white_space_is_listed():
    assert {*OTHER_WHITE_SPACE, "\n"} == set(filter(str.isspace, map(chr, range(0x10000))))
