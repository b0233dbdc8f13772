import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from morphls.formalisms.morph.syntax import tables
from morphls.formalisms.morph.syntax.entries import split_entry
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.formalisms.morph.syntax.layout import layout
from morphls.formalisms.morph.syntax.parser import Mode, expected, parse
from morphls.limits import LIMITS
from morphls.text.names import NAME
from morphls.text.source import Source

CONFORMANCE = sorted((Path(__file__).parents[3] / "conformance").glob("*/*.morph"))


def shape(mode, text):
    """The tree, with bare names for Name nodes."""
    parsed = parse(mode, text)
    assert parsed.faults == ()
    shown = repr(parsed.node)
    for node in parsed.node.walk():
        if type(node).__name__ == "Name":
            shown = shown.replace(repr(node), node.text)
    return shown.replace(",)", ")")


@pytest.mark.parametrize("path", CONFORMANCE, ids=lambda path: path.name)
def test_syntax_errors_stand_exactly_on_the_marked_lines(path):
    source = Source(str(path), path.read_text(encoding="utf-8"))
    found = []
    for declaration in layout(source).declarations:
        units = [("declaration", declaration.start, declaration.text)]
        for mode, start, text in units + [(declaration.item_mode, *item) for item in declaration.items()]:
            found += [fault.diagnostic(source, start).line for fault in parse(mode, text).faults]
    assert found == [number for number, line in enumerate(source.text.split("\n"), 1) if "//~ syntax" in line]


@pytest.mark.parametrize(
    ("mode", "text", "tree"),
    [
        ("description", "a | b & ~c", "Or((a, And((b, Not(c)))))"),
        ("description", "[A.B +, C 0]", "Structure((Feature(Path((A, B)), +), Feature(Path((C)), 0)))"),
        ("description", "<A.X, b . #r>", "List((State(A, X), b), Tag('r'))"),
        ("description", "$1{a & b | c}", "Distributed('1', (And((a, b)), c))"),
        ("description", r'"a\"\\//"', r"""String('a"\\//')"""),
        ("description", "a\u0308 | कि | tʰ | k’ | می\u200cرود", "Or((ä, कि, tʰ, k’, می\u200cرود))"),
        ("description", r"/~\a:b* c/", "Regex(Sequence((Not(Repeat(Other(Pair(a, b)), '*')), c)))"),
        ("description", "/a & b - c & d | e/", "Regex(Or((And((Minus(And((a, b)), c), d)), e)))"),
        ("description", "/T(a) T (a) a-b/", "Regex(Sequence((Call(T, (a)), T, a, a-b)))"),
        ("description", "/.:0 () #/", "Regex(Sequence((Pair(Wildcard(), Zero()), Sequence(()), Boundary())))"),
        ("declaration", "type type := word & default", "Type(type, And((word, default)))"),
        ("declaration", "enum mark := + | - | 0", "Enum(mark, (+, -, 0))"),
        ("declaration", 'alphabet if 0:e "0"', "Alphabet((if, Pair(Zero(), e), String('0')))"),
        ("declaration", "word tags tags tags", "Word(tags, (Path((tags))))"),
        ("declaration", "ranking per per word", "Ranking(per, True)"),
        (
            "declaration",
            'lexicon a default b blocking by <f {C}> from "t"',
            "Lexicon(False, a, b, True, NodePath((Atom('f'), Slot(Path((C))))), String('t'))",
        ),
        (
            "declaration",
            "rule r := X:0 /<= a _ iffy except _ b if c where X in (a 0), Y in V matched",
            "Rule(r, Pair(X, Zero()), '/<=', (Context(a, iffy)), (Context(Sequence(()), b)), c, "
            "(Variable(X, (a, Zero())), Variable(Y, (V))), True)",
        ),
        ("declaration", 'test rules if a "t"', "Test('rules', None, a, String('t'))"),
        ("entry", "kind", "Entry(kind, None, None)"),
        ("entry", "kind noun", "Entry(kind, None, noun)"),
        ("entry", '"a b" $1{"a" | _}', "Entry(String('a b'), Distributed('1', (String('a'), Blank())), None)"),
        ("entry", "kind $1{a | b}", "Entry(kind, None, Distributed('1', (a, b)))"),
        ("entry", "sagen Sagen weak", "Entry(sagen, Sagen, weak)"),
        ("automaton", "start -> final on on", "Transition(start, final, on)"),
        ("automaton", "final start", "Final((start))"),
        (
            "equation",
            "<s - -> == 'A' (b)",
            "Equation(NodePath((Atom('s'), Atom('-'), Atom('-'))), (Atom('A'), Atom('b')))",
        ),
        (
            "equation",
            '<> == "N:<"M">"',
            "Equation(NodePath(()), (Reference(N, NodePath((Reference(M, None, True))), True)))",
        ),
        ("word-test", '*a{+[N<=>b*,"c d" // e', "PairTest(True, String('a{+[N'), (String('b*'), String('c d')))"),
        ("node-test", "N:<> =>", "NodeTest(False, Reference(N, NodePath(()), False), ())"),
    ],
)
def test_trees(mode, text, tree):
    assert shape(mode, text) == tree


