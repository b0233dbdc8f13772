"""The word grammar top down: a context-free grammar whose terminals are morphs as they stand in finished words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.languages import Text
from morphls.features.quick_check import Sieve
from morphls.features.solver import cases, settle_types, split_finished
from morphls.features.structure import Guess, Structure
from morphls.features.subsumption import Outcome, judge
from morphls.fst.acceptors.dfa import Dfa, labels, mask_of
from morphls.lexicons.unification.chart import Category, Chart, Item, visible, watched_part
from morphls.lexicons.unification.entries import Kind
from morphls.lexicons.unification.grammar import Combination, WordGrammar
from morphls.limits import Budget
from morphls.stages.twolevel.product import STRETCH_FEATURES, Stretch

Undecided = frozenset[tuple[int, str]]
"""The filters that were open at a morph before splitting, each with the feature that kept it open."""


class Leaf(NamedTuple):
    kind: Kind
    form: Dfa
    """For a listed kind, the forms that an entry may have to stand here."""
    facts: int
    undecided: Undecided


class Ending(NamedTuple):
    tags: tuple[str, ...]


class Nonterminal:
    __slots__ = ("bodies", "rules", "stretches")

    def __init__(self, stretches: frozenset[Stretch] = frozenset()) -> None:
        self.stretches = stretches
        self.bodies: list[tuple[Nonterminal | Leaf | Ending, ...]] = []
        self.rules: list[Combination | None] = []
        """The rule behind each body."""

    def below(self) -> list[Nonterminal]:
        return [symbol for body in self.bodies for symbol in body if isinstance(symbol, Nonterminal)]


_News = Structure | None
"""What the finished word holds at an item's interface; None if it has no interface."""


