"""The syntax of equations and queries."""

from __future__ import annotations

from morphls.text.tree import Name as Name
from morphls.text.tree import Node as Node
from morphls.text.tree import String as String


class Atom(Node):
    text: str


class NodePath(Node):
    """`<…>`, of atoms and references, or of the slots that a lexicon fills."""

    parts: tuple[Node, ...]


class Reference(Node):
    """`Node`, `<path>` or `Node:<path>`; global if quoted."""

    node: Name | None
    path: NodePath | None
    is_global: bool


class Equation(Node):
    """Grouping parentheses are flattened away."""

    path: NodePath
    value: tuple[Atom | Reference, ...]


class NodeTest(Node):
    """`Node:<path>` or `Node:<path> => atoms`."""

    negated: bool
    query: Reference
    expected: tuple[Atom, ...] | None
