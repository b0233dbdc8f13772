"""The kernel beside Python."""

import random
import signal
from array import array
from itertools import product

import pytest

from morphls.fst.runtime import kernel
from morphls.fst.runtime.automaton import Network
from morphls.fst.runtime.flags import without_flags
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import UNKNOWN
from morphls.limits import LIMITS, LimitError
from tests.fst.runtime.judges import random_machine, transducer
from tests.fuzz.mfst import fuzz

FLAGS = ["@P.F.1@", "@N.F.1@", "@U.F.2@", "@R.F.1@", "@R.F@", "@D.F.2@", "@D.G@", "@C.F@", "@P.G.1@"]
LABELS = [
    *[("a", "e", 0), ("b", "é", 1), ("ab", "ee", -2), ("c", "", 0.5), ("", "\u0301", 0), ("", "", 0), ("", "", 1)] * 2,
    *[(UNKNOWN, UNKNOWN, 0), (UNKNOWN, "e", 0), ("a", UNKNOWN, 3)],
    *[(flag, flag, 0) for flag in FLAGS],
]


@pytest.fixture(autouse=True)
def either_way():
    """These tests turn the kernel off themselves."""
    if kernel.native is None:
        pytest.skip(kernel.DESCRIPTION)


def both_ways(monkeypatch, compute):
    with monkeypatch.context() as patch:
        patch.setattr(kernel, "native", None)
        expected = compute()
    return compute(), expected


def test_both_build_the_very_same_arrays(monkeypatch):
    def build(rng):
        network = Network()
        states = [network.state() for _ in range(rng.randint(1, 12))]
        for _ in range(rng.randint(0, 2 * len(states))):
            labels = rng.choices(LABELS[:2] + LABELS[-4:], k=rng.randint(0, 3))
            network.path(rng.choice(states), labels, rng.choice(states))
        network.finals.update(rng.choices(states, k=2))
        packed = Packed.of(network.minimal())
        return [(one.alphabet, one.arrays) for one in (packed, without_flags(packed))]

    for seed in range(400):
        found, expected = both_ways(monkeypatch, lambda seed=seed: build(random.Random(seed)))
        assert found == expected, seed


def test_both_give_the_same_answers_and_errors(monkeypatch):
    monkeypatch.setattr(LIMITS, "results", 50)
    monkeypatch.setattr(LIMITS, "steps", 1000)
    texts = ["".join(letters) for length in range(3) for letters in product("aeéü", repeat=length)]

    def answers(rng):
        machine = random_machine(rng, LABELS, known="abce\u0301")[0]
        found = []
        for ask, text in product([machine.weighted_analyses, machine.generate], texts):
            try:
                found.append(ask(text))
            except LimitError:
                found.append(None)
        return found

    answered = 0
    for seed in range(120):
        found, expected = both_ways(monkeypatch, lambda seed=seed: answers(random.Random(seed)))
        assert found == expected, seed
        answered += sum(map(bool, found))
    assert answered > 200


def test_a_batch_is_printed_but_for_what_is_declined():
    machine = transducer([("b", "x")], [("a", "x")])
    pieces = machine.analyser.lines(f"x\n{'x' * 600}\ny\n", weights=False, best=None)
    assert pieces == [b"x\ta\nx\tb\n\n", "x" * 600, b"y\t+?\n\n"]


def test_each_text_of_a_batch_has_its_own_answer_whatever_it_holds():
    machine = transducer([("a", "x")], [("b", "é")])
    assert machine.analyser.many(["x", "", "x\né", "é", "x\0", "x"]) == [("a",), (), None, ("b",), None, ("a",)]


@pytest.mark.parametrize(
    "arrays",
    [([0, 2], [0], [0]), ([0, 1], [1], [0]), ([0, 1], [0], [1]), ([1, 1], [0], [0]), ([0], [], []), ([0, 1], [0], [])],
)
def test_an_index_that_points_to_nothing_is_refused(arrays):
    with pytest.raises(ValueError, match="well-formed"):
        kernel.native.searcher(*(array("I", one) for one in arrays), b"\1", [("a", "b", 0, False, 0, 0, 0)], None, str)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no timer that sends a signal")
def test_ctrl_c_stops_a_search(monkeypatch):
    monkeypatch.setattr(LIMITS, "steps", 10**9)
    machine = transducer([("b", "ab")], loops=[[("1", "a")], [("2", "a")]])
    assert machine.analyze("ab") == ["b"]
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
        with pytest.raises(KeyboardInterrupt) as stopped:
            machine.analyze("a" * 99)
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert stopped.traceback[-1].name == "find"


def test_a_short_run_of_the_fuzzer_opens_some_files_and_refuses_others():
    counts = fuzz(range(300))
    assert counts["opened"] > 20 < counts["refused"]
