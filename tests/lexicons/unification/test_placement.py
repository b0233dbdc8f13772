"""Infixes and copies, with the other parts of the language."""

import pytest

from morphls.engine.explain.explanation import explain
from morphls.engine.export.composer import compose
from morphls.engine.guessing.guesser import Guesser
from morphls.ide.hover import hover
from morphls.lexicons.unification import placer
from morphls.lexicons.unification.chart import NotRegularError
from tests import compiling
from tests.cli.shell import run
from tests.data import CONFORMANCE
from tests.ide.marked import Marked, mark

FRAME = """
alphabet a b i k l m n s t u "-" "+":0
set Vowel := a i u
set Cons := b k l m n s t
type stem := sign
type root := morph & stem
type built := stem
type marker := morph
type whole := sign
"""
ROOTS = "lexicon root\n  sulat\n  alis\n"
PREFIXED = "combine marking := whole -> marker, stem\nword whole\n"
SUFFIXED = "combine marking := whole -> stem, marker\nword whole\n"
SAMPLE = str(CONFORMANCE / "additions" / "infixes.morph")


def grammar(entry, rule=PREFIXED, more="", roots=ROOTS):
    return f"{FRAME}{roots}affixes marker\n  {entry}\n{rule}{more}"


def morphology_of(*parts, **named):
    return compiling.compiled(grammar(*parts, **named)).morphology


def assert_words(text, expected):
    """By generation, analysis, the derivation and the transducer, and with no diagnostic."""
    assert compiling.codes(text) == []
    morphology = compiling.compiled(text).morphology
    assert {word for _, word in compose(morphology).words()} == set(expected.split())
    for reading, word in morphology.words():
        assert reading in morphology.analyze(word)
        assert word in morphology.generate(reading)
        assert sorted({one.surface for one in morphology.derivations(reading)}) == morphology.generate(reading)


@pytest.mark.parametrize(
    ("entry", "rule", "expected"),
    [
        ('m "um" after /Cons?/', PREFIXED, "sumulat umalis"),
        ('m "um" after /Cons/', PREFIXED, "sumulat"),
        ('m "n" after /.* Vowel/', PREFIXED, "sulant alins"),
        ('m "n" after /.*/', PREFIXED, "sulatn alisn"),
        ('m /"um" | "in"/ before /Vowel .*/', SUFFIXED, "sumulat sinulat umalis inalis"),
        ('m "n" before /Cons Vowel Cons?/', SUFFIXED, "sunlat anlis"),
        ("m copy first /Cons? Vowel/", PREFIXED, "susulat aalis"),
        ('m "-" copy first /Cons? Vowel Cons/', PREFIXED, "sul-sulat al-alis"),
        ('m "-" copy last /Vowel Cons/', SUFFIXED, "sulat-at alis-is"),
        ("m copy all", PREFIXED, "sulatsulat alisalis"),
        ('m "-" copy all', SUFFIXED, "sulat-sulat alis-alis"),
        ("m copy first /Cons? Vowel/ [FORM /Cons ./]", PREFIXED, "susulat"),
    ],
)
def test_each_placement(entry, rule, expected):
    assert_words(grammar(entry, rule), expected)


def test_an_insertion_goes_with_the_symbol_before_it_in_the_word():
    rule = "rule link := 0:i <=> m _ u if marker\nrule onset := 0:k <=> # _ u if marker\n"
    assert_words(grammar('m "um" after /Cons?/', more=rule), "sumiulat kumalis")


def test_a_rule_that_applies_only_across_an_infix_is_not_dead():
    assert_words(grammar('m "um" after /Cons?/', more="rewrite r\n  s -> t / _ u m\n"), "tumulat umalis")


def test_a_filter_does_not_see_the_form_of_a_copy():
    more = "rewrite r\n  s -> t / _ u if [FORM /s .*/]\n"
    assert_words(grammar("m copy first /Cons? Vowel/", more=more), "sutulat aalis")


def test_a_ranking_chooses_an_infix_by_the_daughter_after_it():
    more = 'ranking r\n  marker -> "in" when _ [FORM /s .*/]\n  marker -> "um"\n'
    assert_words(grammar("m _ after /Cons?/", more=more), "sinulat umalis")


