"""The editor's answers in twolc and lexc files."""

import pytest

from morphls.ide import navigation, words
from morphls.ide.hover import hover
from morphls.ide.outline import outline
from morphls.ide.rename import RenameError, rename
from morphls.project.formalisms import FORMALISMS
from morphls.project.workspace import Workspace
from morphls.testing.tests import run_tests
from tests.hfst.shared import TOY


@pytest.fixture(scope="module")
def at():
    """Gives the compilation, file and offset for a text with a `‸` in it."""
    compilation = Workspace().compile(str(TOY / "toy.morph"))

    def find(marked):
        text = marked.replace("‸", "")
        file = next(one for one in list(compilation.files.values())[1:] if text in one.source.text)
        return compilation, file, file.source.text.index(text) + marked.index("‸")

    return find


def shown(spans):
    return [f"{span.path.rpartition('.')[2]}:{span.line}" for span in spans]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (":‸Cns", ["Cns = p k b d g l m n r s ;", "`:Cns` matches `b`"]),
        (":e ‸Between", ["Between = [ :Cns | :0 ]* ;"]),
        ("‸%{A%}:e <=>", ["`%{A%}:e`: Front harmony", "`%{A%}:a`"]),
        ("‸Hard:Soft", ["stands for `p`, `k`"]),
        ('"‸Softening', ["there must be `p:b` or `k:g`, and nowhere else", "[p:b] %^Soft:0"]),
        ("!!$ ‸el0lar", ["reject this, as they should", "`Front harmony` demands"]),
        ("+N:0 ‸Number", ["+Sg: Case ;", "continuation of 1 entry, in `N`"]),
        ("+V+Neg‸@R", ["only if `NEG` is `on`"]),
        ("l‸%{A%}r", ["in 4 entries", "Front harmony"]),
        ("‸kap N", ["k a p", "kap+N+Sg+Loc  kaba"]),
        ("< ‸Digit", ["Digit = 1 | 2 | %0 ;"]),
    ],
)
def test_hover(at, place, expected):
    said = hover(*at(place)).markdown
    assert [text for text in expected if text not in said] == [], said


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("kap ‸N", ["lexc:16"]),
        (":‸Cns", ["twolc:7"]),
        ("‸Hard:Soft", ["twolc:24"]),
        ("l‸%{A%}r", ["lexc:4", "twolc:3"]),
        ("!!€ el0l‸er", ["twolc:14"]),
    ],
)
def test_definition(at, place, expected):
    assert shown(navigation.definition(*at(place))) == expected


def test_references_cross_the_formalisms(at):
    compilation, *place = at("_ ‸%^Soft")
    assert shown(navigation.references([compilation], *place)) == ["lexc:4", "lexc:25", "twolc:3", "twolc:22"]


@pytest.mark.parametrize(
    ("place", "count"), [("kap ‸N", 4), ("‸Stop =", 3), ("‸Hard:", 2), ("< ‸Digit", 2), ('"‸Soft', 1)]
)
def test_rename(at, place, count):
    compilation, file, offset = at(place)
    edits = rename([compilation], file, offset, "New")
    assert len(edits) == count and len({span.text for span, _ in edits}) == 1 and {new for _, new in edits} == {"New"}


@pytest.mark.parametrize(
    ("place", "new"),
    [("LEXICON ‸Root", "Start"), ("kap ‸N", "V"), ("kap ‸N", "END"), ("‸Stop =", "a"), ("‸Stop =", "Between"),
     ("‸Stop =", "where"), ("‸Stop =", "a-b"), ("‸Hard:", "Stop"), ("< ‸Digit", "1"), ("_ ‸%^Soft", "X")],
)  # fmt: skip
def test_a_rename_that_would_change_the_meaning_is_refused(at, place, new):
    compilation, file, offset = at(place)
    with pytest.raises(RenameError):
        rename([compilation], file, offset, new)


def test_outline(at):
    assert [one.name for one in outline(FORMALISMS, at("‸Alphabet")[1])] == [
        *("Alphabet", "Stop", "Cns", "Between", "Front harmony", "Softening")
    ]
    assert [(one.name, one.detail) for one in outline(FORMALISMS, at("‸kap N")[1])] == [
        ("Nouns", "3 entries"),
        ("Verbs", "2 entries"),
    ]


def test_listed_tests_are_those_that_run(at):
    compilation, file, _ = at("‸Alphabet")
    (block,) = compilation.editor_of(file).listed_tests(file)
    ran = [(one.title, one.text, one.span) for one in run_tests(compilation) if one.span.path == file.source.path]
    assert [(block.title, line.label, line.location) for line in block.lines] == ran


def test_the_word_panel_on_a_pair_test(at):
    (analysis,) = words.word_at(*at("!!€ ‸el0ler")).analyses
    assert [[rule.name for rule in pair.rules] for pair in analysis.alignment if pair.rules] == [["Front harmony"]]
    (rejection,) = words.word_at(*at("!!$ ‸el0lar")).rejections
    assert [pair.lexical for pair in rejection.attempt.alignment if pair.violated] == ["{A}"]


def test_the_word_panel_on_an_entry(at):
    report = words.word_at(*at("‸+V+Neg"))
    assert (report.text, report.analyses[0].reading) == ("ungelme", "gel+V+Neg")
    assert [cell.tags for cell in report.paradigms[0].cells] == [["V", "Neg"], ["V", "Past"]]
