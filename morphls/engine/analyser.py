"""From surface words to readings: the trie, the network and the rule machine are walked together.

A walk follows all slots at once. The sets of states that it meets are cached, and depend on no entry.
The morphs that it finds after a word's start are remembered too, for as long as the lexicon lives.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

from morphls.fst.acceptors.dfa import DEAD, EPSILON, Dfa
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon, TrieNode
from morphls.lexicons.unification.network import Network, Slot
from morphls.limits import LIMITS, Budget, LimitError
from morphls.stages.twolevel.product import Operation, RuleProduct


class Spelled(NamedTuple):
    """The morphs of a kind that is not listed, in one set of variants."""

    entry_class: EntryClass
    form: Dfa


class Found(NamedTuple):
    reading: str
    names: tuple[str, ...]
    is_blocking: bool


_Runs = tuple[tuple[Spelled, int], ...]
"""The forms that have been followed so far, each with a state."""


class _SpelledNode:
    """As `TrieNode`, for the forms that are automata. Nodes are shared, so that an endless form gives a loop."""

    __slots__ = ("_nodes", "_runs", "children", "ends", "entry_class")

    def __init__(self, runs: _Runs, nodes: dict[_Runs, _SpelledNode]) -> None:
        self._runs, self._nodes = runs, nodes
        self.entry_class = None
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


_Node = TrieNode | _SpelledNode
_Exits = dict[EntryClass | Spelled, list[int]]
_AT_START, _AT_WORD_START, _ONLY_INSERTED, _INSIDE = range(4)


class _Sweep:
    """A point inside a morph: for each vector still possible, the machine's state and the slots that have it."""

    __slots__ = ("after", "exits", "moves", "narrowed", "phase", "runs")

    def __init__(self, runs: frozenset[tuple[int, int, int]], phase: int) -> None:
        self.runs = runs
        self.phase = phase
        self.moves: dict[str, _Moves] = {}
        """By the longest symbol that the surface goes on with."""
        self.after: dict[int, _Sweep | None] = {}
        self.narrowed: dict[EntryClass, _Sweep | None] = {}
        self.exits: dict[EntryClass | int, _Between | None] = {}
        """By the kind of a listed morph, or else by its `id`, as automata are slow to hash."""

    @property
    def groups(self) -> frozenset[int]:
        return frozenset(exits for _, _, exits in self.runs)


_Moves = dict[str, tuple[tuple[_Sweep, int], ...]]
"""For each lexical symbol that may come next: the points that it leads to, each with the characters read.

They are empty until some form goes that way. A symbol that turns out to lead nowhere is left out.
"""


class _Between:
    """A point between morphs."""

    __slots__ = ("starts", "tags")

    def __init__(self, starts: list[tuple[_SpelledNode | frozenset[EntryClass], _Sweep]], tags: list[str]) -> None:
        self.starts = starts
        """The forms that may follow: as a node if they are spelled, and as their kinds if they are listed."""
        self.tags = tags


_Point = tuple[int, _Between]

_Morphs = list[tuple[Entry | Spelled, int, _Between]]
"""Each with the characters that it reads, and the point after it."""

_Known = dict[str, "_Known | _Morphs"]
"""The morphs that start at a point, by as many symbols of the surface as it takes to tell."""

_MOST_REMEMBERED = 1_000_000
"""After how many symbols the remembered walks are forgotten."""


def _is_invisible(slot: Slot) -> bool:
    return slot.entry_class.is_affix and not slot.entry_class.is_blocking and slot.form == EPSILON


