"""Cuts off a forest in which infixes or copies nest without end, so that an automaton can hold its words."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.fst.acceptors.components import components
from morphls.lexicons.unification.forest import Nonterminal
from morphls.lexicons.unification.placement import END
from morphls.limits import Budget


def nested_at_most(start: Nonterminal, most: int) -> Nonterminal:
    """Just the words in which a sign comes round to itself through a site no more than so often."""
    part_of = {symbol: number for number, part in enumerate(components([start], Nonterminal.below)) for symbol in part}
    made: dict[tuple[Nonterminal, int], Nonterminal] = {}
    agenda: list[tuple[Nonterminal, int]] = []
    budget = Budget("joins")

    def comes_round(symbol: Nonterminal, body: Sequence[object]) -> bool:
        return END in body and any(isinstance(one, Nonterminal) and part_of[one] == part_of[symbol] for one in body)

    def bounded(symbol: Nonterminal, left: int) -> Nonterminal:
        if (symbol, left) not in made:
            made[symbol, left] = Nonterminal(symbol.stretches)
            agenda.append((symbol, left))
        return made[symbol, left]

    whole = bounded(start, most)
    for symbol, left in agenda:
        budget.spend(len(symbol.bodies))
        for rule, body in zip(symbol.rules, symbol.bodies, strict=True):
            below = left - comes_round(symbol, body)
            if below >= 0:
                parts = (bounded(one, below) if isinstance(one, Nonterminal) else one for one in body)
                made[symbol, left].add(rule, *parts)
    return whole
