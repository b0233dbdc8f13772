"""The word grammar bottom up: every sign that the kinds of morph can build.

Rules take their daughters one at a time and forget all that the rest of the rule does not share, so that many
derivations meet in one item. An item also remembers its *interface*: the nodes through which the rest of the word can
still change what a test sees in one of its morphs. `forest` later sends the finished values down through these.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from morphls.errors import MorphlsError
from morphls.features.graph import Clash, Graph
from morphls.features.solver import settle
from morphls.features.structure import Structure
from morphls.fst.acceptors.dfa import labels, mask_of
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.forecast import expected_signs
from morphls.lexicons.unification.grammar import Combination, WordGrammar
from morphls.lexicons.unification.placement import Direction, Placement
from morphls.lexicons.unification.residue import still_waiting, uncrowded
from morphls.lexicons.unification.tag_forecast import expected_tags
from morphls.lexicons.unification.waiting import decided_early, visible, watched_part
from morphls.limits import LIMITS, Budget, LimitError
from morphls.stages.twolevel.product import STRETCH_FEATURES

_MOST_GROWTH = 8
"""How often one rule may make a sign larger before the signs count as endless."""


class NotRegularError(MorphlsError):
    """The words are not those of a finite automaton, or cannot be shown to be."""

    def __init__(self, rule: Combination, *, grows: bool, how: str | None = None) -> None:
        if how is None:
            how = "builds ever larger signs" if grows else "recurses neither only to the left nor only to the right"
        super().__init__(f"the rule `{rule.name}` {how}")
        self.rule = rule
        self.grows = grows


class ForeseenLimitError(LimitError):
    """A limit that was not reached, but looked sure to be passed."""


class Lattice(NamedTuple):
    """The sequences of kinds to consider, as an automaton that starts at 0."""

    arcs: tuple[tuple[int, EntryClass, int], ...]
    ends: frozenset[int]

    @classmethod
    def universal(cls, entry_classes: Iterable[EntryClass]) -> Lattice:
        return cls(tuple((0, entry_class, 0) for entry_class in entry_classes), frozenset({0}))

    @classmethod
    def bounded(cls, entry_classes: Sequence[EntryClass], most: int) -> Lattice:
        return cls(
            tuple((n, entry_class, n + 1) for n in range(most) for entry_class in entry_classes),
            frozenset(range(most + 1)),
        )


class Category(NamedTuple):
    """A sign, or a rule that still lacks daughters.

    The roots are the sign or mother, the missing daughters, the interface, and the nodes where principles wait.
    A sign's interface starts with its FORM, SURFACE and PAIRS; a morph's goes on with the morph itself.
    """

    structure: Structure
    missing: int
    width: int
    """The length of the interface."""
    rule: Combination | None = None
    """None for a sign."""
    forms: int = 0
    """The mask of the places in the interface that hold the FORM of this sign, or of one within it."""
    given_forms: int = 0
    """Of these, the forms that the sign has of itself: a rule builds it, or its entry lists its form."""
    placement: Placement | None = None
    """Of a morph that is an infix or a copy."""
    open_bases: int = 0
    """How many of a rule's daughters so far have the rest of its daughters as their base."""

    def interface(self, roots: Sequence[int]) -> Sequence[int]:
        return roots[1 + self.missing : 1 + self.missing + self.width]


def base_direction(rule: Combination, missing: int, sign: Category) -> Direction | None:
    """Where the base of a daughter lies, if it has one. `missing` counts it and those after it."""
    if sign.placement is None:
        return None
    return sign.placement.direction(is_first=missing == len(rule.daughters), is_last=missing == 1)


class Joint(NamedTuple):
    """How a rule took a daughter, cut down to what tests can see.

    The roots of `link` are the interfaces of the result, of the rule before, and of the daughter.
    """

    result: Category
    link: Structure


class Item:
    __slots__ = ("category", "end", "entry_classes", "growth", "start", "ways")

    def __init__(self, category: Category, start: int, end: int, growth: dict[Combination, tuple[int, int]]) -> None:
        self.category, self.start, self.end = category, start, end
        self.entry_classes: list[EntryClass] = []
        self.ways: list[tuple[Combination, Item | None, Item, Structure]] = []
        """The rule, the item that held its earlier daughters, the next daughter, and the link."""
        self.growth = growth
        """For each rule on the way here, how often it enlarged a sign within one span, and the last size."""


