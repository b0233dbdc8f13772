"""The full feature structures that a description stands for."""

from __future__ import annotations

from itertools import islice
from typing import NamedTuple

from morphls.features.display import Matrix, matrix
from morphls.features.graph import Clash
from morphls.features.solver import expansions
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.fault import of_fault
from morphls.formalisms.morph.syntax.parser import parse
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place
from morphls.text.source import Source, Span


class Expansion(NamedTuple):
    alternatives: tuple[Matrix, ...]
    """Shortest first. A value that the description gives itself has no origin."""
    has_more: bool
    diagnostics: tuple[Diagnostic, ...]
    """Why there is no alternative, unless that follows from a fault in the grammar."""


def expand(compilation: MorphCompilation, text: str, most: int) -> Expansion:
    """The first complete expansions of a description, or of the entries with this name if nothing else has it."""
    source, report, environment = Source("<description>", text), Report(), compilation.environment
    whole, parsed = Place(source, 0, len(source.text)), parse("description", source.text)
    found: dict[Structure, None] = {}
    with within_limits(report, whole):
        if isinstance(parsed.node, tree.Name) and parsed.node.text not in compilation.scope.values:
            found = dict.fromkeys(islice(_entries(compilation, parsed.node.text), most + 1))
        if parsed.faults:
            report.fail(of_fault(parsed.faults[0], source))
        elif parsed.node is None:
            report.refuse(whole, "the description is empty")
        elif not found:
            description = Lowering(environment, report).lower(parsed.node, Bindings(source, source.text, ""))
            clashes: list[Clash] = []
            graphs = [] if report.failed else environment.graphs([description], clashes)
            for done in (done for graph in graphs for done in expansions(graph, clashes)):
                found[done.freeze()] = None
                if len(found) > most:
                    break
            if not found:
                environment.report_clash(clashes, report, whole, "this description")

    def locate(place: Place) -> Span:
        return source.span(place.start, place.end) if place.anchor is source else compilation.locate(place)

    matrices = tuple(_without(source, matrix(environment.signature, one)) for one in islice(found, most))
    return Expansion(matrices, len(found) > most, tuple(one.diagnostic(locate) for one in report.findings))


def _entries(compilation: MorphCompilation, name: str) -> list[Structure]:
    lexicon = compilation.lexicons.lexicon
    affixes = (entry for kind in lexicon.entry_classes if kind.is_affix for entry in lexicon.of_class(kind))
    entries = [*lexicon.named(name), *(entry for entry in affixes if entry.name == name)]
    return [structure for entry in entries for structure in compilation.lexicons.structures(entry)]


def _without(source: Source, root: Matrix) -> Matrix:
    """Drop the origins in the description itself, which the compilation could not locate."""
    stack = [root]
    while stack:
        node = stack.pop()
        if node.origin and node.origin.place and node.origin.place.anchor is source:
            node.origin = None
        stack += node.features.values()
    return root
