"""What a user does in an editor, in terms of file names and text. A `‸` in a text marks the cursor."""

import asyncio
import re
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

CURSOR = "‸"
PATIENCE = 120
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def capabilities():
    """Those of VS Code."""
    wishes = client_capabilities("visual-studio-code")
    wishes.text_document.inlay_hint = types.InlayHintClientCapabilities()
    wishes.text_document.type_hierarchy = types.TypeHierarchyClientCapabilities()
    wishes.workspace.inlay_hint = types.InlayHintWorkspaceClientCapabilities(refresh_support=True)
    return wishes


def plain(value):
    """The named tuples that pygls makes of our own messages, as the JSON that was sent."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list) else value


def changes_in(workspace_edit):
    """The edits by URI, in whichever form they came."""
    return workspace_edit.changes or {one.text_document.uri: one.edits for one in workspace_edit.document_changes}


class Listener:
    """Keeps the messages that pytest-lsp does not."""

    def __init__(self, client):
        self.heard = []
        self.status = {"state": "ready"}
        self.registrations = []
        client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: self.registrations.extend(params.registrations))
        for method in (
            "morphls/status",
            "morphls/testResults",
            types.WORKSPACE_CODE_LENS_REFRESH,
            types.WORKSPACE_INLAY_HINT_REFRESH,
            types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
        ):
            client.feature(method)(lambda params, method=method: self._hear(method, plain(params)))

    def _hear(self, method, params):
        self.heard.append((method, params))
        if method == "morphls/status":
            self.status = params


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self._versions = {}, {}
        self._codec, self._unit = _CODECS[client.offers.position_encoding or "utf-16"]
        self.cursor = None
        """The keywords `text_document` and `position` of the last `‸`."""
        folder.mkdir(parents=True, exist_ok=True)
        client.listener.heard.clear()

    def uri(self, name):
        return (self.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def text(self, name):
        return self.texts[name] if name in self.texts else (self.folder / name).read_text("utf-8")

    def write(self, name, text):
        """Put a file on disk, and tell the server nothing."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.replace(CURSOR, "").encode())

    async def open(self, name, text=None, *, read_as=None):
        """Open a file, written first if there is a text; `read_as` is what is made of it. Returns its diagnostics."""
        if text is not None:
            self.write(name, text)
        self.texts[name], self._versions[name] = read_as or (self.folder / name).read_bytes().decode(), 1
        if CURSOR in (text or ""):
            self.cursor = {"text_document": self.document(name), "position": self.position(name, text.index(CURSOR))}
        item = types.TextDocumentItem(self.uri(name), "morph", 1, self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.settled(name)

    def edit(self, name, start, end, new):
        """Replace the text between two offsets, and do not wait."""
        stretch = types.Range(self.position(name, start), self.position(name, end))
        self.texts[name] = self.texts[name][:start] + new + self.texts[name][end:]
        self._versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(version=self._versions[name], uri=self.uri(name))
        change = types.TextDocumentContentChangePartial(range=stretch, text=new)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def replace(self, name, old, new):
        """Type over the first `old`. Returns the file's diagnostics."""
        start = self.texts[name].index(old)
        self.edit(name, start, start + len(old), new)
        return await self.settled(name)

    async def apply(self, workspace_edit):
        """Make a `WorkspaceEdit`'s changes, opening files as need be."""
        for uri, edits in changes_in(workspace_edit).items():
            name = self.name(uri)
            if name not in self.texts:
                await self.open(name)
            offsets = [(self.offset(name, one.range.start), self.offset(name, one.range.end)) for one in edits]
            for (start, end), index in sorted(zip(offsets, range(len(edits)), strict=True), reverse=True):
                self.edit(name, start, end, edits[index].new_text)
        await self.settled()

    async def save(self, name):
        self.write(name, self.texts[name])
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.document(name)))
        return await self.settled(name)

    async def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))
        return await self.settled(name)

    async def finish(self):
        for name in list(self.texts):
            await self.close(name)

    async def settled(self, name=None):
        """Wait until the server has nothing left to do. Returns a file's diagnostics."""
        # A request is answered after all that was sent before it, even if it is refused.
        nowhere = types.TextDocumentIdentifier("nothing:")
        with suppress(JsonRpcException):
            await self.request(types.TEXT_DOCUMENT_HOVER, types.HoverParams(nowhere, types.Position(0, 0)))
        await self.until(lambda: self.client.listener.status["state"] == "ready")
        return self.diagnostics(name) if name else None

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await asyncio.sleep(0.005)

    async def request(self, method, params):
        async with asyncio.timeout(PATIENCE):
            return plain(await self.client.protocol.send_request_async(method, params))

    def diagnostics(self, name):
        return list(self.client.diagnostics.get(self.uri(name), ()))

    def heard(self, method):
        return [params for kind, params in self.client.listener.heard if kind == method]

    def at(self, name, snippet):
        """The keywords `text_document` and `position` for the first `snippet`: at its `‸`, or else at its start."""
        offset = self.text(name).index(snippet.replace(CURSOR, "")) + max(snippet.find(CURSOR), 0)
        return {"text_document": self.document(name), "position": self.position(name, offset)}

    def position(self, name, offset):
        lines = re.split(r"\r\n?|\n", self.text(name)[:offset])
        return types.Position(len(lines) - 1, len(lines[-1].encode(self._codec)) // self._unit)

    def offset(self, name, position):
        text = self.text(name)
        start = [0, *(match.end() for match in re.finditer(r"\r\n?|\n", text))][position.line]
        return start + len(text[start:].encode(self._codec)[: position.character * self._unit].decode(self._codec))

    def name(self, uri):
        names = (path.relative_to(self.folder).as_posix() for path in self.folder.rglob("*"))
        return next(name for name in names if self.uri(name) == uri)

    def covered(self, name, stretch):
        """The text in a `Range`."""
        return self.text(name)[self.offset(name, stretch.start) : self.offset(name, stretch.end)]

    def shown(self, location):
        """A `Location`, or its JSON, as the file's name, the line from 1 and the text."""
        if isinstance(location, dict):
            ends = (types.Position(**location["range"][end]) for end in ("start", "end"))
            location = types.Location(location["uri"], types.Range(*ends))
        name = self.name(location.uri)
        return name, location.range.start.line + 1, self.covered(name, location.range)
