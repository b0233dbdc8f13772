"""Automata as feature structures: the logic of descriptions is the algebra of regular languages."""

import random
from itertools import product

import pytest

from morphls.testing.tests import run_tests
from tests.compiling import compiled

STRINGS = ["".join(letters) for length in range(4) for letters in product("ab", repeat=length)]


def random_automaton(rng, name):
    """Its text and its members. It is not deterministic, and may have edges that read nothing or two symbols."""
    states = range(rng.randint(1, 3))
    edges = [(rng.choice(states), rng.choice(["a", "b", "a", "b", "ab", ""]), rng.choice(states)) for _ in range(5)]
    edges.append((0, rng.choice("ab"), states[-1]))
    finals = {states[-1], rng.choice(states)}

    def accepts(string):
        reached = [(0, 0)]
        for state, at in reached:
            following = {
                (to, at + len(on)) for source, on, to in edges if source == state and string.startswith(on, at)
            }
            reached += following.difference(reached)
        return any((state, len(string)) in reached for state in finals)

    lines = [f"S{source} -> S{to}" + (f" on {' '.join(on)}" if on else "") for source, on, to in edges]
    lines += ["start S0", "final " + " ".join(f"S{state}" for state in finals)]
    return f"automaton {name}\n" + "".join(f"  {line}\n" for line in lines), set(filter(accepts, STRINGS))


def formula(rng, languages, depth):
    if not depth:
        return rng.choice(list(languages.items()))
    (one, first), (two, second) = formula(rng, languages, depth - 1), formula(rng, languages, rng.randrange(depth))
    return rng.choice(
        [(f"({one} & {two})", first & second), (f"({one} | {two})", first | second), (f"~({one})", {*STRINGS} - first)]
    )


def verdicts(declarations, lines):
    """Whether each description is consistent."""
    results = run_tests(
        compiled(f"alphabet a b\n{declarations}test types\n" + "".join(f"  {line}\n" for line in lines))
    )
    assert "skipped" not in {result.status for result in results}
    return [result.status == "passed" for result in results]


@pytest.mark.parametrize("seed", range(25))
def test_unification_disjunction_and_negation_are_intersection_union_and_complement(seed):
    rng = random.Random(seed)
    automata = {name: random_automaton(rng, name) for name in "PQR"}
    declarations = "".join(text for text, _ in automata.values())
    for _ in range(4):
        description, members = formula(rng, {name: members for name, (_, members) in automata.items()}, 3)
        found = verdicts(declarations, [f'{description} & "{string}"' for string in STRINGS])
        assert found == [string in members for string in STRINGS], declarations + description


@pytest.mark.parametrize("seed", range(25))
def test_a_state_unifies_with_an_input_just_if_a_run_accepts_it(seed):
    rng = random.Random(seed)
    (first, in_first), (second, in_second) = random_automaton(rng, "P"), random_automaton(rng, "Q")
    declarations = first + second + "type both := [ONE config, TWO config]\n"
    lists = ["<" + ", ".join(f'"{letter}"' for letter in string) + ">" for string in STRINGS]
    for description, members in [
        ("P.S0 & [INPUT {}]", in_first),
        ("(P.S0 | Q.S0) & [INPUT {}]", in_first | in_second),
        ("[ONE P.S0 & [INPUT #word & {}], TWO Q.S0 & [INPUT #word]]", in_first & in_second),
    ]:
        found = verdicts(declarations, map(description.format, lists))
        assert found == [string in members for string in STRINGS], declarations + description
