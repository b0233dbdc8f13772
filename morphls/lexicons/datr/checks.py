"""Faults in DATR nodes: undefined nodes, paths defined twice, and loops."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from difflib import get_close_matches
from typing import TypeAlias

from morphls.lexicons.datr import tree
from morphls.lexicons.datr.equations import NodeDefinition, Path, Placed, left_side
from morphls.lexicons.datr.inheritance import Answer, Theory, show_path, show_query
from morphls.limits import LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic, Fix, Related, Severity
from morphls.text.place import Place
from morphls.text.source import Span

Locate: TypeAlias = Callable[[Place], Span]

_SUGGESTIONS = 20
"""The nearest name is sought for this many different undefined nodes; each search reads every name."""


def check_theory(theory: Theory, locate: Locate, quiet: Container[str] = ()) -> list[Diagnostic]:
    """`quiet` names the nodes that are broken, and so are not missed."""
    diagnostics: list[Diagnostic] = []
    used: set[str] = set()
    nearest: dict[str, list[str]] = {}
    for definition in theory.nodes.values():
        checkpoint()
        diagnostics.extend(_duplicates(definition, locate))
        for equation, anchor in definition.equations:
            for name in node_names(equation.value):
                if name.text != definition.name:
                    used.add(name.text)
                if name.text in theory.nodes or name.text in quiet:
                    continue
                if name.text not in nearest and len(nearest) < _SUGGESTIONS:
                    nearest[name.text] = get_close_matches(name.text, theory.nodes, n=1)
                span = locate(Place(anchor, name.start, name.end))
                diagnostics.append(_undefined(name.text, span, nearest.get(name.text, []), definition.is_lenient))
    return [*diagnostics, *_loops(theory, used, locate)]


def node_names(parts: tuple[tree.Node, ...]) -> Iterator[tree.Name]:
    """Each mention of a node on the right side of an equation."""
    for part in parts:
        if isinstance(part, tree.Reference):
            if part.node:
                yield part.node
            if part.path:
                yield from node_names(part.path.parts)


def loop_diagnostic(answer: Answer, locate: Locate) -> Diagnostic:
    """The fault behind a query that loops. All queries that run into one loop give the same span."""
    places = [(_path_span(placed, locate), placed[0]) for placed in answer.loop]
    first = min(range(len(places)), key=lambda index: (places[index][0].path, places[index][0].start))
    (span, equation), *others = places[first:] + places[:first]
    return Diagnostic(
        "inheritance-cycle",
        "error",
        span,
        f"`{show_path(left_side(equation))}` is inherited from itself",
        "needs its own value",
        tuple(Related(place, "the cycle goes on here") for place, _ in others),
        (answer.failure, "hint: give one of these paths a value of its own"),
    )


def _path_span(placed: Placed, locate: Locate) -> Span:
    equation, anchor = placed
    return locate(Place(anchor, equation.path.start, equation.path.end))


def _undefined(name: str, span: Span, nearest: list[str], is_lenient: bool) -> Diagnostic:
    hint = (
        f"did you mean `{nearest[0]}`?" if nearest else f"a capital starts a node's name; for an atom write `'{name}'`"
    )
    fixes = tuple(Fix(f"Change to `{other}`", ((span, other),)) for other in nearest)
    summary = f"there is no node `{name}`"
    severity: Severity = "warning" if is_lenient else "error"
    return Diagnostic("undefined-name", severity, span, summary, "not defined", notes=(f"hint: {hint}",), fixes=fixes)


def _duplicates(definition: NodeDefinition, locate: Locate) -> Iterator[Diagnostic]:
    earlier: dict[Path, Placed] = {}
    for placed in definition.equations:
        path = left_side(placed[0])
        if path not in earlier:
            earlier[path] = placed
            continue
        yield Diagnostic(
            "duplicate-name",
            "error",
            _path_span(placed, locate),
            f"`{definition.name}` defines `{show_path(path)}` twice",
            "never used",
            (Related(_path_span(earlier[path], locate), "first defined here"),),
        )


def _loops(theory: Theory, used: set[str], locate: Locate) -> Iterator[Diagnostic]:
    """Ask each node for the paths that it defines.

    A node that others use may loop by way of quoted paths, since its heirs fill them in: two paths can be each
    other's default. There only a loop that no heir can break is a fault.
    """
    seen: set[Span] = set()
    for name, definition in theory.nodes.items():
        for placed in definition.equations:
            if all(isinstance(part, tree.Atom) for part in placed[0].value):
                continue
            path = _instance(left_side(placed[0]), theory)
            try:
                answer = (
                    theory.trace(name, path, for_any_heir=True).answer if name in used else theory.query(name, path)
                )
            except LimitError as error:
                summary = f"`{show_query(name, path)}` cannot be evaluated: {error}"
                fault = Diagnostic("limit", "error", _path_span(placed, locate), summary)
                yield fault
                return  # Its heirs would each spend the whole budget to say the same.
            if answer.loop and (fault := loop_diagnostic(answer, locate)).span not in seen:
                seen.add(fault.span)
                yield fault


def _instance(path: Path, theory: Theory) -> Path:
    """The path with a value in place of each variable; one that ranges over all atoms matches its own name."""
    ranges = (theory.variables.get(atom) for atom in path)
    return tuple(
        min(values) if isinstance(values, frozenset) and values else atom
        for atom, values in zip(path, ranges, strict=True)
    )