class Analyser:
    def __init__(self, network: Network, machine: RuleProduct) -> None:
        self._network, self._machine = network, machine
        pairs = machine.pairs
        texts = pairs.symbols.decomposed
        surfaces = sorted(
            {texts[surface] for _, surface in pairs.sides[2:]} - {""}, key=lambda text: (-len(text), text)
        )
        long = "".join(re.escape(text) + "|" for text in surfaces if len(text) > 1)
        self._longest = re.compile(f"(?=({long}.))", re.DOTALL).findall
        self._by_surface: dict[str, list[int]] = {}
        for pair, (_, surface) in enumerate(pairs.sides[2:], 2):
            self._by_surface.setdefault(texts[surface], []).append(pair)
        self._fitting: dict[str, dict[str, list[tuple[int, int]]]] = {}
        self._untried: dict[str, _Moves] = {}
        self._exits: list[_Exits] = []
        self._groups: list[list[tuple[bool, int, int]]] = []  # by state: listed or not, vector, number of the exits
        self._silent: list[list[tuple[Operation | None, int]]] = []
        for row in network.arcs:
            groups: dict[tuple[bool, int], _Exits] = {}
            self._silent.append([])
            for step, target in row:
                if isinstance(step, Operation) or _is_invisible(step):
                    self._silent[-1].append((step if isinstance(step, Operation) else None, target))
                else:
                    key = step.entry_class if step.form is None else Spelled(step.entry_class, step.form)
                    groups.setdefault((step.form is None, step.filter_bits), {}).setdefault(key, []).append(target)
            self._groups.append([(*key, len(self._exits) + index) for index, key in enumerate(groups)])
            self._exits += groups.values()
        self._nodes: dict[_Runs, _SpelledNode] = {}
        self._kinds, self._root = cache(self._kinds_of), cache(self._root_of)
        self._sweeps: dict[tuple[frozenset[tuple[int, int, int]], int], _Sweep] = {}
        self._betweens: dict[frozenset[tuple[int, int]], _Between] = {}
        self._known: WeakKeyDictionary[Lexicon, defaultdict[_Sweep, _Known]] = WeakKeyDictionary()
        self._remembered = 0
        self._start = self._between([(0, machine.start)])

    def _sweep(self, runs: frozenset[tuple[int, int, int]], phase: int) -> _Sweep | None:
        if not runs:
            return None
        return self._sweeps.get((runs, phase)) or self._sweeps.setdefault((runs, phase), _Sweep(runs, phase))

    def _between(self, states: Iterable[tuple[int, int]]) -> _Between:
        key = frozenset(states)
        if key in self._betweens:
            return self._betweens[key]
        machine, seen, agenda = self._machine, set(key), list(key)
        for place, state in agenda:
            for operation, target in self._silent[place]:
                following = (target, state if operation is None else machine.apply(state, operation))
                if following[1] != DEAD and following not in seen:
                    seen.add(following)
                    agenda.append(following)
        phase = _AT_WORD_START if machine.is_fresh(agenda[0][1]) else _AT_START
        runs = [
            (listed, (state, filter_bits, exits))
            for place, state in seen
            for listed, filter_bits, exits in self._groups[place]
        ]
        tags = {tags for place, state in seen for tags in self._network.tags[place] if machine.accepts(state)}
        starts: list[tuple[_SpelledNode | frozenset[EntryClass], _Sweep]] = []
        if spelled := self._sweep(frozenset(run for is_listed, run in runs if not is_listed), phase):
            starts.append((self._root(spelled.groups), spelled))
        if listed := self._sweep(frozenset(run for is_listed, run in runs if is_listed), phase):
            starts.append((self._kinds(listed.groups), listed))
        between = _Between(starts, ["".join("+" + tag for tag in row) for row in tags])
        return self._betweens.setdefault(key, between)

    def _kinds_of(self, groups: frozenset[int]) -> frozenset[EntryClass]:
        return frozenset(key for number in groups for key in self._exits[number] if isinstance(key, EntryClass))

    def _root_of(self, groups: frozenset[int]) -> _SpelledNode:
        """The start of just those forms that some groups of slots have."""
        forms = {key: 0 for number in sorted(groups) for key in self._exits[number] if isinstance(key, Spelled)}
        return _SpelledNode.of(tuple(forms.items()), self._nodes)

    def _first_moves(self, sweep: _Sweep, ahead: str) -> _Moves:
        if ahead not in self._untried:
            fitting: dict[str, list[tuple[int, int]]] = {}
            for length in range(len(ahead) + 1):
                for pair in self._by_surface.get(ahead[:length], ()):
                    lexical = self._machine.pairs.sides[pair][0]
                    fitting.setdefault(chr(lexical) if lexical else "", []).append((pair, length))
            self._fitting[ahead] = fitting
            self._untried[ahead] = dict.fromkeys(fitting, ())
        return sweep.moves.setdefault(ahead, self._untried[ahead])

    def _follow(self, sweep: _Sweep, ahead: str, symbol: str) -> tuple[tuple[_Sweep, int], ...]:
        """Work out where a lexical symbol leads. The moves are replaced, as they may be shared or in use."""
        found, step = [], self._machine.step
        phase = _INSIDE if symbol or sweep.phase == _INSIDE else _ONLY_INSERTED
        # An insertion at a morph's start belongs to the morph before.
        for pair, length in self._fitting[ahead][symbol] if symbol or sweep.phase != _AT_START else ():
            if pair not in sweep.after:
                runs = [(to, bits, exits) for at, bits, exits in sweep.runs if (to := step(at, pair, bits)) != DEAD]
                sweep.after[pair] = self._sweep(frozenset(runs), phase)
            if (after := sweep.after[pair]) is not None:
                found.append((after, length))
        moves = {**sweep.moves[ahead], symbol: tuple(found)}
        if not found:
            del moves[symbol]
        sweep.moves[ahead] = moves
        return tuple(found)

    def _narrow(self, sweep: _Sweep, entry_class: EntryClass) -> _Sweep | None:
        """Keep only the runs that one kind can end."""
        runs = frozenset([run for run in sweep.runs if entry_class in self._exits[run[2]]])
        narrowed = sweep.narrowed[entry_class] = self._sweep(runs, sweep.phase)
        return narrowed

    def _leave(self, sweep: _Sweep, morph: Entry | Spelled) -> _Between | None:
        key = morph.entry_class if isinstance(morph, Entry) else morph
        states = [(target, state) for state, _, exits in sweep.runs for target in self._exits[exits].get(key, ())]
        return self._between(states) if states and sweep.phase != _ONLY_INSERTED else None

    def _walk(self, root: _Node, start: _Sweep, ahead: Sequence[str], first: int) -> tuple[_Morphs, int, int]:
        """The morphs that start at a position; the last position that was looked at; and the steps taken."""
        found: _Morphs = []
        stack, last, steps = [(root, start, first)], first, 0
        seen: set[tuple[int, _Sweep, int]] = set()
        while stack:
            node, sweep, position = stack.pop()
            steps += 1
            if steps > 200:  # Only alignments that multiply come this far, and repay the bookkeeping.
                if steps > LIMITS.steps:
                    raise LimitError("steps")
                if (id(node), sweep, position) in seen:
                    continue
                seen.add((id(node), sweep, position))
            if position > last:
                last = position
            for morph in node.ends:
                key = morph.entry_class if isinstance(morph, Entry) else id(morph)
                if key not in sweep.exits:
                    sweep.exits[key] = self._leave(sweep, morph)
                if (following := sweep.exits[key]) is not None:
                    found.append((morph, position - first, following))
            text = ahead[position]
            if (moves := sweep.moves.get(text)) is None:
                moves = self._first_moves(sweep, text)
            if (children := node.children) is None:
                children = node.expand()
            for symbol in children if len(children) < len(moves) else moves:
                if symbol in children and symbol in moves:
                    child = children[symbol]
                    entry_class = None if node.entry_class else child.entry_class
                    for after, length in moves[symbol] or self._follow(sweep, text, symbol):
                        if entry_class is None:
                            stack.append((child, after, position + length))
                        elif (
                            only := after.narrowed[entry_class]
                            if entry_class in after.narrowed
                            else self._narrow(after, entry_class)
                        ):
                            stack.append((child, only, position + length))
            if "" in moves:
                for after, length in moves[""] or self._follow(sweep, text, ""):
                    stack.append((node, after, position + length))
        return found, last, steps

    def _remember(self, known: _Known, surface: Sequence[str], morphs: _Morphs) -> None:
        """Keep what a walk found, under the symbols that it looked at."""
        self._remembered += len(surface)
        if self._remembered > _MOST_REMEMBERED:
            self._remembered, self._known = 0, WeakKeyDictionary()
        for text in surface[:-1]:
            known = cast("_Known", known.setdefault(text, {}))
        known[surface[-1]] = morphs

    def lattice(self, word: str, lexicon: Lexicon) -> dict[_Point, list[tuple[_Point, Entry | Spelled]]]:
        """Every point between morphs that the start of a decomposed word leads to, with the morphs that end there."""
        ahead = self._longest(word)
        ahead.append("")
        arriving: dict[_Point, list[tuple[_Point, Entry | Spelled]]] = {(0, self._start): []}
        points, steps_left = list(arriving), LIMITS.steps
        known = self._known.get(lexicon) or self._known.setdefault(lexicon, defaultdict(dict))
        for point in points:
            position, between = point
            for forms, sweep in between.starts:
                morphs, at = known[sweep].get(ahead[position]), position
                while isinstance(morphs, dict):
                    at += 1
                    morphs = morphs.get(ahead[at])
                if morphs is None:
                    root = lexicon.trie_of(forms) if isinstance(forms, frozenset) else forms
                    morphs, last, steps = self._walk(root, sweep, ahead, position)
                    steps_left -= steps
                    if position:  # Endings and the later members of compounds come again; whole words seldom do.
                        self._remember(known[sweep], ahead[position : last + 1], morphs)
                if (steps_left := steps_left - len(morphs)) < 0:
                    raise LimitError("steps")
                for morph, length, following in morphs:
                    target = (position + length, following)
                    if target in arriving:
                        arriving[target].append((point, morph))
                    else:
                        arriving[target] = [(point, morph)]
                        points.append(target)
        return arriving

    def analyze(self, word: str, lexicon: Lexicon) -> set[Found]:
        """The readings of a decomposed word, blocked ones too."""
        arriving = self.lattice(word, lexicon)
        first, length = (0, self._start), len(word)
        found = set()
        for last in arriving:
            if last[0] != length or not last[1].tags:
                continue
            agenda: list[tuple[_Point, tuple[str, ...], bool]] = [(last, (), False)]
            seen = set(agenda)
            budget = None
            for point, names, blocking in agenda:
                if point == first:
                    stem = "+".join(names)
                    found.update([Found(stem + tags if names else tags[1:], names, blocking) for tags in last[1].tags])
                for before, morph in arriving[point]:
                    entry_class = morph.entry_class
                    entries: Sequence[Entry] = (morph,) if isinstance(morph, Entry) else ()
                    if not entries and not entry_class.is_affix:
                        entries = list(lexicon.of_class(entry_class))
                    for longer in [names] if entry_class.is_affix else [(entry.name, *names) for entry in entries]:
                        state = (before, longer, blocking or entry_class.is_blocking)
                        if state not in seen:
                            seen.add(state)
                            agenda.append(state)
                if len(agenda) > 100:
                    budget = budget or Budget()
                    budget.spend(1 + len(names) // 4)
                    if len(found) > LIMITS.results:
                        raise LimitError("results")
        return found
