"""twolc, lexc and DATR files in a grammar, through the commands and the API."""

import random
from unicodedata import normalize

import pytest

import morphls
from morphls.engine.explain.explanation import explain
from morphls.testing.coverage import unused
from morphls.testing.tests import check, run_tests
from tests.cli.shell import run
from tests.compiling import path_of
from tests.hfst import generators, judge
from tests.hfst.judge import needs_hfst
from tests.hfst.shared import TOY, faults, grammar, workspace_with

MAIN = TOY / "toy.morph"
TEXTS = {
    "lexc": (TOY / "root.lexc").read_text("utf-8") + (TOY / "stems" / "stems.lexc").read_text("utf-8"),
    "twolc": (TOY / "rules.twolc").read_text("utf-8"),
}
OWN = """
type stem := morph
lexicon stem
  eller "el>l{A}r"
word stem tags "X"
"""


def test_check_and_test():
    assert run("check", "--strict", TOY).status == 0
    assert run("test", MAIN).out.splitlines()[-1] == "10 passed, 0 failed"


def test_analyze_generate_and_words():
    assert run("analyze", MAIN, "kaba", "ak su", "10", "kapa").out.split("\n\n")[:4] == [
        "kaba\tkap+N+Sg+Loc",
        "ak su\tak su+N+Sg",
        "10\t10+Num",
        "kapa\t+?",
    ]
    assert run("generate", TOY / "stems" / "stems.lexc", "el+N+Pl").out == "el+N+Pl\tel>l{A}r\n\n"
    assert run("generate", TOY / "rules.twolc", "el>l{A}r").out == "el>l{A}r\teller\n\n"
    assert run("words", MAIN, "--lemma", "gel").out == "gel+V+Neg\tungelme\ngel+V+Past\tgelde\n"


def test_the_api():
    (analysis,) = morphls.load(MAIN).analyze("eller")
    assert (analysis.reading, analysis.morphs) == ("el+N+Pl", ("el", "+N", "+Pl"))


def test_compile_keeps_flags_and_diff_shows_what_rules_do(tmp_path):
    for suffix in ("att", "mfst"):
        assert run("compile", MAIN, "-o", tmp_path / f"toy.{suffix}").status == 0
    assert "@R.NEG.on@\t@R.NEG.on@" in (tmp_path / "toy.att").read_text("utf-8")
    assert run("analyze", tmp_path / "toy.mfst", "ungelme", "gelme").out == "ungelme\tgel+V+Neg\n\ngelme\t+?\n\n"
    assert "eller" not in run("diff", tmp_path / "toy.mfst", MAIN).out
    assert "el+N+Pl\teller" in run("diff", TOY / "root.lexc", MAIN).out


@needs_hfst
def test_hfst_obeys_the_exported_flags(tmp_path):
    run("compile", MAIN, "-o", tmp_path / "toy.att")
    judge.run("hfst-txt2fst", tmp_path / "toy.att", "-o", tmp_path / "toy.hfst")
    judge.run("hfst-fst2fst", "-w", tmp_path / "toy.hfst", "-o", tmp_path / "toy.ol")
    assert judge.run("hfst-lookup", "-q", tmp_path / "toy.ol", text="gel+V+Neg\n").split()[1::3] == ["ungelme"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["kaba"], ["kap+N+Sg+Loc", "Softening", "rules.twolc:21", "stems.lexc:3"]),
        (["ellar"], ["el+N+Pl", "`Front harmony` demands `%{A%}:e`", "rules.twolc:14"]),
        (["kapler", "kap+N+Pl"], ["needs the rule `Front harmony`"]),
        (["gelme"], ["`@R.NEG.on@` bars the way, as `NEG` is not set", "root.lexc:29"]),
        (["ungelde", "gel+V+Past"], ["`NEG` is `on`", "root.lexc:13"]),
        (["kapsu"], ["as far as `kap`"]),
        (["kaz"], ["LATIN SMALL LETTER Z"]),
        (["el", "el+N+Pll"], ["after `el+N+Pl` no entry has `l`"]),
        (["el", "el+N"], ["cannot end after `el+N`", "`+Pl`, `+Sg`"]),
        (["kap", "el+N+Sg"], ["its lexical string is `el`"]),
    ],
)
def test_why(arguments, expected):
    said = " ".join(run("why", MAIN, *arguments).out.split())
    assert [text for text in expected if text not in said] == [], said


def test_why_a_reading_has_no_word_at_all():
    twolc = 'Alphabet a b a:b ; Rules "r" a:b <= _ ; "s" a:b /<= b _ ;'
    (miss,) = explain(grammar(lexc="LEXICON Root\nba # ;", twolc=twolc).morphology, "", "ba").misses
    assert "no surface form at all: the rule" in miss.reasons[1].message


def test_a_morph_lexicon_obeys_twolc_rules():
    compilation = grammar(twolc=TEXTS["twolc"], morph=OWN + "test rules\n  kap^Soft>{A} <=> kaba")
    assert (check(compilation), compilation.morphology.generate("eller+X")) == ([], ["eller"])
    assert "`Front harmony` demands" in explain(compilation.morphology, "ellar").misses[0].reasons[0].message


def test_morph_rules_and_twolc_rules_hold_at_once():
    morph = OWN + 'alphabet z\nrule final := r:z <=> _ #\nlexicon stem\n  ez "ez>{A}"'
    morphology = grammar(twolc=TEXTS["twolc"], morph=morph).morphology
    assert (morphology.generate("eller+X"), morphology.generate("ez+X")) == (["ellez"], ["eza"])


