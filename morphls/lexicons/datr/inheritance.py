"""Default inheritance: evaluates DATR queries with the semantics of Evans & Gazdar (1996).

A query is evaluated in two contexts, each a node and a path. An unquoted reference changes the *local* one. A quoted
reference changes the *global* one, which starts as the query, and then copies it to the local one.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from morphls.lexicons.datr.equations import Descriptor, NodeDefinition, NodeIndex, Path, Placed, Value, Variables
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.text.place import Place

__all__ = ["Answer", "NodeDefinition", "Step", "Theory", "Trace", "show_atoms", "show_path", "show_query"]

_UNKNOWN = "\n"
"""Stands for the global node, and for every value taken from it, in a query made on behalf of any heir. No atom
holds a line end."""
_NEEDS_QUOTES = re.compile(r"""^$|[\s<>:"'()=.%]""")


def show_atoms(atoms: Iterable[str]) -> str:
    """Atoms as they are written in an equation."""
    return " ".join(f"'{atom}'" if atom[:1].isupper() or _NEEDS_QUOTES.search(atom) else atom for atom in atoms)


def show_path(path: Path) -> str:
    return f"<{show_atoms(path[:24])}{' …' if len(path) > 24 else ''}>"


def show_query(node: str, path: Path) -> str:
    return f"{node}:{show_path(path)}"


class Answer(NamedTuple):
    atoms: tuple[str, ...] | None
    """None if the query has no answer."""
    visited: frozenset[str]
    """Every node that was looked up, defined or not. The answer depends on no other."""
    loop: tuple[Placed, ...] = ()
    """If the query loops, the equations on the loop, in the order in which they lead to each other."""
    failure: str = ""
    """Why there is no answer."""


@dataclass(slots=True)
class Step:
    """One look-up on the way to an answer."""

    node: str
    path: Path
    context: tuple[str, Path]
    """The global node and path."""
    placed: Placed | None
    """The equation that wins, if any matches."""
    parent: Step | None
    """The look-up whose equation asked for this one."""
    is_in_path: bool
    """Whether the value goes into a path of the parent's equation rather than into its value."""
    atoms: tuple[str, ...] | None = None

    def lineage(self) -> list[Step]:
        """The look-ups from the query down to this one."""
        steps = [self]
        while steps[-1].parent is not None:
            steps.append(steps[-1].parent)
        return steps[::-1]


@dataclass(frozen=True, slots=True)
class Trace:
    answer: Answer
    steps: tuple[Step, ...]
    """Every look-up in the order made; for a loop, only those that lead to it and once round it."""

    @property
    def supplier(self) -> Step | None:
        """The look-up that supplies the value: the first whose equation does more than hand the same path on."""
        found = None
        for step in self.steps:
            if step.parent is not found or step.is_in_path or (found and found.path != step.path):
                break
            if step.placed is None:
                return None
            found = step
            if len(step.placed[0].value) != 1:
                break
        return found


class _NoEquation(Exception):
    def __init__(self, node: str, path: Path) -> None:
        self.node = node
        self.path = path


class _Indexes(dict[str, NodeIndex]):
    def __init__(self, nodes: Mapping[str, NodeDefinition], variables: Variables) -> None:
        self._nodes = nodes
        self._variables = variables

    def __missing__(self, name: str) -> NodeIndex:
        definition = self._nodes.get(name) or NodeDefinition(name, (), Place(None, 0, 0))
        index = self[name] = NodeIndex(definition, self._variables)
        return index


class _Evaluation:
    """The state of one query."""

    __slots__ = ("_indexes", "_left", "steps", "visited")

    def __init__(self, indexes: _Indexes, is_traced: bool) -> None:
        self._indexes = indexes
        self._left = LIMITS.steps
        self.visited: set[str] = set()
        self.steps: list[Step] | None = [] if is_traced else None

    def run(
        self,
        value: Value,
        node: str,
        path: Path,
        rest: Path,
        context: tuple[str, Path],
        out: list[str],
        depth: int,
        parent: Step | None,
        is_in_path: bool,
    ) -> None:
        """Append the atoms of `value` to `out`. `rest` is the part of the local `path` that no equation matched."""
        if depth < 0:
            raise LimitError("depth")
        for part in value:
            if isinstance(part, str):
                out.append(part)
                continue
            there, target, parts, is_global = part
            if parts is not None:
                inner: list[str] = []
                self.run(parts, node, path, (), context, inner, depth - 1, parent, True)
                target = (*inner, *rest)
            elif target is None:
                target = context[1] if is_global else path
            elif rest:
                target += rest
            if there is None:
                there = context[0] if is_global else node
            inner_context = (there, target) if is_global else context
            if self.steps is not None and (there is _UNKNOWN or _UNKNOWN in target):
                out.append(_UNKNOWN)
                continue
            self.visited.add(there)
            match = self._indexes[there][target]
            step = None
            if self.steps is not None:
                step = Step(there, target, inner_context, match.placed if match else None, parent, is_in_path)
                self.steps.append(step)
            if match is None:
                raise _NoEquation(there, target)
            length, found, _ = match
            self._left -= 1 + (len(target) + len(found)) // 8
            if self._left < 0:
                raise LimitError("steps")
            start = len(out)
            if found:
                self.run(found, there, target, target[length:], inner_context, out, depth - 1, step, False)
            if step is not None:
                step.atoms = tuple(out[start:])


