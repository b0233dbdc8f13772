"""Runs scripts, in morphls and in the compilers whose meaning it follows."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.reader import read_lexc
from morphls.formalisms.xfst.reader import script_file
from morphls.formalisms.xfst.script import Script
from morphls.formalisms.xfst.stages import script_stages
from morphls.project.workspace import Workspace
from morphls.query.files import File, Files
from morphls.text.source import Source
from tests.compiling import path_of

SLOW = bool(os.environ.get("MORPHLS_SLOW_TESTS"))


def needs(tool):
    return pytest.mark.skipif(shutil.which(tool) is None, reason=f"{tool} is not installed")


class Disk:
    def __init__(self):
        self.files = Files()
        self.exists = self.files.exists

    def file(self, path):
        return self.files.read(path)

    def lexicon(self, path):
        return Network([read_lexc(self.file(path).source)])


def script_of(text, name="rules.xfst"):
    return Script(script_file(File(Source(str(name), text), None, None)), Disk())


def script_at(path):
    return script_of(Path(path).read_text(encoding="utf-8"), path)


def stages_of(text, name="rules.xfst", inverted=False):
    script = script_of(text, name)
    assert not [str(one) for one in script.scope.diagnostics if one.severity == "error"]
    return script_stages(script, inverted=inverted)


def workspace_of(files):
    workspace = Workspace()
    for name, text in files.items():
        workspace.files.edit(path_of(name), text)
    return workspace


def grammar(files):
    """The first of some files, which are given by name, with all that it reads."""
    return workspace_of(files).compile(path_of(next(iter(files))))


def faults(text, name="rules.xfst", **others):
    """`nouns_lexc` is the text of `nouns.lexc`."""
    return diagnose(grammar({name: text} | {key.replace("_", "."): other for key, other in others.items()}))


class TooMany(Exception):
    pass


def through(stage, symbols, longest):
    """What one stage makes of some symbols, with the least weight of each; nothing longer than `longest`."""
    best, results = {(stage.start, 0, ()): 0.0}, {}
    queue = list(best)
    for item in queue:
        if len(queue) > 20_000:
            raise TooMany
        (state, at, output), weight = item, best[item]
        if at == len(symbols) and stage.final(state) is not None:
            results[output] = min(weight + stage.final(state), results.get(output, 1e9))
        for symbol in ("", *symbols[at : at + 1]):
            for arc in stage.arcs(state, symbol, 0):
                following = (arc.target, at + bool(symbol), (*output, arc.output) if arc.output else output)
                if len(following[2]) <= longest and weight + arc.weight < best.get(following, 1e9):
                    best[following] = weight + arc.weight
                    queue.append(following)
    return results


def weighted_outputs(stages, symbols, longest=200):
    strings = {tuple(symbols): 0.0}
    for stage in stages:
        found = {}
        for string, weight in strings.items():
            for output, more in through(stage, string, longest).items():
                found[output] = min(weight + more, found.get(output, 1e9))
        strings = found
        if len(strings) > 3000:
            raise TooMany
    return {string: round(weight, 3) for string, weight in strings.items()}


def outputs(stages, symbols, longest=200):
    return sorted({"".join(string) for string in weighted_outputs(stages, symbols, longest)})


def run_tool(tool, text, folder):
    """What `hfst-xfst` or `foma` prints for a script."""
    path = Path(folder, "judged.script")
    path.write_text(text, encoding="utf-8")
    options = ["-q", "-f" if tool == "foma" else "-F", path.name]
    done = subprocess.run([tool, *options], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=600)
    return done.stdout.decode("utf-8", "replace")
