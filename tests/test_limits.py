"""Past each limit comes a message that names it, in a process whose memory and processor time are capped."""

import json
from dataclasses import fields

import pytest

from morphls.limits import Limits
from tests.cli.shell import run, start
from tests.compiling import check
from tests.data import ROOT

resource = pytest.importorskip("resource", reason="this system cannot cap a process")

SOUND = """
alphabet a b c d
type good := morph
lexicon good
  dd
word good tags "G"
test words
  dd+G <=> dd
  dd+G <=> canary
"""


def each(text, count, separator=""):
    return separator.join(text.replace("@@", str(n + 1)).replace("@", str(n)) for n in range(count))


def features(value, count):
    return f"[{each(f'F@ {value}', count, ', ')}]"


COMPOUNDS = 'type w := sign\ntype m := w & morph\nlexicon m\n  x "a"\n  y "a"\n  z "aa"\nword w\n'
CHOICES = f"type t := {features('top', 30)}\ntype x := top\ntype y := top\n"
CASES = [
    ("nesting", "template T := " + "(" * 5000 + "top" + ")" * 5000),
    ("nesting", "template T := /" + "~" * 5000 + "a/"),
    ("nesting", "type r := [R top]\ntemplate T0 := r\n" + each("template T@@ := [R T@]\n", 1000)),
    ("nesting", "template T0 := /a/\n" + each("template T@@ := /T@ b/\n", 2000)),
    ("states", "template T := /.* a" + " ." * 30 + "/\n" + each("template U@ := /T b/\n", 50)),
    ("states", "template T0 := /a/\n" + each("template T@@ := /T@ T@/\n", 40)),
    ("states", "rule r := a:b <=> a" + " ." * 30 + " _"),
    ("alternatives", CHOICES + f"template T := {features('x | y', 30)}"),
    ("alternatives", f"rule r := a:b => {each('X@ ', 14)} _ where {each('X@ in (a b c d)', 14, ', ')}"),
    ("word-length", "test words\n  " + "a" * 100_000),
    ("word-length", "lexicon good\n  " + "a" * 100_000),
    ("results", f'alphabet a:b a:c\nlexicon good\n  x "{"a" * 60}"\ntest words\n' + "  x+G <=> a\n" * 500),
    ("results", f"lexicon good\n  x /{'(a | b | c) ' * 40}/\ntest words\n  x+G <=> a"),
    ("depth", "type r := [R top]\ntemplate T := [R T]\ntest types\n  T"),
    ("expansions", "type e := morph\ntype w := sign\naffixes e\n" + each('  e@ "a"\n', 20) + "word w\n"
     "combine c := w -> good, e, e\ntest words\n  ddaa => w"),
    ("steps", COMPOUNDS + "combine c := w -> w, m\ntest words\n  " + "a" * 80),
    ("steps", "type r := [L top, R top]\ntemplate T0 := r\n" + each("template T@@ := [L T@, R T@]\n", 40)),
    ("steps", f"type t := morph & {features('bool', 30)}\nlexicon t\n  a\nword t tags {each('F@ ', 30)}"),
    ("steps", "type r := [R top]\nprinciple p := r => [R r]"),
    ("steps", each("node N@\n  <> == N@@ N@@\n", 60) + "node N60\n  <> == a\ntest nodes\n  N0:<> => a"),
    ("joins", COMPOUNDS + "combine c := w -> w, w\ntest words\n  " + "a" * 200),
    ("joins", f"type w := sign & {features('bool', 24)}\ntype m := w & morph\nword w\nlexicon m\n"
     + each('  e@ "a" [F@ +]\n', 24) + "combine c := w & {0} -> w & {0}, m & {0}".format(features("#f@", 24))),
    ("signs", "type w := sign & [L list]\ntype m := w & morph\nlexicon m\n  a [L <>]\nword w\n"
     "combine c := w & [L <#x, #y>] -> w & [L #x], w & [L #y]\ntest words\n  " + "a" * 30),
    ("file-size", 'import "huge.morph"'),
]  # fmt: skip


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))  # A guard against a hang, with room for a slow machine.

    process = start(*arguments, preexec_fn=cap)
    out, err = process.communicate()
    return process.returncode, out.decode(), err.decode()


@pytest.mark.parametrize(("name", "text"), CASES, ids=[f"{name}-{n}" for n, (name, _) in enumerate(CASES)])
def test_a_limit_is_named_and_the_rest_still_works(tmp_path, name, text):
    (tmp_path / "main.morph").write_text(f"{text}\n{SOUND}")
    with open(tmp_path / "huge.morph", "wb") as sparse:
        sparse.truncate(Limits().file_size + 1 if name == "file-size" else 0)
    status, out, err = capped("check", "--format", "json", tmp_path / "main.morph")
    assert (status, err) == (1, "")
    *limits, last = json.loads(out)
    assert 1 <= len(limits) <= 4
    assert all(one["code"] == "limit" and f"the limit `{name}`" in one["message"] for one in limits)
    assert "canary" in last["message"]


def test_the_transducer_has_a_limit(tmp_path):
    words = each('  w@ "abcabc"\n', 50)
    (tmp_path / "main.morph").write_text(f"alphabet a b c\nword morph\nlexicon morph\n{words}")
    arguments = ("compile", tmp_path / "main.morph", "-o", tmp_path / "out.mfst")
    status, _, err = capped(*arguments, "--set-limit", "transducer-states=5")
    assert status == 1
    assert "the limit `transducer-states`" in err
    assert not (tmp_path / "out.mfst").exists()


def test_a_limit_can_be_raised(tmp_path):
    (tmp_path / "main.morph").write_text("alphabet a\nword morph\nlexicon morph\n  " + "a" * 600)
    assert run("check", tmp_path).status == 1
    assert run("check", tmp_path, "--set-limit", "word-length=600").status == 0


def test_a_line_may_say_that_there_is_no_expansion_within_the_depth():
    assert check("type r := [R top]\ntemplate T := [R T]\ntest types\n  *T\n  T | r\n") == []


def test_words_that_multiply_for_want_of_a_faulty_rule_are_no_further_fault():
    grammar = f'alphabet a a:b\nword morph\nlexicon morph\n  x "{"a" * 40}"\nrule r := a:b => Nowhere _\n'
    assert [one.code for one in check(grammar + "test words\n  x <=> a\n")] == ["undeclared-symbol"]


def test_every_limit_is_tested_and_stated():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    names = {field.name.replace("_", "-"): field.default for field in fields(Limits)}
    assert {name for name, _ in CASES} | {"transducer-states", "combinations"} == names.keys()
    assert [name for name, value in names.items() if f"| `{name}` | {value:,} |" not in page] == []
