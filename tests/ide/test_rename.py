import random
import re
from pathlib import Path

import pytest

from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.editor.index import Index
from morphls.ide.rename import RenameError, rename
from morphls.testing.tests import run_tests
from tests.ide.marked import NOUNS, Marked, mark

VALID = Path(__file__).parents[1] / "conformance" / "valid"


def renamed(text, new, files=None):
    marked = Marked(text, files)
    return marked.edited(rename([marked.compilation], marked.file, marked.offset, new))


def outcome(marked):
    return sorted(marked.codes), [result.status for result in run_tests(marked.compilation)]


@pytest.mark.parametrize("path", sorted(VALID.glob("*.morph")), ids=lambda path: path.stem)
def test_no_rename_changes_what_a_grammar_means(path):
    tables = {table.name: table.read_text("utf-8") for table in VALID.glob("*.tsv")}
    marked = Marked(path.read_text("utf-8"), tables)
    before, done = outcome(marked), 0
    names = {one.name: one.span.start for one in Index(morph_of(marked.compilation)).within(marked.file, 0, 1 << 30)}
    shuffled = random.Random(path.name).sample(list(names.items()), len(names))
    by_space = {(name.space, number % 3): (name, offset) for number, (name, offset) in enumerate(shuffled)}
    for name, offset in by_space.values():
        try:
            edits = rename([marked.compilation], marked.file, offset, "Ŋew")
        except RenameError as error:
            assert re.search("built in|symbol|word of the|keyword|atom|a file", str(error)), name
            continue
        assert outcome(marked.edited(edits)) == before, name
        done += 1
    assert done > 1


def test_a_feature_is_renamed_in_imports_and_headings():
    files = {"a.morph": "type t := morph & [CLASS bool]\n", "t.tsv": "name\tclass\t&\na\t+\t[CLASS +]\n"}
    after = renamed('import "a.morph"\nalphabet a\nlexicon t from "t.tsv"\nword t tags ‸CLASS\n', "KIND", files)
    assert after.texts["a.morph"] == "type t := morph & [KIND bool]\n"
    assert after.texts["t.tsv"] == "name\tKIND\t&\na\t+\t[KIND +]\n"
    assert after.codes == []


def test_an_entry_keeps_the_form_that_its_name_gave_it():
    after = renamed(mark(NOUNS, "‸kind+N"), "child.1")
    assert (
        '  "child.1" "kind"\n' in after.texts["main.morph"] and "child.1+N+nom+sg <=> kind" in after.texts["main.morph"]
    )
    assert after.codes == []


@pytest.mark.parametrize(
    ("name", "table", "after"),
    [
        ("t.tsv", "name\tform\tSTRONG\nrind\t\t+\n", "name\tform\tSTRONG\ncow\trind\t+\n"),
        ("t.tsv", "name\tSTRONG\tform\nrind\n", "name\tSTRONG\tform\ncow\t\trind\n"),
        ("t.csv", '"name", "form"\n"rind"\n', '"name", "form"\n"cow",rind\n'),
    ],
)
def test_a_row_keeps_its_form_too(name, table, after):
    text = f'{NOUNS}  ‸rind+N+nom+sg <=> rind\nlexicon stem from "{name}"\n'
    result = renamed(text, "cow", {name: table})
    assert (result.texts[name], result.codes) == (after, [])


def test_a_tag_is_renamed_only_where_it_is_that_tag():
    text = "alphabet a\nenum e := ‸N | M\ntype t := morph & [G e]\nlexicon t\n  a\n"
    text += 'word t tags "N" G\ntest words\n  a+N+N <=> a\n'
    assert "a+N+NEUT <=> a" in renamed(text, "NEUT").texts["main.morph"]


@pytest.mark.parametrize(
    ("text", "new", "reason"),
    [
        (mark(NOUNS, "type ‸stem"), "noun", "already a `noun` on line 12 of main.morph"),
        (mark(NOUNS, "type ‸stem"), "morph", "built in"),
        (mark(NOUNS, "type ‸stem"), "my stem", "is no name"),
        (mark(NOUNS, "type ‸stem"), "", "is no name"),
        (mark(NOUNS, "type ‸stem"), "default", "keyword"),
        (mark(NOUNS, "‸morph &"), "m", "it is built in"),
        (mark(NOUNS, "‸STRONG bool"), "AGR", "already a `AGR`"),
        (mark(NOUNS, "set ‸Dental"), "d", "is a symbol"),
        (mark(NOUNS, "‸Mann+N"), "kind", "already a `kind`"),
        (mark(NOUNS, "‸Mann+N"), "a+b", "cannot stand in a reading"),
        (mark(NOUNS, "alphabet ‸a"), "q", "how words are spelled"),
        (mark(NOUNS, "A ‸man"), "q", "no name here"),
        ("template t := ‸lost", "q", "not declared"),
        ("type ‸a := top\ntemplate t := & a", "q", "after a syntax error on line 2"),
        ('import "gone.morph"\ntype ‸a := top', "q", 'used in "gone.morph", which cannot be read'),
        ("type ‸a := top\ntemplate t(X) := a & X", "X", "means something else on line 2"),
        ("alphabet a b\nrule r := X:a => b _ where ‸X in (a)", "b", "means something else"),
        ("template t := <‸#a, #b>", "#b", "already a `b`"),
        ("automaton A\n  start ‸S\n  S -> T\n  final T", "T", "already a `T`"),
        ("node ‸A\n  <> ==", "a", "starts with a capital"),
        ("alphabet a\nnode A\n  <> == a\ntemplate ‸t := top\nlexicon morph by <f>\n  A t", "T", "taken for a node"),
        ('alphabet a\nlexicon morph from "t.tsv"\ntest words\n  ‸a <=> a', "b", "a column `form`"),
    ],
)
def test_a_refusal_gives_its_reason(text, new, reason):
    with pytest.raises(RenameError, match=re.escape(reason)):
        renamed(text, new, {"t.tsv": "name\na\n"})


def test_a_lexc_lexicon_is_renamed_but_not_its_root():
    lexc = "LEXICON Root\nkat Noun ;\nLEXICON Noun\n# ;\n"
    after = renamed('import "a.lexc"', "N1", {"a.lexc": mark(lexc, "‸Noun")})
    assert after.texts["a.lexc"] == lexc.replace("Noun", "N1")
    with pytest.raises(RenameError, match="Root"):
        renamed('import "a.lexc"', "Top", {"a.lexc": mark(lexc, "‸Root")})
