"""How the cells of a paradigm are laid out."""

from morphls.ide.words.grids import arranged
from morphls.model.report import Cell


def tables(*readings):
    """Each table as lines of text. A cell's word is its tags, run together."""
    cells = [Cell(reading, reading.split(), [reading.replace(" ", "")]) for reading in readings]
    return [["|".join([grid.caption, *grid.columns]), *map(line, grid.rows)] for grid in arranged(cells)]


def line(row):
    return "|".join([row.heading, *(",".join(word for cell in place for word in cell.words) for place in row.places)])


def test_a_declension_has_cases_down_and_numbers_across():
    assert tables("N nom sg", "N nom pl", "N dat sg", "N dat pl") == [
        ["N|sg|pl", "nom|Nnomsg|Nnompl", "dat|Ndatsg|Ndatpl"]
    ]


def test_a_gap_stays_empty():
    assert tables("N nom sg", "N nom pl", "N dat pl") == [["N|sg|pl", "nom|Nnomsg|Nnompl", "dat||Ndatpl"]]


def test_a_tag_with_many_values_goes_down_even_if_it_is_last():
    (table,) = tables(*(f"N {number} {case}" for number in ("sg", "pl") for case in "abcde"))
    assert table[:2] == ["N|sg|pl", "a|Nsga|Npla"]


def test_cells_that_fit_no_table_are_listed():
    assert tables("V inf", "V 1 sg", "V 2 sg", "Adj") == [["V sg", "1|V1sg", "2|V2sg"], ["", "V inf|Vinf", "Adj|Adj"]]
