import json
from pathlib import Path

import pytest

from tests.cli.shell import run

LEXC = "LEXICON Root\ncat # ;\ndog # ;\n"
TESTS = 'import "a.lexc"\ntest words\n    cat <=> cat\n    dog <=> hound\n'


@pytest.mark.parametrize("command", ["test", "check"])
def test_only_new_failures_count_wherever_the_old_have_moved(write, command):
    write("g/a.lexc", LEXC)
    write("g/a.morph", TESTS)
    assert run(command, "g").status == 1
    first = run(command, "--baseline", "known.json", "g")
    assert (first.status, first.err) == (0, "1 fault recorded in known.json\n")
    write("g/a.morph", "// moved\n\n" + TESTS)
    write("g/a.lexc", LEXC.replace("dog", "dog:cur"))
    again = run(command, "--baseline", "known.json", "g/a.morph")
    assert again.status == 0 and "hound" not in again.out
    write("g/a.morph", TESTS + "    dog <=> hound\n    cat <=> puss\n")
    worse = run(command, "--baseline", "known.json", "g")
    assert worse.status == 1 and "puss" in worse.out and worse.out.count("should give `hound`") == 1


def test_one_file_serves_both_commands_and_changes_only_on_request(write):
    write("a.lexc", LEXC)
    write("a.morph", TESTS)
    for command in ("test", "check"):
        run(command, "--baseline", "known.json", ".")
    recorded = json.loads(Path("known.json").read_text("utf-8"))
    assert recorded == {name: [["a.morph", "test-failed", "dog <=> hound"]] for name in ("check", "test")}
    assert run("test", "--baseline", "known.json", ".").out == "1 passed, 0 failed, 1 known to fail\n"
    write("a.morph", TESTS.replace("hound", "dog"))
    assert "1 in known.json no longer occur" in run("test", "--baseline", "known.json", ".").err
    assert json.loads(Path("known.json").read_text("utf-8")) == recorded
    run("test", "--baseline", "known.json", "--update-baseline", ".")
    assert json.loads(Path("known.json").read_text("utf-8")) == {**recorded, "test": []}


@pytest.mark.parametrize("content", [LEXC, "[]", '{"name": "x"}', '{"test": [1]}', b"\xff\xfe\x00"])
def test_another_file_is_never_written_over(write, content):
    write("a.lexc", LEXC)
    before = Path(write("other", content)).read_bytes()
    ran = run("check", "--baseline", "other", "--update-baseline", ".")
    assert ran.status == 2 and "is no baseline" in ran.err
    assert Path("other").read_bytes() == before
