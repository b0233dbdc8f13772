"""From readings to surface words, through the network and the rule machine."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from morphls.engine.analyser import Found
from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import DEAD, Dfa
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.network import Network, Slot, Step
from morphls.limits import LIMITS, Budget, EndlessError, LimitError, checkpoint
from morphls.stages.twolevel.product import Operation, RuleProduct


class Reading:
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
        return "".join("+" + piece for piece in self.pieces[place:])


_Node = tuple[int, int]
"""A state of the network, and how many pieces of the reading are used."""


class _Plan(NamedTuple):
    """The part of the network that gives one reading, whatever entries of its kinds the reading names."""

    arcs: dict[_Node, list[tuple[Step, _Node]]]
    finals: set[_Node]


_Progress = tuple[int, str, bool]
"""The machine's state, the surface so far, and whether an insertion in it could repeat without end."""


@lru_cache(4096)
def variants(form: Dfa) -> tuple[str, ...]:
    """The members of a finite language, as forms."""
    found = tuple("".join(map(chr, string)) for string in islice(form.strings(), LIMITS.results + 1))
    if len(found) > LIMITS.results:
        raise LimitError("results")
    return found


def forms(slot: Slot, entry: Entry) -> tuple[str, ...]:
    return (entry.form,) if slot.form is None else variants(slot.form)


def spell(machine: RuleProduct, so_far: Iterable[_Progress], form: str, filter_bits: int) -> set[_Progress]:
    """Go on with one morph."""
    ways, spellings = set(so_far), machine.spellings
    for symbol in map(ord, form):
        ways = {
            (spelling.state, surface + spelling.surface, endless or spelling.endless)
            for state, surface, endless in ways
            for spelling in spellings(state, symbol, filter_bits)
        }
        if len(ways) > LIMITS.results:
            raise LimitError("results")
    return ways


