import io
import threading

from morphls.cli import progress
from morphls.cli.streams import complain


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.is_written = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        self.is_written.set()


def screen(text):
    """The lines that a terminal shows in the end."""
    lines = []
    for line in text.split("\n"):
        shown = ""
        for piece in line.split("\r"):
            shown = piece + shown[len(piece) :]
        lines.append(shown.rstrip())
    return lines


def test_progress_gives_way_to_messages_and_leaves_nothing(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with progress.progress("looking up", lambda: "1,000 lines"):
        assert terminal.is_written.wait(60)
        complain("odd", "note")
    assert terminal.getvalue().startswith("looking up: 1,000 lines, ")
    assert screen(terminal.getvalue()) == ["note: odd", ""]


def test_nothing_is_shown_off_a_terminal(capsys):
    threads = threading.active_count()
    with progress.progress("compiling"):
        assert threading.active_count() == threads
    assert capsys.readouterr().err == ""
