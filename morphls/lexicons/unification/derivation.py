"""One word in full: its tree, feature structure, tableau and alignment. This follows the language's definition step
by step and does not use the network, which makes it slow, able to explain, and a check on the network."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

from morphls.features.graph import Clash, Graph
from morphls.features.languages import Language
from morphls.features.signature import Signature
from morphls.features.solver import Clashes, cases
from morphls.features.structure import Structure
from morphls.features.subsumption import Outcome, Test, judge
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.dfa import DEAD, EPSILON, Dfa, mask_of
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.grammar import Combination, WordGrammar, WordType
from morphls.lexicons.unification.layout import Run
from morphls.lexicons.unification.network import variants
from morphls.lexicons.unification.parser import Part, Sign, leaf
from morphls.lexicons.unification.shared_forms import SharedForms, Span
from morphls.lexicons.unification.stretches import language_of, layouts, spelled, stretches_of
from morphls.lexicons.unification.tableau import Row, tableau
from morphls.limits import Budget, EndlessError
from morphls.stages.steps import Opening
from morphls.stages.twolevel.product import STRETCH_FEATURES, Operation, RuleProduct, Stretch
from morphls.stages.twolevel.rules import Rule, applying_at
from morphls.text.place import Place


class Morph(NamedTuple):
    entry: Entry
    form: str
    filter_bits: int
    root: int
    """Its place among the word's parts and the structure's roots."""
    tableau: tuple[Row, ...]
    own: Dfa
    """Its forms before the rankings."""

    @property
    def tested_form(self) -> str | None:
        """None for a copy, whose form tests do not see."""
        return None if self.entry.entry_class.is_copy else self.form


@dataclass(frozen=True)
class Word:
    """A finished word with its forms chosen, before the two-level rules."""

    reading: str
    morphs: tuple[Morph, ...]
    structure: Structure
    parts: tuple[Part, ...]
    stretches: tuple[frozenset[Stretch], ...]
    """For each part."""
    runs: tuple[Run, ...]
    """The symbols in their order, with the infixes and copies done."""

    @cached_property
    def spans(self) -> list[Span]:
        """For each part, the range of runs from its first symbol to its last. It holds any infix that lies inside."""
        found = []
        for _, first, end in self.parts:
            own = [number for number, run in enumerate(self.runs) if first <= run.morph < end and run.form]
            found.append((own[0], own[-1] + 1) if own else (0, 0))
        return found

    @property
    def is_blocking(self) -> bool:
        return any(morph.entry.entry_class.is_blocking for morph in self.morphs)

    @property
    def combinations(self) -> list[Combination]:
        return [part.rule for part in self.parts if part.rule]


@dataclass(frozen=True)
class Derivation:
    word: Word
    alignment: tuple[tuple[int, ...], ...]
    """The pairs of each of the word's runs."""
    pairs: Pairs

    @property
    def string(self) -> tuple[int, ...]:
        return tuple(pair for owned in self.alignment for pair in owned)

    @property
    def owners(self) -> list[Morph]:
        """The morph at each position."""
        runs = zip(self.word.runs, self.alignment, strict=True)
        return [self.word.morphs[run.morph] for run, owned in runs for _ in owned]

    @property
    def surface(self) -> str:
        return self.pairs.surface(self.string)

    def sign(self, signature: Signature) -> Structure:
        """The word as phrases see it: without its parts, and with just what it spells as FORM, SURFACE and PAIRS."""
        graph, languages = Graph.of(signature, self.word.structure), signature.languages
        sides = [self.pairs.sides[pair] for pair in self.string]
        forms = ["".join(chr(pair[side]) for pair in sides if pair[side]) for side in (0, 1)]
        is_own = self.pairs == languages.pairs
        values = [*map(languages.of_form, forms), Language(None, op.string(self.string))] if is_own else []
        for feature, value in zip(STRETCH_FEATURES, values, strict=False):
            told = graph.copy()
            with suppress(Clash):  # A tag may tie it to the stretch of a part.
                told.restrict(told.child(told.roots[0], feature), languages.code_of(value), value)
                graph = told
        return graph.freeze(graph.roots[:1])

    def rules_at(self, rules: Sequence[Rule]) -> list[list[Rule]]:
        """The rules that apply at each position."""
        string, owners_bits = self.string, [morph.filter_bits for morph in self.owners]
        return [applying_at(rules, string, owners_bits, position) for position in range(len(string))]


