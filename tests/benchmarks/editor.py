"""An editor that types into a real `morphls serve`, one key at a time, and waits for the diagnostics."""

import json
import random
import subprocess
import threading
import time
from itertools import product
from pathlib import Path

from tests.benchmarks.processes import MORPHLS

_WATCHDOG = 600


class Editor:
    def __init__(self, path: Path, command=MORPHLS):
        self._uri = path.resolve().as_uri()
        self._version = 1
        self.lines = path.read_text(encoding="utf-8").split("\n")
        self.errors = 0
        self.answers: list[tuple[float, int]] = []
        """For each time that the last edit's diagnostics came: the seconds since the edit, and how many errors."""
        self._server = subprocess.Popen([*command, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._watchdog = threading.Timer(_WATCHDOG, self._server.kill)
        self._watchdog.daemon = True
        self._watchdog.start()
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        self._send("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities}, id=0)
        while self._receive().get("id") != 0:
            pass
        self._send("initialized", {})
        document = {"uri": self._uri, "languageId": path.suffix[1:], "version": 1, "text": "\n".join(self.lines)}
        self.opening = self._timed("textDocument/didOpen", {"textDocument": document})

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._watchdog.cancel()
        self._server.kill()
        self._server.communicate()

    def megabytes(self) -> float:
        """The server's resident memory."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._server.pid)])) / 1024

    def press(self, line: int, column: int, key: str) -> float:
        """Type some text or, for an empty key, delete the one at the cursor. Returns the seconds to diagnostics."""
        end = column + (not key)
        self.lines[line] = self.lines[line][:column] + key + self.lines[line][end:]
        self._version += 1
        span = {"start": {"line": line, "character": column}, "end": {"line": line, "character": end}}
        document = {"uri": self._uri, "version": self._version}
        change = {"textDocument": document, "contentChanges": [{"range": span, "text": key}]}
        return self._timed("textDocument/didChange", change)

    def type_after(self, start: str, anchor: str, text: str) -> list[float]:
        """Type a text after `anchor`, in the line that begins with `start`. The grammar must then be sound again."""
        line = next(number for number, content in enumerate(self.lines) if content.startswith(start))
        column = self.lines[line].index(anchor) + len(anchor)
        times = [self.press(line, column + index, key) for index, key in enumerate(text)]
        self.expect(0)
        return times

    def slip_and_mend(self, line: int, column: int, text: str) -> list[float]:
        """Type a text but for its last letter, and then that. The seconds until the slip shows, and until it goes."""
        before = self.errors
        self.press(line, column, text[:-1])
        shown = next((time for time, errors in self.answers if errors > before), None)
        self.press(line, column + len(text) - 1, text[-1])
        self.expect(before)
        if shown is None:
            raise SystemExit(f"the server does not report `{text[:-1]}` in line {line + 1}")
        return [shown, next(time for time, errors in self.answers if errors == before)]

    def expect(self, errors: int):
        if self.errors != errors:
            raise SystemExit(f"the server reports {self.errors} errors after edit {self._version}, not {errors}")

    def _timed(self, method, params) -> float:
        """The time to the last diagnostics for this version, before the server says that it has nothing left to do."""
        start, published, self.answers = time.perf_counter(), None, []
        self._send(method, params)
        while True:
            message = self._receive()
            kind, news = message.get("method"), message.get("params", {})
            if kind == "textDocument/publishDiagnostics" and news.get("version") == self._version:
                published = time.perf_counter()
                self.errors = sum(diagnostic["severity"] == 1 for diagnostic in news["diagnostics"])
                self.answers.append((published - start, self.errors))
            elif kind == "morphls/status" and news["state"] == "ready" and published:
                return published - start

    def _send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._server.stdin.flush()

    def _receive(self):
        length = None
        while header := self._server.stdout.readline().strip():
            if header.lower().startswith(b"content-length:"):
                length = int(header.partition(b":")[2])
        if length is None:
            raise SystemExit("the server ended without an answer")
        return json.loads(self._server.stdout.read(length))


def edit_entries(editor: Editor, presses: int, seed: int) -> list[float]:
    """In entries all over the lexicon: type two letters, then one that is not in the alphabet, and delete that."""
    rng = random.Random(seed)
    first = editor.lines.index("lexicon stem") + 5  # The first four entries are tested.
    times = []
    while len(times) < presses:
        line = rng.randrange(first, len(editor.lines) - 1)
        column = editor.lines[line].index('"') + 1
        for offset, key, errors in [(0, rng.choice("bdgkt"), 0), (1, rng.choice("aei"), 0), (2, "q", 1), (2, "", 0)]:
            times.append(editor.press(line, column + offset, key))
            editor.expect(errors)
    return times


def edit_rules(editor: Editor) -> list[float]:
    """Add alternatives to the contexts of two rules. No text comes twice, so nothing can be answered from memory."""
    places = [("rule devoicing", "(l | n"), ("rule elision", '"+" _')]
    texts = [f"|{letter}" for letter in "bcdghkmp"] + [f" ; {letter} _" for letter in "wvzp"]
    return [time for text in texts for time in editor.type_after(*places[text[0] == " "], text)]


def edit_types(editor: Editor) -> list[float]:
    """Add features to the stems' own type, and to the agreement that all morphs share."""
    places = [("type stem", "ANIMATE bool"), ("type agr", "UMLAUT bool")]
    edits = enumerate(product(range(2), places))
    return [time for number, (_, place) in edits for time in editor.type_after(*place, f", F{number} bool")]
