"""Runs the examples of docs/commands.md and docs/texts.md."""

import doctest
import re

from morphls.cli import COMMANDS
from tests.cli.shell import run
from tests.data import ROOT
from tests.docs.test_tutorial import transcript

PAGE = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def run_examples(page, write):
    run("init")
    for name, text in re.findall(r"Save this as `(.+?)`:\n\n```text\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        write(name, text)
    shown = re.findall(r"^```console\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert [transcript(block) for block in shown] == shown != []


def test_the_examples_on_texts(write):
    run_examples((ROOT / "docs" / "texts.md").read_text(encoding="utf-8"), write)


def test_the_examples_print_what_the_page_shows(write):
    run_examples(PAGE, write)
    (python,) = re.findall(r"^```pycon\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
    assert doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(python, {}, "", "", 0)).failed == 0


def test_every_command_is_listed():
    assert re.findall(r"^\| \[`(\w+)", PAGE, re.MULTILINE) == list(COMMANDS)
