"""Analysis under weakened rules, which finds what a rejected word nearly is.

Dropping all rules will not do: where many symbols can be deleted or inserted, almost anything then spells anything.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

from morphls.engine.analyser import Analyser, Spelled
from morphls.engine.morphology import Engine
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.dfa import DEAD, EPSILON
from morphls.lexicons.unification.entries import Entry, Lexicon
from morphls.lexicons.unification.network import Network, Slot
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Rule, frame

Arc = tuple[int, Entry | Spelled, int]
"""A morph between two places of a decomposed word."""


class _Forgiving(RuleProduct):
    """Accepts the strings that go against the rules at no more than so many positions, whatever their stretches.

    A state is a set of states of the strict machine, each with the positions forgiven on the way to it. At a forgiven
    position the strict machine is given a vector under which no rule applies but those that allow every pair.
    """

    def __init__(self, pairs: Pairs, rules: Sequence[Rule], most: int) -> None:
        super().__init__(pairs, checks_stretches=False)
        unfiltered = max((rule.filter + 1 for rule in rules if rule.filter is not None), default=0)
        filtered = [replace(rule, filter=unfiltered) if rule.filter is None else rule for rule in rules]
        anywhere = frame(pairs.all)
        pardons = [replace(rule, arrow="=>", where=anywhere, filter=unfiltered + 1) for rule in rules if rule.licenses]
        self._strict = RuleProduct(pairs, [*filtered, *pardons])
        self._usual, self._forgiven, self._most = 1 << unfiltered, 2 << unfiltered, most
        self._sets: list[tuple[tuple[int, int], ...]] = []
        self._set_numbers: dict[tuple[tuple[int, int], ...], int] = {}
        self._moves: dict[tuple[int, int, int], int] = {}
        self.start = self._set_number([(self._strict.start, 0)])

    def _set_number(self, members: Iterable[tuple[int, int]]) -> int:
        fewest = dict(sorted((member for member in members if member[0] != DEAD), reverse=True))
        key = tuple(fewest.items())
        if key and key not in self._set_numbers:
            self._set_numbers[key] = len(self._sets)
            self._sets.append(key)
        return self._set_numbers.get(key, DEAD)

    def is_fresh(self, state: int) -> bool:
        return self._strict.is_fresh(self._sets[state][0][0])

    def step(self, state: int, pair: int, filter_bits: int) -> int:
        if (state, pair, filter_bits) not in self._moves:
            step, members = self._strict.step, self._sets[state]
            usual = [(step(at, pair, filter_bits & (self._usual - 1) | self._usual), count) for at, count in members]
            forgiven = [(step(at, pair, self._forgiven), count + 1) for at, count in members if count < self._most]
            self._moves[state, pair, filter_bits] = self._set_number(usual + forgiven)
        return self._moves[state, pair, filter_bits]

    def accepts(self, state: int) -> bool:
        return any(self._strict.accepts(at) for at, _ in self._sets[state])


class Leniency:
    """The weakened analysers of one engine. They disregard twolc rules, which have no single positions."""

    def __init__(self, engine: Engine) -> None:
        self._morphotactics, self._pairs, self._own_forms = engine.morphotactics, engine.machine.pairs, engine.own_forms
        self._rules = [rule for rule in engine.machine.rules if rule.licenses or rule.demands or rule.forbidden]
        self._analysers: dict[int, Analyser] = {}

    def readings(self, word: str, lexicon: Lexicon, forgiven: int) -> list[str]:
        """Those that a decomposed word has if some positions are forgiven, with the fewest lexicon entries first."""
        network = self._morphotactics.network
        if not isinstance(network, Network):
            return []
        if forgiven not in self._analysers:
            self._analysers[forgiven] = Analyser(network, _Forgiving(self._pairs, self._rules, forgiven))
        found = self._analysers[forgiven].analyze(word, lexicon)
        return list(dict.fromkeys(one.reading for one in sorted(found, key=lambda one: (len(one.names), one))))

    @cached_property
    def _segmenter(self) -> Analyser:
        """Takes morphs in any order. A rule with a filter may apply, and need not."""
        rules = [rule for rule in self._rules if rule.filter is None]
        rules += [
            replace(rule, arrow="=>", filter=None) for rule in self._rules if rule.filter is not None and rule.licenses
        ]
        slots = [Slot(entry_class, 0, self._own_forms.get(entry_class)) for entry_class in self._morphotactics.morphs]
        return Analyser(Network([[(slot, 0) for slot in slots]], [[()]], [[]]), RuleProduct(self._pairs, rules))

    def segments(self, word: str, lexicon: Lexicon) -> list[Arc]:
        """The morphs that could spell a decomposed word, if the word grammar joined them with the right features."""
        lattice = self._segmenter.lattice(word, lexicon)
        points = [point for point in lattice if point[0] == len(word) and point[1].tags]
        seen, arcs = set(points), list[Arc]()
        for point in points:
            for before, morph in lattice[point]:
                arcs.append((before[0], morph, point[0]))
                if before not in seen:
                    seen.add(before)
                    points.append(before)
        null = [Spelled(entry_class, form) for entry_class, form in self._own_forms.items() if form == EPSILON]
        places = sorted({place for place, _ in points})
        return list(dict.fromkeys([*arcs, *((place, morph, place) for place in places for morph in null)]))


_KEPT: WeakKeyDictionary[Engine, Leniency] = WeakKeyDictionary()


def leniency_of(engine: Engine) -> Leniency:
    if engine not in _KEPT:
        _KEPT[engine] = Leniency(engine)
    return _KEPT[engine]
