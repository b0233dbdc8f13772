import pytest

from morphls.lexicons.datr.checks import check_theory, loop_diagnostic
from tests.lexicons.datr.theories import theory_of


def locate(place):
    return place.anchor.span(place.start, place.end)


def faults(text, quiet=()):
    return [(fault.code, fault.line, fault.span.text) for fault in check_theory(theory_of(text), locate, quiet)]


def test_an_undefined_node_gets_the_nearest_name():
    (fault,) = check_theory(theory_of('Verb: <> == x. Go: <a> == <b "Verv:<c>">.'), locate)
    assert (fault.code, fault.span.text, fault.notes) == ("undefined-name", "Verv", ("hint: did you mean `Verb`?",))
    assert fault.fixes[0].edits == ((fault.span, "Verb"),)


def test_a_capital_that_was_meant_as_an_atom():
    (fault,) = check_theory(theory_of("Go: <cat> == V."), locate)
    assert "write `'V'`" in fault.message


def test_a_broken_node_is_not_missed():
    assert faults("Go: <> == Verb.", quiet={"Verb"}) == []


def test_a_path_defined_twice():
    assert faults("A: <a b> == x <a> == y.\nA: <a  b> == z.") == [("duplicate-name", 2, "<a  b>")]


@pytest.mark.parametrize(
    ("text", "line", "path"),
    [
        ("A: <c> == <b>\n<a> == <b>\n<b> == <a>.", 2, "<a>"),
        ("Heir: <> == B.\nA: <> == B.\nB: <> == A.", 2, "<>"),
        ('A:\n<a> == "<b>"\n<b> == "<a>".', 2, "<a>"),
        ("A:\n<a> == <a x>.", 2, "<a>"),
        ('Heir: <> == A.\nA: <a> == "<x>" <a>.', 2, "<a>"),
        ("#vars $v: a e.\nA: <$v> == <$v>.", 2, "<$v>"),
    ],
)
def test_a_cycle_is_reported_once_at_its_first_equation(text, line, path):
    assert faults(text) == [("inheritance-cycle", line, path)]


def test_paths_may_be_each_others_default_where_heirs_decide():
    text = 'Noun: <sg> == "<pl>" <pl> == "<sg>".\nSheep: <> == Noun <sg> == sheep.\nOops: <> == Noun.'
    assert faults(text) == []
    fault = loop_diagnostic(theory_of(text).query("Oops", ("pl",)), locate)
    assert (fault.span.text, fault.notes[0]) == (
        "<sg>",
        "it never ends: Oops:<pl> → Noun:<pl> → Oops:<sg> → Noun:<sg> → Oops:<pl>",
    )


def test_a_chain_that_is_too_deep_is_one_fault():
    text = "".join(f"N{index}: <> == N{index + 1}.\n" for index in range(300)) + "N300: <> == x."
    assert faults(text) == [("limit", 1, "<>")]
