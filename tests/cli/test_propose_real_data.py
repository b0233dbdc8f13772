"""What tables from the field ask of `propose`: several entries, new combinations, typos, and every construct."""

import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import morphls
from morphls.cli.propose_job import Settings, job_in_new_process
from tests.cli.shell import run
from tests.cli.test_propose import ENTRIES, GRAMMAR, TABLE

CASES = Path(__file__).parent / "propose_cases"

TWO_FEATURES = """alphabet a e i k l m n o s t u
enum num := sg | pl
enum singular := a | o | u
enum plural := e | i
type numbered := sign & [NUM num]
type classed := numbered & [SINGULAR singular, PLURAL plural]
type stem := morph & classed
type ending := morph & classed
type noun := numbered
affixes ending
  singular  $1{"a" | "o" | "u"}  [NUM sg, SINGULAR $1{a | o | u}]
  plural    $1{"e" | "i"}        [NUM pl, PLURAL $1{e | i}]
combine noun := noun -> stem, ending  sharing NUM SINGULAR PLURAL
word noun tags NUM
lexicon stem
"""
MODEL = '  mesa "mes" [SINGULAR a, PLURAL e]\n'

INFIXES = """alphabet a i k l m n r s t u d D:d "+"
set Vowel := a i u
set Cons := k l m n r s t d
enum form := past | present | passive
type inflected := sign & [VFORM form]
type root := morph
type marker := morph & inflected
type ending := morph & inflected
type verb := inflected
lexicon root
  kain
affixes marker
  past     "um" after /Cons?/        [VFORM past]
  present  copy first /Cons? Vowel/  [VFORM present]
  passive  "in" after /Cons?/        [VFORM passive]
affixes ending
  none  ""    [VFORM ~passive]
  an    "an"  [VFORM passive]
combine verb := verb -> marker, root, ending  sharing VFORM
word verb tags VFORM
rule tapping := D:r <=> _ Vowel
"""


@pytest.fixture
def propose(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def propose(grammar, table, *options, before=()):
        Path("g.morph").write_text(grammar, "utf-8")
        Path("t.tsv").write_text(table, "utf-8")
        ran = run(*before, "propose", *options, "g.morph", "t.tsv")
        Path("stems.tsv").write_text(ran.out, "utf-8")
        Path("grown.morph").write_text('import "g.morph"\nlexicon morph from "stems.tsv"\n')
        return ran

    return propose


def table(lemma, **words):
    return "".join(f"{lemma}\t{word}\t{tags}\n" for tags, word in words.items())


def entries(ran):
    return [tuple(row.split("\t")) for row in ran.out.splitlines()[1:]]


def case(name):
    return [(CASES / name).with_suffix(suffix).read_text("utf-8") for suffix in (".morph", ".tsv")]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two-entries", [("tak", "tak", "root & [VOICE AV]"), ("tak", "tak", "root & [VOICE PV]")]),
        ("reduplication", [("tata", "tata", "root")]),
        ("ignores-lemma", [("pukpok", "pukpok", "root & [CLASS mang]"), ("pili", "pili", "root & [CLASS mang]")]),
    ],
)
def test_small_cases(propose, name, expected):
    assert entries(propose(*case(name))) == expected


def test_variants_in_one_cell_may_come_from_two_entries(propose):
    ran = propose(GRAMMAR, "tag\ttag\tN;sg\ntag\ttage\tN;pl\ntag\ttags\tN;pl\n")
    assert len(entries(ran)) == 2
    assert morphls.load("grown.morph").generate("tag+N+pl") == ["tage", "tags"]


def test_the_lemma_s_spelling_wins_even_in_a_class_that_has_no_model(propose):
    grammar, rows = case("ignores-lemma")
    ran = propose(grammar.replace("  pili [CLASS mang]\n", ""), rows)
    assert [form for _, form, _ in entries(ran)] == ["pukpok", "pili"]


def test_a_form_does_not_take_in_an_ending_of_the_lemma_that_rules_delete(propose):
    grammar = TWO_FEATURES + MODEL + "rewrite elision\n  e -> 0 / _ (a | e)\n"
    assert entries(propose(grammar, table("kates", sg="kata", pl="kate")))[0][1] == "kat"


def test_a_form_keeps_the_lemma_s_capital_where_a_rule_would_supply_it(propose):
    grammar = TWO_FEATURES + MODEL + "alphabet K\nrewrite capital\n  k -> K / # _\n"
    assert entries(propose(grammar, table("Kata", sg="Kata", pl="Kate")))[0][1] == "Kat"


