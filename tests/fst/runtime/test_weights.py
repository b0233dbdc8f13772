import random
import subprocess
from itertools import product

import pytest

from morphls.fst.runtime import att
from morphls.fst.runtime.difference import Difference, Missing, difference
from morphls.fst.runtime.graph import Graph
from morphls.fst.runtime.transducer import Transducer
from morphls.limits import EndlessError, LimitError
from tests.fst.runtime.judges import assert_tools_agree, needs_tools, random_machine, same, transducer, weighted

SHELLS = [[("sea+Cmp", "sea", 10), ("shell+N", "shell")], [("seashell+N", "seashell"), ("", "", 0.25)]]


def test_each_result_has_the_weight_of_its_lightest_path():
    rng = random.Random(7)
    labels = [("a", "x", 0), ("a", "x", 2), ("b", "x", 0.5), ("a", "xy", -1), ("", "y", 3), ("", "", 1), ("", "", 0)]
    for _ in range(150):
        machine, arcs, finals = random_machine(rng, labels)
        least = {(0, "", ""): 0}
        queue = list(least)
        for state, upper, lower in queue:
            for source, (more_upper, more_lower, more), target in arcs:
                place, weight = (target, upper + more_upper, lower + more_lower), least[state, upper, lower] + more
                if source == state and len(place[2]) <= 3 and weight < least.get(place, 999):
                    least[place] = weight
                    queue.append(place)
        for word in ("".join(word) for length in range(4) for word in product("xy", repeat=length)):
            ends = [(weight, at[1]) for at, weight in least.items() if at[0] in finals and at[2] == word]
            expected = {}
            for weight, reading in sorted(ends):
                expected.setdefault(reading, weight)
            assert machine.weighted_analyses(word) == list(expected.items()), (arcs, finals, word)
            assert machine.analyze(word) == sorted(expected)


def test_weights_on_flags_and_on_final_states_count():
    graph = Graph()
    start, middle, end = graph.state(), graph.state(), graph.state()
    graph.arc(start, "@P.A.B@", "@P.A.B@", middle, 0.1)
    graph.path(middle, [("a", "b"), ("@R.A.B@", "@R.A.B@")], end, 0.2)
    graph.finish(end, 4)
    machine = Transducer.of(graph)
    assert machine.weighted_words("a") == [("b", 4.3)]
    assert machine.words() == [("a", "b")]


def test_a_silent_loop_is_harmless_unless_it_is_negative():
    assert weighted(same("a"), loops=[[("", "", 1)]]).words() == [("a", "a")]
    with pytest.raises(LimitError):
        weighted(same("a"), loops=[[("", "", -1)]]).weighted_words("a")


def test_endless_results_name_what_repeats_in_both_directions():
    machine = transducer(same("7"), loops=[[("0", "")], [("", "t"), *same("@P.A.B@"), ("", "t")]])
    with pytest.raises(EndlessError, match="infinitely many readings, as `0` can repeat"):
        machine.analyze("7")
    with pytest.raises(EndlessError, match="infinitely many words, as `tt` can repeat"):
        machine.generate("7")


def test_diff_compares_weights_only_on_request():
    old, new = weighted(*SHELLS), weighted(*SHELLS, [("seashell+N", "seashell", 0.125)])
    changed = Missing([("seashell+N", "seashell")])
    assert difference(old, new) == Difference(Missing([]), Missing([]))
    assert difference(old, new, weights=True) == Difference(changed, changed)
    heavier = weighted(*SHELLS, [("seashell+N", "seashell", 7)])
    assert difference(old, heavier, weights=True) == Difference(Missing([]), Missing([]))


@needs_tools
def test_hfst_reads_the_weights_and_foma_passes_over_them(tmp_path):
    machine = weighted(*SHELLS, [("a", "a"), (" ", " ", -1.5)])
    assert_tools_agree(machine, ["seashell", "a "], ["seashell+N"], tmp_path)
    command = ["hfst-lookup", "-q", "analyser.hfst"]
    printed = subprocess.run(command, cwd=tmp_path, input="seashell\na \n", capture_output=True, text=True).stdout
    assert [line.split("\t", 1)[1] for line in printed.splitlines() if line] == [
        "seashell+N\t0.250000",
        "sea+Cmpshell+N\t10.000000",
        "a \t-1.500000",
    ]
    assert att.dumps(weighted([("a", "b", 10)])) == "0\t1\ta\tb\t10\n1\n"
