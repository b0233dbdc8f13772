"""A guess becomes an entry beside its like, in each formalism. A `+` marks the lines that are to be added."""

import re

import pytest

from morphls.ide.texts.entries import insertion
from morphls.ide.texts.glossing import glosser_of
from morphls.ide.texts.guesses import inquiry_into
from morphls.project.workspace import Workspace

NOUNS = """\
alphabet a b d e i k l m n o r s t ü A:a A:ä "'" ","
enum num := sg | pl
type stem := morph & [GLOSS string, STRONG bool]
type inflected := sign & [NUM num]
type ending := morph & inflected
type noun := inflected
affixes ending
  none ""   [NUM sg]
  er   "er" [NUM pl]
combine noun := noun & [NUM #n] -> stem, ending & [NUM #n]
word noun tags "N" NUM
rule umlaut := A:ä <=> _ (b | d | l | n)* e r #
"""
TABLE = NOUNS + 'lexicon stem from "{}"\n'
LEXC = """\
Multichar_Symbols +N +Pl %<n%> %{A%} @P.N.on@ @R.N.on@
LEXICON Root
Nouns ;
LEXICON Number
0 # ;
@R.N.on@+Pl:@R.N.on@lar # ;
%<n%>:ler # ;
0:ü # ;
LEXICON Nouns
"""
LEXD = "PATTERNS\nNouns[count] [<pl>:ler]?\n[<n>:ü]\nLEXICON Nouns\n"


def compiled(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return Workspace().compile(str(folder / next(iter(files))))


def guesses(compilation, word):
    inquiry = inquiry_into(compilation, word)
    while (found := inquiry.go_on()).pending:
        pass
    return found.guesses


def check_added(folder, files, word, lemma):
    """The last file is the one to be edited."""
    name, marked = list(files.items())[-1]
    before, after = re.sub(r"(?m)^\+.*\n", "", marked), re.sub(r"(?m)^\+", "", marked)
    compilation = compiled(folder, files | {name: before})
    results = {}
    for guess in guesses(compilation, word):
        if guess.lemma == lemma and guess.entry:
            at, text, start = insertion(compilation, inquiry_into(compilation, word).chosen(guess.id))
            edited = before[: at.start] + text + before[at.end :]
            assert at.path == str(folder / name) and edited.startswith(guess.entry, start)
            results[edited] = guess
    assert after in results, [text[len(before) - 80 :] for text in results]
    grown = compiled(folder, files | {name: after})
    assert not grown.is_damaged and glosser_of(grown).knows(word)
    assert set(grown.morphology.analyze(word)) == set(results[after].readings)
    shown = {(cell.reading, form) for cell in results[after].paradigm.cells for form in cell.words}
    assert shown == set(grown.morphology.paradigm(lemma))


@pytest.mark.parametrize(
    ("word", "lemma", "block"),
    [
        ("bilder", "bild", "+  bild\n  kind  // child\n  lid\n  rind"),
        ("lider", "lid", "  bild\n  kind  // child\n+  lid\n  rind\n"),
        ("minder", "mind", "  tal\n  kind  // child\n+  mind\n  bod\n"),
        ("minder", "mind", "  sal\n  tal\n\n  // More.\n  kind\n  lid\n+  mind\n  sob\n"),
        (
            "ränder",
            "rand",
            '  kalb    "kAlb"  [STRONG +]\n  land    "lAnd"  [STRONG +]\n+  rand    "rAnd"  [STRONG +]\n',
        ),
        ("bilder", "bild", '+\tbild     [STRONG +]\n\tkleid    [GLOSS "a // dress", STRONG +]\n\tlid [STRONG +]\n'),
        ("minder", "mind", '  kind  [GLOSS "child"]  // A comment.\n+  mind\n'),
        ("minder", "mind", '  kind  [STRONG +,  // So.\n    GLOSS "child"]\n+  mind  [STRONG +]\n'),
        ("o'nder", "o'nd", '  "a\'nd"\n+  "o\'nd"\n'),
    ],
)
def test_a_line_of_a_block(tmp_path, word, lemma, block):
    check_added(tmp_path, {"g.morph": f"{NOUNS}lexicon stem\n{block}"}, word, lemma)


@pytest.mark.parametrize(
    ("name", "word", "lemma", "table"),
    [
        (
            "t.tsv",
            "ränder",
            "rand",
            'name\tform\tGLOSS\tSTRONG\t// note\nland\tlAnd\t"land"\t+\tso\n+rand\trAnd\t\t+\t\n',
        ),
        ("t.tsv", "bilder", "bild", "form\tname\n+\tbild\n\tkind\n\tlid"),
        ("t.csv", "bilder", "bild", '"name","STRONG"\n"kind","+"\n+"bild","+"\n'),
        ("t.csv", "o,nder", "o,nd", 'name,STRONG\n"a,nd",+\n+"o,nd",+\n'),
    ],
)
def test_a_row_of_a_table(tmp_path, name, word, lemma, table):
    check_added(tmp_path, {"g.morph": TABLE.format(name), name: table}, word, lemma)


@pytest.mark.parametrize(
    ("word", "lemma", "entries"),
    [
        ("güller", "gül", 'el    Number "hand" ; ! A comment.\n+gül   Number ;\nyel   Number ;\n'),
        ("güller", "gül", "el:el Number ; LEXICON Other\n".replace("; L", ";\n+gül:gül Number ;\nL")),
        ("kollar", "kol", "@P.N.on@at+N:@P.N.on@at Number ;\n+@P.N.on@kol+N:@P.N.on@kol Number ;\n"),
        ("kol{A}ler", "kol", "at:at%{A%} Number ;\n+kol:kol%{A%} Number ;\n"),
        ("ak elller", "ak ell", "+ak% ell Number ;\nal% ell Number ;\nkel Number ;\n"),
        ("güller", "gül", "el ! So.\n  Number ;\n+gül Number ;\n"),
    ],
)
def test_an_entry_of_lexc(tmp_path, word, lemma, entries):
    check_added(tmp_path, {"g.lexc": LEXC + entries}, word, lemma)


@pytest.mark.parametrize(
    ("word", "lemma", "entries"),
    [
        ("güller", "gül", "el[count]  # hand\n+gül[count]\nyel[count]\n"),
        ("kol{A}ler", "kol", "at<n>:at{A}[count]\n+kol<n>:kol{A}[count]\n"),
        ("ak elller", "ak ell", "+ak\\ ell[count]\nal\\ ell[count]\nkel[count]\n"),
    ],
)
def test_an_entry_of_lexd(tmp_path, word, lemma, entries):
    check_added(tmp_path, {"g.lexd": LEXD + entries}, word, lemma)


INHERITED = NOUNS + "node Kind\n  <form> == kind\nlexicon stem by <form>\n  kind Kind\n"


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({"g.morph": INHERITED}, "has its forms from a node"),
        ({"g.morph": NOUNS + 'lexicon stem\n  kind $1{"kind" | "lind"} [STRONG $1{+ | -}]\n'}, "has several forms"),
        ({"g.lexd": "PATTERNS\nN(1) [<pl>:er] N(2)\nLEXICON N(2)\nkind <m>:\n"}, "has 2 columns"),
        ({"g.lexd": "PATTERNS\n[kind] [<pl>:er]\n"}, "stands in a pattern"),
    ],
)
def test_what_cannot_be_written_says_why(tmp_path, files, reason):
    found = guesses(compiled(tmp_path, files), "minder")
    assert found
    for guess in found:
        assert guess.entry is None and reason in guess.refusal
