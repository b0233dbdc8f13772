"""The meaning of each construct of twolc, and the agreement with hfst-twolc."""

import random

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.formalisms.twolc import contexts
from morphls.limits import LIMITS
from morphls.testing.tests import run_tests
from tests.compiling import path_of
from tests.hfst import generators
from tests.hfst.judge import compiled_by_hfst, differences, needs_hfst, rules_of
from tests.hfst.shared import faults, grammar, workspace_with

HEAD = "Alphabet a b c x y a:b a:c b:0 ;\n"
RULE = HEAD + 'Sets V = a b ; W = V c ;\nDefinitions XY = x y ;\nRules\n"r" '

# A grammar, strings of pairs that it allows, and strings that it rejects.
CASES = [
    (RULE + "a:b => x _ ;", ["x a:b", "x a"], ["y a:b"]),
    (RULE + "a:b <= x _ ;", ["x a:b", "y a:b"], ["x a", "x a:c"]),
    (RULE + "a:b <=> x _ ; _ y ;", ["x a:b", "a:b y"], ["a y", "a:b"]),
    (RULE + "a:b /<= x _ ;", ["x a", "a:b"], ["x a:b"]),
    (RULE + "a:b <=> x _ ; except _ y ;", ["x a:b", "x a y"], ["x a:b y"]),
    (RULE + "b:0 => a _ ;", ["a b:0"], ["a:b b:0"]),
    (RULE + "b:0 => a: _ ;", ["a:c b:0"], ["x b:0"]),
    (RULE + "b:0 => :b _ ;", ["a:b b:0", "b b:0"], ["a b:0"]),
    (RULE + "b:0 => V _ ;", ["a:b b:0"], ["a:c b:0"]),
    (RULE + "b:0 => V:W _ ;", ["a:c b:0"], ["c b:0"]),
    (RULE + "b:0 => ? _ ;", ["b:0", "q b:0"], ["q:a"]),
    (RULE + "b:0 => .#. _ ;", ["b:0"], ["x b:0"]),
    (RULE + "b:0 => _ # ;", ["b:0", "b:0 #"], ["b:0 x"]),
    (RULE + "b:0 => \\x _ ;", ["b:0", "y b:0"], ["x b:0"]),
    (RULE + "b:0 => XY _ ;", ["x y b:0"], ["y b:0"]),
    (RULE + "b:0 => x y* (c) _ ;", ["x b:0", "x y y c b:0"], ["x c c b:0"]),
    (RULE + "b:0 => x y+ _ ;", ["x y b:0"], ["x b:0"]),
    (RULE + "b:0 => x y^2,3 _ ;", ["x y y b:0"], ["x y b:0", "x y y y y b:0"]),
    (RULE + "b:0 => x [y c]/a _ ;", ["x a y a c b:0"], ["x y b b:0"]),
    (RULE + "b:0 => x ~$y c _ ;", ["x a c b:0"], ["x y c b:0"]),
    (RULE + "b:0 => x $.y c _ ;", ["x a y c b:0"], ["x y y c b:0"]),
    (RULE + "b:0 => [W: - a:] _ ; {x | y & y} _ ;", ["c b:0", "y b:0"], ["a b:0", "x b:0"]),
    (RULE + "b:0 => %0 0 _ ;", ["\\0 b:0"], ["b:0"]),
    (RULE + "0:c <=> x _ y ;", ["x 0:c y"], ["x y", "0:c"]),
    (RULE + "a:b | a:c => x _ ;", ["x a:c"], ["a:b", "a:c"]),
    (RULE + "<[ a:b | a:c ]> <== x _ ;", ["x a:b", "x a:c"], ["x a"]),
    (RULE + "<[ a:b b:0 ]> ==> x _ ;", ["x a:b b:0", "a:b"], ["a:b b:0"]),
    (RULE + "a:S => L _ ; where S in (b c) L in (x y) matched ;", ["x a:b", "y a:c"], ["y a:b"]),
    (RULE + "a:S => L _ ; where S in (b c) L in (x y) mixed ;", ["y a:b"], ["x a:b"]),
    (RULE + "a:S => L _ ; where S in (b c) and L in (x y) ;", ["y a:b", "x a:b"], ["a:b"]),
    (RULE + 'a:b => x _ ; "s" a:b => y _ ;', ["x a:b", "y a:b"], ["a:b"]),
    (HEAD + 'Diacritics D ;\nRule-variables X ;\nRules "r" a:b <=> x _ ;', ["x D:0 a:b"], ["x D:0 a"]),
    (RULE + 'a:b <= x _ ; "s" a:c <= x _ y ;', [], ["x a:c y", "x a:b y"]),
    (RULE + 'a:b <= x _ ; "s" a:c <= x _ y ;\n! morphls: resolve-conflicts', ["x a:c y", "x a:b"], ["x a:b y"]),
]


