import re

import pytest

import morphls
from morphls.project.workspace import Workspace
from morphls.testing.tests import run_tests
from tests.data import CONFORMANCE


def grammars(*folders):
    paths = sorted(path for folder in folders for path in (CONFORMANCE / folder).glob("*.morph"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@grammars("valid", "additions")
def test_a_valid_grammar_is_clean_and_passes_its_tests(path):
    assert [str(diagnostic) for diagnostic in morphls.check(path)] == []
    assert {result.status for result in run_tests(Workspace().compile(str(path)))} == {"passed"}


@grammars("faults")
def test_exactly_the_marked_faults_are_found(path):
    marked = [
        (number, code)
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
        for code in re.findall(r"[\w-]+", line.partition("//~")[2])
    ]
    assert sorted((diagnostic.line, diagnostic.code) for diagnostic in morphls.check(path)) == sorted(marked)
