"""Tests: whether a description subsumes a node, and what stands in the way if it does not."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.languages import Text
from morphls.features.structure import Guess, Structure
from morphls.fst.acceptors.alphabet import UnknownSymbolError

Test = tuple[Structure, ...]
"""The alternatives of a description, each holding just what was written: no type's constraint is spelled out."""


class Outcome(Enum):
    HOLDS = "an alternative subsumes the node"
    FOLDED = "a node must be expanded before the test can be judged"
    OPEN = "only enum values stand between holding and failing"
    UNMET = "the node says too little"
    EXCLUDED = "the node says something else"


class Verdict(NamedTuple):
    outcome: Outcome
    node: int = -1
    """The node to expand or to split."""
    feature: str = ""
    """The feature that leads to it; with `unsplit`, the whole path."""


_HOLDS, _UNMET, _EXCLUDED = Verdict(Outcome.HOLDS), Verdict(Outcome.UNMET), Verdict(Outcome.EXCLUDED)
_RANK = {outcome: rank for rank, outcome in enumerate(Outcome)}


def judge(test: Test, graph: Graph, node: int, *, unsplit: bool = False) -> Verdict:
    """The best verdict of any alternative. With `unsplit`, values that splitting filled in count as undecided."""
    best = _EXCLUDED
    for alternative in test:
        verdict = _judge(alternative, graph, node, unsplit)
        if verdict is _HOLDS:
            return verdict
        if verdict is not _EXCLUDED and _RANK[verdict.outcome] < _RANK[best.outcome]:
            best = verdict
    return best


def _judge(test: Structure, graph: Graph, root: int, unsplit: bool) -> Verdict:
    signature = graph.signature
    image: dict[int, int] = {}
    unmet = False
    opened: list[Verdict] = []
    folded = None
    agenda = [(0, root, "")]
    for index, node, feature in agenda:
        node = graph.find(node)
        if index in image:
            unmet = unmet or image[index] != node
            continue
        image[index] = node
        wanted, arcs, text, _ = test.nodes[index]
        code, value = graph.code[node], graph.value[node]
        if unsplit and isinstance(value, Guess):
            code = value.code
        if not wanted & code:
            return _EXCLUDED
        if isinstance(text, Text):
            found = value if isinstance(value, Text) else None
            try:
                if not signature.languages.includes(text, found, code):
                    if found is not None and signature.languages.meet(text, found, wanted & code) is None:
                        return _EXCLUDED
                    unmet = True
            except UnknownSymbolError:
                return _EXCLUDED
        elif wanted & code != code and not isinstance(value, Text):
            if signature.hierarchy.is_enum(code):
                opened.append(Verdict(Outcome.OPEN, node, feature))
            else:
                unmet = True
        if arcs:
            if not graph.expanded[node] and wanted & code == code:
                folded = node
            present = graph.arcs[node]
            for name, child in arcs:
                if name in present:
                    agenda.append((child, present[name], f"{feature}.{name}" if unsplit and feature else name))
                elif folded != node:
                    unmet = True
    if unmet:
        return _UNMET
    if folded is not None:
        return Verdict(Outcome.FOLDED, folded)
    # Alternatives that are merely stored as a set come apart first: they may decide the test on their own.
    for verdict in opened:
        if not signature.hierarchy.is_undecided(graph.code[verdict.node]) and not unsplit:
            return verdict
    if unsplit:
        opened.sort(key=lambda verdict: not isinstance(graph.value[verdict.node], Guess))
    return opened[0] if opened else _HOLDS
