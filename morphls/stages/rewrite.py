"""An ordered rule as a stage.

A result belongs to the morph that owns its target's first symbol, so it is written as soon as that symbol is read. The
stage therefore guesses what the scan does at each place, and promises what the rest of the word must be for the guess
to be right: that the right context follows, and that no longer or earlier target could have been taken. A wrong guess
dies a few symbols later. A step that scans from the right is walked from the left like any other.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from morphls.fst.acceptors.alphabet import EDGE
from morphls.fst.acceptors.dfa import DEAD, Dfa, labels
from morphls.model.stage import Arc, Stage
from morphls.stages.steps import Change, Contexts, Left, Opening, Promises, Step, other_label

Weigh = Callable[[Change, int], float]
"""The weight of making a change in a morph with some filter bits."""


class _Run(NamedTuple):
    """A target that is partly read, and whose left context and filter hold."""

    change: int
    rest: int
    """What must follow it; see `Contexts`."""
    state: int


_Runs = frozenset[_Run]

_START, _INSERTED_FIRST, _INSIDE = range(3)


class _Guess(NamedTuple):
    """A state of the stage."""

    left: Left
    promises: Promises = frozenset()
    chosen: _Run | None = None
    """The target that is being rewritten."""
    rivals: _Runs = frozenset()
    """The targets that it competes with."""
    passed: _Runs = frozenset()
    """From the left: those that the scan has passed over, and that must not match. From the right: all."""
    unwritten: tuple[int, ...] = ()
    phase: int = _INSIDE
    first_morph: int | None = None
    """At the start: the filter bits of the first morph, which owns what is inserted into an empty word."""


_Choice = tuple[_Guess, Change | None]
"""With the change that was begun to get there."""


class _Scan:
    """The choices at one place. Each method gives None, or nothing, where a promise is broken."""

    def __init__(self, step: Step) -> None:
        self._step, self.contexts = step, Contexts(step)
        self._is_backward = step.direction == "right-to-left"
        self._targets: dict[int, Dfa] = {}
        self.starting: dict[int, list[int]] = {}
        """The changes whose targets can start with each label."""
        self.insertions: list[int] = []
        for number, change in enumerate(step.changes):
            if change.target is None:
                self.insertions.append(number)
                continue
            self._targets[number] = change.target
            for label in change.target.table[0]:
                self.starting.setdefault(label, []).append(number)

    def insert(self, guess: _Guess, filter_bits: int) -> Iterator[_Choice]:
        """Each insertion that may be the first to apply here, and none."""
        earlier: list[int] = []
        for number in self.insertions:
            change, rest = self._step.changes[number], self.contexts.rest(number, guess.left)
            if rest is None or not change.passes(filter_bits):
                continue
            if made := self._promise(self._write(guess, change.result), [rest], earlier):
                yield made, change
            if not change.is_unsure:
                earlier.append(rest)
        if left_out := self._promise(guess, [], [] if self._step.is_optional else earlier):
            yield left_out, None

    def read(self, guess: _Guess, label: int, filter_bits: int) -> Iterator[_Choice]:
        """A symbol goes on with the chosen target, or begins one, or is copied."""
        begun = self._begun(guess, label, filter_bits) if self._is_backward or not guess.chosen else []
        sure = frozenset([run for run in begun if not self._step.changes[run.change].is_unsure])
        older = self._moved(guess.passed, label)
        after = self._follow(guess, [label], is_output=False)
        if self._is_backward:
            after = after and after._replace(passed=older | sure)
        else:
            after = self._promise(after and after._replace(passed=older), [], self._matching(older))
        if after is None:
            return
        if guess.chosen:
            for chosen in self._moved([guess.chosen], label):
                inside = after._replace(chosen=chosen, rivals=self._moved(guess.rivals, label))
                yield from ((one, None) for one in self._go_on_or_end(inside))
            return
        for run in begun:
            change = self._step.changes[run.change]
            rivals = older.union([one for one in sure if one.change < run.change]) if self._is_backward else sure
            if inside_first := self._write(after._replace(chosen=run, rivals=rivals), change.result):
                yield from ((one, change) for one in self._go_on_or_end(inside_first))
        if copied := self._copy(after, label, sure):
            yield self._pruned(copied), None

    def _begun(self, guess: _Guess, label: int, filter_bits: int) -> list[_Run]:
        runs = []
        for number in self.starting.get(label, ()):
            rest = self.contexts.rest(number, guess.left)
            if rest is not None and self._step.changes[number].passes(filter_bits):
                runs.append(_Run(number, rest, self._targets[number].table[0][label]))
        return runs

    def _copy(self, guess: _Guess, label: int, begun: _Runs) -> _Guess | None:
        """Unless the step is optional, no target may start here or, from the right, end here."""
        if self._step.is_optional:
            return self._write(guess, (label,))
        copied = self._write(guess._replace(passed=guess.passed | begun), (label,))
        return self._promise(copied, [], self._matching(guess.passed if self._is_backward else begun))

    def _go_on_or_end(self, guess: _Guess) -> Iterator[_Guess]:
        chosen, rivals, passed = guess.chosen, guess.rivals, guess.passed
        assert chosen is not None
        if self._can_go_on(chosen):
            yield self._pruned(guess)
        if not self._matching([chosen]):
            return
        if not self._is_backward:  # Any rival may yet prove longer; of those that end here, only the earlier count.
            passed, rivals = passed | rivals, frozenset([run for run in rivals if run.change < chosen.change])
        ended = guess._replace(chosen=None, rivals=frozenset(), passed=passed)
        if kept := self._promise(ended, [chosen.rest], self._matching(rivals)):
            yield self._pruned(kept)

    def _moved(self, runs: Iterable[_Run], label: int) -> _Runs:
        moved = (run._replace(state=self._targets[run.change].table[run.state].get(label, DEAD)) for run in runs)
        return frozenset([run for run in moved if run.state != DEAD])

    def _matching(self, runs: Iterable[_Run]) -> list[int]:
        """What must follow each target that is whole."""
        return [run.rest for run in runs if run.state in self._targets[run.change].finals]

    def _can_go_on(self, run: _Run) -> bool:
        return bool(self._targets[run.change].rows[run.state])

    def _pruned(self, guess: _Guess) -> _Guess:
        rivals, passed = (frozenset(filter(self._can_go_on, runs)) for runs in (guess.rivals, guess.passed))
        return guess._replace(rivals=rivals, passed=passed)

    def _write(self, guess: _Guess, result: tuple[int, ...]) -> _Guess | None:
        return self._follow(guess._replace(unwritten=guess.unwritten + result), result, is_output=True)

    def _follow(self, guess: _Guess, symbols: Sequence[int], *, is_output: bool) -> _Guess | None:
        """Show some symbols of the input or the output to the contexts that look at it."""
        left, promises = guess.left, guess.promises
        for label in symbols:
            if is_output == (self._step.direction == "left-to-right"):
                left = self.contexts.moved(left, label)
            if is_output == self._is_backward:
                kept = self.contexts.followed(promises, label)
                if kept is None:
                    return None
                promises = kept
        return guess._replace(left=left, promises=promises)

    def _promise(self, guess: _Guess | None, wanted: Sequence[int], unwanted: Sequence[int]) -> _Guess | None:
        if guess is None or not (wanted or unwanted):
            return guess
        promises = self.contexts.promised(guess.promises, wanted, unwanted)
        return None if promises is None else guess._replace(promises=promises)


class RewriteStage:
    """An arc writes one symbol, and arcs that read nothing write the rest.

    What is inserted at the word's start is written when the first symbol is read, as it belongs to that symbol's morph.
    Only where no declared symbol comes first is it written before.
    """

    start = 0

    def __init__(self, step: Step, weigh: Weigh | None = None) -> None:
        self.step, self.name, self.place = step, step.name, step.place
        self._weigh, self.filter_mask = weigh, -1 if weigh else step.filters
        self._texts, self._other = step.symbols.texts, other_label(step.symbols)
        self._numbers: dict[_Guess, int] = {}
        self._arcs: dict[tuple[int, str, int], Sequence[Arc]] = {}
        self._lock = threading.Lock()

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset(self._texts[1:])

    @cached_property
    def _built(self) -> tuple[_Scan, list[_Guess]]:
        with self._lock:  # Two threads must not get two lists.
            scan = _Scan(self.step)
            built: tuple[_Scan, list[_Guess]] = (scan, [_Guess(scan.contexts.start, phase=_START)])
            return vars(self).setdefault("_built", built)  # type: ignore[no-any-return]

    def _number(self, guess: _Guess) -> int:
        guesses = self._built[1]
        with self._lock:
            if guess not in self._numbers:
                guesses.append(guess)
                self._numbers[guess] = len(guesses) - 1
            return self._numbers[guess]

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        key = (state, symbol, filter_bits & self.filter_mask)
        found = self._arcs.get(key)
        if found is None:
            guess = self._built[1][state]
            arcs = self._reading(guess, symbol, key[2]) if symbol else self._writing(guess)
            found = self._arcs[key] = tuple(dict.fromkeys(arcs))
        return found

    def _writing(self, guess: _Guess) -> Iterator[Arc]:
        if guess.unwritten:
            yield Arc(self._texts[guess.unwritten[0]], 0.0, self._number(guess._replace(unwritten=guess.unwritten[1:])))
        elif guess.phase == _START:
            filter_bits = guess.first_morph or 0
            for made, change in self._built[0].insert(_Guess(guess.left, phase=_INSERTED_FIRST), filter_bits):
                if change is not None:
                    weight = self._weight(filter_bits, change)
                    yield from (arc._replace(weight=weight) for arc in self._writing(made))

    def _reading(self, guess: _Guess, symbol: str, filter_bits: int) -> Iterator[Arc]:
        scan, label = self._built[0], self.step.label(symbol)
        for start, at_start in self._before_reading(guess, label, filter_bits):
            for read, begun in scan.read(start, label, filter_bits):
                output = ""
                if read.unwritten:
                    output = symbol if read.unwritten[0] == label else self._texts[read.unwritten[0]]
                rest = read._replace(unwritten=read.unwritten[1:])
                for end, inserted in [(rest, None)] if rest.chosen else scan.insert(rest, filter_bits):
                    yield Arc(output, self._weight(filter_bits, at_start, begun, inserted), self._number(end))

    def _before_reading(self, guess: _Guess, label: int, filter_bits: int) -> list[_Choice]:
        is_declared = label != self._other
        if guess.unwritten or (guess.phase == _INSERTED_FIRST and is_declared):
            return []
        if guess.phase != _START:
            return [(guess._replace(phase=_INSIDE), None)]
        choices = self._built[0].insert(_Guess(guess.left), filter_bits if is_declared else guess.first_morph or 0)
        return [(made, change) for made, change in choices if is_declared or change is None]

    def _weight(self, filter_bits: int, *made: Change | None) -> float:
        if self._weigh is None:
            return 0.0
        return max((self._weigh(change, filter_bits) for change in made if change is not None), default=0.0)

    def final(self, state: int) -> float | None:
        scan, guesses = self._built
        ends = [guesses[state]]
        if ends[0].phase == _START:
            ends = [made for made, _ in scan.insert(ends[0], ends[0].first_morph or 0)]
        may_end = any(not end.unwritten and not end.chosen and scan.contexts.may_end(end.promises) for end in ends)
        return 0.0 if may_end else None

    def after(self, state: int, bracket: Hashable) -> int | None:
        if not isinstance(bracket, Opening) or not self.step.insertion_filters:
            return state
        guess = self._built[1][state]
        if guess.phase != _START or guess.first_morph is not None:
            return state
        return self._number(guess._replace(first_morph=bracket.filter_bits & self.filter_mask))

    def outputs(self, symbol: str) -> Collection[str]:
        if not symbol:
            return self._inserted
        label = self.step.label(symbol)
        found = {symbol, *self._rewritten(label)}
        if label != self._other:
            found.update(self._texts[change.result[0]] for change, first in self._at_start if first >> label & 1)
        return found

    def _rewritten(self, label: int) -> set[str]:
        """What is written for a symbol that is part of a target."""
        results = (self.step.changes[number].result for number in self._built[0].starting.get(label, ()))
        found = {self._texts[result[0]] if result else "" for result in results}
        if self._later_in_targets >> label & 1:
            found.add("")
        return found

    @cached_property
    def _later_in_targets(self) -> int:
        """The mask of the symbols that can stand in a target other than first."""
        later = 0
        for target in filter(None, (change.target for change in self.step.changes)):
            for state in {reached for row in target.rows for _, reached in row}:
                later |= sum(mask for mask, _ in target.rows[state])
        return later

    @cached_property
    def _at_start(self) -> list[tuple[Change, int]]:
        """The insertions that can apply at a word's start, each with the mask of the symbols that may come first."""
        scan, found = self._built[0], []
        for number in scan.insertions:
            if (rest := scan.contexts.rest(number, scan.contexts.start)) is not None:
                is_backward = self.step.direction == "right-to-left"
                first = self.step.symbols.all if is_backward else scan.contexts.first_labels(rest)
                found.append((self.step.changes[number], first & ~(1 << EDGE | 1 << self._other)))
        return found

    @cached_property
    def _inserted(self) -> set[str]:
        found: set[str] = set()
        for change in self.step.changes:
            found.update(self._texts[label] for label in (change.result[1:] if change.target else change.result))
        for label in {label for _, first in self._at_start for label in labels(first)}:
            found.update({self._texts[label], *self._rewritten(label)} - {""})
        return found

    def afresh(self) -> Stage:
        return RewriteStage(self.step, self._weigh)

    def loosened(self) -> Stage:
        """For finding the step that would have given a word, had it applied otherwise."""
        return RewriteStage(self.step.loosened())

    def unfiltered(self) -> Stage:
        return self._unfiltered if self.step.filters else self

    @cached_property
    def _unfiltered(self) -> Stage:
        return RewriteStage(self.step.unfiltered())
