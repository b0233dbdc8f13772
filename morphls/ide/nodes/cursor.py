"""Finds the node or path at the cursor."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from morphls.lexicons.datr import tree
from morphls.lexicons.datr.equations import Path
from morphls.text.source import Source, Span


class AtNode(NamedTuple):
    span: Span
    name: str


class AtPath(NamedTuple):
    span: Span
    node: str
    """The node that is named before the path, or else the one in which it stands."""
    path: Path
    """Its atoms, up to the first part that must be evaluated."""
    is_whole: bool
    """Whether those are all."""
    asks_heir: bool = False
    """Whether it is put to the node at which a query began."""


class AtVariable(NamedTuple):
    span: Span
    name: str


class AtBy(NamedTuple):
    """The path that a lexicon asks the nodes of its entries."""

    span: Span
    queries: Callable[[], Iterable[tuple[str, Path]]]
    """Gives some of those that it puts."""


Focus = AtNode | AtPath | AtVariable | AtBy


class Cursor(NamedTuple):
    """Some syntax whose offsets count from `base`, and the cursor's offset in the file."""

    source: Source
    base: int
    offset: int

    def span(self, node: tree.Node) -> Span:
        return self.source.span(self.base + node.start, self.base + node.end)

    def holds(self, node: tree.Node) -> bool:
        return node.start <= self.offset - self.base < node.end

    def in_equation(self, equation: tree.Equation, host: str) -> Focus | None:
        left = tree.Reference(equation.path.start, equation.path.end, None, equation.path, False)
        return self.among([left, *equation.value], host)

    def among(self, parts: Iterable[tree.Node], host: str) -> Focus | None:
        """The innermost reference or variable at the cursor."""
        part = next((part for part in parts if self.holds(part) or self._is_on_node(part)), None)
        if isinstance(part, tree.Atom) and self._is_variable(part):
            return AtVariable(self.span(part), part.text)
        if not isinstance(part, tree.Reference):
            return None
        if part.node and (part.path is None or self._is_on_node(part)):
            return AtNode(self.span(part.node), part.node.text)
        assert part.path is not None
        if inner := self.among(part.path.parts, host):
            return inner
        atoms: list[str] = []
        for one in part.path.parts:
            if not isinstance(one, tree.Atom) or self._is_variable(one):
                break
            atoms.append(one.text)
        node, is_whole = part.node.text if part.node else host, len(atoms) == len(part.path.parts)
        return AtPath(self.span(part.path), node, tuple(atoms), is_whole, part.is_global and not part.node)

    def _is_on_node(self, part: tree.Node) -> bool:
        name = part.node if isinstance(part, tree.Reference) else None
        return name is not None and name.start <= self.offset - self.base <= name.end

    def _is_variable(self, atom: tree.Atom) -> bool:
        return self.span(atom).text[:1] == "$" and len(atom.text) > 1
