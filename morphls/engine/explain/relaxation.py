"""Analysis under weakened rules, which finds what a rejected word nearly is.

Dropping all rules will not do: where many symbols can be deleted or inserted, almost anything then spells anything.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

from morphls.engine.parsing import WordParser
from morphls.engine.side import Side, Walks
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.dfa import DEAD
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.lexicon import WordNetworks
from morphls.lexicons.unification.network import Network
from morphls.lexicons.unification.slots import Spelled
from morphls.model.stage import Stage
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.rules import Rule, frame
from morphls.stages.twolevel.stage import TwoLevelStage

Arc = tuple[int, Entry | Spelled, int]
"""A morph between two places of a decomposed word."""


class _Forgiving(RuleProduct):
    """Accepts the strings that go against the rules at no more than so many positions, whatever their stretches.

    A state is a set of states of the strict machine, each with the positions forgiven on the way to it. At a forgiven
    position the strict machine is given filter bits under which no rule applies but those that allow every pair.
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


class Relaxation:
    """The weakened rules of one word grammar. Acceptors are disregarded, as they have no single positions."""

    def __init__(self, machine: RuleProduct, placing: Callable[[Stage], Stage]) -> None:
        self._placing = placing
        self._pairs = machine.pairs
        self._rules = [rule for rule in machine.rules if rule.licenses or rule.demands or rule.forbidden]
        self._sides: dict[int, Side] = {}

    @cached_property
    def by_pairs(self) -> Walks:
        """With the feasible pairs and no rule."""
        return Walks(self._placing(TwoLevelStage(RuleProduct(self._pairs))))

    @cached_property
    def _unfiltered(self) -> Walks:
        return Walks(self._placing(TwoLevelStage(RuleProduct(self._pairs, self._rules)))).unfiltered

    def readings(self, parser: WordParser, word: str, forgiven: int) -> list[str]:
        """Those that a word has if some positions are forgiven, with the fewest lexicon entries first."""
        if not isinstance(parser.lexicon.morphotactics.network, Network):
            return []
        if forgiven not in self._sides:
            stage = TwoLevelStage(_Forgiving(self._pairs, self._rules, forgiven))
            self._sides[forgiven] = Side(parser.lexicon, [stage], "")
        branch = parser.branch.varied(below=(), above=())
        branch.lower = self._sides[forgiven]
        found = set(branch.analyze(word, with_blocked=True))
        return sorted(found, key=lambda reading: (max(parser.names(reading).reached), reading))

    def segments(self, parser: WordParser, word: str) -> list[Arc]:
        """The morphs that could spell a decomposed word, if the word grammar joined them with the right features."""
        networks = parser.lexicon.networks
        useful = self._unfiltered.analyser(networks.in_any_order).lattice(word, parser.lexicon).useful()
        arcs = [(before[0], morph, after[0]) for before, row in useful.items() for morph, after in row]
        return networks.with_null_morphs(arcs) if useful else []

    def paired(self, parser: WordParser, word: str) -> list[Arc]:
        """The morphs that the start of a decomposed word leads to by feasible pairs alone, in any order."""
        networks = parser.lexicon.networks
        arriving = self.by_pairs.analyser(networks.in_any_order).lattice(word, parser.lexicon).arriving
        arcs = [(before[0], morph, point[0]) for point, row in arriving.items() for before, morph in row]
        return networks.with_null_morphs(arcs)


def relaxation_of(parser: WordParser) -> Relaxation:
    """It is kept with the networks that it walks, for the rules that were last asked about."""
    networks = parser.lexicon.networks
    machine, relaxation = _KEPT.get(networks, (None, None))
    if relaxation is None or machine is not parser.machine:
        relaxation = Relaxation(parser.machine, networks.placing)
        _KEPT[networks] = (parser.machine, relaxation)
    return relaxation


_KEPT: WeakKeyDictionary[WordNetworks, tuple[RuleProduct, Relaxation]] = WeakKeyDictionary()
