"""Tells from the first signs of a word grammar that there will be far too many, which spares building them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from morphls.features.hierarchy import Hierarchy
from morphls.features.structure import Structure

_FEWEST_SIGNS = 16
"""From how many signs of one type on their features may be judged independent."""


def expected_signs(hierarchy: Hierarchy, signs: Iterable[Structure], written: Iterable[Structure]) -> int:
    """How many signs of one type there will be if features that have so far combined freely go on doing so.

    `written` are the morphs and the mothers of the rules, which show the values that each feature gets at all.
    """
    by_type: dict[int, list[Structure]] = {}
    for sign in signs:
        by_type.setdefault(sign.code, []).append(sign)
    given = _values(hierarchy, written)
    return max((_expected(hierarchy, group, given) for group in by_type.values()), default=0)


def _expected(hierarchy: Hierarchy, signs: Sequence[Structure], given: dict[str, set[int]]) -> int:
    seen = _values(hierarchy, signs)
    combinations = prod(map(len, seen.values()))
    if len(signs) < _FEWEST_SIGNS or not len(signs) // 2 <= combinations <= 4 * len(signs):
        return len(signs)
    return (
        len(signs) * prod(len(given.get(feature, set()) | values) for feature, values in seen.items()) // combinations
    )


def _values(hierarchy: Hierarchy, signs: Iterable[Structure]) -> dict[str, set[int]]:
    """The single enum values that some signs have for each of their own features."""
    found: dict[str, set[int]] = {}
    for sign in signs:
        for feature, node in sign.nodes[0][1]:
            code = sign.nodes[node][0]
            if hierarchy.is_enum(code) and not hierarchy.is_open(code):
                found.setdefault(feature, set()).add(code)
    return found
