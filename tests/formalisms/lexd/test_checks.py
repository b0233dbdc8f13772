"""What is said of a faulty lexd grammar, and where."""

import random

import pytest

from morphls.formalisms.lexd import editor
from morphls.formalisms.lexd.checks import check_lines, check_whole
from tests.formalisms.lexd.judge import needs_lexd, network_of, pairs_by_lexd, strings_of

A = "LEXICON A\na[one]\nb[two]\n"
USED = "PATTERNS\nA\nLEXICON A\n"

ERRORS = [
    ("a\nb\n" + USED + "c", "syntax", "a", "expected `PATTERNS`"),
    (USED + "a:b:c", "syntax", ":", "only one `:`"),
    (USED + "a b", "syntax", "b", "has 2 columns, but its lexicon has 1"),
    (USED + "a<n", "syntax", "<", "never closed"),
    (USED + "a[x, y]", "syntax", " ", "found a space"),
    (USED + "a\\", "syntax", "\\", "escapes nothing"),
    (USED + "/ab+/", "syntax", "+", "only a group"),
    (USED + "/(a/", "syntax", "(", "never closed"),
    (USED + "/[z-a]/", "syntax", "z-a", "range is empty"),
    (USED + "a[-x]", "undefined-name", "x", "no tag `x` to remove"),
    (USED, "syntax", "A", "has no entry"),
    ("PATTERNS\nA |\n" + A, "syntax", "|", "after `|`"),
    ("PATTERNS\n(A\n" + A, "syntax", "(", "never closed"),
    ("PATTERNS\nA > A < A\n" + A, "syntax", "<", "cannot come after"),
    ("PATTERNS\nA(0)\n" + A, "syntax", "0", "from 1"),
    ("PATTERNS\nA(2)\n" + A, "not-allowed", "A(2)", "no column 2"),
    ("PATTERNS\nA Stme\n" + A + "LEXICON Stem\nc", "undefined-name", "Stme", "did you mean `Stem`"),
    ("PATTERNS\nP:\nPATTERN P\nA\n" + A, "not-allowed", "P:", "is a pattern"),
    ("PATTERNS\nP\nPATTERN P\nA P?\n" + A, "inheritance-cycle", "P", "holds itself"),
    ("PATTERNS\nA:B\n" + A + "LEXICON B\nc", "disjunction-length", "A:B", "one has 2 and the other 1"),
    ("PATTERNS\nA?(1) A(1)\n" + A, "not-allowed", "A(1)", "optional for the whole line"),
    ("PATTERNS\n:A\nLEXICON A\n/a/", "not-allowed", ":A", "regular expression"),
    (USED + "a\nLEXICON A(2)\nb c", "duplicate-name", "A", "has 1 column, not 2"),
    ("PATTERNS\nA\nPATTERN A\n[b]\n" + A, "duplicate-name", "A", "already a pattern"),
    ("PATTERNS\nB\nALIAS A B\n" + A, "not-allowed", "A", "above this line"),
]
WARNINGS = [
    (USED + "a\nLEXICON B\nb", "unreachable-state", "B", "no pattern uses the lexicon `B`"),
    (USED + "a\nPATTERN P\nB\nLEXICON B\nb", "unreachable-state", "P", "what it holds: `B`"),
    (USED + "a\nPATTERN P\nC", "undefined-name", "C", "no lexicon or pattern `C`"),
    (A, "undefined-name", "A", "no `PATTERNS`"),
    ("PATTERNS\nA[twoo]\n" + A, "undefined-name", "twoo", "did you mean `two`"),
    ("PATTERNS\n[x] A[one,two]?\n" + A, "empty-language", "A[one,two]?", "though it is optional"),
    ("PATTERNS\n([x] A[one,two])\n" + A, "empty-language", "A[one,two]", "nothing passes"),
    ("PATTERNS\nA[one] A[two]\n" + A, "empty-language", "A[one] A[two]", "together"),
    (USED + "a[x]:b[y]", "syntax", "x", "tags are lost"),
]


def check_lexd(network, is_incomplete=False):
    found = check_lines(network, is_incomplete)
    return [*found, *check_whole(network, found, is_incomplete)]


@pytest.mark.parametrize(("text", "code", "marked", "words"), ERRORS + WARNINGS)
def test_a_fault_gets_one_message_at_its_place(text, code, marked, words):
    (found,) = check_lexd(network_of(text))
    severity = "error" if any(text == case[0] for case in ERRORS) else "warning"
    assert (found.code, found.severity, found.span.text) == (code, severity, marked)
    assert words in found.message


@needs_lexd
def test_just_what_lexd_refuses_is_an_error():
    refused = [text for text, _, _, words in ERRORS if words != "already a pattern"]  # That is so from lexd 1.3.5 on.
    assert [text for text in refused if pairs_by_lexd(text + "\n") is not None] == []
    assert [text for text, *_ in WARNINGS if pairs_by_lexd(text + "\n") is None] == []


def test_a_broken_line_costs_no_other():
    assert strings_of("PATTERNS\nA (\nA\nLEXICON A\na\nb:c:d\ne") == ["a", "e"]


def test_nothing_is_called_undefined_or_unused_while_a_file_is_missing():
    assert check_lexd(network_of("PATTERNS\nB\n" + A), is_incomplete=True) == []


@pytest.mark.parametrize(
    "text",
    [
        "PATTERNS\n" + "(" * 500 + "[a]" + ")" * 500,
        "PATTERNS\nP0\n" + "".join(f"PATTERN P{n}\nP{n + 1}\n" for n in range(900)) + "PATTERN P900\n[a]",
        "PATTERNS\n" + "A|B " * 30 + "\n" + A + "ALIAS A B",
        "PATTERNS\n[/" + "(" * 500 + ")" * 500 + "/]",
    ],
    ids=["parentheses", "patterns", "alternatives", "regex"],
)
def test_a_grammar_without_bounds_meets_a_limit(text):
    assert {found.code for found in check_lexd(network_of(text))} == {"limit"}


def test_mangled_grammars_raise_nothing():
    rng = random.Random(1)
    whole = "PATTERNS\n(A(1) P?)[^[x,y]] [<n>:] > :B?(1)|A(2)+\nPATTERN P\nB[-x]\nLEXICON A(2)[x]\na:b[y] /c([d-f])*/\n"
    whole += "LEXICON C\n{A}\\ [y]\nALIAS C B\n"
    for _ in range(400):
        letters = list(whole)
        for _ in range(rng.randrange(1, 4)):
            letters[rng.randrange(len(letters))] = rng.choice(["", "", *"\n []()<>:|?*/\\#^-,1A"])
        network = network_of("".join(letters))
        file = network.files[0]
        assert all(0 <= one.span.start <= one.span.end <= len(file.source.text) for one in check_lexd(network))
        assert len(network.links) >= 1
        offset = rng.randrange(len(file.source.text))
        editor.hover(network, file, offset)
        assert editor.completions(network.names, file, offset)[0] <= offset
