"""Small lexc and twolc files on which a tool has gone wrong. Each says what is right."""

import pytest

from morphls.project.workspace import Workspace
from morphls.testing.tests import check, run_tests
from tests.cli.shell import run
from tests.data import ROOT
from tests.hfst.shared import faults, fixed, grammar

CASES = ROOT / "tests" / "cases" / "hfst"


def compiled(name):
    return Workspace().compile(str(CASES / name))


def lines_of(diagnostic):
    return [diagnostic.line, *(one.span.line for one in diagnostic.related)]


@pytest.mark.parametrize(
    ("name", "code", "lines", "words"),
    [
        ("bare-zero-in-context/all.morph", "suspicious-character", [4], "slip past"),
        ("empty-word/a.lexc", "empty-word", [3], "write `[ ]`"),
        ("endless-loop/readings.lexc", "unbounded", [3], "endless readings"),
        ("endless-loop/words.lexc", "unbounded", [5], "endless words"),
        ("hash-comments/a.lexc", "syntax", [4], "a comment begins with `!`"),
        ("implicit-pair/a.twolc", "undeclared-symbol", [4], "lets `a` become `o`"),
        ("lost-semicolon/a.lexc", "syntax", [3], "is a `;` missing?"),
        ("one-sided-flags/upper.lexc", "one-sided-flag", [10, 11], "when they analyse"),
        ("one-sided-flags/lower.lexc", "one-sided-flag", [3, 5, 6], "when they generate"),
        ("zero-in-number/a.lexc", "suspicious-character", [3, 3, 3, 3], "`%0`"),
    ],
)
def test_one_warning_names_the_cause(name, code, lines, words):
    (fault,) = check(compiled(name))
    assert (fault.code, fault.severity, lines_of(fault)) == (code, "warning", lines)
    assert words in fault.message


@pytest.mark.parametrize(
    "name", ["big-rule-stops-every-word/all.morph", "hyphenation-mark-is-no-tag.lexc", "weights/a.lexc"]
)
def test_a_sound_grammar_gets_no_warning(name):
    assert check(compiled(name)) == []


@pytest.mark.parametrize(
    ("name", "word", "readings"),
    [("big-rule-stops-every-word/all.morph", "tok", ["tok"]), ("hash-comments/a.lexc", "wasicha", ["wasi+Dim"])],
)
def test_a_word_is_analysed(name, word, readings):
    assert compiled(name).morphology.analyze(word) == readings


def test_a_misspelt_tag_in_a_regular_expression():
    found = check(compiled("regex-tag-typo/a.lexc"))
    assert [(one.code, one.line, "mean `+Abbr`" in one.message) for one in found] == [
        ("undeclared-symbol", 3, True),
        ("undeclared-symbol", 4, True),
    ]


@pytest.mark.parametrize(
    ("name", "statuses"),
    [("pair-test-without-space.twolc", ["failed"]), ("tests-in-lexc-comments.lexc", ["passed", "failed"])],
)
def test_tests_in_comments_are_run(name, statuses):
    assert [one.status for one in run_tests(compiled(name))] == statuses
    assert run("test", CASES / name).status == 1


def test_pair_tests_that_fail_for_one_pair_get_one_message():
    compilation = compiled("pair-test-reasons-stop.twol")
    assert [one.status for one in run_tests(compilation)] == ["failed"] * 52
    (fault,) = check(compilation)
    assert (fault.line, fault.summary) == (7, "`a:b` is not a feasible pair, so the 52 tests that have it fail")


def test_each_failing_pair_test_has_its_reason():
    tests = "".join(f"!@ {'a ' * count}c:b\n" for count in range(60))
    found = faults(twolc=f'Alphabet a b c c:b ;\nRules\n"r" c:b <=> b _ ;\n{tests}')
    assert ["needs the rule `r`" in one.message for one in found] == [True] * 60


