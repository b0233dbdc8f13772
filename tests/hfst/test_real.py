"""Other people's grammars, with HFST as the judge."""

import os

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.engine.export.composer import compose
from morphls.project.workspace import Workspace
from morphls.testing.tests import run_tests
from tests.data import shared_data
from tests.hfst.judge import Built, compiled_by_hfst, differences, needs_hfst, rules_of

DATA = shared_data("hfst")
IS_THOROUGH = bool(os.environ.get("MORPHLS_SLOW_TESTS"))
slow = pytest.mark.skipif(not IS_THOROUGH, reason="HFST takes long here: set MORPHLS_SLOW_TESTS=1")


def rule_file(language):
    return next(DATA.glob(f"*-{language}/*.twol*"))


def test_the_suite_of_hfst():
    expected = sorted((DATA / "twolc-suite").glob("*.txt_fst"))
    assert len(expected) == 61
    for path in expected:
        rules = rules_of(path.with_suffix("").read_text("utf-8"), resolve=True)
        assert (path.name, differences(rules, path.read_text("utf-8"))) == (path.name, ([], 0))
        assert not rules.is_damaged


@needs_hfst
@pytest.mark.parametrize("language", ["fao", *(pytest.param(one, marks=slow) for one in ("kaz", "tur", "sme"))])
def test_rules_compile_as_in_hfst(language, tmp_path):
    text = rule_file(language).read_text("utf-8")
    assert differences(rules_of(text), compiled_by_hfst(text, tmp_path)) == ([], 0)


@needs_hfst
@pytest.mark.parametrize("language", ["kum", pytest.param("mns", marks=slow)])
def test_analysers_answer_as_in_hfst(language, tmp_path):
    """Of 10,000 readings and their words, only a part is asked unless the slow tests are on."""
    rules = rule_file(language)
    lexicons = sorted(rules.parent.rglob("*.lexc"), key=lambda path: (path.name != "root.lexc", path))
    built = Built(tmp_path, "\n".join(path.read_text("utf-8") for path in lexicons), rules.read_text("utf-8"))
    assert differences(rules_of(rules.read_text("utf-8")), built.rules) == ([], 0)
    (tmp_path / "all.morph").write_text(
        "".join(f'import "{path.as_posix()}"\n' for path in (*lexicons, rules)), "utf-8"
    )
    morphology = Workspace().compile(str(tmp_path / "all.morph")).morphology
    generated = built.look_up("generate", built.readings(10_000))
    analysed = built.look_up("analyze", [word for words in generated.values() for word in words])
    assert len(generated) == 10_000 <= len(analysed)
    for relation, step in ((morphology, 1 if IS_THOROUGH else 5), (compose(morphology), 1 if IS_THOROUGH else 20)):
        assert [text for text in list(generated)[::step] if relation.generate(text) != generated[text]] == []
        assert [text for text in list(analysed)[::step] if relation.analyze(text) != analysed[text]] == []


def test_what_hfst_accepts_is_at_most_a_warning():
    workspace = Workspace()
    found = [one for root in workspace.roots([str(DATA)]) for one in diagnose(workspace.compile(root))]
    assert {one.severity for one in found} == {"warning"}
    assert [one.line for one in found if "kaz" in one.path and "NO-BREAK SPACE" in one.summary] == [32, 35, 60, 64]


@pytest.mark.parametrize(("language", "count", "failures"), [("sme", 155, 0), ("mns", 56, 18), ("tur", 5, 1)])
def test_as_many_pair_tests_fail_as_in_hfst_pair_test(language, count, failures):
    statuses = [one.status for one in run_tests(Workspace().compile(str(rule_file(language))))]
    assert (len(statuses), statuses.count("failed"), statuses.count("skipped")) == (count, failures, 0)
