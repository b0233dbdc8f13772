"""An editor that types into a real `morphls serve`, and times its answers."""

import json
import queue
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

from tests.benchmarks import processes
from tests.benchmarks.processes import Failure

_PAUSE = 0.15
"""Between an answer and the next key. The checks of the whole grammar start meanwhile, and must give way."""
_PATIENCE = 60


class Editor:
    def __init__(self, path: Path, command: list[str]):
        self._uri, self._version = path.resolve().as_uri(), 1
        self.lines = path.read_text(encoding="utf-8").split("\n")
        self._server = subprocess.Popen([*command, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._messages = queue.Queue()
        threading.Thread(target=self._listen, daemon=True).start()
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        self._send("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities}, id=0)
        while self._receive()[1].get("id") != 0:
            pass
        self._send("initialized", {})
        self._language = path.suffix[1:]

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._server.kill()
        self._server.wait()

    def open(self, last_line: str) -> float:
        """Open the file with one more line, which has an error. The seconds until it shows; then the line goes."""
        text = "\n".join([*self.lines, last_line])
        document = {"uri": self._uri, "languageId": self._language, "version": 1, "text": text}
        end = len(self.lines)
        seconds = self._timed("textDocument/didOpen", {"textDocument": document}, lambda lines: end in lines)
        self._change({"text": "\n".join(self.lines)}, lambda lines: end not in lines)
        return seconds

    def settle(self, seconds: float):
        """Wait until the server has nothing left to do, or for so long."""
        deadline = time.monotonic() + seconds
        with suppress(queue.Empty):
            while True:
                _, message = self._messages.get(timeout=max(deadline - time.monotonic(), 0))
                if message and message.get("method") == "morphls/status" and message["params"]["state"] == "ready":
                    return

    def slip_and_mend(self, line: int, column: int, text: str) -> list[float]:
        """Put in a text but for its last character, then that. The seconds until an error shows, and until it goes."""
        shown = self._type(line, column, text[:-1], lambda lines: line in lines)
        return [shown, self._type(line, column + len(text) - 1, text[-1], lambda lines: line not in lines)]

    def megabytes(self) -> float:
        """The server's resident memory."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._server.pid)])) / 1024

    def _type(self, line: int, column: int, text: str, is_awaited) -> float:
        time.sleep(_PAUSE)
        self.lines[line] = self.lines[line][:column] + text + self.lines[line][column:]
        place = {"line": line, "character": column}
        return self._change({"range": {"start": place, "end": place}, "text": text}, is_awaited)

    def _change(self, change, is_awaited) -> float:
        self._version += 1
        document = {"uri": self._uri, "version": self._version}
        return self._timed("textDocument/didChange", {"textDocument": document, "contentChanges": [change]}, is_awaited)

    def _timed(self, method, params, is_awaited) -> float:
        """The time to this version's first diagnostics whose errors are on the awaited lines."""
        start = self._now()
        self._send(method, params)
        while True:
            received, message = self._receive()
            news = message.get("params") or {}
            if (news.get("uri"), news.get("version")) == (self._uri, self._version) and "diagnostics" in news:
                errors = [one for one in news["diagnostics"] if one["severity"] == 1]
                if is_awaited({one["range"]["start"]["line"] for one in errors}):
                    return received - start

    def _now(self) -> float:
        if processes.use_cpu_time:
            return time.clock_gettime(~self._server.pid << 3 | 2)  # Linux's clock of one process's CPU time.
        return time.perf_counter()

    def _send(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._server.stdin.flush()

    def _receive(self):
        try:
            received, message = self._messages.get(timeout=_PATIENCE)
        except queue.Empty:
            raise Failure(f"version {self._version} of {self._uri} does not get the awaited diagnostics") from None
        if message is None:
            raise Failure("the server ended without an answer")
        return received, message

    def _listen(self):
        """Notes each message with its time of arrival, and then None."""
        stream = self._server.stdout
        with suppress(OSError, ValueError):  # The server has been stopped.
            while length := _content_length(stream):
                body = stream.read(length)
                self._messages.put((self._now(), json.loads(body)))
        self._messages.put((0.0, None))


def _content_length(stream) -> int:
    length = 0
    while header := stream.readline().strip():
        if header.lower().startswith(b"content-length:"):
            length = int(header.partition(b":")[2])
    return length
