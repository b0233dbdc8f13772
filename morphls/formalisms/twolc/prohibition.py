"""Turns "this never stands in that context" into an automaton that reads a word from left to right.

Its state has two parts. The *past* tells, for each state on the left half of the outward context, where the context
would be after reading back over all that has come and then `MARK`. The *threats* are the forbidden strings and right
contexts that are under way.
"""

from __future__ import annotations

from functools import lru_cache
from operator import itemgetter

from morphls.formalisms.twolc.alphabet import MARK
from morphls.formalisms.twolc.contexts import partition, widen
from morphls.fst.acceptors.dfa import DEAD, Dfa, lowest, minimal
from morphls.limits import Budget

Threats = frozenset[tuple[int, int]]
"""Each is a state of the centre and a state of the context."""
Table = tuple[tuple[int, ...], ...]
"""For each class of pairs, the target by state. The last entry is `DEAD`, so that `DEAD` leads to itself."""


@lru_cache(4096)
def never(centre: Dfa, context: Dfa, everything: int) -> Dfa:
    """The words in which no string of `centre` stands in the context."""
    classes = partition(everything, dict.fromkeys(mask for row in (*context.rows, *centre.rows) for mask, _ in row))

    def column(language: Dfa, label: int) -> tuple[int, ...]:
        return (*(language.step(state, label) for state in range(len(language))), DEAD)

    tables = (tuple(column(language, lowest(part)) for part in classes) for language in (centre, context))
    return widen(_build(*tables, column(context, MARK), centre.finals, context.finals), classes)


def _pasts(context: Table, marks: tuple[int, ...]) -> tuple[list[int], list[list[int]]]:
    """For each past: the state after `MARK` if the centre came now, and the next past by class."""
    pasts, number, rows = [marks], {marks: 0}, []
    budget = Budget("states")
    distinct = list(dict.fromkeys(context))
    readers = [itemgetter(*column) for column in distinct]
    places = [distinct.index(column) for column in context]
    for past in pasts:
        budget.spend(1 + len(past) // 256)
        targets = []
        for read in readers:
            following = read(past)
            targets.append(number.setdefault(following, len(pasts)))
            if targets[-1] == len(pasts):
                pasts.append(following)
        rows.append([targets[place] for place in places])
    return [past[0] for past in pasts], rows


@lru_cache(4096)
def _build(centre: Table, context: Table, marks: tuple[int, ...], whole: frozenset[int], met: frozenset[int]) -> Dfa:
    marked, next_past = _pasts(context, marks)
    certain = {state for state in met if all(column[state] == state for column in context)}
    done = -2  # In a threat, in place of the centre's state, once the centre has been read.

    def closed(threats: set[tuple[int, int]]) -> Threats | None:
        """With the threats whose centre may end here; None if one is sure to come true."""
        threats |= {(done, right) for inner, right in threats if inner in whole}
        return None if any(inner == done and right in certain for inner, right in threats) else frozenset(threats)

    @lru_cache(None)
    def begin(threats: Threats, right: int) -> Threats | None:
        return threats if right == DEAD else closed({*threats, (0, right)})

    @lru_cache(None)
    def moves(threats: Threats) -> list[Threats | None]:
        result = []
        for inside, outside in zip(centre, context, strict=True):
            moved = {(done, outside[right]) if inner == done else (inside[inner], right) for inner, right in threats}
            after = closed({threat for threat in moved if DEAD not in threat})
            result.append(after and frozenset(t for t in after if t[0] == done or t[0] in growing))
        return result

    growing = {state for column in centre for state, target in enumerate(column) if target != DEAD}
    states: list[tuple[int, Threats]] = [(0, frozenset())]
    number = {states[0]: 0}
    rows, finals = [], []
    budget = Budget("states")
    for index, (past, before) in enumerate(states):
        budget.spend()
        row: dict[int, int] = {}
        if (threats := begin(before, marked[past])) is not None:
            if not any(inner == done and right in met for inner, right in threats):
                finals.append(index)
            for label, (following, left) in enumerate(zip(next_past[past], moves(threats), strict=True)):
                if left is not None:
                    target = number.setdefault((following, left), len(states))
                    if target == len(states):
                        states.append((following, left))
                    row[target] = row.get(target, 0) | 1 << label
        rows.append([(mask, target) for target, mask in row.items()])
    return minimal(rows, finals)
