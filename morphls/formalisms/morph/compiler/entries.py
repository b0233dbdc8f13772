"""Gives lexicon entries their feature structures: header, description, defaults, name and form."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from morphls.features.defaults import added, by_form, with_default
from morphls.features.description import ANYTHING, All, Description, Either, Has, Shared, Typed
from morphls.features.graph import Clash, Graph
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.descriptions import Lowering, walk
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.items import Item
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.placement import Placement
from morphls.query.tracking import Results, note_everything
from morphls.text.finding import Finding
from morphls.text.place import Origin

_SOME_NAME = "\0"
"""Stands for every name that the grammar does not mention."""

Cell = tuple[tuple[tuple[str, ...], str], ...]
"""For an entry from inheritance: the enum value at each path in braces."""


class ClassKey(NamedTuple):
    header: Unit
    description: Hashable
    choice: tuple[str, int] | None = None
    """Which alternative of a distributed form."""
    cell: Cell = ()
    name: str | None = None
    """Only where the grammar can tell this name from others."""
    form: tuple[bool, str] | None = None
    """Only where the form is not listed: whether it is a string, and its symbols or else its text."""
    placement: Placement | None = None


class KeyedClass(EntryClass):
    def __init__(self, key: ClassKey) -> None:
        node = key.header.node
        assert isinstance(node, tree.Lexicon)
        super().__init__(
            is_affix=node.is_affixes, is_blocking=node.blocking, is_listed=key.form is None, placement=key.placement
        )
        self.is_open = self.is_open and key.name is None
        self.key = key
        self.results: Results = {}
        """Of the queries about it."""


class Header:
    """The header of a lexicon."""

    def __init__(self, environment: Environment, unit: Unit) -> None:
        node, report, bindings = unit.node, Report(), Bindings.of(unit, "the header")
        assert isinstance(node, tree.Lexicon)
        self.description: Description = ANYTHING
        self.structures: tuple[Structure, ...] = ()
        """Empty if the header is faulty."""
        self.defaults: list[tuple[str, list[Structure]]] = []
        """Each one's first feature, and its alternatives."""
        with within_limits(report, unit.place(node.description)):
            lowering = Lowering(environment, report)
            self.description = All((environment.typed("morph"), lowering.lower(node.description, bindings)))
            default = lowering.lower(node.default, Bindings.of(unit, "the default")) if node.default else ANYTHING
            slots = [part for part in (node.by.parts if node.by else ()) if isinstance(part, tree.Slot)]
            paths = [lowering.at(slot.path.features, ANYTHING, bindings) for slot in slots]
            self.description = All((self.description, *paths))
            structures = environment.structures([self.description], report, unit.place(node.description), "this header")
            for slot, structure in ((slot, structure) for slot in slots for structure in structures):
                at = structure.at(*(name.text for name in slot.path.features)) or 0
                if not environment.hierarchy.is_enum(structure.nodes[at][0]):
                    report.refuse(bindings.place(slot), "only a feature whose value is an enum can stand in braces")
            if node.default:
                for piece in _pieces(default):
                    if environment.structures(
                        [All((environment.typed("morph"), piece))],
                        report,
                        bindings.place(node.default or node),
                        "this default",
                    ):
                        feature = piece.feature if isinstance(piece, Has) else ""
                        self.defaults.append((feature, environment.clauses([piece])))
            self.structures = () if report.failed else structures
        self.findings = report.findings
        if report.failed or report.findings:
            note_everything()

    def entry(
        self,
        environment: Environment,
        item: Item,
        key: ClassKey,
        report: Report,
        form: str | None = None,
        *,
        is_for_class: bool = False,
    ) -> tuple[Structure, ...]:
        """An entry's alternatives; with `is_for_class`, those of its kind. `form` is the symbols of a listed form."""
        graphs: list[Graph] = []
        with within_limits(report, item.place):
            graphs = self._graphs(environment, item, key, report, form, is_for_class)
        return tuple(dict.fromkeys(graph.freeze() for graph in graphs))

    def _graphs(
        self, environment: Environment, item: Item, key: ClassKey, report: Report, form: str | None, is_for_class: bool
    ) -> list[Graph]:
        lowering = Lowering(environment, report)
        origin = Origin(item.place, item.name)
        name = _SOME_NAME if is_for_class and key.name is None else item.name
        head = All((self.description, Has("NAME", Typed(environment.signature.languages.code, origin, name), origin)))
        own_form, choices = self._form(environment, item, key, form, lowering, report)
        rest = [
            lowering.at(piece.path, piece.node, piece.heading or piece.bindings, piece.bindings)
            for piece in item.pieces
        ]
        clashes: list[Clash] = []
        graphs = [] if report.failed else environment.graphs([All((head, own_form, *rest))], clashes, choices)
        has_any_form = own_form is ANYTHING and key.form is None
        if has_any_form:
            graphs = self._by_tested_forms(environment, graphs)
        if not graphs and choices and item.form and not is_for_class and not report.failed:
            # An alternative that clashes just drops out. The entry is at fault only if all do.
            every_form = Has("FORM", lowering.lower(item.form.node, item.form.bindings), origin)
            clashes = []
            if environment.graphs([All((head, every_form, *rest))], clashes):
                return []
        if not graphs:
            environment.report_clash(clashes, report, item.place, f"the entry `{item.name}`")
        for feature, alternatives in self.defaults:
            if feature == "NAME" or (feature == "FORM" and (key.form is None or item.is_copy)):
                continue  # The entry has its own, though its kind leaves it open.
            graphs = [done for graph in graphs for done in with_default(graph, alternatives, has_any_form)]
        for path, value in key.cell:
            description: Description = Typed(environment.hierarchy.codes[value], origin)
            for feature in reversed(path):
                description = Has(feature, description, origin)
            graphs = [done for graph in graphs for done in added(graph, environment.clauses([description]))]
        return graphs

    def _form(
        self,
        environment: Environment,
        item: Item,
        key: ClassKey,
        listed: str | None,
        lowering: Lowering,
        report: Report,
    ) -> tuple[Description, dict[Hashable, int]]:
        """What an entry's form says of it, and the alternative of a `$n{…}` that this form chooses."""
        origin = Origin(item.place, item.name)
        choices: dict[Hashable, int] = {}
        if item.form is not None and not isinstance(item.form.node, tree.Name):
            written, bindings = item.form.node, item.form.bindings
            if isinstance(written, tree.Distributed) and key.choice:
                report.check_length(written, bindings)
                choices[bindings.space, "$" + written.name] = key.choice[1]
                written = written.parts[key.choice[1]]
            origin = bindings.origin(written)
            if key.form is not None and not key.form[0]:
                return Has("FORM", lowering.lower(written, bindings), origin), choices
        symbols = key.form[1] if key.form else listed
        if symbols is None or item.is_copy:
            return ANYTHING, choices
        languages = environment.signature.languages
        value = languages.of_form(symbols)
        return Has("FORM", Typed(languages.code_of(value), origin, value), origin), choices

    def _by_tested_forms(self, environment: Environment, graphs: list[Graph]) -> list[Graph]:
        """Part a kind's forms by the patterns that principles test, so that each part can be judged as a whole."""
        signature = environment.signature
        tested = (one.text_at("FORM") for principle in signature.principles for one in principle.condition)
        for language in dict.fromkeys(signature.languages.over_symbols(text) for text in tested if text is not None):
            graphs = [part for graph in graphs for part in by_form(graph, language)]
        return graphs


def _pieces(description: Description) -> Iterator[Description]:
    """A default, path by path. Parts that a tag or `$n` ties together stay together."""
    tied = any(isinstance(part, Shared) or (isinstance(part, Either) and part.key) for part in walk(description))
    if isinstance(description, All) and not tied:
        for part in description.parts:
            yield from _pieces(part)
    elif isinstance(description, Has) and not tied:
        yield from (Has(description.feature, piece, description.origin) for piece in _pieces(description.value))
    else:
        yield description


def refusal(item: Item, summary: str, hint: str) -> Finding:
    place = item.form.bindings.place(item.form.node) if item.form else item.place
    return Finding("not-allowed", place, summary, notes=(f"hint: {hint}",))
