"""Expressions without names or places, each of which is compiled once, and only when it is asked for.

Equal terms are one object, so an edit compiles only what it has changed, wherever the text has moved.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import astuple
from typing import Any
from weakref import WeakValueDictionary

from morphls.errors import MorphlsError
from morphls.fst.transducers.transducer import Transducer
from morphls.limits import LIMITS, LimitError, checkpoint


class MeaninglessError(MorphlsError):
    """An operator was given an operand that it is not defined for."""

    def __init__(self, summary: str, *notes: str, instead: Transducer | None = None) -> None:
        """`instead` is what the compilers go on with, if they do."""
        super().__init__(summary)
        self.notes = notes
        self.instead = instead


class Term:
    """A function, with the terms and the constants that it is to be called with. Make one with `term`."""

    __slots__ = ("__weakref__", "_failure", "_result", "arguments", "function", "is_done", "warning")

    def __init__(self, function: Callable[..., Any], arguments: tuple[Hashable, ...]) -> None:
        self.function = function
        self.arguments = arguments
        self.is_done = False
        self.warning: str | None = None
        self._result: Any = None
        self._failure: tuple[MorphlsError, object] | None = None

    def operands(self) -> Iterator[Term]:
        return (argument for argument in self.arguments if isinstance(argument, Term))

    @property
    def failure(self) -> MorphlsError | None:
        """Why its own function failed, if that has been called under the limits that hold now."""
        if self._failure and self._failure[1] == astuple(LIMITS):
            return self._failure[0]
        return None

    def compile(self) -> Term | None:
        """Compile it and all that it needs. The result is the term that fails, if one does."""
        stack = [self]
        while stack:
            top = stack[-1]
            if top.is_done:
                stack.pop()
            elif top.failure:
                return top
            elif waiting := [operand for operand in top.operands() if not operand.is_done]:
                stack += reversed(waiting)
            else:
                top._call()
        return None

    def _call(self) -> None:
        checkpoint()
        values = [argument._result if isinstance(argument, Term) else argument for argument in self.arguments]
        try:
            self._result = self.function(*values)
        except (LimitError, MeaninglessError) as error:
            if isinstance(error, LimitError) or error.instead is None:
                self._failure = error.with_traceback(None), astuple(LIMITS)
                return
            self._result, self.warning = error.instead, str(error)
        self.is_done = True

    @property
    def value(self) -> Any:
        failed = self.compile()
        if failed and failed.failure:
            raise failed.failure.with_traceback(None)
        return self._result

    @property
    def transducer(self) -> Transducer:
        result: Transducer = self.value
        return result


_living: WeakValueDictionary[Hashable, Term] = WeakValueDictionary()


def term(function: Callable[..., Any], *arguments: Hashable) -> Term:
    """An equal term is found, with what it has compiled, for as long as anything holds it."""
    found = _living.get((function, arguments))
    if found is None:
        found = _living[function, arguments] = Term(function, arguments)
    return found
