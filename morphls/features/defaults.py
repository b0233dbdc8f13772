"""Defaults: what is added to each alternative of an entry that is consistent with it.

One graph may stand for many alternatives. It holds `sg | pl` as one node, and the graph of a class of entries holds
the forms of them all as one language. Where a default treats these differently, they are taken apart first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from morphls.features.graph import Clash, Graph
from morphls.features.languages import Language, Text
from morphls.features.solver import branch, settle, split
from morphls.features.structure import Structure
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa
from morphls.limits import Budget


def added(graph: Graph, alternatives: Sequence[Structure]) -> list[Graph]:
    """The ways to unify one of some alternatives with the root. The graph itself is kept."""
    return [done for joined in branch(graph.copy(), graph.roots[:1], alternatives, None) for done in settle(joined)]


def with_default(graph: Graph, default: Sequence[Structure], has_any_form: bool) -> list[Graph]:
    """An entry after one default. With `has_any_form`, each string that its FORM allows is another entry."""
    found: list[Graph] = []
    agenda, budget = [graph], Budget()
    while agenda:
        graph = agenda.pop()
        budget.spend(8 + len(graph.code) // 4)
        results = added(graph, default)
        if not results:
            found.append(graph)
        elif (choice := _touched_choice(graph, results)) is not None:
            agenda += reversed(split(graph, choice))
        else:
            found += results
            if has_any_form:
                found += _within(graph, op.subtract(_forms(graph), op.union(*map(_forms, results))))
    return found


def by_form(graph: Graph, language: Dfa) -> list[Graph]:
    """A class of entries, parted into those whose form is in a language and the others."""
    others = op.complement(language, graph.signature.languages.symbols.all)
    return [*_within(graph, language), *_within(graph, others)]


def _touched_choice(graph: Graph, results: Sequence[Graph]) -> int | None:
    """A written choice of enum values that a default has narrowed, or has tied to another."""
    hierarchy = graph.signature.hierarchy
    choices = [
        node
        for node in graph.reachable(graph.roots)
        if hierarchy.is_open(graph.code[node]) and not hierarchy.is_undecided(graph.code[node])
    ]
    for result in results:
        merged = Counter(map(result.find, choices))
        for node in choices:
            if result.code[result.find(node)] != graph.code[node] or merged[result.find(node)] > 1:
                return node
    return None


def _forms(graph: Graph) -> Dfa:
    node = graph.at(graph.roots[0], "FORM")
    value = None if node is None else graph.value[node]
    return graph.signature.languages.over_symbols(value if isinstance(value, Text) else None)


def _within(graph: Graph, forms: Dfa) -> list[Graph]:
    if forms.is_empty:
        return []
    narrowed = graph.copy()
    try:
        form = narrowed.child(narrowed.roots[0], "FORM")
        narrowed.restrict(form, graph.signature.hierarchy.codes["symbols"], Language(forms, None))
    except Clash:
        return []
    return settle(narrowed)
