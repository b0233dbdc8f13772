"""What all of a grammar's feature structures obey: types, their constraints, and principles."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from morphls.features.description import Description, evaluate
from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import Hierarchy, subsumes
from morphls.features.languages import Languages
from morphls.features.solver import settle_types
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.fst.acceptors.alphabet import Pairs
from morphls.limits import LIMITS, LimitError
from morphls.query.tracking import Queries, Results, TrackedNames, note, note_everything, untracked
from morphls.text.place import Origin

T = TypeVar("T")

_STALE_SHARE = 4


@dataclass(frozen=True)
class Principle:
    name: str
    condition: Test
    consequence: tuple[Structure, ...]


class Kept:
    """What the signatures of one grammar's versions share."""

    def __init__(self, log: list[Hashable] | None = None) -> None:
        self.log = log
        self.results: Results = {}
        self.own_bits: Mapping[str, int] = {}
        """Of the last hierarchy."""
        self._last: Queries | None = None
        self._most_used = 0

    def begin(self, queries: Queries) -> None:
        """Start a new version, and forget all results if most of them must be stale."""
        self._most_used = max(self._most_used, self._last.used if self._last else 0)
        if len(self.results) > _STALE_SHARE * self._most_used:
            self.results.clear()
        self._last = queries


def _placed(structures: Sequence[Structure]) -> object:
    """Equal only if the structures also have their values from the same places."""
    return [(structure, structure.origins) for structure in structures]