def finish(
    grammar: WordGrammar, rules: Sequence[Rule], types: Sequence[WordType], sign: Sign[Entry], clashes: Clashes = None
) -> Iterator[Word]:
    """The words that a sign can be, split on open tests and on variants."""
    leaves = [index for index, part in enumerate(sign.parts) if part.rule is None]
    ranked = [test for item in grammar.constraints for condition in item.conditions for test, _ in condition.parts]
    names = [entry.name for entry in sign.leaves if not entry.entry_class.is_affix]
    copies = [number for number, entry in enumerate(sign.leaves) if entry.entry_class.is_copy]
    budget = Budget()
    for word_type in types:
        if not any(alternative.code & sign.structure.code for alternative in word_type.alternatives):
            continue
        for finished, tags in word_type.finish(Graph.of(grammar.signature, sign.structure), clashes, grammar.watched):
            shared = _shared_forms(finished, sign.parts)
            for graph in _split(finished, [(root, list(dict.fromkeys(ranked))) for root in leaves]):
                own = [language_of(graph, graph.roots[root], 0) for root in leaves]
                holding = [_condition_bits(grammar, graph, root) for root in leaves]
                rows = tableau(grammar, holding, own, {*shared.copies, *copies})
                left = [column[-1].form if column else form for column, form in zip(rows, own, strict=True)]
                left = [EPSILON if number in copies else form for number, form in enumerate(left)]
                choices = list(_choices(sign, left, shared))
                if not choices and shared.nodes and clashes is not None and _are_finite(left, shared):
                    reason = "the signs that share this FORM do not have the same symbols"
                    clashes.append(Clash(graph, shared.nodes[0], reason=reason))
                for layout in layouts(graph, sign, choices, clashes):
                    forms = [layout.form_of(number, number + 1) for number in range(len(leaves))]
                    tested = [None if number in copies else form for number, form in enumerate(forms)]
                    wanted = list(zip(leaves, _filters(grammar, rules, forms), strict=True))
                    for case in _split(graph, wanted):
                        budget.spend(64)
                        morphs = tuple(
                            Morph(entry, form, filter_bits(grammar, case, root, seen), root, tuple(column), start)
                            for entry, form, seen, root, column, start in zip(
                                sign.leaves, forms, tested, leaves, rows, own, strict=True
                            )
                        )
                        structure, stretches = _with_forms(case, morphs), stretches_of(case, sign)
                        yield Word("+".join((*names, *tags)), morphs, structure, sign.parts, stretches, layout.runs)


def _shared_forms(graph: Graph, parts: Sequence[Part]) -> SharedForms:
    spans: dict[int, list[Span]] = {}
    built: dict[int, list[Span]] = {}
    for root, part in zip(graph.roots, parts, strict=True):
        node = graph.at(root, "FORM")
        if part.rule and part.rule.extends_daughter:
            continue
        if node is not None and not isinstance(graph.value[node], str):
            spans.setdefault(node, []).append((part.first, part.end))
            if part.rule is not None:
                built.setdefault(node, []).append((part.first, part.end))
    return SharedForms(spans, built)


def _are_finite(languages: Sequence[Dfa], shared: SharedForms) -> bool:
    return all(language.is_finite or index in shared.copies for index, language in enumerate(languages))


def _choices(sign: Sign[Entry], languages: Sequence[Dfa], shared: SharedForms) -> Iterator[list[str]]:
    """Each way to give every morph one of its forms. There is none if one that is no copy has infinitely many."""
    if not _are_finite(languages, shared):
        return
    options = [[None] if index in shared.copies else variants(language) for index, language in enumerate(languages)]
    budget = Budget()
    for chosen in product(*options):
        budget.spend()
        forms = shared.completed(chosen, partial(spelled, sign))
        if forms is not None and all(languages[index].accepts(map(ord, forms[index])) for index in shared.copies):
            yield forms


def _with_forms(graph: Graph, morphs: Sequence[Morph]) -> Structure:
    """The finished structure, showing the chosen variants where they survive being written down and split again."""
    graph, symbols = graph.copy(), graph.signature.languages.symbols
    nodes = [graph.find(graph.arcs[graph.find(graph.roots[morph.root])]["FORM"]) for morph in morphs]
    for morph, node in zip(morphs, nodes, strict=True):
        text = symbols.decode(morph.form)
        if nodes.count(node) == 1 and symbols.splits_as(text, morph.form):
            graph.value[node] = text
    return graph.freeze()


def _split(graph: Graph, wanted: Sequence[tuple[int, Sequence[Test]]]) -> list[Graph]:
    graphs, budget = [graph], Budget("alternatives")
    for root, tests in wanted:
        graphs = [case for whole in graphs for case, _ in cases(whole, whole.roots[root], tests)]
        budget.spend(len(graphs) - 1)
    return graphs


def _filters(grammar: WordGrammar, rules: Sequence[Rule], forms: Sequence[str]) -> Iterator[list[Test]]:
    """For each morph of a word, the tests in the filters of the rules whose centre it can hold."""
    for number, form in enumerate(forms):
        owns_insertions = bool(form) or (number == 0 and not any(forms))
        held = mask_of(map(ord, form)) | owns_insertions
        bits = sorted({rule.filter for rule in rules if rule.filter is not None and rule.lexical & held})
        yield [test for bit in bits for test, _ in grammar.filters[bit].parts]


