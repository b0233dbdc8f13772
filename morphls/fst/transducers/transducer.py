"""A weighted transducer, kept as a minimal automaton whose labels are pairs of symbols.

The automaton's arcs carry sets of labels, so the symbols that a transducer cannot tell apart cost as much as one.
A weight is a label of its own, which reads and writes nothing. The weights on a path are added, and the least sum wins.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeVar

from morphls.fst.acceptors import operations
from morphls.fst.acceptors.dfa import EMPTY, EPSILON, Dfa, labels, mask_of
from morphls.fst.acceptors.nfa import Nfa
from morphls.limits import Budget

OTHER = "\ufffc"
"""Any symbol that the transducer does not name. On both sides of a label, it is the same one."""
ANOTHER = OTHER * 2
"""Only below `OTHER`: a symbol that is not named either, and differs from the one above."""
EDGE = OTHER + "#"
"""The edge of the word, in the context of a rule."""

Side = Literal[0, 1]
UPPER: Side = 0
LOWER: Side = 1

State = TypeVar("State", bound=Hashable)


class Label(NamedTuple):
    """Two symbols, of which one may be the empty string; or else a weight."""

    upper: str
    lower: str
    weight: float = 0.0

    @property
    def is_weight(self) -> bool:
        return not self.upper and not self.lower

    def side(self, side: Side) -> str:
        symbol = self[side]
        return OTHER if symbol == ANOTHER else symbol

    def inverted(self) -> Label:
        return self if self.lower == ANOTHER else Label(self.lower, self.upper, self.weight)


@dataclass(frozen=True, eq=False)
class Transducer:
    """Never changes. Build one with the functions of this package."""

    paths: Dfa
    labels: Sequence[Label]
    """By their numbers in `paths`."""
    symbols: frozenset[str] = frozenset()
    """All that it names, whether or not a path has them."""
    reserved: frozenset[str] = frozenset()
    """Those of its symbols that the `OTHER` of another transducer does not stand for."""

    def __len__(self) -> int:
        return len(self.paths)

    @cached_property
    def used(self) -> dict[int, Label]:
        """The labels that some path has, by number."""
        return {number: self.labels[number] for number in labels(self.paths.used)}

    @cached_property
    def numbers(self) -> dict[Label, int]:
        return {label: number for number, label in self.used.items()}

    @cached_property
    def weights(self) -> int:
        """The mask of its weights."""
        return self.mask(lambda label: label.is_weight)

    @property
    def is_acceptor(self) -> bool:
        return all(label.upper == label.lower for label in self.used.values())

    @property
    def invents_symbols(self) -> bool:
        """Whether it may write any other symbol without having read it."""
        return any(label.side(LOWER) == OTHER and label.upper != label.lower for label in self.used.values())

    def mask(self, wanted: Callable[[Label], bool]) -> int:
        return mask_of(number for number, label in self.used.items() if wanted(label))

    def side(self, side: Side) -> set[str]:
        """The symbols that occur on one side, `OTHER` included."""
        return {label.side(side) for label in self.used.values()} - {""}

    def arcs(self, state: int) -> Iterator[tuple[Label, int]]:
        for mask, target in self.paths.rows[state]:
            for number in labels(mask):
                yield self.labels[number], target

    def with_paths(self, paths: Dfa) -> Transducer:
        return Transducer(paths, self.labels, self.symbols, self.reserved)

    def reserving(self, symbols: Iterable[str]) -> Transducer:
        """The same, with exactly these of its symbols reserved."""
        reserved = self.symbols.intersection(symbols)
        return self if reserved == self.reserved else replace(self, reserved=reserved)

    def naming(self, symbols: Iterable[str]) -> Transducer:
        """The same relation, with some of the other symbols spelt out."""
        extra = frozenset(symbols) - self.symbols
        if not extra:
            return self
        table = LabelTable([self, Transducer(EMPTY, (), extra)])
        return table.transducer(table.paths_of(self))


NOTHING = Transducer(EMPTY, ())
EMPTY_STRING = Transducer(EPSILON, ())
ANY = Transducer(operations.one_of(1), (Label(OTHER, OTHER),))
ANYTHING = Transducer(operations.any_of(1), (Label(OTHER, OTHER),))


class LabelTable:
    """Numbers the labels of several transducers alike, so that their automata can be combined."""

    def __init__(self, parts: Iterable[Transducer] = ()) -> None:
        parts = list(parts)
        self.symbols = frozenset[str]().union(*(part.symbols for part in parts))
        self.reserved = frozenset[str]().union(*(part.reserved for part in parts))
        self.labels: list[Label] = []
        self._bits: dict[Label, int] = {}
        self._budget = Budget()

    def bit(self, label: Label) -> int:
        bit = self._bits.get(label)
        if bit is None:
            self._budget.spend(1 + len(self.labels) // 4096)
            bit = self._bits[label] = 1 << len(self.labels)
            self.labels.append(label)
        return bit

    def bits(self, wanted: Iterable[Label]) -> int:
        mask = 0
        for label in wanted:
            mask |= self.bit(label)
        return mask

    def mask(self, wanted: Callable[[Label], bool]) -> int:
        return sum(bit for label, bit in self._bits.items() if wanted(label))

    def paths_of(self, part: Transducer) -> Dfa:
        """A part's automaton in this table's numbers. Its `OTHER` now also covers what only the other parts name."""
        images = {}
        fresh: list[str] | None = None
        for number, label in part.used.items():
            images[number] = self.bit(label)
            if OTHER in label:
                if fresh is None:
                    fresh = sorted(self.symbols - part.symbols - self.reserved)
                images[number] |= self.bits(_spelt_out(label, fresh))
        return renumbered(part.paths, images)

    def transducer(self, paths: Dfa) -> Transducer:
        return Transducer(paths, self.labels, self.symbols, self.reserved)


def _spelt_out(label: Label, symbols: Sequence[str]) -> Iterator[Label]:
    for symbol in symbols:
        if label.lower == ANOTHER:
            yield Label(symbol, OTHER)
            yield Label(OTHER, symbol)
            yield from (Label(symbol, below) for below in symbols if below != symbol)
        elif label.upper == label.lower:
            yield Label(symbol, symbol)
        elif label.upper == OTHER:
            yield Label(symbol, label.lower)
        else:
            yield Label(label.upper, symbol)


def image_under(images: dict[int, int]) -> Callable[[int], int]:
    """What becomes of a mask, given the mask that each label becomes."""
    known: dict[int, int] = {}

    def image(mask: int) -> int:
        result = known.get(mask)
        if result is None:
            result = 0
            for number in labels(mask):
                result |= images[number]
            known[mask] = result
        return result

    return image


def renumbered(paths: Dfa, images: dict[int, int]) -> Dfa:
    """The same states with other labels. The images must be disjoint, and none empty."""
    image = image_under(images)
    return Dfa(tuple([tuple([(image(mask), target) for mask, target in row]) for row in paths.rows]), paths.finals)


def harmonised(parts: Sequence[Transducer]) -> tuple[LabelTable, list[Dfa]]:
    table = LabelTable(parts)
    return table, [table.paths_of(part) for part in parts]


def path(steps: Iterable[Label]) -> Transducer:
    """The transducer of one path."""
    table = LabelTable()
    paths = operations.chain([table.bit(label) for label in steps if any(label)])
    return Transducer(paths, table.labels, named_in(table.labels))


def string(symbols: Iterable[str]) -> Transducer:
    return path(Label(symbol, symbol) for symbol in symbols)


def named_in(found: Iterable[Label]) -> frozenset[str]:
    return frozenset(symbol for label in found for symbol in label[:2]) - {"", OTHER, ANOTHER}


def relabelled(transducer: Transducer, image: Callable[[Label], Iterable[Label]]) -> Transducer:
    """Put any number of labels in the place of each. `Label("", "")` makes an arc that is passed for nothing."""
    table = LabelTable([transducer])
    images, erased = {}, 0
    for number, label in transducer.used.items():
        found = list(image(label))
        images[number] = table.bits(filter(any, found))
        if not all(map(any, found)):
            erased |= 1 << number
    image_of = image_under(images)
    nfa = Nfa(len(transducer))
    for source, row in enumerate(transducer.paths.rows):
        for mask, target in row:
            nfa.arc(source, image_of(mask), target)
            if mask & erased:
                nfa.link(source, target)
    paths = nfa.determinise([0], transducer.paths.finals)
    return Transducer(paths, table.labels, transducer.symbols | named_in(table.labels), transducer.reserved)


def explored(
    start: State, moves: Callable[[State], Iterable[tuple[int, State]]], is_final: Callable[[State], bool]
) -> Dfa:
    """The automaton of all that some moves reach. A move has a mask of labels, or 0 if it reads nothing."""
    nfa, budget = Nfa(), Budget()
    queue, numbers = [start], {start: nfa.state()}
    for source, state in enumerate(queue):
        budget.spend()
        for mask, following in moves(state):
            target = numbers.get(following)
            if target is None:
                target = numbers[following] = nfa.state()
                queue.append(following)
            if mask:
                nfa.arc(source, mask, target)
            else:
                nfa.link(source, target)
    return nfa.determinise([0], [number for number, state in enumerate(queue) if is_final(state)])
