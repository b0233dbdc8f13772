"""Compiles an `automaton` block: its language, and its states as feature structures."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from morphls.features.description import All, Calls, Description, Has, Shared, Typed
from morphls.features.languages import Language
from morphls.features.structure import Relation, Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.descriptions import language_of
from morphls.formalisms.morph.compiler.program import Block, Unit
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.dfa import EPSILON, labels
from morphls.fst.acceptors.nfa import Nfa
from morphls.text.finding import Finding
from morphls.text.place import Origin, Place

if TYPE_CHECKING:
    from morphls.formalisms.morph.compiler.environment import Environment


class Edge(NamedTuple):
    source: str
    target: str
    language: Language
    unit: Unit
    label: str
    """The pattern as written; empty for an edge that reads nothing."""


class Automaton:
    def __init__(self, environment: Environment, name: str, block: Block) -> None:
        self._environment = environment
        self.name, self.block = name, block
        self.report = Report()
        self.mentions: dict[str, Place] = {}
        """Each state's first mention."""
        self.starts: list[str] = []
        self.finals: list[str] = []
        self.edges: list[Edge] = []
        for item in block.items:
            self._read(item)
        if not self.starts and all(item.node for item in block.items):
            hint = "hint: add a line such as `start X`"
            self.report.fail(Finding("syntax", block.header.place(), f"`{name}` has no `start` line", notes=(hint,)))
        self.numbers = {state: number for number, state in enumerate(self.mentions)}
        self.has_pairs = any(edge.language.symbols is None for edge in self.edges)
        over_pairs = self._build(over_pairs=True)
        self._nfa = over_pairs if self.has_pairs else self._build(over_pairs=False)
        starts, finals = ([self.numbers[state] for state in states] for states in (self.starts, self.finals))
        symbols = None if self.has_pairs else self._nfa.determinise(starts, finals)
        self.language = Language(symbols, over_pairs.determinise(starts, finals))
        self._relations: dict[int, Relation] = {}

    def _read(self, item: Unit) -> None:
        node = item.node
        states: tuple[tree.Name, ...] = ()
        match node:
            case tree.Start():
                states = (node.state,)
                self.starts.append(node.state.text)
            case tree.Final():
                states = node.states
                self.finals += [state.text for state in states]
            case tree.Transition():
                states = (node.source, node.target)
                language, label = Language(EPSILON, EPSILON), ""
                if node.pattern is not None:
                    language = language_of(self._environment, self.report, node.pattern, Bindings.of(item, self.name))
                    label = item.source_of(node.pattern)
                self.edges.append(Edge(node.source.text, node.target.text, language, item, label))
        for state in states:
            self.mentions.setdefault(state.text, item.place(state))

    def _build(self, *, over_pairs: bool) -> Nfa:
        nfa = Nfa(len(self.numbers))
        for edge in self.edges:
            language = edge.language.pairs if over_pairs else edge.language.symbols
            assert language is not None
            nfa.insert(self.numbers[edge.source], language, self.numbers[edge.target])
        return nfa

    def state(self, number: int) -> Description:
        """A state as a `config`. Those inside an edge of several symbols have numbers too."""
        names = list(self.numbers)
        origin = Origin(self.block.header.place(), self.name)
        if number not in self._relations:
            name = f"{self.name}.{names[number]}" if number < len(names) else self.name
            self._relations[number] = Relation(name, lambda: self._clauses(number, origin), lazy=True)
        return All((Typed(self._environment.hierarchy.codes["config"], origin), Calls(self._relations[number])))

    def _clauses(self, number: int, origin: Origin) -> list[Structure]:
        environment, nfa = self._environment, self._nfa
        codes, texts = environment.hierarchy.codes, environment.pairs.symbols.texts

        def having(**features: Description) -> Description:
            return All(tuple(Has(feature, value, origin) for feature, value in features.items()))

        def string(symbol: int) -> Description:
            return Typed(codes["string"], origin, texts[symbol])

        closure = nfa.closure([number])
        options = []
        if any(self.numbers[state] in closure for state in self.finals):
            undef = Typed(codes["undef"], origin)
            options.append(having(EDGE=undef, NEXT=undef, INPUT=Typed(codes["empty-list"], origin)))
        first, rest = Shared("first"), Shared("rest")
        arcs = [(mask, self._representative(to)) for at in closure for mask, to in nfa.arcs[at]]
        for label, target in sorted({(label, to) for mask, to in arcs for label in labels(mask)}):
            lexical, surface = environment.pairs.sides[label] if self.has_pairs else (label, label)
            edge = having(LEX=string(lexical), SURF=string(surface)) if self.has_pairs else string(label)
            following = All((self.state(target), having(INPUT=rest)))
            options.append(having(EDGE=All((first, edge)), INPUT=having(FIRST=first, REST=rest), NEXT=following))
        return [clause for option in options for clause in environment.clauses([option])]

    def _representative(self, state: int) -> int:
        """The named state that the end of an edge stands for."""
        links = self._nfa.links[state]
        return links[0] if state >= len(self.numbers) and not self._nfa.arcs[state] and len(links) == 1 else state
