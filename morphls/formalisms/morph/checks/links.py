"""What a `combine` rule passes from its daughters to its mother, and the edits that make it pass more."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.unification.grammar import Combination
from morphls.text.place import Place

Path = tuple[str, ...]
_Edit = tuple[Place, str]


class Descent(NamedTuple):
    """One step down a word's tree."""

    rule: Combination
    daughter: int
    signs: tuple[Structure, ...]
    """Those that stand as this daughter."""


def paths_in(structure: Structure, start: int) -> dict[int, Path]:
    """A shortest path to each node that one leads to."""
    paths: dict[int, Path] = {start: ()}
    order = [start]
    for node in order:
        for feature, child in structure.nodes[node][1]:
            if child not in paths:
                paths[child] = (*paths[node], feature)
                order.append(child)
    return paths


def linked_daughters(rule: Combination, path: Path) -> list[tuple[int, Path]]:
    """The daughters that share a path of the mother, or a node above it, each with its own path to the value."""
    found = []
    for structure in rule.alternatives:
        for index, root in enumerate(structure.roots[1 : 1 + len(rule.daughters)]):
            paths = paths_in(structure, root)
            for length in range(len(path) + 1):
                node = structure.at(*path[:length])
                if node is not None and node in paths:
                    found.append((index, (*paths[node], *path[length:])))
                    break
    return list(dict.fromkeys(found))


def linking_fix(descents: Sequence[Descent], upper: Path, lower: Path) -> tuple[tuple[str, tuple[_Edit, ...]], ...]:
    """The fix that passes a value up through some rules; none if it would change which signs they take."""
    edits: list[_Edit] = []
    if len({descent.rule for descent in descents}) < len(descents):
        return ()
    for number, (rule, index, signs) in enumerate(descents, 1):
        path = lower if number == len(descents) else upper
        links = linked_daughters(rule, upper)
        if (index, path) in links:
            continue
        if links or any(sign.at(*path) is None for sign in signs):
            return ()
        unit = rule.place.anchor
        assert isinstance(unit, Unit) and isinstance(unit.node, tree.Combine)
        daughter = unit.node.daughters[index]
        if (name := _coreference_at(daughter, path)) is None:
            name = _unused_coreference(unit.node, upper)
            edits += _conjoined(unit, daughter, f"[{'.'.join(path)} #{name}]")
        edits += _conjoined(unit, unit.node.mother, f"[{'.'.join(upper)} #{name}]")
    return ((f"Pass `{'.'.join(upper)}` up to the mother", tuple(edits)),)


def _coreference_at(description: tree.Node, path: Path) -> str | None:
    """The `#name` that a description already has at a path."""
    for part in description.parts if isinstance(description, tree.And) else [description]:
        if isinstance(part, tree.Structure):
            for feature in part.features:
                if tuple(name.text for name in feature.path.features) == path and isinstance(feature.value, tree.Tag):
                    return feature.value.name
    return None


def _unused_coreference(rule: tree.Combine, path: Path) -> str:
    taken = {node.name for node in rule.walk() if isinstance(node, tree.Tag)}
    name, number = path[-1].lower(), 1
    while name in taken:
        number += 1
        name = f"{path[-1].lower()}{number}"
    return name


def _conjoined(unit: Unit, description: tree.Node, more: str) -> list[_Edit]:
    start, end = Place(unit, description.start, description.start), Place(unit, description.end, description.end)
    if isinstance(description, tree.Or):
        return [(start, "("), (end, f") & {more}")]
    return [(end, f" & {more}")]
