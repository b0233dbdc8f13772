"""From a word to the morphs that spell it: the tries, the network and the stages below are walked together.

A walk follows all slots at once. The sets of states that it meets are cached, and depend on no entry.
The morphs that it finds after a word's start are remembered too, for as long as the entries stay the same.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast
from unicodedata import combining, normalize
from weakref import WeakKeyDictionary

from morphls.engine.scout import Live, Scout
from morphls.engine.speller import Speller, text_of
from morphls.fst.acceptors.alphabet import mark_orders
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.model.lexicon import Bundle, Lexicon, Network, Symbols, TrieNode
from morphls.model.stage import Pairwise

_AT_START, _AT_WORD_START, _ONLY_INSERTED, _INSIDE = range(4)

_Run = tuple[int, Bundle]
"""A state of the stages, and the slots that have led to it."""


class OneWordTrie:
    """A trie that is made for one word, so that no walk through it is remembered."""


class _Sweep:
    """A point inside a morph."""

    __slots__ = ("after", "exits", "moves", "narrowed", "phase", "runs", "states")

    def __init__(self, runs: frozenset[_Run], phase: int) -> None:
        self.runs = runs
        self.states = tuple([state for state, _ in runs])
        self.phase = phase
        self.moves: dict[str, _Moves] = {}
        """By the longest symbol that the surface goes on with."""
        self.after: dict[tuple[str, str], _Sweep | None] = {}
        """By a key of the trie and what is written for it."""
        self.narrowed: dict[Hashable, _Sweep | None] = {}
        self.exits: dict[Hashable, Between | None] = {}
        """Both by filling."""


_Moves = dict[str, tuple[tuple[_Sweep, int], ...]]
"""For each key that may come next: the points that it leads to, each with the characters read.

