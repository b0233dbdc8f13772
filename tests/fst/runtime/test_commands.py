"""`analyze`, `generate`, `compile` and `diff` on compiled transducers."""

import json
from pathlib import Path

import pytest

from morphls.fst.runtime import mfst
from morphls.fst.runtime.transducer import Transducer
from tests.cli.shell import run
from tests.fst.runtime.judges import weighted

CASES = Path(__file__).parent / "cases"
PATHS = [[("a", "x", 2)], [("b", "x", -0.5)], [("c", "x", 2)], [("b", "y")]]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    strict = weighted(*PATHS)
    Path("strict.mfst").write_bytes(mfst.dumps(strict))
    Path("lenient.mfst").write_bytes(mfst.dumps(Transducer(strict.packed, weighted(*PATHS, [("a", "z")]).packed)))
    Path("heavier.mfst").write_bytes(mfst.dumps(weighted([("a", "x", 3)], *PATHS[1:])))


def test_results_are_sorted_by_text_unless_weights_are_asked_for():
    assert run("analyze", "strict.mfst", "x").out == "x\ta\nx\tb\nx\tc\n\n"
    assert run("analyze", "--best", 2, "strict.mfst", "x", "q").out == "x\tb\nx\ta\n\nq\t+?\n\n"
    assert run("analyze", "--weights", "strict.mfst", input="x\nq\n").out == (
        "x\tb\t-0.500000\nx\ta\t2.000000\nx\tc\t2.000000\n\nq\t+?\tinf\n\n"
    )
    assert run("generate", "--weights", "--best", 1, "strict.mfst", "b").out == "b\tx\t-0.500000\n\n"
    printed = run("analyze", "--json", "--weights", "--best", 1, "strict.mfst", "x").out
    assert json.loads(printed) == {"word": "x", "analyses": [{"reading": "b", "weight": -0.5}]}


def test_an_input_that_fails_keeps_its_place_among_the_others():
    status, out, err = run("analyze", "--set-limit", "results=2", "strict.mfst", "y", "x", "y")
    assert (status, out) == (1, "y\tb\n\nx\t+?\n\ny\tb\n\n")
    assert err.startswith("error: x: this needs more than 2 results")


def test_accepted_spellings_are_analysed_and_never_generated():
    assert run("analyze", "lenient.mfst", "z").out == "z\ta\n\n"
    assert run("analyze", "--normative", "lenient.mfst", "z").out == "z\t+?\n\n"
    assert run("generate", "lenient.mfst", "a").out == "a\tx\n\n"
    assert run("diff", "lenient.mfst", "strict.mfst")[:2] == (1, "-\ta\tz\tin analysis\n")
    assert run("diff", "lenient.mfst", "lenient.mfst").status == 0


def test_diff_says_whether_it_compared_weights():
    status, _, err = run("diff", "strict.mfst", "heavier.mfst")
    assert status == 0
    assert "only with --weights" in err
    changed = "-\ta\tx\t2.000000\n+\ta\tx\t3.000000\n"
    assert run("diff", "--weights", "strict.mfst", "heavier.mfst")[:2] == (1, changed)


def test_an_accent_that_repeats_is_compiled():
    source = CASES / "mfst-refuses-repeated-accent.morph"
    assert run("compile", source, "-o", "a.mfst").status == 0
    words = ["á" + "\u0323" * count for count in range(4)]
    assert "r+dot+dot+dot\n" in run("analyze", "a.mfst", *words).out
    assert run("analyze", "a.mfst", *words) == run("analyze", source, *words)
    assert run("generate", "a.mfst", "r+dot+dot") == run("generate", source, "r+dot+dot")
    assert run("diff", source, "a.mfst").status == 0


def test_a_compiled_loop_says_what_repeats():
    run("compile", CASES / "endless-loop/readings.lexc", "-o", "a.mfst")
    assert "infinitely many readings, as `0` can repeat" in run("analyze", "a.mfst", "7").err
    run("compile", CASES / "endless-loop/words.lexc", "-o", "a.mfst")
    assert "infinitely many words, as `ta` can repeat" in run("generate", "a.mfst", "go+V").err


def test_att_has_the_code_point_of_the_source():
    assert run("compile", CASES / "compile-merges-code-points.lexc", "-o", "a.att").status == 0
    assert "\t\u0387\t\u0387\n" in Path("a.att").read_text("utf-8")


def test_a_guesser_survives_compiling():
    lexicon, rules = CASES / "guesser-lost-in-compile/a.lexc", CASES / "guesser-lost-in-compile/rules.twolc"
    run("compile", lexicon, "-o", "a.mfst")
    assert run("analyze", "a.mfst", "zopler").out == "zopler\tzop+Guess+Pl\nzopler\tzopler+Guess+Sg\n\n"
    words = ["Gusler", "éler", "한ler", "+ler", "e\u0331\u0301"]
    assert run("analyze", "a.mfst", *words) == run("analyze", lexicon, *words)
    assert run("diff", lexicon, "a.mfst").status == 0
    run("compile", lexicon, "-o", "a.att")
    assert "@_IDENTITY_SYMBOL_@" in Path("a.att").read_text("utf-8")
    run("compile", rules, "-o", "r.mfst")
    assert run("generate", "r.mfst", "kot", "sat").out == "kot\tkot\n\nsat\tsad\n\n"


def test_weights_reach_every_form_of_a_grammar():
    source = CASES / "weights/a.lexc"
    run("compile", source, "-o", "a.mfst")
    for grammar in (source, "a.mfst"):
        assert run("analyze", grammar, "seashell").out == "seashell\tsea+Cmpshell+N\nseashell\tseashell+N\n\n"
        assert run("analyze", "--best", 1, grammar, "seashell").out == "seashell\tseashell+N\n\n"
        assert run("generate", "--weights", grammar, "sea+Cmpshell+N").out.endswith("\tseashell\t10.000000\n\n")
    run("compile", source, "-o", "a.att")
    assert "\t10\n" in Path("a.att").read_text("utf-8")