class Joiner:
    """Unifies daughters into rules. A join is redone only after an edit to something that it read."""

    def __init__(self, grammar: WordGrammar) -> None:
        self.grammar = grammar
        self.starts = [
            Category(alternative, len(rule.daughters), 0, rule)
            for rule in grammar.combinations
            for alternative in rule.alternatives
        ]
        self._joints: dict[tuple[Category, Category], tuple[Joint, ...]] = {}
        self._morphs: dict[tuple[Structure, bool, Placement | None], Category] = {}

    def morph(self, structure: Structure, entry_class: EntryClass) -> Category:
        is_listed, placement = entry_class.is_listed, entry_class.placement
        key = (structure, is_listed, placement)
        if key not in self._morphs:
            graph = Graph.of(self.grammar.signature, structure)
            root = graph.roots[0]
            interface = [*(graph.arcs[root][feature] for feature in STRETCH_FEATURES), root]
            frozen = graph.freeze([root, *interface])
            self._morphs[key] = Category(frozen, 0, len(interface), None, 1, int(is_listed), placement)
        return self._morphs[key]

    def join(self, rule: Category, sign: Category) -> tuple[Joint, ...]:
        joints = self._joints.get((rule, sign))
        if joints is None:
            joints = ()
            if _has_place(rule, sign) and rule.structure.may_unify(rule.structure.roots[1], sign.structure):
                key = ("join", rule, sign, self.grammar.watched)
                joints = self.grammar.signature.remember(key, lambda: tuple(dict.fromkeys(self._join(rule, sign))))
            self._joints[rule, sign] = joints
        return joints

    def _join(self, rule: Category, sign: Category) -> Iterable[Joint]:
        start = Graph.of(self.grammar.signature, rule.structure)
        left, right = start.roots, start.load(sign.structure)
        try:
            start.unify(left[1], right[0])
        except Clash:
            return
        below = [*rule.interface(left), *sign.interface(right)]
        main = [left[0], *left[2 : 1 + rule.missing]]
        watched = self.grammar.watched
        for graph in settle(start):
            cases = [graph]
            if rule.missing == 1 and (graph.goals or graph.signature.principles):
                cases = decided_early(graph, left[0], below, watched)
            if rule.missing == 1 and graph.signature.principles:
                cases = [part for case in cases for part in uncrowded(case, left[0], below, watched)]
            for case in cases:
                yield self._joint(case, rule, sign, main, below)

    def _joint(self, graph: Graph, rule: Category, sign: Category, main: list[int], below: list[int]) -> Joint:
        watched, is_complete = self.grammar.watched, rule.missing == 1
        hidden = []
        if graph.goals or graph.signature.principles:
            hidden = still_waiting(graph, main, below, watched)
        outside = _numbered(graph, [*main, *(node for _, nodes in graph.goals for node in nodes), *hidden])
        shared = [node for node in visible(graph, below, watched, outside) if node in outside]
        interface = sorted(shared, key=outside.__getitem__)
        forms = _nodes_at(graph, below, rule.forms | sign.forms << rule.width)
        given = _nodes_at(graph, below, rule.given_forms | sign.given_forms << rule.width)
        if is_complete:
            mother = graph.arcs[graph.find(main[0])]
            interface = [*(graph.find(mother[feature]) for feature in STRETCH_FEATURES), *interface]
            forms.add(interface[0])
            given.add(interface[0])
        result = Category(
            graph.freeze([*main, *interface, *hidden]),
            rule.missing - 1,
            len(interface),
            None if is_complete else rule.rule,
            _places_of(forms, interface),
            _places_of(given, interface),
            open_bases=0 if is_complete else rule.open_bases + (_direction(rule, sign) == "following"),
        )
        return Joint(result, watched_part(graph, [*interface, *below], watched))


def _direction(rule: Category, sign: Category) -> Direction | None:
    assert rule.rule is not None
    return base_direction(rule.rule, rule.missing, sign)


def _has_place(rule: Category, sign: Category) -> bool:
    """An infix or a copy needs a base, and may not have in it an entry in whose base it lies."""
    if sign.placement is None:
        return True
    direction = _direction(rule, sign)
    return direction == "following" or (direction == "preceding" and not rule.open_bases)


def _nodes_at(graph: Graph, interface: Sequence[int], places: int) -> set[int]:
    return {graph.find(interface[place]) for place in labels(places)}


def _places_of(nodes: set[int], interface: Sequence[int]) -> int:
    return mask_of(place for place, node in enumerate(interface) if node in nodes)


def _numbered(graph: Graph, roots: Iterable[int]) -> dict[int, int]:
    """The nodes that the roots lead to, numbered in an order that depends on the structure alone."""
    order = list(dict.fromkeys(map(graph.find, roots)))
    number = {node: index for index, node in enumerate(order)}
    arcs, find = graph.arcs, graph.find
    for node in order:
        if arcs[node]:
            for _, child in sorted(arcs[node].items()):
                if (child := find(child)) not in number:
                    number[child] = len(order)
                    order.append(child)
    return number


