"""`text`, `analyze --guess` and `words --table`."""

import csv
import json
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import conllu
import pytest

from tests.cli.shell import run

GRAMMAR = """
alphabet a b c d e f g h i k l m n o p r s t u x ä "+":0
enum number := sg | pl
enum case := nom | gen
type inflected := sign & [NUM number, CASE case]
type stem := morph
type ending := morph & inflected
type noun := inflected
lexicon stem
  cat
  rat
  bär
affixes ending
  one  ""   [NUM sg, CASE nom]
  many "+s" [NUM pl, CASE nom] | [NUM sg, CASE gen]
  of   "+n" [NUM pl, CASE gen]
combine noun := noun & [NUM #n, CASE #c] -> stem, ending & [NUM #n, CASE #c]
word noun tags "N" CASE NUM
"""
MARKUP = 'Cat \\input{x} & <b>50%</b> #a_b^ ~ "ratn"|$ [bär] жук 北京. Dogs!'


@pytest.fixture(autouse=True)
def grammar(write):
    return write("g.morph", GRAMMAR)


def test_it_prints_as_analyze_does_and_gives_the_share():
    assert run("text", "g.morph", input="Cat, ratn & 3 dogs.\n") == (
        0,
        "Cat\tcat+N+nom+sg\n\nratn\trat+N+gen+pl\n\ndogs\t+?\n\n",
        "known: 66.6% (2 of 3 words)\n",
    )


def test_a_compiled_grammar_gives_the_same():
    run("compile", "g.morph", "-o", "g.mfst")
    assert run("text", "g.mfst", input=MARKUP) == run("text", "g.morph", input=MARKUP)
    assert "cat.NOM.SG" in run("text", "g.mfst", "--format", "gloss", input="cat").out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(encoding, line_end):
    Path("t.txt").write_bytes(f"Der Bär{line_end}cat".encode(encoding))
    ran = run("text", "g.morph", "t.txt", "t.txt", "--unknown")
    assert ran.out == "2\tDer\n"
    assert ran.err.endswith("known: 66.6% (4 of 6 words)\n")


def test_what_is_no_text_is_named():
    Path("t.docx").write_bytes(b"PK\x03\x04\0\0\0")
    ran = run("text", "g.morph", "t.docx")
    assert (ran.status, ran.out) == (2, "")
    assert "t.docx: this is a spreadsheet, a document or an archive" in ran.err
    assert run("text", "g.morph", ".").status == 2


def test_a_line_without_end_is_read_in_parts():
    assert run("text", "g.morph", "--unknown", input="cat dog " * 30_000).out == "30000\tdog\n"


def test_unknown_words_come_by_frequency():
    assert run("text", "g.morph", "--unknown", input="b a dog cat dog b dog").out == "3\tdog\n2\tb\n1\ta\n"


@pytest.mark.parametrize(
    ("least", "text", "status"), [(50, "cat dog", 0), (50.1, "cat dog", 1), (1, "", 1), (0, "", 0)]
)
def test_min_known(least, text, status):
    assert run("text", "g.morph", "--min-known", least, input=text).status == status


def test_glosses_are_aligned():
    assert run("text", "g.morph", "--format", "gloss", input="Ratn, cats dog.").out.splitlines() == [
        "Ratn, cats dog.",
        "rat-n       cat-s              dog",
        "rat-GEN.PL  cat-GEN.SG/NOM.PL  ???",
        "",
    ]


def test_guesses_are_marked():
    assert run("analyze", "g.morph", "--guess", "cat", "batn").out.splitlines()[:3] == [
        "cat\tcat+N+nom+sg",
        "",
        "batn\tbat+N+gen+pl\tguess",
    ]
    assert run("text", "g.morph", "--guess", input="Batn.").out.startswith("Batn\tbat+N+gen+pl\tguess\n")
    assert "?bat.GEN.PL" in run("text", "g.morph", "--guess", "--format", "gloss", input="batn").out
    record = json.loads(run("analyze", "g.morph", "--guess", "--json", "batn").out)
    assert (record["analyses"], record["guesses"][0]) == ([], "bat+N+gen+pl")
    assert run("analyze", "g.morph", "--guess", "жук").out == "жук\t+?\n\n"


