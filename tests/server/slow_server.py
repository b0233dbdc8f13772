"""The real server, with work that waits and work that fails, each set off by a comment in the grammar.

Slow work makes the file `NAME.reached`, and goes on until there is a file `NAME`.
"""

import re
from pathlib import Path

from morphls.cli import main
from morphls.limits import checkpoint
from morphls.server import grammars
from morphls.server.handlers import names, words
from morphls.testing import tests


def hindered(work, stage):
    def hindered_work(compilation, *more):
        source = next(iter(compilation.files.values())).source
        if f"// {stage} fails" in source.text:
            raise ZeroDivisionError("on purpose")
        if wish := re.search(rf"// {stage} waits for (\w+)", source.text):
            gate = Path(source.path).with_name(wish[1])
            gate.with_suffix(".reached").touch()
            while not gate.exists():
                checkpoint()
        return work(compilation, *more)

    return hindered_work


grammars.diagnose = hindered(grammars.diagnose, "check")
grammars.run_tests = hindered(tests.run_tests, "testing")
names.hover = hindered(names.hover, "hover")
words.word_for = hindered(words.word_for, "word")
main()
