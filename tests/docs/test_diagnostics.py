"""docs/diagnostics.md has each code that the source can raise, with an example that raises it and a cure."""

import ast
import re

import pytest

import morphls
from tests.data import ROOT
from tests.docs.pages import blocks

INDEX, *_PARTS = re.split(r"(?m)^## (.+)\n\n", (ROOT / "docs" / "diagnostics.md").read_text("utf-8"))
SECTIONS = dict(zip(_PARTS[::2], _PARTS[1::2], strict=True))


def codes_in_source():
    """The first argument of what makes a diagnostic, and any argument of it that is spelled like a longer code."""
    for path in (ROOT / "morphls").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_bytes())):
            name = getattr(call.func, "id", getattr(call.func, "attr", "")) if isinstance(call, ast.Call) else ""
            if re.fullmatch(r"(?i)_?(diagnostic|finding|fault|warning|report|replace)", name):
                leading = [] if name in ("replace", "_report") else call.args[:1]
                leading += [keyword.value for keyword in call.keywords if keyword.arg == "code"]
                for argument in [*leading, *call.args]:
                    shape = r"[a-z]+(-[a-z]+)" + ("*" if argument in leading else "+")
                    if isinstance(argument, ast.Constant) and re.fullmatch(shape, str(argument.value)):
                        yield argument.value


def test_the_page_has_just_the_codes_of_the_source():
    assert set(SECTIONS) == set(codes_in_source()) == set(re.findall(r"\(#([\w-]+)\)", INDEX))


def test_only_what_the_editor_alone_says_has_no_example():
    assert [code for code, text in SECTIONS.items() if "```diff" not in text] == ["not-imported", "internal"]


@pytest.mark.parametrize(
    ("code", "example"),
    [(code, block) for code, text in SECTIONS.items() for block in blocks(text) if block.tag == "diff"],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_example_gives_its_code_and_its_cure_is_clean(code, example, tmp_path):
    def check(left_out):
        files = {block.name: block.text for block in blocks(SECTIONS[code]) if block.tag != "diff"}
        files[example.name] = "".join(line[2:] + "\n" for line in example.text.splitlines() if line[0] != left_out)
        for name, text in files.items():
            (tmp_path / (name or "main.morph")).write_text(text, encoding="utf-8")
        if example.name == "Makefile.am":
            return morphls.check(tmp_path)
        return morphls.check(tmp_path / ("main.morph" if "" in files else example.name))

    severity = re.match(r"\w+", SECTIONS[code])[0].lower()
    assert [(one.code, one.severity) for one in check("+")] == [(code, severity)]
    assert [str(one) for one in check("-")] == []
