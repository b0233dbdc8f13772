"""One word in full: its tree, feature structure, tableau and alignment. This follows the language's definition step
by step and does not use the network, which makes it slow, able to explain, and a check on the network."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from morphls.features.graph import Clash, Graph
from morphls.features.languages import Language, Text
from morphls.features.signature import Signature
from morphls.features.solver import Clashes, cases
from morphls.features.structure import Structure
from morphls.features.subsumption import Outcome, Test, judge
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import Pairs
from morphls.fst.acceptors.dfa import DEAD, Dfa, mask_of
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.grammar import Combination, WordGrammar, WordType
from morphls.lexicons.unification.network import variants
from morphls.lexicons.unification.parser import Part, Sign, leaf
from morphls.lexicons.unification.shared_forms import SharedForms, Span
from morphls.lexicons.unification.tableau import Row, tableau
from morphls.limits import Budget, EndlessError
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


@dataclass(frozen=True)
class Word:
    """A finished word with its forms chosen, before the two-level rules."""

    reading: str
    morphs: tuple[Morph, ...]
    structure: Structure
    parts: tuple[Part, ...]
    stretches: tuple[frozenset[Stretch], ...]
    """For each part."""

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
    """The pairs that each morph owns."""
    pairs: Pairs

    @property
    def string(self) -> tuple[int, ...]:
        return tuple(pair for owned in self.alignment for pair in owned)

    @property
    def owners(self) -> list[Morph]:
        """The morph at each position."""
        return [morph for morph, owned in zip(self.word.morphs, self.alignment, strict=True) for _ in owned]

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
            spelled = graph.copy()
            with suppress(Clash):  # A tag may tie it to the stretch of a part.
                spelled.restrict(spelled.child(spelled.roots[0], feature), languages.code_of(value), value)
                graph = spelled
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
    budget = Budget()
    for word_type in types:
        if not any(alternative.code & sign.structure.code for alternative in word_type.alternatives):
            continue
        for finished, tags in word_type.finish(Graph.of(grammar.signature, sign.structure), clashes, grammar.watched):
            shared = _shared_forms(finished, sign.parts)
            for graph in _split(finished, [(root, list(dict.fromkeys(ranked))) for root in leaves]):
                own = [_language(graph, graph.roots[root], 0) for root in leaves]
                rows = tableau(grammar, [_condition_bits(grammar, graph, root) for root in leaves], own, shared.copies)
                left = [column[-1].form if column else form for column, form in zip(rows, own, strict=True)]
                choices = list(_choices(left, shared))
                if not choices and shared.nodes and clashes is not None and _are_finite(left, shared):
                    reason = "the signs that share this FORM do not have the same symbols"
                    clashes.append(Clash(graph, shared.nodes[0], reason=reason))
                for forms in choices:
                    wanted = [(root, _filters(grammar, rules, form)) for root, form in zip(leaves, forms, strict=True)]
                    for case in _split(graph, wanted):
                        budget.spend(64)
                        morphs = tuple(
                            Morph(entry, form, filter_bits(grammar, case, root, form), root, tuple(column), start)
                            for entry, form, root, column, start in zip(
                                sign.leaves, forms, leaves, rows, own, strict=True
                            )
                        )
                        stretches = tuple(_stretches(case, root) for root in case.roots)
                        yield Word("+".join((*names, *tags)), morphs, _with_forms(case, morphs), sign.parts, stretches)


def _shared_forms(graph: Graph, parts: Sequence[Part]) -> SharedForms:
    spans: dict[int, list[Span]] = {}
    built: dict[int, list[Span]] = {}
    for root, part in zip(graph.roots, parts, strict=True):
        node = graph.at(root, "FORM")
        if node is not None and not isinstance(graph.value[node], str):
            spans.setdefault(node, []).append((part.first, part.end))
            if part.rule is not None:
                built.setdefault(node, []).append((part.first, part.end))
    return SharedForms(spans, built)


def _are_finite(languages: Sequence[Dfa], shared: SharedForms) -> bool:
    return all(language.is_finite or index in shared.copies for index, language in enumerate(languages))


def _choices(languages: Sequence[Dfa], shared: SharedForms) -> Iterator[list[str]]:
    """Each way to give every morph one of its forms. There is none if one that is no copy has infinitely many."""
    if not _are_finite(languages, shared):
        return
    options = [[None] if index in shared.copies else variants(language) for index, language in enumerate(languages)]
    budget = Budget()
    for chosen in product(*options):
        budget.spend()
        forms = shared.completed(chosen)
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


def _filters(grammar: WordGrammar, rules: Sequence[Rule], form: str) -> list[Test]:
    """The tests in the filters of the rules whose centre a morph with this form can hold."""
    held = mask_of(map(ord, form)) | bool(form)
    bits = sorted({rule.filter for rule in rules if rule.filter is not None and rule.lexical & held})
    return [test for bit in bits for test, _ in grammar.filters[bit].parts]


def _condition_bits(grammar: WordGrammar, graph: Graph, root: int) -> int:
    node, condition_bits = graph.roots[root], 0
    for test, bit in grammar.tests.items():
        outcome = judge(test, graph, node).outcome
        if outcome is Outcome.FOLDED and all(holds for _, holds in cases(graph, node, [test])):
            outcome = Outcome.HOLDS
        condition_bits |= (outcome is Outcome.HOLDS) << bit
    return condition_bits


def filter_bits(grammar: WordGrammar, graph: Graph, root: int, form: str) -> int:
    return grammar.filter_bits(_condition_bits(grammar, graph, root), op.string(map(ord, form)))


def _language(graph: Graph, sign: int, side: int) -> Dfa:
    node = graph.at(sign, STRETCH_FEATURES[side])
    value = None if node is None else graph.value[node]
    text, languages = value if isinstance(value, Text) else None, graph.signature.languages
    return languages.over_pairs(text) if STRETCH_FEATURES[side] == "PAIRS" else languages.over_symbols(text)


def _stretches(graph: Graph, sign: int) -> frozenset[Stretch]:
    nodes = [graph.at(sign, feature) for feature in STRETCH_FEATURES]
    return frozenset(
        (side, _language(graph, sign, side))
        for side, node in enumerate(nodes)
        if node is not None and graph.value[node] is not None
    )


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


def realise(machine: RuleProduct, word: Word, *, exact: bool = False) -> list[Derivation]:
    """The pair strings that the rules and the stretch constraints allow for a word.

    If there is no end to them, this gives the first few, or with `exact` raises `EndlessError`.
    """
    ways: list[tuple[int, tuple[tuple[int, ...], ...], bool]] = [(machine.start, (), False)]
    constrained = [(part, stretches) for part, stretches in zip(word.parts, word.stretches, strict=True) if stretches]
    budget = Budget()
    for index, morph in enumerate(word.morphs):
        for part, stretches in constrained:
            if part.first == index:
                ways = [
                    (machine.apply(state, Operation("open", stretches)), owned, endless)
                    for state, owned, endless in ways
                ]
        ways = [(state, (*owned, ()), endless) for state, owned, endless in ways]
        for symbol in map(ord, morph.form):
            ways = [
                (spelling.state, (*owned[:-1], owned[-1] + spelling.pairs), endless or spelling.endless)
                for state, owned, endless in ways
                for spelling in machine.spellings(state, symbol, morph.filter_bits)
            ]
            budget.spend(len(ways))
        for _ in range(sum(part.end == index + 1 for part, _ in constrained)):
            ways = [
                (to, owned, endless)
                for state, owned, endless in ways
                if (to := machine.apply(state, Operation("close"))) != DEAD
            ]
    if word.morphs and not any(morph.form for morph in word.morphs):
        ways = [
            (spelling.state, (spelling.pairs, *owned[1:]), spelling.endless)
            for state, owned, _ in ways
            for spelling in machine.insertions_alone(state)
        ]
    if exact and any(endless and machine.accepts(state) for state, _, endless in ways):
        raise EndlessError
    return [Derivation(word, owned, machine.pairs) for state, owned, _ in ways if machine.accepts(state)]