def test_a_listed_word_blocks_one_with_an_infix():
    more = 'type listed := morph & whole\nlexicon listed blocking\n  alis "lais"\n'
    assert_words(grammar('m "um" after /Cons?/', more=more), "sumulat lais")
    assert morphology_of('m "um" after /Cons?/', more=more).analyze("umalis") == []


def test_the_form_of_a_morph_stays_its_own():
    rule = "combine marking := whole -> marker, root & [FORM /s u .*/]\nword whole\nword root\n"
    assert_words(grammar('m "in" after /Cons?/', rule), "sinulat sulat alis")


def test_a_shared_form_holds_the_infix_of_its_sign():
    rule = """type echo := morph
affixes echo
  again _
combine marking := built -> marker, root
combine doubling := whole -> built & [FORM #f], echo & [FORM #f]
word whole
"""
    assert_words(grammar('m "um" after /Cons?/', rule), "sumulatsumulat umalisumalis")


def test_the_part_of_a_compound_that_is_copied_compiles_and_the_whole_does_not():
    compounds = "combine compounding := built -> stem, root\n"
    transducer = compose(morphology_of("m copy first /Cons* Vowel/", more=compounds))
    assert transducer.analyze("susulatalisalis") == ["sulat+alis+alis"]
    morphology = morphology_of("m copy all", more=compounds)
    assert morphology.analyze("sulatalissulatalis") == ["sulat+alis"]
    with pytest.raises(NotRegularError, match="`marking` copies a base that can be of any length"):
        compose(morphology)
    assert ("sulat+alis", "sulatalissulatalis") in compose(morphology, 3).words()


def test_a_rule_may_put_infixes_and_copies_into_its_own_result():
    entries = 'um "um" after /Cons?/\n  red copy first /Cons? Vowel/\n  all "-" copy all\n  ka "ka"\n'
    text = f"{FRAME}{ROOTS}lexicon marker\n  {entries}combine marking := built -> marker, stem\nword stem\n"
    assert compiling.codes(text) == []
    morphology = compiling.compiled(text).morphology
    assert morphology.analyze("kumakasulat") == ["um+ka+ka+sulat", "um+red+ka+sulat"]
    assert morphology.analyze("sumumulat") == ["um+um+sulat"]
    assert morphology.analyze("umalis-umalis") == ["all+um+alis"]
    assert morphology.generate("red+um+sulat") == ["susumulat"]
    assert morphology.analyze("umsulat") == []


@pytest.mark.parametrize(
    ("entry", "rule", "word"),
    [
        ("m copy all", PREFIXED, "sulatsulat"),
        ("m copy all", SUFFIXED, "sulatsulat"),
        ('m "um" before /Vowel .*/', SUFFIXED, "sumulat"),
    ],
)
def test_a_word_costs_nothing_for_the_other_entries(entry, rule, word, monkeypatch):
    def steps(roots):
        morphology, calls, read = morphology_of(entry, rule, roots=roots), [], placer.read
        with monkeypatch.context() as patch:
            patch.setattr(placer, "read", lambda *given: calls.append(given) or read(*given))
            assert morphology.analyze(word) == ["sulat"]
            assert morphology.generate("sulat") == [word]
        return len(calls)

    others = "".join(f"  sa{b}{c}{d}\n" for b in "bklmnst" for c in "aiu" for d in "bklmnst")
    assert steps(ROOTS + others) == steps(ROOTS + "  sabab\n")


@pytest.mark.parametrize(
    ("entry", "word"), [('m "um" after /Cons?/', "tumakbu"), ("m copy first /Cons? Vowel/", "tatakbu")]
)
def test_a_new_stem_is_guessed(entry, word):
    assert "takbu" in Guesser(morphology_of(entry)).readings([word])


@pytest.mark.parametrize(
    ("entry", "found"),
    [
        ("m /a | i/ copy all", "not-allowed"),
        ('m "um" after /a:i/', "not-allowed"),
        ('m "um" after /Consonant/', "undeclared-symbol"),
        ('m "um" after /a & i/', "type-clash"),
    ],
)
def test_a_fault_is_reported_once(entry, found):
    assert compiling.codes(grammar(entry)) == [found]


