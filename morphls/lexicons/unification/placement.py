"""Infixes and copies: what an entry says of its place, and the brackets that mark it and its base in a network.

A network keeps its morphs in the order of the daughters, which is that of readings and rankings. An entry and its base
stand in a pair of brackets, with a `DIVIDE` between them. `placer` then puts the symbols in their order.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import cycles
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.grammar import Combination
from morphls.stages.twolevel.product import Operation

Direction = Literal["following", "preceding"]


@dataclass(frozen=True)
class Placement:
    """`after /P/`, `before /P/` or `copy …`."""

    pattern: Dfa
    """For the beginning of a base that follows, or for the end of one that precedes."""
    base: Direction | None
    """None for `copy all`, where the entry's place in the rule decides."""
    is_copy: bool
    joiner: str = ""
    """The symbols between a copy and its base."""

    def direction(self, *, is_first: bool, is_last: bool) -> Direction | None:
        """Where the base lies from a daughter; None if there is no daughter on that side."""
        if self.base != "preceding" and not is_last:
            return "following"
        if self.base != "following" and not is_first:
            return "preceding"
        return None

    @property
    def copies(self) -> Dfa:
        """At least all the forms of a copy."""
        joiner = op.string(map(ord, self.joiner))
        return op.union(op.concat(self.pattern, joiner), op.concat(joiner, self.pattern))

    @cached_property
    def copies_without_end(self) -> bool:
        """Whether a copy grows with its base: one of `.* Vowel` does, and one of `Cons* Vowel` does not."""
        rows = self.pattern.rows
        for part in cycles([0], lambda state: [target for _, target in rows[state]]):
            repeated = 0
            for mask in (mask for state in part for mask, target in rows[state] if target in part):
                repeated |= mask
            if repeated == self.pattern.used:
                return self.is_copy
        return False


class Owned(NamedTuple):
    """A lexical symbol, with the filter bits of the morph that it belongs to."""

    symbol: int
    filter_bits: int


Item = Owned | Operation
Items = tuple[Item, ...]


@dataclass(frozen=True)
class Site:
    """Opens an entry with its base."""

    placement: Placement
    direction: Direction
    rule: Combination
    infixes: tuple[Items, ...] = ()
    """For `before`: all that may be inserted. So the infix can be written before the network has come to it."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, as each state of a walk holds its sites."""
        return hash((self.placement, self.direction, self.rule, self.infixes))


@dataclass(frozen=True)
class Copied:
    """Stands in a copy for its symbols."""

    filter_bits: int
    form: Dfa
    """What the word grammar allows them to be."""


@dataclass(frozen=True)
class Loose:
    """Opens a walk over morphs in any order, in which the symbols of infixes may stand anywhere."""

    symbols: tuple[int, ...]


class Mark(Enum):
    DIVIDE = "divide"
    END = "end"
    OWN_FORM = "own form"
    """On the brackets of a FORM that an infix from outside them is no part of."""


# To rules that are asked without a placer, as in some checks, these are brackets that demand nothing.
DIVIDE = Operation("add", tie=Mark.DIVIDE)
END = Operation("close", tie=Mark.END)

END_SYMBOL = "\0end"
"""The engine is given `END` as a morph with this one symbol, since only within a morph can a stage write."""


def site_of(step: object) -> Site | None:
    return step.tie if isinstance(step, Operation) and isinstance(step.tie, Site) else None


def form_brackets(form: Dfa, *, is_own: bool) -> tuple[Operation, Operation]:
    """Those that demand a FORM of what lies between them."""
    tie = Mark.OWN_FORM if is_own else None
    return Operation("open", frozenset({(0, form)}), tie), Operation("close", tie=tie)