class Chart:
    """All items over a lattice. Raises `NotRegularError` if signs grow without end."""

    def __init__(
        self,
        joiner: Joiner,
        morphs: Mapping[EntryClass, Sequence[Structure]],
        lattice: Lattice,
        *,
        foresees: bool = False,
        allows: Callable[[Structure], bool] | None = None,
    ) -> None:
        """With `foresees`, it gives up as soon as it looks sure to pass the limit `signs` several times over.

        With `allows`, the rules build only the signs that this holds of.
        """
        self._joiner, self._morphs, self._allows = joiner, morphs, allows
        self._forecast_at = LIMITS.signs // 8 + 4 * len(morphs) if foresees else 0
        self._tag_forecast_at = LIMITS.signs // 32 + 4 * len(morphs) if foresees else 0
        self._items: dict[tuple[Category, int, int], Item] = {}
        self._agenda: list[Item] = []
        self._budget = Budget("signs")
        self._tries = Budget("joins")
        # The limits are for what the rules multiply. Each kind may have its share besides.
        self._budget.spend(-4 * len(morphs))
        self._tries.spend(-500 * len(morphs))
        for start, entry_class, end in lattice.arcs:
            for structure in morphs.get(entry_class, ()):  # A kind with a fault has none.
                self._item(joiner.morph(structure, entry_class), start, end, {}).entry_classes.append(entry_class)
        self._agenda.reverse()
        self._fill()
        self.items = list(self._items.values())
        signs = (item for item in self.items if not item.category.missing and not item.category.placement)
        self.whole = [item for item in signs if item.start == 0 and item.end in lattice.ends]

    def _item(self, category: Category, start: int, end: int, growth: dict[Combination, tuple[int, int]]) -> Item:
        item = self._items.get((category, start, end))
        if item is None:
            self._budget.spend()
            item = self._items[category, start, end] = Item(category, start, end, growth)
            self._agenda.append(item)
            if len(self._items) == self._forecast_at and self._expected_signs() > 2 * LIMITS.signs:
                raise ForeseenLimitError("signs")
            if len(self._items) == self._tag_forecast_at:
                self._forecast_tags()
        return item

    def _forecast_tags(self) -> None:
        self._tag_forecast_at *= 2
        signs = [category.structure for category, _, _ in self._items]
        if expected_tags(self._joiner.grammar, self._morphs, signs) > 100 * LIMITS.signs:
            raise ForeseenLimitError("signs")

    def _expected_signs(self) -> int:
        signs = {category.structure for category, _, _ in self._items if not category.missing}
        written = [start.structure for start in self._joiner.starts]
        written += [structure for structures in self._morphs.values() for structure in structures]
        return expected_signs(self._joiner.grammar.signature.hierarchy, signs, written)

    def _fill(self) -> None:
        signs: dict[int, dict[int, list[Item]]] = {}  # by start, then type
        rules: dict[int, dict[int, list[Item]]] = {}  # by end, then the type of the next daughter
        while self._agenda:
            item = self._agenda.pop()  # Depth first, so that endless growth shows before it has spread.
            structure = item.category.structure
            if item.category.missing:
                wanted = structure.nodes[structure.roots[1]][0]
                rules.setdefault(item.end, {}).setdefault(wanted, []).append(item)
                for code, group in signs.get(item.end, {}).items():
                    if code & wanted:
                        for sign in group:
                            self._combine(item.category, item, sign)
                continue
            signs.setdefault(item.start, {}).setdefault(structure.code, []).append(item)
            for start in self._joiner.starts:
                if start.structure.nodes[start.structure.roots[1]][0] & structure.code:
                    self._combine(start, None, item)
            for wanted, group in rules.get(item.start, {}).items():
                if wanted & structure.code:
                    for earlier in group:
                        self._combine(earlier.category, earlier, item)

    def _combine(self, category: Category, earlier: Item | None, sign: Item) -> None:
        rule = category.rule
        assert rule is not None
        start = sign.start if earlier is None else earlier.start
        joints = self._joiner.join(category, sign.category)
        self._tries.spend(1 + (len(category.structure.nodes) + len(sign.category.structure.nodes)) * len(joints))
        for result, link in joints:
            item = self._items.get((result, start, sign.end))
            if item is None:
                if self._allows is not None and not self._allows(result.structure):
                    continue
                growth: dict[Combination, tuple[int, int]] = {}
                for part in (earlier, sign):
                    if part is not None and (part.start, part.end) == (start, sign.end):
                        growth |= {key: max(value, growth.get(key, value)) for key, value in part.growth.items()}
                if not result.missing:
                    times, size = growth.get(rule, (0, 0))
                    growth[rule] = (times + (len(result.structure.nodes) > size), len(result.structure.nodes))
                    if growth[rule][0] > _MOST_GROWTH:
                        raise NotRegularError(rule, grows=True)
                item = self._item(result, start, sign.end, growth)
            item.ways.append((rule, earlier, sign, link))
