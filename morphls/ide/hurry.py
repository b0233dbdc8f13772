"""Lets an answer leave out its examples, where they would keep the user waiting for the word grammar."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

from morphls.limits import Cancelled, cancellable

T = TypeVar("T")

WORDS_TO_COME = "Its words are shown once the grammar is checked."
"""Stands in place of what is left out."""
_PATIENCE = 0.04
_is_hurried = ContextVar("is_hurried", default=False)


def is_hurried() -> bool:
    """Whether to leave out what needs words to be analysed or generated."""
    return _is_hurried.get()


def promptly(answer: Callable[[], T]) -> T:
    """The whole answer if it comes in a moment, and else the hurried one."""
    deadline = time.thread_time() + _PATIENCE
    try:
        with cancellable(lambda: time.thread_time() > deadline):
            return answer()
    except Cancelled:
        token = _is_hurried.set(True)
        try:
            return answer()
        finally:
            _is_hurried.reset(token)