class Finisher:
    """Works out what finished words tell their parts, and remembers it for as long as the grammar stays the same."""

    def __init__(self, grammar: WordGrammar) -> None:
        self._grammar = grammar
        self._tests = list(grammar.tests)
        self._sieve = Sieve(self._tests)
        self._words: dict[Category, list[tuple[Structure, Ending]]] = {}
        self._passed: dict[tuple[Structure, _News, int], list[tuple[_News, Structure]]] = {}
        self._judged: dict[Structure, list[tuple[int, Undecided]]] = {}

    def forest(self, chart: Chart) -> Nonterminal:
        """The start symbol."""
        made: dict[tuple[Item, _News], Nonterminal] = {}
        agenda: list[tuple[Item, _News]] = []
        budget = Budget("joins")

        def nonterminal(item: Item, news: _News) -> Nonterminal:
            budget.spend(4)
            symbol = made.get((item, news))
            if symbol is None:
                is_sign = news is not None and not item.category.missing
                stretches = self._stretches(news, bool(item.kinds)) if news and is_sign else frozenset()
                symbol = made[item, news] = Nonterminal(stretches)
                agenda.append((item, news))
            return symbol

        start = Nonterminal()
        for item in chart.whole:
            for news, ending in self._as_word(item.category):
                start.bodies.append((nonterminal(item, news), ending))
                start.rules.append(None)
        for item, told in agenda:
            symbol = made[item, told]
            for kind in item.kinds:
                assert told is not None
                form = self._language(told, 0)
                for facts, undecided in self._judge(told):
                    symbol.bodies.append((Leaf(kind, form, facts, undecided),))
                    symbol.rules.append(None)
            for rule, earlier, sign, link in item.ways:
                for left, right in self._pass_down(link, told, earlier.category.width if earlier else 0):
                    last = nonterminal(sign, right)
                    symbol.bodies.append((nonterminal(earlier, left), last) if earlier else (last,))
                    symbol.rules.append(rule)
        return start

    def _language(self, news: Structure, side: int) -> Dfa:
        languages, value = self._grammar.signature.languages, news.nodes[news.roots[side]][2]
        text = value if isinstance(value, Text) else None
        return languages.over_pairs(text) if STRETCH_FEATURES[side] == "PAIRS" else languages.over_symbols(text)

    def _stretches(self, news: Structure, is_morph: bool) -> frozenset[Stretch]:
        sides = range(is_morph, len(STRETCH_FEATURES))  # A morph's FORM goes into its leaf.
        return frozenset(
            (side, self._language(news, side)) for side in sides if news.nodes[news.roots[side]][2] is not None
        )

    def _as_word(self, category: Category) -> list[tuple[Structure, Ending]]:
        if category not in self._words:
            grammar, found = self._grammar, []
            for word in grammar.words:
                if any(alternative.may_unify(0, category.structure) for alternative in word.alternatives):
                    for graph, tags in word.finish(Graph.of(grammar.signature, category.structure)):
                        news = watched_part(graph, category.interface(graph.roots), grammar.watched)
                        found.append((news, Ending(tags)))
            self._words[category] = list(dict.fromkeys(found))
        return self._words[category]

    def _pass_down(self, link: Structure, news: _News, width: int) -> list[tuple[_News, Structure]]:
        """The news for the earlier daughters, whose interface has this width, and for the last one."""
        found = self._passed.get((link, news, width))
        if found is None:
            graph = Graph.of(self._grammar.signature, link)
            below = graph.roots[len(news.roots) if news else 0 :]
            if news is not None:
                graph.add(graph.roots[: len(news.roots)], news)
                graph.pending.clear()
            left, right = below[:width], below[width:]
            watched = self._grammar.watched
            found = self._passed[link, news, width] = list(
                dict.fromkeys(
                    (watched_part(case, left, watched) if left else None, watched_part(case, right, watched))
                    for case in self._agreeing(graph, left, right)
                )
            )
        return found

    def _agreeing(self, graph: Graph, left: Sequence[int], right: Sequence[int]) -> list[Graph]:
        """Split on the open values that tests on both sides can see, so that the two cannot choose differently."""
        signature, watched = self._grammar.signature, self._grammar.watched
        found, agenda, budget = [], [graph], Budget()
        while agenda:
            graph = agenda.pop()
            budget.spend(16)
            seen = set(visible(graph, left, watched))
            for node in visible(graph, right, watched) if seen else ():
                if node in seen and signature.hierarchy.is_open(graph.code[node]):
                    agenda += reversed(split_finished(graph, node))
                    break
                if node in seen and not graph.expanded[node] and signature.may_unfold(graph.code[node]):
                    graph.pending.append(node)
                    agenda += reversed(settle_types(graph))
                    break
            else:
                found.append(graph)
        return found

    def _judge(self, news: Structure) -> list[tuple[int, Undecided]]:
        if news not in self._judged:
            graph = Graph.of(self._grammar.signature, news)
            morph = graph.roots[len(STRETCH_FEATURES)]
            holding, unsure = self._sieve.sift(graph, morph)
            bits = list(labels(unsure))
            is_decided = not unsure and not any(isinstance(value, Guess) for value in graph.value)
            found = (
                (
                    holding | mask_of(bits[index] for index in labels(facts)),
                    frozenset() if is_decided else self._undecided(case, morph),
                )
                for case, facts in cases(graph, morph, [self._tests[bit] for bit in bits])
            )
            self._judged[news] = list(dict.fromkeys(found))
        return self._judged[news]

    def _undecided(self, graph: Graph, morph: int) -> Undecided:
        found = []
        for bit, condition in enumerate(self._grammar.filters):
            verdicts = [judge(test, graph, morph, unsplit=True) for test, _ in condition.parts]
            features = [verdict.feature for verdict in verdicts if verdict.outcome is Outcome.OPEN]
            if features and all(verdict.outcome is not Outcome.HOLDS for verdict in verdicts):
                unsplit = graph.copy()
                for node, value in enumerate(graph.value):
                    if isinstance(value, Guess):
                        unsplit.code[node], unsplit.value[node] = value.code, None
                if not all(holds for _, holds in cases(unsplit, morph, [test for test, _ in condition.parts])):
                    found.append((bit, features[0]))
        return frozenset(found)
