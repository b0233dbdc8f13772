"""Any lexicon works with any stages, and look-up, derivations and the transducer agree."""

import random

import pytest

from morphls.engine import side
from morphls.engine.export.composer import compose
from morphls.limits import LIMITS, EndlessError, LimitError
from tests.compiling import compiled
from tests.engine.branches import between, of_lexc, of_morph, rules, with_stages
from tests.stages.tables import one_by_one, random_stages

LEXC = """Multichar_Symbols +N +Sg +Pl @P.F.x@ @D.F.x@
LEXICON Root
ab N ;
@P.F.x@b N ;
LEXICON N
+N+Sg:0 # ;
@D.F.x@+N+Pl:@D.F.x@a # ;
"""
MORPH = """
alphabet a b
enum number := Sg | Pl
type counted := sign & [NUM number]
type stem := morph & counted
type ending := morph & counted
type noun := counted
lexicon stem
  ab
  b [NUM Sg]
affixes ending
  sg "" [NUM Sg]
  pl "a" [NUM Pl]
combine noun := noun & [NUM #n] -> stem & [NUM #n], ending & [NUM #n]
word noun tags "N" NUM
"""
WORDS = {("a", "b", "+N", "+Sg"): "ab", ("a", "b", "+N", "+Pl"): "aba", ("b", "+N", "+Sg"): "b"}

either_lexicon = pytest.mark.parametrize("kind", ["lexc", "morph"])


@pytest.fixture(scope="module")
def lexicons():
    return {"lexc": of_lexc(LEXC), "morph": of_morph(MORPH)}


def relation_by_hand(below, above):
    found = {}
    for upper, lower in WORDS.items():
        for reading, first in one_by_one(above, upper).items():
            for word, second in one_by_one(below, lower).items():
                pair = "".join(reading), "".join(word)
                found[pair] = min(first + second, found.get(pair, float("inf")))
    return found


def by_weight(pairs):
    return sorted(pairs, key=lambda pair: pair[::-1])


@either_lexicon
@pytest.mark.parametrize("seed", range(16))
def test_random_stages_on_both_sides(lexicons, kind, seed):
    rng = random.Random(seed)
    below = random_stages(rng, "ab", 3)
    above = random_stages(rng, ["+N", "+Sg", "+Pl"], 2)
    expected, source = relation_by_hand(below, above), with_stages(lexicons[kind], below, above)
    assert set(source.words()) == expected.keys()
    readings, words = ({pair[side] for pair in expected} for side in (0, 1))
    for relation in (source, compose(source)):
        for reading in sorted({*readings, "b+N+Pl", "ab+N+Sg"})[:6]:
            wanted = [(word, weight) for (other, word), weight in expected.items() if other == reading]
            assert relation.weighted_words(reading) == by_weight(wanted)
            assert relation.generate(reading) == sorted(word for word, _ in wanted)
        for word in sorted({*words, "ba", "ab"})[:6]:
            wanted = [(reading, weight) for (reading, other), weight in expected.items() if other == word]
            assert relation.weighted_analyses(word) == by_weight(wanted)
            assert relation.analyze(word) == sorted(reading for reading, _ in wanted)
    for reading, word in sorted(expected)[:3]:
        derivation = source.derivations(reading, word)[0]
        assert (derivation.reading, derivation.surface) == (reading, word)
        assert [level.input for level in derivation.below[1:]] == [level.output for level in derivation.below[:-1]]
        assert "".join(map(derivation.surface_of, range(len(derivation.morphs)))) == word


@either_lexicon
def test_a_paradigm_goes_through_the_stages(lexicons, kind):
    source = with_stages(lexicons[kind], rules(raising="a -> e || _ .#."), rules(short='"+N" -> 0'))
    assert source.paradigm("ab") == [("ab+Pl", "abe"), ("ab+Sg", "ab")]


@either_lexicon
def test_analysis_and_generation_may_differ(lexicons, kind):
    morphology, base = lexicons[kind]
    lenient = between(base, rules(typing="b (->) p"), direction="analysis")
    source = morphology.with_branches([between(base, direction="generation"), lenient])
    for relation in (source, compose(source)):
        assert (relation.analyze("apa"), relation.generate("ab+N+Pl")) == (["ab+N+Pl"], ["aba"])
    assert [one.surface for one in source.analyses("apa")] == ["apa"]


@either_lexicon
def test_a_fallback_has_only_the_words_that_the_others_lack(lexicons, kind):
    morphology, base = lexicons[kind]
    stages = rules(slip="a (->) 0 || .#. _"), rules(mark='?* 0:"+Err"')
    source = morphology.with_branches([base, between(base, *stages, direction="analysis", is_fallback=True)])
    for relation in (source, compose(source)):
        assert (relation.analyze("b"), relation.analyze("ba")) == (["b+N+Sg"], ["ab+N+Pl+Err"])


def test_a_flag_that_a_stage_writes_is_obeyed_with_those_of_the_lexicon():
    text = "Multichar_Symbols +Mass +Pl @D.F.x@\nLEXICON Root\na+Mass:a N ;\nb N ;\nLEXICON N\n# ;\n"
    opened = of_lexc(text + "@D.F.x@+Pl:@D.F.x@s # ;")
    source = with_stages(opened, above=rules(convert='"+Mass" -> "@P.F.x@"'))
    for relation in (source, compose(source)):
        assert [relation.analyze(word) for word in ("a", "as", "bs")] == [["a"], [], ["b+Pl"]]
        assert [relation.generate(reading) for reading in ("a", "a+Pl")] == [["a"], []]


