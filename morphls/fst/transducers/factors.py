"""Takes from a language the strings that hold a forbidden stretch."""

from __future__ import annotations

from morphls.fst.acceptors.dfa import Dfa, minimal
from morphls.limits import Budget

_Matches = frozenset[int]
"""The states of the matches that have begun and may still end."""


def avoiding(language: Dfa, forbidden: Dfa) -> Dfa:
    """The same as `language - ?* forbidden ?*`, but no string is followed beyond a match or outside the language."""
    if forbidden.is_empty:
        return language
    if 0 in forbidden.finals:
        return minimal([()], ())
    steps: dict[_Matches, list[tuple[int, _Matches]]] = {}
    states: list[tuple[int, _Matches]] = [(0, frozenset())]
    numbers = {states[0]: 0}
    rows, budget = [], Budget("states")
    for state, matches in states:
        budget.spend()
        if matches not in steps:
            steps[matches] = _steps(forbidden, matches, language.used)
        row = []
        for mask, target in language.rows[state]:
            for allowed, following in steps[matches]:
                if mask & allowed:
                    number = numbers.setdefault((target, following), len(states))
                    if number == len(states):
                        states.append((target, following))
                    row.append((mask & allowed, number))
        rows.append(row)
    return minimal(rows, (number for number, (state, _) in enumerate(states) if state in language.finals))


def _steps(forbidden: Dfa, matches: _Matches, universe: int) -> list[tuple[int, _Matches]]:
    """The labels that complete no match, in classes, each with the matches that go on after it."""
    arcs = [arc for state in {0, *matches} for arc in forbidden.rows[state]]
    for mask, target in arcs:
        if target in forbidden.finals:
            universe &= ~mask
    classes: list[tuple[int, _Matches]] = [(universe, frozenset())]
    for mask, target in arcs:
        for index in range(len(classes)):
            members, targets = classes[index]
            if common := members & mask:
                classes[index] = (common, targets | {target})
                if common != members:
                    classes.append((members ^ common, targets))
    return classes