def test_guessing_needs_the_source():
    run("compile", "g.morph", "-o", "g.mfst")
    assert run("analyze", "g.mfst", "--guess", "batn").status == 2


def test_conllu_resolves_no_ambiguity():
    first, second = conllu.parse(run("text", "g.morph", "--format", "conllu", input="Cats, ratn. Dog").out)
    assert first.metadata["text"] == "Cats, ratn."
    assert [(one["form"], one["lemma"], one["upos"], one["xpos"]) for one in first] == [
        ("Cats", "cat", "NOUN", None),
        (",", ",", "PUNCT", None),
        ("ratn", "rat", "NOUN", "N+gen+pl"),
        (".", ".", "PUNCT", None),
    ]
    assert first[0]["misc"]["Readings"] == "cat+N+gen+sg,cat+N+nom+pl"
    assert second[0]["misc"] == {"Unknown": "Yes"}


def test_conllu_keeps_the_text():
    sentences = conllu.parse(run("text", "g.morph", "--format", "conllu", input=MARKUP).out)
    assert "".join(token["form"] for one in sentences for token in one) == MARKUP.replace(" ", "")


@pytest.mark.skipif(not shutil.which("vislcg3"), reason="vislcg3 is not installed")
def test_vislcg3_reads_the_stream(write):
    write("rules.cg3", 'DELIMITERS = "<.>" ;\nSECTION\nREMOVE (gen) ;\n')
    stream = run("text", "g.morph", "--format", "cg", input=f"cats {MARKUP}").out
    done = subprocess.run(
        ["vislcg3", "-g", "rules.cg3"], input=stream, capture_output=True, encoding="utf-8", check=True
    )
    assert done.stdout.startswith('"<cats>"\n\t"cat" N nom pl\n"<Cat>"')
    assert (done.stdout.count('\n"<'), done.stderr) == (stream.count('\n"<'), "")


def test_html_keeps_the_text():
    class Reader(HTMLParser):
        def handle_data(self, data):
            texts.append(data)

    texts = []
    Reader().feed(run("text", "g.morph", "--format", "html", input=MARKUP).out)
    assert f"(1) {MARKUP.removesuffix(' Dogs!')}" in texts


def has_gb4e():
    return shutil.which("pdflatex") and subprocess.run(["kpsewhich", "gb4e.sty"], capture_output=True).stdout


@pytest.mark.skipif(not has_gb4e(), reason="pdflatex with gb4e is not installed")
def test_pdflatex_sets_the_latex(write):
    table = run("words", "g.morph", "--lemma", "cat", "--format", "latex").out
    document = run("text", "g.morph", "--format", "latex", input=MARKUP).out
    write("t.tex", document.replace("\\end{document}", table + "\\end{document}"))
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "t.tex"], capture_output=True)
    assert done.returncode == 0, done.stdout


def test_a_table_has_the_values_in_their_declared_order():
    assert run("words", "g.morph", "--lemma", "cat", "--table").out.splitlines() == [
        "cat N  sg    pl",
        "nom    cat   cats",
        "gen    cats  catn",
    ]
    assert run("words", "g.morph", "--lemma", "cat", "--table", "--format", "markdown").out.splitlines()[:3] == [
        "| cat N | sg | pl |",
        "|---|---|---|",
        "| nom | cat | cats |",
    ]
    rows = csv.reader(run("words", "g.morph", "--lemma", "cat", "--table", "--format", "csv").out.splitlines())
    assert list(rows)[2] == ["gen", "cats", "catn"]
    assert run("words", "g.morph", "--table").status == 2
