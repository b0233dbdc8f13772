"""Every command takes a repository's folder."""

import shutil
from pathlib import Path

import pytest

import morphls
from morphls.engine.explain.explanation import explain
from morphls.project.workspace import Workspace
from tests.cli.shell import run
from tests.project.samples import APERTIUM, GIELLALT, SIBLING, write_all

CASES = Path(__file__).parent / "cases"


def answers(*arguments):
    ran = run(*arguments)
    assert ran.status == 0, ran.err
    return [line.split("\t")[1] for line in ran.out.splitlines() if line and not line.endswith("+?")]


@pytest.fixture
def giellalt(write):
    write_all(write, GIELLALT | SIBLING)


@pytest.fixture
def apertium(write):
    write_all(write, APERTIUM)


@pytest.mark.parametrize("grammar", ["lang", "lang.mfst"])
def test_analysis_is_descriptive_and_generation_normative(giellalt, grammar):
    if grammar != "lang":
        assert run("compile", "lang", "-o", grammar).status == 0
    assert answers("analyze", grammar, "Tocu", "melli", "cel") == ["tok+N+Pl", "mel+N+Err/Orth+Pl", "kel+N+Sg"]
    assert answers("generate", grammar, "tok+N+Pl", "tok+N+Sem/Obj+Sg", "mel+N+Err/Orth+Pl") == ["toku", "tok"]
    assert answers("analyze", "--normative", grammar, "Tocu", "melli", "toku") == ["tok+N+Pl", "tok+N+Sem/Obj+Pl"]


def test_variants(giellalt):
    assert answers("generate", "--variant", "gt-desc", "lang", "mel+N+Pl") == ["meli", "melli"]
    assert answers("generate", "--variant", "gt-norm-dial_North", "lang", "lem+N+Sg") == ["lem"]
    assert answers("generate", "--variant", "gt-norm-dial_South", "lang", "lem+N+Sg") == []
    ran = run("generate", "--variant", "gt-desc", "lang/src/fst/morphology/root.lexc", "a")
    assert ran.status == 2 and "has no variants" in ran.err


def test_check_and_test_read_what_the_build_reads(giellalt):
    assert run("check", "--strict", "lang")[:2] == (0, "no faults in 1 grammar\n")
    assert run("check", "--strict", ".")[0] == run("check", "--strict", "lang/src/fst")[0] == 0
    assert run("test", "lang")[:2] == (0, "5 passed, 0 failed\n")
    assert morphls.check("lang") == []
    assert morphls.load("lang").generate("tok+N+Pl") == ["toku"]


def test_without_its_sibling_a_language_has_one_note(write):
    write_all(write, GIELLALT)
    checked = run("check", "lang")
    assert checked.status == 0 and checked.out.endswith("1 warning in 1 grammar\n") and "absent-file" in checked.out
    tested = run("test", "lang")
    assert tested.status == 0 and "1 test skipped" in tested.out
    analysed = run("analyze", "lang", "toku")
    assert "tok+N+Pl" in analysed.out and analysed.err.count("\n") == 1


def test_a_yaml_test_runs_in_the_direction_that_its_name_asks_for(giellalt, write):
    text = "Tests:\n  t:\n    tok+N+Pl: tocu\n"
    for name, status in (("a_gt-desc.ana.yaml", 0), ("a_gt-norm.ana.yaml", 1), ("a_gt-desc.yaml", 1)):
        path = write(f"lang/src/fst/test/{name}", text)
        assert run("test", "lang").status == status, name
        Path(path).unlink()


def test_why_names_the_filter_that_drops_a_word(giellalt):
    assert "tok+N+Pl" in run("why", "lang", "toku").out
    assert "remove-error-strings" in run("why", "--normative", "lang", "melli").out


def test_a_file_alone_has_no_rules_and_no_filters(giellalt):
    assert answers("generate", "lang/src/fst/morphology/root.lexc", "mel+N+Pl") == ["mel>{I}"]


def test_apertium(apertium):
    assert answers("generate", ".", "tok<pl>", "mel<sg>", "mel<pl>") == ["toko", "toku", "mel"]
    assert answers("analyze", ".", "toke", "tocu", "toko", "meli") == ["tok<pl>", "tok<pl>"]
    assert run("check", ".").status == 0
    assert run("test", ".")[:2] == (0, "5 passed, 0 failed\n")


def test_a_recorded_output_that_changes(apertium, write):
    write("apertium-xxx.xxx.lexc", APERTIUM["apertium-xxx.xxx.lexc"].replace("! Dir/RL", "! Dir/LR"))
    ran = run("test", ".")
    assert ran.out.endswith("3 passed, 2 failed\n")
    assert "`toko` now has `tok<pl>`" in ran.out and "`tok<pl>` no longer gives `toko`" in ran.out


def test_a_failure_says_that_a_step_is_left_out(apertium, write):
    write("test/n-morph-expected.txt", APERTIUM["test/n-morph-gold.txt"].replace(" [/option]", ""))
    write("Makefile.am", APERTIUM["Makefile.am"].replace("| hfst-compose -F -1 $<", "| python3 relax.py $<").encode())
    assert "this may pass in the real build" in run("test", ".").out


