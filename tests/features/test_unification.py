"""The laws of unification, on the structures of random descriptions."""

import random

import pytest

from morphls.features.graph import Graph
from morphls.features.solver import branch
from morphls.formalisms.morph.compiler.compilation import morph_of
from tests.compiling import compiled

TYPES = """
alphabet a
enum number := sg | du | pl
type counted := morph & [ONE number, TWO number, THREE number]
type noun := counted
type verb := counted
type participle := noun & verb & [ONE sg | du]
type name := noun
"""
VALUES = ["sg", "pl", "sg | du", "du | pl", "number", "#x", "#x"]


def description(rng):
    features = ", ".join(f"{feature} {rng.choice(VALUES)}" for feature in ("ONE", "TWO", "THREE"))
    return f"{rng.choice(['counted', 'counted', 'noun', 'verb', 'name'])} & [{features}]"


def structures(descriptions):
    """With a function that unifies two lists of alternatives."""
    entries = "".join(f'lexicon morph\n  a "a" {one}\n' for one in descriptions)
    compilation = morph_of(compiled(TYPES + entries))
    signature, lexicons = compilation.environment.signature, compilation.lexicons

    def unified(ones, others):
        graphs = [Graph.of(signature, one) for one in ones]
        return {found.freeze() for graph in graphs for found in branch(graph, graph.roots, list(others), None)}

    return [set(lexicons.structures(entry)) for entry in lexicons.lexicon], unified


@pytest.mark.parametrize("seed", range(15))
def test_unification_is_idempotent_commutative_and_associative(seed):
    rng = random.Random(seed)
    (a, b, c), unified = structures([description(rng) for _ in range(3)])
    assert unified(a, a) == a != set()
    assert unified(a, b) == unified(b, a)
    assert unified(unified(a, b), c) == unified(a, unified(b, c))


def test_a_shared_value_carries_a_clash():
    (shared, apart, alike), unified = structures(["[ONE #x, TWO #x]", "[ONE sg, TWO pl]", "[ONE sg, TWO sg | pl]"])
    assert unified(shared, apart) == set()
    (both,) = unified(shared, alike)
    assert both.at("ONE") == both.at("TWO")
