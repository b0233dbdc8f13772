"""A lexd file in the commands and in the editor."""

import os

import pytest

from morphls.engine.export.composer import compose
from morphls.ide import navigation
from morphls.ide.completion import complete
from morphls.ide.hover import hover
from morphls.ide.rename import RenameError, rename
from morphls.project.workspace import Workspace
from morphls.testing.tests import check
from tests.compiling import path_of
from tests.data import repository
from tests.formalisms.lexd.judge import needs_lexd, pairs_by_lexd

LEXD = """PATTERNS
Noun[count] Number
Noun[mass]  # no plural
:Root(1) [:i] Root(1) [:a] Root(2) [<v>:]

PATTERN Noun
Stem [<n>:]

LEXICON Stem[count]
kap
el
su[mass,-count]

LEXICON Number
<sg>:
<pl>:l{A}r

LEXICON Root(2)
k p
s l
"""
RULES = 'Alphabet a e i k l p r s u %{A%}:a %{A%}:e ;\nRules\n"Harmony" %{A%}:e <=> e ?* _ ;'
WORDS = {
    *[("kap<n><sg>", "kap"), ("kap<n><pl>", "kaplar"), ("el<n><sg>", "el"), ("el<n><pl>", "eller"), ("su<n>", "su")],
    *[("kp<v>", "kikap"), ("sl<v>", "sisal")],
}


def grammar(lexd=LEXD):
    workspace = Workspace()
    for name, text in {"a.lexd": lexd, "a.twol": RULES, "a.morph": 'import "a.lexd"\nimport "a.twol"'}.items():
        workspace.files.edit(path_of(name), text)
    return workspace.compile(path_of("a.morph"))


def at(marked):
    """The compilation, file and offset for a text with a `‸` in it."""
    compilation = grammar()
    offset = LEXD.index(marked.replace("‸", "")) + marked.index("‸")
    return compilation, compilation.sources.file(path_of("a.lexd")), offset


def test_words_go_through_the_rules_both_ways():
    compilation = grammar()
    assert check(compilation) == []
    assert set(compilation.morphology.words()) == WORDS
    for relation in (compilation.morphology, compose(compilation.morphology)):
        assert {(reading, *relation.generate(reading)) for reading, _ in WORDS} == WORDS
        assert {(*relation.analyze(word), word) for _, word in WORDS} == WORDS
        assert relation.analyze("kisal") == relation.analyze("sular") == []


def test_a_symbol_that_the_rules_lack_is_named_and_can_be_allowed():
    (fault,) = check(grammar(LEXD.replace("{A}r", "{E}r")))
    assert (fault.code, fault.span.text) == ("undeclared-symbol", "{E}")
    assert check(grammar(LEXD.replace("{A}r", "{E}r # allow(undeclared-symbol)"))) == []


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("‸Noun[count]", ["PATTERN Noun", "used in `PATTERNS`", "kap<n>  kap"]),
        ("‸Stem [", ["su[mass,-count]", "the tags `count` and `mass`"]),
        ("Noun[‸count]", ["2 entries of `Stem`"]),
        ("‸su[", ["upper s u", "Tags: `mass`."]),
        ("l‸{A}r", ["Harmony"]),
    ],
)
def test_hover(place, expected):
    said = hover(*at(place)).markdown
    assert [text for text in expected if text not in said] == [], said


def test_definition_and_outline():
    compilation, file, offset = at("‸Number\nNoun")
    assert [span.line for span in navigation.definition(compilation, file, offset)] == [14]
    topics = compilation.editor_of(file).outline(file)
    assert [(one.name, one.detail) for one in topics[-2:]] == [
        ("Number", "2 entries"),
        ("Root", "2 entries, 2 columns"),
    ]


@pytest.mark.parametrize(("place", "old"), [(":‸Root(1)", "Root"), ("Noun[‸count]", "count"), ("‸Noun[count]", "Noun")])
def test_rename_changes_every_use(place, old):
    compilation, file, offset = at(place)
    edits = rename([compilation], file, offset, "New.1")
    assert [(span.text, text) for span, text in edits] == [(old, "New.1")] * LEXD.count(old)


@pytest.mark.parametrize(("place", "new"), [("‸Stem [", "Noun"), ("‸Stem [", "A*"), ("Noun[‸count]", "mass")])
def test_rename_refuses_what_would_change_the_words(place, new):
    compilation, file, offset = at(place)
    with pytest.raises(RenameError):
        rename([compilation], file, offset, new)


@pytest.mark.parametrize(
    ("place", "labels"),
    [
        ("] Num‸ber", ["Stem", "Number", "Root", "Noun"]),
        ("Noun[co‸unt]", ["count", "mass"]),
        ("su[mass,-‸count]", ["count", "mass"]),
        ("[:‸i]", []),
        ("# no ‸plural", []),
    ],
)
def test_completion(place, labels):
    assert [offer.label for offer in complete(*at(place)).offers] == labels


@needs_lexd
@pytest.mark.skipif(not os.environ.get("MORPHLS_SLOW_TESTS"), reason="lexd takes long here: set MORPHLS_SLOW_TESTS=1")
def test_georgian_has_the_strings_that_lexd_gives():
    path = repository("apertium-kat") / "apertium-kat.kat.lexd"
    compilation = Workspace().compile(str(path))
    assert [one for one in check(compilation) if one.severity == "error"] == []
    text = path.read_text("utf-8").replace("\nNumber\n", "\n")
    pairs = sorted(("".join(upper), "".join(lower)) for upper, lower in pairs_by_lexd(text, 7))
    assert len(pairs) > 1000
    for reading, word in pairs[:: len(pairs) // 200]:
        assert word in compilation.morphology.generate(reading) and reading in compilation.morphology.analyze(word)
