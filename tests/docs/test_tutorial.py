"""Follows docs/tutorial.md step by step. The words just before a fenced block say what to do with it."""

import re
import shlex
from pathlib import Path

from morphls.ide.texts.entries import insertion
from morphls.ide.texts.guesses import inquiry_into
from morphls.project.workspace import Workspace
from tests.cli.shell import run
from tests.data import ROOT

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def steps():
    """Each block's tag and text, with the prose that leads up to it."""
    for prose, tag, text in re.findall(r"(.*?)^```(\w+)\n(.*?)^```\n", PAGE, re.DOTALL | re.MULTILINE):
        yield " ".join(prose.split()), tag, text


def transcript(block):
    """The block's commands, each with what it prints now."""
    found = ""
    for line in re.findall(r"^\$ (.*)", block, re.MULTILINE):
        program, *arguments = shlex.split(line)
        assert program == "morphls"
        ran = run(*arguments)
        found += f"$ {line}\n{ran.out}{ran.err}"
    return found.rstrip("\n") + "\n"


def add_guess(grammar, word, entry):
    """As the editor's button does."""
    compilation = Workspace().compile(str(grammar))
    inquiry = inquiry_into(compilation, word)
    (guess,) = [one for one in inquiry.go_on().guesses if one.entry == entry]
    at, text, _ = insertion(compilation, inquiry.chosen(guess.id))
    grammar.write_text(at.source.text[: at.start] + text + at.source.text[at.end :], encoding="utf-8")


def test_each_command_prints_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grammar = old = None
    printed = ""
    for prose, tag, text in steps():
        if tag == "sh":  # Installing.
            continue
        if tag == "console":
            assert transcript(text) == text
            printed += text
        elif name := re.search(r"Save this .* as `(.+?)`", prose):
            grammar = grammar or Path(name[1])
            Path(name[1]).write_text(text, encoding="utf-8")
        elif word := re.search(r"Click \*(\w+)\*.* Click \*\*Add\*\*", prose):
            add_guess(grammar, word[1], text.strip())
        elif "Add this at the end" in prose:
            grammar.write_text(grammar.read_text(encoding="utf-8") + "\n" + text, encoding="utf-8")
        elif prose.endswith("Change this line:"):
            old = text
        else:
            assert prose == "to:", f"the page does not say what to do with:\n{text}"
            before, after = grammar.read_text(encoding="utf-8").split("\n" + old)
            grammar.write_text(f"{before}\n{text}{after}", encoding="utf-8")
    codes = re.findall(r"^(?:error|warning)\[(.+?)\]", printed, re.MULTILINE)
    assert codes == ["test-failed", "unreachable-state", "type-clash", "rule-conflict"]
    assert run("check", "--strict", grammar).status == 0