def test_morph_entries_and_lexc_entries_are_one_relation():
    morphology = grammar(**TEXTS, morph=OWN).morphology
    assert morphology.analyze("eller") == ["el+N+Pl", "eller+X"]
    assert {("eller+X", "eller"), ("el+N+Pl", "eller")} < set(morphology.words(3))


def test_what_cannot_be_combined_is_said():
    assert [one.code for one in faults(**TEXTS, morph="rule r := a:e <=> _ #")] == ["dead-rule"]


def test_a_second_rule_file_reads_what_the_first_writes():
    first, second = 'Rules "one" a:b <=> _ ;', 'Rules "two" b:c <=> _ ;'
    compilation = grammar(lexc="LEXICON Root\na # ;", twolc=first, twol=second, morph='import "a.twol"')
    assert compilation.morphology.generate("a") == ["c"]


def test_a_broken_rule_fails_no_test():
    compilation = grammar(
        lexc=TEXTS["lexc"], twolc=TEXTS["twolc"].replace(":e Between _", ":e ["), morph="test words\n  eller"
    )
    assert [one.code for one in check(compilation)] == ["syntax"]


def test_coverage_counts_pair_tests():
    assert [one.name for one in unused(grammar(twolc=TEXTS["twolc"].replace("!@", "!")))] == ["Softening"]


def yaml_results(text, lexc="Multichar_Symbols +N\nLEXICON Root\nno+N:no # ;\nb+N:b%>s # ;\nb+N:bz # ;"):
    return grammar(lexc=lexc, yaml=text, morph='test words from "a.yaml"')


def test_giella_yaml():
    text = "Tests:\n  One:\n    no+N: no\n    b+N: bs\n    b+N: [bz, ~bx]\n  Two:\n    b+N: bs\n  None:\n"
    results = [(one.text, one.span.line, one.status) for one in run_tests(yaml_results(text))]
    assert results == [
        ("no+N <=> no", 3, "passed"),
        ("b+N <=> bs, bz", 4, "passed"),
        ("*b+N <=> bx", 4, "passed"),
        ("b+N <=> bs", 7, "failed"),
    ]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("", 1),
        ("Tests: [a]", 1),
        ("Tests:\n  T: a", 2),
        ("Tests:\n  T:\n    a: {b: c}", 3),
        ("Tests:\n\tT:", 2),
        ("[" * 999, 1),
    ],
)
def test_faulty_yaml(text, line):
    assert [(one.severity, one.line) for one in check(yaml_results(text))] == [("error", line)]


def test_datr_files_join_the_theory():
    texts = {"dtr": "#load 'a.more'.\nB: <> == A.\nB: <x> = y.", "more": "A: <x> == y."}
    morph = "alphabet y\nnode C\n  <> == B\ntest nodes\n  C:<x> => y"
    compilation = grammar(**texts, morph=morph)
    assert (check(compilation), [one.status for one in run_tests(compilation)]) == ([], ["passed"] * 2)
    assert [one.code for one in faults(**texts, morph="node A\n  <x> == y")] == ["duplicate-name"]
    assert [one.code for one in faults(dtr="#load 'gone'.\nB: <> == A.")] == ["unreadable-file"]


def survives_damage(seed, workspace):
    """After any edit the result is that of a fresh compile."""
    rng = random.Random(seed)
    texts = {**TEXTS, "yaml": (TOY / "nouns.yaml").read_text("utf-8"), "morph": 'test words from "a.yaml"'}
    kind = rng.choice(["lexc", "twolc", "lexc", "twolc", "yaml"])
    texts[kind] = generators.damaged(rng, texts[kind])
    fresh = workspace_with(**texts)
    for suffix in texts:
        workspace.files.edit(path_of(f"a.{suffix}"), fresh.files.read(path_of(f"a.{suffix}")).source.text)
    root = path_of(rng.choice(["a.morph", "a.morph", "a.twolc", "a.lexc"]))
    compilation = workspace.compile(root)
    found = check(compilation)
    assert list(map(str, found)) == list(map(str, check(fresh.compile(root))))
    assert all(0 <= one.span.start <= one.span.end <= len(one.span.source.text) for one in found)
    return compilation


def test_damaged_files_give_diagnostics():
    workspace = workspace_with()
    for seed in range(60):
        survives_damage(seed, workspace)


def spells_as_lexc_does(seed):
    """A `.morph` lexicon and a lexc one go through different engines."""
    rng = random.Random(seed)
    twolc = generators.twolc(rng, inserts=False)
    forms = {"".join(rng.choices("abc", k=rng.randint(1, 4))) for _ in range(12)}
    lexc = grammar(twolc=twolc, lexc="LEXICON Root\n" + "".join(f"{form} # ;\n" for form in forms))
    morph = grammar(twolc=twolc, morph="word morph\nlexicon morph\n" + "".join(f"  {form}\n" for form in forms))
    assert set(morph.morphology.words()) == set(lexc.morphology.words()), twolc


@pytest.mark.parametrize("seed", range(20))
def test_random_rules_mean_the_same_for_either_kind_of_lexicon(seed):
    spells_as_lexc_does(seed)


def test_files_that_are_saved_decomposed_give_the_same_words():
    texts = {"lexc": "LEXICON Root\nsüte # ;", "twolc": 'Alphabet s t u ü e ; Rules "r" e:ä <=> ü t _ ;'}
    compilation = grammar(**{kind: normalize("NFD", text) for kind, text in texts.items()})
    assert compilation.morphology.generate("süte") == ["sütä"]
    assert ["`hfst-lexc` would split" in one.summary for one in check(compilation)] == [True]


def test_why_with_letters_that_the_rules_do_not_know():
    said = run("why", TOY / "rules.twolc", "Zela", "Zel{A}")
    assert "`Front harmony` demands" in said.out
