"""Other symbols, marks in any order, and characters that normalisation replaces."""

import random
from itertools import permutations, product
from unicodedata import normalize

import pytest

from morphls.fst.runtime import att, mfst
from morphls.fst.runtime.clusters import in_canonical_order, mark_orders
from morphls.fst.runtime.difference import Difference, Missing, difference
from morphls.fst.runtime.symbols import UNKNOWN, Known
from morphls.fst.runtime.transducer import Transducer
from tests.fst.runtime.judges import assert_tools_agree, needs_tools, random_machine, same, transducer, weighted

ANY = (UNKNOWN, UNKNOWN)
ACUTE, DOT, GRAVE = "\u0301", "\u0323", "\u0300"


def guesser(*letters, never=()):
    loops = [[ANY], *(same(letter) for letter in letters)]
    return weighted([("+Sg", "")], [("+Pl", "ler")], loops=loops, known=[*letters, *never, "+Sg", "+Pl"])


def test_an_other_symbol_is_copied_in_any_script():
    machine = mfst.loads(mfst.dumps(guesser("l", "e", never="x")))
    for stem in ["zop", "é", "한글", "𐌰", "q" + ACUTE, UNKNOWN]:
        assert machine.analyze(stem + "ler") == sorted([stem + "+Pl", stem + "ler+Sg"])
        assert machine.generate(stem + "+Pl") == [stem + "ler"]
    assert machine.analyze("ax") == []
    assert machine.generate("a+Pl+Sg") == []
    assert machine.words(limit=2) == [("+Sg", ""), ("e+Sg", "e")]


def test_on_one_side_it_is_dropped_or_made_up():
    machine = weighted([(UNKNOWN, "x")], known="a")
    assert [machine.generate(reading) for reading in ["é", "a", "bb"]] == [["x"], [], []]
    assert machine.analyze("x") == ["?"]


def test_a_letter_is_known_if_its_parts_are():
    assert Known(["e", ACUTE]).others("e" + ACUTE) == {}
    assert Known(["e", "á"]).others("e" + ACUTE) == {0: "e" + ACUTE}
    assert Known(["ch"]).others("cch") == {0: "c"}


def test_diff_sees_other_symbols():
    narrowed = weighted([("+Sg", "")], [("+Pl", "ler")], loops=[same("l")])
    found = difference(guesser("l"), narrowed, limit=20)
    assert (UNKNOWN + "+Sg", UNKNOWN) in found.lost.pairs
    assert found.gained == Missing([])
    assert difference(guesser("l"), guesser("k", "m")) == Difference(Missing([]), Missing([]))
    assert difference(guesser("l"), guesser("l", never="x"), limit=1).lost == Missing([("x+Sg", "x")], has_more=True)


@needs_tools
@pytest.mark.parametrize("machine", [lambda: guesser("l", never="x"), lambda: guesser("é", never=["ch"])])
def test_hfst_and_foma_read_other_symbols_alike(machine, tmp_path):
    stems = ["zop", "x", "ü", "é", "ler", "ach", "c", "r"]
    assert "@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@" in att.dumps(machine())
    assert_tools_agree(machine(), [stem + "ler" for stem in stems], [stem + "+Pl" for stem in stems], tmp_path)


def test_a_guesser_that_knows_an_accent_can_be_written():
    assert f"0\t0\t{ACUTE}\t{ACUTE}\n" in att.dumps(guesser("a", ACUTE))


def test_a_letter_that_is_held_back_stays_apart_from_an_other_symbol():
    raw = weighted([("a", "a"), ANY], same("a", ACUTE, DOT), known=["a", ACUTE, DOT])
    machine = Transducer(in_canonical_order(raw.packed))
    assert ANY in machine.packed.pairs
    assert [machine.analyze(word) for word in ("az", "ạ" + ACUTE, "aa")] == [["az"], ["ạ" + ACUTE], []]


def test_mark_orders_are_all_the_equivalent_spellings():
    text = normalize("NFD", "a" + ACUTE + DOT + GRAVE + "b" + DOT + ACUTE)
    equivalent = {"".join(one) for one in permutations(text) if normalize("NFD", "".join(one)) == text}
    assert sorted(mark_orders(text)) == sorted(equivalent)


def test_marks_that_repeat_without_end_are_found_in_any_order():
    rng = random.Random(8)
    labels = [("1", "a", 0), ("2", ACUTE, 0), ("3", DOT, 0), ("4", GRAVE + DOT, 0), ("5", "a" + ACUTE, 0)]
    texts = {normalize("NFD", "a" + "".join(marks)) for marks in product([ACUTE, DOT, GRAVE, "a", ""], repeat=3)}
    for _ in range(40):
        raw, arcs, finals = random_machine(rng, labels)
        machine = mfst.loads(mfst.dumps(Transducer(in_canonical_order(raw.packed))))
        paths = [(0, "", "")]
        for state, upper, lower in paths:
            paths += [(to, upper + a, lower + b) for at, (a, b, _), to in set(arcs) if at == state and len(lower) < 4]
        pairs = {(upper, normalize("NFD", lower)) for state, upper, lower in paths if state in finals}
        for text in texts:
            assert machine.analyze(text) == sorted(upper for upper, lower in pairs if lower == text), (arcs, finals)


@pytest.mark.parametrize("character", ["\u0387", "\u1f71", "\u0958", "\u2126", "\uf900"])
def test_att_keeps_a_character_that_nfc_would_replace(character):
    replaced = normalize("NFC", character)
    machine = mfst.loads(mfst.dumps(transducer([("1", character)], [("2", replaced)])))
    assert machine.analyze(character) == machine.analyze(replaced) == ["1", "2"]
    assert f"\t1\t{character}\n" in att.dumps(machine)
    assert f"\t2\t{replaced[0]}" in att.dumps(machine)
