"""Builds a transducer from a list of its paths between named states."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import zip_longest

from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.transducers.transducer import Label, LabelTable, Transducer, named_in
from morphls.limits import Budget


def aligned(upper: Sequence[str], lower: Sequence[str]) -> list[Label]:
    """Two strings, symbol against symbol from the left."""
    return [Label(above, below) for above, below in zip_longest(upper, lower, fillvalue="")]


class Listing:
    def __init__(self, start: Hashable) -> None:
        self.symbols: set[str] = set()
        """Those to be named though no path has them."""
        self._table = LabelTable()
        self._nfa = Nfa(2)
        self._end = object()
        self._states = {start: 0, self._end: 1}
        self._branches: dict[tuple[int, int], int] = {}
        self._budget = Budget("transducer_states")

    def _state(self, name: Hashable) -> int:
        if name not in self._states:
            self._states[name] = self._nfa.state()
        return self._states[name]

    def path(self, source: Hashable, steps: Iterable[Label], target: Hashable, weight: float = 0.0) -> None:
        """The paths that leave one state share their beginnings."""
        state = self._state(source)
        for label in filter(any, (*steps, Label("", "", weight))):
            self._budget.spend()
            branch = (state, self._table.bit(label))
            if branch not in self._branches:
                self._branches[branch] = self._nfa.state()
                self._nfa.arc(*branch, self._branches[branch])
            state = self._branches[branch]
        self._nfa.link(state, self._state(target))

    def final(self, state: Hashable, weight: float = 0.0) -> None:
        self.path(state, (), self._end, weight)

    def transducer(self) -> Transducer:
        labels = self._table.labels
        return Transducer(self._nfa.determinise([0], [1]), labels, named_in(labels) | self.symbols)
