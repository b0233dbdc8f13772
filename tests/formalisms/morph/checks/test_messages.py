"""Messages that name the right place, value and cure. Each grammar in cases/messages says what is right for it."""

import pytest

from morphls.compiler.diagnose import diagnose
from morphls.ide.fixes import actions
from tests.compiling import check, codes, compiled, fixed, path_of, workspace_of
from tests.data import ROOT


def case(name):
    return (ROOT / "tests" / "cases" / "messages" / f"{name}.morph").read_text("utf-8")


def fixes_for(text):
    compilation = compiled(text)
    found = diagnose(compilation)
    return [one.fix for one in actions(compilation, next(iter(compilation.files.values())), found[0].span, found)]


def test_a_forgotten_link():
    (found,) = check(case("forgotten-link"))
    assert "nothing gives the tag `NUM` a value" in found.summary
    assert sorted(compiled(fixed(found.fixes[0])).morphology.words(None)) == [("kat+pl", "kats"), ("kat+sg", "kat")]


def test_a_suffix_that_an_automaton_never_reads():
    (found,) = check(case("suffix-in-no-word"))
    assert found.summary == "`ablative` is in no word"
    assert "`PAIRS Harmony` never reads `n`" in found.message
    assert check(case("suffix-in-no-word").replace("Consonant := d", "Consonant := n d")) == []


def test_a_complement_is_the_origin_of_its_values():
    (found,) = check(case("clash-origin-of-complement"))
    assert "`pl` (from `p`)" in found.summary
    assert "~sg" in [related.span.text for related in found.related]


@pytest.mark.parametrize(
    ("written", "shown"), [("~sg", "~sg"), ("~(sg | nom)", "~(sg | nom)"), ("nom | acc", "nom | acc")]
)
def test_a_clash_shows_no_values_of_other_enums(written, shown):
    (found,) = check(case("clash-shows-foreign-values").replace("[NUM ~sg]", f"[NUM {written}]"))
    assert f"and `{shown}`" in found.summary


@pytest.mark.parametrize(
    ("contexts", "witnesses"),
    [
        ("_ # ; # _", ["# i", "i #"]),
        ("# _ #", ["# i #"]),
        ("t _", ["t i"]),
        ("_ except _ t", ["i #"]),
        ("_ except t i _", ["# i"]),
    ],
)
def test_a_witness_keeps_the_edges_that_matter(contexts, witnesses):
    (found,) = check(case("conflict-witness-drops-edges").replace("_ # ; # _", contexts).partition("test words")[0])
    assert found.notes[0].removeprefix("both apply in: ").partition(",")[0] in witnesses


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ["undeclared-symbol", "undefined-name"]),
        ("[CASE abl]", "[CASE nom & loc]", ["type-clash", "undeclared-symbol"]),
        ("[CASE abl]", "[CASE loc]", ["undeclared-symbol"]),
        ("affixes suffix", "affixes sufix", ["undeclared-symbol", "undefined-name", "undefined-name"]),
        ('suffix\n  ablative "an"', 'sufix\n  ablative "a"', ["undefined-name", "undefined-name"]),
    ],
)
def test_one_fault_in_an_entry_hides_no_other(old, new, expected):
    assert sorted(codes(case("second-error-hidden").replace(old, new))) == expected


def test_a_fault_in_a_cell_hides_none_in_another():
    text = case("second-error-hidden").replace('\n  ablative "an" [CASE abl]', ' from "t.tsv"')
    assert codes(text, {"t.tsv": "name\tform\tCASE\nablative\tan\tabl\n"}) == ["undeclared-symbol", "undefined-name"]


@pytest.mark.parametrize(
    ("edits", "pairs"),
    [
        ({}, "C:k"),
        ({"C:k <=> _ k": "C:X => _ where X in (k a)"}, "C:k C:a"),
        ({"C:k <=> _ k": "X:Y => _ where X in (C a), Y in (k a) matched"}, "C:k"),
        ({"rule copy := C:k <=> _ k": "template T := /C:k | C:0/"}, "C:k C:0"),
        ({'"C': '"{C}', "C:k": '"{C}":k'}, '"{C}":k'),
    ],
)
def test_an_archiphoneme_is_reported_once_and_declared_by_its_pairs(edits, pairs):
    text = case("archiphoneme")
    for old, new in edits.items():
        text = text.replace(old, new)
    (found,) = check(text)
    assert f"add `{pairs}` to an `alphabet`" in found.message
    mended = fixed(fixes_for(text)[0])
    assert f"alphabet a k {pairs}\n" in mended
    assert not any("C" in word for _, word in compiled(mended).morphology.words(None))


@pytest.mark.parametrize(
    ("root", "files"),
    [
        ("main.morph", {"main.morph": "alphabet b r\nlexicon morph\n  b\ufffdr\nword morph\n"}),
        ("main.morph", {"main.morph": "alphabet b \ufffd r\nlexicon morph\n  b\ufffdr\nword morph\n"}),
        (
            "main.morph",
            {"main.morph": 'alphabet b\nlexicon morph from "t.tsv"\nword morph', "t.tsv": "name\nb\ufffd\n"},
        ),
        ("a.lexc", {"a.lexc": "LEXICON Root\nb\ufffdr # ;\n"}),
        ("a.twolc", {"a.twolc": 'Alphabet a \ufffd a:\ufffd ;\nRules\n"r" a:\ufffd => _ a ;\n'}),
        ("a.dtr", {"a.dtr": "Bear:\n  <> == b\ufffdr.\n"}),
    ],
)
def test_a_lost_letter_gets_advice_on_the_encoding(root, files):
    (found,) = diagnose(workspace_of("", files).compile(path_of(root)))
    assert "Reopen with Encoding" in found.message
    assert "alphabet" not in found.message


def test_no_fix_declares_a_lost_letter():
    assert fixes_for("alphabet b r\nlexicon morph\n  b\ufffdr\nword morph\n") == []
