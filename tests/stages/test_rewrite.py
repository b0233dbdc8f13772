"""Random steps against a direct reading of the scan, and against foma."""

import os
import random
import shutil
import subprocess
from itertools import product

import pytest

from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.stages.rewrite import RewriteStage
from morphls.stages.steps import Opening
from tests.compiling import compiled
from tests.stages.scan import rewritten

IS_SLOW = bool(os.environ.get("MORPHLS_SLOW_TESTS"))
WORDS = ["".join(letters) for length in range(5) for letters in product("abc", repeat=length)]


def steps_of(lines):
    text = "alphabet a b c\ntype one := morph\ntype two := morph\nrewrite all\n" + "".join(f"  {x}\n" for x in lines)
    steps = morph_of(compiled(text)).declarations.rewriting.steps
    assert [one.findings for one in steps if one.findings] == []
    return [one.step for one in steps]


def walked(stage, word, filter_bits):
    """The outputs with their owners, once for each path. An insertion goes with the symbol before it."""
    found = []
    agenda = [(stage.after(stage.start, Opening(filter_bits[0])), 0, ())]
    for state, read, written in agenda:
        if read == len(word) and stage.final(state) is not None:
            found.append(written)
        moves = [("", word[max(read - 1, 0)][1] if word else 0, read)]
        if read < len(word):
            moves.append((*word[read], read + 1))
        for symbol, owner, further in moves:
            for output, _, target in stage.arcs(state, symbol, filter_bits[owner]):
                assert output in stage.outputs(symbol)
                agenda.append((target, further, (*written, (output, owner)) if output else written))
    return found


def pattern(chance, depth=2):
    """In our notation, in foma's, and in foma's backward. It never matches the empty string."""
    kind = chance.randrange(8) if depth else 0
    if kind < 3:
        return [chance.choice("abc")] * 3
    if kind == 3:
        letter = chance.choice("abc")
        return chance.choice([[".", "?", "?"], ["\\" + letter] * 3])
    (one, its, back), (two, other, other_back) = pattern(chance, depth - 1), pattern(chance, depth - 1)
    return chance.choice(
        [
            (f"({one} {two})", f"[{its} {other}]", f"[{other_back} {back}]"),
            (f"({one} | {two})", f"[{its} | {other}]", f"[{back} | {other_back}]"),
            (f"({one} {two}?)", f"[{its} ({other})]", f"[({other_back}) {back}]"),
            (f"({one}* {two})", f"[{its}* {other}]", f"[{other_back} {back}*]"),
            (f"({one}+)", f"[{its}+]", f"[{back}+]"),
        ]
    )


def context(chance):
    left, right = (pattern(chance, 1) if chance.random() < 0.6 else ["", "", ""] for _ in range(2))
    if chance.random() < 0.15:
        left = [f"# {left[0]}", f".#. {left[1]}", f"{left[2]} .#."]
    if chance.random() < 0.15:
        right = [f"{right[0]} #", f"{right[1]} .#.", f".#. {right[2]}"]
    return f"{left[0]} _ {right[0]}", f"{left[1]} _ {right[1]}", f"{right[2]} _ {left[2]}"


def result(chance, shortest):
    return " ".join(chance.choices("abc", k=chance.randint(shortest, 2))) or "0"


def any_step(chance):
    changes = [
        f"0 -> {result(chance, 1)}" if chance.random() < 0.25 else f"{pattern(chance)[0]} -> {result(chance, 0)}"
        for _ in range(chance.randint(1, 3))
    ]
    parts = [", ".join(changes)]
    if chance.random() < 0.8:
        parts.append("/ " + " ; ".join(context(chance)[0] for _ in range(chance.randint(1, 2))))
    if chance.random() < 0.3:
        parts.append("except " + context(chance)[0])
    parts.append(chance.choice(["", "", "optional"]))
    parts.append(chance.choice(["", "left-to-right", "right-to-left"]))
    parts.append(chance.choice(["", "if one"]))
    return "  ".join(parts)


