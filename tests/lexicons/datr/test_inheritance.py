import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.datr.equations import left_side
from morphls.lexicons.datr.inheritance import show_query
from morphls.limits import LIMITS, LimitError
from tests.lexicons.datr.theories import ask, theory_of


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("A: <> == x <a> == y <a b> == z.", "A:<a c b>", "y"),
        ("A: <a b> == z.", "A:<a>", None),
        ("A: <a> == .", "A:<a b>", ""),
        ("A: <a> == B. B: <a> == x <a b> == y.", "A:<a b>", "y"),
        ("A: <a> == <c> <c> == x <c b> == y.", "A:<a b>", "y"),
        ("A: <a> == B:<c>. B: <c b> == y.", "A:<a b>", "y"),
        ("A: <> == B <c> == mine. B: <a> == <c> <c> == theirs.", "A:<a>", "theirs"),
        ('A: <> == B <c> == mine. B: <a> == "<c>" <c> == theirs.', "A:<a>", "mine"),
        ('A: <a> == B:<b>. B: <b> == "C". C: <a> == global <b> == local.', "A:<a>", "global"),
        ('A: <a> == "<b>" <b> == B:<c>. B: <c> == "C". C: <a> == old <b> == new.', "A:<a>", "new"),
        ('A: <a> == "B:<b>" "<c>" <c> == mine. B: <b> == "<c>" <c> == theirs.', "A:<a>", "theirs mine"),
        ('A: <a> == B:<b> <c> == mine. B: <b> == "<c>" <c> == theirs.', "A:<a>", "mine"),
        ("A: <a> == <t <k>> <k> == p <k z> == q <t p z> == outer <t q> == both.", "A:<a z>", "outer"),
        ("A: <a> == <t B> <t p> == short <t q> == full. B: <a> == p <a z> == q.", "A:<a z>", "full"),
        ("A: <a> == x <b> y.", "A:<a>", None),
        ("A: <a> == first <a> == second.", "A:<a>", "first"),
        ("A: <> == <$x> == <> $x.", "A:<a b c>", "c b a"),
        ("#vars $v: a e. A: <> == <$v> == v <> <$x $y> == c <$y>.", "A:<a>", "v"),
        ("#vars $v: a e. A: <$v> == vowel <a> == low <> == other.", "A:<a>", "low"),
        ("#vars $v: a e. A: <$v> == vowel <> == other.", "A:<t>", "other"),
        ("A: <$x $x> == same <$x $y> == different.", "A:<a b>", "different"),
        ("A: <$x $x> == same <$x $y> == different.", "A:<a a>", "same"),
        ("A: <$x b> == late <a $x> == early.", "A:<a b>", "early"),
    ],
)
def test_semantics(text, query, expected):
    assert ask(theory_of(text), query) == expected


def test_a_gap_says_where_and_what_was_looked_up():
    theory = theory_of("A: <a> == B:<b> <c> == Missing. B: <x> == y. C: <> == z.")
    answer = theory.query("A", ("a", "Q"))
    assert (answer.failure, answer.visited) == ("`B` has no equation for `<b 'Q'>`", {"A", "B"})
    answer = theory.query("A", ("c",))
    assert (answer.failure, answer.visited) == ("there is no node `Missing`", {"A", "Missing"})


@pytest.mark.parametrize(
    ("text", "loop"),
    [
        ("A: <a> == <a>.", [("a",)]),
        ("A: <a> == <b> <b> == <c> <c> == x <b>.", [("b",), ("c",)]),
        ('A: <a> == "<b>" <b> == B:<c>. B: <c> == "<a>".', [("a",), ("b",), ("c",)]),
        ("A: <a> == <a x>.", [("a",)]),
        ("A: <a> == <b x> <b> == <ok> <a y> <ok> == fine.", [("a",), ("b",)]),
        ("A: <a> == <b <a>>.", [("a",)]),
        ("A: <a> == <d x> <d> == <d Echo:<> Echo:<>>. Echo: <> == <$x> == $x <>.", [("d",)]),
    ],
)
def test_a_loop_is_reported_and_not_followed(text, loop):
    answer = theory_of(text).query("A", ("a",))
    assert answer.atoms is None
    assert [left_side(equation) for equation, _ in answer.loop] == loop


