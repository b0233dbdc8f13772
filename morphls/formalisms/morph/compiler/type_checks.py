"""Finds the types that nothing can have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import subsumes
from morphls.features.solver import settle_types
from morphls.formalisms.morph.compiler.bindings import Report, within_limits
from morphls.text.place import Place

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


def check_types(environment: Environment, reports: Mapping[str, Report]) -> None:
    """Each declared type has a report. A fault that comes from a principle is not reported again for the subtypes."""
    hierarchy, spoilt = environment.hierarchy, 0
    for name in hierarchy.names:
        if name in reports and (place := environment.scope.values[name].place):
            with within_limits(reports[name], place):
                code = hierarchy.codes[name]
                if subsumes(spoilt, code) or not _check_type(environment, name, place, reports[name]):
                    spoilt |= code


def _check_type(environment: Environment, name: str, place: Place, report: Report) -> bool:
    """Report a type that is inconsistent; False if it is so only because of principles or calls."""
    signature, code = environment.signature, environment.hierarchy.codes[name]
    constraint = signature.constraint(code)
    if not constraint and code in signature.clashes:
        environment.report_clash([signature.clashes[code]], report, place, f"the type `{name}`")
    elif not constraint and not report.failed:
        environment.type_description(name)  # For the faults in its own text.
    elif (
        constraint
        and (signature.principles or any(structure.goals for structure in constraint))
        and not _obeys_principles(environment, name, place, report)
    ):
        signature.discard(name)
        return False
    return _unfolds(environment, name, place, report)


def _obeys_principles(environment: Environment, name: str, place: Place, report: Report) -> bool:
    block = environment.scope.values[name].block
    assert block is not None

    def work() -> bool:
        return bool(environment.structures([environment.typed(name)], report, place, f"the type `{name}`"))

    return environment.signature.ask(block.header.results, ("principles", name), work, lambda: not report.failed)


def _unfolds(environment: Environment, name: str, place: Place, report: Report) -> bool:
    """Whether what a recursive type says of its own kind of node can hold there too."""
    signature, clashes = environment.signature, list[Clash]()
    for structure in signature.constraint(environment.hierarchy.codes[name]) or ():
        folded = [node for node, (_, arcs, _, expanded) in enumerate(structure.nodes) if arcs and not expanded]
        if not folded:
            return True
        graph = Graph.of(signature, structure)
        graph.pending += folded
        if settle_types(graph, clashes):
            return True
    if clashes:
        environment.report_clash(clashes, report, place, f"the type `{name}`")
        signature.discard(name)
    return not clashes
