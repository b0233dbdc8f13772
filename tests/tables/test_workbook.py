import json
import zipfile
from datetime import date

import pytest
from openpyxl import Workbook

import morphls
from morphls.cli.reports import as_github, as_json
from morphls.ide.rename import RenameError, rename
from morphls.ide.sheets import shown_in_text
from morphls.limits import LIMITS
from morphls.project.workspace import Workspace
from morphls.testing.tests import check
from morphls.text.render import render

GRAMMAR = """\
alphabet a e k s t x
enum class := 1 | 2
type stem := morph & [CLASS class, OLD bool]
word stem tags CLASS OLD
lexicon stem default [OLD -] from "{}"
"""
HEADINGS = ["name", "form", "CLASS", "OLD", "// notes"]


@pytest.fixture
def grammar(tmp_path):
    """Saves sheets, given as lists of rows, and a grammar that reads them."""

    def write(*sheets, named="w.xlsx", merged=(), more=""):
        workbook = Workbook()
        workbook.remove(workbook.active)
        for title, rows in zip(["Nouns", "Other"], sheets, strict=False):
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for cells in merged:
            workbook.active.merge_cells(cells)
        workbook.save(tmp_path / "w.xlsx")
        (tmp_path / "g.morph").write_text(GRAMMAR.format(named) + more, encoding="utf-8")
        return str(tmp_path / "g.morph")

    return write


def readings(path):
    return sorted(reading for reading, _ in Workspace().compile(path).morphology.words())


def faults(path):
    return [(one.code, one.span.cell and one.span.cell.name) for one in morphls.check(path)]


def test_numbers_truth_values_and_empty_cells(grammar):
    path = grammar([HEADINGS, ["kat", None, 1.0, True, date(2020, 1, 2)], [], [7, "se", 2, False, "a\tb\nc"]])
    assert (faults(path), readings(path)) == ([], ["7+2", "kat+1+OLD"])


def test_a_title_a_margin_and_merged_cells(grammar):
    rows = [["My nouns"], [], HEADINGS, ["kat", None, 1], ["tak"], ["The second class"], ["se", None, 2]]
    path = grammar([[None, *row] for row in rows], merged=["B1:E1", "D4:D5", "B6:E6"])
    assert faults(path) == [("guessed-format", "B1"), ("guessed-format", "B6")]
    assert readings(path) == ["kat+1", "se+2", "tak+1"]


@pytest.mark.parametrize(
    ("value", "said"),
    [(date(2020, 1, 2), "a date"), (True, "a truth value"), ("#NAME?", "`#NAME?`"), ("=-es", "never been worked out")],
)
def test_what_a_spreadsheet_makes_of_text_is_an_error(grammar, value, said):
    path = grammar([HEADINGS, ["kat", None, 1], ["tak", value, 1]])
    (found,) = morphls.check(path)
    assert (found.severity, str(found.span.cell)) == ("error", "sheet Nouns, cell B3")
    assert said in found.summary


def rewrite_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new) if "worksheets/" in name else data)


def test_a_formula_gives_its_result(grammar, tmp_path):
    path = grammar([HEADINGS, ["kat", None, "=1+1"]])
    rewrite_sheet(tmp_path / "w.xlsx", b"</f><v />", b"</f><v>2</v>")
    rewrite_sheet(tmp_path / "w.xlsx", b"</f><v></v>", b"</f><v>2</v>")
    assert (faults(path), readings(path)) == ([], ["kat+2"])


def test_the_sheet_with_headings_is_read_and_others_are_named(grammar):
    sheets = [["About this list"]], [HEADINGS, ["kat", None, 1]]
    (found,) = morphls.check(grammar(*sheets))
    assert "only the sheet `Other` is read, and not `Nouns`" in found.summary
    assert faults(grammar(*sheets, named="w.xlsx#other")) == []
    assert "no sheet `Verbs`, only `Nouns`, `Other`" in morphls.check(grammar(*sheets, named="w.xlsx#Verbs"))[0].summary


@pytest.mark.parametrize("use", ['rewrite r from "w.xlsx#Other"', 'test words from "w.xlsx#Other"'])
def test_steps_and_tests_come_from_sheets_too(grammar, use):
    rows = [["at", "x"]] if use.startswith("rewrite") else [["kat+1", "kx"]]
    path = grammar([HEADINGS, ["kat", None, 1]], rows, named="w.xlsx#Nouns", more=use)
    if use.startswith("rewrite"):
        assert morphls.load(path).generate("kat+1") == ["kx"]
    else:
        assert faults(path) == [("test-failed", "A1")]


def test_every_report_names_sheet_and_cell(grammar):
    compilation = Workspace().compile(grammar([HEADINGS, [], ["kat", None, 3]], named="w.xlsx#Nouns"))
    (found,) = check(compilation)
    assert "sheet Nouns, cell C3" in render(found).splitlines()[1]
    assert "w.xlsx,line=3" in as_github([found])
    assert "::sheet Nouns, cell C3: " in as_github([found])
    (record,) = json.loads(as_json([found]))
    assert (record["path"][-6:], record["sheet"], record["cell"], record["line"]) == ("w.xlsx", "Nouns", "C3", 3)
    shown = shown_in_text([compilation], found)
    assert (shown.span.text, shown.fixes) == ('"w.xlsx#Nouns"', ())
    assert shown.message.startswith("sheet Nouns, cell C3: there is no")


def test_a_rename_does_not_edit_a_workbook(grammar):
    compilation = Workspace().compile(grammar([HEADINGS, ["kat", None, 1]]))
    file = compilation.sources.roots[0]
    with pytest.raises(RenameError, match=r"in w\.xlsx, sheet Nouns, cell C1"):
        rename([compilation], file, file.source.text.index("CLASS"), "KIND")
    assert rename([compilation], file, file.source.text.index("stem"), "root")


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("bad.xlsx", b"name\tform\n", "damaged"),
        ("bad.xlsx", b"PK\x05\x06" + bytes(18), "damaged"),
        ("bad.xlsx", b"\xd0\xcf\x11\xe0" + bytes(40), "password"),
        ("~$w.xlsx", bytes(165), "lock"),
    ],
)
def test_what_is_no_workbook(grammar, tmp_path, name, data, said):
    (tmp_path / name).write_bytes(data)
    (found,) = morphls.check(grammar([HEADINGS], named=name))
    assert found.code == "unreadable-file"
    assert said in found.summary


def test_a_workbook_that_unpacks_to_too_much(grammar, monkeypatch, tmp_path):
    path = grammar([HEADINGS, *([f"n{row}", "a" * 9000, 1] for row in range(20))])
    monkeypatch.setattr(LIMITS, "file_size", (tmp_path / "w.xlsx").stat().st_size + 1)
    assert [one.code for one in morphls.check(path)] == ["limit"]