@pytest.mark.parametrize(("text", "allowed", "rejected"), CASES)
def test_constructs(text, allowed, rejected):
    lines = "".join(f"\n!@ {pairs}" for pairs in (*allowed, *rejected))
    results = run_tests(grammar(twolc=text + lines))
    assert [result.status for result in results] == ["passed"] * len(allowed) + ["failed"] * len(rejected)


@needs_hfst
@pytest.mark.parametrize("text", [case[0] for case in CASES])
def test_constructs_compile_as_in_hfst(text, tmp_path):
    assert differences(rules_of(text), compiled_by_hfst(text, tmp_path, "resolve-conflicts" in text)) == ([], 0)


@needs_hfst
@pytest.mark.parametrize("seed", range(25))
def test_random_rules_compile_as_in_hfst(seed, tmp_path):
    text = generators.twolc(random.Random(seed))
    assert differences(rules_of(text), compiled_by_hfst(text, tmp_path)) == ([], 0), text


def test_a_failing_pair_test_names_rule_and_position():
    (fault,) = faults(twolc=RULE + "a:b <=> x _ ;\n!!€ yxa\n!!€ yxa\n!!$ xa\n!!$ xa")
    assert (fault.code, fault.line) == ("test-failed", 7)
    assert fault.notes == ("the rule `r` demands `a:b` in: y x [a]",)
    assert [(one.span.text, one.message) for one in fault.related] == [("a", "at position 3"), ('"r"', "demands a:b")]


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ("!!$ xa\n!!$ xb", "should reject `x a:b`"),
        ("!!€ x\n!!€ y", "`x:y` is not a feasible pair"),
        ("!!€ xab\n!!€ xa", "the lexical line has 3 symbols and the surface line 2"),
        ("!!€ xa\n\n!!$ xa\n!!$ xa", "only one of its two lines"),
    ],
)
def test_other_faults_of_pair_tests(test, message):
    (fault,) = faults(twolc=f"{RULE}a:b <=> x _ ;\n{test}")
    assert message in fault.message


def test_a_percent_sign_in_a_string_of_pairs_is_an_escape_only_where_that_gives_a_symbol():
    assert faults(twolc='Alphabet a %{A%}:a ; Rules "r" %{A%}:a => a _ ;\n!@ % %:% a {A}:a a %{A%}:a') == []


@pytest.mark.parametrize(
    ("rule", "code", "at"),
    [
        ("a:b => x ;", "syntax", ";"),
        ("a:b => [x _ ;", "syntax", "["),
        ("a:b => x _", "syntax", "_"),
        ("a:b => x _ y _ ;", "syntax", "_"),
        ("a:b x _ ;", "syntax", "x"),
        ("a:b => q: _ ;", "infeasible-pair", "q:"),
        ("a:b => XY:b _ ;", "not-allowed", "XY:b"),
        ("a:S => L _ ; where S in (b c) L in (x) matched ;", "disjunction-length", "L"),
        ("a:b => " + "[" * 5000 + " _ ;", "limit", "["),
        ("a:b => x^999999 _ ;", "limit", '"r"'),
    ],
)
def test_one_fault_gives_one_error_and_the_next_rule_is_still_checked(rule, code, at):
    found = faults(twolc=f'{RULE}{rule}\n"s" b:0 => x .#. y _ ;\n!@ a:b')
    assert [(one.code, one.span.text) for one in found] == [(code, at), ("dead-rule", '"s"')]


def test_a_context_that_explodes_is_a_limit(monkeypatch):
    monkeypatch.setattr(LIMITS, "states", 500)
    assert [one.code for one in faults(twolc=RULE + "a:b => _ ?* x ?^12 .#. ;")] == ["limit"]


def test_an_edit_compiles_only_the_rule_that_it_touches():
    def text(context):
        return RULE + f'a:b => {context} _ ;\n"s" b:0 <=> y c* _ ;\n"t" a:c <= _ x+ y ;'

    contexts._compile.cache_clear()
    workspace = workspace_with(twolc=text("x c x"))
    diagnose(workspace.compile(path_of("a.twolc")))
    before = contexts._compile.cache_info().misses
    workspace.files.edit(path_of("a.twolc"), "! Moved down.\n" + text("x c x c x q:b"))
    diagnose(workspace.compile(path_of("a.twolc")))
    assert contexts._compile.cache_info().misses == before + 1


def test_rules_alone_relate_lexical_strings_to_words():
    morphology = grammar(twolc='Alphabet a c h ch:x ; Rules "r" a:h <=> _ c ;').morphology
    assert morphology.generate("achacq") == ["axhcq"]
    assert morphology.analyze("hcx") == ["acch", "hcch"]
    endless = grammar(twolc=RULE + "a:b <=> x _ ;").morphology.analyze("x")
    assert len(endless) == LIMITS.expansions and {"x", "bx", "xb"} < set(endless)
