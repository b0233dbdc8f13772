"""The editor's answers in a script."""

import pytest

from morphls.ide.completion import complete
from morphls.ide.hover import hover
from morphls.ide.index import everywhere, name_at
from morphls.ide.navigation import definition
from morphls.ide.rename import RenameError, rename
from tests.formalisms.xfst.scripts import grammar

FILES = {
    "main.xfst": """source sets.xfst
read lexc nouns.lexc
define Nouns ;
define Between(Edge) k -> g || Edge _ Edge ;
! Stops are voiced between vowels.
define Voicing p -> b , t -> d || Vowel _ Vowel ;
define Cleanup "^X" -> 0 ;
regex Nouns .o. Voicing .o. Between(Vowel) .o. Cleanup .o. [o (->) u || _ .#.] ;
""",
    "sets.xfst": "define Vowel a ;\ndefine Vowel Vowel | o ;\n",
    "nouns.lexc": "Multichar_Symbols ^X +Pl\nLEXICON Root\napatako^X # ;\n",
}


def at(marked, files=FILES):
    """The compilation, file and offset for a text with a `‸` in it."""
    compilation, text = grammar(files), marked.replace("‸", "")
    file = next(one for one in compilation.files.values() if text in one.source.text)
    return compilation, file, file.source.text.index(text) + marked.index("‸")


def shown(spans):
    return [f"{span.path[-9:]}:{span.line}" for span in spans]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        (".o. ‸Voicing", ["apa  →  aba", "ata  →  ada", "Stops are voiced", "after `nouns.lexc` and before"]),
        ("|| ‸Vowel", ["It matches `a` or `o`."]),
        ("o ‸(->) u", ["may also stay", "o  →  u"]),
        ('"‸^X"', ["one symbol", "Changed by `Cleanup`"]),
        ("|| ‸Edge", ["The parameter `Edge`"]),
        ("d ‸||", ["in the input"]),
    ],
)
def test_hover(place, expected):
    text = hover(*at(place)).markdown
    assert [part for part in expected if part not in text] == []


def test_definition_is_the_one_that_holds():
    assert shown(definition(*at("|| ‸Vowel"))) == ["sets.xfst:2"]
    assert shown(definition(*at("Vowel ‸Vowel | o"))) == ["sets.xfst:1"]
    assert shown(definition(*at("source ‸sets"))) == ["sets.xfst:1"]
    assert shown(definition(*at('"‸^X"'))) == ["ouns.lexc:1"]


def test_references_and_rename_cross_files():
    compilation, file, offset = at("|| ‸Vowel")
    assert len(list(everywhere([compilation], name_at(compilation, file, offset).name))) == 6
    assert [(span.text, new) for span, new in rename([compilation], file, offset, "V")] == [("Vowel", "V")] * 6
    compilation, file, offset = at("|| ‸Edge")
    assert shown(span for span, _ in rename([compilation], file, offset, "Side")) == ["main.xfst:4"] * 3


@pytest.mark.parametrize(
    ("new", "reason"), [("Cleanup", "already defined"), ("k", "already a symbol"), ("A_B", "no name"), ("0", "no name")]
)
def test_a_rename_that_would_change_the_meaning_is_refused(new, reason):
    compilation, file, offset = at("|| ‸Vowel")
    with pytest.raises(RenameError, match=reason):
        rename([compilation], file, offset, new)


def test_outline():
    compilation, file, _ = at("‸source")
    assert [(topic.name, topic.kind) for topic in compilation.editor_of(file).outline(file)] == [
        ("sets.xfst", "import"),
        ("nouns.lexc", "import"),
        ("Nouns", "definition"),
        ("Between(Edge)", "rule"),
        ("Voicing", "rule"),
        ("Cleanup", "rule"),
        ("regex", "rule"),
    ]


@pytest.mark.parametrize(
    ("typed", "offered", "not_offered"),
    [
        ("define New a -> b || Vo‸", {"Vowel", "Voicing", '"+Pl"'}, {"New", "Edge", "regex"}),
        ("define F(Part) Pa‸", {"Part", "Vowel"}, {"Edge"}),
        ("\nsubs‸", {"substitute symbol", "define"}, {"Vowel"}),
        ("regex Cleanup .o.\n  Voi‸", {"Voicing"}, {"define"}),
        ("! See Vo‸", set(), {"Vowel"}),
        ("define Vo‸", set(), {"Vowel"}),
    ],
)
def test_completion(typed, offered, not_offered):
    compilation = grammar(FILES | {"main.xfst": FILES["main.xfst"] + typed.replace("‸", "")})
    file = compilation.sources.roots[0]
    labels = {offer.label for offer in complete(compilation, file, len(file.source.text)).offers}
    assert offered <= labels
    assert not labels & not_offered
