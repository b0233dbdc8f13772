"""The words that may block a reading, where its affixes nest or are copied and no automaton has all its words."""

from __future__ import annotations

from collections.abc import Container, Iterable
from itertools import product

from morphls.fst.acceptors.components import reachable
from morphls.lexicons.unification.chart import Lattice
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.forest import Ending, Leaf, Nonterminal
from morphls.lexicons.unification.network import Morphotactics, Network
from morphls.limits import checkpoint

_SPARE_AFFIXES = 3
"""How many affixes more than the shortest a blocking word may have, in case the rules spell no shorter one."""

_Arc = tuple[int, EntryClass, int]


def short_blockers(morphotactics: Morphotactics, names: Iterable[_Arc], rests: dict[int, str]) -> Network:
    """The shorter words with some names that hold a blocking entry.

    `rests` has each place that the names reach, with the text that is left there for the tags, such as `+N+PL`.
    """
    arcs = [*names, *((place, kind, place) for place in rests for kind in morphotactics.morphs if kind.is_affix)]
    forest = morphotactics.forest_over(_blocking(arcs, rests, None))
    fewest = _fewest_affixes(forest, set(rests.values()))
    if fewest is None:
        return Network([[]], [[]], [[]])
    return morphotactics.over(_blocking(arcs, rests, fewest + _SPARE_AFFIXES))


def _blocking(arcs: Iterable[_Arc], ends: Iterable[int], most_affixes: int | None) -> Lattice:
    """The ways through some arcs that pass a blocking entry, and no more than so many affixes."""
    counts = range((most_affixes or 0) + 1)

    def state(place: int, affixes: int, blocks: bool) -> int:
        return 2 * (place * len(counts) + affixes) + blocks

    found = []
    for (start, kind, end), affixes, blocks in product(arcs, counts, (False, True)):
        after = affixes + (kind.is_affix and most_affixes is not None)
        if after in counts:
            found.append((state(start, affixes, blocks), kind, state(end, after, blocks or kind.is_blocking)))
    return Lattice(tuple(found), frozenset(state(end, affixes, True) for end in ends for affixes in counts))


def _fewest_affixes(start: Nonterminal, endings: Container[str]) -> int | None:
    """In any word whose tags are among the endings; None if there is no such word."""
    fewest: dict[Nonterminal, int] = {}

    def cost(symbol: object) -> int | None:
        if isinstance(symbol, Nonterminal):
            return fewest.get(symbol)
        if isinstance(symbol, Ending) and "".join("+" + tag for tag in symbol.tags) not in endings:
            return None
        return int(isinstance(symbol, Leaf) and symbol.entry_class.is_affix)

    symbols, has_changed = list(reachable([start], Nonterminal.below))[::-1], True
    while has_changed:
        checkpoint()
        has_changed = False
        for symbol in symbols:
            for costs in ([cost(part) for part in body] for body in symbol.bodies):
                total = sum(filter(None, costs))
                if None not in costs and total < fewest.get(symbol, total + 1):
                    fewest[symbol], has_changed = total, True
    return fewest.get(start)
