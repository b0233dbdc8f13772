"""The whole grammar as one transducer: the word network, the lexicon and the rules, walked together."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from morphls.engine.export.blocking import block, readings
from morphls.engine.export.letters import AlignedLexicon, End, Ends, Filling, Rest, Variants
from morphls.engine.morphology import Morphology
from morphls.errors import MorphlsError
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.runtime.clusters import in_canonical_order
from morphls.fst.runtime.graph import Graph, collector_paused
from morphls.fst.runtime.transducer import Transducer
from morphls.lexicons.unification.chart import Lattice, NotRegularError
from morphls.lexicons.unification.network import Morphotactics, Network
from morphls.stages.twolevel.product import Operation

_SILENT, _END = -1, -2
"""In place of a label: a letter that reads and writes nothing, and a letter that is no part of a name or form."""


def compose(
    morphology: Morphology, max_morphs: int | None = None, warn: Callable[[NotRegularError], None] | None = None
) -> Transducer:
    """The minimal transducer from the readings to the words: all, or those with at most so many morphs.

    Raises `NotRegularError` where no transducer has just these. If that is only because words beyond the bound may
    block those within it, and `warn` is given, it is called instead, and these words block none.
    """
    morphotactics = morphology.morphotactics
    with collector_paused():
        graph, irregular = rivals = _Composer(morphotactics.bounded(max_morphs), morphology).build()
        if any(entry_class.is_blocking for entry_class in morphotactics.morphs):
            try:
                if max_morphs is not None:
                    rivals = _Composer(_blockers(morphotactics, max_morphs), morphology).build()
            except NotRegularError as error:
                if warn is None:
                    raise
                warn(error)
            block(graph, irregular, readings(*rivals))
        whole = morphology.with_foreign_words(Transducer.of(graph), max_morphs)
        return Transducer(in_canonical_order(whole.packed))


def _blockers(morphotactics: Morphotactics, most: int) -> Network:
    """At least the words that can block one of so many morphs: they have no more names, but any number of affixes."""
    if isinstance(morphotactics.network, Network):
        return morphotactics.network
    arcs = tuple(
        (
            2 * names + blocks,
            entry_class,
            2 * (names + (not entry_class.is_affix)) + (blocks or entry_class.is_blocking),
        )
        for names, blocks, entry_class in product(range(most + 1), (0, 1), morphotactics.morphs)
        if entry_class.is_affix or names < most
    )
    return morphotactics.over(Lattice(arcs, frozenset(range(1, 2 * most + 2, 2))))


class _History(NamedTuple):
    """What the morphs so far mean for the rest of the word."""

    has_name: bool = False
    is_blocking: bool = False
    is_endless: bool = False


class _Bundle:
    """The slots with one vector that leave a state of the network. The rules cannot tell them apart."""

    def __init__(self, filter_bits: int) -> None:
        self.filter_bits = filter_bits
        self.targets: dict[Filling, list[int]] = {}


_Thread = tuple[_Bundle, int, _History]
"""One way to be inside a morph, with the machine's state."""


class _Front(dict[str, "list[tuple[int, _Front]]"]):
    """All threads that the same text leads to, which are followed as one. Maps a letter to labels and next fronts."""

    __slots__ = ("_move", "exits", "narrowed", "states", "threads")

    def __init__(self, threads: list[_Thread], move: Callable[[_Front, str], list[tuple[int, _Front]]]) -> None:
        self.threads = threads
        self.states: dict[Rest, int] = {}
        """The graph's state for this front with each rest of the lexicon."""
        self.exits: dict[str, list[int]] = {}
        self.narrowed: dict[Ends, _Front] = {}
        """Just the threads that can lead to one of some ends."""
        self._move = move

    def __missing__(self, letter: str) -> list[tuple[int, _Front]]:
        self[letter] = moves = self._move(self, letter)
        return moves


