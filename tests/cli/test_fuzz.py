"""Damaged input gives diagnostics, never an exception. `FUZZ=100 pytest` tries a hundred times as much."""

import os
import random
import re
from contextlib import suppress

import pytest

from morphls.cli.reports import as_github, as_json, as_sarif
from morphls.cli.why_text import account
from morphls.errors import MorphlsError
from morphls.formalisms.morph.syntax.formatter import format_text, syntax_errors
from morphls.project.workspace import Workspace
from morphls.tables.table import read_table
from morphls.testing import tests
from morphls.text.decoding import decode
from morphls.text.render import render
from morphls.text.source import Source
from tests.data import CONFORMANCE, GRAMMARS

ROUNDS = int(os.environ.get("FUZZ", "1"))
SMALL = sorted([*CONFORMANCE.glob("*/*.morph"), *GRAMMARS.glob("papers/*.morph")])
ODD = [*"[](){}<>/\\\"'#$&|~*+?.,:;_0-\t\n \0\xa0\u200b\u0308“𝔠", "\n  ", "//", "$1{", "#a", ":=", "<=>", "->", '""']
PIECE = re.compile(r'"[^"\n]*"|[\w-]+|\s+|[<=>:-]+|.')


def mutated(rng, text):
    """Mostly one piece in place of another of its kind, so that much of the damage gets past the parser."""
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        parts = text.splitlines(keepends=True) if rng.random() < 0.2 else PIECE.findall(text)
        filled = [index for index, part in enumerate(parts) if part.strip()]
        if not filled:
            break
        at, other = rng.choice(filled), parts[rng.choice(filled)]
        kin = rng.choice([parts[index] for index in filled if parts[index][0].isalnum() == parts[at][0].isalnum()])
        joined = parts[at] + rng.choice([" | ", " & ", " "]) + kin
        parts[at] = rng.choice([kin, kin, kin, kin, joined, "", other, rng.choice(ODD), parts[at] + rng.choice(ODD)])
        text = "".join(parts)
    return text


def show(diagnostics):
    for diagnostic in diagnostics:
        assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(diagnostic.span.source.text)
        assert render(diagnostic).startswith(diagnostic.severity)


def try_syntax(text):
    source = Source("a.morph", text)
    errors, tidy = syntax_errors(source), format_text(source)
    show(errors)
    assert (tidy is None) == bool(errors)
    if tidy is not None:
        assert "".join(tidy.split()) == "".join(text.split())
        assert format_text(Source("a.morph", tidy)) == tidy


def try_table(text):
    for path, headed in ((path, headed) for path in ("a.tsv", "a.csv") for headed in (True, False)):
        source = Source(path, text)
        table = read_table(source, headed=headed)
        show(table.diagnostics)
        for row in table.rows:
            assert all(row.start <= at <= row.end for index in range(len(row.cells)) for at in row.cell_span(index))


def try_bytes(data):
    with suppress(MorphlsError):
        decoded = decode(data)
        assert decoded.encode(decoded.text).removeprefix(decoded.bom).decode(decoded.encoding) == decoded.text
        assert decoded.guessed or decoded.encode(decoded.text) == data


def try_grammar(path, text):
    workspace = Workspace()
    workspace.files.edit(str(path), text)
    compilation = workspace.compile(str(path))
    diagnostics = tests.check(compilation)
    show(diagnostics)
    assert as_json(diagnostics) and as_sarif(diagnostics)
    assert as_github(diagnostics).count("\n") == len(diagnostics)
    for word in re.findall(r"(?:<=> |^ +\*)(\w+)$", text, re.MULTILINE)[::5]:
        with suppress(MorphlsError):
            assert list(account(compilation, word, None))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_syntax(seed):
    rng = random.Random(seed)
    for path in SMALL * 5:
        try_syntax(mutated(rng, path.read_text("utf-8")))


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_tables(seed):
    rng = random.Random(seed)
    for _ in range(1000):
        try_table(
            "".join(
                rng.choices([*'\t\t,,;;"""\n\n\r aä\u0308\0\xa0', "name", "sep=", "//", "word"], k=rng.randrange(24))
            )
        )


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_decoding(seed):
    rng = random.Random(seed)
    for _ in range(300):
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1251", "cp932"])
        data = bytearray("lexicon a\n  Bär слово ことば\n".encode(encoding, "ignore")[rng.randrange(3) :])
        for _ in range(rng.randrange(4)):
            at = rng.randrange(len(data))
            data[at : at + rng.randrange(2)] = rng.randbytes(rng.randrange(3))
        try_bytes(bytes(data))


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize("path", SMALL, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_check(path, seed):
    try_grammar(path, mutated(random.Random(f"{path.name} {seed}"), path.read_text("utf-8")))
