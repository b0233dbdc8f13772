"""What all of a grammar's feature structures obey: types, their constraints, and principles."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass

from morphls.features.description import Description, evaluate
from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import Hierarchy, subsumes
from morphls.features.languages import Languages
from morphls.features.solver import settle_types
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.fst.acceptors.alphabet import Pairs
from morphls.limits import LIMITS, LimitError
from morphls.text.place import Origin


@dataclass(frozen=True)
class Principle:
    name: str
    condition: Test
    consequence: tuple[Structure, ...]


class Signature:
    def __init__(self, hierarchy: Hierarchy, introducers: dict[str, int], pairs: Pairs) -> None:
        self.hierarchy = hierarchy
        self.introducers = introducers
        """For each feature, the code of the type that introduces it."""
        self.languages = Languages(pairs, *(hierarchy.codes[name] for name in ("string", "symbols", "pairs")))
        self.descriptions: dict[str, Callable[[], Description]] = {}
        """What each type says. Asked for late, since a pattern in one type may need the segments of another."""
        self.origins: dict[str, Origin] = {}
        self.principles: list[Principle] = []
        self.clashes: dict[int, Clash] = {}
        """Why a type has no constraint."""
        self._constraints: dict[int, tuple[Structure, ...]] = {}
        self._under_way: set[int] = set()
        self._lock = threading.RLock()
        self._within: dict[int, frozenset[int]] = {}
        self._principled: dict[int, bool] = {}

    def discard(self, name: str) -> None:
        """Make a type impossible, because of a fault that is reported at it."""
        self._constraints[self.hierarchy.codes[name]] = ()

    def is_eager(self, code: int, other: int) -> bool:
        """Whether a featureless node that a merge with a node of type `other` narrowed to `code` must be expanded.

        It must if the constraint may speak of the node's own value, or may be inconsistent with nobody having said so.
        """
        if code in self.hierarchy.declared:
            return self._constraints.get(code) == () or (
                subsumes(self.languages.code, code) and self.hierarchy.declared[code] in self.descriptions
            )
        return code != other and not self.hierarchy.is_enum(code) and not subsumes(self.languages.code, code)

    def constraint(self, code: int) -> tuple[Structure, ...] | None:
        """The alternatives of a type with all that it inherits; None while they are being worked out."""
        if code in self._constraints:
            return self._constraints[code]
        with self._lock:
            if code in self._under_way:
                return None
            if len(self._under_way) > LIMITS.nesting:
                raise LimitError("nesting")
            self._under_way.add(code)
            try:
                found = self._expand(code)
            finally:
                self._under_way.discard(code)
        if found is not None:
            self._constraints[code] = found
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
        if code not in self._principled:
            self._principled[code] = self.may_unfold(code) and any(
                subsumes(alternative.code, inner)
                for principle in self.principles
                for alternative in principle.condition
                for inner in self.within(code)
            )
        return self._principled[code]
