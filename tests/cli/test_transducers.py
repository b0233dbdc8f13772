"""`morphls compile` and `morphls diff`"""

import multiprocessing
import os
import shutil

import pytest

import morphls
from morphls.cli.compile import transducer_of
from tests.cli.shell import VALID, run
from tests.fst.runtime.judges import assert_tools_agree, needs_tools

NOUNS = """\
alphabet a b c s
type stem := morph
type ending := morph
type base := sign
type noun := sign
affixes ending
  plural "s"
combine bare := base -> stem
combine plural := noun -> base, ending
word noun tags "PL"
lexicon stem
  ab
"""
COMPOUNDS = "combine compound := base -> base, stem\n"
NESTING = "combine nested := base -> ending, base, ending\n"

LEXC = """\
Multichar_Symbols +N +Pl +Neg @P.NEG.on@ @R.NEG.on@ @D.NEG@ %{s%}
LEXICON Root
@P.NEG.on@:@P.NEG.on@un Nouns ;
Nouns ;
LEXICON Nouns
fox+N:fox Number ;
cat+N:cat Number ;
LEXICON Number
Polarity ;
+Pl:%{s%} Polarity ;
LEXICON Polarity
@R.NEG.on@+Neg:@R.NEG.on@ # ;
@D.NEG@ # ;
"""
TWOLC = 'Alphabet a c f n o t u x %{s%}:s ;\nRules\n"e" 0:e <=> x _ %{s%}: ;\n'


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return name

    return write


def test_a_compiled_grammar_answers_without_its_source():
    shutil.copy(VALID / "umlaut.morph", "a.morph")
    status, out, err = run("compile", "a.morph", "-o", "a.mfst")
    assert (status, out) == (0, "")
    assert err.startswith("wrote: a.mfst (")
    os.remove("a.morph")
    assert run("analyze", "a.mfst", "männern").out == "männern\tMann+N+dat+pl\n\n"
    assert os.listdir() == ["a.mfst"]


def test_a_loaded_transducer_works_in_other_processes():
    run("compile", VALID / "umlaut.morph", "-o", "a.mfst")
    grammar = morphls.load("a.mfst")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(grammar.generate, ["Mann+N+dat+pl"]) == [["männern"]]
        assert pool.map(grammar.analyze, ["männern"]) == [grammar.analyze("männern")]


def test_att_has_the_readings_on_the_input_side(write, tmp_path):
    assert run("compile", write("a.morph", NOUNS), "-o", "a.att").status == 0
    assert (tmp_path / "a.att").read_bytes() == b"0\t1\ta\ta\n1\t2\tb\tb\n2\t3\t@0@\ts\n3\t4\t+PL\t@0@\n4\n"


def test_recursion_in_the_middle_is_named_and_needs_a_bound(write):
    status, _, err = run("compile", write("a.morph", NOUNS + NESTING), "-o", "a.mfst")
    assert (status, os.path.exists("a.mfst")) == (2, False)
    assert "a.morph:13: the rule `nested` recurses" in err
    assert "--max-morphs" in err
    assert "words of at most 4 morphs" in run("compile", "a.morph", "-o", "a.mfst", "--max-morphs", 4).err
    assert run("words", "a.mfst").out == "ab+PL\tabs\nab+PL\tsabss\n"


@pytest.mark.parametrize(("kind", "is_exact"), [("irregular", True), ("stem", False)])
def test_blocking_that_a_bound_may_miss_is_warned_of(kind, is_exact, write):
    text = NOUNS + NESTING + f'type irregular := noun & morph\nlexicon {kind} blocking\n  ab "c"\n'
    status, _, err = run("compile", write("a.morph", text), "-o", "a.mfst", "--max-morphs", 3)
    assert (status, "warning: a.morph:13: the rule `nested`" not in err) == (0, is_exact)
    assert run("words", "a.mfst").out == ("ab+PL\tc\n" if is_exact else "ab+PL\tcs\n")