def test_a_long_query_passes_a_limit_and_is_no_loop(monkeypatch):
    theory = theory_of("A: <> == <a> == b <>.")
    with pytest.raises(LimitError, match="depth"):
        theory.query("A", ("a",) * 2000)
    monkeypatch.setattr(LIMITS, "depth", 2100)
    assert theory.query("A", ("a",) * 2000).atoms == ("b",) * 2000


def test_an_exponential_answer_passes_a_limit(monkeypatch):
    monkeypatch.setattr(LIMITS, "steps", 2000)
    with pytest.raises(LimitError, match="steps"):
        theory_of("A: <> == x <a> == <> <>.").query("A", ("a",) * 60)


def test_the_trace_names_the_equation_that_wins():
    theory = theory_of('A: <> == B <root> == go. B: <> == C. C: <ing> == "<root>" ing <inf> == "<root>".')
    trace = theory.trace("A", ("ing",))
    assert [(show_query(step.node, step.path), step.atoms) for step in trace.steps] == [
        ("A:<ing>", ("go", "ing")),
        ("B:<ing>", ("go", "ing")),
        ("C:<ing>", ("go", "ing")),
        ("A:<root>", ("go",)),
    ]
    assert trace.supplier.node == theory.trace("A", ("inf",)).supplier.node == "C"
    assert theory.trace("A", ("root",)).supplier.node == "A"
    assert theory.trace("A", ("past",)).supplier is None


def by_definition(theory, node, path, context, fuel):
    """The semantics with no index. Raises IndexError for no answer and RecursionError for a loop."""
    if not fuel:
        raise RecursionError
    equations = [e for e, _ in theory.nodes[node].equations if path[: len(e.path.parts)] == left_side(e)]
    equation = sorted(equations, key=lambda e: -len(e.path.parts))[0]

    def value(parts, rest):
        return tuple(atom for part in parts for atom in one(part, rest))

    def one(part, rest):
        if isinstance(part, tree.Atom):
            return (part.text,)
        start = context if part.is_global else (node, path)
        to = (part.node.text if part.node else start[0], value(part.path.parts, ()) + rest if part.path else start[1])
        return by_definition(theory, *to, to if part.is_global else context, fuel - 1)

    return value(equation.value, path[len(equation.path.parts) :])


ATOMS = st.sampled_from("ab")
NODES = st.sampled_from("ABC")


def references(inner):
    paths = st.lists(inner, max_size=2).map(lambda parts: f"<{' '.join(parts)}>")
    local = NODES | paths | st.builds("{}:{}".format, NODES, paths)
    return local | local.map('"{}"'.format)


VALUES = st.lists(st.recursive(ATOMS, references, max_leaves=3), max_size=2).map(" ".join)
BODIES = st.dictionaries(st.lists(ATOMS, max_size=2).map(" ".join), VALUES, min_size=2, max_size=5)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.tuples(BODIES, BODIES, BODIES), st.lists(ATOMS, max_size=3).map(tuple))
def test_agrees_with_the_definition(bodies, path):
    sentences = (" ".join(f"<{left}> == {right}" for left, right in body.items()) for body in bodies)
    theory = theory_of("\n".join(f"{name}: {text}." for name, text in zip("ABC", sentences, strict=True)))
    answer = theory.query("A", path)
    try:
        assert answer.atoms == by_definition(theory, "A", path, ("A", path), 40)
    except IndexError:
        assert (answer.atoms, answer.loop) == (None, ())
    except RecursionError:
        assert answer.loop
