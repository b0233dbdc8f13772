"""Large automata over labels of any kind: built from paths, and multiplied with stages that are asked lazily.

>>> network = Network[str]()
>>> start, end = network.state(), network.state()
>>> network.path(start, "cats", end)
>>> network.path(start, "bats", end)
>>> network.finals.add(end)
>>> len(network.minimal()), network.minimal().relabelled(str.upper).alphabet
(5, ('C', 'A', 'T', 'S', 'B'))
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from morphls.fst.runtime import minimal
from morphls.fst.runtime.minimal import NONE, Arrays, Minimal, NumberedStage
from morphls.limits import Budget

L = TypeVar("L", bound=Hashable)
M = TypeVar("M", bound=Hashable)
Key = TypeVar("Key", bound=Hashable)
Output = TypeVar("Output", bound=Hashable)


class Numbering(dict[L, int]):
    """Gives each new thing the next number."""

    def __init__(self) -> None:
        self.things: list[L] = []

    def __missing__(self, thing: L) -> int:
        self[thing] = number = len(self.things)
        self.things.append(thing)
        return number


class Automaton(Generic[L]):
    """A minimal deterministic automaton, which never changes. The start is state 0.

    The arcs of state `s` are those from `offsets[s]` up to `offsets[s + 1]`, and a label is an index into `alphabet`.
    States are so numbered that an arc leads to a higher number unless it closes a cycle.
    """

    def __init__(self, alphabet: Iterable[L], arrays: Arrays) -> None:
        self.alphabet = tuple(alphabet)
        self.arrays = arrays
        self.offsets, self.labels, self.targets, self.finals = arrays

    def __len__(self) -> int:
        return len(self.finals)

    def arcs(self, state: int) -> Iterator[tuple[int, int]]:
        """A state's arcs, as (label, target)."""
        first, last = self.offsets[state], self.offsets[state + 1]
        return zip(self.labels[first:last], self.targets[first:last], strict=True)

    def target(self, state: int, label: int) -> int | None:
        """That of a state's arc with a label, if it has one."""
        end = self.offsets[state + 1]
        arc = bisect_left(self.labels, label, self.offsets[state], end)
        return self.targets[arc] if arc < end and self.labels[arc] == label else None

    def path_count(self, most: int) -> int | None:
        """How many paths there are, counting no further than `most`; None if they have no end."""
        offsets, targets = self.offsets, self.targets
        counts = list(self.finals)
        for state in reversed(range(len(counts))):
            count = counts[state]
            for target in targets[offsets[state] : offsets[state + 1]]:
                if target <= state:
                    return None
                count += counts[target]
            counts[state] = min(count, most)
        return counts[0]

    def relabelled(self, rename: Callable[[L], M | None]) -> Automaton[M]:
        """With other labels. An arc whose label becomes None reads nothing."""
        renamed = [rename(label) for label in self.alphabet]
        distinct = [label for label in dict.fromkeys(renamed) if label is not None]
        if len(distinct) == len(renamed):
            return Automaton(distinct, self.arrays)
        return self.substituted(lambda label: [rename(label)])

    def substituted(self, substitutes: Callable[[L], Iterable[M | None]]) -> Automaton[M]:
        """With an arc for each substitute of a label: it may have none, or several."""

        def arcs(state: int, label: L | None) -> list[tuple[tuple[M | None], int]]:
            return [] if label is None else [((new,), state) for new in substitutes(label)]

        return product(self, 0, lambda label: label, arcs, lambda _, output: output[0], lambda _: (None,))


def automaton_of(built: Minimal, alphabet: Sequence[L]) -> Automaton[L]:
    arrays, used = built
    return Automaton([alphabet[label] for label in used], arrays)


class Network(Generic[L]):
    """Paths between states, starting at state 0. A path costs no object, so a whole lexicon fits."""

    def __init__(self) -> None:
        self.finals: set[int] = set()
        self._count = 0
        self._paths = array("I")
        self._labels = Numbering[L]()
        self._budget = Budget("transducer_states")

    def state(self) -> int:
        self._budget.spend()
        self._count += 1
        return self._count - 1

    def path(self, source: int, labels: Iterable[L], target: int) -> None:
        """Without labels, the path reads nothing."""
        numbers = list(map(self._labels.__getitem__, labels))
        self._paths.fromlist([source, target, len(numbers), *numbers])

    def paths(self, source: int, labels: Iterable[L], lengths: Iterable[int], target: int) -> None:
        """Many paths between two states, whose labels come one after another."""
        numbers, start = list(map(self._labels.__getitem__, labels)), 0
        fields: list[int] = []
        for length in lengths:
            fields += source, target, length
            fields += numbers[start : start + length]
            start += length
        self._paths.fromlist(fields)

    def include(self, automaton: Automaton[L]) -> int:
        """Add an automaton with its final states, and return the number that its start gets."""
        base = self._count
        self._budget.spend(len(automaton))
        self._count += len(automaton)
        numbers = [self._labels[label] for label in automaton.alphabet]
        for state, is_final in enumerate(automaton.finals):
            if is_final:
                self.finals.add(base + state)
            for label, target in automaton.arcs(state):
                self._paths.fromlist([base + state, base + target, 1, numbers[label]])
        return base

    def minimal(self) -> Automaton[L]:
        return automaton_of(minimal.of_paths(self._count, self._paths, self.finals), self._labels.things)


def product(
    automaton: Automaton[L],
    start: int,
    reads: Callable[[L], Key],
    arcs: Callable[[int, Key | None], Iterable[tuple[Output, int]]],
    joined: Callable[[L | None, Output], M | None],
    final: Callable[[int], Output | None],
    most: int | None = None,
) -> Automaton[M]:
    """Walk an automaton together with a stage, whose states are numbers from 0. No question is asked twice.

    - `reads(label)` is the key: what the stage sees of a label.
    - `arcs(state, key)` lists the stage's outputs, each with its target. With None, the stage moves alone.
    - `joined(label, output)` is the new label, or None for an arc that reads nothing. It gets None for the label where
      the stage moved alone or ended.
    - `final(state)` is a last output, or None if the stage may not end there.

    Raises `LimitError` beyond `most` pairs of states, which is by default the limit `transducer-states`.
    """
    keys, outputs, labels = Numbering[Key](), Numbering[Output](), Numbering[M]()

    def numbered_arcs(state: int, key: int) -> list[tuple[int, int]]:
        return [(outputs[output], to) for output, to in arcs(state, None if key == NONE else keys.things[key])]

    def numbered_joined(label: int, output: int) -> int:
        new = joined(None if label == NONE else automaton.alphabet[label], outputs.things[output])
        return NONE if new is None else labels[new]

    def numbered_final(state: int) -> int:
        output = final(state)
        return NONE if output is None else outputs[output]

    key_numbers = array("I", [keys[reads(label)] for label in automaton.alphabet])
    stage = NumberedStage(start, key_numbers, numbered_arcs, numbered_joined, numbered_final)
    return automaton_of(minimal.of_product(automaton.arrays, stage, most), labels.things)
