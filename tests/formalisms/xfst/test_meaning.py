"""What expressions and commands mean. The expected values are model-labelled."""

import pytest

from tests.formalisms.xfst.scripts import outputs, script_of, stages_of, weighted_outputs


@pytest.mark.parametrize(
    ("expression", "word", "expected"),
    [
        ("a -> b || c _ d", "cadaz", "cbdaz"),
        ("a (->) b", "aa", "aa ab ba bb"),
        ("a -> b || b _", "baa", "bba"),
        ("a -> b // b _", "baa", "bbb"),
        ("a -> b \\\\ _ b", "aab", "bbb"),
        ("a -> b , b -> a", "ab", "ba"),
        ("a -> b || _ .#. ,, a -> c || .#. _", "aaa", "cab"),
        ("[..] -> e || b _ b", "bbb", "bebeb"),
        ("a+ -> x", "aa", "x xx"),
        ("a+ @-> x", "aa", "x"),
        ("a+ @> x", "aa", "xx"),
        ("a a @-> x", "aaa", "xa"),
        ("a a ->@ x", "aaa", "ax"),
        ("a+ @-> %[ ... %]", "baab", "b[aa]b"),
        ("b <- a", "b", "a b"),
        ("? -> x || a _", "aza", "axa"),
        ("a -> ~[?*]", "ba", ""),
        ("a => b _", "aba", ""),
        ("{go}:{went} .P. [?* 0:{ed}]", "go", "went"),
        ("{go}:{went} .P. [?* 0:{ed}]", "mow", "mowed"),
        ("[a:b | a:c] .O. c .O. d", "a", "c"),
        ("[a:b | c:d] .-u. a", "c", "d"),
        ("[a:b | c:d] .-l. d", "c", ""),
        ("~$a", "zz", "zz"),
        ("[a b] ./. x", "axxb", "axxb"),
        ("[a b] ./. x", "abx", ""),
        ("?:a .o. a:?", "z", "a \ufffc"),
        ("a:x <> b", "ba", "bx"),
        ('"\\u00e4":%0', "ä", "0"),
    ],
)
def test_an_expression(expression, word, expected):
    assert outputs(stages_of(f"regex {expression} ;"), word) == expected.split()


@pytest.mark.parametrize(
    ("expression", "word", "hfst", "foma"),
    [
        ("a <- b || a _", "aaa", "aaa aab aba", "aaa aab aba abb"),
        ("a b @-> x , a @-> y", "ab", "x", "x yb"),
        ("0 -> x || a _ b", "ab", "axb", "ab axb axxb"),
        ("a -> b , c (->) d", "c", "d", "c d"),
    ],
)
def test_where_the_dialects_part(expression, word, hfst, foma):
    for name, expected in (("a.xfst", hfst), ("a.foma", foma)):
        assert outputs(stages_of(f"regex {expression} ;", name), word, longest=4) == expected.split()


def test_weights_add_up_and_the_least_wins():
    stages = stages_of("regex [a (->) b::1.5] .o. [b (->) c::1 , a (->) c::4] ;")
    assert weighted_outputs(stages, "a") == {("a",): 0, ("b",): 1.5, ("c",): 2.5}


@pytest.mark.parametrize(
    ("script", "word", "expected"),
    [
        ("define Twice(X) X X ;\nregex Twice(a:b) ;", "aa", "bb"),
        ("define Both(X, Y) X .o. Y ;\nregex Both(a -> b || _ c, b -> d) ;", "ac", "dc"),
        ("define A a ;\ndefine A A:b ;\nregex A ;", "a", "b"),
        ("regex a:b ;\ndefine Top\nregex Top Top ;", "aa", "bb"),
        ("regex b:c ;\nregex a:b ;\ncompose net", "a", "c"),
        ("regex a:b ;\nregex c ;\nturn stack\nconcatenate net\ninvert net", "bc", "ac"),
        ("define A a:b ;\npush A\nsave stack a.hfst\nclear stack", "a", "b"),
        ('regex a:b ;\nsave stack x.hfst\nclear stack\nregex @"x.hfst".i ;', "b", "a"),
        ("regex a:x ;\nsubstitute symbol b c for x", "a", "b c"),
        ("define New b:c ;\nregex a x ;\nsubstitute defined New for x", "ab", "ac"),
        ('regex ["@P.F.x@" a | b] "@R.F@" ;\neliminate flag F', "a", "a"),
        ('regex ["@P.F.x@" a | b] "@R.F@" ;\neliminate flags', "b", ""),
        ("regex a:b ;\napply down\nregex c ;\nEND;\nprint words\nquit\nregex d ;", "a", "b"),
    ],
)
def test_a_script(script, word, expected):
    assert outputs(stages_of(script), word) == expected.split()


def test_foma_has_abbreviations_and_signs_of_its_own():
    assert outputs(stages_of("def A a ∪ b;\nre [A × c] ∘ ¬∅;\ninv", "a.foma"), "c") == ["a", "b"]


def test_a_composition_stays_a_cascade_of_its_named_rules():
    text = "define A a -> b ;\ndefine B [b -> c] .o. [c -> d] ;\ndefine Both A .o. B ;\nregex Both .o. d -> e ;"
    assert [stage.name for stage in stages_of(text)] == ["A", "B (1)", "B (2)", "d -> e"]
    assert [stage.name for stage in stages_of(text, inverted=True)] == ["d -> e", "B (2)", "B (1)", "A"]


def test_an_edit_compiles_only_what_it_changes():
    text = "define V p | q ;\ndefine A r -> s || V _ ;\ndefine B s -> t || _ u ;\nregex A .o. B ;"
    before = script_of(text).result
    for step in before.steps:
        step.term.compile()
    moved = script_of(f"! A comment.\n{text.replace('_ u', '_ u u')}").result
    assert [step.term.is_done for step in moved.steps] == [True, False]
    assert [step.term.is_done for step in script_of(text.replace("p | q", "p | q | q q")).result.steps] == [False, True]
    assert not before.term.is_done


def test_many_forbidden_stretches_do_not_multiply():
    pairs = " | ".join(f'$["+D{later}" ?* "+D{earlier}"]' for later in range(7) for earlier in range(later + 1))
    (stage,) = stages_of(f"~[ {pairs} ] ;", "filter.regex")
    assert len(stage.transducer) == 8