BY_HAND = """\
import "apertium-xxx.xxx.lexc" without "Dir/LR" for generation
import "apertium-xxx.xxx.lexc" without "Dir/RL" for analysis
import "apertium-xxx.xxx.twol"
import "apertium-xxx.xxx.twoc" above
"""


def test_a_recipe_by_hand_takes_the_place_of_the_build(apertium, write):
    write("xxx.morph", BY_HAND)
    assert answers("generate", ".", "tok<pl>", "mel<sg>", "mel<pl>") == ["toko", "toku", "mel"]
    assert answers("analyze", ".", "toke", "tocu", "toko") == ["tok<pl>"]
    assert run("check", ".").status == 0


def test_inverted_standard_and_fallback_stages_by_hand(write):
    write("a.lexc", "Multichar_Symbols +N +X +Use/NG\nLEXICON Root\nab+N+X+Use/NG:ab # ;\nbb+N:bb # ;\n")
    write("x.regex", '0 <- "+X" ;')
    write("relax.regex", "a (->) b, b (->) c ;")
    lines = ['"a.lexc"', '"x.regex" above inverted', 'standard "remove-usage-tags" above', '"relax.regex" for fallback']
    write("a.morph", "".join(f"import {line}\n" for line in lines))
    assert answers("analyze", "a.morph", "bb", "ac") == ["bb+N", "ab+N"]
    assert answers("generate", "a.morph", "ab+N") == ["ab"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('import standard "remove-usage-tag"', "remove-usage-tags"),
        ('import "a.lexc" above', "only rules"),
        ('import "a.twol" without "x"', "only a lexicon"),
        ('import "a.twol" inverted', "cannot be inverted"),
    ],
)
def test_an_import_that_makes_no_sense(write, line, message):
    write_all(
        write, {"a.lexc": "LEXICON Root\na # ;\n", "a.twol": 'Alphabet a ;\nRules\n"r" a => _ ;\n', "a.morph": line}
    )
    ran = run("check", "a.morph")
    assert ran.status == 1 and message in ran.out


@pytest.fixture
def case(request):
    shutil.copytree(CASES / request.node.name.removeprefix("test_").replace("_", "-"), ".", dirs_exist_ok=True)


def test_analysis_only_yaml(case):
    assert run("test", "all.morph").out == "1 passed, 0 failed\n"


def test_apertium_direction_marks(case):
    assert answers("generate", ".", "tok<pl>") == ["toki", "toku"]
    assert [bool(answers("analyze", ".", word)) for word in ("toki", "toke", "toku")] == [True, True, False]
    assert "`tok<pl>` generates it, but the build leaves it out of the analyser" in run("why", ".", "toku").out
    assert "lexc:10" in run("why", ".", "toku").out
    reasons = explain(Workspace().compile(".").morphology, "toke", "tok<pl>").misses[0].reasons
    assert reasons[0].message == "`toke` is analysed so, but the build leaves that out of the generator"


def test_file_reached_only_through_shared(case):
    ran = run("check", ".")
    assert ran.out.endswith("1 warning in 1 grammar\n") and "absent-file" in ran.out


def test_giella_filters(case, write):
    Path("all.morph").unlink()
    write("Makefile.am", "GT_LEXC_ROOT=$(srcdir)/root.lexc\n")
    both_ways = run("test", ".").out  # The analyser keeps `+TV`, which the generator does not need.
    assert both_ways.endswith("5 passed, 1 failed\n") and "but has `sur+V+TV+Inf`" in both_ways
    Path("n_gt-norm.yaml").rename("n_gt-norm.gen.yaml")
    assert run("test", ".").out == "6 passed, 0 failed\n"
    assert answers("analyze", ".", "meli") == ["mel+N+Pl"]


def test_old_copy_joins_grammar(case):
    assert run("check", ".").out == "no faults in 1 grammar\n"
    assert answers("generate", "root.lexc", "tok+Pl") == answers("generate", ".", "tok+Pl") == ["toki"]


def test_scratch_fragment_fails_check(case):
    assert run("check", ".").status == 0


def test_second_rule_file(case):
    assert answers("analyze", "all.morph", "toku") == ["tok<pl>"]
    Path("all.morph").unlink()
    assert answers("analyze", ".", "toku") == ["tok<pl>"]


@pytest.mark.parametrize("path", [".", "apertium-xxx.xxx.twoc"])
def test_twoc_not_read(path):
    assert "`Vowl`" in run("check", CASES / "twoc-not-read" / path).out


def test_xfscript_ignored(case):
    assert run("check", ".").status == 0
    assert "phonology.xfscript is not applied" in run("generate", ".", "tok+Pl").err
    Path("all.morph").write_text('import "root.lexc"\nimport "phonology.xfscript"\n')
    assert answers("generate", ".", "tok+Pl") == ["toku"]
