"""The lexicons of some branches, each multiplied by its stages. What several branches have in common is done once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from itertools import takewhile
from typing import NamedTuple

from morphls.engine.branch import Branch
from morphls.engine.export.blocking import texts, without
from morphls.engine.export.stages import SideName, through
from morphls.fst.runtime.automaton import Automaton
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import collector_paused
from morphls.model.lexicon import Letter, Selection
from morphls.model.stage import Filtered, Stage

Warn = Callable[[NotRegularError], None]


class _Step(NamedTuple):
    stage: Stage
    side: SideName
    keeps_bits: bool = False
    """Whether a later stage looks at the filter bits."""


class Multiplier:
    def __init__(self, branches: Sequence[Branch], selection: Selection, warn: Warn | None) -> None:
        self._branches, self._selection, self._warn = list(dict.fromkeys(branches)), selection, warn
        self._shared: dict[Hashable, Automaton[Letter]] = {}

    def letters(self, branch: Branch) -> Automaton[Letter]:
        selection = self._selection._replace(is_read_above=bool(branch.above))
        with collector_paused():
            automaton = self._multiplied(branch, selection)
            if not branch.lexicon.may_be_blocked(None):
                return automaton
            rivals = self._rivals(branch, selection) or automaton
            return _through(without(automaton, "upper", texts(rivals, "upper", only_blocking=True)), _above(branch))

    def _rivals(self, branch: Branch, selection: Selection) -> Automaton[Letter] | None:
        """The words that may block those within a bound. None if only these themselves do."""
        if selection.max_morphs is None:
            return None
        try:
            return self._multiplied(branch, selection._replace(blockers=True))
        except NotRegularError as error:
            if self._warn is None:
                raise
            self._warn(error)
            return None

    def _multiplied(self, branch: Branch, selection: Selection) -> Automaton[Letter]:
        steps = self._steps(branch)
        count = max((_in_common(steps, self._steps(twin)) for twin in self._twins(branch)), default=None)
        if count is None:
            return _through(branch.lexicon.automaton(selection), steps)
        key = (branch.lexicon, selection, *steps[:count])
        if key not in self._shared:
            self._shared[key] = _through(branch.lexicon.automaton(selection), steps[:count])
        return _through(self._shared[key], steps[count:])

    def _twins(self, branch: Branch) -> list[Branch]:
        return [other for other in self._branches if other is not branch and other.lexicon is branch.lexicon]

    def _steps(self, branch: Branch) -> list[_Step]:
        """In the order in which they are taken. Where words block others, the stages above must wait for that.

        The two sides do not touch each other. So the stages above come before those below that a twin lacks: an
        analyser's capitals and relaxed spellings, which may double the states.
        """
        below = _below(branch)
        if branch.lexicon.may_be_blocked(None):
            return below
        count = max((_in_common(below, _below(twin)) for twin in self._twins(branch)), default=0)
        if not count or below[count - 1].keeps_bits:  # A stage above would use up brackets and filter bits.
            count = len(below)
        return [*below[:count], *_above(branch), *below[count:]]


def _below(branch: Branch) -> list[_Step]:
    stages = branch.lower.own_stages
    return [
        _Step(stage, "lower", any(isinstance(later, Filtered) for later in stages[number:]))
        for number, stage in enumerate(stages, 1)
    ]


def _above(branch: Branch) -> list[_Step]:
    return [_Step(stage, "upper") for stage in branch.upper.own_stages]


def _in_common(some: Sequence[_Step], others: Sequence[_Step]) -> int:
    """How many steps both begin with."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(some, others, strict=False))))


def _through(automaton: Automaton[Letter], steps: Sequence[_Step]) -> Automaton[Letter]:
    for stage, side, keeps_bits in steps:
        automaton = through(automaton, stage, side, keeps_bits=keeps_bits)
    return automaton
