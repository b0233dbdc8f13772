"""Random grammars, from source and as transducers."""

import random
from contextlib import suppress

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.engine.export.composer import compose
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.network import Network
from tests.compiling import compiled
from tests.fst.runtime.judges import assert_tools_agree, needs_tools, with_near_misses
from tests.properties.test_inversion import random_grammar

FRAME = """
alphabet a b s h sh é e "\u0301" "\u0323" "-" "+":0 "{A}":a "{A}":é "{A}":0 "^":"\u0301" "^":0
enum f := N | Nb | é
type base := sign & [F f, G bool]
type stem := morph & base
type suffix := morph & base
type inner := base
type whole := base
"""


def awkward_grammar(rng):
    """Names, forms and tags that can be cut in several ways, with accents apart from their letters."""

    def form():
        if rng.random() < 0.2:
            return rng.choice(["/(a | b | sh) (a | b | e)? (s | h)?/", "/s h | sh/", "/a?/", '$1{"a" | "b"}'])
        pieces = ["a", "b", "s", "h", "é", "e", "+", "-", "{A}", "a^", "e\u0323", "a^\u0323"]
        return '"' + "".join(rng.choices(pieces, k=rng.randint(0, 3))) + '"'

    def features():
        return rng.choice(["base", "[F N]", "[F ~N]", "[G +]", "[F é, G -]"])

    def entries(count):
        names = ["a", "ab", "a+b", "b", "sh", "é", "e", "N", "Nb", "a+N", "a b", "한", "ạ́"]
        return [f'  "{rng.choice(names)}" {form()} {features()}' for _ in range(count)]

    def combine(name, mother, *daughters):
        extra = rng.choice(["", "", "", " & [SURFACE ~/.* s h .*/]", " & [FORM /.* \\b/]"])
        return f"combine {name} := {mother} & [F #f, G #g]{extra} -> " + ", ".join(
            daughter + rng.choice(["", " & [F #f]", " & [F #f, G #g]", " & [F #f, G #g]"]) for daughter in daughters
        )

    lines = ["lexicon stem", *entries(4), "affixes suffix", *entries(2)]
    lines += ["lexicon stem blocking", *entries(1)] * (rng.random() < 0.4)
    lines += ["affixes suffix blocking", *entries(1)] * (rng.random() < 0.2)
    lines += ["affixes stem", *entries(1)] * (rng.random() < 0.2)
    lines += [combine("bare", "inner", "stem"), combine("ended", "whole", "inner", "suffix")]
    recursion = rng.choice([(), (), (), ("inner", "stem"), ("stem", "inner"), ("stem", "inner", "suffix")])
    lines += [combine("compound", "inner", *recursion)] * bool(recursion)
    lines += [
        f"word {rng.choice(['whole', 'whole', 'inner | whole'])} " + rng.choice(["tags F", "tags F G", "tags G", ""])
    ]
    rules = [
        f'rule r1 := "{{A}}":é <=> _ if {features()}',
        'rule r2 := "{A}":0 => _ "+" ; # _',
        f"rule r3 := 0:h <=> {rng.choice(['#', 's', 'a'])} _ {rng.choice(['a', 'b', '#'])} if {features()}",
        f'rule r4 := "^":0 <=> _ .* b if {features()}',
        "rule r5 := s:sh => _ .* é",
    ]
    return FRAME + "\n".join(lines + rng.sample(rules, rng.randint(0, 4))) + "\n"


def _is_small(machine):
    """Where a short reading has many words, a longer one has too many to ask the source for."""
    return machine.packed.path_count(1000) < 1000 and all(len(machine.generate(r)) <= 12 for r, _ in machine.words())


def sound_grammar(seed):
    rng = random.Random(seed)
    while True:
        text = (awkward_grammar if seed % 3 else random_grammar)(rng)
        compilation = compiled(text)
        is_sound = all(diagnostic.severity != "error" for diagnostic in diagnose(compilation))
        with suppress(NotRegularError):  # As with affixes that nest and block. The source then has no answers either.
            if is_sound and _is_small(compose(compilation.morphology, 3)):
                return text, compilation.morphology


def exact_and_queries(source, seed):
    rng = random.Random(seed)
    machine = compose(source)
    pairs = sorted({*source.words(3), *machine.words(limit=100)})
    pairs = rng.sample(pairs, min(len(pairs), 20))
    return machine, *(with_near_misses({pair[side] for pair in pairs}, rng) for side in (1, 0))


@pytest.mark.parametrize("seed", range(45))
def test_the_transducer_has_the_words_of_the_source(seed):
    text, source = sound_grammar(seed)
    bounded = compose(source, 3)
    assert bounded.words() == sorted(set(source.words(3))), text
    if isinstance(source.morphotactics.network, Network):
        machine, words, readings = exact_and_queries(source, seed)
        for word in words:
            assert machine.analyze(word) == source.analyze(word), (text, word)
        for reading in readings:
            assert machine.generate(reading) == source.generate(reading), (text, reading)


@needs_tools
@pytest.mark.parametrize("seed", range(100, 115))
def test_hfst_and_foma_read_it_alike(seed, tmp_path):
    _, source = sound_grammar(seed)
    machine = compose(source, 3)
    pairs, rng = machine.words(), random.Random(seed)
    pairs = rng.sample(pairs, min(len(pairs), 100))
    words, readings = (filter(None, with_near_misses({pair[side] for pair in pairs}, rng)) for side in (1, 0))
    assert_tools_agree(machine, words, readings, tmp_path)


def test_marks_from_several_symbols_are_found_in_normalised_words():
    source = compiled(FRAME + 'lexicon stem\n  one "a^\u0323"\nword stem\n').morphology
    assert compose(source).analyze("\u1ea1\u0301") == source.analyze("\u1ea1\u0301") == ["one"]


@pytest.mark.parametrize("recursion", ["", "combine c := inner & [F #f] -> stem, inner & [F #f], stem"])
def test_a_word_that_is_too_long_to_keep_still_blocks(recursion):
    source = compiled(
        FRAME
        + """
lexicon stem
  a
affixes suffix blocking
  irregular "b" [F N]
combine bare := inner -> stem
combine ended := whole & [F #f] -> inner, suffix & [F #f]
word inner & [F ~é] | whole tags F
"""
        + recursion
    ).morphology
    assert compose(source, 1).words() == [("a+Nb", "a")]


def test_a_list_leaves_out_what_a_longer_word_with_nested_affixes_blocks():
    morphology = compiled(
        """
        alphabet a k t
        type base := sign & [LONG bool]
        type root := morph & base
        type edge := morph
        lexicon root
          r "a" [LONG +]
        lexicon root blocking
          r "tt" [LONG -]
        affixes edge
          k "k"
        combine circumfix := base & [LONG +] -> edge, base, edge
        word base tags LONG
        """
    ).morphology
    assert morphology.analyze("a") == []
    assert list(morphology.words(1)) == [("r", "tt")]
