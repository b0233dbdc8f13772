"""HFST and foma as judges of AT&T text, and transducers to put before them."""

import shutil
import subprocess
from unicodedata import normalize

import pytest

from morphls.fst.runtime import att
from morphls.fst.runtime.automaton import Network
from morphls.fst.runtime.graph import Graph
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.transducer import Transducer

needs_tools = pytest.mark.skipif(
    not all(map(shutil.which, ["hfst-txt2fst", "hfst-lookup", "foma", "flookup"])),
    reason="HFST and foma are not installed",
)


def transducer(*paths, loops=()):
    """The given paths, each a list of (input, output), with any number of `loops` before them."""
    graph = Graph()
    start, end = graph.state(), graph.state()
    graph.finals.add(end)
    for path in paths:
        graph.path(start, path, end)
    for path in loops:
        graph.path(start, path, start)
    return Transducer.of(graph)


def same(*symbols):
    return [(symbol, symbol) for symbol in symbols]


def with_near_misses(texts, rng):
    """The texts, each also with a character dropped, added and replaced, and with the end of another."""
    texts = sorted(texts)
    letters, found = sorted(set("".join(texts))) or ["a"], set(texts)
    for text in texts:
        at, letter, other = rng.randint(0, len(text)), rng.choice(letters), rng.choice(texts)
        found |= {text[:at] + middle + text[at + cut :] for middle, cut in [("", 1), (letter, 0), (letter, 1)]}
        found |= {text[:at] + other[rng.randint(0, len(other)) :], text + other, text[:-1]}
        found.add(text.partition("+")[0] + "".join(other.partition("+")[1:]))
    return sorted({normalize("NFC", text) for text in found})


def _ask(folder, command, queries):
    asked = "".join(query + "\n" for query in queries).encode()
    printed = subprocess.run(command, cwd=folder, input=asked, capture_output=True, check=True, timeout=120).stdout
    answers = {query: set() for query in queries}
    for line in filter(None, printed.decode().split("\n")):
        query, result, *_ = line.split("\t")
        if not result.endswith("+?"):
            answers[query].add(result)
    return {query: sorted(results) for query, results in answers.items()}


def assert_tools_agree(machine, words, readings, folder):
    (folder / "t.att").write_bytes(att.dumps(machine).encode())
    for command in (
        ["hfst-txt2fst", "t.att", "-o", "generator.hfst"],
        ["hfst-invert", "generator.hfst", "-o", "analyser.hfst"],
        ["foma", "-e", "read att t.att", "-e", "save stack t.foma", "-s"],
    ):
        subprocess.run(command, cwd=folder, capture_output=True, check=True, timeout=120)
    analyses = {word: machine.analyze(word) for word in words}
    generated = {reading: machine.generate(reading) for reading in readings}
    assert _ask(folder, ["hfst-lookup", "-q", "analyser.hfst"], analyses) == analyses
    assert _ask(folder, ["flookup", "t.foma"], analyses) == analyses
    assert _ask(folder, ["hfst-lookup", "-q", "generator.hfst"], generated) == generated
    assert _ask(folder, ["flookup", "-i", "t.foma"], generated) == generated


def weighted(*paths, loops=(), known=()):
    """As `transducer`, but an arc may have a weight after its two texts."""
    network = Network()
    start, end = network.state(), network.state()
    network.finals.add(end)
    for path in paths:
        network.path(start, path, end)
    for path in loops:
        network.path(start, path, start)
    return Transducer(Packed.of(network.minimal(), known))


def random_machine(rng, labels, known=()):
    """A small transducer, with the arcs and final states that it was made from."""
    size = rng.randint(1, 6)
    arcs = [(rng.randrange(size), rng.choice(labels), rng.randrange(size)) for _ in range(rng.randint(1, 3 * size))]
    finals = {state for state in range(size) if rng.random() < 0.5}
    graph = Graph(known)
    for _ in range(size):
        graph.state()
    for source, (upper, lower, weight), target in arcs:
        graph.arc(source, upper, lower, target, weight)
    graph.finals |= finals
    return Transducer.of(graph), arcs, finals
