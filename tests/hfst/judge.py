"""Runs HFST's own programs, and compares what they build with what morphls builds."""

import random
import shutil
import subprocess
from functools import reduce
from unicodedata import normalize

import pytest

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.reader import read_twolc
from morphls.formalisms.twolc.rules import RuleSet
from morphls.fst.acceptors.dfa import minimal
from morphls.fst.acceptors.operations import intersect
from morphls.fst.runtime.flags import flag_of
from morphls.text.source import Source

needs_hfst = pytest.mark.skipif(not shutil.which("hfst-twolc"), reason="HFST is not installed")

_SPECIAL = {"@0@": "", "@_EPSILON_SYMBOL_@": "", "@_SPACE_@": " ", "@_TAB_@": "\t", "@_COLON_@": ":"}


def run(*command, text=None):
    arguments = [str(part) for part in command]
    return subprocess.run(arguments, input=text, capture_output=True, encoding="utf-8", check=True, timeout=900).stdout


def rules_of(text, resolve=False):
    file = read_twolc(Source("rules.twolc", text))
    file.resolves_conflicts |= resolve
    return RuleSet(file)


def compiled_by_hfst(text, folder, resolve=False):
    """The AT&T text of the rules, which are left in `rules.hfst`."""
    (folder / "rules.twolc").write_text(text, encoding="utf-8")
    run("hfst-twolc", "-q", *["-R"] * resolve, "-i", folder / "rules.twolc", "-o", folder / "rules.hfst")
    return run("hfst-fst2txt", folder / "rules.hfst")


def _symbol(text):
    return _SPECIAL.get(text, text.replace("@_SPACE_@", " "))


def automata_in(att, alphabet):
    """Each automaton of an AT&T text, over the pair numbers of an alphabet. A pair that it lacks is a KeyError."""
    for part in att.split("--\n"):
        rows, finals = [[]], []
        for line in filter(None, part.split("\n")):
            cells = line.split("\t")
            if len(cells) < 4:
                finals.append(int(cells[0]))
                continue
            source, target = int(cells[0]), int(cells[1])
            special = {"@#@": EDGE, "@_IDENTITY_SYMBOL_@": OTHER}.get(cells[2])
            pair = alphabet.numbers[_symbol(cells[2]), _symbol(cells[3])] if special is None else special
            rows += [[] for _ in range(max(source, target) + 1 - len(rows))]
            rows[source].append((1 << pair, target))
        yield minimal(rows, finals)


def automata_of(rules):
    """The automata as hfst-twolc stores them: one a name, but one a pair where a centre has several and no `where`."""
    by_name = {}
    for constraint in rules.constraints:
        rule = constraint.rule
        is_split = not rule.blocks and len({other.pair for other in rules.written if other.rule is rule}) > 1
        by_name.setdefault((rule.name.text, is_split and constraint.pair), []).append(rules.automaton(constraint))
    return {name: reduce(intersect, parts) for name, parts in by_name.items()}


def differences(rules, att):
    """The names of our rules that HFST has no equal of, and the number of its rules that we have no equal of."""
    ours, theirs = automata_of(rules), list(automata_in(att, rules.alphabet))
    return [name for name, one in ours.items() if one not in theirs], sum(one not in ours.values() for one in theirs)


class Built:
    """The analyser that hfst-lexc, hfst-twolc and hfst-compose-intersect make of two texts."""

    def __init__(self, folder, lexc, twolc=None):
        self.folder = folder
        (folder / "all.lexc").write_text(lexc, encoding="utf-8")
        lexicon = whole = folder / "lexicon.hfst"
        run("hfst-lexc", "-q", folder / "all.lexc", "-o", lexicon)
        if twolc is not None:
            self.rules = compiled_by_hfst(twolc, folder)
            whole = folder / "whole.hfst"
            run("hfst-compose-intersect", "-1", lexicon, "-2", folder / "rules.hfst", "-o", whole)
        run("hfst-invert", whole, "-o", folder / "inverse.hfst")
        run("hfst-fst2fst", "-w", whole, "-o", folder / "generate.ol")
        run("hfst-fst2fst", "-w", folder / "inverse.hfst", "-o", folder / "analyze.ol")

    def look_up(self, direction, texts):
        """The sorted results of each text, in NFC."""
        found = {text: set() for text in texts}
        output = run("hfst-lookup", "-q", self.folder / f"{direction}.ol", text="".join(f"{text}\n" for text in found))
        for text, result, weight in (line.split("\t") for line in output.split("\n") if line):
            if weight != "inf":
                found[text].add(normalize("NFC", result))
        return {text: sorted(results) for text, results in found.items()}

    def readings(self, count):
        """Upper sides from random walks through HFST's lexicon, which the rules have had no say in."""
        arcs = {}
        for line in run("hfst-fst2txt", self.folder / "lexicon.hfst").split("\n")[:-1]:
            cells = line.split("\t")
            arcs.setdefault(cells[0], []).append((cells[1], _symbol(cells[2])) if len(cells) > 3 else None)
        rng, found = random.Random(1), {}
        for _ in range(count * 100):
            state, text, settings = "0", "", ()
            while settings is not None and len(text) < 80 and (arc := rng.choice(arcs[state])):
                state, flag = arc[0], flag_of((arc[1], arc[1]))
                text, settings = (text, flag.apply(settings)) if flag else (text + arc[1], settings)
            if arc is None and text and text == text.strip():
                found[text] = None
            if len(found) == count:
                break
        return list(found)