def test_any_symbol_matches_those_that_only_a_stage_names():
    source = with_stages(of_lexc('LEXICON Root\n< ?+ "+Guess":0 > # ;'), rules(one="k -> g || _ .#.", two="g -> ğ"))
    for relation in (source, compose(source)):
        assert relation.generate("Gžk+Guess") == ["Gžğ"]
        assert relation.analyze("Gžğ") == ["Gžg+Guess", "Gžk+Guess", "Gžğ+Guess"]


def test_blocking_holds_under_stages():
    opened = of_morph(MORPH + 'type odd := morph & noun\nlexicon odd blocking\n  ab "bb" [NUM Pl]')
    source = with_stages(opened, rules(voicing="b -> p || _ .#."), rules(short='"+N" -> 0'))
    for relation in (source, compose(source)):
        assert (relation.generate("ab+Pl"), relation.analyze("bp"), relation.analyze("aba")) == (["bp"], ["ab+Pl"], [])


def test_two_twolc_files_apply_in_the_order_imported():
    files = {
        "a.lexc": "LEXICON Root\nab # ;",
        "one.twolc": 'Alphabet a b c ; Rules "r" a:c <=> _ b ;',
        "two.twolc": 'Alphabet a b c d ; Rules "s" b:d <=> c _ ;',
    }

    def words(*names, text=""):
        return list(compiled("".join(f'import "{name}"\n' for name in names) + text, files).morphology.words())

    assert words("a.lexc", "one.twolc", "two.twolc") == [("ab", "cd")]
    assert words("a.lexc", "two.twolc", "one.twolc") == [("ab", "cb")]
    assert words("one.twolc", "two.twolc", text="word morph\nlexicon morph\n  ab") == [("ab", "cd")]


def test_only_a_loop_on_the_way_to_a_result_is_endless():
    text = "LEXICON Root\na L ;\nLEXICON L\n0:b L ;\nc:c # ;"
    with pytest.raises(EndlessError, match="the entry `0:b` of `L`"):
        of_lexc(text)[0].generate("ac")
    assert with_stages(of_lexc(text), rules(filter="~$b")).generate("ac") == ["ac"]
    with pytest.raises(EndlessError):
        with_stages(of_lexc("LEXICON Root\na # ;"), rules(padding="a 0:b*")).generate("a")


def test_rules_alone_give_all_lexical_strings_or_say_that_they_do_not(monkeypatch):
    def analysed(pairs, word):
        return compiled('import "a.twolc"', {"a.twolc": f"Alphabet a b {pairs} ; Rules"}).morphology.analyze(word)

    every = analysed("a:b", "b" * 9)
    assert len(every) == 2**9 > LIMITS.expansions and not hasattr(every, "note")
    assert "infinitely many" in analysed("a:0", "b").note
    monkeypatch.setattr(LIMITS, "steps", 200)
    some = analysed("a:0 c:0 d:0 e:0", "bbbbbb")
    assert "bbbbbb" in some and "too many" in some.note


@either_lexicon
def test_forgetting_what_was_learnt_changes_no_answer(lexicons, kind, monkeypatch):
    source = with_stages(lexicons[kind], rules(one="a -> e || _ .#.", two="b -> p || _ e"))
    first = source.branches[0].lower.walks
    monkeypatch.setattr(side, "MOST_LEARNT", 1)
    monkeypatch.setattr(side, "CHECK_EVERY", 1)
    for _ in range(2):
        assert (source.analyze("ape"), source.generate("ab+N+Pl")) == (["ab+N+Pl"], ["ape"])
    assert source.branches[0].lower.walks.stage is not first.stage


def test_many_guessers_under_rules_that_delete_freely_stay_within_the_steps(monkeypatch):
    guessers = "".join(f"< [a | b | c]* {' '.join('abc'[n // 3**i % 3] for i in range(3))} > T ;\n" for n in range(27))
    text = f"Multichar_Symbols +T ^X\nLEXICON Root\n{guessers}LEXICON T\n# ;"
    source = with_stages(of_lexc(text), rules(**{f"of_{x}": f'{x} -> 0 || _ ?* "^X"' for x in "abc"}))
    monkeypatch.setattr(LIMITS, "steps", 1500)
    assert (source.analyze("abca"), source.analyze("ab")) == (["abca"], [])
    with pytest.raises(LimitError):
        source.branches[0].analyser("abca").beginnings("abca", source.branches[0].lexicon)


def test_the_guesses_of_many_rules_do_not_multiply_in_generation(monkeypatch):
    letters = "bcdfghjklmnpqr"
    guessing = rules(**{letter: f"{letter} -> {letter.upper()} || _ ?* z" for letter in letters})
    source = with_stages(of_lexc(f"LEXICON Root\n{letters}z # ;"), guessing)
    monkeypatch.setattr(LIMITS, "steps", 3000)
    assert source.generate(letters + "z") == [letters.upper() + "z"]
