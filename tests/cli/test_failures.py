"""What the terminal shows of failed and skipped tests."""

import json
from itertools import product

import pytest

from tests.cli.shell import run

STEMS = ["".join(letters) for letters in product("kt", "ai", "kt", "ai", "kt")]
GRAMMAR = """\
alphabet a i k s t
enum num := sg | pl
type counted := sign & [NUM num]
type stem := morph
type ending := morph & counted
type noun := counted
affixes ending
  sg "" [NUM sg]
  pl "s" [NUM pl]
combine noun := noun & [NUM #n] -> stem, ending & [NUM #n]
word noun tags "N" NUM
test words from "gold.tsv"
lexicon stem
""" + "".join(f"  {stem}\n" for stem in STEMS)


@pytest.fixture
def grammar(tmp_path):
    """Every plural fails, and so do both forms of a lemma that the lexicon lacks."""
    rows = [f"{stem}\t{stem}\tN;sg\n{stem}\t{stem}i\tN;pl\n" for stem in (*STEMS, "sas")]
    (tmp_path / "gold.tsv").write_text("".join(rows), "utf-8")
    (tmp_path / "main.morph").write_text(GRAMMAR, "utf-8")
    return tmp_path / "main.morph"


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_failing_table_starts_with_a_summary(grammar, command):
    ran = run(command, grammar)
    lines = [" ".join(line.split()) for line in ran.out.splitlines()]
    assert lines[0].endswith("gold.tsv: 34 of 66 tests failed")
    assert lines[1:6] == ["by tags:", "+N+pl 33 of 33", "+N+sg 1 of 33", "by lemma:", "sas 2 of 2"]
    assert (ran.status, ran.out.count("error[test-failed]")) == (1, 10)
    assert "`sas+N+sg` should give" in ran.out
    assert "and 24 more failures" in ran.out
    assert run(command, "--all", grammar).out.count("error[test-failed]") == 34


def test_machine_formats_keep_every_failure(grammar):
    assert json.dumps(json.loads(run("check", "--format", "json", grammar).out)).count('"test-failed"') == 34
    run("test", "--junit", grammar.with_name("results.xml"), grammar)
    assert grammar.with_name("results.xml").read_text("utf-8").count("<failure") == 34


def test_a_few_failures_need_no_summary(grammar):
    grammar.with_name("gold.tsv").write_text("kakak\tkakaki\tN;pl\n", "utf-8")
    assert run("check", grammar).out.startswith("error[test-failed]")


@pytest.mark.parametrize(
    "fault",
    [
        "  ab {}\n",
        "  aa [NAME 3] {}\n  ab {}\n",
        "rule r := a:q <=> _ {}\n",
        "combine c := morph -> nothing {}\n",
    ],
)
def test_only_a_reported_error_excuses_a_test(tmp_path, fault):
    text = "alphabet a\nword morph\ntest words\n  ab <=> ab\n  a <=> aa\nlexicon morph\n  a\n" + fault
    path = tmp_path / "main.morph"
    path.write_text(text.replace("{}", ""), "utf-8")
    assert "skipped, for an error" in run("check", path).out
    path.write_text(text.replace("{}", "// allow(undeclared-symbol, undefined-name)"), "utf-8")
    ran = run("check", path)
    assert (ran.status, ran.out.count("error[test-failed]")) == (1, 2)
    assert "skipped" not in ran.out


def test_the_first_failures_of_each_file_have_a_reason(grammar):
    for name in ("more", "most"):
        rows = [f"{stem}\t{stem}a\tN;pl\n" for stem in STEMS]
        grammar.with_name(f"{name}.tsv").write_text("".join(rows), "utf-8")
    grammar.write_text(GRAMMAR + 'test words from "more.tsv"\ntest words from "most.tsv"\n', "utf-8")
    assert run("test", "--all", grammar).out.count("`morphls why` gives it") == 34 + 2 * 32 - 50 - 3