def test_weights_rank_the_readings_and_are_compiled(tmp_path):
    source, att, packed = CASES / "weights" / "a.lexc", tmp_path / "a.att", tmp_path / "a.mfst"
    assert run("compile", source, "-o", att).status == run("compile", source, "-o", packed).status == 0
    assert sum(float(cell) for line in att.read_text("utf-8").splitlines() for cell in line.split("\t")[4:]) == 10
    for path in (packed, source):
        lines = run("analyze", "--weights", path, "seashell").out.split("\n")
        cells = [line.split("\t") for line in lines if line]
        assert [(reading, float(weight)) for _, reading, weight in cells] == [("seashell+N", 0), ("sea+Cmpshell+N", 10)]
        assert run("analyze", "--best", "1", path, "seashell").out.split() == ["seashell", "seashell+N"]


def test_a_compiled_guesser_answers_as_its_source(tmp_path):
    folder, packed = CASES / "guesser-lost-in-compile", tmp_path / "a.mfst"
    for name, command, text, answers in [
        ("a.lexc", "analyze", "zopler", ["zop+Guess+Pl", "zopler+Guess+Sg"]),
        ("rules.twolc", "generate", "kot", ["kot"]),
    ]:
        assert run("compile", folder / name, "-o", packed).status == 0
        assert run(command, packed, text).out.split()[1::2] == answers
        assert run("diff", folder / name, packed).status == 0


def test_a_compiled_file_keeps_its_code_points(tmp_path):
    assert run("compile", CASES / "compile-merges-code-points.lexc", "-o", tmp_path / "a.att").status == 0
    assert "\u0387" in (tmp_path / "a.att").read_text("utf-8")


def test_why_finds_the_entry_of_the_lemma():
    said = run("why", CASES / "why-misses-the-lemma.lexc", "melo", "melo+A+Sg").out
    assert "+CmpN/SgN" in said and "after `m`" not in said


@pytest.mark.parametrize(
    ("command", "name", "text", "line"), [("analyze", "readings", "7", 3), ("generate", "words", "go+V", 5)]
)
def test_a_look_up_names_the_endless_loop(command, name, text, line):
    ran = run(command, CASES / "endless-loop" / f"{name}.lexc", text)
    assert "infinitely" in ran.err and f"{name}.lexc:{line}" in ran.err


COMMENTED = "Multichar_Symbols +Pl\nLEXICON Root\ntok+Pl:tok%>i # ;\ntok+Pl:toke # ;\n!!€gt-norm: plurals # Note.\n"


@pytest.mark.parametrize(
    ("lines", "statuses"),
    [
        ("!!€ toki: tok+Pl ! Note.\n!!€ toke:\ttok+Pl\n!!$ toko: tok+Pl", ["passed"] * 3),
        ("!!€ toki: tok+Pl\n!!$ toke: tok+Pl\n!!€ unfinished:", ["failed"] * 2),
    ],
)
def test_the_lines_of_a_reading_together_list_its_words(lines, statuses):
    results = run_tests(grammar(lexc=COMMENTED + lines))
    assert [(one.title, one.status) for one in results] == [("plurals", status) for status in statuses]


def test_a_failing_test_in_a_lexc_comment_is_a_warning():
    assert [one.severity for one in faults(lexc=COMMENTED + "!!€ toki: tok+Pl")] == ["warning"]


def test_tests_that_need_rules_say_that_they_are_not_run():
    text = "Multichar_Symbols %{A%}\nLEXICON Root\na:%{A%} # ;\n!!€gt-norm: one\n!!€ a: a"
    assert [one.status for one in run_tests(grammar(lexc=text))] == ["skipped"]
    assert ["no rules are loaded" in one.summary for one in faults(lexc=text)] == [True]


def test_a_test_without_a_space_after_its_mark_says_that_it_is_not_run():
    (fault,) = faults(lexc=COMMENTED + "!!€toki: tok+Pl\n!!€toke: tok+Pl")
    assert (fault.code, lines_of(fault)) == ("syntax", [6, 7])
    assert [one.status for one in run_tests(grammar(lexc=fixed(fault)))] == ["passed"] * 2