def _condition_bits(grammar: WordGrammar, graph: Graph, root: int) -> int:
    node, condition_bits = graph.roots[root], 0
    for test, bit in grammar.tests.items():
        outcome = judge(test, graph, node).outcome
        if outcome is Outcome.FOLDED and all(holds for _, holds in cases(graph, node, [test])):
            outcome = Outcome.HOLDS
        condition_bits |= (outcome is Outcome.HOLDS) << bit
    return condition_bits


def filter_bits(grammar: WordGrammar, graph: Graph, root: int, form: str | None) -> int:
    """With None, for a morph that may have any form."""
    forms = op.any_of(grammar.signature.languages.symbols.all) if form is None else op.string(map(ord, form))
    return grammar.filter_bits(_condition_bits(grammar, graph, root), forms)


def as_one_morph(
    grammar: WordGrammar, rules: Sequence[Rule], structures: Sequence[Structure], text: str
) -> Iterator[Word]:
    """A lexical string as a word of one morph, which belongs to no lexicon. Raises `UnknownSymbolError`."""
    signature = grammar.signature
    entry_class = EntryClass(is_affix=False, is_blocking=False, is_listed=True)
    entry = Entry(text, signature.languages.symbols.encode(text), entry_class, None, 0)
    for structure in structures:
        graph = Graph.of(signature, structure)
        with suppress(Clash):
            graph.restrict(graph.child(graph.roots[0], "FORM"), signature.languages.code, text)
            anything = WordType(Place(None, 0, 0), (structure,))
            yield from finish(grammar, rules, [anything], leaf(0, 1, entry, graph.freeze()))


_Way = tuple[int, tuple[tuple[int, ...], ...], bool]
"""A state of the rules, the pairs of each run so far, and whether insertions could repeat on the way."""


def _past(machine: RuleProduct, ways: Sequence[_Way], bracket: Operation) -> list[_Way]:
    return [(to, owned, endless) for state, owned, endless in ways if (to := machine.apply(state, bracket)) != DEAD]


def realise(machine: RuleProduct, word: Word, *, exact: bool = False) -> list[Derivation]:
    """The pair strings that the rules and the stretch constraints allow for a word.

    If there is no end to them, this gives the first few, or with `exact` raises `EndlessError`.
    """
    ways = _with_symbols(machine, word) if any(run.form for run in word.runs) else _without_symbols(machine, word)
    if exact and any(endless and machine.accepts(state) for state, _, endless in ways):
        raise EndlessError
    return [Derivation(word, owned, machine.pairs) for state, owned, _ in ways if machine.accepts(state)]


def _without_symbols(machine: RuleProduct, word: Word) -> list[_Way]:
    """The insertions belong to the first morph. The signs that do not hold it stay empty."""
    around_first: set[Stretch] = set()
    for part, stretches in zip(word.parts, word.stretches, strict=True):
        if part.first == 0:
            around_first |= stretches
        elif not all(language.accepts(()) for _, language in stretches):
            return []
    inside = machine.apply(machine.start, Operation("open", frozenset(around_first)))
    inside = machine.opened(inside, Opening(word.morphs[0].filter_bits, "null"))
    spellings = machine.insertions_alone(machine.apply(inside, Operation("close")))
    return [(spelling.state, (spelling.pairs,), spelling.endless) for spelling in spellings]


def _with_symbols(machine: RuleProduct, word: Word) -> list[_Way]:
    ways: list[_Way] = [(machine.start, (), False)]
    constrained = [(span, stretches) for span, stretches in zip(word.spans, word.stretches, strict=True) if stretches]
    constrained.sort(key=lambda one: -one[0][1])  # A longer one opens first, so that they nest.
    budget = Budget()
    for (first, end), stretches in constrained:
        if first == end:
            ways = _past(machine, _past(machine, ways, Operation("open", stretches)), Operation("close"))
    for index, run in enumerate(word.runs):
        for (first, end), stretches in constrained:
            if first == index < end:
                ways = _past(machine, ways, Operation("open", stretches))
        ways = [(state, (*owned, ()), endless) for state, owned, endless in ways]
        for symbol in map(ord, run.form):
            ways = [
                (spelling.state, (*owned[:-1], owned[-1] + spelling.pairs), endless or spelling.endless)
                for state, owned, endless in ways
                for spelling in machine.spellings(state, symbol, word.morphs[run.morph].filter_bits)
            ]
            budget.spend(len(ways))
        for _ in range(sum(end == index + 1 for (_, end), _ in constrained)):
            ways = _past(machine, ways, Operation("close"))
    return ways