def test_a_stage_does_what_the_scan_does():
    chance = random.Random(1)
    lines = [any_step(chance) for _ in range(1000 if IS_SLOW else 60)]
    for line, step in zip(lines, steps_of(lines), strict=True):
        stage = RewriteStage(step)
        for text in ["", *chance.choices(WORDS, k=12), "".join(chance.choices("abc?", k=5))]:
            word = tuple(zip(text, sorted(chance.choices(range(3), k=len(text))), strict=True))
            filter_bits = [chance.randrange(2) for _ in range(3)]
            if text.startswith("?"):  # What is inserted before an undeclared symbol is tested on the first morph.
                filter_bits[0] = filter_bits[word[0][1]]
            paths = walked(stage, word, filter_bits)
            assert set(paths) == rewritten(step, word, filter_bits), (line, word, filter_bits)
            assert step.is_optional or len(paths) == 1, (line, word)
            assert set(paths) <= set(walked(stage.unfiltered(), word, [0, 0, 0])), (line, word)


def step_that_foma_has(chance):
    """Our step, and foma's. foma scans from the right only as the mirror image of a rule."""
    direction = chance.choice(["", "", "left-to-right", "right-to-left"])
    side = 2 if direction == "right-to-left" else 1
    kind = chance.choice(["longest", "longest", "insertion", "optional", "parallel"])
    first, second = chance.sample("abc", 2)
    changes, arrow = [([first] * 3, result(chance, 0))], "(->)" if kind == "optional" else "->"
    if kind == "longest":
        changes, arrow = [(pattern(chance), result(chance, 0))], "@->"
    elif kind == "insertion":
        changes = [(["0", "[..]", "[..]"], result(chance, 1))]
    elif kind == "optional":  # foma never makes an optional change whose result starts with its target; HFST does.
        changes = [([first] * 3, changes[0][1].replace(first, second))]
    elif kind == "parallel":
        changes.append(([second] * 3, result(chance, 0)))
    contexts = [context(chance) for _ in range(chance.randint(1, 2))]
    ours = ", ".join(f"{target[0]} -> {new}" for target, new in changes) + " / " + " ; ".join(c[0] for c in contexts)
    theirs = ", ".join(f"{target[side]} {arrow} [{new[::-1] if side == 2 else new}]" for target, new in changes)
    theirs += (" // " if direction else " || ") + " , ".join(one[side] for one in contexts)
    ours += f"  {'optional' if kind == 'optional' else ''}  {direction}"
    return ours, f"[{theirs}].r" if side == 2 else f"[{theirs}]"


def fomas_outputs(rules, tmp_path):
    """For each rule and each word. All rules make one transducer, in which a first symbol chooses the rule."""

    def run(*command, text=""):
        return subprocess.run(
            command, cwd=tmp_path, input=text, capture_output=True, text=True, check=True, timeout=600
        )

    lines = [f'regex "<{number}>":X [[a|b|c]* .o. {rule}];' for number, rule in enumerate(rules)]
    (tmp_path / "rules.foma").write_text("\n".join([*lines, "union net", "save stack rules.bin", ""]))
    run("foma", "-q", "-f", "rules.foma")
    inputs = "".join(f"<{number}>{word}\n" for number in range(len(rules)) for word in WORDS)
    answers = run("flookup", "-i", "-x", "rules.bin", text=inputs).stdout.strip().split("\n\n")
    return [{line.removeprefix("X") for line in answer.splitlines()} for answer in answers]


@pytest.mark.skipif(not shutil.which("foma"), reason="foma is not installed")
def test_steps_agree_with_foma(tmp_path):
    chance = random.Random(2)
    lines, rules = zip(*(step_that_foma_has(chance) for _ in range(1000 if IS_SLOW else 30)), strict=True)
    cases = list(product(zip(lines, map(RewriteStage, steps_of(lines)), strict=True), WORDS))
    different = {}
    for ((line, stage), word), theirs in zip(cases, fomas_outputs(rules, tmp_path), strict=True):
        paths = walked(stage, [(letter, 0) for letter in word], [0])
        ours = {"".join(symbol for symbol, _ in path) for path in paths}
        if ours != theirs:
            different.setdefault(line, (word, ours, theirs))
    assert not different, "\n".join(map(str, different.items()))
