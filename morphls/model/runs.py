"""Which morph each stretch of a word belongs to."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby


def runs(owners: Sequence[int], morphs: int) -> list[tuple[int, range]]:
    """From the owner of each position. A morph that an infix splits has several runs, and a null morph an empty one.

    >>> runs([2, 0, 0, 2], 4)
    [(1, range(0, 0)), (2, range(0, 1)), (0, range(1, 3)), (2, range(3, 4)), (3, range(0, 0))]
    """
    found: list[tuple[int, range]] = []
    start = 0
    for morph, group in groupby(owners):
        end = start + len(list(group))
        found.append((morph, range(start, end)))
        start = end
    for null in sorted(set(range(morphs)).difference(owners)):
        place = next((index for index, (morph, _) in enumerate(found) if morph > null), len(found))
        found.insert(place, (null, range(0)))
    return found
