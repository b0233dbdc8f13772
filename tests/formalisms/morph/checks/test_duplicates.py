import pytest

from tests.compiling import check, codes

GRAMMAR = """alphabet a b
enum g := m | f
type stem := morph & [G g, GLOSS string]
word stem
lexicon stem
  ab [G m, GLOSS "x"]
"""


@pytest.mark.parametrize(
    "again",
    ['  ab [G m, GLOSS "x"]', '  ab "ab" [GLOSS "x"] & [G m]', 'lexicon stem default [G m]\n  ab [GLOSS "x"]'],
)
def test_an_entry_is_repeated_however_it_is_written(again):
    (found,) = check(GRAMMAR + again)
    assert (found.code, found.severity) == ("duplicate-entry", "warning")
    assert (found.span.line, found.related[0].span.line) == (7 + again.count("\n"), 6)


@pytest.mark.parametrize(
    "other",
    [
        '  ab [G f, GLOSS "x"]',
        '  ab [G m, GLOSS "y"]',
        '  ab "ba" [G m, GLOSS "x"]',
        '  ba "ab" [G m, GLOSS "x"]',
        '  ba $1{"a" | "a"} [G $1{m | f}]',
        'lexicon stem blocking\n  ab [G m, GLOSS "x"]',
    ],
)
def test_any_difference_makes_another_entry(other):
    assert "duplicate-entry" not in codes(GRAMMAR + other)


def test_affixes_and_rows_of_a_table_are_compared_too():
    affixes = 'type end := morph\ncombine c := sign -> stem, end\nword sign\naffixes end\n  e "a"\n  e "a"\n'
    assert codes(GRAMMAR + affixes).count("duplicate-entry") == 1
    assert codes(GRAMMAR + 'lexicon stem from "t.tsv"', {"t.tsv": "name\tG\nb\tm\nb\tm\n"}) == ["duplicate-entry"]


def test_a_lexicon_that_is_read_twice_does_not_flood_the_list():
    found = check(GRAMMAR + "".join(f'  n{number} "a"\n' for number in range(50)) * 2)
    assert len(found) == 20
    assert "more entries are listed twice" in found[-1].notes