They are empty until some form goes that way. A key that turns out to lead nowhere is left out.
"""


class _Start:
    """Where the walk through one shelf begins."""

    __slots__ = ("bundles", "shelf", "sweep")

    def __init__(self, shelf: Hashable, sweep: _Sweep) -> None:
        self.shelf, self.sweep = shelf, sweep
        self.bundles = frozenset([bundle for _, bundle in sweep.runs])


class Between:
    """A point between morphs."""

    __slots__ = ("endings", "starts", "unspelled")

    def __init__(self, starts: list[_Start], endings: list[Symbols], unspelled: list[tuple[int, Symbols]]) -> None:
        self.starts = starts
        self.endings = endings
        """Those of the words that may end here."""
        self.unspelled = unspelled
        """The same for words with no symbol at all, each with the state in which insertions alone must spell it."""


Point = tuple[int, Between]
"""With a position in the word."""


class Lattice(NamedTuple):
    """The morphs that the start of a word leads to."""

    start: Point
    arriving: dict[Point, list[tuple[Point, Any]]]
    """The morphs that end at each point, and where they begin."""
    ends: list[tuple[Point, Sequence[Symbols]]]
    """The points at which the whole word is spelled, with their endings."""
    furthest: int = 0
    """The last position in the word that any morph has come to."""

    def useful(self) -> dict[Point, list[tuple[Any, Point]]]:
        """The morphs that lead on to an end, by where they begin."""
        points = [point for point, _ in self.ends]
        leaving: dict[Point, list[tuple[Any, Point]]] = {point: [] for point in points}
        for point in points:
            for before, morph in self.arriving[point]:
                if before not in leaving:
                    leaving[before] = []
                    points.append(before)
                leaving[before].append((morph, point))
        return leaving


_Morphs = list[tuple[Any, int, Between]]
"""Each with the characters that it reads, and the point after it."""

_Known = dict[str, "_Known | _Morphs"]
"""The morphs that start at a point, by as many symbols of the surface as it takes to tell."""

_UNSCOUTED_SHARE = 100
"""Once a word has taken more than this part of its steps, all are walked behind a scout."""
_BEGINNINGS_SHARE = 10

_MOST_REMEMBERED = 1_000_000
"""After how many symbols the remembered walks are forgotten."""


class Analyser:
    def __init__(self, network: Network, speller: Speller) -> None:
        self._network, self._speller, self._stage = network, speller, speller.stage
        self._symbols = {"": "", **network.alphabet}
        self._by_surface: dict[str, list[str]] = {}
        self._pairwise = self._stage if isinstance(self._stage, Pairwise) else None
        self._outputs: dict[str, list[tuple[str, str]]] = {}
        for key, symbol in self._symbols.items():
            self._outputs[key] = [(output, text_of(output)) for output in dict.fromkeys(self._stage.outputs(symbol))]
            for text in dict.fromkeys(text for _, text in self._outputs[key]):
                self._by_surface.setdefault(text, []).append(key)
        self._has_loose_marks = any(text and combining(text[0]) for text in self._by_surface)
        long = sorted((text for text in self._by_surface if len(text) > 1), key=lambda text: (-len(text), text))
        self._longest = re.compile(f"(?=({''.join(re.escape(text) + '|' for text in long)}.))", re.DOTALL).findall
        self._untried: dict[str, _Moves] = {}
        self._sweeps: dict[tuple[frozenset[_Run], int], _Sweep] = {}
        self._starts: dict[tuple[Hashable, _Sweep], _Start] = {}
        self._betweens: dict[frozenset[tuple[Hashable, int]], Between] = {}
        self._known: WeakKeyDictionary[object, defaultdict[_Start, _Known]] = WeakKeyDictionary()
        self._remembered = 0
        self._scout: Scout | None = None
        self._start = self._between([(network.start, speller.start)])

    def __len__(self) -> int:
        """How much it has learnt of the stages."""
        return len(self._sweeps) + len(self._betweens) + (0 if self._scout is None else len(self._scout))

    def orders(self, word: str) -> list[str]:
        """A word, decomposed, in each order in which the stages might write its combining marks."""
        word = normalize("NFD", word)
        return mark_orders(word) if self._has_loose_marks else [word]

    def _sweep(self, runs: frozenset[_Run], phase: int) -> _Sweep:
        return self._sweeps.get((runs, phase)) or self._sweeps.setdefault((runs, phase), _Sweep(runs, phase))

    def _between(self, states: Iterable[tuple[Hashable, int]]) -> Between:
        """From states of the network, each with one of the speller."""
        key = frozenset(states)
        if key in self._betweens:
            return self._betweens[key]
        network, seen, agenda = self._network, set(key), list(key)
        for place, state in agenda:
            for bracket, target in network.silent(place):
                after = state if bracket is None else self._speller.after(state, bracket)
                if after is not None and (target, after) not in seen:
                    seen.add((target, after))
                    agenda.append((target, after))
        is_word_start = agenda[0][1] < 0
        shelves: dict[Hashable, list[_Run]] = {}
        endings: dict[Symbols, None] = {}
        unspelled = []
        for place, marked in agenda:
            state = max(marked, ~marked)
            for shelf, bundle in network.bundles(place):
                shelves.setdefault(shelf, []).append((state, bundle))
            for ending in network.endings(place):
                if is_word_start:
                    unspelled.append((state, ending))
                elif self._stage.final(state) is not None:
                    endings[ending] = None
        starts = []
        for shelf, runs in shelves.items():
            sweep = self._sweep(frozenset(runs), _AT_WORD_START if is_word_start else _AT_START)
            starts.append(
                self._starts.get((shelf, sweep)) or self._starts.setdefault((shelf, sweep), _Start(shelf, sweep))
            )
        return self._betweens.setdefault(key, Between(starts, list(endings), unspelled))

    def _untried_moves(self, ahead: str) -> _Moves:
        if ahead not in self._untried:
            keys = (key for length in range(len(ahead) + 1) for key in self._by_surface.get(ahead[:length], ()))
            self._untried[ahead] = dict.fromkeys(keys, ())
        return self._untried[ahead]

    def _after(self, sweep: _Sweep, key: str, output: str) -> _Sweep | None:
        if not key and sweep.phase == _AT_START:  # An insertion at a morph's start belongs to the morph before.
            return None
        symbol = self._symbols[key]
        if self._pairwise is not None:
            step = self._pairwise.pair_step(symbol, output)
            runs = [(to, bundle) for at, bundle in sweep.runs if (to := step(at, bundle.filter_bits)) is not None]
        else:
            arcs = self._stage.arcs
            runs = [
                (arc.target, bundle)
                for at, bundle in sweep.runs
                for arc in arcs(at, symbol, bundle.filter_bits)
                if arc.output == output
            ]
        phase = _INSIDE if key or sweep.phase == _INSIDE else _ONLY_INSERTED
        return self._sweep(frozenset(runs), phase) if runs else None

    def _follow(self, sweep: _Sweep, ahead: str, key: str) -> tuple[tuple[_Sweep, int], ...]:
        """Work out where a key leads. The moves are replaced, as they may be shared or in use."""
        ways = []
        for output, text in self._outputs[key]:
            if ahead.startswith(text):
                if (key, output) not in sweep.after:
                    sweep.after[key, output] = self._after(sweep, key, output)
                if (after := sweep.after[key, output]) is not None:
                    ways.append((after, len(text)))
        found = tuple(ways)
        moves = {**sweep.moves[ahead], key: found}
        if not found:
            del moves[key]
        sweep.moves[ahead] = moves
        return found

    def _narrow(self, sweep: _Sweep, filling: Hashable) -> _Sweep | None:
        """Keep only the runs that one filling can end."""
        runs = frozenset([run for run in sweep.runs if filling in run[1].targets])
        narrowed = sweep.narrowed[filling] = self._sweep(runs, sweep.phase) if runs else None
        return narrowed

    def _leave(self, sweep: _Sweep, filling: Hashable) -> Between | None:
        if sweep.phase == _ONLY_INSERTED:
            return None
        states = [
            (target, ~state if sweep.phase == _AT_WORD_START else state)
            for state, bundle in sweep.runs
            for target in bundle.targets.get(filling, ())
        ]
        return self._between(states) if states else None

    def _walk(
        self, root: TrieNode, start: _Sweep, ahead: Sequence[str], first: int, live: Live | None
    ) -> tuple[_Morphs, int, int]:
        """The morphs that start at a position; the last position that was looked at; and the steps taken."""
        found: _Morphs = []
        stack, last, steps = [(root, start, first)], first, 0
        seen: set[tuple[int, _Sweep, int]] = set()
        while stack:
            node, sweep, position = stack.pop()
            if live is not None and live[position].isdisjoint(sweep.states):
                continue
            steps += 1
            if steps > 200:  # Only alignments that multiply come this far, and repay the bookkeeping.
                if steps > LIMITS.steps:
                    raise LimitError("steps")
                if (id(node), sweep, position) in seen:
                    continue
                seen.add((id(node), sweep, position))
                checkpoint()
            if position > last:
                last = position
            for morph in node.ends:
                filling = morph.filling
                if filling not in sweep.exits:
                    sweep.exits[filling] = self._leave(sweep, filling)
                if (following := sweep.exits[filling]) is not None:
                    found.append((morph, position - first, following))
            text = ahead[position]
            if (moves := sweep.moves.get(text)) is None:
                moves = sweep.moves.setdefault(text, self._untried_moves(text))
            if (children := node.children) is None:
                children = node.expand()
            for key in children if len(children) < len(moves) else moves:
                if key not in children or key not in moves:
                    continue
                child = children[key]
                filling = None if node.filling else child.filling
                for after, length in moves[key] or self._follow(sweep, text, key):
                    if filling is None:
                        stack.append((child, after, position + length))
                    elif only := after.narrowed[filling] if filling in after.narrowed else self._narrow(after, filling):
                        stack.append((child, only, position + length))
            if "" in moves:
                for after, length in moves[""] or self._follow(sweep, text, ""):
                    stack.append((node, after, position + length))
        return found if steps < 20 else list(dict.fromkeys(found)), last, steps

    def _remember(self, known: _Known, surface: Sequence[str], morphs: _Morphs) -> None:
        """Keep what a walk found, under the symbols that it looked at."""
        self._remembered += len(surface)
        if self._remembered > _MOST_REMEMBERED:
            self._remembered, self._known = 0, WeakKeyDictionary()
        for text in surface[:-1]:
            known = cast("_Known", known.setdefault(text, {}))
        known[surface[-1]] = morphs

    def lattice(self, word: str, lexicon: Lexicon, most_steps: int | None = None) -> Lattice:
        """Of a decomposed word, with at least the morphs that lead to its end. Flag diacritics are not looked at."""
        ahead, steps = [*self._longest(word), ""], most_steps or LIMITS.steps
        if not lexicon.may_be_scouted:
            return self._lattice(word, ahead, lexicon, steps, None)
        if self._scout is None:
            with suppress(LimitError):
                return self._lattice(word, ahead, lexicon, steps // _UNSCOUTED_SHARE, None)
            self._scout = Scout(self._network, lexicon, self._stage)
        keys = {text: frozenset(self._untried_moves(text)) for text in set(ahead)}
        return self._lattice(word, ahead, lexicon, steps, self._scout.live(ahead, keys, steps))

    def beginnings(self, word: str, lexicon: Lexicon) -> Lattice:
        """The same, with all the morphs that its start leads to."""
        return self._lattice(word, [*self._longest(word), ""], lexicon, LIMITS.steps // _BEGINNINGS_SHARE, None)

    def _lattice(
        self, word: str, ahead: Sequence[str], lexicon: Lexicon, steps_left: int, live: Live | None
    ) -> Lattice:
        """With `live`, the walks keep to its states. They then hold for this word only, and are not remembered."""
        first = (0, self._start)
        arriving: dict[Point, list[tuple[Point, Any]]] = {first: []}
        ends: list[tuple[Point, Sequence[Symbols]]] = []
        points, size = [first], len(word)
        known = self._known.get(lexicon.entries) or self._known.setdefault(lexicon.entries, defaultdict(dict))
        furthest = 0
        for point in points:
            position, between = point
            if between.endings and position == size:
                ends.append((point, between.endings))
            elif between.unspelled and (endings := self._inserted_alone(word, between)):
                ends.append((point, endings))
            for start in between.starts:
                morphs, at = None if live else known[start].get(ahead[position]), position
                while isinstance(morphs, dict):
                    at += 1
                    morphs = morphs.get(ahead[at])
                if morphs is None:
                    root = lexicon.trie(self._network, start.shelf, start.bundles)
                    morphs, at, steps = self._walk(root, start.sweep, ahead, position, live)
                    steps_left -= steps
                    comes_again = position or at < 2  # Endings and later members of compounds do; stems seldom.
                    if comes_again and not live and not isinstance(root, OneWordTrie):
                        self._remember(known[start], ahead[position : at + 1], morphs)
                if at > furthest:
                    furthest = at
                if (steps_left := steps_left - len(morphs)) < 0:
                    raise LimitError("steps")
                for morph, length, following in morphs:
                    target = (position + length, following)
                    if target in arriving:
                        arriving[target].append((point, morph))
                    else:
                        arriving[target] = [(point, morph)]
                        points.append(target)
        return Lattice(first, arriving, ends, furthest)

    def _inserted_alone(self, word: str, between: Between) -> list[Symbols]:
        """The endings of the words that have no lexical symbol, and that insertions spell as this one."""
        agenda = [(state, 0, ending) for state, ending in between.unspelled]
        seen = set(agenda)
        for state, position, ending in agenda:
            for output, _, target in self._stage.arcs(state, "", 0):
                following = (target, position + len(text_of(output)), ending)
                if word.startswith(text_of(output), position) and following not in seen:
                    seen.add(following)
                    agenda.append(following)
        whole = (ending for state, at, ending in agenda if at == len(word) and self._stage.final(state) is not None)
        return list(dict.fromkeys(whole))
