"""A picture's nodes and edges, under the names that docs/protocol.md gives them, and as Graphviz DOT."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from morphls.text.source import Span

_LABEL_WIDTH = 28
"""A longer list of labels is broken into lines."""


class Node(NamedTuple):
    id: str
    label: str
    location: Span | None = None
    details: Sequence[str] | None = None
    start: bool = False
    final: bool = False
    unreachable: bool = False
    dead: bool = False


class Edge(NamedTuple):
    source: str
    target: str
    label: str | None = None


class Picture(NamedTuple):
    kind: Literal["hierarchy", "automaton"]
    name: str | None
    nodes: Sequence[Node]
    edges: Sequence[Edge]


def wrapped(items: Sequence[str], separator: str) -> str:
    lines = [*items[:1]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) > _LABEL_WIDTH:
            lines[-1:] = lines[-1] + separator.rstrip(), item
        else:
            lines[-1] += separator + item
    return "\n".join(lines)


def dot(picture: Picture) -> str:
    is_hierarchy = picture.kind == "hierarchy"
    lines = ["rankdir=LR", "node [shape=box, style=rounded]" if is_hierarchy else "node [shape=ellipse]"]
    if is_hierarchy:
        lines.append("edge [dir=none]")
    for node in picture.nodes:
        faults = ["(unreachable)"] * node.unreachable + ["(dead)"] * node.dead
        looks = [f"label={_quoted(node.label, *(node.details or ()), *faults)}"]
        if node.final:
            looks.append("peripheries=2")
        if faults:
            looks.append("style=dashed, color=red")
        lines.append(f"{_quoted(node.id)} [{', '.join(looks)}]")
        if node.start:  # No state has a space in its name.
            lines += [f"{(mark := _quoted('before ' + node.id))} [shape=point]", f"{mark} -> {_quoted(node.id)}"]
    for edge in picture.edges:
        label = "" if edge.label is None else f" [label={_quoted(edge.label)}]"
        lines.append(f"{_quoted(edge.source)} -> {_quoted(edge.target)}{label}")
    return f"digraph {_quoted(picture.name or 'types')} {{\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(*lines: str) -> str:
    """Within quotes, Graphviz still reads escapes such as `\\N` and entities such as `&lt;`, and takes only 16 kB."""
    text = re.sub(r"[\0-\t\v-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", "\n".join(lines))
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})
    return " + ".join(
        f'"{text[start : start + 2_000].translate(escapes)}"' for start in range(0, len(text) or 1, 2_000)
    )
