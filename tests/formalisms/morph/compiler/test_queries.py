"""Which queries run after each kind of edit."""

import pytest

from morphls.compiler.diagnose import diagnose, local_diagnostics
from morphls.formalisms.morph.compiler.program import Unit
from morphls.query.memo import Memo
from tests.compiling import ROOT, compiled, workspace_of

GRAMMAR = """\
alphabet a e k r s t v A:a A:e
enum num := sg | pl
enum tense := now | past
type counted := sign & [NUM num]
type tensed := sign & [TENSE tense]
type noun-stem := morph
type verb-stem := morph
type number := morph & counted
type time := morph & tensed
type noun := counted
type verb := tensed
template plural := [NUM pl]
template Stop := /k | t/
lexicon noun-stem
  kAt
lexicon verb-stem
  rest
affixes number
  one "" [NUM sg]
  many "s" plural
affixes time
  now "" [TENSE now]
  then "t" [TENSE past]
combine nouns := noun & [NUM #n] -> noun-stem & [FORM /.*/], number & [NUM #n]
combine verbs := verb & [TENSE #t] -> verb-stem, time & [TENSE #t]
word noun tags NUM
word verb tags TENSE
rule raising := A:e <=> _ Stop s
rule voicing := s:v <=> e t _ if [NUM pl]
test words
  kAt+pl <=> ketv
"""

QUERIES = {"type", "template", "pattern", "rule", "filter", "combine", "word", "header", "class", "entries", "join"}


def label(key):
    """`rule raising`, `class number`, `join nouns`."""
    kind, subject = key[:2]
    if kind == "join":
        return f"join {subject.rule.name}"
    return f"{kind} {subject.text.split()[1] if isinstance(subject, Unit) else subject}"


class Session:
    def __init__(self, monkeypatch):
        self.log = []
        monkeypatch.setattr(Memo, "log", self.log)
        self.workspace, self.text = workspace_of(GRAMMAR), GRAMMAR
        assert diagnose(self.workspace.compile(ROOT)) == []

    def edit(self, old, new, check=diagnose):
        """The queries that an edit makes run. The diagnostics must be those of a fresh compilation."""
        assert old in self.text
        self.text = self.text.replace(old, new, 1)
        self.workspace.files.edit(ROOT, self.text)
        self.log.clear()
        self.found = check(self.workspace.compile(ROOT))
        self.work = list(self.log)
        if check is diagnose:
            assert list(map(placed, self.found)) == list(map(placed, diagnose(compiled(self.text))))
        return {label(key) for key in self.work if isinstance(key, tuple) and key[0] in QUERIES}


def placed(diagnostic):
    return str(diagnostic), diagnostic.span.text, [(repr(one.span), one.span.text) for one in diagnostic.related]


@pytest.fixture
def session(monkeypatch):
    return Session(monkeypatch)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("enum num", "// Number.\n\nenum num"),
        ("sign & [NUM num]", "sign  &  [NUM  num]  // as in English"),
        ("sign & [NUM num]", "sign&[ NUM num ]"),
        ("-> verb-stem, time", "\n  // The stem comes first.\n  -> verb-stem,time"),
        ("A:e <=> _ Stop", "A:e   <=>   _   Stop"),
        ("affixes number", "affixes   number  // two"),
        ("alphabet a e", "alphabet a   e"),
    ],
)
def test_white_space_and_comments_recompute_nothing(session, old, new):
    session.edit(old, new)
    assert [key for key in session.work if key[0] != "unit"] == []


def test_places_follow_a_declaration_that_is_spaced_anew(session):
    session.edit("type noun := counted", "type noun := counted & [NUM sg]")
    session.edit("word noun tags", "template odd := noun & plural\nword noun tags")
    session.edit("counted & [NUM sg]", "counted\n  // always\n  & [NUM   sg]")
    (clash,) = [one for one in session.found if one.code == "type-clash"]
    assert ("sg", 12) in [(one.span.text, one.span.line) for one in clash.related]


def test_a_new_type_touches_no_join(session):
    assert session.edit("type verb :=", "type name := noun-stem & [PROPER bool]\ntype verb :=") == {"type name"}


def test_an_edit_to_a_type_recomputes_what_read_it(session):
    assert session.edit("[TENSE tense]", "[TENSE tense, AUX bool]") == {
        *("type tensed", "type time", "type verb", "header time", "class time"),
        *("combine verbs", "word verb", "join verbs"),
    }


def test_an_edit_to_a_type_that_changes_nothing_stops_there(session):
    ran = session.edit("type time := morph & tensed", "type time := tensed & morph")
    assert "type time" in ran and not [one for one in ran if "noun" in one or "number" in one]


def test_an_edit_to_a_template_recomputes_its_users(session):
    assert session.edit("/k | t/", "/k | t | r/") == {"template Stop", "pattern Stop", "rule raising"}
    assert session.edit("plural := [NUM pl]", "plural := [NUM ~sg]") == {"template plural", "class number"}


def test_a_new_pair_recomputes_only_patterns(session):
    ran = session.edit("A:a A:e", "A:a A:e A:0")
    assert ran == {"template Stop", "pattern Stop", "rule raising", "rule voicing", "combine nouns", "join nouns"}


def test_an_edit_to_a_filter_recomputes_its_rule(session):
    assert session.edit("if [NUM pl]", "if [NUM ~sg]") == {"rule voicing", "filter voicing"}


def test_a_half_typed_rule_keeps_its_pair(session):
    assert not {one for one in session.edit("e t _ if", "e (t _ if") if not one.startswith("join")}


def test_an_edit_to_a_combine_rule_recomputes_its_own_joins(session):
    assert session.edit("verb-stem, time &", "verb-stem & morph, time &") == {"combine verbs", "join verbs"}


def test_an_edit_to_an_entry_recomputes_its_run(session):
    assert session.edit("  rest", "  reste") == {"entries verb-stem"}


def test_the_first_tier_compiles_only_the_types_and_what_was_edited(session):
    ran = session.edit("[TENSE tense]", "[TENSE tense, AUX bool]", local_diagnostics)
    assert ran == {"type tensed", "type time", "type verb"}
    session.edit("if [NUM pl]", "if [NUM plx]", local_diagnostics)
    assert [one.code for one in session.found] == ["undefined-name"]


def test_the_second_tier_finds_what_an_edit_breaks_elsewhere(session):
    session.edit("type time := morph & tensed", "type time := morph & tensed & [TENSE now]")
    assert [(one.code, one.span.text) for one in session.found if one.severity == "error"] == [("type-clash", "then")]
