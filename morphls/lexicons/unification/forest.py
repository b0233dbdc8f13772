"""The word grammar top down: a context-free grammar whose terminals are morphs as they stand in finished words."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.languages import Text
from morphls.features.quick_check import QuickCheck
from morphls.features.solver import cases, settle_types, split_finished
from morphls.features.structure import Guess, Structure
from morphls.features.subsumption import Outcome, judge
from morphls.fst.acceptors.dfa import EPSILON, Dfa, labels, mask_of
from morphls.lexicons.unification.chart import Category, Chart, Item, base_direction
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.grammar import Combination, WordGrammar
from morphls.lexicons.unification.placement import DIVIDE, END, Site
from morphls.lexicons.unification.shared_forms import Marks, Nodes, Occurrence, Side, share_out
from morphls.lexicons.unification.waiting import visible, watched_part
from morphls.limits import Budget
from morphls.stages.twolevel.product import STRETCH_FEATURES, Operation, Stretch

Undecided = frozenset[tuple[int, str]]
"""The filters that were open at a morph before splitting, each with the feature that kept it open."""


class Leaf(NamedTuple):
    entry_class: EntryClass
    form: Dfa
    """For a listed kind, the forms that an entry may have to stand here."""
    condition_bits: int
    undecided: Undecided
    is_copy: bool = False
    """Whether it takes its form from another sign. Rankings then leave it alone."""
    is_empty: bool = False
    """Whether only an empty form has room here."""


class Ending(NamedTuple):
    tags: tuple[str, ...]


class Nonterminal:
    __slots__ = ("bodies", "rules", "stretches")

    def __init__(self, stretches: frozenset[Stretch] = frozenset()) -> None:
        self.stretches = stretches
        self.bodies: list[tuple[Nonterminal | Leaf | Operation | Ending, ...]] = []
        self.rules: list[Combination | None] = []
        """The rule behind each body."""

    def add(self, rule: Combination | None, *body: Nonterminal | Leaf | Operation | Ending) -> Nonterminal:
        self.bodies.append(body)
        self.rules.append(rule)
        return self

    def below(self) -> list[Nonterminal]:
        return [symbol for body in self.bodies for symbol in body if isinstance(symbol, Nonterminal)]


_Outside = Structure | None
"""What the finished word holds at an item's interface; None if it has no interface."""


class _Use(NamedTuple):
    """An item as it stands in finished words."""

    item: Item
    outside: _Outside
    marks: Marks = ()
    is_empty: bool = False
    """Whether it lies where a sign that shares its FORM with one of its parts leaves no room."""
    is_copy: bool = False


class _Passed(NamedTuple):
    """What a join hands down."""

    cases: list[tuple[_Outside, Structure]]
    """For the earlier daughters, and for the last one."""
    nodes: Nodes
    has_repeats: bool


def _open_form(graph: Graph, node: int) -> int | None:
    """A node, if it may be a FORM and allows more than one string."""
    node = graph.find(node)
    may_be_form = graph.code[node] & graph.signature.languages.code and not isinstance(graph.value[node], str)
    return node if may_be_form else None


def _bracketed(symbol: Nonterminal, occurrence: Occurrence) -> Nonterminal:
    opening, closing = (Operation(action, tie=occurrence) for action in ("open", "close"))
    return Nonterminal().add(occurrence.rule, opening, symbol, closing)


def _with_site(
    rule: Combination, missing: int, sign: Category, earlier: Sequence[Nonterminal], last: Nonterminal
) -> list[Nonterminal | Operation]:
    """A rule's daughters so far. A site whose base follows is left open until the rule is complete."""
    direction = base_direction(rule, missing, sign)
    if sign.placement is None or direction is None:
        return [*earlier, last]
    opening = Operation("open", tie=Site(sign.placement, direction, rule))
    return [*earlier, opening, last, DIVIDE] if direction == "following" else [opening, *earlier, DIVIDE, last, END]


