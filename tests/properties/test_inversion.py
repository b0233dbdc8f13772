"""Analysis inverts generation, and the network of all words agrees with deriving each word by unification."""

import random
from collections import defaultdict
from itertools import islice
from pathlib import Path

import pytest

from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.project.workspace import Workspace
from tests.compiling import compiled
from tests.data import CONFORMANCE, GRAMMARS

PATHS = [*sorted(CONFORMANCE.glob("valid/*.morph")), *map(Path, Workspace().roots([str(GRAMMARS)]))]

FRAME = """
alphabet a b c d A:a A:b "+":0
enum f := x | y | z
type base := sign & [F f, G bool]
type stem := morph & base
type suffix := morph & base
type prefix := morph & base
type inner := base
type whole := base
type listed := whole & morph
"""


def random_grammar(rng):
    def some(options, chance=0.5):
        return ", ".join(option for option in options if rng.random() < chance)

    def features():
        found = some([f"F {rng.choice(['x', 'y', 'z', 'x | y', '~x'])}", f"G {rng.choice('+-')}"])
        return f"[{found}]" if found else "base"

    def sharing():
        return f"[{some(['F #f', 'G #g'], 0.7) or 'F f'}]"

    def form(length):
        return "".join(rng.sample("abcdA", length))

    def combine(name, mother, *daughters):
        extra = rng.choice(["", "", "", " & [SURFACE /.* \\d/]", " & [PAIRS ~/.* A:b .* A:b .*/]"])
        parts = ", ".join(f"{daughter} & {sharing()}" for daughter in daughters)
        return f"combine {name} := {mother} & {sharing()}{extra} -> {parts}"

    lines = ["lexicon stem", *(f'  s{n} "{form(2)}" {features()}' for n in range(3))]
    lines += ["lexicon listed blocking", f'  s0 "{form(3)}" {features()}'] * (rng.random() < 0.3)
    lines += ["affixes prefix", f'  p "{form(1)}+" {features()}', "affixes suffix", f'  null "" {features()}']
    endings = [rng.choice(["/a | b | c d/", f'"+{form(1)}"']) for _ in range(2)]
    lines += [f"  e{n} {ending} {features()}" for n, ending in enumerate(endings)]
    lines += [combine("bare", "inner", "stem"), combine("ended", "whole", "inner", "suffix")]
    lines += [combine("prefixed", "whole", "prefix", "inner", "suffix")] * (rng.random() < 0.4)
    recursion = rng.choice(
        [(), (), ("inner", "stem"), ("stem", "inner"), ("inner", "inner"), ("stem", "inner", "stem")]
    )
    lines += [combine("compound", "inner", *recursion)] * bool(recursion)
    lines += ["word whole tags " + rng.choice(["F", "F G", "G", '"W"'])]
    lines += [f"rule raising := A:b {rng.choice(['<=>', '=>', '<='])} _ {rng.choice(['', '.* a'])} if {features()}"]
    lines += [f'rule linking := 0:d <=> {rng.choice("abc")} _ "+" if {features()}'] * (rng.random() < 0.5)
    if rng.random() < 0.6:
        lines.append("ranking choice" + rng.choice(["", " per word"]))
        for wanted in rng.sample(["/a/", "/b | c d/", "/.* d/", "/a | b/"], 2):
            lines.append(
                f"  {features()} -> {wanted}" + rng.choice(["", f" when {features()} _", " when [FORM /.* a/] _"])
            )
    return FRAME + "\n".join(lines) + "\n"


def near_misses(word, rng):
    at, letter = rng.randrange(len(word) + 1), rng.choice(word or "a")
    return [word[:at] + word[at + 1 :], word[:at] + letter + word[at:], word[:at] + letter + word[at + 1 :]]


def assert_inverse(morphology, pairs, rng, sample):
    by_reading = defaultdict(set)
    for reading, word in pairs:
        by_reading[reading].add(word)
    for reading in rng.sample(sorted(by_reading), min(sample, len(by_reading))):
        words = morphology.generate(reading)
        assert by_reading[reading] <= set(words)
        assert {derivation.surface for derivation in morphology.derivations(reading)} == set(words)
        for word in words[:4]:
            assert reading in morphology.analyze(word)
            for text in (word, *near_misses(word, rng)):
                assert all(text in morphology.generate(found) for found in morphology.analyze_word(text)[:5])


@pytest.mark.parametrize("path", PATHS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_analysis_inverts_generation_in_the_example_grammars(path):
    morphology, rng = Workspace().compile(str(path)).morphology, random.Random(0)
    names = sorted(set(morphology.lexicon.names))
    pairs = [pair for name in rng.sample(names, min(len(names), 12)) for pair in morphology.paradigm(name)]
    assert pairs or not morphology.grammar.words
    assert_inverse(morphology, pairs, rng, 30)


@pytest.mark.parametrize("seed", range(40))
def test_analysis_inverts_generation_in_random_grammars(seed):
    rng = random.Random(seed)
    text = random_grammar(rng)
    compilation = compiled(text)
    assert not morph_of(compilation).findings, text
    assert_inverse(compilation.morphology, islice(compilation.morphology.words(3), 3000), rng, 8)