class Theory:
    """A set of nodes. Each is indexed when a query first reaches it."""

    def __init__(
        self,
        nodes: Mapping[str, NodeDefinition],
        variables: Variables = MappingProxyType({}),
        broken: frozenset[str] = frozenset(),
    ) -> None:
        self.nodes = nodes
        self.variables = variables
        self.broken = broken
        """The nodes that a fault may have robbed of an equation."""
        self._indexes = _Indexes(nodes, variables)

    def query(self, node: str, path: Path) -> Answer:
        """The value of `node:<path>`. Raises `LimitError` if it is too deep or too long without being a loop."""
        try:
            return self._answer(_Evaluation(self._indexes, False), node, path, node)
        except LimitError:
            return self.trace(node, path).answer

    def trace(self, node: str, path: Path, *, for_any_heir: bool = False) -> Trace:
        """The answer and the equations that led to it.

        With `for_any_heir`, whatever depends on the node at which a query starts is left out. The atoms then mean
        nothing, but a loop that remains is one that no heir can avoid once it gets here.
        """
        evaluation = _Evaluation(self._indexes, True)
        assert evaluation.steps is not None
        try:
            answer = self._answer(evaluation, node, path, _UNKNOWN if for_any_heir else node)
        except LimitError:
            lineage = evaluation.steps[-1].lineage()
            if (found := _find_loop(lineage)) is None:
                raise
            start, end = found
            loop = tuple(dict.fromkeys(step.placed for step in lineage[start:end] if step.placed))
            route = " → ".join(show_query(step.node, step.path) for step in lineage[start : end + 1])
            grows = " and so on" if lineage[start].path != lineage[end].path else ""
            answer = Answer(None, frozenset(evaluation.visited), loop, f"it never ends: {route}{grows}")
            return Trace(answer, tuple(lineage[: end + 1]))
        return Trace(answer, tuple(evaluation.steps))

    def _answer(self, evaluation: _Evaluation, node: str, path: Path, heir: str) -> Answer:
        checkpoint()
        if sys.getrecursionlimit() < LIMITS.depth + 700:
            sys.setrecursionlimit(LIMITS.depth + 700)
        out: list[str] = []
        query = (Descriptor(node, path, None, False),)
        try:
            evaluation.run(query, node, path, (), (heir, path), out, LIMITS.depth, None, False)
        except _NoEquation as gap:
            if gap.node in self.nodes:
                failure = f"`{gap.node}` has no equation for `{show_path(gap.path)}`"
            else:
                failure = f"there is no node `{gap.node}`"
            return Answer(None, frozenset(evaluation.visited), (), failure)
        return Answer(tuple(out), frozenset(evaluation.visited))


def _find_loop(lineage: list[Step]) -> tuple[int, int] | None:
    """Where a chain of look-ups that passed a limit first goes round: to the same state, or to ever longer paths."""
    seen: dict[tuple[str, Path, tuple[str, Path]], int] = {}
    for end, step in enumerate(lineage):
        if (start := seen.setdefault((step.node, step.path, step.context), end)) != end:
            period = end - start
            while start and _is_same_look_up(lineage[start - 1], lineage[start - 1 + period]):
                start -= 1  # The global context can lag a round behind.
            return start, start + period
    uses: dict[int, list[int]] = {}
    for place, step in enumerate(lineage):
        if step.placed is not None:
            uses.setdefault(id(step.placed), []).append(place)
    for places in uses.values():
        if len(places) < 4 or len(lineage) - places[-1] > 3 * (places[-1] - places[-2]):
            continue  # The chain left this equation behind.
        first, middle, last = (len(lineage[places[index]].path) for index in (0, len(places) // 2, -1))
        if first < middle < last:
            return places[0], places[1]
    return None


def _is_same_look_up(one: Step, other: Step) -> bool:
    return (one.node, one.path) == (other.node, other.path)
