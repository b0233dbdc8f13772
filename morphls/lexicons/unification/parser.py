"""Builds signs from actual morphs or words, keeping the whole tree with all origins. For single inputs only."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from morphls.features.graph import Clash, Graph
from morphls.features.signature import Signature
from morphls.features.solver import settle
from morphls.features.structure import Structure
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.waiting import decided_early, footprint, outlines
from morphls.limits import Budget
from morphls.stages.twolevel.product import STRETCH_FEATURES

T = TypeVar("T")

_FEW_SIGNS = 12
"""Up to how many signs with one tree even those are kept that are alike."""


class Part(NamedTuple):
    """A sign in a tree: the rule that built it, if any, and the range of leaves that it covers."""

    rule: Combination | None
    first: int
    end: int


@dataclass(frozen=True)
class Sign(Generic[T]):
    """The structure has one root per part, mothers before daughters."""

    start: int
    end: int
    structure: Structure
    leaves: tuple[T, ...]
    parts: tuple[Part, ...]
    since_growth: tuple[object, ...] = ()
    """The rules used since the sign last grew longer. None is used more than twice, or there would be no end."""


@dataclass(frozen=True)
class Attempt(Generic[T]):
    """A daughter that a rule would not take after those that it had taken."""

    rule: Combination
    taken: tuple[Sign[T], ...]
    refused: Sign[T]
    clash: Clash


@dataclass(frozen=True)
class _Partial(Generic[T]):
    rule: Combination
    structure: Structure
    """The rule's roots, then the inner parts of the daughters so far."""
    taken: tuple[Sign[T], ...]


def leaf(start: int, end: int, content: T, structure: Structure) -> Sign[T]:
    return Sign(start, end, structure, (content,), (Part(None, 0, 1),))


class Parser(Generic[T]):
    """`signs` are all that the rules build over the leaves; `attempts` say why they build no more."""

    def __init__(
        self,
        signature: Signature,
        rules: Sequence[Combination],
        leaves: Iterable[Sign[T]],
        watched: frozenset[str] | None = None,
    ) -> None:
        """Given the features that tests on morphs watch, one of many signs stands for all that look alike to them."""
        self._watched = None if watched is None else watched.union(STRETCH_FEATURES)
        self._trees: Counter[Hashable] = Counter()
        self._seen: set[Hashable] = set()
        self.signs: list[Sign[T]] = []
        self.attempts: list[Attempt[T]] = []
        self._signature = signature
        self._agenda: list[Sign[T] | _Partial[T]] = list(leaves)
        self._budget = Budget()
        starts: list[_Partial[T]] = [_Partial(rule, one, ()) for rule in rules for one in rule.alternatives]
        by_start: dict[int, list[Sign[T]]] = {}
        by_end: dict[int, list[_Partial[T]]] = {}
        for item in self._agenda:
            if isinstance(item, Sign):
                self.signs.append(item)
                by_start.setdefault(item.start, []).append(item)
                for partial in [*starts, *by_end.get(item.start, ())]:
                    self._take(partial, item)
            else:
                by_end.setdefault(item.taken[-1].end, []).append(item)
                for sign in by_start.get(item.taken[-1].end, ()):
                    self._take(item, sign)

    def _take(self, partial: _Partial[T], sign: Sign[T]) -> None:
        place = partial.structure.roots[1 + len(partial.taken)]
        if not partial.structure.nodes[place][0] & sign.structure.code:
            return
        self._budget.spend(4 + (len(partial.structure.nodes) + len(sign.structure.nodes)) // 8)
        graph = Graph.of(self._signature, partial.structure)
        clashes: list[Clash] = []
        try:
            graph.roots += graph.add([place], sign.structure)
            results = settle(graph, clashes)
        except Clash as clash:
            results, clashes = [], [clash]
        if not results and clashes:
            clashes[0].graph.roots = [place]
            self.attempts.append(Attempt(partial.rule, partial.taken, sign, clashes[0]))
        taken = (*partial.taken, sign)
        for result in results:
            if len(taken) < len(partial.rule.daughters):
                self._agenda.append(_Partial(partial.rule, result.freeze(), taken))
            else:
                self._finish(partial.rule, result, taken)

    def _finish(self, rule: Combination, graph: Graph, daughters: tuple[Sign[T], ...]) -> None:
        start, end = daughters[0].start, daughters[-1].end
        used = [old for sign in daughters if (sign.start, sign.end) == (start, end) for old in sign.since_growth]
        if used.count(rule) > 1:
            return
        leaves = tuple(content for sign in daughters for content in sign.leaves)
        roots, parts = [graph.roots[0]], [Part(rule, 0, len(leaves))]
        inner, offset = iter(graph.roots[1 + len(daughters) :]), 0
        for root, sign in zip(graph.roots[1:], daughters, strict=False):
            roots += [root, *(next(inner) for _ in sign.parts[1:])]
            parts += [Part(part.rule, part.first + offset, part.end + offset) for part in sign.parts]
            offset += len(sign.leaves)
        for case in self._distinct(graph, roots, (start, end, leaves, tuple(parts))):
            self._agenda.append(Sign(start, end, case.freeze(roots), leaves, tuple(parts), (*used, rule)))

    def _distinct(self, graph: Graph, roots: Sequence[int], tree: Hashable) -> Iterator[Graph]:
        """The cases of a sign that are worth keeping. The alternatives of its morphs would else multiply."""
        if self._watched is None:
            yield graph
            return
        self._trees[tree] += 1
        if self._trees[tree] <= _FEW_SIGNS:
            yield graph
            return
        below = outlines(graph, roots[1:])
        for case in decided_early(graph, roots[0], below, self._watched):
            if (key := (tree, footprint(case, roots[:1], below, self._watched))) not in self._seen:
                self._seen.add(key)
                yield case