def test_spans_count_the_text_as_written_and_take_in_parentheses():
    text = "a\u0308 & (b | 𝔠)"
    assert [text[node.start : node.end] for node in parse("description", text).node.walk()] == [
        *(text, "a\u0308", "(b | 𝔠)", "b", "𝔠")
    ]


@pytest.mark.parametrize("example", DECLARATIONS.values())
def test_the_examples_in_hints_are_sound(example):
    assert parse("declaration", example).faults == ()


@pytest.mark.parametrize(
    ("mode", "text", "place", "said"),
    [
        ("declaration", "type a :=", ":=", "expected a description after `:=`"),
        ("declaration", "type a := [B c | (d]", "(", "this `(` is never closed"),
        ("declaration", "rule r := a:b => _ [B c if [D e]", "[", "this `[` is never closed"),
        ("declaration", "template T := /a b // c /", "/", "this `/` is never closed"),
        ("declaration", "type a := [B c D e]", "D", "expected `&`, `,`, `]` or `|`, but found `D`"),
        ("declaration", "type a := b\n  type c := d", "type", "a declaration starts in column one"),
        ("declaration", "rule r := a:b <=> c_d", "c_d", "put spaces around `_`"),
        ("declaration", 'Mann "mAnn"', "Mann", "indent the line"),
        ("declaration", "# notes", "#", "a comment starts with `//`"),
        ("entry", 'a "b', '"', 'this `"` is never closed'),
        ("entry", "a [B c] [D e]", "[D e]", "join the two with `&`"),
        ("entry", 'a [B c] "d"', '"d"', "form stands before its description"),
        ("equation", "<a> == $x", "$x", "only in .dtr files"),
        ("rule-test", "a => b", "=>", "expected `<=>`"),
    ],
)
def test_faults(mode, text, place, said):
    (fault,) = parse(mode, text).faults
    assert text[fault.start : fault.end] == place
    assert said in f"{fault.message} {fault.hint}"


@pytest.mark.parametrize(
    ("mode", "text", "said", "mended"),
    [
        ("declaration", "lexcion a", "`lexicon`", "lexicon a"),
        ("declaration", "Type a := b", "`type`", "type a := b"),
        ("declaration", "lexicon a blockng", "`blocking`", "lexicon a blocking"),
        ("declaration", "type a = b", "`:=`", "type a := b"),
        ("declaration", "  type a := b", "column one", "type a := b"),
        ("declaration", "combine a := b → c", "`->`", "combine a := b -> c"),
        ("declaration", "alphabet a +:0", "quoted", 'alphabet a "+":0'),
        ("declaration", r'import "a\b"', "backslash", r'import "a\\b"'),
        ("declaration", "type\xa0a := b", "NO-BREAK SPACE", "type a := b"),
        ("declaration", "\ufefftype a := b", "ZERO WIDTH NO-BREAK SPACE", "type a := b"),
        ("entry", "Kin\xadder", "SOFT HYPHEN", "Kinder"),
        ("entry", "a „b“ c", "DOUBLE LOW-9 QUOTATION MARK", 'a "b" c'),
        ("entry", 'a "b” c', "RIGHT DOUBLE QUOTATION MARK", 'a "b" c'),
        ("word-test", "a <=> b\u200b", "ZERO WIDTH SPACE", "a <=> b"),
        ("equation", '<a> == "b"', "atom", "<a> == 'b'"),
    ],
)
def test_fixes(mode, text, said, mended):
    diagnostic = parse(mode, text).faults[0].diagnostic(Source("a", "\n" + text), 1)
    ((span, replacement),) = diagnostic.fixes[0].edits
    assert said in diagnostic.message
    assert text[: span.start - 1] + replacement + text[span.end - 1 :] == mended
    assert parse(mode, mended).faults == ()


@pytest.mark.parametrize(
    ("mode", "text", "name"),
    [("declaration", "typ a := [", "a"), ("declaration", "lexicon a &", None), ("entry", '"a b" [', "a b")],
)
def test_a_broken_unit_keeps_its_name(mode, text, name):
    assert getattr(parse(mode, text).name, "text", None) == name


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "a" + ")" * 5000,
        "[A " * 5000,
        "~" * 5000 + "a",
        "/a" + "*" * 5000 + "/",
        "/a" + " - a" * 5000 + "/",
        "[A" + ".A" * 5000 + " a]",
    ],
    ids=lambda text: text[:6],
)
def test_deep_nesting_is_a_limit(text):
    assert [fault.code for fault in parse("description", text).faults] == ["limit"]