class Signature:
    def __init__(
        self, hierarchy: Hierarchy, introducers: dict[str, int], pairs: Pairs, kept: Kept | None = None
    ) -> None:
        self.hierarchy = hierarchy
        self.introducers = TrackedNames(introducers)
        """For each feature, the code of the type that introduces it."""
        self.languages = Languages(pairs, *(hierarchy.codes[name] for name in ("string", "symbols", "pairs")))
        self.descriptions: dict[str, Callable[[], Description]] = {}
        """What each type says. Asked for late, since a pattern in one type may need the segments of another."""
        self.origins: dict[str, Origin] = {}
        self._principles: list[Principle] = []
        self.results_of: dict[str, Results] = {}
        """Where the constraint of each type is kept for later versions of the grammar."""
        self.clashes: dict[int, Clash] = {}
        """Why a type has no constraint."""
        self._constraints: dict[int, tuple[Structure, ...]] = {}
        self._under_way: set[int] = set()
        self._lock = threading.RLock()
        self._within: dict[int, frozenset[int]] = {}
        self._principled: dict[int, bool] = {}
        self._kept = kept or Kept()
        facts: dict[str, Callable[[Any], object]] = {
            "basis": lambda _: (hierarchy.top, hierarchy.enum_codes, self.languages.code),
            "name": lambda name: (hierarchy.codes.get(name), introducers.get(name)),
            "symbols": lambda _: pairs.symbols,
            "pairs": lambda _: pairs,
            "principles": lambda _: [
                (one.name, *map(_placed, (one.condition, one.consequence))) for one in self.principles
            ],
            "constraint": self._constraint_as_fact,
            "eager": self._eagerness,
            "within": self.within,
            "principled": self.is_principled,
        }
        self.queries = Queries(facts, self._kept.log)
        self._kept.begin(self.queries)

    def ask(self, results: Results, key: Hashable, work: Callable[[], T], keep: Callable[[], bool] = lambda: True) -> T:
        """A tracked query that works with feature structures."""

        def noted() -> T:
            note("basis")
            return work()

        return self.queries(results, key, noted, keep)

    def remember(self, key: Hashable, work: Callable[[], T]) -> T:
        """As `ask`, for a result that belongs to no one declaration, such as a join."""
        return self.ask(self._kept.results, key, work)

    @property
    def principles(self) -> list[Principle]:
        note("principles")
        return self._principles

    @principles.setter
    def principles(self, principles: list[Principle]) -> None:
        self._principles = principles
        self.queries.forget_facts()

    def discard(self, name: str) -> None:
        """Make a type impossible, because of a fault that is reported at it."""
        self._constraints[self.hierarchy.codes[name]] = ()
        self.queries.forget_facts()

    def is_eager(self, code: int, other: int) -> bool:
        """Whether a featureless node that a merge with a node of type `other` narrowed to `code` must be expanded.

        It must if the constraint may speak of the node's own value, or may be inconsistent with nobody having said so.
        """
        note("eager", code)
        eager = self._eagerness(code)
        return code != other if eager is None else eager

    def _eagerness(self, code: int) -> bool | None:
        """None for a synthesised bound, which is expanded where it is new."""
        is_text = subsumes(self.languages.code, code)
        if code in self.hierarchy.declared:
            return self._constraints.get(code) == () or (is_text and self.hierarchy.declared[code] in self.descriptions)
        return False if is_text or self.hierarchy.is_enum(code) else None

    def constraint(self, code: int) -> tuple[Structure, ...] | None:
        """The alternatives of a type with all that it inherits; None while they are being worked out."""
        found = self._constraints.get(code)
        if found is None:
            found = untracked(partial(self._work_out, code))
        if found is None:
            note_everything()
        else:
            note("constraint", code)
        return found

    def _constraint_as_fact(self, code: int) -> object:
        if code & ~self.hierarchy.top:
            return None
        found = self.constraint(code)
        return object() if found is None else (self.hierarchy.declared.get(code), _placed(found))

    def _work_out(self, code: int) -> tuple[Structure, ...] | None:
        with self._lock:
            if code in self._under_way:
                return None
            if len(self._under_way) > LIMITS.nesting:
                raise LimitError("nesting")
            self._under_way.add(code)
            try:
                results = self.results_of.get(self.hierarchy.declared.get(code, ""))
                work = partial(self._expand, code)
                found = (
                    work()
                    if results is None
                    else self.ask(results, ("type", self.hierarchy.declared[code], code), work)
                )
            finally:
                self._under_way.discard(code)
        if found is not None:
            self._constraints[code] = found
        if found == ():
            self.queries.forget_facts()
        return found

    def _expand(self, code: int) -> tuple[Structure, ...] | None:
        hierarchy = self.hierarchy
        name = hierarchy.declared.get(code)
        graph = Graph(self)
        root = graph.new(code, None, self.origins.get(name or ""))
        graph.roots.append(root)
        graph.expanded[root] = True
        layers = []
        for parent in hierarchy.supertypes(code) if name is None else hierarchy.parents[name]:
            inherited = self.constraint(hierarchy.codes[parent])
            if inherited is None:
                return None
            if not inherited:
                return ()
            if any(structure.nodes[0][1:3] != ((), None) or structure.goals for structure in inherited):
                layers.append(inherited)
        clashes: list[Clash] = []
        graphs = [graph]
        for layer in layers:
            graphs = self._combine(graphs, layer, clashes)
        if name in self.descriptions:
            own = evaluate(self, [self.descriptions[name]()], clashes)
            graphs = self._combine(graphs, tuple(alternative.freeze() for alternative in own), clashes, own=True)
        found = [result for graph in graphs for result in settle_types(graph, clashes)]
        for result in found:
            result.origin[result.find(root)] = None
        if not found:
            note_everything()
        if not found and clashes:
            self.clashes[code] = clashes[0]
        return tuple(dict.fromkeys(result.freeze() for result in found))

    def _combine(
        self, graphs: list[Graph], layer: tuple[Structure, ...], clashes: list[Clash], *, own: bool = False
    ) -> list[Graph]:
        if len(graphs) * len(layer) > 16 * LIMITS.alternatives:
            raise LimitError("alternatives")
        results = []
        for graph in graphs:
            for structure in layer:
                branch = graph.copy() if len(layer) > 1 else graph
                first = len(branch.code)
                try:
                    branch.add(branch.roots, structure)
                except Clash as clash:
                    clashes.append(clash)
                    continue
                if own:
                    branch.pending += [first + index for index, node in enumerate(structure.nodes) if node[1]]
                    branch.pending += [
                        node for node in range(first, len(branch.code)) if self.is_eager(branch.code[node], 0)
                    ]
                results.append(branch)
        if len(results) > 1 and not own:
            results = list({graph.freeze(): graph for graph in results}.values())
        if len(results) > LIMITS.alternatives:
            raise LimitError("alternatives")
        return results

    def within(self, code: int) -> frozenset[int]:
        """The types of all nodes below the root in a type's full expansion."""
        note("within", code)
        if code not in self._within:
            found: set[int] = set()
            agenda = [code]
            for current in agenda:
                for structure in self.constraint(current) or ():
                    for inner, _, _, _ in structure.nodes[1:]:
                        if inner not in found and not self.is_atomic(inner):
                            found.add(inner)
                            agenda.append(inner)
            self._within[code] = frozenset(found)
        return self._within[code]

    def is_atomic(self, code: int) -> bool:
        return self.hierarchy.is_enum(code) or subsumes(self.languages.code, code)

    def may_unfold(self, code: int) -> bool:
        """Whether a type has features, and spelling them out again and again comes to an end."""
        if self.is_atomic(code) or code in self.within(code):
            return False
        return any(structure.nodes[0][1] for structure in self.constraint(code) or ())

    def is_principled(self, code: int) -> bool:
        """Whether a featureless node of this type must be expanded so that principles can look inside it."""
        note("principled", code)
        if code not in self._principled:
            self._principled[code] = self.may_unfold(code) and any(
                subsumes(alternative.code, inner)
                for principle in self.principles
                for alternative in principle.condition
                for inner in self.within(code)
            )
        return self._principled[code]
