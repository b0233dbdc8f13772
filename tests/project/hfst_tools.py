"""Builds a recipe with HFST's own tools, step by step, and looks strings up in the result.

A built-in filter is taken from giella-core's file of that name or, where the build generates it, written out for the
tags of the lexicon.
"""

import hashlib
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from morphls.model.recipe import BuiltIn, StageFile

slow = pytest.mark.skipif(not os.environ.get("MORPHLS_SLOW_TESTS"), reason="this takes long: set MORPHLS_SLOW_TESTS=1")

FAMILIES = {
    **{"area": "Area/", "altorth": "AltOrth/", "dialect": "Dial/", "error": "Err/", "grammatical": "Gram/"},
    **{"orig_lang": "OLang/", "semantic": "Sem/", "usage": "Use/"},
}
BLIND_TO_FLAGS = ("inituppercase", "allcaps", "spellrelax")
"""giella-core composes these with `flag-is-epsilon`."""


class Tools:
    """Keeps each result in a folder, under a hash of its command, beside what it cost."""

    def __init__(self, folder, core=None):
        self.folder, self.core = Path(folder), core
        self.folder.mkdir(parents=True, exist_ok=True)

    def _written(self, text, suffix):
        path = self.folder / (hashlib.sha1(text.encode()).hexdigest()[:12] + suffix)
        path.write_text(text, encoding="utf-8")
        return path

    def _run(self, *words, script=None):
        """`OUT` in the words or the script stands for the result."""
        key = hashlib.sha1(repr((list(map(str, words)), script)).encode()).hexdigest()[:12]
        result = self.folder / f"{key}.hfst"
        cost = result.with_suffix(".json")
        if not cost.exists():
            words = [str(result if word == "OUT" else word) for word in words]
            if script:
                words += ["-F", str(self._written(script.replace(" OUT\n", f" {result}\n"), ".xfst"))]
            with result.with_suffix(".log").open("w") as log:
                process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = os.waitstatus_to_exitcode(status)
            assert process.returncode == 0 and result.exists(), f"{words} failed: see {result.with_suffix('.log')}"
            seconds = round(usage.ru_utime + usage.ru_stime, 2)
            cost.write_text(json.dumps({"command": words, "cpu_seconds": seconds, "peak_kb": usage.ru_maxrss}))
        return result

    def _xfst(self, script):
        return self._run("hfst-xfst", script=f"{script}\n\nsave stack OUT\n")

    def _invert(self, transducer):
        return self._run("hfst-invert", transducer, "-o", "OUT")

    def lexicon(self, files):
        lines = []
        for file in files:
            for line in Path(file.path).read_text(encoding="utf-8").split("\n"):
                for change in file.substitutions:
                    line = re.sub(change.pattern, change.replacement, line, count=0 if change.is_global else 1)
                if not any(mark in line for mark in file.dropped):
                    lines.append(escaped(line) if file.path.endswith(".lexc") else line)
        suffix = Path(files[0].path).suffix
        source = self._written("\n".join(lines), suffix)
        if suffix == ".lexd":
            return self._run("hfst-txt2fst", self._run("lexd", source, "OUT"), "-o", "OUT")
        return self._run("hfst-minimize", self._run("hfst-lexc", source, "-o", "OUT"), "-o", "OUT")

    def _stage(self, step, tags):
        if isinstance(step, BuiltIn):
            return self._regex(self._built_in(step, tags))
        text = Path(step.path).read_text(encoding="utf-8")
        if step.formalism == "twolc":
            options = ["--resolve"] if step.resolves_conflicts else []
            return self._run("hfst-twolc", *options, self._written(text, ".twolc"), "-o", "OUT")
        return self._xfst(text) if step.is_script else self._regex(text)

    def _regex(self, text):
        source = self._written(text, ".regex")
        return self._run("hfst-regexp2fst", "-S", "--xerox-composition=ON", source, "-o", "OUT")

    def _built_in(self, step, tags):
        shared = self.core / "fst-filters" / f"{step.name}.regex"
        if shared.exists():
            return shared.read_text(encoding="utf-8")
        if match := re.fullmatch(r"remove-all_orths_but_(.+)-strings", step.name):
            others = [name for name in step.arguments if name != match[1]]
            return "~$[" + " | ".join(f'"+AltOrth/{name}"' for name in [f"-{match[1]}", *others]) + "] ;"
        action, family, kind = re.fullmatch(r"(remove|make-optional|reorder)-(\w+)-(tags|strings)", step.name).groups()
        quoted = [f'"{tag}"' for tag in tags if FAMILIES[family] in tag] or ['"+None/None"']
        if kind == "strings":
            return f"~$[{' | '.join(quoted)}] ;"
        if action == "reorder":
            rows = ['"+N"', '"+A"', '"+N" "+Prop"', *(f'"+v{n}" "+A"' for n in range(1, 5))]
            rows += [f'"+v{n}" {use} "+N"' for n in range(1, 9) for use in ("", '"+Use/NG"')]
            return ", ".join(f"{row} {tag} <- {tag} {row}" for row in rows for tag in quoted) + " ;"
        rules = ", ".join(f"0 {'<-' if action == 'remove' else '(<-)'} {tag}" for tag in quoted)
        return rules + (' || \\"+Prop" _ ;' if step.name == "remove-semantic-tags" else " ;")

    def _tags(self, lexicon):
        summary = subprocess.run(["hfst-summarize", "-v", lexicon], capture_output=True, text=True, check=True).stdout
        symbols = summary.split("sigma set:\n")[1].split("\n")[0].split(", ")
        return sorted(symbol for symbol in symbols if re.search(r"^\+.|.\+$", symbol))

    def raw(self, chain):
        """The lexicon with its first rules."""
        return self._intersect(self.lexicon(chain.lexicon), self._stage(chain.below[0], ()))

    def _intersect(self, transducer, rules):
        whole = self._run("hfst-compose-intersect", "-1", transducer, "-2", rules, "-o", "OUT")
        return self._run("hfst-minimize", whole, "-o", "OUT")

    def generator(self, chain):
        result = self.raw(chain)
        tags = self._tags(self.lexicon(chain.lexicon))
        above = [step for step in chain.above if not is_named(step, "weigh", "append")]
        below = [step for step in chain.below[1:] if not is_named(step, "weigh")]
        for step in filter(is_twolc, above):
            result = self._invert(self._intersect(self._invert(result), self._stage(step, tags)))
        for step in filter(is_twolc, below):
            result = self._intersect(result, self._stage(step, tags))
        parts = []
        for step in above:
            if not is_twolc(step):
                parts.insert(0, self._stage(step, tags))
            if is_filter_script(step):  # Composed with one another first, such filters fill the memory.
                result, parts = self._past_flags([*parts, result]), []
        while below and is_filter_script(below[0]):
            result = self._past_flags([result, self._stage(below.pop(0), tags)])
        parts += [result, *(self._stage(step, tags) for step in below if not is_twolc(step) and not is_blind(step))]
        if len(parts) > 1:
            result = self._xfst(f"read regex {composed(parts)} ;")
        if blind := [self._stage(step, tags) for step in below if is_blind(step)]:
            result = self._past_flags([result, *blind])
        return result

    def _past_flags(self, transducers):
        return self._xfst(f"set flag-is-epsilon ON\nread regex {composed(transducers)} ;")

    def look_up(self, chain, strings, *, analyses):
        transducer = self._invert(self.generator(chain)) if analyses else self.generator(chain)
        command = ["hfst-optimized-lookup", self._run("hfst-fst2fst", "-w", transducer, "-o", "OUT")]
        text = "".join(f"{one}\n" for one in strings)
        output = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=True).stdout
        ending = "".join(symbol for step in chain.above if is_named(step, "append") for symbol in step.arguments)
        found = {one: set() for one in strings}
        for line in output.splitlines():
            given, *rest = line.split("\t")
            if rest and "+?" not in rest and not rest[0].endswith("+?"):
                found[given].add(re.sub(r"@[PNRDCU]\.[^@]*@", "", rest[0]) + (ending if analyses else ""))
        return found

    def answers(self, chains, strings, *, analyses):
        found = {one: set() for one in strings}
        for chain in chains:
            for given, results in self.look_up(chain, list(found), analyses=analyses).items():
                if not (chain.is_fallback and found[given]):
                    found[given] |= results
        return found


def escaped(line):
    """Later versions of hfst-lexc than 3.16 take a bare `>` in a form, and South Saami has it."""
    is_entry = re.fullmatch(r"(?:%.|[^%!<;])*;\s*(!.*)?", line) and ":" in line
    return re.sub(r"%.|!.*|(>)", lambda found: "%>" if found[1] else found[0], line) if is_entry else line


def composed(transducers):
    return " .o. ".join(f'@"{path}"' for path in transducers)


def is_named(step, *names):
    return isinstance(step, BuiltIn) and step.name in names


def is_twolc(step):
    return isinstance(step, StageFile) and step.formalism == "twolc"


def is_filter_script(step):
    """Estonian has them, and its Makefile composes them with `flag-is-epsilon`."""
    is_script = isinstance(step, StageFile) and step.is_script
    return is_script and Path(step.path).parent.name == "filters" and "downcase" not in Path(step.path).name


def is_blind(step):
    return isinstance(step, StageFile) and step.formalism == "xfst" and any(n in step.path for n in BLIND_TO_FLAGS)
