import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from morphls.tables.table import read_table
from morphls.text.source import Source


def read(path, text, headed=True):
    table = read_table(Source(path, text), headed=headed)
    return [row.cells for row in table.rows], [(each.code, each.line) for each in table.diagnostics]


@pytest.mark.parametrize(
    ("path", "text", "guesses"),
    [
        ("a.tsv", "name\tform\nä\tb", []),
        ("a.tsv", " Name \tFORM\r\n\r\n\t\r\n a\u0308\xa0\t b \r\n", []),
        ("a.CSV", '"name","form"\n,\n "ä" ,b\n', []),
        ("a.csv", "sep=;\nname;form\nä;b\n", []),
        ("a.csv", "name;form\nä;b\n", [1]),
        ("a.csv", "name\tform\nä\tb\n", [1]),
        ("a.tsv", 'name,form\n"ä",b\n', [1]),
        ("a.csv", "Nouns, by class;\n\nname;form\nä;b\n", [1, 3]),
    ],
)
def test_tables_as_people_save_them(path, text, guesses):
    assert read(path, text) == ([("ä", "b")], [("guessed-format", line) for line in guesses])


def test_quotes_are_text_in_tsv():
    assert read("a.tsv", 'name\t&\na\t"b" & [C d, E f]')[0] == [("a", '"b" & [C d, E f]')]


def test_an_unclosed_quote_costs_only_its_row():
    assert read("a.csv", 'name,form\na,"b\nc,"d"\n') == ([("c", "d")], [("syntax", 2)])


def test_a_table_without_names_is_an_error():
    assert read("a.tsv", "lemma\tform\na\tb") == ([], [("syntax", 1)])


def test_semicolons_in_tags_are_no_separators():
    assert read("a.tsv", "a\tb\tN;PL\nc\td\tN;SG", headed=False) == ([("a", "b", "N;PL"), ("c", "d", "N;SG")], [])


def test_a_title_above_a_table_without_headings():
    assert read("a.csv", "Gold;\na;b\nc;d", headed=False)[0] == [("a", "b"), ("c", "d")]


def test_cell_spans():
    text = 'name,form,X\n  a\u0308 ," b,\nc "\n'
    (row,) = read_table(Source("a.csv", text), headed=True).rows
    assert [text[slice(*row.cell_span(index))] for index in range(3)] == ["a\u0308", "b,\nc", ""]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.lists(st.text('a ,;"\n\t', max_size=5), min_size=2, max_size=2)), st.sampled_from(",;"))
def test_reads_what_the_csv_module_writes(rows, separator):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows([["name", "form"], *rows])
    trimmed = [tuple(cell.strip() for cell in row) for row in rows]
    assert read("a.csv", file.getvalue())[0] == [row for row in trimmed if any(row)]


def test_a_tsv_with_every_cell_in_quotes():
    assert read("a.tsv", '"name"\t"N"\n"a"\t1\n') == ([("a", "1")], [("guessed-format", 1)])
    assert read("a.tsv", '"a+pl"\t"as"\n', headed=False) == ([("a+pl", "as")], [("guessed-format", 1)])


@pytest.mark.parametrize("top", ["Lemma\tForm\tTags\n", "# Exported today\n# by me\n"])
def test_what_stands_above_a_table_of_tests(top):
    assert read("a.tsv", top + "a\tb\tN\n", headed=False) == ([("a", "b", "N")], [("guessed-format", 1)])


def test_a_comment_is_no_title():
    assert read("a.tsv", "// gold\na\tb\n", headed=False)[1] == []


def test_a_cell_under_no_heading():
    assert read("a.tsv", "name\tN\t\na\t\tsg\nb\tpl\t\t\nc\tpl\t// note\n")[1] == [("syntax", 2)]


@pytest.mark.parametrize(
    ("name", "said", "mended"),
    [("a\u200bb", "ZERO WIDTH SPACE", "ab"), ("a\xa0b", "NO-BREAK SPACE", "a b"), ("ab\0", "U+0000", "ab")],
)
def test_an_unseen_character_in_a_name(name, said, mended):
    text = f"name\t// note\n{name}\t{name}\n"
    (diagnostic,) = read_table(Source("a.tsv", text), headed=True).diagnostics
    ((span, new),) = diagnostic.fixes[0].edits
    assert said in diagnostic.summary
    assert text[: span.start] + new + text[span.end :] == f"name\t// note\n{mended}\t{name}\n"
