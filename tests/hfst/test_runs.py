"""A lexc file is reread by runs of entries, with the result of a fresh reading."""

import random

from morphls.compiler.diagnose import diagnose
from morphls.formalisms.lexc.reader import read_lexc
from morphls.formalisms.lexc.splitter import Splitter
from morphls.text.source import Source
from tests.compiling import path_of
from tests.hfst.shared import grammar, workspace_with

RULES = 'Alphabet a b k o t %{A%}:a X1:0 ;\nRules\n"r" %{A%}:a => b _ ;'
LINES = [
    *["kot+N:kot N ;", "bat+N:ba%{A%}t N ; ! a; comment", 'tok\n:tak N "weight: 1,5" ;', "@P.F.x@a:a N ;", "0:a N ;"],
    *[
        "ab+Nn:aX1 # ;",
        "10 Nn ;",
        "N\n# ;",
        "< a (b) > N ;",
        "< (q) > # ;",
        "# ;",
        "LEXICON N",
        "кoт # ;",
        "a:b Root ;",
    ],
]


def runs_of(file):
    return [run for lexicon in file.lexicons for run, _ in lexicon.runs]


def test_an_edit_reads_only_its_own_run_again():
    text = "LEXICON Root\n" + "".join(f"stem{number} # ;\n" for number in range(2000))
    before = read_lexc(Source("a.lexc", text))
    after = read_lexc(Source("a.lexc", text.replace("stem700 ", "new # ;\nstem700x ")), before)
    fresh = set(runs_of(after)) - set(runs_of(before))
    assert 0 < sum(len(run.entries) for run in fresh) < 200
    assert after.lexicons[0].entries == read_lexc(after.source).lexicons[0].entries


def test_after_any_edits_the_faults_and_the_entries_are_those_of_a_fresh_reading(monkeypatch):
    monkeypatch.setattr("morphls.formalisms.lexc.reader._LONGEST_RUN", 3)
    monkeypatch.setattr("morphls.formalisms.lexc.reader._KEY_LENGTH", 6)
    rng = random.Random(1)
    whole = (
        "Multichar_Symbols +N %{A%} @P.F.x@\nLEXICON Root\n" + "\n".join(rng.choices(LINES, k=60)) + "\nLEXICON N\n# ;"
    )
    workspace, text, earlier = workspace_with(lexc=whole, twolc=RULES), whole, None
    for step in range(40):
        text = whole if step % 8 == 0 else text
        at = rng.randrange(len(text))
        text = (
            text[:at]
            + rng.choice(["", "a", ";", "\n", "!", '"', "<", "%", "END ", *LINES])
            + text[at + rng.randrange(4) :]
        )
        workspace.files.edit(path_of("a.lexc"), text)
        assert diagnose(workspace.compile(path_of("a.morph"))) == diagnose(grammar(lexc=text, twolc=RULES))
        earlier, fresh = read_lexc(Source("a.lexc", text), earlier), read_lexc(Source("a.lexc", text))
        assert [one.entries for one in earlier.lexicons] == [one.entries for one in fresh.lexicons]


def test_the_splitter_takes_the_longest_symbol():
    rng = random.Random(2)
    for _ in range(200):
        declared = frozenset("".join(rng.choices("ab%0+", k=rng.randrange(2, 5))) for _ in range(6))
        pieces = rng.choices(["a", "b", "%a", "%%", "0", "%0", "+", "%+"], k=10)
        expected, at = [], 0
        while at < len(pieces):
            letters = "".join(piece[-1] for piece in pieces[at:])
            symbol = max((one for one in declared if letters.startswith(one)), key=len, default=letters[0])
            expected.append("" if symbol == pieces[at] == "0" else symbol)
            at += len(symbol)
        splitter, form = Splitter(declared), "".join(pieces)
        assert splitter.split(form) == tuple(expected)
        (run,) = runs_of(read_lexc(Source("a.lexc", f"LEXICON Root\n{form} # ;")))
        assert splitter.columns(run)[1].symbols == set(expected) - {""}


def test_a_percent_sign_is_a_symbol_like_any_other():
    assert grammar(lexc="LEXICON Root\n%%:%% # ;").morphology.analyze("%") == ["%"]


def test_symbols_that_each_begin_the_next_are_no_burden():
    assert Splitter(frozenset("a" * size for size in range(2, 200))).split("a" * 210) == ("a" * 199, "a" * 11)
