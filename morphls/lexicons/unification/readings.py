"""The part of a network that gives one reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.acceptors.components import cycles, reachable
from morphls.lexicons.tries import SymbolTrie
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.network import Network, Slot, Step, variants
from morphls.lexicons.unification.placement import END, END_SYMBOL
from morphls.lexicons.unification.sites import refuse_endless_copies
from morphls.lexicons.unification.slots import tag_symbols
from morphls.limits import Budget
from morphls.model import lexicon as model

_MOST_PLANS = 50_000


class Names:
    """A reading cut at each `+`, with the entries that each run of pieces names. A name may itself hold a `+`."""

    def __init__(self, text: str, lexicon: Lexicon) -> None:
        self.pieces = text.split("+") if text else []
        self.entries: dict[tuple[int, EntryClass, int], list[Entry]] = {}
        self.reached = [0]
        """The places up to which the pieces are names."""
        for start in self.reached:
            for end in range(start + 1, len(self.pieces) + 1):
                name = "+".join(self.pieces[start:end])
                for entry in lexicon.named(name):
                    self.entries.setdefault((start, entry.entry_class, end), []).append(entry)
                    if end not in self.reached:
                        self.reached.append(end)
                if not lexicon.has_prefix(name + "+"):
                    break

    def rest(self, place: int) -> str:
        return "".join(tag_symbols(self.pieces[place:]))


_Node = tuple[int, int]
"""A state of the network, and how many pieces of the reading are used."""

_START = (0, 0)


class Plan:
    """The part of a network that gives one reading, whatever entries of its classes the reading names."""

    def __init__(self, arcs: dict[_Node, list[tuple[Step, _Node]]], finals: frozenset[_Node], symbols: Symbols) -> None:
        self._arcs, self._finals, self._symbols = arcs, finals, symbols

    @cached_property
    def is_endless(self) -> bool:
        """Whether an affix can repeat."""
        return bool(cycles(self._arcs, lambda node: [target for _, target in self._arcs[node]]))

    def _piece(self, slot: Slot, form: str) -> model.Piece:
        texts = self._symbols.texts
        symbols = tuple([texts[ord(symbol)] for symbol in form])
        return model.Piece(slot, symbols, slot.filter_bits, 0.0, slot.entry_class.is_blocking)

    @cached_property
    def _split(self) -> tuple[dict[_Node, list[tuple[model.Step, _Node]]], list[tuple[_Node, Slot, _Node]]]:
        """The arcs that are the same for all entries, and the slots for listed entries."""
        refuse_endless_copies(self._arcs, self._arcs.__getitem__)
        fixed: dict[_Node, list[tuple[model.Step, _Node]]] = {node: [] for node in self._arcs}
        listed = []
        for node, row in self._arcs.items():
            for step, target in row:
                if step == END:
                    fixed[node].append((model.Piece(None, (END_SYMBOL,)), target))
                elif not isinstance(step, Slot):
                    fixed[node].append((model.Bracket(step), target))
                elif step.form is None:
                    listed.append((node, step, target))
                else:
                    fixed[node] += [(self._piece(step, form), target) for form in variants(step.form)]
        return fixed, listed

    def paths(self, names: Names, weight: float = 0.0) -> model.Paths:
        """Raises `NotRegularError` if there is no end to what is copied."""
        fixed, listed = self._split
        arcs: dict[_Node | None, Sequence[tuple[model.Step, _Node]]] = dict(fixed.items())
        for node, slot, target in listed:
            own = dict.fromkeys([entry.form for entry in names.entries[node[1], slot.entry_class, target[1]]])
            arcs[node] = [*arcs[node], *[(self._piece(slot, form), target) for form in own]]
        if weight and arcs:
            arcs[None] = [(model.Piece(None, (), weight=weight), _START)]
        return model.Paths(None if weight else _START, arcs, self._finals)

    def sequences(
        self, names: Names, lexicon: Lexicon, fits: Callable[[tuple[Entry, ...]], bool] = lambda _: True
    ) -> Iterator[tuple[Entry, ...]]:
        """The sequences of entries whose every start fits, shortest first. There may be no end to them."""
        agenda: list[tuple[_Node, tuple[Entry, ...]]] = [(_START, ())] if self._arcs else []
        seen, found, budget = set(agenda), set(), Budget()
        for node, entries in agenda:
            if node in self._finals and entries not in found:
                found.add(entries)
                yield entries
            for step, target in self._arcs[node]:
                budget.spend(1 + len(entries))
                longer = [entries]
                if isinstance(step, Slot):
                    named = names.entries.get((node[1], step.entry_class, target[1]))
                    longer = [(*entries, entry) for entry in named or lexicon.of_class(step.entry_class)]
                for following in ((target, sequence) for sequence in longer if fits(sequence)):
                    if following not in seen:
                        seen.add(following)
                        agenda.append(following)


class Planner:
    """Makes and keeps the plans of one network."""

    def __init__(self, network: Network, symbols: Symbols) -> None:
        self._network, self._symbols = network, symbols
        self._unnamed: list[list[tuple[Step, int]]] = []
        self._named: list[dict[EntryClass, list[tuple[Step, int]]]] = []
        for row in network.arcs:
            self._unnamed.append([])
            self._named.append({})
            for step, target in row:
                if isinstance(step, Slot) and not step.entry_class.is_affix:
                    self._named[-1].setdefault(step.entry_class, []).append((step, target))
                else:
                    self._unnamed[-1].append((step, target))
        self._plans: dict[tuple[tuple[tuple[int, EntryClass, int], ...], tuple[tuple[int, str], ...]], Plan] = {}
        self._endings = [{"".join(tag_symbols(tags)) for tags in row} for row in network.tags]

    @cached_property
    def tag_trie(self) -> SymbolTrie[str]:
        """The text of each sequence of tags, by its symbols."""
        return SymbolTrie((tag_symbols(tags), text) for text, tags in self._network.all_tags.items())

    def plan(self, names: Names) -> Plan:
        rests = {place: rest for place in names.reached if (rest := names.rest(place)) in self._network.all_tags}
        key = (tuple(names.entries), tuple(rests.items()))
        plan = self._plans.get(key)
        if plan is None:
            if len(self._plans) > _MOST_PLANS:
                self._plans.clear()
            plan = self._plans[key] = self._make_plan(names, rests)
        return plan

    def _make_plan(self, names: Names, rests: dict[int, str]) -> Plan:
        arcs: dict[_Node, list[tuple[Step, _Node]]] = {}
        entering: dict[_Node, list[_Node]] = {}

        def successors(node: _Node) -> list[_Node]:
            state, place = node
            arcs[node] = [(step, (target, place)) for step, target in self._unnamed[state]]
            for start, entry_class, end in names.entries:
                if start == place:
                    arcs[node] += [(step, (target, end)) for step, target in self._named[state].get(entry_class, ())]
            for _, target in arcs[node]:
                entering.setdefault(target, []).append(node)
            return [target for _, target in arcs[node]]

        nodes = reachable([_START] if rests else [], successors)
        finals = frozenset((state, place) for state, place in nodes if rests.get(place) in self._endings[state])
        live = reachable(finals, lambda node: entering.get(node, ()))
        return Plan({node: [arc for arc in arcs[node] if arc[1] in live] for node in live}, finals, self._symbols)
