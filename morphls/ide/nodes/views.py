"""Hover and go to definition, for nodes and paths."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.ide.nodes.cursor import AtBy, AtNode, AtPath, AtVariable, Focus
from morphls.ide.nodes.paths import heirs_of, paths_of, winners
from morphls.lexicons.datr import tree
from morphls.lexicons.datr.equations import AllBut, Placed
from morphls.lexicons.datr.inheritance import Step, Theory, Trace, show_atoms, show_path, show_query
from morphls.limits import LimitError
from morphls.model.answers import Hover
from morphls.query.files import identity
from morphls.text.markdown import block, code, grid, listed, paragraphs, prose
from morphls.text.place import Place
from morphls.text.source import Span

_ROWS = 60
"""The most lines in one table."""
_HEIRS = 500
"""How many heirs, or forms of a lexicon, are asked what a path means to them."""


def hover(compilation: Compilation, found: Focus | None) -> Hover | None:
    try:
        match found:
            case AtNode():
                text = describe(compilation, found.name)
            case AtVariable():
                text = _variable(compilation.theory, found.name)
            case AtPath() | AtBy():
                text = _path(compilation, found)
            case _:
                return None
    except LimitError as error:
        text = prose(f"This cannot be evaluated: {error}.")
    return Hover(found.span, text) if found and text else None


def definition(compilation: Compilation, found: Focus | None) -> list[Span]:
    """For a path, the equation that wins; or all that may, where that depends on the query."""
    if isinstance(found, AtPath | AtBy):
        return [_span(compilation, placed, placed[0].path) for placed in _winners(compilation, found)]
    return []


def describe(compilation: Compilation, name: str) -> str:
    """A node's paths and their values, each with the node that supplies it."""
    theory = compilation.theory
    if name not in theory.nodes:
        return ""
    paths = list(dict.fromkeys([*theory.nodes[name].shown, *paths_of(theory, name)]))
    rows: list[tuple[str, str, str]] = []
    rest = ""
    for count, path in enumerate(paths):
        if len(rows) == _ROWS:
            rest = f"And {len(paths) - count:,} more paths."
            break
        try:
            trace = theory.trace(name, path)
        except LimitError as error:
            rest = prose(f"`{show_path(path)}` cannot be evaluated: {error}.")
            break
        step = trace.supplier
        if step and (trace.answer.atoms is not None or step.node == name):
            rows.append((f"  {show_path(path)}", _value(trace), f"// {step.node}"))
    return paragraphs(block([f"node {name}", *grid(rows)]), rest, prose(_comment(compilation, name)))


def _comment(compilation: Compilation, name: str) -> str:
    span = compilation.locate(compilation.theory.nodes[name].place)
    return compilation.editor_of(compilation.files[identity(span.path)]).documentation(span)


def _value(trace: Trace) -> str:
    atoms = trace.answer.atoms
    if atoms is None:
        return "loops" if trace.answer.loop else "has no answer"
    return f"= {show_atoms(atoms[:40]) or '()'}{' …' if atoms[40:] else ''}"


def _variable(theory: Theory, name: str) -> str:
    values = theory.variables.get(name)
    if isinstance(values, frozenset):
        return f"{code(name)} stands for {listed(sorted(values), 40, ' or') or 'no atom'}."
    but = listed(sorted(values.atoms), 40, " and") if isinstance(values, AllBut) else ""
    return f"{code(name)} stands for any atom{' but ' + but if but else ''}."


def _path(compilation: Compilation, found: AtPath | AtBy) -> str:
    theory = compilation.theory
    if isinstance(found, AtBy):
        lead = "Each entry's node is asked this for its forms."
    elif found.node not in theory.nodes:
        return ""
    elif found.asks_heir:
        lead = "This is asked of the node at which the query began."
    elif not found.is_whole:
        lead = "The whole of this path is known only during a query."
    else:
        trace = theory.trace(found.node, found.path)
        query = block([f"{show_query(found.node, found.path)} {_value(trace)}"])
        failure = (
            prose(f"{trace.answer.failure[:1].upper()}{trace.answer.failure[1:]}.") if trace.answer.failure else ""
        )
        if trace.supplier:
            steps = trace.supplier.lineage()
            return paragraphs(query, failure, f"It comes from {code(steps[-1].node)}:", _equations(compilation, steps))
        lead = paragraphs(query, failure)
    steps = list(_winners(compilation, found).values())
    return paragraphs(lead, "These equations may answer:" if steps else "", _equations(compilation, steps))


def _equations(compilation: Compilation, steps: Sequence[Step]) -> str:
    placed = [(step.placed, step.node) for step in steps if step.placed]
    rows = [(" ".join(_span(compilation, one, one[0]).text.split()), f"// {node}") for one, node in placed[:_ROWS]]
    return paragraphs(block(grid(rows)), f"And {len(placed) - _ROWS:,} more." if placed[_ROWS:] else "")


def _span(compilation: Compilation, placed: Placed, part: tree.Node) -> Span:
    return compilation.locate(Place(placed[1], part.start, part.end))


def _winners(compilation: Compilation, found: AtPath | AtBy) -> dict[Placed, Step]:
    theory = compilation.theory
    if isinstance(found, AtBy):
        return winners(theory, islice(found.queries(), _HEIRS))
    if found.is_whole and not found.asks_heir and (exact := winners(theory, [(found.node, found.path)])):
        return exact
    nodes = heirs_of(theory, found.node)[:_HEIRS] if found.asks_heir else [found.node]
    return winners(theory, ((node, path) for node in nodes for path in paths_of(theory, node, found.path)))
