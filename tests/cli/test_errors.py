"""Commands that show no warnings skip the checks that can only warn."""

import pytest

from morphls.compiler.diagnose import diagnose, errors_of
from morphls.project.workspace import Workspace
from tests.data import CONFORMANCE


@pytest.mark.parametrize("path", sorted((CONFORMANCE / "faults").glob("*.morph")), ids=lambda path: path.stem)
def test_no_error_is_lost(path):
    errors = [str(one) for one in diagnose(Workspace().compile(str(path))) if one.severity == "error"]
    assert list(map(str, errors_of(Workspace().compile(str(path))))) == errors


def test_a_twolc_rule_that_is_too_large_is_among_them(tmp_path):
    path = tmp_path / "a.twolc"
    path.write_text('Alphabet a b x a:b ;\nRules\n"r" a:b => x^999999 _ ;\n', encoding="utf-8")
    assert [one.code for one in errors_of(Workspace().compile(str(path)))] == ["limit"]
