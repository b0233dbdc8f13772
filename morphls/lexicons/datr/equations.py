"""The equations of one DATR node, indexed so that the longest matching path is found in one walk."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from morphls.lexicons.datr import tree
from morphls.text.place import Place

Path: TypeAlias = tuple[str, ...]
Placed: TypeAlias = tuple[tree.Equation, Hashable]
"""An equation and its *anchor*: an opaque key for the unit that the equation's offsets count from."""
Variables: TypeAlias = Mapping[str, Container[str]]
"""The atoms over which each variable ranges. A variable's name includes its `$`."""


@dataclass(frozen=True, slots=True)
class AllBut:
    """The range of a variable that stands for every atom but these."""

    atoms: frozenset[str] = frozenset()

    def __contains__(self, atom: object) -> bool:
        return atom not in self.atoms


@dataclass(frozen=True, slots=True)
class NodeDefinition:
    name: str
    equations: tuple[Placed, ...]
    place: Place
    """Its name."""
    is_lenient: bool = False
    """Whether naming a node that there is not is only a warning here, as in standard DATR."""
    shown: tuple[Path, ...] = ()
    """The paths that its author wants to see first."""


class Descriptor(NamedTuple):
    """A reference, ready to evaluate. It has a fixed `path`, the `parts` of one that must be evaluated, or neither."""

    node: str | None
    path: Path | None
    parts: Value | None
    is_global: bool


Value: TypeAlias = tuple[str | Descriptor, ...]


class Match(NamedTuple):
    """An equation with its variables filled in. `length` is that of its left side."""

    length: int
    value: Value
    placed: Placed


def left_side(equation: tree.Equation) -> Path:
    return tuple([part.text for part in equation.path.parts if isinstance(part, tree.Atom)])


def _value(parts: Iterable[tree.Node], bindings: Mapping[str, str]) -> Value:
    value: list[str | Descriptor] = []
    for part in parts:
        if isinstance(part, tree.Atom):
            value.append(bindings.get(part.text, part.text))
        elif isinstance(part, tree.Reference):
            node = part.node.text if part.node else None
            if part.path is None:
                value.append(Descriptor(node, None, None, part.is_global))
                continue
            inner = _value(part.path.parts, bindings)
            atoms = tuple([member for member in inner if isinstance(member, str)])
            if len(atoms) == len(inner):
                value.append(Descriptor(node, atoms, None, part.is_global))
            else:
                value.append(Descriptor(node, None, inner, part.is_global))
    return tuple(value)


class NodeIndex(dict[Path, Match | None]):
    """Maps any path to the equation that wins there: the longest, then the one whose variables stand latest.

    Of two equations with the same left side the first counts.
    """

    __slots__ = ("_fixed", "_longest", "_open", "_variables")

    def __init__(self, definition: NodeDefinition, variables: Variables) -> None:
        self._variables = variables
        self._fixed: dict[Path, Match] = {}
        self._open: list[tuple[Path, Placed]] = []
        for placed in definition.equations:
            path = left_side(placed[0])
            if variables and any(atom in variables for atom in path):
                self._open.append((path, placed))
            elif path not in self._fixed:
                self._fixed[path] = Match(len(path), _value(placed[0].value, {}), placed)
        self._open.sort(key=lambda item: (-len(item[0]), [atom in variables for atom in item[0]]))
        self._longest = max(map(len, self._fixed), default=0)

    def __missing__(self, path: Path) -> Match | None:
        fixed = self._fixed
        prefix = path[: self._longest]
        while prefix and prefix not in fixed:
            prefix = prefix[:-1]
        match = fixed.get(prefix)
        for pattern, placed in self._open:
            if match is not None and len(pattern) <= match.length:
                break
            if (bindings := self._bind(pattern, path)) is not None:
                match = Match(len(pattern), _value(placed[0].value, bindings), placed)
        if len(path) < 16 and len(self) < 4096:  # A theory that transduces strings asks for each path only once.
            self[path] = match
        return match

    def _bind(self, pattern: Path, path: Path) -> dict[str, str] | None:
        if len(pattern) > len(path):
            return None
        bindings: dict[str, str] = {}
        for wanted, atom in zip(pattern, path, strict=False):
            if wanted in self._variables:
                if atom not in self._variables[wanted] or bindings.setdefault(wanted, atom) != atom:
                    return None
            elif wanted != atom:
                return None
        return bindings
