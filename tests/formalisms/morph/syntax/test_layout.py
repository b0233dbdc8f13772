import random

import pytest

from morphls.formalisms.morph.syntax import layout as module
from morphls.formalisms.morph.syntax.layout import allowed_codes, doc_comment, layout
from morphls.text.source import Source


def units(text):
    document = layout(Source("a.morph", text))
    for declaration in document.declarations:
        assert all(text.startswith(item, start) for start, item in declaration.items())
    return [[each.text, *(item for _, item in each.items())] for each in document.declarations]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("type a := b\n// c\n  & d\n\n// e\nword a", [["type a := b\n// c\n  & d"], ["word a"]]),
        ("  stray\n]\nword a", [["  stray\n]"], ["word a"]]),
        ("lexicon a\n  b\n// c\n\t d // e\n", [["lexicon a", "b", "d // e"]]),
        ("lexicon [A b,\n  C d]\n  e", [["lexicon [A b,\n  C d]", "e"]]),
        ("lexicon [A b\n  c [D e]\n  f", [["lexicon [A b", "c [D e]", "f"]]),
        ("lexicon a\n  b [C d,\n    E f\n  ]\n    g", [["lexicon a", "b [C d,\n    E f\n  ]", "g"]]),
        ("lexicon a\n  b [C\n  d", [["lexicon a", "b [C", "d"]]),
        ('lexicon a\n  b "[" // (\n    c', [["lexicon a", 'b "[" // (', "c"]]),
        ('lexicon a\n  b "//" [\n    C d]', [["lexicon a", 'b "//" [\n    C d]']]),
        (
            "test words\n  a( <=> [\n    b => [\n      C d]\n*e",
            [["test words", "a( <=> [", "b => [\n      C d]", "*e"]],
        ),
        ("node A\n  <> == '('\n    <a> == b", [["node A", "<> == '('", "<a> == b"]]),
        ("word a\nслово b", [["word a"], ["слово b"]]),
    ],
)
def test_units(text, expected):
    assert units(text) == expected


def test_a_broken_test_header_still_says_how_to_read_its_lines():
    assert layout(Source("a", "test typse [\n  a")).declarations[0].item_mode == "type-test"


def test_unit_at():
    document = layout(Source("a", "// a\nlexicon b\n  c\n\n  d "))
    found = [(document.unit_at(offset) or [None])[1:] or None for offset in (0, 5, 14, 15, 18, 19, 24)]
    assert found == [None, (5, "lexicon b"), (5, "lexicon b"), None, (17, "c"), None, (22, "d ")]


def test_an_edit_makes_only_one_run_anew():
    text = "lexicon a\n" + "".join(f"  w{number}\n" for number in range(3000))
    before = layout(Source("a", text))
    after = layout(Source("a", "word a\n" + text.replace("w1500\n", "w1500 [A b]\n")), before)
    old, new = ({run for _, run in document.declarations[-1].runs} for document in (before, after))
    assert len(old) > 5
    assert len(new - old) == 1


@pytest.mark.parametrize("seed", range(20))
def test_layout_after_edits_equals_a_fresh_one(seed, monkeypatch):
    def flat(document):
        return [(*each[:5], list(each.items())) for each in document.declarations]

    chance = random.Random(seed)
    lines = ["lexicon a", "test words", "type a", "  a", "  a", "  b [", "    c", "  ]", "]", "", "// x", "  d => ("]
    text = "\n".join(chance.choices(lines, [1, 1, 1, *[4] * 9], k=40))
    document = None
    for _ in range(100):
        at = chance.randrange(len(text) + 1)
        inserted = chance.choice(["", " ", "\n", "[", "]", "x", "/", chance.choice(lines) + "\n"])
        text = text[:at] + inserted + text[at + chance.choice([0, 0, 1, 4]) :]
        monkeypatch.setattr(module, "_RUN_LENGTH", 3)
        document = layout(Source("a", text), document)
        monkeypatch.setattr(module, "_RUN_LENGTH", 1000)
        assert flat(document) == flat(layout(Source("a", text)))
        runs = [run for each in document.declarations for _, run in each.runs]
        assert len(set(runs)) == len(runs)


def test_doc_comment():
    text = "/// far\n\n/// one\n// aside\n  ///   two\n  item"
    assert doc_comment(Source("a", text), text.index("item")) == "one\n  two"


def test_allowed_codes():
    assert allowed_codes("a // why // allow(dead-rule, limit)") == {"dead-rule", "limit"}
    assert allowed_codes('a "// allow(limit)"') == set()
