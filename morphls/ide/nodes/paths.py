"""Which paths a node has, and which equations may win for a path."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice, product

from morphls.lexicons.datr import tree
from morphls.lexicons.datr.checks import node_names
from morphls.lexicons.datr.equations import Path, Placed, left_side
from morphls.lexicons.datr.inheritance import Step, Theory
from morphls.limits import LimitError, checkpoint

_LINKS = 200
"""How many steps of inheritance are followed from one node. A path that grows would lead on for ever."""
_INSTANCES = 64
"""How many ways of filling in the variables of one path are tried."""


def paths_of(theory: Theory, node: str, start: Path = ()) -> list[Path]:
    """`start`, and the longer paths that a node defines or inherits, the nearest first."""
    found = {start: None}
    links = deque([(node, start, start)])
    seen = {(node, start)}
    while links and len(seen) <= _LINKS:
        checkpoint()
        name, here, there = links.popleft()  # What `node` calls `here`, `name` calls `there`.
        handed_on = [here] if name == node else []
        if name in theory.nodes:
            for equation, _ in theory.nodes[name].equations:
                for left in _instances(left_side(equation), theory):
                    if left[: len(there)] == there:
                        found[path := here + left[len(there) :]] = None
                        handed_on += [path] if _may_hand_on(equation) else []
        for path in handed_on:
            for step in _handovers(theory, node, path):
                if (step.node, step.path) not in seen:
                    seen.add((step.node, step.path))
                    links.append((step.node, path, step.path))
    return list(found)


def _instances(path: Path, theory: Theory) -> Iterator[Path]:
    """A variable that ranges over all atoms is left in place, where it matches itself."""
    ranges = {atom: values for atom in path if isinstance(values := theory.variables.get(atom), frozenset)}
    for values in islice(product(*map(sorted, ranges.values())), _INSTANCES):
        chosen = dict(zip(ranges, values, strict=True))
        yield tuple(chosen.get(atom, atom) for atom in path)


def _may_hand_on(equation: tree.Equation) -> bool:
    named = (part for part in equation.value if isinstance(part, tree.Reference) and part.node)
    return any(part.path is None or len(equation.value) == 1 for part in named)


def _handovers(theory: Theory, node: str, path: Path) -> Iterator[Step]:
    """The look-ups in other nodes that take over a query, and would take over any longer one."""
    try:
        first, *steps = theory.trace(node, path).steps
    except LimitError:
        return
    chain = {id(first)}
    for step in steps:
        parent = step.parent
        if parent is None or parent.placed is None or id(parent) not in chain or step.is_in_path:
            continue
        if step.node != parent.node and (len(parent.placed[0].value) == 1 or step.path == parent.path):
            chain.add(id(step))
            yield step


def heirs_of(theory: Theory, node: str) -> list[str]:
    """The node, and all from which a query can get to it, the nearest first."""
    users: dict[str, list[str]] = {}
    for name, definition in theory.nodes.items():
        checkpoint()
        for equation, _ in definition.equations:
            for used in node_names(equation.value):
                users.setdefault(used.text, []).append(name)
    found, seen = [node], {node}
    for name in found:
        new = [user for user in dict.fromkeys(users.get(name, ())) if user not in seen]
        found += new
        seen.update(new)
    return found


def winners(theory: Theory, queries: Iterable[tuple[str, Path]]) -> dict[Placed, Step]:
    """The equations that supply the values of some queries, each with the first look-up that found it."""
    found: dict[Placed, Step] = {}
    for node, path in queries:
        if (step := theory.trace(node, path).supplier) and step.placed:
            found.setdefault(step.placed, step)
    return found
