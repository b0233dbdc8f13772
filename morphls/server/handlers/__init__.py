"""The requests that the server answers. Each module here lists its own in `HANDLERS`."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from morphls.server.session import Session
from morphls.server.worker import Turn

RUN_TESTS = "morphls.runTests"
"""The command of the code lens."""
APPLY_FIX = "morphls.applyFix"
"""The command that stands for a quick fix, for a client that takes no edit in a code action."""


class Handler(NamedTuple):
    """`answer` runs on the compiler's thread, and may be stopped at a checkpoint and run again.

    A `MorphlsError` that it raises reaches the user as its message.
    """

    method: str
    answer: Callable[[Session, Any], object]
    options: object = None
    """What pygls announces for the method."""
    turn: Turn = Turn.IN_ORDER
    """An edit to its file voids a standard request that is still waiting for its turn."""


def all_handlers() -> list[Handler]:
    modules = (import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return [handler for module in modules for handler in module.HANDLERS]
