"""Tracked queries: a result is kept with the facts that it read, and is reused for as long as these stay the same.

A *fact* is something that a query may read, such as what a name stands for. Whoever hands one out calls `note`. Facts
are compared by value, so a declaration that is compiled again with the same outcome stops the change there.

>>> sizes, results = {"a": 1, "b": 2}, {}
>>> def double() -> int:
...     note("size", "a")
...     print("working")
...     return 2 * sizes["a"]
>>> def compile_again() -> int:
...     return Queries({"size": sizes.get})(results, "double", double)
>>> compile_again()
working
2
>>> sizes["b"] = 3
>>> compile_again()
2
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
V = TypeVar("V")

Fact = tuple[str, Hashable]
"""Its kind, and what it is about."""

Trace = dict[Fact, object]
"""The facts that some work read, in that order, with their values."""

_EVERYTHING: Fact = ("everything", None)
_VERSIONS = 2
"""So many results are kept for one query, since a slip is soon mended."""


class _Reading(threading.local):
    facts: dict[Fact, object] | None = None
    """Those that the innermost query on this thread has read so far."""


_reading = _Reading()


def note(kind: str, subject: Hashable = None) -> None:
    """Say that the running query reads a fact."""
    facts = _reading.facts
    if facts is not None:
        facts[kind, subject] = None


def note_everything() -> None:
    """Say that the running query reads more than can be noted, so that its result holds only until the next edit."""
    note(*_EVERYTHING)


@contextmanager
def _noting(facts: dict[Fact, object] | None) -> Iterator[None]:
    outer, _reading.facts = _reading.facts, facts
    try:
        yield
    finally:
        _reading.facts = outer


def untracked(work: Callable[[], T]) -> T:
    """Work whose outcome the running query reads as one fact, and not by what went into it."""
    with _noting(None):
        return work()


class TrackedNames(dict[str, V]):
    """A table of names. Asking it for one notes the fact `name`; going through all of them notes nothing."""

    def __getitem__(self, name: str) -> V:
        note("name", name)
        return super().__getitem__(name)

    def __contains__(self, name: object) -> bool:
        note("name", name)
        return super().__contains__(name)

    def get(self, name: str, default: Any = None) -> V | Any:
        note("name", name)
        return super().get(name, default)


class _Version:
    __slots__ = ("checked", "trace", "value")

    def __init__(self, value: Any, trace: Trace, checked: object) -> None:
        self.value, self.trace = value, trace
        self.checked = checked
        """The mark of the last `Queries` in which the trace held."""


Results = dict[Hashable, list[_Version]]
"""Where the results of queries are kept. Its owner decides how long: a declaration's go when the declaration does."""


class Queries:
    """Runs queries on one version of the facts. `facts` gives, for each kind, the value for a subject."""

    def __init__(self, facts: Mapping[str, Callable[[Any], object]], log: list[Hashable] | None = None) -> None:
        self.facts = dict(facts)
        self._log = log
        self._mark = object()
        self._values: Trace = {_EVERYTHING: self._mark}
        self._changes = 0
        self.used = 0
        """How many results it has made or found to hold."""

    def __call__(
        self, results: Results, key: Hashable, work: Callable[[], T], keep: Callable[[], bool] = lambda: True
    ) -> T:
        """The result of some work. The key holds all that it depends on besides the facts that it notes."""
        version = self._find(results.get(key, ()))
        if version is None:
            if self._log is not None:
                self._log.append(key)
            value, trace = self.traced(work)
            if not keep():
                note_everything()
                return value
            version = _Version(value, trace, self._mark)
            earlier = [one for one in results.get(key, ()) if _EVERYTHING not in one.trace]
            results[key] = [version, *earlier[: _VERSIONS - 1]]
            self.used += 1
        if (outer := _reading.facts) is not None:
            outer.update(version.trace)
        result: T = version.value
        return result

    def traced(self, work: Callable[[], T]) -> tuple[T, Trace]:
        """For a result that is kept elsewhere. `holds` says whether it is still good."""
        facts: Trace = {}
        changes = self._changes
        outer, _reading.facts = _reading.facts, facts
        try:
            value = work()
        except BaseException:
            if outer is not None:  # It may catch this, and make a result of it.
                outer[_EVERYTHING] = None
            raise
        finally:
            _reading.facts = outer
        if changes != self._changes:
            facts[_EVERYTHING] = None
        values = self._values
        return value, {fact: values[fact] if fact in values else self._value(fact) for fact in facts}

    def holds(self, trace: Trace) -> bool:
        values = self._values
        if _EVERYTHING in trace:
            return trace[_EVERYTHING] is self._mark
        for fact, then in trace.items():
            now = values[fact] if fact in values else self._value(fact)
            if now is not then and now != then:
                return False
        return True

    def forget_facts(self) -> None:
        """Say that facts have changed while the declarations are still being compiled."""
        self._values = {_EVERYTHING: self._mark}
        self._changes += 1

    def _find(self, versions: list[_Version] | tuple[()]) -> _Version | None:
        for version in versions:
            if version.checked is self._mark:
                return version
        for version in versions:
            if self.holds(version.trace):
                version.checked = self._mark
                self.used += 1
                return version
        return None

    def _value(self, fact: Fact) -> object:
        with _noting(None):
            value = self.facts[fact[0]](fact[1])
        self._values[fact] = value
        return value
