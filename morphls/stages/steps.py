"""Ordered rules, `a -> b / c _ d`, and their contexts as a scan meets them.

Labels are the numbers of symbols, with `EDGE` for the word's edge and one more for any symbol that is not declared.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, Symbols
from morphls.fst.acceptors.dfa import DEAD, Dfa, mask_of
from morphls.text.place import Place

Direction = Literal["left-to-right", "right-to-left"] | None


def other_label(symbols: Symbols) -> int:
    """Stands for the symbols that only an imported lexicon or stage has."""
    return len(symbols.texts)


def all_labels(symbols: Symbols) -> int:
    return symbols.all | 1 << other_label(symbols)


def _any_rest(symbols: Symbols) -> Dfa:
    return op.concat(op.any_of(all_labels(symbols)), op.one_of(1 << EDGE))


class Opening(NamedTuple):
    """A bracket before a word's first morph, which owns what is inserted into an empty word. It reaches all stages."""

    filter_bits: int
    word: Literal["any", "overt", "null"] = "any"
    """Whether the word's morphs have some symbol or none. The two-level rules hold the word to it."""


class Context(NamedTuple):
    before: Dfa
    """Accepts all that stands before a place, from the word's edge on."""
    after: Dfa
    """Accepts all that follows, up to the other edge."""

    @classmethod
    def of(cls, left: Dfa, right: Dfa, symbols: Symbols) -> Context:
        anything = op.any_of(all_labels(symbols) | 1 << EDGE)
        return cls(op.concat(anything, left), op.intersect(op.concat(right, anything), _any_rest(symbols)))


class Change(NamedTuple):
    """`target -> result`, with its variables filled in."""

    target: Dfa | None
    """None for an insertion."""
    result: tuple[int, ...]
    contexts: tuple[Context, ...] = ()
    """With none, it applies everywhere."""
    exceptions: tuple[Context, ...] = ()
    filter: int | None = None
    """The filter's bit."""
    is_unsure: bool = False
    """Whether it has lost its filter: it may apply, but need not, and keeps no other change from applying."""

    def passes(self, filter_bits: int) -> bool:
        return self.filter is None or bool(filter_bits >> self.filter & 1)


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    place: Place
    symbols: Symbols
    changes: tuple[Change, ...]
    """Of equally long targets, the first wins."""
    direction: Direction = None
    is_optional: bool = False

    @cached_property
    def filters(self) -> int:
        """The mask of those that it tests."""
        return mask_of(change.filter for change in self.changes if change.filter is not None)

    @cached_property
    def insertion_filters(self) -> int:
        return mask_of(one.filter for one in self.changes if one.target is None and one.filter is not None)

    def label(self, symbol: str) -> int:
        return self.symbols.number(symbol) or other_label(self.symbols)

    def with_filters(self, bits: Sequence[int]) -> Step:
        """With `bits[n]` in place of the filter `n`."""
        changes = (one if one.filter is None else one._replace(filter=bits[one.filter]) for one in self.changes)
        return replace(self, changes=tuple(changes))

    def unfiltered(self) -> Step:
        changes = (one if one.filter is None else one._replace(filter=None, is_unsure=True) for one in self.changes)
        return replace(self, changes=tuple(changes))

    def loosened(self) -> Step:
        """Each change may be made anywhere, or not."""
        changes = dict.fromkeys(Change(one.target, one.result, is_unsure=True) for one in self.changes)
        return replace(self, changes=tuple(changes), direction=None, is_optional=True)

    def filters_tested(self, symbols: Sequence[str]) -> list[int]:
        """For each symbol of an input: the mask of the filters of insertions, and of the targets that start there."""
        labels = [self.label(symbol) for symbol in symbols]
        masks = [0 for _ in labels]
        for change in self.changes:
            if change.filter is None:
                continue
            for start in range(len(labels)):
                if change.target is None or _starts_with(labels[start:], change.target):
                    masks[start] |= 1 << change.filter
        return masks


def _starts_with(labels: Sequence[int], language: Dfa) -> bool:
    state = 0
    for label in labels:
        state = language.step(state, label)
        if state in language.finals:
            return True
    return False


Left = tuple[int, ...]
"""A state of each left context."""

Promises = frozenset[tuple[int, int]]
"""What the rest of the word must be for the choices so far to be right: languages by number, each with a state."""


class Contexts:
    """A left context is known when its place is reached. A right context is promised there, and checked later.

    The rests of words in which a change applies at some place are a language with an even number. The next odd number
    is that of all other rests.
    """

    def __init__(self, step: Step) -> None:
        self._changes, self._labels = step.changes, all_labels(step.symbols)
        self._any_rest = _any_rest(step.symbols)
        befores = dict.fromkeys(one.before for change in step.changes for one in change.contexts + change.exceptions)
        self._befores = {before: number for number, before in enumerate(befores)}
        self._rests: list[Dfa] = []
        self._numbers: dict[Dfa, int] = {}
        self._known: dict[tuple[int, Left], int | None] = {}
        self._lock = threading.Lock()
        self.start = self.moved(tuple(0 for _ in befores), EDGE)

    def moved(self, left: Left, label: int) -> Left:
        return tuple([before.step(state, label) for before, state in zip(self._befores, left, strict=True)])

    def rest(self, change: int, left: Left) -> int | None:
        """What must follow a change's target for it to apply; None if what stands before rules it out."""
        if (change, left) not in self._known:
            contexts, exceptions = self._changes[change].contexts, self._changes[change].exceptions
            wanted = self._afters(contexts, left) if contexts else self._any_rest
            rest = op.subtract(wanted, self._afters(exceptions, left))
            self._known[change, left] = None if rest.is_empty else self._number(rest)
        return self._known[change, left]

    def _afters(self, contexts: Sequence[Context], left: Left) -> Dfa:
        return op.union(*(after for before, after in contexts if left[self._befores[before]] in before.finals))

    def _number(self, rest: Dfa) -> int:
        with self._lock:
            if rest not in self._numbers:
                others = op.subtract(self._any_rest, rest)
                self._numbers[rest] = len(self._rests)
                self._rests += [rest, others]
            return self._numbers[rest]

    def first_labels(self, rest: int) -> int:
        """The mask of those that a rest can start with."""
        return sum(mask for mask, _ in self._rests[rest].rows[0])

    def promised(self, promises: Promises, wanted: Iterable[int], unwanted: Iterable[int]) -> Promises | None:
        """With the promise that what follows is one of some rests, and none of others. None if it cannot be kept."""
        numbers = [*wanted, *(rest + 1 for rest in unwanted)]
        if any(self._rests[number].is_empty for number in numbers):
            return None
        return promises.union([(number, 0) for number in numbers if not self._is_kept(number, 0)])

    def followed(self, promises: Promises, label: int) -> Promises | None:
        """After one more symbol; None if that breaks a promise."""
        moved = [(number, self._rests[number].step(state, label)) for number, state in promises]
        if any(state == DEAD for _, state in moved):
            return None
        return frozenset([promise for promise in moved if not self._is_kept(*promise)])

    def _is_kept(self, number: int, state: int) -> bool:
        """Whatever follows."""
        rest = self._rests[number]
        return (self._labels, state) in rest.rows[state] and rest.step(state, EDGE) != DEAD

    def may_end(self, promises: Promises) -> bool:
        return all(self._rests[number].step(state, EDGE) != DEAD for number, state in promises)
