"""Feature structures at work: destructive unification."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from morphls.features.languages import Text
from morphls.features.structure import Goal, Node, Structure, Value
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.text.place import Origin

if TYPE_CHECKING:
    from morphls.features.signature import Signature

_NO_ARCS: dict[str, int] = {}


class Side(NamedTuple):
    code: int
    value: Value
    origin: Origin | None


class Clash(Exception):
    """Two things that cannot both hold at one node."""

    def __init__(self, graph: Graph, node: int, sides: tuple[Side, ...] = (), reason: str = "") -> None:
        self.graph = graph
        self.node = node
        self.sides = sides
        self.reason = reason
        """What went wrong, where there are no two sides."""
        self.prefix: tuple[str, ...] = ()
        self.is_inherited = False
        """Whether this only repeats a fault that is reported at a type or template."""
        self.unknown: UnknownSymbolError | None = None

    def path(self) -> tuple[int, tuple[str, ...]]:
        """The number of a root, and the shortest path from it to the clash."""
        root, path = self.graph.path_to(self.node)
        return root, path + self.prefix


class Graph:
    """Nodes as parallel lists. Arc dictionaries are never changed in place, so that copies can share them.

    Unification here only merges. `pending` lists the nodes whose type's constraint is yet to be added, which may take
    a choice; `solver.settle` does that. A node that is neither expanded nor pending stands for its type's constraint.
    """

    __slots__ = ("arcs", "code", "expanded", "goals", "link", "origin", "pending", "roots", "signature", "value")

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.code: list[int] = []
        self.arcs: list[dict[str, int]] = []
        self.value: list[Value] = []
        self.expanded: list[bool] = []
        self.origin: list[Origin | None] = []
        self.link: list[int] = []
        self.roots: list[int] = []
        self.goals: list[Goal] = []
        self.pending: list[int] = []

    @classmethod
    def of(cls, signature: Signature, structure: Structure) -> Graph:
        graph = cls(signature)
        graph.roots = graph.load(structure)
        return graph

    def copy(self) -> Graph:
        twin = Graph.__new__(Graph)
        twin.signature = self.signature
        twin.code, twin.arcs, twin.value = self.code[:], self.arcs[:], self.value[:]
        twin.expanded, twin.origin, twin.link = self.expanded[:], self.origin[:], self.link[:]
        twin.roots, twin.goals, twin.pending = self.roots[:], self.goals[:], self.pending[:]
        return twin

    def new(self, code: int, value: Value = None, origin: Origin | None = None) -> int:
        node = len(self.code)
        self.code.append(code)
        self.arcs.append(_NO_ARCS)
        self.value.append(value)
        self.expanded.append(False)
        self.origin.append(origin)
        self.link.append(node)
        return node

    def load(self, structure: Structure) -> list[int]:
        """Copy a structure in, and return its roots."""
        base = len(self.code)
        codes, arcs, values, expanded = zip(*structure.nodes, strict=True)
        self.code += codes
        self.arcs += [{feature: child + base for feature, child in row} if row else _NO_ARCS for row in arcs]
        self.value += values
        self.expanded += expanded
        self.origin += structure.origins
        self.link += range(base, len(self.code))
        for relation, arguments in structure.goals:
            self.goals.append((relation, tuple(node + base for node in arguments)))
        return [root + base for root in structure.roots]

    def find(self, node: int) -> int:
        link = self.link
        while link[node] != node:
            node = link[node]
        return node

    def at(self, node: int, *path: str) -> int | None:
        """The node at a path, if it is spelled out."""
        node = self.find(node)
        for feature in path:
            if feature not in self.arcs[node]:
                return None
            node = self.find(self.arcs[node][feature])
        return node

    def child(self, node: int, feature: str, origin: Origin | None = None) -> int:
        """The value of a feature, which is added if need be, with the type that introduces it."""
        node = self.find(node)
        if feature not in self.arcs[node]:
            self.restrict(node, self.signature.introducers[feature], None, origin)
            self.arcs[node] = {**self.arcs[node], feature: self.new(self.signature.hierarchy.top)}
        if not self.expanded[node]:
            self.pending.append(node)
        return self.arcs[node][feature]

    def restrict(self, node: int, code: int, value: Value = None, origin: Origin | None = None) -> None:
        self.unify(node, self.new(code, value, origin))

    def add(self, nodes: Sequence[int], structure: Structure) -> list[int]:
        """Unify a structure's first roots with these nodes, and return its other roots."""
        roots = self.load(structure)
        for node, root in zip(nodes, roots, strict=False):
            self.unify(node, root)
        return roots[len(nodes) :]

    def unify(self, first: int, second: int) -> None:
        """Make two nodes one, or raise `Clash` and leave the graph fit only for explaining it."""
        link, codes, arcs, values, expanded = self.link, self.code, self.arcs, self.value, self.expanded
        agenda, origins = [(first, second)], self.origin
        for a, b in agenda:
            while link[a] != a:
                a = link[a]
            while link[b] != b:
                b = link[b]
            if a == b:
                continue
            code_a, code_b, before = codes[a], codes[b], values[a]
            code = code_a if code_a == code_b else code_a & code_b
            if not code:
                raise self._clash(a, b)
            if before is not None or values[b] is not None:
                values[a] = self._meet(a, b, code)
            if (new := origins[b]) and (
                not (old := origins[a])
                or (values[b] is not None and values[a] != before)
                or (code != code_a and not isinstance(before, Text) and not self._only_names_enum(code_a, code_b))
                or (old.is_implied and not new.is_implied and code == code_b)
            ):
                origins[a] = new
            link[b] = a
            codes[a] = code
            if (expanded[a] and code == code_a) or (expanded[b] and code == code_b):
                expanded[a] = True
            elif expanded[a] or expanded[b] or (code != code_a and self.signature.is_eager(code, code_b)):
                expanded[a] = False
                self.pending.append(a)
            if theirs := arcs[b]:
                if mine := arcs[a]:
                    agenda += [(mine[feature], child) for feature, child in theirs.items() if feature in mine]
                    arcs[a] = theirs | mine
                else:
                    arcs[a] = theirs

    def _only_names_enum(self, values: int, other: int) -> bool:
        """Whether a bare enum meets a choice of values, such as `~sg`, which then remains their origin."""
        hierarchy = self.signature.hierarchy
        return hierarchy.is_undecided(other) and hierarchy.is_enum(values) and not hierarchy.is_undecided(values)

    def _meet(self, a: int, b: int, code: int) -> Value:
        left, right = self.value[a], self.value[b]
        if left is None:
            left = right
        elif right is None:
            right = left
        if isinstance(left, frozenset) and isinstance(right, frozenset):
            return left | right
        if not (isinstance(left, Text) and isinstance(right, Text)):
            return left
        try:
            both = self.signature.languages.meet(left, right, code)
        except UnknownSymbolError as error:
            clash = self._clash(a, b)
            clash.unknown = error
            raise clash from None
        if both is None:
            raise self._clash(a, b)
        return both

    def _clash(self, a: int, b: int) -> Clash:
        return Clash(self, a, tuple(Side(self.code[node], self.value[node], self.origin[node]) for node in (a, b)))

    def reachable(self, roots: Iterable[int]) -> dict[int, int]:
        """The nodes that the roots lead to, numbered breadth first."""
        link, arcs = self.link, self.arcs
        order = list(dict.fromkeys(map(self.find, roots)))
        number = {node: index for index, node in enumerate(order)}
        for node in order:
            for child in arcs[node].values():
                while link[child] != child:
                    child = link[child]
                if child not in number:
                    number[child] = len(order)
                    order.append(child)
        return number

    def path_to(self, goal: int) -> tuple[int, tuple[str, ...]]:
        goal = self.find(goal)
        paths: dict[int, tuple[int, tuple[str, ...]]] = {}
        for index, root in enumerate(self.roots):
            paths.setdefault(self.find(root), (index, ()))
        order = list(paths)
        for node in order:
            index, path = paths[node]
            if node == goal:
                return index, path
            for feature, child in sorted(self.arcs[node].items()):
                if (child := self.find(child)) not in paths:
                    paths[child] = (index, (*path, feature))
                    order.append(child)
        return 0, ()

    def freeze(self, roots: Sequence[int] | None = None, *, goals: bool = True) -> Structure:
        """What the roots (by default the graph's own) and the waiting calls lead to."""
        link, all_arcs, codes, values, expanded = self.link, self.arcs, self.code, self.value, self.expanded
        starts = [self.find(root) for root in (self.roots if roots is None else roots)]
        waiting: list[Goal] = []
        if goals and self.goals:
            waiting = list(dict.fromkeys((name, tuple(map(self.find, nodes))) for name, nodes in self.goals))
        order = list(dict.fromkeys(starts + [node for _, arguments in waiting for node in arguments]))
        number = {node: index for index, node in enumerate(order)}
        nodes: list[Node] = []
        for node in order:
            if not all_arcs[node]:
                nodes.append((codes[node], (), values[node], expanded[node]))
                continue
            row = []
            for feature, child in sorted(all_arcs[node].items()):
                while link[child] != child:
                    child = link[child]
                index = number.get(child)
                if index is None:
                    index = number[child] = len(order)
                    order.append(child)
                row.append((feature, index))
            nodes.append((codes[node], tuple(row), values[node], expanded[node]))
        origin = self.origin
        return Structure(
            tuple(nodes),
            tuple([number[root] for root in starts]),
            tuple([(relation, tuple(number[node] for node in arguments)) for relation, arguments in waiting]),
            tuple([origin[node] for node in order]),
        )
