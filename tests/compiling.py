"""Compiles grammars that a test holds as text."""

import os
from textwrap import dedent

from morphls.project.workspace import Workspace
from morphls.testing import tests

ROOT = os.path.abspath(os.path.join("unsaved", "main.morph"))


def path_of(name):
    return os.path.join(os.path.dirname(ROOT), name)


def workspace_of(text, files=None):
    """`files` has the text of further files, by their names."""
    workspace = Workspace()
    for name, content in {"main.morph": dedent(text), **(files or {})}.items():
        workspace.files.edit(path_of(name), content)
    return workspace


def compiled(text, files=None):
    return workspace_of(text, files).compile(ROOT)


def check(text, files=None):
    return tests.check(compiled(text, files))


def codes(text, files=None):
    return [diagnostic.code for diagnostic in check(text, files)]


def fixed(fix):
    """The text of a file after a quick fix."""
    text = fix.edits[0][0].source.text
    for span, new in sorted(fix.edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text
