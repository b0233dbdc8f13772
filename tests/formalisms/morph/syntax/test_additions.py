"""The syntax of ordered rules, infixes, copies, `sharing`, `paradigm` and labels."""

import pytest

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.formatter import format_text
from morphls.formalisms.morph.syntax.parser import parse
from morphls.text.source import Source
from tests.data import CONFORMANCE


def test_a_step_has_all_its_parts():
    text = "n := a -> b, c d -> 0 / x _ ; _ #  except y _  optional  right-to-left  if [F X]  where X in (+ -) matched"
    step = parse("step", text).node
    assert step.name.text == "n"
    assert [text[change.start : change.end] for change in step.changes] == ["a -> b", "c d -> 0"]
    assert (len(step.contexts), len(step.exceptions)) == (2, 1)
    assert (step.is_optional, step.direction, step.matched) == (True, "right-to-left", True)
    assert [value.text for value in step.variables[0].values] == ["+", "-"]


def test_textbook_signs_count_only_alone_and_only_in_a_step():
    assert repr(parse("step", "∅ → e").node.changes) == "(Change(Zero(), Name('e')),)"
    assert repr(parse("step", 'a→ -> "∅"').node.changes) == "(Change(Name('a→'), String('∅')),)"
    assert repr(parse("declaration", "set S := → ∅").node.members) == "(Name('→'), Name('∅'))"


@pytest.mark.parametrize(
    ("text", "placement", "description"),
    [
        ('actor "um" after /Cons?/ [V a]', "Infix('after'", "[V a]"),
        ("ma before /a/", "Infix('before'", None),
        ("ongoing copy first /a/ t", "Copy('first'", "t"),
        ('many "-" copy all', "Copy('all', None)", None),
        ("copy all", "None", "all"),
        ("ab copy // all", "None", "copy"),
        ("after /b a/ sharing", "None", "sharing"),
        ('a "b" after & t', "None", "after & t"),
        ("a copy(b)", "None", "copy(b)"),
    ],
)
def test_infixes_and_copies_reserve_no_word(text, placement, description):
    entry = parse("entry", text).node
    assert repr(entry.placement).startswith(placement)
    assert (entry.description and text[entry.description.start : entry.description.end]) == description


def test_labels_and_sharing():
    labels = parse("declaration", 'enum case := nom | ine "IN+ESS" | abs ""').node.labels
    assert [label and label.text for label in labels] == [None, "IN+ESS", ""]
    rule = parse("declaration", "phrase p := s -> sharing, b  sharing NUM AGR.CASE  where r(#a)").node
    assert isinstance(rule, tree.Combine)
    assert [len(path.features) for path in rule.sharing] == [1, 2]
    assert len(rule.calls) == 1


@pytest.mark.parametrize(
    ("mode", "text"),
    [
        ("declaration", "rule voicing := a -> b / c _ d"),
        ("declaration", "rule voicing := a → b"),
        ("declaration", "rule a -> b / c _ d"),
        ("declaration", "a -> b / c _ d"),
        ("declaration", "voicing := a -> b"),
        ("declaration", "alphabet a b\n  a -> b / c _ d"),
        ("entry", "a -> b / c _ d"),
    ],
)
def test_a_textbook_rule_elsewhere_points_to_rewrite(mode, text):
    (fault,) = parse(mode, text).faults
    assert "`rewrite` block" in fault.message
    assert text[fault.start : fault.end] in ("->", "→")


@pytest.mark.parametrize(
    ("mode", "text", "said"),
    [
        ("step", "a > b", "did you mean `->`?"),
        ("step", "a -> b c _ d", "a `/` stands between"),
        ("step", "a -> / c _", "to delete, write `-> 0`"),
        ("step", "a -> b / c", "a context has one `_`"),
        ("step", "a -> b / _ {c, d}", "`(p | b)`"),
        ("step", "a -> b if t optional", "the order is"),
        ("entry", 'a "um" after Cons', "after /Cons?/"),
        ("entry", "a copy /b/", "`all`, `first` or `last`"),
        ("entry", "a [F b] copy all", "before its description"),
        ("declaration", "paradigm ending rows CASE", "`columns`"),
    ],
)
def test_messages(mode, text, said):
    (fault,) = parse(mode, text).faults
    assert said in f"{fault.message} {fault.hint}"


def test_a_paradigm_is_lined_up():
    text = 'paradigm e rows P N columns T\n pres impf\n 1 sg "o" /"bam"|"m"/\n\n third pl - "bant"\n'
    assert format_text(Source("a.morph", text)) == (
        "paradigm e rows P N columns T\n"
        "            pres  impf\n"
        '  1     sg  "o"   /"bam" | "m"/\n'
        "\n"
        '  third pl  -     "bant"\n'
    )


@pytest.mark.parametrize("name", ["latin", "scan", "script"])
def test_the_conformance_grammars_are_formatted(name):
    text = (CONFORMANCE / "additions" / f"{name}.morph").read_text(encoding="utf-8")
    assert format_text(Source("a.morph", text)) == text


def test_infixes_and_copies_stand_in_the_column_of_forms():
    text = 'affixes a\n x "um" after/C ?/ [F b]\n long copy  all t\n'
    formatted = 'affixes a\n  x     "um"  after /C?/  [F b]\n  long  copy all          t\n'
    assert format_text(Source("a.morph", text)) == formatted
