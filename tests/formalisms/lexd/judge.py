"""Lists the strings of a lexd grammar, as morphls reads it and as the program `lexd` compiles it."""

import shutil
import subprocess

import pytest

from morphls.formalisms.lexd.network import LexdNetwork
from morphls.formalisms.lexd.reader import read_lexd
from morphls.lexicons.continuation.links import END
from morphls.text.source import Source

needs_lexd = pytest.mark.skipif(not shutil.which("lexd"), reason="lexd is not installed")


def network_of(text):
    return LexdNetwork([read_lexd(Source("a.lexd", text))])


def _strings(start, arcs, is_final, longest):
    queue = [(start, (), ())]
    seen = set(queue)
    for state, upper, lower in queue:
        for above, below, target in arcs(state):
            place = target, upper + tuple(filter(None, above)), lower + tuple(filter(None, below))
            if max(len(place[1]), len(place[2])) <= longest and place not in seen:
                seen.add(place)
                queue.append(place)
    return {(upper, lower) for state, upper, lower in queue if is_final(state)}


def pairs_of(text, longest=30):
    """The pairs of strings of symbols, up to a length."""
    network = network_of(text)

    def arcs(name):
        return [(link.upper, link.lower, link.target) for link in network.links.get(name, ())]

    return _strings(network.root, arcs, lambda name: name == END, longest)


def strings_of(text, longest=30):
    """As `hfst-fst2strings` writes them."""
    pairs = {("".join(upper), "".join(lower)) for upper, lower in pairs_of(text, longest)}
    return sorted(upper if upper == lower else f"{upper}:{lower}" for upper, lower in pairs)


def pairs_by_lexd(text, longest=30):
    """None if `lexd` refuses the grammar."""
    result = subprocess.run(["lexd"], input=text, capture_output=True, encoding="utf-8", timeout=60, check=False)
    if result.returncode:
        return None
    rows, finals = {}, set()
    for line in filter(None, result.stdout.split("\n")):
        cells = [{"@0@": "", "@_SPACE_@": " "}.get(cell, cell) for cell in line.split("\t")]
        if len(cells) < 4:
            finals.add(cells[0])
        else:
            rows.setdefault(cells[0], []).append(([cells[2]], [cells[3]], cells[1]))
    return _strings("0", lambda state: rows.get(state, ()), finals.__contains__, longest)
