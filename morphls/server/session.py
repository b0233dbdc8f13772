"""What handlers work with: the editor's files, each within its grammar, and the way to speak of places in them."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence

from lsprotocol import types

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.ide.sheets import in_text
from morphls.project.formalisms import FORMALISMS
from morphls.project.workspace import Workspace
from morphls.query.files import File, forget_links, identity
from morphls.server.documents import SUFFIXES, Document, made_up_name, path_of, uri_of
from morphls.server.grammars import Grammar
from morphls.server.positions import Positions
from morphls.server.project import Project, is_grammar
from morphls.server.strays import shown_diagnostics
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.markdown import as_plain_text
from morphls.text.source import Span

TABLE_SUFFIXES = (".tsv", ".csv", ".yaml", ".yml")
_KEPT_IDLE = 2
"""So many grammars outlast their last open file, since editors close one file just before opening the next."""


class NoGrammarError(MorphlsError):
    """A table is open that no grammar reads. Editors ask about it all the same."""


class Session:
    """Only the compiler's thread may use it."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.warn = warn
        """Shows the user a message."""
        self.capabilities = types.ClientCapabilities()
        self.positions = Positions()
        self.workspace = Workspace()
        self.project = Project(self.workspace)
        self.documents: dict[str, Document] = {}
        """The open files by `identity`, the one last opened or edited first."""
        self.active: list[Grammar] = []
        """The grammars that hold an open file, in the same order."""
        self.is_typing = False
        """Whether the user's last step was an edit."""
        self.default_encoding = "utf-8"
        """In which the client reads a file that has no byte-order mark."""
        self.shows_marks = False
        """Whether the client has been seen to take a byte-order mark for a part of the text."""
        self.offered_fixes: dict[int, Fix] = {}
        """Those lately offered as commands, by their numbers."""
        self._grammars: dict[str, Grammar] = {}
        self._open: dict[str, Document] = {}
        self._uris: dict[str, str] = {}

    def view(self, uri: str) -> View:
        """Any file, open or not. Raises a `MorphlsError` if it cannot be read."""
        path = self._path(uri)
        if uri not in self._open:
            self.search(path)
        return View(self, uri, path)

    def file(self, uri: str) -> File:
        """A file by itself, with no search for its grammar."""
        return self.workspace.files.read(self._path(uri))

    def test_file(self, uri: str) -> tuple[Compilation, str] | None:
        """For a repository's file of tests: the repository with just those tests, and the file's path in it."""
        return self.project.repositories.with_tests_of(self._path(uri))

    def _path(self, uri: str) -> str:
        path = self._open[uri].path if uri in self._open else path_of(uri)
        if path is None:
            raise MorphlsError(f"cannot read `{uri}`: it is not a file, and not open")
        return path

    def compilations(self) -> list[Compilation]:
        """Of all grammars that hold an open file."""
        return [self.grammar(grammar.root).compilation for grammar in self.active]

    def uri(self, path: str) -> str:
        """As the client spells it, for an open file."""
        if path not in self._uris:
            document = self.documents.get(identity(path))
            self._uris[path] = document.uri if document else uri_of(path)
        return self._uris[path]

    def range(self, span: Span) -> types.Range:
        return self.positions.range(span)

    def location(self, span: Span) -> types.Location:
        if span.cell:
            span = in_text(self.compilations(), span)
        return types.Location(self.uri(span.path), self.range(span))

    @staticmethod
    def markup(markdown: str, formats: Sequence[types.MarkupKind] | None) -> types.MarkupContent:
        """Plain text for a client whose formats leave out Markdown."""
        if formats and types.MarkupKind.Markdown not in formats:
            return types.MarkupContent(types.MarkupKind.PlainText, as_plain_text(markdown))
        return types.MarkupContent(types.MarkupKind.Markdown, markdown)

    def diagnostic(self, diagnostic: Diagnostic) -> types.Diagnostic:
        related = [types.DiagnosticRelatedInformation(self.location(at.span), at.message) for at in diagnostic.related]
        is_error = diagnostic.severity == "error"
        return types.Diagnostic(
            self.range(diagnostic.span),
            diagnostic.message,
            severity=types.DiagnosticSeverity.Error if is_error else types.DiagnosticSeverity.Warning,
            code=diagnostic.code,
            source="morphls",
            related_information=related or None,
        )

    def grammar(self, root: str) -> Grammar:
        """Brought up to date with the editor and the disk."""
        grammar = self._grammars.pop(root) if root in self._grammars else Grammar(self.workspace, root)
        self._grammars[root] = grammar
        members = self.project.members(root)
        for key in members.keys() - self.documents.keys():
            if key in grammar.members and members[key] != grammar.members[key]:
                self.project.note_change(members[key][0])
                grammar.forget(key)
                grammar.owes_tests = True
        grammar.update(members)
        return grammar

    def refresh(self) -> None:
        """Work out which grammars are active, and which of them have changed."""
        updated = {grammar.root: self.grammar(grammar.root) for grammar in self.active}
        roots = (root for document in self.documents.values() for root in self.project.roots(document.path))
        self.active = [updated.get(root) or self.grammar(root) for root in dict.fromkeys(roots) if is_grammar(root)]
        for grammar in [one for one in self._grammars.values() if one not in self.active][:-_KEPT_IDLE]:
            del self._grammars[grammar.root]
            self.workspace.forget(grammar.root)

    def lapsed(self) -> list[Grammar]:
        """Grammars with no file open whose test results are of another text, such as one that was closed unsaved."""
        idle = [one for one in self._grammars.values() if one not in self.active and one.last_run.results]
        return [grammar for grammar in idle if self.grammar(grammar.root).has_outdated_results]

    def search(self, *more: str) -> None:
        """Look for grammars anew: around the open files, and around these."""
        forget_links()
        self.project.search([*more, *(document.path for document in self._open.values())])

    def open(self, item: types.TextDocumentItem) -> None:
        document = self._open[item.uri] = Document(item.uri, self._path_for(item), item.version)
        document.apply(types.TextDocumentContentChangeWholeDocument(item.text), self.positions)
        self._replace(document.path, document)

    def _path_for(self, item: types.TextDocumentItem) -> str:
        """A file with no telling suffix, which no grammar reads, is in the language that the editor names."""
        path = path_of(item.uri)
        if path is None:
            folder = self.project.folders[0] if self.project.folders else os.getcwd()
            return os.path.join(folder, made_up_name(item.uri, item.language_id))
        if item.language_id in SUFFIXES and not path.lower().endswith((*FORMALISMS.suffixes, *TABLE_SUFFIXES)):
            self.search(path)
            if self.project.roots(path) == [path]:
                return path + SUFFIXES[item.language_id]
        return path

    def close(self, uri: str) -> None:
        if document := self._open.pop(uri, None):
            key = identity(document.path)
            twins = (one for one in self._open.values() if identity(one.path) == key)
            self._replace(document.path, next(twins, None))

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self._open.get(params.text_document.uri):
            key, document.version = identity(document.path), params.text_document.version
            for change in params.content_changes:
                edit = document.apply(change, self.positions)
                for grammar in self._grammars.values():
                    grammar.follow(key, edit, document.text)
            self._put_first(key, document)
            self.is_typing = True
            self.project.note_change(document.path)

    def _replace(self, path: str, document: Document | None) -> None:
        """Take a file's text from a document from now on or, with None, from the disk."""
        key = identity(path)
        if document is None:
            del self.documents[key]
            self.positions.marked.discard(key)
            self.workspace.files.edit(path, None)
        else:
            self._put_first(key, document)
        for grammar in self._grammars.values():
            if key in grammar.members:
                grammar.owes_tests = True
                before = grammar.members[key][1]
                if document is None or before is None or before.source.text != document.text:
                    grammar.forget(key)
        self._uris.clear()
        self.is_typing = False
        self.search()

    def _put_first(self, key: str, document: Document) -> None:
        self.documents.pop(key, None)
        self.documents = {key: document, **self.documents}
        self.workspace.files.edit(document.path, document.text)
        self.shows_marks |= document.has_mark
        (self.positions.marked.add if document.has_mark else self.positions.marked.discard)(key)


