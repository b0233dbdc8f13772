"""The declarations that build words from morphs and choose their forms, in compiled form."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from morphls.features.graph import Graph
from morphls.features.signature import Signature
from morphls.features.solver import Clashes, branch, expansions, settle, split
from morphls.features.structure import Structure
from morphls.features.subsumption import Test
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.waiting import footprint, outlines
from morphls.limits import Budget
from morphls.stages.twolevel.product import STRETCH_FEATURES
from morphls.text.place import Place


@dataclass(frozen=True, eq=False)
class Combination:
    """A `combine` or `phrase` rule. Each alternative's roots are the mother and then the daughters."""

    name: str
    place: Place
    alternatives: tuple[Structure, ...]
    daughters: tuple[Place, ...]
    extends_daughter: bool = False
    """Whether the mother is one of its daughters, and no tag names its FORM. It then has room for the others too."""


@dataclass(frozen=True, eq=False)
class WordType:
    """A `word` or `sentence` declaration. A tag is a string, or a path that is spelled out in every alternative."""

    place: Place
    alternatives: tuple[Structure, ...]
    tags: tuple[str | tuple[str, ...], ...] = ()
    labels: tuple[tuple[str, str], ...] = ()
    """The enum values that readings print otherwise than by their names, each with its label."""

    def finish(
        self, graph: Graph, clashes: Clashes = None, watched: frozenset[str] = frozenset()
    ) -> Iterator[tuple[Graph, tuple[str, ...]]]:
        """The finished words, with their tags, that the sign at the graph's first root can be. Uses the graph up.

        Where there are many, one stands for all that differ only inside their parts, in features that are not watched.
        """
        tagged = frozenset(feature for tag in self.tags if not isinstance(tag, str) for feature in tag)
        likeness = partial(_likeness, watched.union(tagged, STRETCH_FEATURES))
        for joined in branch(graph, graph.roots[:1], self.alternatives, clashes):
            for settled in settle(joined, clashes):
                for expanded in expansions(settled, clashes, finish=True, likeness=likeness):
                    yield from self._tagged(expanded, clashes)

    def _tagged(self, graph: Graph, clashes: Clashes) -> list[tuple[Graph, tuple[str, ...]]]:
        hierarchy, labels = graph.signature.hierarchy, dict(self.labels)
        found: list[tuple[Graph, tuple[str, ...]]] = [(graph, ())]
        budget = Budget()
        for tag in self.tags:
            if isinstance(tag, str):
                found = [(case, (*tags, tag)) for case, tags in found]
                continue
            longer = []
            for whole, tags in found:
                node = whole.at(whole.roots[0], *tag)
                assert node is not None
                for case in split(whole, node, clashes) if hierarchy.is_open(whole.code[node]) else [whole]:
                    budget.spend(1 if case is whole else 4 + len(case.code) // 8)
                    longer.append((case, (*tags, *_printed(case, case.find(node), tag[-1], labels))))
            found = longer
        return found


def _likeness(watched: frozenset[str], graph: Graph) -> Structure:
    """A word's own values, the stretches of the signs in it, and what is watched of its morphs."""
    word, *parts = map(graph.find, graph.roots)
    whole = [value for _, value in sorted(graph.arcs[word].items()) if "FORM" not in graph.arcs[graph.find(value)]]
    return footprint(graph, whole, [word, *outlines(graph, parts)], watched)


def _printed(graph: Graph, node: int, feature: str, labels: Mapping[str, str]) -> tuple[str, ...]:
    hierarchy, value = graph.signature.hierarchy, graph.value[node]
    if not hierarchy.is_enum(graph.code[node]):
        return (value,) if isinstance(value, str) and value.isprintable() else ()
    return tags_of(hierarchy.show(graph.code[node]), feature, labels)


def tags_of(value: str, feature: str, labels: Mapping[str, str]) -> tuple[str, ...]:
    """What a reading prints for an enum value."""
    if value in labels:
        return tuple(labels[value].split("+")) if labels[value] else ()
    return {"+": (feature,), "-": ()}.get(value, (value,))


class Condition(NamedTuple):
    """A test on a morph. What it says of the morph's own form is kept apart, as that is known only later."""

    parts: tuple[tuple[Test, Dfa | None], ...]
    """It holds if, for one of these, the test holds and the form is within the language."""


@dataclass(frozen=True)
class Neighbours:
    """The context of a ranked constraint. A morph's letter has bit *n* set if condition *n* holds of it."""

    conditions: tuple[Condition, ...]
    before: Dfa
    """Accepts the letters from the word's edge up to the morph."""
    after: Dfa
    """Accepts the letters from the word's far edge back to the morph."""

    @property
    def edge(self) -> int:
        return 1 << len(self.conditions)


class Demand(NamedTuple):
    target: Condition
    neighbours: Neighbours | None
    form: Dfa


@dataclass(frozen=True, eq=False)
class Constraint:
    """A ranked constraint, with one demand per alternative of its `$n{…}`."""

    ranking: str
    per_word: bool
    place: Place
    text: str
    demands: tuple[Demand, ...]

    @property
    def conditions(self) -> list[Condition]:
        """The targets, and the tests in the contexts."""
        return [
            condition
            for demand in self.demands
            for condition in (demand.target, *(demand.neighbours.conditions if demand.neighbours else ()))
        ]


@dataclass(frozen=True)
class WordGrammar:
    signature: Signature
    combinations: tuple[Combination, ...]
    words: tuple[WordType, ...]
    constraints: tuple[Constraint, ...]
    filters: tuple[Condition, ...]
    """By their numbers in the filter bits."""
    step_filters: int = 0
    """The mask of the filters of ordered rules."""

    def open_bit(self, filter_bit: int) -> int:
        """The bit that says of a morph that a step's filter was undecided there."""
        return len(self.filters) + filter_bit

    @cached_property
    def tests(self) -> dict[Test, int]:
        """Every test on morphs, numbered. A morph's *facts* have the bits of those that hold of it."""
        conditions = [*self.filters, *(condition for item in self.constraints for condition in item.conditions)]
        found = dict.fromkeys(test for condition in conditions for test, _ in condition.parts)
        return {test: number for number, test in enumerate(found)}

    @cached_property
    def watched(self) -> frozenset[str]:
        """The features that tests look at."""
        nodes = (node for test in self.tests for alternative in test for node in alternative.nodes)
        return frozenset(feature for node in nodes for feature, _ in node[1])

    @property
    def structures(self) -> list[Structure]:
        """What the `combine` rules, the `word` declarations and the principles say."""
        return [
            *(one for rule in self.combinations for one in rule.alternatives),
            *(one for word in self.words for one in word.alternatives),
            *(one for principle in self.signature.principles for one in principle.consequence),
        ]

    def holds(self, condition: Condition, condition_bits: int, form: Dfa) -> bool:
        return any(
            condition_bits >> self.tests[test] & 1 and (language is None or op.includes(language, form))
            for test, language in condition.parts
        )

    def filter_bits(self, condition_bits: int, form: Dfa) -> int:
        return sum(
            1 << bit for bit, condition in enumerate(self.filters) if self.holds(condition, condition_bits, form)
        )
