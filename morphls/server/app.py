"""Joins the protocol's messages to the worker. This is all that runs on the thread that reads them."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from morphls.errors import MorphlsError
from morphls.project.formalisms import FORMALISMS
from morphls.server.checker import Checker
from morphls.server.documents import path_of
from morphls.server.handlers import APPLY_FIX, RUN_TESTS, Handler, all_handlers
from morphls.server.handlers.fixes import chosen_edit, takes_literals
from morphls.server.moves import ANY_FILE_OR_FOLDER, before_rename
from morphls.server.positions import Positions
from morphls.server.session import TABLE_SUFFIXES, NoGrammarError, Session
from morphls.server.wire import Protocol
from morphls.server.worker import OutdatedError, Turn, Worker

_WATCHED_SUFFIXES = (*FORMALISMS.suffixes, *TABLE_SUFFIXES, ".xlsx", ".xlsm")
_WATCHED = "**/*.{" + ",".join(suffix[1:] for suffix in _WATCHED_SUFFIXES) + "}"


class Server(LanguageServer):
    def __init__(self, version: str) -> None:
        super().__init__("morphls", version, protocol_cls=Protocol)
        logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)
        self._session = session = Session(self._warn)
        self._checker = checker = Checker(self, session)
        self._worker = Worker(checker)
        self.feature(types.INITIALIZED)(lambda _: self._begin())
        self._follow(types.TEXT_DOCUMENT_DID_OPEN, lambda params: session.open(params.text_document))
        self._follow(types.TEXT_DOCUMENT_DID_CHANGE, session.change, is_edit=True)
        self._follow(
            types.TEXT_DOCUMENT_DID_CLOSE, lambda params: session.close(params.text_document.uri), is_edit=True
        )
        self._follow(types.TEXT_DOCUMENT_DID_SAVE, lambda params: checker.run_tests(params.text_document.uri))
        self._follow(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, lambda _: session.search())
        self.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(lambda _: self._set_folders())
        self.feature(types.INITIALIZE)(lambda params: self._initialize(params.initialization_options))
        self.feature(types.SHUTDOWN)(lambda _: self._worker.stop())
        self.command(RUN_TESTS)(lambda *arguments: self._run_tests(arguments))

        @self.command(APPLY_FIX)
        async def apply_fix(number: int) -> None:
            self.workspace_apply_edit(await self._ask(partial(chosen_edit, session, number), None, Turn.IN_ORDER))

        for handler in all_handlers():
            self._answer(handler)
        self._answer(Handler(types.WORKSPACE_WILL_RENAME_FILES, before_rename, ANY_FILE_OR_FOLDER))
        self.feature(types.WORKSPACE_DID_RENAME_FILES, ANY_FILE_OR_FOLDER)(
            lambda _: self._worker.change(session.search)
        )

    @property
    def exit_status(self) -> int:
        """1 if the client said `exit` with no `shutdown` before it."""
        assert isinstance(self.protocol, Protocol)
        return int(self.protocol.has_exited and not self.protocol.is_shut_down)

    def _run_tests(self, arguments: tuple[object, ...]) -> None:
        if not arguments or not isinstance(arguments[0], str):
            raise JsonRpcInvalidParams("the first argument must be a file's URI")
        self._worker.change(partial(self._checker.run_tests, arguments[0]))

    def _warn(self, message: str) -> None:
        self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))

    def _initialize(self, options: object) -> None:
        if isinstance(options, dict) and isinstance(encoding := options.get("defaultEncoding"), str):
            self._session.default_encoding = encoding
        if not takes_literals(self.client_capabilities):
            del self.protocol.fm.feature_options[types.TEXT_DOCUMENT_CODE_ACTION]  # It must be a plain `true`.
        self._session.capabilities = self.client_capabilities
        self._session.positions = Positions(self.workspace.position_encoding or "utf-16")
        self._session.project.folders = self._folders()
        self._worker.start()

    def _begin(self) -> None:
        wishes = self.client_capabilities.workspace
        if wishes and wishes.did_change_watched_files and wishes.did_change_watched_files.dynamic_registration:
            options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(_WATCHED)])
            registration = types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            answer = self.client_register_capability(types.RegistrationParams([registration]))
            answer.add_done_callback(lambda _: self._note_watching(not answer.cancelled() and not answer.exception()))

    def _note_watching(self, is_watched: bool) -> None:
        self._checker.is_watched = is_watched

    def _folders(self) -> list[str]:
        uris = [folder.uri for folder in self.workspace.folders.values()] or [self.workspace.root_uri or ""]
        return [path for uri in uris if (path := path_of(uri))]

    def _set_folders(self) -> None:
        self._session.project.folders = self._folders()
        self._worker.change(self._session.search)

    def _follow(self, method: str, work: Callable[[Any], None], *, is_edit: bool = False) -> None:
        @self.feature(method)
        def follow(params: Any) -> None:
            self._worker.change(partial(work, params), _uri_in(params) if is_edit else None)

    def _answer(self, handler: Handler) -> None:
        @self.feature(handler.method, handler.options)
        async def answer(params: Any) -> object:
            turn = Turn.QUICK if _is_by_hand(params) else handler.turn
            return await self._ask(partial(handler.answer, self._session, params), _uri_in(params), turn)

    async def _ask(self, work: Callable[[], object], uri: str | None, turn: Turn) -> Any:
        try:
            return await asyncio.wrap_future(self._worker.request(work, uri, turn))
        except NoGrammarError:
            return None
        except OutdatedError:
            raise JsonRpcException("the file has changed", types.LSPErrorCodes.ContentModified.value) from None
        except MorphlsError as error:
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed.value) from None


def _is_fault(record: logging.LogRecord) -> bool:
    """pygls also logs each refusal, with a traceback, and each cancellation that comes too late."""
    return record.levelno >= logging.ERROR and not (record.exc_info and record.exc_info[0] is JsonRpcException)


def _is_by_hand(params: Any) -> bool:
    return (
        isinstance(params, types.CodeActionParams)
        and params.context.trigger_kind == types.CodeActionTriggerKind.Invoked
    )


def _uri_in(params: Any) -> str | None:
    return getattr(getattr(params, "text_document", None), "uri", None)
