"""Feature structures at rest: immutable, canonical and hashable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from morphls.features.languages import Text
from morphls.text.place import Origin


@dataclass(frozen=True, slots=True)
class Guess:
    """Marks an enum value that splitting filled in, where the grammar had left the enum `code` undecided."""

    code: int


Value = Text | Guess | frozenset[int] | None
"""What a node holds besides its type. A set holds the numbers of the principles that have fired there."""


class Relation:
    """Anything that is called on nodes and defined by clauses: a relation, a recursive template, or a state.

    A clause is a structure with one root per argument. A *lazy* relation is unfolded only by search.
    """

    def __init__(self, name: str, clauses: Callable[[], Iterable[Structure]], *, lazy: bool) -> None:
        self.name = name
        self.lazy = lazy
        self._make = clauses
        self._clauses: tuple[Structure, ...] | None = None

    @property
    def clauses(self) -> tuple[Structure, ...]:
        if self._clauses is None:
            self._clauses = tuple(self._make())
        return self._clauses


Goal = tuple[Relation, tuple[int, ...]]
Node = tuple[int, tuple[tuple[str, int], ...], Value, bool]
"""Type code, arcs sorted by feature, value, and whether the type's constraint is spelled out here."""


class Structure:
    """A graph with one or more roots, and the calls that still wait on its nodes. Origins do not count in `==`."""

    __slots__ = ("_hash", "goals", "nodes", "origins", "roots")

    def __init__(
        self,
        nodes: tuple[Node, ...],
        roots: tuple[int, ...],
        goals: tuple[Goal, ...],
        origins: tuple[Origin | None, ...],
    ) -> None:
        self.nodes = nodes
        self.roots = roots
        self.goals = goals
        self.origins = origins
        self._hash = hash((nodes, roots, goals))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Structure)
            and (self.nodes, self.roots, self.goals) == (other.nodes, other.roots, other.goals)
        )

    @property
    def code(self) -> int:
        """The first root's type. The first root is always node 0."""
        return self.nodes[0][0]

    def at(self, *path: str, start: int = 0) -> int | None:
        """The node at a path, if it is spelled out."""
        node = start
        for feature in path:
            for name, child in self.nodes[node][1]:
                if name == feature:
                    node = child
                    break
            else:
                return None
        return node

    def text_at(self, *path: str) -> Text | None:
        node = self.at(*path)
        value = None if node is None else self.nodes[node][2]
        return value if isinstance(value, Text) else None

    def shared_values(self, feature: str) -> list[tuple[int, int]]:
        """The nodes whose value of a feature is also something else, each with that value."""
        uses = Counter(child for node in self.nodes for _, child in node[1])
        uses.update([*self.roots, *(node for _, arguments in self.goals for node in arguments)])
        arcs = ((index, arc) for index, node in enumerate(self.nodes) for arc in node[1])
        return [(index, child) for index, (name, child) in arcs if name == feature and uses[child] > 1]

    def may_unify(self, node: int, other: Structure, depth: int = 3) -> bool:
        """A quick look at the types near `node` and near the other's first root. Only False is certain."""
        mine, theirs = self.nodes, other.nodes
        if not mine[node][0] & theirs[0][0]:
            return False
        level = [(node, 0)]
        while level and depth:
            depth -= 1
            below = []
            for this, that in level:
                arcs = dict(theirs[that][1])
                for feature, child in mine[this][1]:
                    if (twin := arcs.get(feature)) is not None:
                        if not mine[child][0] & theirs[twin][0]:
                            return False
                        if mine[child][1] and theirs[twin][1]:
                            below.append((child, twin))
            level = below
        return True