class View:
    """One file as it is now, within the grammar that imports it. Good for one request."""

    def __init__(self, session: Session, uri: str, path: str) -> None:
        self._session, self._key = session, identity(path)
        self._roots = session.project.roots(path)
        if not is_grammar(self._roots[0]):
            raise NoGrammarError(f"no grammar reads `{path}`")
        self.uri = uri
        self.grammar = session.grammar(self._roots[0])
        self.file: File = session.workspace.files.read(self.grammar.members.get(self._key, (path,))[0])
        """The very one that `compilation` reads. Nothing is compiled until that is asked for."""
        self.source = self.file.source

    @property
    def compilation(self) -> Compilation:
        return self.grammar.compilation

    @property
    def grammars(self) -> list[Grammar]:
        """All that hold the file; `grammar` is the nearest."""
        return [self._session.grammar(root) for root in self._roots]

    def diagnostics(self, near: Span) -> list[Diagnostic]:
        """Those in this file. The whole grammar is checked first, unless the first tier has one on the span's lines."""
        start, end = self.source.line_start(near.start), self.source.line_end(near.end)
        local = (one.span for one in self.grammar.diagnose_locally() if one.path == self.source.path)
        if not any(span.start <= end and span.end >= start for span in local):
            self.grammar.diagnose()
        return [one for one in shown_diagnostics(self._session.project, self.grammar) if one.path == self.source.path]

    def offset(self, position: types.Position) -> int:
        return self._session.positions.offset_in(self.source, position)

    def span(self, stretch: types.Range) -> Span:
        return self.source.span(*sorted((self.offset(stretch.start), self.offset(stretch.end))))