@pytest.mark.parametrize(
    ("grammar", "arguments", "status", "message"),
    [
        (NOUNS + "  xy\n", ["-o", "a.mfst"], 1, "undeclared-symbol"),
        (NOUNS, ["-o", "a.mfst", "--set-limit", "transducer-states=3"], 1, "transducer-states"),
        (NOUNS + f'  {"x" * 501} "a"', ["-o", "a.mfst"], 1, "an entry of the lexicon is longer"),
        (NOUNS, ["-o", "a.fst"], 2, ".mfst or .att"),
        (NOUNS, ["-o", "a.morph"], 2, ".mfst or .att"),
        (NOUNS, ["-o", "nowhere/a.att"], 2, "no folder nowhere"),
    ],
    ids=["error", "limit", "long entry", "format", "source", "folder"],
)
def test_a_failure_leaves_the_files_as_they_were(grammar, arguments, status, message, write, tmp_path):
    write("a.mfst", "old")
    ran = run("compile", write("a.morph", grammar), *arguments)
    assert (ran.status, message in ran.err) == (status, True)
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {"a.mfst": "old", "a.morph": grammar}


def test_what_is_left_out_is_said():
    assert "sentences" in run("compile", VALID / "null-interface.morph", "-o", "a.mfst").err
    assert "no words" in run("compile", VALID / "automata.morph", "-o", "a.mfst").err


@pytest.mark.parametrize("command", [["analyze", "a.mfst", "abs"], ["words", "a.mfst"], ["diff", "a.mfst", "a.morph"]])
def test_a_damaged_file_is_named(command, write):
    run("compile", write("a.morph", NOUNS), "-o", "a.mfst")
    os.truncate("a.mfst", 40)
    status, out, err = run(*command)
    assert (status, out) == (2, "")
    assert "a.mfst" in err
    assert "damaged: it is cut short" in err


def lexc_grammar(write):
    write("a.lexc", LEXC)
    write("a.twolc", TWOLC)
    return write("a.morph", 'import "a.lexc"\nimport "a.twolc"\n')


def test_lexc_and_twolc_are_compiled_with_their_flags(write, tmp_path):
    run("compile", lexc_grammar(write), "-o", "a.att")
    assert "\t@R.NEG.on@\t@R.NEG.on@\n" in (tmp_path / "a.att").read_text()
    run("compile", "a.morph", "-o", "a.mfst")
    assert run("analyze", "a.mfst", "unfoxes", "foxs").out == "unfoxes\tfox+N+Pl+Neg\n\nfoxs\t+?\n\n"
    assert run("words", "a.mfst").out == run("words", "a.morph").out
    write("a.lexc", LEXC.replace("@D.NEG@ #", "#"))
    assert run("diff", "a.mfst", "a.morph", "--limit", 1).out == "+\tcat+N\tuncat\n"


@needs_tools
def test_hfst_and_foma_obey_the_exported_flags(write, tmp_path):
    machine = transducer_of(lexc_grammar(write), None)
    assert_tools_agree(machine, ["unfoxes", "cats", "foxs", "un"], ["cat+N+Neg", "cat+N+Pl", "cat"], tmp_path)


def test_diff_lists_what_an_edit_lost_and_gained(write):
    run("compile", write("old.morph", NOUNS + "  c\n"), "-o", "old.mfst")
    write("new.morph", NOUNS + '  c "ca"\n  b\n')
    for old in ("old.morph", "old.mfst"):
        assert run("diff", old, "new.morph") == (
            1,
            "+\tb+PL\tbs\n-\tc+PL\tcs\n+\tc+PL\tcas\n",
            "different: 1 lost, 2 gained\n",
        )


def test_diff_finds_none_between_two_ways_to_say_the_same(write):
    old = write("old.morph", NOUNS + "  c\n" + COMPOUNDS)
    mirrored = COMPOUNDS.replace("base, stem", "stem, base")
    new = write("new.morph", NOUNS.replace('"s"', '"+s"') + '  c "+c"\nalphabet "+":0\n' + mirrored)
    assert run("diff", old, new)[:2] == (0, "")


def test_of_an_endless_difference_the_shortest_are_listed(write):
    old, new = write("old.morph", NOUNS), write("new.morph", NOUNS + COMPOUNDS)
    status, out, err = run("diff", old, new, "--limit", 2)
    assert (status, out) == (1, "+\tab+ab+PL\tababs\n+\tab+ab+ab+PL\tabababs\n")
    assert "0 lost, more than 2 gained" in err
    assert run("diff", old, new, "--limit", 0)[:2] == (1, "")
    assert "more than" in run("diff", old, new).err
    assert run("diff", old, new, "--max-morphs", 2).status == 0
