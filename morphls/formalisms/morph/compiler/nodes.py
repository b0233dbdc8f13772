"""The `node` blocks, as a theory of default inheritance."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.formalisms.morph.compiler.program import Block
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.datr.equations import NodeDefinition
from morphls.lexicons.datr.inheritance import Theory


def theory_of(blocks: Sequence[Block]) -> Theory:
    """Of blocks with one name, the first counts."""
    nodes: dict[str, NodeDefinition] = {}
    broken = set()
    for block in blocks:
        name = block.header.parsed.name
        if name is None or name.text in nodes:
            continue
        equations = tuple((item.node, item) for item in block.items if isinstance(item.node, tree.Equation))
        nodes[name.text] = NodeDefinition(name.text, equations, block.header.place())
        if any(unit.node is None for unit in (block.header, *block.items)):
            broken.add(name.text)
    return Theory(nodes, broken=frozenset(broken))
