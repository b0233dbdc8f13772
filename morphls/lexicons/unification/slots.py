"""A network of slots, in the form in which the engine walks it along a word."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.acceptors.dfa import EPSILON, Dfa
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.network import Network, Slot
from morphls.lexicons.unification.placement import END, END_SYMBOL
from morphls.model.lexicon import Bracket, Bundle

LISTED, SPELLED = "listed", "spelled"
"""The two shelves: of the entries that bring their own forms, and of the forms that are automata."""


@dataclass(frozen=True, slots=True)
class Spelled:
    """The morphs of a class that is not listed, in one set of variants."""

    entry_class: EntryClass
    form: Dfa
    filling: int = field(default=-1, compare=False)
    """Its number in a network, as automata are slow to hash."""


_END = EntryClass(is_affix=True, is_blocking=False, is_listed=False)
"""Of the morph that ends a site."""

_Runs = tuple[tuple[Spelled, int], ...]
"""The forms that have been followed so far, each with a state."""


class _SpelledNode:
    """A node of the trie of forms that are automata. Nodes are shared, so that an endless form gives a loop."""

    __slots__ = ("_nodes", "_runs", "children", "ends")

    filling = None

    def __init__(self, runs: _Runs, nodes: dict[_Runs, _SpelledNode]) -> None:
        self._runs, self._nodes = runs, nodes
        self.ends = [spelled for spelled, state in runs if state in spelled.form.finals]
        self.children: dict[str, _SpelledNode] | None = None

    @classmethod
    def of(cls, runs: _Runs, nodes: dict[_Runs, _SpelledNode]) -> _SpelledNode:
        return nodes.get(runs) or nodes.setdefault(runs, cls(runs, nodes))

    def expand(self) -> dict[str, _SpelledNode]:
        following: dict[int, list[tuple[Spelled, int]]] = {}
        for spelled, state in self._runs:
            for label, target in spelled.form.table[state].items():
                following.setdefault(label, []).append((spelled, target))
        self.children = {chr(label): self.of(tuple(runs), self._nodes) for label, runs in following.items()}
        return self.children


def _is_invisible(slot: Slot) -> bool:
    return slot.entry_class.is_affix and not slot.entry_class.is_blocking and slot.form == EPSILON


def tag_symbols(tags: Iterable[str]) -> tuple[str, ...]:
    return tuple(["+" + tag for tag in tags])


class SlotNetwork:
    start = 0

    def __init__(self, network: Network, symbols: Symbols) -> None:
        self.alphabet = {chr(number): text for number, text in enumerate(symbols.texts) if text}
        end = Slot(_END, 0, op.string([len(symbols.texts)]))
        if network.has_sites:
            self.alphabet[chr(len(symbols.texts))] = END_SYMBOL
        self._endings = [[tag_symbols(tags) for tags in row] for row in network.tags]
        self._bundles: list[list[tuple[Hashable, Bundle]]] = []
        self._silent: list[list[tuple[Bracket | None, Hashable]]] = []
        self._nodes: dict[_Runs, _SpelledNode] = {}
        self._roots: dict[frozenset[Bundle], _SpelledNode] = {}
        self._classes: dict[frozenset[Bundle], frozenset[EntryClass]] = {}
        numbers: dict[tuple[EntryClass, Dfa], int] = {}
        for row in network.arcs:
            groups: dict[tuple[str, int], dict[Hashable, list[Hashable]]] = {}
            self._silent.append([])
            for written, target in row:
                step = end if written == END else written
                if not isinstance(step, Slot):
                    self._silent[-1].append((Bracket(step), target))
                elif _is_invisible(step):
                    self._silent[-1].append((None, target))
                elif step.form is None:
                    groups.setdefault((LISTED, step.filter_bits), {}).setdefault(step.entry_class, []).append(target)
                else:
                    number = numbers.setdefault((step.entry_class, step.form), len(numbers))
                    groups.setdefault((SPELLED, step.filter_bits), {}).setdefault(number, []).append(target)
            self._bundles.append([(shelf, Bundle(bits, targets)) for (shelf, bits), targets in groups.items()])
        self._spelled = [Spelled(*key, number) for key, number in numbers.items()]

    def bundles(self, state: int) -> Sequence[tuple[Hashable, Bundle]]:
        return self._bundles[state]

    def silent(self, state: int) -> Sequence[tuple[Bracket | None, Hashable]]:
        return self._silent[state]

    def endings(self, state: int) -> Sequence[Sequence[str]]:
        return self._endings[state]

    def classes_in(self, bundles: frozenset[Bundle]) -> frozenset[EntryClass]:
        """Those that fill some bundles of the listed shelf."""
        if bundles not in self._classes:
            fillings = (filling for bundle in bundles for filling in bundle.targets)
            self._classes[bundles] = frozenset(filling for filling in fillings if isinstance(filling, EntryClass))
        return self._classes[bundles]

    def forms_in(self, bundles: frozenset[Bundle]) -> _SpelledNode:
        """The start of just those forms that fill some bundles of the spelled shelf."""
        if bundles not in self._roots:
            numbers = {filling for bundle in bundles for filling in bundle.targets if isinstance(filling, int)}
            runs = tuple([(self._spelled[number], 0) for number in sorted(numbers)])
            self._roots[bundles] = _SpelledNode.of(runs, self._nodes)
        return self._roots[bundles]
