"""Everything that descriptions and patterns can refer to, compiled: types, templates, automata, segments, relations."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from morphls.features.description import ANYTHING, All, Description, Has, Impossible, Typed, evaluate
from morphls.features.display import describe
from morphls.features.graph import Clash, Graph
from morphls.features.languages import Language
from morphls.features.signature import Kept, Signature
from morphls.features.solver import can_unfold, cases, settle, settle_types
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.formalisms.morph.compiler.automaton import Automaton
from morphls.formalisms.morph.compiler.bindings import Bindings, Report, within_limits
from morphls.formalisms.morph.compiler.descriptions import Lowering, language_of
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.relations import Relations, principles_of
from morphls.formalisms.morph.compiler.scope import BUILT_IN_TYPES, Scope, misspelt
from morphls.formalisms.morph.compiler.template_checks import TemplateChecks
from morphls.formalisms.morph.compiler.type_checks import check_types
from morphls.formalisms.morph.compiler.types import Types
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import Pairs
from morphls.limits import checkpoint
from morphls.query.tracking import note, note_everything, untracked
from morphls.text.finding import Finding
from morphls.text.place import Origin, Place
from morphls.text.suggestions import undeclared_symbol, undefined

T = TypeVar("T")


class Environment:
    def __init__(self, scope: Scope, pairs: Pairs, kept: Kept) -> None:
        self.scope = scope
        types = Types(scope, kept.own_bits)
        kept.own_bits = types.hierarchy.own_bits
        self.hierarchy, self.unplaced, self.introductions = types.hierarchy, types.unplaced, types.introductions
        self.findings, self._may_lack_subtype = types.findings, types.may_lack_subtype
        self.is_damaged = bool(misspelt(scope.blocks, "principle"))
        """Whether a principle or a segment is left out because of a fault."""
        self.too_large: set[tuple[str, bool, bool]] = set()
        """The pattern templates that have too many states, each with the way in which it was read."""
        self.oversized: set[str] = set()
        """The templates that pass a limit or use one that does. They are not tried again where they are used."""
        introducers = {feature: self.hierarchy.codes[name] for feature, (name, _) in self.introductions.items()}
        self.signature = Signature(self.hierarchy, introducers, pairs, kept)
        self.queries = self.signature.queries
        self.queries.facts |= {
            "name": self._meaning,
            "enum": scope.enums.get,
            "labels": lambda _: scope.labels,
            "segments": lambda _: self.segment_structures(),
            "automaton": self._automaton_as_fact,
            "relation": self._relation_as_fact,
        }
        self.automata: dict[str, Automaton | None] = {}
        """None for one that is being compiled or passed a limit."""
        self._reports: dict[str, Report] = {}
        self.relations = Relations(self)
        self._segments: dict[int, tuple[Structure, ...]] | None = None
        self._templates = TemplateChecks(self)
        self._known: dict[tuple[str, ...], list[str]] = {}
        self._define_types()
        self.signature.principles = principles_of(self)
        self._check_the_rest()

    def _meaning(self, name: str) -> object:
        """All that a query can learn by looking a name up, short of a type's constraint."""
        scope, definition = self.scope, self.scope.values.get(name)
        text = definition.block if definition and definition.kind in ("template", "automaton") else None
        introducer = self.introductions.get(name, ("",))[0]
        return (
            (definition and definition.kind, text, self.hierarchy.codes.get(name), scope.sets.get(name)),
            (self.signature.introducers.get(name), introducer in self.unplaced, scope.relations.get(name)),
            (name in scope.broken, name in self.unplaced, name in self.oversized),
        )

    def _relation_as_fact(self, name: str) -> object:
        return name in self.scope.relations and self.relations.named(name)

    def _automaton_as_fact(self, name: str) -> object:
        report = Report()
        return self.automaton(name, Place(None, 0, 0), report) or object()

    def ask(self, unit: Unit, what: Hashable, work: Callable[[Report], T]) -> tuple[T | None, Report]:
        """A tracked query about a declaration. A fault is worked out anew each time, as hints draw on all names."""

        def reported() -> tuple[T | None, Report]:
            checkpoint()
            report, result = Report(), None
            with within_limits(report, unit.place()):
                result = work(report)
            if report.failed or report.findings:
                note_everything()
            return result, report

        return self.signature.ask(unit.results, (what, unit), reported)

    # What lowering asks for.

    @property
    def pairs(self) -> Pairs:
        return self.signature.languages.pairs

    def enum_values(self, name: str) -> list[str]:
        """In the order declared."""
        note("enum", name)
        return self.scope.enums.get(name, [])

    def labels(self) -> Mapping[str, str]:
        note("labels")
        return self.scope.labels

    def typed(self, name: str) -> Description:
        return Typed(self.hierarchy.codes[name], None)

    def undefined(self, what: str, name: tree.Name, bindings: Bindings, kinds: tuple[str, ...]) -> Finding:
        if kinds not in self._known:
            self._known[kinds] = [text for text, one in self.scope.values.items() if one.kind in kinds]
        hint = f'if it is meant as a string, write it in quotes: `"{name.text}"`' if "value" in kinds else ""
        known = [] if hint and self.scope.symbols.number(name.text) else [*self._known[kinds], *bindings.arguments]
        return undefined(what, name.text, bindings.place(name), known, hint)

    def check_feature(self, name: tree.Name, bindings: Bindings, report: Report) -> bool:
        if name.text not in self.introductions:
            hint = "a feature is introduced at the top level of a `type`"
            report.fail(undefined("feature", name.text, bindings.place(name), self.introductions, hint))
        elif self.introductions[name.text][0] in self.unplaced:
            report.fail()
        return name.text in self.introductions

    def is_pattern(self, node: tree.Node, bindings: Bindings, seen: frozenset[str] = frozenset()) -> bool:
        """Whether a description stands for a string or a regular language and nothing else."""
        node, bindings = bindings.resolve(node)
        name = node.name if isinstance(node, tree.Call) else node
        if isinstance(node, tree.And | tree.Or):
            return all(self.is_pattern(part, bindings, seen) for part in node.parts)
        if isinstance(node, tree.Not):
            return self.is_pattern(node.part, bindings, seen)
        if not isinstance(name, tree.Name):
            return isinstance(node, tree.Regex | tree.String)
        definition = self.scope.values.get(name.text)
        if definition is None or not isinstance(template := definition.node, tree.Template):
            return definition is not None and definition.kind == "automaton"
        given = [bindings.resolve(argument) for argument in node.arguments] if isinstance(node, tree.Call) else []
        inner = Bindings(
            None, "", "", dict(zip((parameter.text for parameter in template.parameters), given, strict=False))
        )
        if name.text in seen:
            return False
        work = partial(self.is_pattern, template.body, inner, seen | {name.text})
        if template.parameters or definition.block is None:
            return work()
        return self.queries(definition.block.header.results, ("is pattern", definition.block.header), work)

    def describes_segments(self, node: tree.Name, bindings: Bindings) -> bool:
        definition = self.scope.values.get(node.text)
        if definition is None or definition.kind != "type":
            return definition is not None and definition.kind == "template" and not self.is_pattern(node, bindings)
        codes = self.hierarchy.codes
        return node.text in self.unplaced or (node.text != "top" and bool(codes[node.text] & codes["segment"]))

    def segments(self, node: tree.Node, bindings: Bindings, report: Report) -> int:
        """The mask of the segments that a description subsumes."""
        test = self.test(node, bindings, report, self.typed("segment"), "this description of a segment")
        mask = 0
        segments = untracked(self.segment_structures)
        if len(segments) == len(self.scope.segments):
            note("segments")
        else:
            note_everything()
        for symbol, structures in segments.items():
            graphs = [Graph.of(self.signature, structure) for structure in structures]
            if all(holds for graph in graphs for _, holds in cases(graph, graph.roots[0], [test], undecided=False)):
                mask |= 1 << symbol
        return mask

    def segment_structures(self) -> dict[int, tuple[Structure, ...]]:
        if self._segments is None:
            self._segments, found = {}, {}
            headers: dict[Unit, Description | None] = {}
            for text, (header, item) in self.scope.segments.items():
                if header not in headers:
                    headers[header] = self._segment_part(header, ANYTHING, "this header")[0]
                shared = headers[header]
                structures = () if shared is None else self._segment_part(item, shared, f"the segment `{text}`")[1]
                if structures:
                    found[self.scope.symbols.number(text) or 0] = structures
                self.is_damaged |= not structures
            self._segments = found
        return self._segments

    def _segment_part(
        self, unit: Unit, shared: Description, subject: str
    ) -> tuple[Description | None, tuple[Structure, ...]]:
        report = Report()
        structures: tuple[Structure, ...] = ()
        description: Description = All((self.typed("segment"), shared))
        if isinstance(unit.node, tree.Segments | tree.Segment):
            with within_limits(report, unit.place()):
                if unit.node.description is not None:
                    description = All(
                        (description, Lowering(self, report).lower(unit.node.description, Bindings.of(unit)))
                    )
                place = unit.place(unit.node.symbol if isinstance(unit.node, tree.Segment) else None)
                structures = self.structures([description], report, place, subject)
        self.findings += report.findings
        return description if structures else None, structures

    def automaton(self, name: str, use: Place, report: Report) -> Language | None:
        block = self.scope.values[name].block
        assert block is not None
        if name not in self.automata:
            self.automata[name] = None
            self._reports[name] = Report()
            with within_limits(self._reports[name], block.header.place()):
                self.automata[name] = untracked(partial(Automaton, self, name, block))
        automaton = self.automata[name]
        if automaton is None and not self._reports[name].failed:
            report.refuse(use, f"the automaton `{name}` cannot be defined by means of itself")
        if automaton is None or automaton.report.failed or name in self.scope.broken:
            report.fail()
            return None
        note("automaton", name)
        return automaton.language

    def state(self, node: tree.State, bindings: Bindings, report: Report) -> Description:
        note_everything()  # A state is unfolded late, by this environment.
        name = node.automaton.text
        definition = self.scope.values.get(name)
        if definition is None or definition.kind != "automaton":
            finding = self.undefined("automaton", node.automaton, bindings, ("automaton",))
            if name in self.introductions:
                finding = replace(
                    finding, notes=(f"hint: a path stands in brackets, as in `[{bindings.source(node)} …]`",)
                )
            report.fail(finding)
        elif self.automaton(name, bindings.place(node), report) and (automaton := self.automata[name]):
            if node.state.text in automaton.numbers:
                return automaton.state(automaton.numbers[node.state.text])
            report.fail(
                undefined(f"state of `{name}` called", node.state.text, bindings.place(node.state), automaton.numbers)
            )
        return ANYTHING

    def uses_empty(self, node: tree.Node) -> bool:
        """Whether a pattern names a template or automaton that matches nothing, which is reported there."""
        languages = (self.own_language(part.text) for part in node.walk() if isinstance(part, tree.Name))
        return any(language is not None and language.is_empty for language in languages)

    def own_language(self, name: str) -> Language | None:
        """The language of a sound automaton, or template without parameters; else None."""
        definition, report = self.scope.values.get(name), Report()
        node, bindings = tree.Name(0, 0, name), Bindings(None, "", "")
        if definition is None or not self.is_pattern(node, bindings):
            return None
        with within_limits(report, bindings.place(node)):
            language = language_of(self, report, node, bindings)
        return None if report.failed else language

    # Evaluation.

    def clauses(self, roots: Sequence[Description], clashes: list[Clash] | None = None) -> list[Structure]:
        """The alternatives of descriptions, with no principle fired and no call run."""
        graphs = evaluate(self.signature, roots, clashes)
        return list(dict.fromkeys(done.freeze() for graph in graphs for done in settle_types(graph, clashes)))

    def graphs(
        self,
        roots: Sequence[Description],
        clashes: list[Clash] | None = None,
        choices: Mapping[Hashable, int] | None = None,
    ) -> list[Graph]:
        """The settled alternatives of descriptions, one root for each."""
        found = []
        for graph in evaluate(self.signature, roots, clashes, choices):
            graph.pending += [
                root for root in graph.roots if not self.signature.is_atomic(graph.code[graph.find(root)])
            ]
            found += [done for done in settle(graph, clashes) if can_unfold(done, clashes)]
        return found

    def structures(
        self, roots: Sequence[Description], report: Report, place: Place, subject: str
    ) -> tuple[Structure, ...]:
        """As `graphs`, but if there are none, the clash is reported. There are none after an earlier fault."""
        clashes: list[Clash] = []
        graphs = [] if report.failed else self.graphs(roots, clashes)
        if not graphs:
            self.report_clash(clashes, report, place, subject)
        return tuple(dict.fromkeys(graph.freeze() for graph in graphs))

    def test(self, node: tree.Node, bindings: Bindings, report: Report, of: Description, subject: str) -> Test:
        """The alternatives of a test that can hold of something that `of` describes."""
        description = Lowering(self, report, as_test=True).lower(node, bindings)
        clashes: list[Clash] = []
        written = [] if report.failed else evaluate(self.signature, [description], clashes)
        found = []
        for structure in dict.fromkeys(graph.freeze() for graph in written):
            for graph in evaluate(self.signature, [of]):
                try:
                    graph.pending += [node + len(graph.code) for node, row in enumerate(structure.nodes) if row[1]]
                    graph.add(graph.roots, structure)
                    found += [structure] if settle(graph, clashes) else []
                except Clash as clash:
                    clashes.append(clash)
        if not found:
            self.report_clash(clashes, report, bindings.place(node), subject)
        return tuple(found)

    def report_clash(self, clashes: Sequence[Clash], report: Report, place: Place, subject: str) -> None:
        """Report why a declaration has no alternative, unless that only follows from a fault elsewhere."""
        echo = report.failed or any(clash.is_inherited or self._may_be_mended(clash) for clash in clashes)
        if echo or any(self._templates.is_faulty(name) for name in sorted(report.templates)):
            report.fail()
            return
        clash = max(clashes, key=lambda one: len(one.path()[1]), default=None)
        if clash is not None and clash.unknown is not None:
            side = next(side for side in clash.sides if side.value == clash.unknown.text)
            at = side.origin.place if side.origin and side.origin.place else place
            report.fail(undeclared_symbol(clash.unknown.character, at, self.scope.symbols))
        elif clash is not None:
            mismatch = describe(clash)
            related = tuple((origin.place, label) for origin, label in mismatch.sides if origin.place)
            notes = ("each of its other alternatives clashes too",) if len(clashes) > 1 else ()
            report.fail(
                Finding("type-clash", place, f"{subject} is inconsistent: {mismatch.sentence}", "", related, notes)
            )
        else:
            report.fail(Finding("type-clash", place, f"{subject} is inconsistent"))

    def _may_be_mended(self, clash: Clash) -> bool:
        codes = [side.code for side in clash.sides]
        return not any(map(self.signature.is_atomic, codes)) and any(map(self._may_lack_subtype, codes))

    # The declarations themselves.

    def _define_types(self) -> None:
        signature, codes = self.signature, self.hierarchy.codes
        for name, (_, features) in BUILT_IN_TYPES.items():
            origin = Origin(None, name)
            if features:
                parts = tuple(Has(feature, Typed(codes[value], origin), origin) for feature, value in features.items())
                signature.descriptions[name] = partial(All, parts)
        declared = {
            name: one for name, one in self.scope.values.items() if one.block and isinstance(one.node, tree.Type)
        }
        for name, definition in declared.items():
            self._reports[name] = Report()
            signature.origins[name] = Origin(definition.place, name, is_implied=True)
            signature.descriptions[name] = partial(self.type_description, name)
            assert definition.block is not None
            signature.results_of[name] = definition.block.header.results
        for name in self.unplaced:
            signature.discard(name)
        for name in self.hierarchy.names:
            checkpoint()
            if (place := declared[name].place if name in declared else None) is not None:
                with within_limits(self._reports[name], place):
                    signature.constraint(codes[name])
                if self._reports[name].failed:
                    signature.discard(name)

    def type_description(self, name: str) -> Description:
        definition, report = self.scope.values[name], self._reports[name]
        assert definition.block and isinstance(definition.node, tree.Type)
        report.lengths.clear()
        description = Lowering(self, report).lower(definition.node.body, Bindings.of(definition.block.header))
        if report.failed or report.findings:
            note_everything()
        return Impossible("it has a fault", True) if report.failed else description

    def _check_the_rest(self) -> None:
        self.segment_structures()
        for name in self.scope.relations:
            self.relations.named(name)
        check_types(self, self._reports)
        self._templates.check_all()
        for name, definition in self.scope.values.items():
            if definition.kind == "automaton" and definition.place:
                self.automaton(name, definition.place, Report())
        reports = [*self._reports.values(), *(one.report for one in self.automata.values() if one)]
        self.findings += [finding for report in reports for finding in report.findings]
