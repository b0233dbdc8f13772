import random

import pytest

from morphls.formalisms.morph.syntax.formatter import format_text
from morphls.ide import colours as colouring
from morphls.ide.formatting import formatting
from morphls.ide.outline import folds, outline
from morphls.ide.search import search
from morphls.project.formalisms import FORMALISMS
from tests.ide.marked import NOUNS, Marked, shown


def test_outline():
    topics = outline(FORMALISMS, Marked(NOUNS + "automaton A\n  start S\n  S -> T\ntype broken := [\nnonsense\n").file)
    found = {topic.name: (topic.kind, [child.name for child in topic.children]) for topic in topics}
    assert found["num"] == ("enum", ["sg", "pl"])
    assert found["agr"] == ("type", ["CASE", "NUM"])
    assert found["lexicon stem default [STRONG -]"] == ("lexicon", ["Mann", "kind"])
    assert found["A"] == ("automaton", ["S", "T"])
    assert list(found)[-3:] == ["test words", "A", "broken"]


def test_a_long_lexicon_is_cut_short_in_the_outline_but_not_in_a_search():
    marked = Marked("alphabet a\nlexicon morph\n" + "".join(f'  Wört{n} "a"\n' for n in range(2_100)))
    assert len(outline(FORMALISMS, marked.file)[1].children) == 2_000
    assert [topic.name for topic, _ in search(outline(FORMALISMS, marked.file), [marked.compilation], "wort2099")] == [
        "Wört2099"
    ]


def test_a_search_finds_each_name_once_and_the_best_first():
    marked = Marked(NOUNS.replace("  kind\n", '  kind\n  "num.1" "a"\n'))
    found = [
        (topic.name, within) for topic, within in search(outline(FORMALISMS, marked.file), [marked.compilation], "num")
    ]
    assert found[:3] == [("NUM", "agr"), ("num", ""), ("num.1", "lexicon stem default [STRONG -]")]
    assert len(found) == len(set(found)) == 3


def test_folds():
    text = "// a\n// b\ntype t := morph\n  & top\n// c\nlexicon t\n  x\n  y [NAME\n    top]\n\nword t\n"
    assert [(fold.span.text, fold.is_comment) for fold in folds(FORMALISMS, Marked(text).file)] == [
        ("// a\n// b", True),
        ("type t := morph\n  & top", False),
        ("lexicon t\n  x\n  y [NAME\n    top]", False),
        ("y [NAME\n    top]", False),
    ]


def coloured(text):
    marked = Marked(text)
    found = colouring.colours(marked.compilation, marked.file, 0, len(text))
    return " ".join(f"{one.span.text}/{one.kind}{'!' * one.declares}{'°' * one.is_built_in}" for one in found)


def test_colours_follow_meaning_not_spelling():
    assert coloured("type word := morph & [F lost]") == "type/keyword word/type! morph/type° F/feature!"
    assert coloured("alphabet a\nset S := a\nrule S := a:X => S _ where X in S").endswith(
        "rule/keyword S/rule! a/symbol X/variable S/set where/keyword X/variable! in/keyword S/set"
    )


def test_a_range_has_only_its_own_colours():
    marked = Marked(NOUNS)
    start = NOUNS.index("Mann+N")
    found = colouring.colours(marked.compilation, marked.file, start + 5, start + 10)
    assert [shown(one.span) for one in found] == ["Mann+«N»+dat+pl <=> männern", "Mann+N+«dat»+pl <=> männern"]


def test_the_entries_of_a_very_long_file_are_not_coloured(monkeypatch):
    assert "Mann/lemma!" in coloured(NOUNS)
    monkeypatch.setattr(colouring, "MOST_TEXT", 100)
    assert "Mann/lemma!" not in coloured(NOUNS) and "umlaut/rule!" in coloured(NOUNS)


@pytest.mark.parametrize("seed", range(10))
def test_formatting_edits_give_the_formatted_text(seed):
    choose = random.Random(seed).choice
    text = "".join(
        line + choose(["\n", " \n", "\n\n\n\n\n", "\n \n"]) for line in NOUNS.replace(" :=", "  :=").split("\n")
    )
    marked = Marked("", {"main.morph": "\n" + text.removesuffix(choose(["", "\n"]))})
    after = marked.edited(formatting(FORMALISMS, marked.file.source))
    assert after.texts["main.morph"] == format_text(marked.file.source)
    assert formatting(FORMALISMS, after.file.source) == ()


def test_formatting_touches_only_what_changes():
    [(span, text)] = formatting(FORMALISMS, Marked("type a := top\ntype b :=   a\n").file.source)
    assert (span.text, text) == ("  ", "")
    assert formatting(FORMALISMS, Marked("type a  := [\n").file.source) == ()
