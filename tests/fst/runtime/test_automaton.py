import random

import pytest

from morphls.fst.runtime.automaton import Network, product
from morphls.limits import LIMITS, Cancelled, LimitError, cancellable


def automaton_of(*texts):
    network = Network()
    start, end = network.state(), network.state()
    network.finals.add(end)
    for text in texts:
        network.path(start, text, end)
    return network.minimal()


def strings(automaton):
    paths = [(0, "")]
    for state, text in paths:
        paths += [(target, text + automaton.alphabet[label]) for label, target in automaton.arcs(state)]
    return sorted(text for state, text in paths if automaton.finals[state])


def test_a_network_has_just_its_paths():
    rng = random.Random(9)
    texts = {"".join(rng.choices("abc", k=rng.randint(0, 6))) for _ in range(300)}
    network = Network()
    start = network.state()
    network.path(start, "x", network.include(automaton_of(*sorted(texts))))
    assert strings(network.minimal()) == sorted("x" + text for text in texts)
    assert strings(Network().minimal()) == []


def test_a_stage_rewrites_inserts_refuses_and_is_asked_once():
    asked = []

    def arcs(state, letter):
        """`s` after `x` needs an `e` before it, and `q` is silent."""
        asked.append((state, letter))
        if letter is None:
            return [("e", 2)] if state == 1 else []
        if (letter == "s" and state == 1) or (letter != "s" and state == 2):
            return []
        return [(letter.replace("q", ""), int(letter == "x"))]

    words = automaton_of("fox", "foxs", "cats", "qs")
    result = product(words, 0, str, arcs, lambda _, output: output or None, lambda state: None if state == 2 else ".")
    assert strings(result) == ["cats.", "fox.", "foxes.", "s."]
    assert len(asked) == len(set(asked))


def counting(state, key):
    return [("a", state + 1)]


def test_an_endless_product_meets_the_limit_or_is_cancelled(monkeypatch):
    with cancellable(lambda: True), pytest.raises(Cancelled):
        product(automaton_of("a"), 0, str, counting, lambda _, output: output, str)
    monkeypatch.setattr(LIMITS, "transducer_states", 500)
    with pytest.raises(LimitError, match="transducer-states"):
        product(automaton_of("a"), 0, str, counting, lambda _, output: output, str)


def test_an_error_in_the_stage_comes_through():
    with pytest.raises(ZeroDivisionError):
        product(automaton_of("a"), 0, str, counting, lambda _, output: 1 / 0, str)
