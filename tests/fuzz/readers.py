"""Fuzzes the readers of xfst, lexd and Makefiles with damaged files.

    python -m tests.fuzz.readers xfst|lexd|make SECONDS [FIRST_SEED]

Each file is checked, and some words are looked up. Anything but a diagnostic or a `MorphlsError` is a finding, and so
is a file that takes over ten seconds of CPU. Where the public repositories are present, their files serve too.
"""

import itertools
import os
import random
import sys
import tempfile
import time
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path

from morphls.errors import MorphlsError
from morphls.project.workspace import Workspace
from morphls.query.files import UnreadableError
from morphls.testing import tests
from tests.cli.test_fuzz import mutated, show
from tests.formalisms.lexd.test_whole import LEXD
from tests.formalisms.xfst.test_faults import SOUND
from tests.project.samples import APERTIUM, GIELLALT, SIBLING

TOO_SLOW = 10
WORDS = ["a", "ab", "cat", "tok", "tok+N+Pl", "tok<pl>", ""]


@cache
def public(pattern, longest=2000):
    folder = os.environ.get("MORPHLS_REPOSITORIES")
    paths = sorted(Path(folder).glob(pattern)) if folder else []
    return [path.read_text(encoding="utf-8", errors="replace") for path in paths if path.stat().st_size < longest]


def xfst(rng):
    name = rng.choice(["g.xfscript", "g.xfscript", "g.foma", "g.regex"])
    text = rng.choice(public("hfst/tools/src/parsers/test/*.xfst") or [SOUND]) if rng.random() < 0.7 else SOUND
    return name, {name: mutated(rng, text.removeprefix("regex") if name == "g.regex" else text)}


def lexd(rng):
    return "g.lexd", {"g.lexd": mutated(rng, rng.choice([LEXD, *public("lexd/tests/feature/*.lexd")]))}


def make(rng):
    root, files = rng.choice([("lang", GIELLALT | SIBLING), (".", APERTIUM)])
    name = rng.choice([name for name in files if name.endswith((".am", ".ac"))])
    text = files[name]
    if rng.random() < 0.3:
        lines = rng.choice(
            public("apertium-*/Makefile.am", 20_000) + public("lang-*/src/fst/Makefile.am", 20_000) or [""]
        )
        text += "".join(lines.splitlines(keepends=True)[rng.randrange(100) :][:40])
    return root, {**files, name: mutated(rng, text)}


READERS = {"xfst": xfst, "lexd": lexd, "make": make}


def attempt(reader, seed):
    root, files = READERS[reader](random.Random(seed))
    with tempfile.TemporaryDirectory() as folder, suppress(UnreadableError):
        for name, text in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(text.encode())
        workspace = Workspace()
        for found in workspace.roots([os.path.normpath(os.path.join(folder, root))]):
            compilation = workspace.compile(found)
            diagnostics = tests.check(compilation)
            show(diagnostics)
            assert [one.summary for one in diagnostics if one.code == "internal"] == []
            for word in WORDS:
                with suppress(MorphlsError):
                    compilation.morphology.analyze(word)
                with suppress(MorphlsError):
                    compilation.morphology.generate(word)


def main(reader, seconds, first=0):
    end, findings = time.monotonic() + float(seconds), 0
    for count, seed in enumerate(itertools.count(int(first))):
        if time.monotonic() > end:
            print(f"{reader}: {count} files in {time.process_time():.0f} s of CPU, {findings} findings")
            return int(findings > 0)
        started = time.process_time()
        try:
            attempt(reader, seed)
            assert time.process_time() - started < TOO_SLOW, "too slow"
        except Exception:
            findings += 1
            print(f"seed {seed}: {traceback.format_exc(-3)}", flush=True)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
