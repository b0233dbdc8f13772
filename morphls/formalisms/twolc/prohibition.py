"""Turns "this never stands in that context" into an automaton that reads a word from left to right.

Its state has two parts. The *past* tells, for each state on the left half of the outward context, where the context
would be after reading back over all that has come and then `MARK`. The *open matches* are the forbidden strings and
right contexts that are under way. Both can have very many values, so only those that words lead to are made.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

from morphls.formalisms.twolc.alphabet import MARK
from morphls.fst.acceptors.dfa import DEAD, Dfa
from morphls.fst.acceptors.lazy import LazyDfa, partition

Past = tuple[int, ...]
Matches = frozenset[tuple[int, int]]
"""Each is a state of the centre and a state of the context."""
State = tuple[int, Matches]

_READ = -2
"""In an open match, in place of the centre's state, once the centre has been read."""
_NO_MATCHES: Matches = frozenset()


def _masks(language: Dfa) -> dict[int, None]:
    return dict.fromkeys(mask for row in language.rows for mask, _ in row)


class _Pasts(LazyDfa[Past]):
    """Follows the left half of a context. A past begins with the state after `MARK`, if the centre came now."""

    def __init__(self, context: Dfa, everything: int) -> None:
        self._context = context
        self._left_half = [0]
        self._indexes = {0: 0}
        for state in self._left_half:
            for mask, target in context.rows[state]:
                if mask & everything and target not in self._indexes:
                    self._indexes[target] = len(self._left_half)
                    self._left_half.append(target)
        self._indexes[DEAD] = len(self._left_half)
        self._left_half.append(DEAD)
        start = tuple(context.step(state, MARK) for state in self._left_half)
        super().__init__(start, partition(everything, _masks(context)))
        self.met = {state for state in context.finals if context.rows[state] == ((everything, state),)}
        """The states in which the context holds, whatever follows."""

    def mover(self, label: int) -> Callable[[Past], Past]:
        return itemgetter(*[self._indexes[self._context.step(state, label)] for state in self._left_half])


_pasts = lru_cache(4096)(_Pasts)


class Prohibition(LazyDfa[State]):
    """The words in which no string of `centre` stands in the context or, with `outside`, out of it."""

    def __init__(self, centre: Dfa, context: Dfa, outside: bool, everything: int) -> None:
        self._centre, self._context, self._outside = centre, context, outside
        self._pasts = _pasts(context, everything)
        self._harmless, self._fatal = {DEAD}, self._pasts.met
        if outside:
            self._harmless, self._fatal = self._fatal, self._harmless
        classes = [part for whole in self._pasts.classes for part in partition(whole, _masks(centre))]
        super().__init__((0, _NO_MATCHES), classes)

    def _opened(self, past: int, matches: Matches) -> Matches | None:
        """With the match that begins here. None if the gap itself is forbidden."""
        right = self._pasts.keys[past][0]
        if right in self._harmless:
            return matches
        if 0 not in self._centre.finals:
            return matches | {(0, right)}
        return None if right in self._fatal else matches | {(0, right), (_READ, right)}

    def mover(self, label: int) -> Callable[[State], State | None]:
        next_past = self._pasts.column(label)
        can_begin = 0 in self._centre.finals or self._centre.step(0, label) != DEAD

        def move(state: State) -> State | None:
            past, before = state
            matches = self._opened(past, before) if can_begin else before
            if matches:
                matches = self._advanced(matches, label)
            return None if matches is None else (next_past[past], matches)

        return move

    def _advanced(self, matches: Matches, label: int) -> Matches | None:
        """The matches that stay open after a label. None if one is sure to come true."""
        centre, found = self._centre, set()
        for inner, right in matches:
            if inner == _READ:
                found.add((_READ, self._context.step(right, label)))
                continue
            inner = centre.step(inner, label)
            if inner in centre.finals:
                found.add((_READ, right))
            if inner != DEAD and centre.rows[inner]:
                found.add((inner, right))
        if any(inner == _READ and right in self._fatal for inner, right in found):
            return None
        return frozenset(match for match in found if match[1] not in self._harmless)

    def is_final(self, state: int) -> bool:
        matches = None if state == DEAD else self._opened(*self.keys[state])
        if matches is None:
            return False
        holding = self._context.finals
        return not any(inner == _READ and (right in holding) != self._outside for inner, right in matches)


prohibition = lru_cache(4096)(Prohibition)
"""Remembered by content, so that an edit to one rule keeps what is known of the others."""


@lru_cache(4096)
def never(centre: Dfa, context: Dfa, outside: bool, everything: int) -> Dfa:
    """A prohibition, built whole."""
    return Prohibition(centre, context, outside, everything).whole()
