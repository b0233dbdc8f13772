"""Compiled rules against the arrows' definitions, read off pair strings with Python's own regular expressions."""

import random
import re
from itertools import product
from typing import NamedTuple

import pytest

from morphls.formalisms.morph.compiler.compilation import morph_of
from tests.compiling import compiled

# Each pair is one letter to the oracle.
PAIRS = {"a": ("a", "a"), "b": ("b", "b"), "A": ("a", "b"), "c": ("c", "c"), "C": ("c", ""), "E": ("", "a")}
ALPHABET = "alphabet a b c a:b c:0 0:a\n"


def written(pair):
    return ":".join(side or "0" for side in PAIRS[pair])


def atom(rng):
    """As a grammar writes it, and as a regular expression."""
    pair, symbol = rng.choice(list(PAIRS)), rng.choice("abc")

    def having(side, wanted=True):
        return "[" + "".join(key for key, sides in PAIRS.items() if (sides[side] == symbol) == wanted) + "]"

    return rng.choice(
        [(written(pair), pair), (symbol, having(0)), (f".:{symbol}", having(1)), (f"\\{symbol}", having(0, False))]
        + [(".", "[^#]")] * (rng.random() < 0.3)
    )


def pattern(rng, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return atom(rng)
    (one, first), (two, second), repeat = pattern(rng, depth - 1), pattern(rng, depth - 1), rng.choice("*+?")
    return rng.choice(
        [
            (f"{one} {two}", first + second),
            (f"({one} | {two})", f"(?:{first}|{second})"),
            (f"({one}){repeat}", f"(?:{first}){repeat}"),
        ]
    )


def context(rng):
    (left, before), (right, after) = (pattern(rng) if rng.random() < 0.6 else ("", "") for _ in "lr")
    start, end = ("#" * (rng.random() < 0.15) for _ in "lr")
    return f"{start} {left} _ {right} {end}", (re.compile(f"{start}{before}$"), re.compile(after + end))


class Rule(NamedTuple):
    centre: str
    arrow: str
    contexts: list
    exceptions: list

    def text(self, number):
        contexts, exceptions = (" ; ".join(text for text, _ in some) for some in (self.contexts, self.exceptions))
        contexts += f" except {exceptions}" if exceptions else ""
        return f"rule r{number} := {written(self.centre)} {self.arrow} {contexts}\n"

    def applies(self, before, after):
        def matches(contexts):
            return any(left.search("#" + before) and right.match(after + "#") for _, (left, right) in contexts)

        return matches(self.contexts) and not matches(self.exceptions)


def random_rules(rng):
    def rule(centre, arrow):
        contexts, exceptions = ([context(rng) for _ in range(rng.choice(n))] for n in ([1, 1, 2], [0, 0, 1]))
        return Rule(centre, arrow, contexts, exceptions)

    arrows = ["=>", "<=", "<=>", "/<="]
    never_twice = Rule("E", "/<=", [("0:a _", (re.compile("E$"), re.compile("")))], [])
    return [never_twice, *(rule(rng.choice("aACE"), rng.choice(arrows)) for _ in range(rng.randint(1, 3)))]


def obeys(rules, string):
    for index, pair in enumerate(string):
        applying = [rule for rule in rules if rule.applies(string[:index], string[index + 1 :])]
        licensing = [rule for rule in rules if rule.centre == pair and rule.arrow.endswith("=>")]
        if licensing and not any(rule in applying for rule in licensing):
            return False
        for rule in applying:
            if rule.arrow == "/<=" and pair == rule.centre:
                return False
            if rule.arrow.startswith("<=") and pair != rule.centre and PAIRS[pair][0] == PAIRS[rule.centre][0]:
                return False
    return not any(
        rule.applies(string[:gap], string[gap:])
        for gap in range(len(string) + 1)
        for rule in rules
        if rule.centre == "E" and rule.arrow.startswith("<=") and "E" not in string[max(gap - 1, 0) : gap + 1]
    )


def surfaces(rules, form):
    options = [("", "E")]
    for symbol in form:
        options += [[key for key, sides in PAIRS.items() if sides[0] == symbol], ("", "E")]
    strings = ("".join(chosen) for chosen in product(*options))
    return {"".join(PAIRS[pair][1] for pair in string) for string in strings if obeys(rules, string)}


@pytest.mark.parametrize("seed", range(60))
def test_compiled_rules_agree_with_the_definitions_of_the_arrows(seed):
    rng = random.Random(seed)
    rules = random_rules(rng)
    forms = sorted({"".join(rng.choices("abc", k=rng.randint(1, 4))) for _ in range(8)})
    text = ALPHABET + "".join(rule.text(number) for number, rule in enumerate(rules))
    compilation = compiled(text + "word morph\nlexicon morph\n" + "".join(f"  {form}\n" for form in forms))
    assert not morph_of(compilation).lost_rules, text
    expected = {form: surfaces(rules, form) for form in forms}
    for form in forms:
        assert set(compilation.morphology.generate(form)) == expected[form], text
        assert {one.surface for one in compilation.morphology.derivations(form)} == expected[form], text
    for word in ("".join(letters) for length in range(5) for letters in product("abc", repeat=length)):
        assert compilation.morphology.analyze(word) == [form for form in forms if word in expected[form]], text
