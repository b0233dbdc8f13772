"""The meaning of each construct of lexc, and the agreement with HFST's analysers."""

import random
from itertools import islice

import pytest

from morphls.engine.export.composer import compose
from morphls.limits import LimitError
from morphls.project.workspace import Workspace
from morphls.testing.tests import check
from tests.hfst import generators
from tests.hfst.judge import Built, needs_hfst
from tests.hfst.shared import faults, grammar

FLAGS = "Multichar_Symbols @P.F.x@ @N.F.x@ @U.F.x@ @U.F.y@ @R.F.x@ @R.F@ @D.F.x@ @D.F@ @C.F@\n"
CASES = [
    ("LEXICON Root\nab # ;\nc:d # ;\ne: # ;\nf:0 A ;\nLEXICON A\n:g # ;", "ab:ab c:d e: f:g"),
    ("LEXICON Root\nA ;\nLEXICON A a B ; LEXICON B b # ; # ;", "a:a ab:ab"),
    ('LEXICON Root\n%0%!%;%%%<:a0b # "a gloss" ; ! comment', "0!;%<:ab"),
    ("Multichar_Symbols +A0\nLEXICON Root\na+A0:b # ;", "a+A0:b"),
    ("LEXICON Root\na # ;\nEND\nb # ;", "a:a"),
    (
        "LEXICON Root\n< a (b) [c | d]^2 > # ;",
        "acc:acc acd:acd adc:adc add:add abcc:abcc abcd:abcd abdc:abdc abdd:abdd",
    ),
    ('LEXICON Root\n< {ab}:0 "+X":c > # ;', "ab+X:c"),
    ("Definitions V = a | e ; W = V - a ;\nLEXICON Root\n< k W > # ;", "ke:ke"),
    ("LEXICON Root\n< [a:b].i | [c d].r | [e:f .o. f:g] | [h .x. i] > # ;", "b:a dc:dc e:g h:i"),
    (FLAGS + "LEXICON Root\n@P.F.x@a A ;\nb A ;\nLEXICON A\n@R.F.x@c # ;\n@D.F@d # ;", "ac:ac bd:bd"),
    (FLAGS + "LEXICON Root\n@U.F.x@a A ;\n@N.F.x@b A ;\nLEXICON A\n@U.F.y@c # ;\n@U.F.x@d # ;", "ad:ad bc:bc"),
    (FLAGS + "LEXICON Root\n@P.F.x@a A ;\nLEXICON A\n@C.F@@R.F@b # ;\n@C.F@@D.F.x@c # ;", "ac:ac"),
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_constructs(text, expected):
    pairs = {tuple(pair.split(":")) for pair in expected.split()}
    morphology = grammar(lexc=text).morphology
    assert set(morphology.words()) == pairs
    for reading, word in pairs:
        assert morphology.generate(reading) == [word] and reading in morphology.analyze(word)


@needs_hfst
@pytest.mark.parametrize(("text", "expected"), CASES)
def test_constructs_mean_the_same_in_hfst(text, expected, tmp_path):
    pairs = {reading: [word] for reading, word in (pair.split(":") for pair in expected.split())}
    assert Built(tmp_path, text + "\n").look_up("generate", pairs) == pairs


def agrees_with_hfst(seed, folder):
    rng = random.Random(seed)
    lexc, twolc = generators.lexc(rng), generators.twolc(rng).replace("Rules\n", 'Rules "no loop" 0:c => a _ b ;\n')
    twolc = "\n".join(line for line in twolc.split("\n") if not line.startswith('"r') or " 0:c " not in line[:9])
    built, morphology = Built(folder, lexc, twolc), grammar(lexc=lexc, twolc=twolc).morphology
    readings = {reading for reading, _ in grammar(lexc=lexc.replace("@R", "@P").replace("@D", "@P")).morphology.words()}
    generated = built.look_up("generate", {*readings, *built.readings(20)} - {""})
    analysed = built.look_up("analyze", {word for words in generated.values() for word in words if word})
    for relation in (morphology, compose(morphology)):
        assert {reading: relation.generate(reading) for reading in generated} == generated, lexc + twolc
        assert {word: relation.analyze(word) for word in analysed} == analysed, lexc + twolc


@needs_hfst
@pytest.mark.parametrize("seed", range(15))
def test_random_analysers_answer_as_in_hfst(seed, tmp_path):
    agrees_with_hfst(seed, tmp_path)


def test_any_symbol_matches_what_the_grammar_never_names():
    morphology = grammar(lexc='LEXICON Root\n< \\a+ "+X":0 > # ;').morphology
    assert (morphology.analyze("žy"), morphology.analyze("ža"), morphology.generate("ñ+X")) == (["žy+X"], [], ["ñ"])
    assert morphology.analyses("žy")[0].surface == "žy"


def test_an_accent_may_be_typed_either_way():
    morphology = grammar(lexc="LEXICON Root\né:e\u0301s # ;").morphology
    assert (morphology.analyze("és"), morphology.generate("e\u0301")) == (["é"], ["és"])


def test_endless_results_are_a_limit_and_an_empty_loop_is_harmless():
    assert grammar(lexc="LEXICON Root\nRoot ;\na # ;").morphology.analyze("a") == ["a"]
    with pytest.raises(LimitError):
        grammar(lexc="LEXICON Root\nx:0 Root ;\na # ;").morphology.analyze("a")


def test_a_paradigm_has_no_compounds():
    morphology = grammar(lexc="LEXICON Root\nab N ;\na N ;\nLEXICON N\n+S:0 # ;\n+C:0 Root ;").morphology
    assert (morphology.paradigm("a"), morphology.is_finite) == ([("a+S", "a")], False)
    assert sorted(morphology.words(2)) == [("a+S", "a"), ("ab+S", "ab")]


@pytest.mark.parametrize(
    ("entry", "at", "message"),
    [
        ("a #", "#", "expected `;`"),
        ("a b # ;", "a b # ;", "has 3 parts"),
        ("a:b:c # ;", ":", "only one `:`"),
        ("a<n> # ;", "<", "write `%<`"),
        ('a # "gloss ;', '"', "never closed"),
        ("< [a > # ;", "[", "never closed"),
        ("< a^99999999 > # ;", "< a^99999999 > # ;", "more than"),
    ],
)
def test_one_fault_gives_one_error_and_the_next_entry_is_kept(entry, at, message):
    compilation = grammar(lexc=f"LEXICON Root\n{entry}\nz:y # ;\n")
    (fault,) = check(compilation)
    assert (fault.severity, fault.span.text, message in fault.message) == ("error", at, True)
    assert compilation.morphology.analyze("y") == ["z"]


def test_an_operator_that_is_not_read_is_a_warning():
    (fault,) = faults(lexc='LEXICON Root\n< a @"b.bin" > # ;')
    assert (fault.code, fault.severity) == ("not-allowed", "warning")


def test_files_that_share_a_root_are_one_grammar(tmp_path):
    files = {
        "root.lexc": "LEXICON Root\nNouns ;",
        "stems/nouns.lexc": "LEXICON Nouns\ncat N ;",
        "affixes/nouns.lexc": "LEXICON N\ns # ;",
        "stems/unrelated.lexc": "LEXICON Other\nx # ;",
        "older/root.lexc": "LEXICON Root\nNouns ;",
        "older/nouns.lexc": "LEXICON Nouns\ndog # ;",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    workspace = Workspace()
    for name in list(files)[:3]:
        compilation = workspace.compile(str(tmp_path / name))
        assert (list(compilation.morphology.words()), check(compilation)) == ([("cats", "cats")], [])
    heads = {str(tmp_path / name) for name in ("root.lexc", "older/root.lexc", "stems/unrelated.lexc")}
    assert set(workspace.roots([str(tmp_path)])) == heads


@pytest.mark.parametrize("loop", ["", "x Root ;"])
def test_flags_are_obeyed_on_the_way_where_they_are_too_many_to_build_in(loop):
    flags = [f"@{operator}.F{number}.x@" for number in range(30) for operator in "PD"]
    chain = "".join(f"LEXICON L{n}\n{flags[2 * n + 1]} L{n + 1} ;\n" for n in range(30))
    entries = "".join(f"{flag}b L0 ;\n" for flag in flags[::2])
    text = f"Multichar_Symbols {' '.join(flags)}\nLEXICON Root\na L0 ;\n{entries}{chain}LEXICON L30\n# ;\n{loop}"
    morphology = grammar(lexc=text).morphology
    assert list(islice(morphology.words(), 2)) == [("a", "a"), ("axa", "axa")][: 1 + bool(loop)]
