"""Where pygls departs from the protocol, or from what morphls needs of it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, lsp_method


class Protocol(LanguageServerProtocol):
    """Answers every request, whatever its form and time."""

    is_shut_down = has_exited = False

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data and data.get("method") == types.INITIALIZE:
            # A client may know a later protocol than pygls does, which would refuse all for one unknown value.
            params = _understood(data.get("params"), self._can_initialize) or {}
            data = {**data, "params": {"capabilities": {}, **params}}
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=error.to_response_error())
            raise

    def _can_initialize(self, params: Any) -> bool:
        try:
            self._converter.structure({"capabilities": {}, **params}, types.InitializeParams)
        except Exception:  # Its hooks raise errors of many kinds.
            return False
        return True

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        refusal = self._refusal(method) if method not in (None, types.EXIT) else None
        if refusal is None:
            self.is_shut_down |= method == types.SHUTDOWN
            self.has_exited |= method == types.EXIT
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=refusal)

    def _refusal(self, method: str | None) -> types.ResponseError | None:
        codes, is_initialized = types.ErrorCodes, self._workspace is not None
        if self.is_shut_down:
            return types.ResponseError(codes.InvalidRequest.value, "the server is shut down")
        if method == types.INITIALIZE and is_initialized:
            return types.ResponseError(codes.InvalidRequest.value, "the server is already initialized")
        if method != types.INITIALIZE and not is_initialized:
            return types.ResponseError(codes.ServerNotInitialized.value, "`initialize` must come first")
        return None

    # Documents are kept from pygls, which takes U+2028 for a line end and splits the whole text anew for each edit.

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> Any:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> Any:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: Any) -> Any:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)


def _understood(value: Any, fits: Callable[[Any], bool]) -> Any:
    """As much of a JSON value as fits; None if nothing does."""
    if fits(value):
        return value
    if isinstance(value, list):
        return [item for item in value if fits([item])] or None
    kept: dict[str, Any] = {}

    def fits_at(key: str, item: Any) -> bool:
        return fits({**kept, key: item})

    if isinstance(value, dict):
        for key, item in value.items():
            if (part := _understood(item, partial(fits_at, key))) is not None:
                kept[key] = part
    return kept or None