def test_the_nesting_limit_is_adjustable(monkeypatch):
    text = "[A " * 150 + "a" + "]" * 150
    assert parse("description", text).node is None
    monkeypatch.setattr(LIMITS, "nesting", 150)
    assert parse("description", text).faults == ()


def test_long_sequences_are_flat():
    assert len(parse("description", " | ".join(["a"] * 5000)).node.parts) == 5000


@pytest.mark.parametrize(
    ("mode", "text", "terminals"),
    [
        ("description", "[AGR.", {"FEATURE"}),
        ("description", "[A b, NU", {"FEATURE"}),
        ("declaration", "test ", {"WORDS", "RULES", "TYPES", "NODES"}),
        ("automaton", "X -> Y o", {"ON", "$END"}),
        ("description", "a // b ", set()),
        ("description", "] ", set()),
    ],
)
def test_expected(mode, text, terminals):
    assert expected(mode, text) == terminals


PIECES = [
    *DECLARATIONS,
    *"[](){}<>/\\\"'#$&|~*+-?.,:;_0 \n\t\xa0“",
    *["a", "B", "ä", ":=", "=>", "<=>", "->", "==", "//", "if", "in", "where"],
]


@settings(derandomize=True, max_examples=600, deadline=None)
@given(st.sampled_from(get_args(Mode)), st.lists(st.sampled_from(PIECES)), st.sampled_from(["", " "]))
def test_any_text_gives_a_tree_or_one_fault_within_it(mode, pieces, gap):
    text = gap.join(pieces)
    parsed = parse(mode, text)
    assert len(parsed.faults) == (parsed.node is None) or mode == "description"
    for part in parsed.node.walk() if parsed.node else parsed.faults:
        assert 0 <= part.start <= part.end <= len(text)


ENTRY_PIECES = ["a", "B", "a\u0308-b", '"x"', '""', r'"\""', "[A b]", "/a/", "_", '$1{"a"|"b"}', "T(a)", "// c"]


@settings(derandomize=True, max_examples=1500, deadline=None)
@given(st.lists(st.sampled_from([*ENTRY_PIECES, *"&|~()\xa0\n.-", *" " * 8]), max_size=7).map("".join))
def test_the_quick_way_agrees_with_the_parser(tail):
    text = "name " + tail
    if split := split_entry(text):
        entry, rest = parse("entry", text).node, parse("description", text[split[2] :])
        assert (entry is None) == bool(rest.faults)
        if entry:
            assert split[:2] == (entry.name.text, entry.form and entry.form.text)
            assert repr(rest.node) == repr(entry.description)


def test_the_quick_way_takes_ordinary_entries():
    assert split_entry('Ma\u0308nn "mAnn"  [A b]') == ("Männ", "mAnn", 14)
    assert split_entry('"a b" noun & [A b]') == ("a b", None, 6)
    assert split_entry('sg "" // none') == ("sg", "", 6)
    assert split_entry("sagen Sagen [A b]") is None


def test_both_definitions_of_a_name_agree():
    name = re.compile(tables.tables()["terminals"]["NAME"][0])
    text = " ".join(map(chr, range(0x10000))) + " a-b a- a_-b"
    assert name.findall(text) == NAME.findall(text)


def test_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(4) as pool:
        trees = pool.map(lambda number: parse("description", f"t{number} & " * 50 + "z").node, range(40))
    assert [{part.text for part in tree.parts} for tree in trees] == [{f"t{number}", "z"} for number in range(40)]


def test_the_kept_tables_are_those_of_the_grammar():
    made = json.loads(json.dumps(tables.make_tables(tables.read_grammar())))
    assert tables.tables() == made, "run `python -m morphls.formalisms.morph.syntax.tables`"


def test_kept_tables_are_not_used_for_another_grammar(monkeypatch):
    changed = tables.read_grammar().replace('"blocking"', '"barring"')
    monkeypatch.setattr(tables, "read_grammar", lambda: changed)
    assert tables.tables.__wrapped__()["terminals"]["BLOCKING"][0] == "barring"


@pytest.mark.parametrize(
    ("text", "said", "replacement"),
    [
        ("rule r := a : b <=> _", "no space", ":"),
        ("rule r := a: <=> _", "`a:.`", None),
        ("rule r := a:b <=> :c _", "`.:b`", ".:"),
        ("rule r := a:b <=> [c | d] _", "round brackets", None),
    ],
)
def test_habits_from_twolc(text, said, replacement):
    (fault,) = parse("declaration", text).faults
    assert (said in fault.message + fault.hint, fault.replacement) == (True, replacement)
