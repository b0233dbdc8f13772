"""The extension and the pre-commit hook know every kind of file that morphls reads."""

import json
import re
from pathlib import Path

import pytest

from morphls.project.formalisms import FORMALISMS
from morphls.server.session import TABLE_SUFFIXES

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("suffix", [*FORMALISMS.suffixes, *TABLE_SUFFIXES, ".txt", ".TSV"])
def test_a_change_to_any_file_of_a_grammar_sets_off_the_hook(suffix):
    pattern = re.findall(r"files: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8"))[0]
    assert re.search(pattern, f"folder/name{suffix}")
    assert not re.search(pattern, f"name{suffix}.png")


def test_the_extension_has_a_language_for_each_suffix():
    package = json.loads((ROOT / "editors/vscode/package.json").read_text("utf-8"))
    known = {suffix for language in package["contributes"]["languages"] for suffix in language["extensions"]}
    assert known >= set(FORMALISMS.suffixes)
