"""What shows only in a process of its own."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.cli.shell import VALID, start

UMLAUT = VALID / "umlaut.morph"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals as POSIX has them")


def answer(process, line):
    process.stdin.write(line.encode() + b"\n")
    process.stdin.flush()
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(lambda: process.stdout.readline() + process.stdout.readline()).result(60).decode()
        except TimeoutError:
            process.kill()
            raise


@posix
def test_each_line_is_answered_at_once_and_ctrl_c_ends_quietly():
    with start("analyze", UMLAUT, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        assert answer(process, "a") == "a\t+?\n\n"
        assert answer(process, "männern") == "männern\tMann+N+dat+pl\n\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@pytest.mark.parametrize(
    "arguments",
    [
        ("words", UMLAUT),
        ("analyze", UMLAUT, "mann"),
        ("check", UMLAUT),
        ("why", UMLAUT, "mann"),
        ("--help",),
    ],
)
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    with start(*arguments, stdout=writing) as process:
        os.close(writing)
        assert process.communicate(timeout=60)[1] == b""
    assert process.returncode in (1, 141)


def test_utf8_whatever_the_locale():
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}
    with start("analyze", UMLAUT, "männern", env=ascii_only) as process:
        assert process.communicate(timeout=60) == ("männern\tMann+N+dat+pl\n\n".encode(), b"")


@posix
@pytest.mark.parametrize(("setting", "is_coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal_unless_refused(setting, is_coloured):
    ours, theirs = os.openpty()
    with start("check", UMLAUT, stdout=theirs, env={"NO_COLOR": setting, "TERM": "xterm"}) as process:
        process.wait(60)
        assert (b"\x1b[" in os.read(ours, 1000)) == is_coloured
    os.close(ours)
    os.close(theirs)


def test_a_check_imports_nothing_heavy():
    program = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from morphls.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", program, "check", UMLAUT], capture_output=True, text=True, check=True)
    loaded = done.stdout.split()
    heavy = ("lark", "rich", "pygls", "lsprotocol", "yaml", "charset_normalizer", "wcwidth", "importlib.metadata")
    heavy += ("morphls.ide", "morphls.server", "morphls.formats.twolc", "morphls.formats.lexc")
    assert "morphls.formalisms.morph.compiler.compilation" in loaded
    assert [name for name in loaded if name.startswith(heavy)] == []


@posix
def test_output_that_is_closed_from_the_start():
    with start("words", UMLAUT, preexec_fn=lambda: os.close(1)) as process:
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 0)
