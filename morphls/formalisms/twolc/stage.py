"""All the rules of a twolc file as one stage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.in_parts import in_parts
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import ZERO
from morphls.formalisms.twolc.violations import objection
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.acceptors.lazy import Column, Intersection, intersection
from morphls.model.reasons import Reason
from morphls.model.stage import Arc, Objection, RuleUse, Stage
from morphls.text.place import Place

_BEFORE, _INSIDE, _AFTER = range(3)
"""How many of the word's two edges have been read."""
_PHASES = 3
_VERBS = {"=>": "allows", "<=": "demands", "<=>": "demands", "/<=": "forbids"}


class TwolcStage:
    """Reads lexical symbols and writes surface symbols or, if it is inverted, the other way round.

    The rules see a word as an edge, its pairs and an edge. As in HFST, insertions may stand outside the edges too.
    So a state is a state of the rules together with the number of edges that have been read.
    """

    start = 0

    def __init__(self, rules: RuleSet, is_inverted: bool = False) -> None:
        self.rules, self.is_inverted = rules, is_inverted
        self.name = rules.file.source.path.replace("\\", "/").rpartition("/")[2]
        self.place: Place | None = Place(rules.file, 0, 0)
        self.symbols = rules.alphabet.symbols
        self._arcs: dict[tuple[int, str], Sequence[Arc]] = {}
        self._choices: dict[str, list[tuple[str, Column]]] = {}
        """For each symbol that has been read: what it may become, and where that pair leads."""

    @cached_property
    def product(self) -> Intersection:
        """The strings of pairs, edges included, that obey all the rules."""
        return intersection(self.rules.prohibitions, self.rules.alphabet.all)

    def arcs(self, state: int, symbol: str, filter_bits: int = 0) -> Sequence[Arc]:
        found = self._arcs.get((state, symbol))
        if found is None:
            found = self._arcs[state, symbol] = self._make_arcs(state, symbol)
        return found

    def _make_arcs(self, state: int, symbol: str) -> Sequence[Arc]:
        sources = self._sources(state, symbol)
        found = []
        for output, column in self._choices.get(symbol) or self._list_choices(symbol):
            for phase, source, _ in sources:
                if (target := column[source]) != DEAD:
                    found.append(Arc(output, 0.0, target * _PHASES + phase))
        return tuple(found)

    def _sources(self, state: int, symbol: str) -> list[tuple[int, int, float]]:
        """As `_past_edges`, where a symbol may be read. Only an insertion may stand outside the edges."""
        if symbol == ZERO:
            return [one for one in self._past_edges(state, _AFTER) if one[1] != DEAD]
        if state % _PHASES == _INSIDE:
            return [(_INSIDE, state // _PHASES, 0.0)]
        return [one for one in self._past_edges(state, _INSIDE) if one[0] == _INSIDE]

    def _list_choices(self, symbol: str) -> list[tuple[str, Column]]:
        found = self._choices[symbol] = [(output, self.product.column(pair)) for pair, output in self._pairs(symbol)]
        return found

    def _pairs(self, symbol: str) -> list[tuple[int, str]]:
        """Those that can stand for a symbol, each with its output."""
        return [(pair, self._output(symbol, pair)) for pair in self.rules.alphabet.choices(symbol, self.is_inverted)]

    def _output(self, symbol: str, pair: int) -> str:
        return symbol if pair == OTHER else self.rules.alphabet.sides[pair][0 if self.is_inverted else 1]

    def _past_edges(self, state: int, last: int) -> Iterator[tuple[int, int, float]]:
        """The phase, the state of the rules and the weight: here, and after each further edge up to a phase."""
        source, first = divmod(state, _PHASES)
        total = 0.0
        for phase in range(first, last + 1):
            if phase > first:
                source, weight = self._step(source, EDGE)
                total += weight
            yield phase, source, total

    def _step(self, state: int, pair: int) -> tuple[int, float]:
        return self.product.step(state, pair), 0.0

    def final(self, state: int) -> float | None:
        *_, (_, last, _) = self._past_edges(state, _AFTER)
        return 0.0 if self.product.is_final(last) else None

    def outputs(self, symbol: str) -> list[str]:
        return [output for _, output in self._pairs(symbol)]

    def afresh(self) -> TwolcStage:
        return type(self)(self.rules, self.is_inverted)

    def in_parts(self) -> Sequence[Stage]:
        return in_parts(self.rules, self._pairs)

    def forgiving(self) -> TwolcStage:
        return _ForgivingStage(self.rules, self.is_inverted)

    def _as_written(self, pairs: Sequence[tuple[str, str]]) -> Sequence[tuple[str, str]]:
        return [(output, read) for read, output in pairs] if self.is_inverted else pairs

    def _numbers(self, pairs: Sequence[tuple[str, str]]) -> list[int]:
        numbers = [self.rules.alphabet.number(*pair) for pair in self._as_written(pairs)]
        return [OTHER if number is None else number for number in numbers]

    def applied(self, pairs: Sequence[tuple[str, str]]) -> Iterator[RuleUse]:
        for position, rule in self.rules.applied(self._numbers(pairs)):
            if rule.arrow != "/<=":
                yield RuleUse(position, rule.title, self.rules.place(rule), _VERBS[rule.arrow])

    def objections(self, pairs: Sequence[tuple[str, str]]) -> list[Objection]:
        found: dict[Reason, Objection] = {}
        for violation in self.rules.violations(self._numbers(pairs)):
            constraint = violation.constraint
            uses = tuple(
                RuleUse(violation.start, rule.title, self.rules.place(rule), _VERBS[constraint.arrow])
                for rule in (constraint.rule, *constraint.partners)
            )
            reason = objection(self.rules, self._as_written(pairs), violation)
            found.setdefault(reason, Objection(reason, uses, violation.start == violation.end))
        return list(found.values())


class _ForgivingStage(TwolcStage):
    """An automaton that rejects costs 1 and starts afresh, so that a rule that is broken twice counts twice."""

    @cached_property
    def product(self) -> Intersection:
        return Intersection(self.rules.prohibitions, self.rules.alphabet.all)

    def _make_arcs(self, state: int, symbol: str) -> Sequence[Arc]:
        found = []
        for pair in self.rules.alphabet.choices(symbol, self.is_inverted):
            for phase, source, before in self._sources(state, symbol):
                target, weight = self._step(source, pair)
                found.append(Arc(self._output(symbol, pair), before + weight, target * _PHASES + phase))
        return tuple(found)

    def _step(self, state: int, pair: int) -> tuple[int, float]:
        targets = self.product.advanced(state, pair)
        broken = targets.count(DEAD)
        if broken:
            targets = tuple(max(target, 0) for target in targets)
        return self.product.number(targets), float(broken)

    def final(self, state: int) -> float:
        *_, (_, last, weight) = self._past_edges(state, _AFTER)
        states = zip(self.product.members, self.product.keys[last], strict=True)
        return weight + sum(not member.is_final(own) for member, own in states)
