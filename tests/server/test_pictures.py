"""`morphls/graph` and `morphls graph`"""

import shutil
import subprocess
from itertools import product
from xml.etree import ElementTree

import pytest
from pygls.exceptions import JsonRpcException

from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.editor.rule_pictures import allowed_by
from morphls.fst.acceptors.dfa import labels
from morphls.stages.twolevel.rules import breaches
from tests.cli.shell import run
from tests.compiling import compiled
from tests.server.foreign import TWOLC
from tests.server.nouns import open_nouns

AUTOMATA = r"""alphabet a b c 𐌰 "<b>" "&lt;" "\\N" "\"" a:b
set Stop := b c
automaton Syllable
  start Onset
  Onset -> Peak on Stop
  Peak -> Coda on a | "&lt;" | "\\N" | "\""
  Peak -> Coda
  Peak -> Trap on "<b>"
  Island -> Coda on 𐌰
  final Coda
template Closed := /.* Stop/
template Twice(X) := /X X/
rule Closed := a:b <=> c _ Syllable
"""


async def graph(editor, file, **params):
    return await editor.request("morphls/graph", {"textDocument": {"uri": editor.uri(file)}, **params})


def marked(picture, mark):
    return [node["id"] for node in picture["nodes"] if node.get(mark)]


def arcs(picture):
    return {(edge["source"], edge.get("label"), edge["target"]) for edge in picture["edges"]}


async def test_the_hierarchy_has_each_type_with_its_parents_and_features(editor):
    await open_nouns(editor)
    picture = await graph(editor, "nouns.morph")
    nodes = {node["id"]: node for node in picture["nodes"]}
    assert set(nodes) == {"top", "sign", "morph", "case", "num", "𐌰gr", "agreeing", "stem", "ending", "noun"}
    assert {source for source, _, target in arcs(picture) if target == "stem"} == {"morph", "agreeing"}
    assert nodes["𐌰gr"]["details"] == ["CASE case", "NUM num", "UMLAUT bool"]
    assert nodes["num"]["details"] == ["sg | pl"]
    assert editor.shown(nodes["𐌰gr"]["location"]) == ("types.morph", 3, "𐌰gr")
    assert picture["dot"] == run("graph", editor.folder / "nouns.morph").out


async def test_one_type_is_drawn_with_its_ancestors_and_heirs(editor):
    await open_nouns(editor)
    picture = await graph(editor, "types.morph", position=editor.at("types.morph", "agreeing :=")["position"])
    assert (picture["kind"], picture["name"]) == ("hierarchy", "agreeing")
    heirs = {("agreeing", None, heir) for heir in ("stem", "ending", "noun")}
    assert arcs(picture) == {("top", None, "sign"), ("sign", None, "agreeing"), *heirs}


async def test_an_automaton_is_drawn_as_written_with_its_useless_states(editor):
    await editor.open("a.morph", AUTOMATA)
    picture = await graph(editor, "a.morph", name="Syllable")
    marks = [marked(picture, mark) for mark in ("start", "final", "unreachable", "dead")]
    assert marks == [["Onset"], ["Coda"], ["Island"], ["Trap"]]
    assert {("Onset", "Stop", "Peak"), ("Peak", "ε", "Coda")} < arcs(picture)
    assert picture["choices"] == ["Syllable", "Closed", "rule Closed"]


async def test_a_template_is_its_smallest_automaton_labelled_with_sets(editor):
    await editor.open("a.morph", AUTOMATA)
    picture = await graph(editor, "a.morph", name="Closed")
    assert arcs(picture) == {("0", "\\Stop", "0"), ("0", "Stop", "1"), ("1", "Stop", "1"), ("1", "\\Stop", "0")}
    assert marked(picture, "final") == ["1"]


async def test_the_labels_of_a_rule_mean_what_they_would_in_a_pattern(editor):
    await editor.open("a.morph", "alphabet a b c d e a:b c:d\nrule r := a:b /<= c _\n")
    assert arcs(await graph(editor, "a.morph", name="r")) == {
        ("0", "\\c", "0"),
        ("0", "c", "1"),
        ("1", "c", "1"),
        ("1", "\\(c | a:b)", "0"),
    }


@pytest.mark.parametrize(
    ("at", "name"),
    [
        ("on ‸𐌰", "Syllable"),
        ("/.* ‸Stop", "Closed"),
        ("rule Clo‸sed", "rule Closed"),
        ("_ ‸Syllable", "Syllable"),
        ("‸set", None),
    ],
)
async def test_the_picture_at_the_cursor(editor, at, name):
    await editor.open("a.morph", AUTOMATA)
    assert (await graph(editor, "a.morph", position=editor.at("a.morph", at)["position"])).get("name") == name


@pytest.mark.parametrize(
    ("name", "reason"),
    [("Sylable", "did you mean `Syllable`"), ("Twice", "without parameters"), ("broken", "has an error")],
)
async def test_what_cannot_be_drawn_is_refused_with_the_reason(editor, name, reason):
    await editor.open("a.morph", AUTOMATA + "rule broken := a:b <=> x _\n")
    with pytest.raises(JsonRpcException, match=reason) as refusal:
        await graph(editor, "a.morph", name=name)
    assert refusal.value.code == -32803


@pytest.mark.parametrize("arrow", ["=>", "<=", "<=>", "/<="])
@pytest.mark.parametrize(
    "rule",
    ["a:b {} c _ ; _ # except # _", "0:c {} a _ \\c", "X:b {} Y _ where X in (a c), Y in (b c)", "a:. {} a:b _"],
)
def test_the_picture_of_a_rule_allows_what_the_rule_does(rule, arrow):
    variants = (
        morph_of(compiled(f"alphabet a b c a:b c:b 0:c\nrule r := {rule.format(arrow)}\n")).compiled_rules[0].variants
    )
    language, pairs = allowed_by(variants), list(labels(variants[0].pairs.all))
    for string in (string for length in range(5) for string in product(pairs, repeat=length)):
        assert language.accepts(string) != any(breaches(variants, string, [0] * len(string))), string


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_the_text_of_the_grammar_as_it_is(tmp_path):
    (tmp_path / "a.morph").write_text(AUTOMATA, "utf-8")
    source = run("graph", tmp_path / "a.morph", "Syllable").out.encode()
    drawing = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, check=True).stdout
    texts = {element.text for element in ElementTree.fromstring(drawing).findall(".//{*}text")}
    assert {r'a | "&lt;" | "\\N" | "\""', '"<b>"', "𐌰", "Island", "(unreachable)", "(dead)"} < texts


def test_the_command_refuses_an_unknown_name(tmp_path):
    (tmp_path / "a.morph").write_text(AUTOMATA, "utf-8")
    result = run("graph", tmp_path / "a.morph", "Closd")
    assert (result.status, result.out) == (2, "")
    assert "did you mean `Closed`" in result.err


async def test_a_twolc_rule_is_drawn(editor):
    await editor.open("a.twolc", TWOLC)
    picture = await graph(editor, "a.twolc", position=editor.at("a.twolc", "Front %>")["position"])
    assert (picture["name"], picture["choices"]) == ("Front harmony", ["Front harmony", "Stops"])
    assert len(picture["nodes"]) == 3
