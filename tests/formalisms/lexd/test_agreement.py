"""The program `lexd` and its own tests as the judges."""

import os
import random

import pytest

from tests.data import repository
from tests.formalisms.lexd.judge import needs_lexd, network_of, pairs_by_lexd, pairs_of, strings_of

GRAMMARS = 3000 if os.environ.get("MORPHLS_SLOW_TESTS") else 60


def test_the_feature_tests_of_lexd_give_their_gold_files():
    folder = repository("lexd") / "tests" / "feature"
    grammars = sorted(folder.glob("test-*.lexd"))
    assert len(grammars) >= 35
    for path in grammars:
        gold = path.with_name(f"{path.name}.txt.strings.gold").read_text("utf-8").splitlines()
        assert (path.name, strings_of(path.read_text("utf-8"))) == (path.name, sorted(gold))
    for path in folder.glob("negtest-*.lexd"):
        assert network_of(path.read_text("utf-8")).files[0].diagnostics


def random_grammar(rng):
    """With loops, or else with optional patterns and `<`: together these make `lexd` build more than is written."""
    has_loops = rng.random() < 0.3
    option = "" if has_loops else "?"
    loops = ["+", "*"] if has_loops else []
    joints = [(" ", " ")] * 8 + [(" ", " > "), (" > ", " > ")] + ([] if has_loops else [(" < ", " "), (" < ", " > ")])

    def tags():
        return rng.choice(["", "", "", "[x]", "[y]", "[x,y]"])

    def selection():
        return rng.choice(["[x]", "[-x]", "[y,-x]", "[x,y]", "[^[x,y]]", "[|[x,y]]"]) if rng.random() < 0.3 else ""

    def element(patterns, depth):
        kind = rng.random()
        if kind < 0.1:
            return rng.choice(["[p]", "[<t>:]", "[:q[x]]", "[/r(s)?:t/]"]) + rng.choice(["", "?"])
        if kind < 0.25 and depth < 2:
            return f"({line(patterns, depth + 1)}){selection()}{rng.choice(['', option])}"
        if kind < 0.4 and patterns:
            return rng.choice(patterns) + selection() + rng.choice(["", option])
        name = rng.choice(["A", "A:", ":A", "B(1)", "B(2)", "B(1):B(2)", "C?(1)", ":C?(1)", "D"])
        return name + selection() + rng.choice(["", "", "", "", "", "?", "?", *loops])

    def line(patterns, depth=0):
        slots = ["|".join(element(patterns, depth) for _ in range(rng.choice([1, 1, 2]))) for _ in range(3)]
        first, second = rng.choice(joints)
        return slots[0] + "".join([first + slots[1], second + slots[2]][: rng.randrange(3)])

    return (
        f"PATTERNS\n{line(['P', 'Q'])}\n{line(['P'])}\nPATTERN P\n{line(['Q'])}\nPATTERN Q\n{line([])}\n{line([])}\n"
        f"LEXICON A\na{tags()}\nb:c{tags()}\nALIAS A D\nLEXICON B(2)\nd{tags()} e{tags()}\nd{tags()} f:g{tags()}\n"
        f"LEXICON C[x]\nh\ni[-x]\n"
    )


@needs_lexd
def test_random_grammars_have_the_strings_that_lexd_gives():
    rng, sizes = random.Random(1), []
    for _ in range(GRAMMARS):
        text = random_grammar(rng)
        expected = pairs_by_lexd(text, 3)
        if expected is not None:  # Before 1.3.5, lexd refuses a filter that contradicts one inside the pattern.
            assert pairs_of(text, 3) == expected, text
            sizes.append(len(expected))
    assert sum(size > 3 for size in sizes) > GRAMMARS / 3


@needs_lexd
@pytest.mark.parametrize(
    "entry",
    [
        "a\u0301b",
        "a\\ b\\#",
        "<ab>{c}:\\<",
        "कि",
        "क्षमा",
        "க்க",
        "น้ำ",
        "ကား",
        "\u1100\u1161\u11a8a",
        "a\u00a0b",
    ],
)
def test_symbols_are_those_of_lexd(entry):
    text = f"PATTERNS\nA\nLEXICON A\n{entry}\n"
    assert pairs_of(text) == pairs_by_lexd(text)
