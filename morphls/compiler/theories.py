"""Joins the nodes of default inheritance that several formalisms give."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.lexicons.datr.equations import NodeDefinition
from morphls.lexicons.datr.inheritance import Theory
from morphls.text.finding import Finding, duplicate


def joined(theories: Sequence[Theory]) -> tuple[Theory, list[Finding]]:
    """Of two nodes with one name, that of the earlier theory counts, and the other is reported."""
    if len(theories) == 1:
        return theories[0], []
    nodes: dict[str, NodeDefinition] = {}
    findings = []
    for theory in theories:
        for name, node in theory.nodes.items():
            first = nodes.setdefault(name, node)
            if first is not node:
                findings.append(duplicate("a node", name, first.place, node.place))
    variables = {name: atoms for theory in theories for name, atoms in theory.variables.items()}
    return Theory(nodes, variables, frozenset().union(*(theory.broken for theory in theories))), findings