@pytest.mark.parametrize("lexicon", [MODEL, ""])
def test_values_are_combined_as_no_entry_has_them(propose, lexicon):
    ran = propose(TWO_FEATURES + lexicon, table("kilo", sg="kilo", pl="kili"))
    assert entries(ran) == [("kilo", "kil", "stem & [PLURAL i, SINGULAR o]")]
    assert morphls.load("grown.morph").generate("kilo+pl") == ["kili"]


def test_a_combination_that_a_principle_forbids_is_not_proposed(propose):
    grammar = TWO_FEATURES + MODEL + "principle p := stem & [SINGULAR o] => [PLURAL e]\n"
    assert entries(propose(grammar, table("kilo", sg="kilo", pl="kili"))) == []


def test_it_is_said_when_combinations_were_left_untried(propose, monkeypatch):
    monkeypatch.setattr("morphls.limits.LIMITS.combinations", 1)
    ran = propose(TWO_FEATURES + MODEL, table("kilu", sg="kilu", pl="kili"))
    assert entries(ran) == []
    assert "the limit `combinations`" in ran.err


def test_misses_are_allowed_up_to_a_number_and_named(propose):
    ran = propose(GRAMMAR, TABLE, "--allow-misses", "1")
    assert ran.out == ENTRIES + "held\theld\tstem & [CLASS e-plural]\n"
    assert ran.err == (
        "t.tsv:5: proposed `held`, but for 1 cell\n"
        "  held+N+pl: the table has helden; it gives helde\n"
        "proposed: 3 of 3 lemmas, 1 with misses\n"
    )
    assert entries(propose(GRAMMAR, TABLE + "held\theldu\tN;du\n", "--allow-misses", "1"))[-1][0] == "tag"


def test_known_lemmas_are_left_out_on_request(propose):
    ran = propose(*case("ignores-lemma"), "--skip-known")
    assert [name for name, _, _ in entries(ran)] == ["pukpok"]
    assert ran.err == "proposed: 1 of 1 lemma, 1 more known already\n"


def test_a_lemma_that_is_known_in_part_gets_the_entry_that_it_lacks(propose):
    grammar, rows = case("two-entries")
    ran = propose(grammar + "lexicon root\n  tak [VOICE AV]\n", rows, "--skip-known")
    assert entries(ran) == [("tak", "tak", "root & [VOICE PV]")]


@pytest.mark.parametrize(
    ("lemma", "words", "form"),
    [
        ("sulat", "sumulat susulat sinulatan", "sulat"),
        ("sumulat", "sumulat susulat sinulatan", "sulat"),
        ("write", "sumulat susulat sinulatan", "sulat"),
        ("lakad", "lumakad lalakad linakaran", "lakaD"),
    ],
)
def test_a_stem_is_found_around_infixes_and_copies(propose, lemma, words, form):
    rows = table(lemma, **dict(zip(["past", "present", "passive"], words.split(), strict=True)))
    assert entries(propose(INFIXES, rows)) == [(lemma, form, "root")]


def test_a_form_is_found_through_ordered_rules_into_another_script(propose):
    steps = "alphabet か き こ\nrewrite kana\n  t -> k\n  k a -> か, k i -> き, k e -> こ\naccept a\n  か -> き\n"
    ran = propose(TWO_FEATURES + MODEL + steps, table("きか", sg="きか", pl="きこ"))
    assert re.fullmatch("(き|[kt]i)[kt]", entries(ran)[0][1])
    assert morphls.load("grown.morph").generate("きか+pl") == ["きこ"]


def test_a_shared_form_is_named_where_it_closes_the_lexicon(propose):
    grammar, rows = case("reduplication")
    ran = propose(grammar + 'ranking r\n  hy -> "-"\n', rows)
    assert ran.status == 2
    assert "shares the FORM of its stems" in ran.err


def outcome_of(task):
    return job_in_new_process(str(CASES / "reduplication.morph"), Settings({"+N+SG"}, 0, False))(task)


def test_a_new_process_can_do_a_lemma_and_send_its_outcome_back():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        outcome = pool.submit(outcome_of, ("tata", {"+N+SG": ["tata"]})).result()
    assert outcome == ("exact", [("tata", "tata", "root")], [])
