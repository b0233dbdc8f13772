"""Grammars for the tests of twolc and lexc."""

from pathlib import Path

from morphls.project.workspace import Workspace
from morphls.testing.tests import check
from tests.compiling import path_of

TOY = Path(__file__).parent / "toy"


def workspace_with(**texts):
    """`lexc=…` is the text of `a.lexc`, and so on. `a.morph` imports the others, before its own text."""
    workspace = Workspace()
    imports = "".join(f'import "a.{suffix}"\n' for suffix in texts if suffix in ("lexc", "twolc", "dtr"))
    for suffix, text in {**texts, "morph": imports + texts.get("morph", "")}.items():
        workspace.files.edit(path_of(f"a.{suffix}"), text)
    return workspace


def grammar(**texts):
    return workspace_with(**texts).compile(path_of("a.morph"))


def faults(**texts):
    return check(grammar(**texts))


def fixed(diagnostic, number=0):
    """The text of the file that a fix changes."""
    edits = diagnostic.fixes[number].edits
    text = edits[0][0].source.text
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text
