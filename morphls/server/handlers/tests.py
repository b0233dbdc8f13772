"""Embedded tests: their list and results, the code lens on each block and the marks beside the lines."""

from __future__ import annotations

from typing import Any

from lsprotocol import types

from morphls.ide.outline import listed_tests
from morphls.ide.test_results import lenses, marks, tested_files
from morphls.project.formalisms import FORMALISMS
from morphls.server.extensions import file_tests, uri_in
from morphls.server.handlers import RUN_TESTS, Handler
from morphls.server.session import Session
from morphls.server.worker import Turn
from morphls.testing.tests import blocks_of, list_blocks, run_blocks


def tests(session: Session, params: Any) -> object:
    uri = uri_in(params)
    if found := session.test_file(uri):
        compilation, path = found
        blocks = [block for block in blocks_of(compilation) if compilation.locate(block.place).path == path]
        judge = run_blocks if getattr(params, "run", False) else list_blocks
        return file_tests(session, uri, tested_files(judge(compilation, blocks)).get(path, []))
    if not getattr(params, "run", False):
        return file_tests(session, uri, listed_tests(FORMALISMS, session.file(uri)))
    view = session.view(uri)
    return file_tests(session, uri, tested_files(view.grammar.run_tests()).get(view.source.path, []))


def code_lenses(session: Session, params: types.CodeLensParams) -> list[types.CodeLens]:
    view = session.view(params.text_document.uri)
    blocks, results = listed_tests(FORMALISMS, view.file), view.grammar.results(view.source)
    found = [(session.range(span), title) for span, title in lenses(view.file, blocks, results)]
    return [
        types.CodeLens(at, types.Command(title, RUN_TESTS, arguments=[view.uri, at.start.line])) for at, title in found
    ]


def inlay_hints(session: Session, params: types.InlayHintParams) -> list[types.InlayHint]:
    view = session.view(params.text_document.uri)
    return [
        types.InlayHint(session.positions.position(view.source, offset), text, tooltip=more, padding_left=True)
        for offset, text, more in marks(
            view.compilation, view.file, view.grammar.results(view.source), view.span(params.range)
        )
    ]


HANDLERS = [
    Handler("morphls/tests", tests, turn=Turn.SEARCH),
    Handler(types.TEXT_DOCUMENT_CODE_LENS, code_lenses, turn=Turn.AFTER_CHECKS),
    Handler(types.TEXT_DOCUMENT_INLAY_HINT, inlay_hints, turn=Turn.AFTER_CHECKS),
]
