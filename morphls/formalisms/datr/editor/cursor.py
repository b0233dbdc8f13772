"""Finds the node or path at the cursor."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from morphls.formalisms.datr.editor.dtr import is_dtr
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.parser import parse
from morphls.lexicons.datr.equations import Path
from morphls.project.sources import datr_of
from morphls.query.files import File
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
    """The path of `lexicon … by`."""

    span: Span
    header: int
    """The start of the lexicon."""
    path: tree.NodePath


Focus = AtNode | AtPath | AtVariable | AtBy


def focus(file: File, offset: int) -> Focus | None:
    return _in_dtr(file, offset) if is_dtr(file) else _in_morph(file, offset)


def _in_dtr(file: File, offset: int) -> Focus | None:
    theory, unit = datr_of(file), _Unit(file.source, 0, offset)
    if name := next((name for name in theory.names if name.start <= offset <= name.end), None):
        return AtNode(unit.span(name), name.text)
    if name := next(filter(unit.holds, theory.declarations.values()), None):
        return AtVariable(unit.span(name), name.text)
    for sentence in filter(unit.holds, theory.sentences):
        for equation in filter(unit.holds, sentence.equations):
            return unit.in_equation(equation, sentence.name.text)
    return unit.among([test.query for test in theory.tests], "")


def _in_morph(file: File, offset: int) -> Focus | None:
    found = file.document.unit_at(offset)
    if found is None:
        return None
    declaration, start, text = found
    header, unit = parse("declaration", declaration.text).node, _Unit(file.source, start, offset)
    if start == declaration.start:
        if isinstance(header, tree.NodeHeader) and unit.holds(header.name):
            return AtNode(unit.span(header.name), header.name.text)
        if isinstance(header, tree.Lexicon) and header.by and unit.holds(header.by):
            is_in_slot = any(isinstance(part, tree.Slot) and unit.holds(part) for part in header.by.parts)
            return None if is_in_slot else AtBy(unit.span(header.by), start, header.by)
    elif declaration.item_mode in ("equation", "node-test"):
        item = parse(declaration.item_mode, text).node
        if isinstance(item, tree.NodeTest):
            return unit.among([item.query], "")
        if isinstance(item, tree.Equation) and isinstance(header, tree.NodeHeader):
            return unit.in_equation(item, header.name.text)
    return None


class _Unit(NamedTuple):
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