class _Composer:
    """A state of the graph is a *junction* between morphs, or a front with a rest of the lexicon inside one."""

    def __init__(self, network: Network, morphology: Morphology) -> None:
        self._network = network
        self._machine = morphology.machine
        self._lexicon = AlignedLexicon(morphology.lexicon, morphology.machine.pairs.symbols)
        self._graph = Graph()
        self._junctions: dict[tuple[int, int, _History], int] = {}
        self._open_junctions: list[tuple[int, int, _History]] = []
        self._open_states: list[tuple[int, _Front, Rest]] = []
        self._fronts: dict[frozenset[_Thread], _Front] = {}
        self._bundles: dict[tuple[int, bool], list[_Bundle]] = {}
        self._endings: dict[tuple[tuple[str, ...], _History], int] = {}
        self._blocking_finals: set[int] = set()

    def build(self) -> tuple[Graph, set[int]]:
        """A deterministic graph, and apart from its final states those of the words that block."""
        graph = self._graph
        graph.link(graph.state(), self._junction(0, self._machine.start, _History()))
        while self._open_junctions or self._open_states:
            while self._open_junctions:
                self._leave(*self._open_junctions.pop())
            self._read_morphs()
        # The fronts refer to each other, and would stay in memory until the collector runs again.
        for front in self._fronts.values():
            front.clear()
            front.states.clear()
            front.narrowed.clear()
        graph.determinise(self._blocking_finals)
        return graph, self._blocking_finals

    def _junction(self, place: int, state: int, history: _History) -> int:
        key = (place, state, history)
        if key not in self._junctions:
            self._junctions[key] = self._graph.state()
            self._open_junctions.append(key)
        return self._junctions[key]

    def _leave(self, place: int, state: int, history: _History) -> None:
        """Lead on from a junction, past any brackets, to the tags and into the next morphs."""
        graph, network, machine = self._graph, self._network, self._machine
        source = self._junctions[place, state, history]
        reached = [(place, state)]
        seen = set(reached)
        for place, state in reached:
            graph.budget.spend()
            if network.tags[place] and machine.accepts(state):
                for tags in network.tags[place]:
                    graph.link(source, self._ending(tags, history))
            for step, target in network.arcs[place]:
                if isinstance(step, Operation) and (after := (target, machine.apply(state, step))) not in seen:
                    seen.add(after)
                    reached += [after] * (after[1] != DEAD)
        for is_affix in (True, False):
            within = history if is_affix else history._replace(has_name=True)
            threads = [(bundle, state, within) for place, state in reached for bundle in self._slots(place, is_affix)]
            if threads:
                fillings = dict.fromkeys(filling for bundle, _, _ in threads for filling in bundle.targets)
                first = self._state(self._front(threads), self._lexicon.start(tuple(fillings)))
                graph.arc(source, "+" if history.has_name and not is_affix else "", "", first)

    def _slots(self, place: int, is_affix: bool) -> list[_Bundle]:
        if (place, is_affix) not in self._bundles:
            bundles: dict[int, _Bundle] = {}
            for step, target in self._network.arcs[place]:
                if not isinstance(step, Operation) and step.entry_class.is_affix == is_affix:
                    bundle = bundles.setdefault(step.filter_bits, _Bundle(step.filter_bits))
                    bundle.targets.setdefault((step.entry_class, step.form), []).append(target)
            self._bundles[place, is_affix] = list(bundles.values())
        return self._bundles[place, is_affix]

    def _ending(self, tags: tuple[str, ...], history: _History) -> int:
        """A state that reads the tags and ends the word."""
        if history.is_endless:
            raise MorphlsError("the rules let insertions repeat without end, so a reading has infinitely many words")
        if (tags, history) not in self._endings:
            self._endings[tags, history] = first = self._graph.state()
            last = self._graph.state()
            texts = ["+" + tag if index or history.has_name else tag for index, tag in enumerate(tags)]
            self._graph.path(first, [(text, "") for text in texts], last)
            (self._blocking_finals if history.is_blocking else self._graph.finals).add(last)
        return self._endings[tags, history]

    def _front(self, threads: list[_Thread]) -> _Front:
        key = frozenset(threads)
        if key not in self._fronts:
            self._graph.budget.spend(len(threads))
            self._fronts[key] = _Front(list(dict.fromkeys(threads)), self._move)
        return self._fronts[key]

    def _move(self, front: _Front, letter: str) -> list[tuple[int, _Front]]:
        meaning = self._lexicon.meanings[letter]
        if not isinstance(meaning, tuple):
            return [(_END, front)]
        piece, symbol = meaning
        if not symbol:
            return [(self._graph.label(piece, ""), front)]
        by_surface: dict[str, list[_Thread]] = {}
        for bundle, state, history in front.threads:
            for way in self._machine.spellings(state, ord(symbol), bundle.filter_bits):
                after = history._replace(is_endless=True) if way.endless else history
                by_surface.setdefault(way.surface, []).append((bundle, way.state, after))
        return [
            (self._graph.label(piece, surface) if piece or surface else _SILENT, self._front(threads))
            for surface, threads in by_surface.items()
        ]

    def _narrow(self, front: _Front, ends: Ends) -> _Front:
        """Drop the threads that no entry of a branch of the lexicon can end, before the rules are asked about them."""
        fillings = {self._lexicon.filling_of(end) for end in ends}
        threads = [thread for thread in front.threads if not fillings.isdisjoint(thread[0].targets)]
        front.narrowed[ends] = found = self._front(threads)
        return found

    def _state(self, front: _Front, rest: Rest) -> int:
        if rest not in front.states:
            front.states[rest] = self._graph.state()
            self._open_states.append((front.states[rest], front, rest))
        return front.states[rest]

    def _read_morphs(self) -> None:
        """Give arcs to all states inside morphs. Nearly all the time of a large lexicon is spent here."""
        graph, agenda, branches = self._graph, self._open_states, self._lexicon.branches
        rows = graph.rows
        counted = len(rows)
        while agenda:
            source, whole, rest = agenda.pop()
            row = rows[source]
            for letter, tail, ends in ((rest[0], rest[1:], None),) if isinstance(rest, str) else branches(rest):
                front = whole
                if ends is not None:
                    front = whole.narrowed[ends] if ends in whole.narrowed else self._narrow(whole, ends)
                for label, following in front[letter]:
                    if label == _END:
                        graph.links.setdefault(source, []).extend(self._exit(front, letter))
                        continue
                    count = len(rows)
                    target = following.states.setdefault(tail, count)
                    if target == count:
                        rows.append({})
                        agenda.append((target, following, tail))
                        if count > counted + 4096:
                            graph.budget.spend(count - counted)
                            counted = count
                    if label == _SILENT:
                        graph.link(source, target)
                    elif row.setdefault(label, target) != target:
                        graph.labelled_arc(source, label, target)

    def _exit(self, front: _Front, letter: str) -> list[int]:
        """The states that follow an entry's last letter."""
        found = front.exits.get(letter)
        if found is None:
            meaning = self._lexicon.meanings[letter]
            if isinstance(meaning, Variants):
                found = [self._state(front, meaning)]
            else:
                assert isinstance(meaning, End)
                is_blocking = meaning.filling[0].is_blocking
                found = [
                    self._junction(target, state, history._replace(is_blocking=history.is_blocking or is_blocking))
                    for bundle, state, history in front.threads
                    for target in bundle.targets.get(meaning.filling, ())
                ]
            front.exits[letter] = found
        return found
