"""The regular expressions of lexc, as automata over pairs of symbols."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from functools import reduce
from typing import TypeVar

from morphls.formalisms.lexc.tree import Regex
from morphls.formalisms.xerox.operators import OPERATORS
from morphls.fst.acceptors.dfa import DEAD, Dfa, labels, mask_of
from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.acceptors.operations import (
    any_of,
    complement,
    concat,
    one_of,
    reverse,
    star,
    subtract,
)
from morphls.fst.acceptors.repetition import repeat
from morphls.limits import Budget

State = TypeVar("State", bound=Hashable)


class Relations:
    """Compiles expressions in which `?` is any of `symbols`. A label is an index into `pairs`."""

    def __init__(self, symbols: Callable[[], Collection[str]]) -> None:
        self.pairs: list[tuple[str, str]] = []
        self.definitions: dict[str, Dfa] = {}
        self._numbers: dict[tuple[str, str], int] = {}
        self._symbols = symbols
        self._any: int | None = None

    def label(self, upper: str, lower: str) -> int:
        if (upper, lower) not in self._numbers:
            self._numbers[upper, lower] = len(self.pairs)
            self.pairs.append((upper, lower))
        return self._numbers[upper, lower]

    def _universe(self) -> int:
        if self._any is None:
            self._any = mask_of(self.label(symbol, symbol) for symbol in sorted(self._symbols()))
        return self._any

    def compile(self, regex: Regex) -> Dfa:
        if regex.word is not None:
            text = regex.word.text
            if regex.operator == "name" and text in self.definitions:
                return self.definitions[text]
            return one_of(1 << self.label(text, text))
        parts = [self.compile(operand) for operand in regex.operands]
        if regex.operator in OPERATORS:
            return OPERATORS[regex.operator](parts)
        match regex.operator:
            case "?":
                return one_of(self._universe())
            case "^":
                least, most = regex.counts
                if most < 0:
                    return concat(repeat(parts[0], least, least), star(parts[0]))
                return repeat(parts[0], least, most)
            case "~":
                return complement(parts[0], self._universe())
            case "\\":
                return subtract(one_of(self._universe()), parts[0])
            case "$":
                return concat(any_of(self._universe()), parts[0], any_of(self._universe()))
            case ".r":
                return reverse(parts[0])
            case ".o.":
                return reduce(self._compose, parts)
            case ":" | ".x.":
                return reduce(self._cross, parts)
            case _:
                return self._sides(parts[0], *{".i": (1, 0), ".u": (0, 0), ".l": (1, 1)}[regex.operator])

    def _arcs(self, language: Dfa, state: int) -> list[tuple[str, str, int]]:
        row = language.rows[state] if state != DEAD else ()
        return [(*self.pairs[label], target) for mask, target in row for label in labels(mask)]

    def _explore(
        self,
        start: State,
        moves: Callable[[State], Iterable[tuple[str, str, State]]],
        is_final: Callable[[State], bool],
    ) -> Dfa:
        nfa, budget = Nfa(), Budget()
        queue, numbers = [start], {start: nfa.state()}
        for source, state in enumerate(queue):
            for upper, lower, target in moves(state):
                budget.spend()
                if target not in numbers:
                    numbers[target] = nfa.state()
                    queue.append(target)
                if upper or lower:
                    nfa.arc(source, 1 << self.label(upper, lower), numbers[target])
                else:
                    nfa.link(source, numbers[target])
        return nfa.determinise([0], [number for state, number in numbers.items() if is_final(state)])

    def _sides(self, language: Dfa, upper: int, lower: int) -> Dfa:
        def moves(state: int) -> Iterator[tuple[str, str, int]]:
            for *pair, target in self._arcs(language, state):
                yield pair[upper], pair[lower], target

        return self._explore(0, moves, lambda state: state in language.finals)

    def _cross(self, first: Dfa, second: Dfa) -> Dfa:
        """Every upper string of the first with every lower string of the second, aligned at the left."""
        above, below = self._sides(first, 0, 0), self._sides(second, 1, 1)

        def steps(language: Dfa, state: int) -> list[tuple[str, str, int]]:
            ended = state == DEAD or state in language.finals
            return self._arcs(language, state) + [("", "", DEAD)] * ended

        def moves(state: tuple[int, int]) -> Iterator[tuple[str, str, tuple[int, int]]]:
            for upper, _, p in steps(above, state[0]):
                for lower, _, q in steps(below, state[1]):
                    yield upper, lower, (p, q)

        return self._explore((0, 0), moves, lambda state: state == (DEAD, DEAD))

    def _compose(self, first: Dfa, second: Dfa) -> Dfa:
        def moves(state: tuple[int, int]) -> Iterator[tuple[str, str, tuple[int, int]]]:
            p, q = state
            those = self._arcs(second, q)
            yield from (("", lower, (p, t)) for middle, lower, t in those if not middle)
            for upper, middle, s in self._arcs(first, p):
                if middle:
                    yield from ((upper, lower, (s, t)) for other, lower, t in those if other == middle)
                else:
                    yield upper, "", (s, q)

        return self._explore((0, 0), moves, lambda state: state[0] in first.finals and state[1] in second.finals)
