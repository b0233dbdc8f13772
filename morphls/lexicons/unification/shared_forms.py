"""Finds the signs of a word that share their FORM, and so must cover the same lexical symbols.

Signs that stand apart become the occurrences of one register, which `copies` later fills with each possible string.
Where one sign lies within the other, it is enough that the rest of the larger one is empty.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from morphls.lexicons.unification.chart import Category
from morphls.lexicons.unification.grammar import Combination
from morphls.stages.twolevel.product import Operation


class Occurrence(NamedTuple):
    """One of the signs that share a FORM, or a run of them. Registers are used as stacks, so that rules can nest."""

    register: int
    rule: Combination
    """The rule in which the signs meet."""
    is_first: bool = True
    is_last: bool = True
    is_source: bool = True
    """Whether its morphs tell what the form can be."""
    is_copy: bool = False
    """Whether another of the signs gives the form: one that a rule builds, or an entry with a listed form."""


def occurrence_of(step: object) -> Occurrence | None:
    return step.tie if isinstance(step, Operation) and isinstance(step.tie, Occurrence) else None


Marks = tuple[tuple[int, Occurrence | None], ...]
"""Places in an item's interface whose FORM is shared with a sign outside. None if that sign holds the item."""


class Nodes(NamedTuple):
    """Which node stands at each place in the interfaces of a join. None where the value is one string already."""

    above: Sequence[int | None]
    left: Sequence[int | None]
    right: Sequence[int | None]

    @property
    def has_repeats(self) -> bool:
        nodes = [node for node in (*self.above[:1], *self.left, *self.right) if node is not None]
        return len(set(nodes)) < len(nodes)


class Side:
    """What the earlier daughters of a join, or its last daughter, must do for shared forms."""

    def __init__(self, category: Category | None, nodes: Sequence[int | None]) -> None:
        self.places: dict[int, int] = {}
        """For each node that is the FORM of a sign on this side, its first place in the interface."""
        self.given: set[int] = set()
        self.marks: Marks = ()
        self.is_empty = False
        for place, node in enumerate(nodes):
            if category is not None and node is not None and category.forms >> place & 1:
                self.places.setdefault(node, place)
                if category.given_forms >> place & 1:
                    self.given.add(node)

    def mark(self, node: int, occurrence: Occurrence | None) -> None:
        if node in self.places:
            self.marks = tuple(sorted([*self.marks, (self.places[node], occurrence)], key=lambda mark: mark[0]))


def share_out(
    rule: Combination, marks: Marks, nodes: Nodes, result: Category, earlier: Category | None, last: Category
) -> tuple[Side, Side]:
    """Hand an item's marks down to the two sides of one of its joins, with new ones for the forms that meet here."""
    left, right = Side(earlier, nodes.left), Side(last, nodes.right)
    marked = {nodes.above[place]: occurrence for place, occurrence in marks}
    if not result.missing and not rule.extends_daughter:
        marked[nodes.above[0]] = None
    registers = _unused(marked.values())
    for node in {**left.places, **right.places}:
        is_on_both_sides = node in left.places and node in right.places
        if node not in marked and not is_on_both_sides:
            continue
        occurrence = marked[node] if node in marked else Occurrence(next(registers), rule)
        if occurrence is None:
            left.is_empty |= node in right.places
            right.is_empty |= node in left.places
        if occurrence is not None and is_on_both_sides:
            _divide(occurrence, node, left, right)
        else:
            left.mark(node, occurrence)
            right.mark(node, occurrence)
    return left, right


def _unused(occurrences: Iterable[Occurrence | None]) -> Iterator[int]:
    used = {occurrence.register for occurrence in occurrences if occurrence is not None}
    return (register for register in count() if register not in used)


def _divide(run: Occurrence, node: int, left: Side, right: Side) -> None:
    prefers_right = node in right.given and node not in left.given
    is_source, is_copy = run.is_source and not prefers_right, run.is_copy or node in right.given
    left.mark(node, run._replace(is_last=False, is_source=is_source, is_copy=is_copy))
    is_source, is_copy = run.is_source and prefers_right, run.is_copy or node in left.given
    right.mark(node, run._replace(is_first=False, is_source=is_source, is_copy=is_copy))


Span = tuple[int, int]
"""A range of a word's morphs."""


class SharedForms:
    """The same for one whole word: `spans` has, for each node that is the FORM of several signs, what they cover."""

    def __init__(self, spans: Mapping[int, Sequence[Span]], built: Mapping[int, Sequence[Span]]) -> None:
        """`built` has just the signs that rules build."""
        self.nodes = [node for node, group in spans.items() if len(group) > 1]
        self._groups = [spans[node] for node in self.nodes]
        self.copies: dict[int, Sequence[Span]] = {}
        """The morphs that take their form from a larger sign elsewhere, each with all the signs that have it."""
        for node, larger in built.items():
            for first, _ in spans[node]:
                if not any(start <= first < end for start, end in larger):
                    self.copies[first] = spans[node]

    def completed(self, chosen: Sequence[str | None], spell: Callable[[list[str], Span], str]) -> list[str] | None:
        """The morphs' forms with the copies filled in; None if signs that share a FORM would differ."""
        forms = list(chosen)

        def joined(span: Span) -> str | None:
            return None if None in forms[span[0] : span[1]] else spell([form or "" for form in forms], span)

        for _ in self.copies:  # A copy may lie within what another one copies.
            for index, spans in self.copies.items():
                known = (text for span in spans if (text := joined(span)) is not None)
                forms[index] = next(known, None)
        if None in forms or any(len(set(map(joined, group))) > 1 for group in self._groups):
            return None
        return [form or "" for form in forms]