@pytest.mark.parametrize(
    ("entry", "rule", "context", "shown"),
    [
        ('m "um" after /Cons?/', PREFIXED, "m _", "s u m u:i l a t"),
        ('m "um" before /Vowel .*/', SUFFIXED, "m _", "s u m u:i l a t"),
        ("m copy first /Cons? Vowel/", PREFIXED, "u s _", "s u s u:i l a t"),
        ('m "um" after /Cons?/', PREFIXED, "s _ l", None),
    ],
)
def test_an_open_filter_is_found_where_the_word_has_its_context(entry, rule, context, shown):
    roots = "type classed := root & [WEAK bool]\nlexicon classed\n  sulat\n"
    found = compiling.check(grammar(entry, rule, f"rule r := u:i <=> {context} if [WEAK +]\n", roots))
    assert [one.code for one in found] == (["open-filter"] if shown else [])
    assert shown is None or ("`sulat`" in found[0].message and shown in found[0].message)


def test_the_open_filter_of_a_step_is_found_where_infixes_nest():
    roots = "type classed := root & [WEAK bool]\nlexicon classed\n  sulat\n"
    rule = "combine marking := built -> marker, stem\nword stem\n"
    text = grammar('m "um" after /Cons?/', rule, "rewrite r\n  u -> i / m _ l if [WEAK +]\n", roots)
    assert compiling.codes(text) == ["open-filter"]


def test_an_endless_insertion_is_found_where_every_word_has_an_infix():
    assert compiling.codes(grammar('m "um" after /Cons?/', more="alphabet 0:a\n")) == ["unbounded"]


def test_an_infix_may_inherit_its_form():
    text = f"""{FRAME}{ROOTS}enum voice := actor | patient
type voiced := marker & [VOICE voice]
node Voice
  <actor> == um
  <patient> == in
affixes voiced by <{{VOICE}}>
  m after /Cons?/ Voice
{PREFIXED}"""
    assert_words(text, "sumulat sinulat umalis inalis")


def test_an_entry_that_never_has_a_base_is_unused():
    assert "unused-morph" in compiling.codes(grammar('m "um" after /Cons?/', SUFFIXED))


def test_an_edit_to_a_set_moves_the_infix():
    text = grammar('m "n" after /Cons? Vowel*/')
    workspace = compiling.workspace_of(text)
    assert workspace.compile(compiling.ROOT).morphology.generate("sulat") == ["sunlat"]
    workspace.files.edit(compiling.ROOT, text.replace("Vowel := a i u", "Vowel := a i"))
    assert workspace.compile(compiling.ROOT).morphology.generate("sulat") == ["snulat"]


def test_why_names_the_pattern_that_does_not_match():
    (miss,) = explain(morphology_of('m "um" after /Cons/'), None, "alis").misses
    assert miss.reasons[0].message == "`m` has a pattern that matches no beginning of `alis`"


def test_why_spells_the_word_in_its_order():
    lines = [line.split() for line in run("why", SAMPLE, "sumusulat").out.splitlines()]
    assert lines[lines.index(["lexical", *"sumusulat"]) - 1] == ["ongoing", "actor", "ongoing", "sulat"]


def test_hover_says_where_an_infix_goes_and_spells_a_word_in_its_order():
    text = grammar('actor "um" after /Cons?/', more="test words\n  sulat <=> sumulat\n")
    entry, word = (hover(*Marked(mark(text, at)).cursor).markdown for at in ("act‸or", "sumu‸lat"))
    assert "longest beginning that matches `/Cons?/`" in entry and "sumulat" in entry
    assert ["morph", "sulat", "actor", "sulat"] in [line.split() for line in word.splitlines()]


def test_glosses_mark_infixes_and_copies():
    lines = run("text", SAMPLE, "--format", "gloss", input="sumusulat salagalaga").out.splitlines()
    assert lines[1].split() == ["s<um>u~sulat", "salaga~laga"]
    assert lines[2].split() == ["<ACTOR>ONGOING~sulat", "salaga~ECHO"]
