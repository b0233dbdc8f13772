"""Chooses, of the many ways in which morphs fail to combine, those worth telling."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import TypeVar

from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.parser import Attempt, Parser, Sign

T = TypeVar("T")


def on_short_paths(arcs: Sequence[tuple[int, Entry, int]], length: int) -> list[tuple[int, Entry, int]]:
    """The arcs on those ways through a word that have hardly more lexicon entries and morphs than the best."""

    def cost(start: int, entry: Entry, end: int) -> int:
        return (start < end) if entry.entry_class.is_affix or entry.entry_class.is_infix else 3

    before, after = {0: 0.0}, {length: 0.0}
    for start, entry, end in sorted(arcs, key=lambda arc: arc[0]):
        before[end] = min(before.get(end, inf), before.get(start, inf) + cost(start, entry, end))
    for start, entry, end in sorted(arcs, key=lambda arc: -arc[2]):
        after[start] = min(after.get(start, inf), after.get(end, inf) + cost(start, entry, end))
    most = before.get(length, inf) + 3
    return [arc for arc in arcs if before.get(arc[0], inf) + cost(*arc) + after.get(arc[2], inf) < most]


def telling_attempts(parser: Parser[T]) -> list[Attempt[T]]:
    """Those that cover something, where the rule has built nothing else and could have gone on."""
    built = {(sign.parts[0].rule, sign.start, sign.end) for sign in parser.signs}
    return [
        attempt
        for attempt in parser.attempts
        if (start := involved(attempt)[0].start) < attempt.refused.end
        and (attempt.rule, start, attempt.refused.end) not in built
        and _could_go_on(attempt, parser.signs)
    ]


def involved(attempt: Attempt[T]) -> tuple[Sign[T], ...]:
    return (*attempt.taken, attempt.refused)


def _could_go_on(attempt: Attempt[T], signs: Sequence[Sign[T]]) -> bool:
    """Whether a sign of the type that the rule wants next, if any, follows the one that it refused."""
    following = len(attempt.taken) + 2
    codes = [one.nodes[root][0] for one in attempt.rule.alternatives for root in one.roots[following : following + 1]]
    near = (sign for sign in signs if sign.start == attempt.refused.end)
    return not codes or any(code & sign.structure.code for sign in near for code in codes)


def best_attempts(attempts: Sequence[Attempt[T]], length: int) -> list[Attempt[T]]:
    """The attempts that cover the most, those with the fewest and with no null daughters first."""

    def merit(attempt: Attempt[T]) -> tuple[int, bool, int, int]:
        signs = involved(attempt)
        uncovered = length - (signs[-1].end - signs[0].start)
        return uncovered, signs[-1].start == signs[-1].end, sum(len(sign.leaves) for sign in signs), signs[0].start

    ranked = sorted(attempts, key=merit)
    return [attempt for attempt in ranked[:50] if merit(attempt)[:2] == merit(ranked[0])[:2]]
