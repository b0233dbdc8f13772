import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.runtime.difference import Difference, Missing, difference
from morphls.fst.runtime.flags import has_flags
from morphls.fst.runtime.graph import INPUT, OUTPUT, Graph
from morphls.fst.runtime.lookup import Lookup
from morphls.fst.runtime.transducer import TooManyWordsError, Transducer
from morphls.limits import EndlessError, LimitError
from tests.fst.runtime.judges import same, transducer

PAIRS = [("a", "x"), ("b", "xy"), ("ab", "y"), ("", "")]


def random_arcs(rng):
    size = rng.randint(1, 9)
    arcs = [(rng.randrange(size), rng.randrange(4), rng.randrange(size)) for _ in range(rng.randint(0, 2 * size + 2))]
    return size, arcs, {state for state in range(size) if rng.random() < 0.3}


def build(size, arcs, finals):
    graph = Graph()
    for _ in range(size):
        graph.state()
    for source, label, target in arcs:
        graph.arc(source, *PAIRS[label], target)
    graph.finals |= finals
    return Transducer.of(graph)


def test_random_graphs_get_as_few_states_as_the_small_automata_find():
    rng = random.Random(1)
    for _ in range(1500):
        size, arcs, finals = random_arcs(rng)
        nfa = Nfa()
        for _ in range(size):
            nfa.state()
        for source, label, target in arcs:
            nfa.link(source, target) if label == 3 else nfa.arc(source, 1 << label, target)
        expected, machine = nfa.determinise([0], finals), build(size, arcs, finals)
        assert machine.state_count == len(expected), (arcs, finals)
        assert (machine.packed.path_count(99) is not None) == expected.is_finite


def test_lookup_with_and_without_shortcuts_matches_a_plain_walk():
    rng = random.Random(2)
    for _ in range(200):
        size, arcs, finals = random_arcs(rng)
        reached, seen = [(0, "", "")], {(0, "", "")}
        for state, upper, lower in reached:
            for source, label, target in arcs:
                place = (target, upper + PAIRS[label][0], lower + PAIRS[label][1])
                if source == state and min(map(len, place[1:])) <= 4 and place not in seen:
                    seen.add(place)
                    reached.append(place)
        packed = build(size, arcs, finals).packed
        for side, letters, shortcuts in [(INPUT, "ab", True), (OUTPUT, "xy", True), (OUTPUT, "xy", False)]:
            lookup = Lookup(packed, side, shortcuts=shortcuts)
            for text in ("".join(text) for length in range(5) for text in product(letters, repeat=length)):
                expected = {pair[1 - side] for state, *pair in seen if state in finals and pair[side] == text}
                assert set(lookup(text)) == expected, (arcs, finals, text)


def test_a_word_is_text_whatever_its_symbols_and_accents():
    machine = transducer([("one", "sh"), ("", "é")], [("two", "s"), ("", "he"), ("", "\u0301")])
    assert machine.analyze("shé") == machine.analyze("she\u0301") == ["one", "two"]
    assert machine.generate("two") == ["shé"]
    assert machine.analyze("she") == []


def test_flags_are_obeyed_in_lookup_and_in_word_lists():
    machine = transducer(
        same("a", "@R.X.1@"), same("b", "@D.X@"), same("c", "@U.X.2@"), loops=[same("@D.X@", "p", "@P.X.1@")]
    )
    assert machine.words() == [("b", "b"), ("c", "c"), ("pa", "pa")]
    assert [word for word in ["a", "b", "c", "pa", "pb", "pc", "ppa"] if machine.analyze(word)] == ["b", "c", "pa"]


def test_words_of_one_lemma_and_of_a_cyclic_transducer():
    machine = transducer(same("ox", "+N"), same("oxen"), same("o", "x"), loops=[[("elk+", "elk")]])
    assert machine.words("ox") == [("ox", "ox"), ("ox+N", "ox+N")]
    assert machine.words("elk", limit=2) == [("elk+ox", "elkox"), ("elk+ox+N", "elkox+N")]
    with pytest.raises(TooManyWordsError, match="infinitely many"):
        machine.words()


def test_dead_ends_cost_little_and_endless_answers_meet_a_limit():
    machine = transducer(same("b"), loops=[[("1", "a")], [("2", "aa")]])
    assert machine.analyze("a" * 400) == []
    for word in ("a" * 400 + "b", "a" * 600):
        with pytest.raises(LimitError):
            machine.analyze(word)
    with pytest.raises(LimitError):
        transducer(same("b"), loops=[[("x", "")]]).analyze("b")
    with pytest.raises(EndlessError):
        transducer(same("b"), loops=[[("", "x")], [("", "y")]]).generate("b")


def test_a_large_lexicon_survives_pickling_and_threads():
    rng = random.Random(3)
    stems = sorted({"".join(rng.choices("abcdef", k=rng.randint(2, 40))) for _ in range(1000)})
    machine = transducer(*([*same(*stem), ending] for stem in stems for ending in [("+sg", ""), ("+pl", "z")]))
    machine.analyze("warm")
    copy = pickle.loads(pickle.dumps(machine))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(copy.analyze, [stem + "z" for stem in stems])) == [[stem + "+pl"] for stem in stems]


def test_flags_with_too_many_settings_are_obeyed_on_the_way():
    letters = "abcdefghijklmnopqrst"
    once = [same(f"@D.{letter}@", letter, f"@P.{letter}.on@") for letter in letters]
    machine = transducer(same("@R.a@", "."), loops=once)
    assert has_flags(machine.plain)
    assert machine.words(limit=3) == same("a.", "ab.", "ac.")
    assert machine.words(letters + ".") == same(letters + ".")
    assert [word for word in ["ba.", "b.", "aba."] if machine.analyze(word)] == ["ba."]
    fewer = transducer(same("@R.a@", "."), loops=once[:-1])
    assert difference(machine, fewer, limit=2) == Difference(Missing(same("at.", "ta."), has_more=True), Missing([]))