class Finisher:
    """Works out what the rest of a finished word holds at each of its parts. Like joins, this outlives edits."""

    def __init__(self, grammar: WordGrammar) -> None:
        self._grammar = grammar
        self._tests = list(grammar.tests)
        self._quick_check = QuickCheck(self._tests)
        self._passed: dict[tuple[Structure, _Outside, int], _Passed] = {}
        self._conditions = grammar.signature.remember(("conditions", tuple(self._tests), grammar.filters), object)
        """Stands for them in keys, since they are slow to hash."""

    def forest(self, chart: Chart) -> Nonterminal:
        """The start symbol."""
        made: dict[_Use, Nonterminal] = {}
        agenda: list[_Use] = []
        budget = Budget("joins")

        def nonterminal(use: _Use) -> Nonterminal:
            budget.spend(4)
            symbol = made.get(use)
            if symbol is not None:
                return symbol
            item, outside, marks = use[:3]
            is_sign = not item.category.missing
            if is_sign and marks and marks[0][0] == 0:  # Its own FORM is shared.
                own = marks[0][1]
                is_copy = bool(own and own.is_copy and item.entry_classes)
                symbol = nonterminal(use._replace(marks=marks[1:], is_copy=is_copy))
                return made.setdefault(use, _bracketed(symbol, own) if own else symbol)
            stretches = self._stretches(outside, bool(item.entry_classes)) if outside and is_sign else frozenset()
            agenda.append(use)
            return made.setdefault(use, Nonterminal(stretches))

        def daughter(mother: _Use, rule: Combination, item: Item, outside: _Outside, side: Side | None) -> Nonterminal:
            if side is None:
                return nonterminal(_Use(item, outside, (), mother.is_empty))
            symbol = nonterminal(_Use(item, outside, side.marks, mother.is_empty or side.is_empty))
            return Nonterminal(frozenset({(0, EPSILON)})).add(rule, symbol) if side.is_empty else symbol

        start = Nonterminal()
        for item in chart.whole:
            for outside, ending in self._as_word(item.category):
                start.add(None, nonterminal(_Use(item, outside)), ending)
        for use in agenda:
            symbol = made[use]
            if use.item.entry_classes:
                for leaf in self._leaves(use):
                    symbol.add(None, leaf)
            for rule, earlier, sign, link in use.item.ways:
                before = earlier.category if earlier else None
                passed = self._pass_down(link, use.outside, before.width if before else 0)
                sides: Sequence[Side | None] = (None, None)
                if use.marks or passed.has_repeats:
                    sides = share_out(rule, use.marks, passed.nodes, use.item.category, before, sign.category)
                for left, right in passed.cases:
                    last = daughter(use, rule, sign, right, sides[1])
                    first = [daughter(use, rule, earlier, left, sides[0])] if earlier else []
                    body = _with_site(rule, use.item.category.missing + 1, sign.category, first, last)
                    if before and not use.item.category.missing:
                        body += [END for _ in range(before.open_bases)]
                    symbol.add(rule, *body)
        return start

    def _leaves(self, use: _Use) -> list[Leaf]:
        assert use.outside is not None
        form = self._language(use.outside, 0)
        leaves = []
        for entry_class in use.item.entry_classes:
            is_copy = entry_class.is_copy or (use.is_copy and not entry_class.is_listed)
            leaves += [Leaf(entry_class, form, *judged, is_copy, use.is_empty) for judged in self._judge(use.outside)]
        return leaves

    def _language(self, outside: Structure, side: int) -> Dfa:
        languages, value = self._grammar.signature.languages, outside.nodes[outside.roots[side]][2]
        text = value if isinstance(value, Text) else None
        return languages.over_pairs(text) if STRETCH_FEATURES[side] == "PAIRS" else languages.over_symbols(text)

    def _stretches(self, outside: Structure, is_morph: bool) -> frozenset[Stretch]:
        sides = range(is_morph, len(STRETCH_FEATURES))  # A morph's FORM goes into its leaf.
        return frozenset(
            (side, self._language(outside, side)) for side in sides if outside.nodes[outside.roots[side]][2] is not None
        )

    def _as_word(self, category: Category) -> list[tuple[Structure, Ending]]:
        grammar = self._grammar
        key = ("finish", category, grammar.words, grammar.watched)
        return grammar.signature.remember(key, partial(self._finish, category))

    def _finish(self, category: Category) -> list[tuple[Structure, Ending]]:
        grammar, found = self._grammar, []
        for word in grammar.words:
            if any(alternative.may_unify(0, category.structure) for alternative in word.alternatives):
                for graph, tags in word.finish(Graph.of(grammar.signature, category.structure), None, grammar.watched):
                    outside = watched_part(graph, category.interface(graph.roots), grammar.watched)
                    found.append((outside, Ending(tags)))
        return list(dict.fromkeys(found))

    def _pass_down(self, link: Structure, outside: _Outside, width: int) -> _Passed:
        """What the outside means for the earlier daughters, whose interface has this width, and for the last one."""
        found = self._passed.get((link, outside, width))
        if found is None:
            key = ("pass down", link, outside, width, self._grammar.watched)
            found = self._grammar.signature.remember(key, partial(self._divide, link, outside, width))
            self._passed[link, outside, width] = found
        return found

    def _divide(self, link: Structure, outside: _Outside, width: int) -> _Passed:
        graph = Graph.of(self._grammar.signature, link)
        above = graph.roots[: len(outside.roots) if outside else 0]
        below = graph.roots[len(above) :]
        if outside is not None:
            graph.add(above, outside)
            graph.pending.clear()
        left, right = below[:width], below[width:]
        watched = self._grammar.watched
        nodes = Nodes(*([_open_form(graph, node) for node in roots] for roots in (above, left, right)))
        agreeing = list(
            dict.fromkeys(
                (watched_part(case, left, watched) if left else None, watched_part(case, right, watched))
                for case in self._agreeing(graph, left, right)
            )
        )
        return _Passed(agreeing, nodes, nodes.has_repeats)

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

    def _judge(self, outside: Structure) -> list[tuple[int, Undecided]]:
        return self._grammar.signature.remember(
            ("judge", outside, self._conditions), partial(self._judge_anew, outside)
        )

    def _judge_anew(self, outside: Structure) -> list[tuple[int, Undecided]]:
        graph = Graph.of(self._grammar.signature, outside)
        morph = graph.roots[len(STRETCH_FEATURES)]
        holding, unsure = self._quick_check.sift(graph, morph)
        bits = list(labels(unsure))
        is_decided = not unsure and not any(isinstance(value, Guess) for value in graph.value)
        found = (
            (
                holding | mask_of(bits[index] for index in labels(condition_bits)),
                frozenset() if is_decided else self._undecided(case, morph),
            )
            for case, condition_bits in cases(graph, morph, [self._tests[bit] for bit in bits])
        )
        return list(dict.fromkeys(found))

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
