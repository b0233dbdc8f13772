"""What the FORM, SURFACE and PAIRS of one finished word's parts demand, given its infixes and copies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from morphls.features.graph import Clash, Graph
from morphls.features.languages import Text
from morphls.features.solver import Clashes
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.layout import Layout, Unplaced
from morphls.lexicons.unification.parser import Sign
from morphls.lexicons.unification.shared_forms import Span
from morphls.stages.twolevel.product import STRETCH_FEATURES, Stretch


class Misplaced(Clash):
    """An infix or a copy leaves no word."""

    def __init__(self, graph: Graph, sign: Sign[Entry], fault: Unplaced) -> None:
        _, first, end = sign.parts[fault.part]
        self.entries = sign.leaves[first:end]
        name = " + ".join(entry.name for entry in self.entries)
        base = "" if fault.base is None else f" `{graph.signature.languages.symbols.decode(fault.base)}`"
        super().__init__(graph, graph.roots[0], reason=f"`{name}` {fault.why}{base}")


def language_of(graph: Graph, sign: int, side: int) -> Dfa:
    node = graph.at(sign, STRETCH_FEATURES[side])
    value = None if node is None else graph.value[node]
    text, languages = value if isinstance(value, Text) else None, graph.signature.languages
    return languages.over_pairs(text) if STRETCH_FEATURES[side] == "PAIRS" else languages.over_symbols(text)


def _layout(sign: Sign[Entry], forms: Sequence[str], root: int = 0) -> Layout:
    return Layout(sign.parts, [entry.entry_class.placement for entry in sign.leaves], forms, root)


def spelled(sign: Sign[Entry], forms: Sequence[str], span: Span) -> str:
    """The FORM of the part that covers some morphs."""
    if any(entry.entry_class.placement for entry in sign.leaves[span[0] : span[1]]):
        with suppress(Unplaced):  # The whole word will meet the same fault, and say it.
            return _layout(sign, forms, [part[1:] for part in sign.parts].index(span)).form_of(*span)
    return "".join(forms[span[0] : span[1]])


def layouts(graph: Graph, sign: Sign[Entry], choices: Sequence[Sequence[str]], clashes: Clashes) -> Iterator[Layout]:
    """Of those choices of forms with which each infix and copy finds its place."""
    for forms in choices:
        try:
            layout = _layout(sign, forms)
            for index in _own_forms(graph, sign):
                form = layout.form_of(*sign.parts[index][1:])
                if not language_of(graph, graph.roots[index], 0).accepts(map(ord, form)):
                    raise Unplaced(index, "has a FORM that does not allow", form)
        except Unplaced as fault:
            if clashes is not None:
                clashes.append(Misplaced(graph, sign, fault))
        else:
            yield layout


def _own_forms(graph: Graph, sign: Sign[Entry]) -> list[int]:
    """The parts whose FORM does not cover an infix from outside: morphs, and signs that share theirs."""
    if not any(entry.entry_class.placement for entry in sign.leaves):
        return []
    nodes = {index: graph.at(root, "FORM") for index, root in enumerate(graph.roots) if not _extends(sign, index)}
    shared = list(nodes.values())
    return [index for index, node in nodes.items() if sign.parts[index].rule is None or shared.count(node) > 1]


def _extends(sign: Sign[Entry], index: int) -> bool:
    rule = sign.parts[index].rule
    return rule is not None and rule.extends_daughter


def _extending_listed(graph: Graph, sign: Sign[Entry]) -> list[int]:
    """The parts that are their own daughter, and so only seem to have the form that its entry lists."""
    roots = [graph.find(root) for root in graph.roots]
    morphs = ((root, part) for root, part in zip(roots, sign.parts, strict=True) if part.rule is None)
    listed = {root for root, part in morphs if sign.leaves[part.first].entry_class.is_listed}
    return [index for index, root in enumerate(roots) if root in listed and _extends(sign, index)]


def stretches_of(graph: Graph, sign: Sign[Entry]) -> tuple[frozenset[Stretch], ...]:
    """For each part, those that the rules must check."""
    without_form = {*_own_forms(graph, sign), *_extending_listed(graph, sign)}
    found = []
    for index, root in enumerate(graph.roots):
        nodes = {side: graph.at(root, feature) for side, feature in enumerate(STRETCH_FEATURES)}
        if index in without_form:
            del nodes[0]
        given = (side for side, node in nodes.items() if node is not None and graph.value[node] is not None)
        found.append(frozenset((side, language_of(graph, root, side)) for side in given))
    return tuple(found)
