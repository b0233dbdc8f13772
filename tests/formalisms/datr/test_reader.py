import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from morphls.formalisms.datr.reader import read_datr, read_query
from morphls.text.source import Source
from tests.data import shared_data
from tests.lexicons.datr.theories import ask, theory_of


def read(text):
    return read_datr(Source("test.dtr", text))


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("% a comment. <\nA: % another\n <a> == x % more\n y.", "A:<a>", "x y"),
        ("A:<a>==x<b>==y.B:<>==A.", "B:<b>", "y"),
        ("A: <a> == x. A: <b> == y.", "A:<b>", "y"),
        ("A: <a> == (x (y)) ().", "A:<a>", "x y"),
        ("A: <'B'> == 'C' '.' '%' 'it''s' 'a b'.", "A:<'B'>", "C . % it's a b"),
        ("A: <a> == [ + - _ , # ’ ].", "A:<a>", "[ + - _ , # ’ ]"),
        ('A: <a> == "<b "<c>">" <c> == d <b d> == x.', "A:<a>", "x"),
        ("#atom V N.\nA: <cat> == V.", "A:<cat>", "V"),
        ("# node 名詞.\n名詞: <> == x. A: <> == 名詞.", "A:<>", "x"),
        ("Äiti: <e\u0301> == x.", "A\u0308iti:<é>", "x"),
        ("#vars $v: a e. #vars $l: $v t k - k. A: <$l> == yes <> == no.", "A:<e>", "yes"),
        ("#vars $v: a e. #vars $l: $v t k - k. A: <$l> == yes <> == no.", "A:<k>", "no"),
        ("#vars $v: a e. #vars $c: - $v. A: <$c> == yes <> == no.", "A:<z>", "yes"),
        ("#vars $v: a e. #vars $c: - $v. A: <$c> == yes <> == no.", "A:<a>", "no"),
        ("#vars $sign: + -. A: <$sign> == $sign.", "A:<->", "-"),
        ("A: <$v> == yes <> == no. #vars $v: a.", "A:<b>", "no"),
        ("#reset.\n#nc 1 'x'.\nA: <> == x.", "A:<>", "x"),
    ],
)
def test_syntax(text, query, expected):
    assert ask(theory_of(text), query) == expected


def test_directives_and_extensional_statements():
    file = read("#load 'a/b.dtr' c d.dtr.\n#show <a b>, <c>.\n#hide A B.\nA: <a> = x y <b> = .")
    assert [load.text for load in file.loads] == ["a/b.dtr", "c.dtr", "d.dtr"]
    assert file.shown == [("a", "b"), ("c",)]
    assert [name.text for name in file.hidden] == ["A", "B"]
    assert [(test.query.node.text, len(test.expected)) for test in file.tests] == [("A", 2), ("A", 0)]
    assert file.sentences == file.diagnostics == []


def test_spans():
    text = 'A:\n  <a b> == x "B:<c>" .'
    (sentence,) = read(text).sentences
    expected = [text, "A", '<a b> == x "B:<c>"', "<a b>", "a", "b", "x", '"B:<c>"', "B", "<c>", "c"]
    assert [text[node.start : node.end] for node in sentence.walk()] == expected


@pytest.mark.parametrize(
    ("broken", "place", "says"),
    [
        ("<b> == <c", "<", "never closed with `>`"),
        ("<b == x", "<", "never closed with `>`"),
        ("b> == x", "b", "expected a path"),
        ('<b> == "<c>', '"', 'never closed with `"`'),
        ('<b> == "c"', '"', "an atom is quoted as"),
        ("<b> == (x", "(", "never closed with `)`"),
        ("<b> == x)", ")", "expected an atom"),
        ("<b> == 'x", "'", "not closed on its line"),
        ("<b> == B: x", "x", "a path after `B:`"),
        ("<b C> == x", "C", "only atoms and variables"),
        ("<b> = <c>", "<c>", "to inherit write `==`"),
        ("<b> == $x", "$x", "has no value"),
        ("<b> == " + "<" * 5000, "<", "nesting"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_equation_is_one_fault_and_spares_its_neighbours(broken, place, says):
    file = read(f"A:\n <a> == x\n {broken}\n <z> == y.\nB: <> == A.")
    (fault,) = file.diagnostics
    assert (fault.line, fault.span.text) == (3, place)
    assert says in fault.message
    assert [(sentence.name.text, len(sentence.equations)) for sentence in file.sentences] == [("A", 2), ("B", 1)]


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ("A: <a> == x\nB: <> == A.", 1, "expected `.` to end the node `A`"),
        ("A <a> == x.\nB: <> == A.", 1, "expected `:` after `A`"),
        ("A: <a> == x.\n<b> == y.\nB: <> == A.", 2, "the full stop above"),
        ("#vars $x: a b\nA: <a> == x.\nB: <> == A.", 1, "expected `.` to end `#vars`"),
        ("#vars x: a b.\nA: <a> == x.\nB: <> == A.", 1, "such as `$x`"),
        ("#vars $x: a.\n#vars $x: b.\nA: <a> == x.\nB: <> == A.", 2, "declared twice"),
        ("#vras $x: a.\nA: <a> == x.\nB: <> == A.", 1, "did you mean `#vars`?"),
        ("#uses Idem.\nA: <a> == x.\nB: <> == A.", 1, "no library"),
    ],
)
def test_a_broken_sentence_is_one_fault(text, line, says):
    file = read(text)
    (fault,) = file.diagnostics
    assert fault.line == line
    assert says in fault.message
    assert [sentence.name.text for sentence in file.sentences] == ["A", "B"]


@pytest.mark.parametrize("text", ["", "A", "A:", "A:<a", "<a>", "A:<a <b>>", "A:<a> x"])
def test_what_is_no_query(text):
    assert read_query(text) is None


PIECES = [*"<>:\"()=.'%#-\n", "==", "A", "B:", "a", "$x", "<a> ==", "#vars", "#show", "#load", "#atom", "dtr"]


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map(" ".join))
def test_reading_never_fails(text):
    file = read(text)
    places = [fault.span for fault in file.diagnostics] + [node for one in file.sentences for node in one.walk()]
    assert all(0 <= place.start <= place.end <= len(text) for place in places)


def test_the_finnish_theory_answers_as_pydatr_does():
    """But for "parfait": the theory gives its stem an apostrophe, as Finnish spelling does, and pyDATR loses it."""
    finnish = shared_data("datr/finnish")
    theory = theory_of((finnish / "fi_datr.dtr").read_text(encoding="utf-8"))
    cases = ["nom", "gen", "part", "iness", "ela", "ill", "adess", "abl", "all", "ess", "trans", "abess", "instr"]
    same = []
    for word, table in json.loads((finnish / "output.json").read_text(encoding="utf-8")).items():
        for name, row in table.items():
            (case,) = (case for case in cases if name.startswith(case))
            for number, expected in row.items():
                got = ask(theory, f"{word.capitalize()}:<mor {'sg' if number == 'singular' else 'pl'} {case}>")
                forms = got.replace(" ", "").split("_")
                expected = [expected] if isinstance(expected, str) else expected
                assert [form.replace("parfait’", "parfait") for form in forms] == expected
                same.append(forms == expected)
    assert (same.count(True), same.count(False)) == (1801, 24)