class Generator:
    def __init__(self, network: Network, machine: RuleProduct) -> None:
        self._network, self._machine = network, machine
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
        self._plans: dict[tuple[tuple[tuple[int, EntryClass, int], ...], tuple[tuple[int, str], ...]], _Plan] = {}
        self._endings = [{"".join("+" + tag for tag in tags) for tags in row} for row in network.tags]

    def _plan(self, reading: Reading) -> _Plan:
        rests = {place: rest for place in reading.reached if (rest := reading.rest(place)) in self._network.all_tags}
        key = (tuple(reading.entries), tuple(rests.items()))
        if key in self._plans:
            return self._plans[key]
        arcs: dict[_Node, list[tuple[Step, _Node]]] = {}
        entering: dict[_Node, list[_Node]] = {}

        def successors(node: _Node) -> list[_Node]:
            state, place = node
            arcs[node] = [(step, (target, place)) for step, target in self._unnamed[state]] + [
                (step, (target, end))
                for start, entry_class, end in reading.entries
                if start == place
                for step, target in self._named[state].get(entry_class, ())
            ]
            for _, target in arcs[node]:
                entering.setdefault(target, []).append(node)
            return [target for _, target in arcs[node]]

        nodes = reachable([(0, 0)] if rests else [], successors)
        finals = {(state, place) for state, place in nodes if rests.get(place) in self._endings[state]}
        live = reachable(finals, lambda node: entering.get(node, ()))
        plan = _Plan({node: [arc for arc in arcs[node] if arc[1] in live] for node in live}, finals)
        if len(self._plans) > 50_000:
            self._plans.clear()
        self._plans[key] = plan
        return plan

    def generate(self, reading: Reading) -> set[tuple[str, bool]]:
        """Each surface word, with whether it holds a blocking entry."""
        plan = self._plan(reading)
        try:
            return self._generate(plan, reading)
        except LimitError:
            if self.is_endless(reading):
                raise EndlessError from None
            raise

    def has_blocking_word(self, reading: Reading) -> bool:
        """Whether some word of a reading holds a blocking entry. There may be no end to its words."""
        return ("", True) in self._generate(self._plan(reading), reading, spells=False)

    def _generate(self, plan: _Plan, reading: Reading, *, spells: bool = True) -> set[tuple[str, bool]]:
        machine = self._machine
        agenda: list[tuple[_Node, _Progress, bool]] = [((0, 0), (machine.start, "", False), False)] if plan.arcs else []
        seen, found, budget = set(agenda), set(), Budget()
        for node, progress, blocking in agenda:
            state, surface, endless = progress
            if node in plan.finals and machine.accepts(state):
                found.add((normalize("NFC", surface), blocking))
                if endless or len(found) > LIMITS.results:
                    raise EndlessError if endless else LimitError("results")
            for step, target in plan.arcs[node]:
                budget.spend(1 + len(surface) // 8)
                if isinstance(step, Operation):
                    ways = {(to, surface, endless)} if (to := machine.apply(state, step)) != DEAD else set()
                elif step.form is None:
                    listed = {entry.form for entry in reading.entries[node[1], step.entry_class, target[1]]}
                    ways = {way for form in listed for way in spell(machine, [progress], form, step.filter_bits)}
                else:
                    ways = {
                        way
                        for form in variants(step.form)
                        for way in spell(machine, [progress], form, step.filter_bits)
                    }
                    budget.spend(len(ways))
                for way in ways if spells else {(to, "", False) for to, _, _ in ways}:
                    following = (target, way, blocking or (isinstance(step, Slot) and step.entry_class.is_blocking))
                    if following not in seen:
                        seen.add(following)
                        agenda.append(following)
        return found

    def is_endless(self, reading: Reading) -> bool:
        """Whether an affix can repeat in the words of a reading."""
        plan = self._plan(reading)
        return bool(cycles(plan.arcs, lambda node: [target for _, target in plan.arcs[node]]))

    def sequences(
        self, reading: Reading, lexicon: Lexicon, fits: Callable[[tuple[Entry, ...]], bool] = lambda _: True
    ) -> Iterator[tuple[Entry, ...]]:
        """The sequences of entries for a reading whose every start fits, shortest first. It may be endless."""
        plan = self._plan(reading)
        agenda: list[tuple[_Node, tuple[Entry, ...]]] = [((0, 0), ())] if plan.arcs else []
        seen, found, budget = set(agenda), set(), Budget()
        for node, entries in agenda:
            if node in plan.finals and entries not in found:
                found.add(entries)
                yield entries
            for step, target in plan.arcs[node]:
                budget.spend(1 + len(entries))
                longer = [entries]
                if isinstance(step, Slot):
                    named = reading.entries.get((node[1], step.entry_class, target[1]))
                    longer = [(*entries, entry) for entry in named or lexicon.of_class(step.entry_class)]
                for following in ((target, sequence) for sequence in longer if fits(sequence)):
                    if following not in seen:
                        seen.add(following)
                        agenda.append(following)

    def words(self, lexicon: Lexicon) -> Iterator[tuple[Found, str]]:
        """Every reading with each of its words, blocked ones too, perhaps repeated. The network must be finite."""
        machine, network = self._machine, self._network

        def walk(
            state: int, ways: set[_Progress], names: tuple[str, ...], blocking: bool
        ) -> Iterator[tuple[Found, str]]:
            for reached, surface, endless in ways if network.tags[state] else ():
                if machine.accepts(reached):
                    if endless:
                        raise EndlessError
                    for tags in network.tags[state]:
                        yield Found("+".join((*names, *tags)), names, blocking), normalize("NFC", surface)
            for step, target in network.arcs[state]:
                if isinstance(step, Operation):
                    passed = {(to, *way[1:]) for way in ways if (to := machine.apply(way[0], step)) != DEAD}
                    yield from walk(target, passed, names, blocking) if passed else ()
                    continue
                for entry in lexicon.of_class(step.entry_class):
                    checkpoint()
                    spelled = {
                        way for form in forms(step, entry) for way in spell(machine, ways, form, step.filter_bits)
                    }
                    if spelled:
                        longer = names if step.entry_class.is_affix else (*names, entry.name)
                        yield from walk(target, spelled, longer, blocking or step.entry_class.is_blocking)

        return walk(0, {(machine.start, "", False)}, (), False)
