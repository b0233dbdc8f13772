"""Compiles the contexts of twolc rules, which is most of the work. A key press does not wait for it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from morphls.formalisms.twolc.alphabet import Alphabet
from morphls.formalisms.twolc.contexts import compile_term, witness
from morphls.formalisms.twolc.expansion import Copy
from morphls.formalisms.twolc.tree import Rule
from morphls.fst.acceptors.dfa import Dfa
from morphls.fst.acceptors.operations import subtract, union
from morphls.limits import LimitError, checkpoint

Arrow = Literal["=>", "<=", "/<="]
_HALVES: dict[str, tuple[Arrow, ...]] = {"=>": ("=>",), "<=": ("<=",), "<=>": ("=>", "<="), "/<=": ("/<=",)}


@dataclass(frozen=True, slots=True, eq=False)
class Constraint:
    """One arrow of one copy of a rule, for one centre."""

    rule: Rule
    arrow: Arrow
    pair: int | None
    """The centre, unless it is written `<[ … ]>`."""
    centre: Dfa
    context: Dfa
    values: Mapping[str, str]
    skipped: int
    """The diacritics that the rule does not see."""
    partners: tuple[Rule, ...] = ()
    """The later `=>` rules for the same pair, whose contexts are part of this one's."""


class Draft(NamedTuple):
    """A copy of a rule, compiled but for its context."""

    copy: Copy
    masks: tuple[int, ...]
    """Of the copy's atoms."""
    skipped: int
    centres: list[tuple[int | None, Dfa]]
    """Each with its pair, unless it is written `<[ … ]>`."""


class Constraints:
    def __init__(self, alphabet: Alphabet, drafts: Sequence[Draft], *, resolves: bool) -> None:
        self.alphabet = alphabet
        self.too_large: dict[Rule, LimitError] = {}
        self.written: list[Constraint] = []
        for draft in drafts:
            checkpoint()
            if draft.copy.rule not in self.too_large:
                try:
                    self.written += self._of_draft(draft)
                except LimitError as error:
                    self._give_up(draft.copy.rule, error)
        self.constraints = self._joined()
        if resolves:
            self._resolve()

    def _give_up(self, rule: Rule, error: LimitError) -> None:
        self.too_large.setdefault(rule, error)

    def _of_draft(self, draft: Draft) -> list[Constraint]:
        copy, masks, skipped, centres = draft
        context = compile_term(copy.context, masks, self.alphabet.all, skipped)
        return [
            Constraint(copy.rule, arrow, pair, centre, context, copy.values, skipped)
            for pair, centre in centres
            for arrow in _HALVES[copy.rule.arrow]
        ]

    def _joined(self) -> list[Constraint]:
        """The `=>` halves for one pair become one, which allows the pair wherever any of them does."""
        groups: dict[int, list[Constraint]] = {}
        for constraint in self.written:
            if constraint.arrow == "=>" and constraint.pair is not None:
                groups.setdefault(constraint.pair, []).append(constraint)
        result = []
        for constraint in self.written:
            if constraint.arrow == "=>" and constraint.pair is not None:
                group = groups[constraint.pair]
                if constraint is not group[0]:
                    continue
                partners = dict.fromkeys(other.rule for other in group if other.rule is not constraint.rule)
                try:
                    context = union(*(other.context for other in group))
                except LimitError as error:
                    self._give_up(constraint.rule, error)
                    continue
                constraint = replace(constraint, context=context, partners=tuple(partners))
            result.append(constraint)
        return result

    def _resolve(self) -> None:
        """Where one `<=` context includes another for the same lexical symbol, the wider rule gives way."""
        constraints = self.constraints
        earlier: dict[str, list[int]] = {}
        for index, constraint in enumerate(constraints):
            if constraint.arrow != "<=" or constraint.pair is None:
                continue
            rivals = earlier.setdefault(self.alphabet.sides[constraint.pair][0], [])
            try:
                for rival in rivals:
                    if witness(constraints[rival].context, constraints[index].context) is None:
                        continue
                    for wide, narrow in ((rival, index), (index, rival)):
                        outer, inner = constraints[wide].context, constraints[narrow].context
                        if witness(inner, outer, outside=True) is None:
                            constraints[wide] = replace(constraints[wide], context=subtract(outer, inner))
                            break
            except LimitError as error:
                self._give_up(constraint.rule, error)
            rivals.append(index)
