"""The parameters and results of the messages in docs/protocol.md."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from morphls.model.answers import Block
from morphls.server.session import Session
from morphls.text.source import Span


def uri_in(params: Any) -> str:
    uri = text_in(getattr(params, "textDocument", None), "uri")
    if uri is None:
        raise JsonRpcInvalidParams("`textDocument.uri` is missing")
    return uri


def text_in(params: Any, key: str) -> str | None:
    text = getattr(params, key, None)
    if not isinstance(text, str | None):
        raise JsonRpcInvalidParams(f"`{key}` must be a string")
    return text


def position_in(params: Any) -> types.Position | None:
    position = getattr(params, "position", None)
    try:
        return None if position is None else types.Position(position.line, position.character)
    except (AttributeError, TypeError, ValueError):
        raise JsonRpcInvalidParams("`position` must have a `line` and a `character`, both from 0") from None


def as_json(session: Session, value: Any) -> Any:
    """The records of `ide` are named tuples with the protocol's keys. A span is a `Range` under the key `range`."""
    if isinstance(value, Span):
        return session.location(value)
    if hasattr(value, "_asdict"):
        return {
            key: session.range(item) if key == "range" else as_json(session, item)
            for key, item in value._asdict().items()
            if item is not None and item is not False
        }
    return [as_json(session, item) for item in value] if isinstance(value, list | tuple) else value


def file_tests(session: Session, uri: str, blocks: Sequence[Block]) -> dict[str, object]:
    return {"uri": uri, "blocks": as_json(session, blocks)}
