"""Listing what a transducer relates. Flag diacritics are obeyed on the way.

A path with `UNKNOWN` stands for countless words, and is left out unless it is asked for.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from unicodedata import normalize

from morphls.fst.runtime.automaton import product
from morphls.fst.runtime.flags import Settings, flag_of, texts_of
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import INPUT, UNKNOWN, Label, Pair
from morphls.limits import Budget, checkpoint


def without_unknown(packed: Packed) -> Packed:
    """Just the paths whose symbols all have names."""
    if not packed.has_unknown:
        return packed
    return Packed.of(packed.substituted(lambda label: [] if UNKNOWN in label.pair else [label]))


def all_paths(packed: Packed) -> Iterator[Pair]:
    """The two texts of each path of a transducer without cycles, in no order."""
    packed = without_unknown(packed)
    offsets, labels, targets, pairs = packed.offsets, packed.labels, packed.targets, packed.pairs
    flags = [flag_of(pair) for pair in pairs]
    stack: list[tuple[int, str, str, Settings]] = [(0, "", "", ())]
    while stack:
        state, upper, lower, settings = stack.pop()
        if packed.finals[state]:
            yield upper, lower
        for arc in range(offsets[state], offsets[state + 1]):
            flag = flags[labels[arc]]
            if flag is None:
                more_upper, more_lower = pairs[labels[arc]]
                stack.append((targets[arc], upper + more_upper, lower + more_lower, settings))
            elif (after := flag.apply(settings)) is not None:
                stack.append((targets[arc], upper, lower, after))


def shortest_first(packed: Packed, *, with_unknown: bool = False) -> Iterator[Pair]:
    """Each pair of texts once, by their joint length. It may be endless if the transducer has a cycle."""
    if not with_unknown:
        packed = without_unknown(packed)
    left, texts, flags = _distances(packed), texts_of(packed), [flag_of(pair) for pair in packed.pairs]
    heap: list[tuple[int, str, str, int, Settings]] = [(left[0], "", "", 0, ())] if 0 in left else []
    length, seen, budget = 0, set(), Budget()
    while heap:
        item = total, upper, lower, state, settings = heappop(heap)
        if total > length:
            length, seen = total, set[tuple[object, ...]]()
        if item in seen:  # The same texts, aligned in another way.
            continue
        seen.add(item)
        budget.spend(1 + total // 64)
        if packed.finals[state] and (upper, lower) not in seen:
            seen.add((upper, lower))
            budget = Budget()
            checkpoint()
            yield upper, lower
        for label, target in packed.arcs(state):
            flag = flags[label]
            if target in left and (after := flag.apply(settings) if flag else settings) is not None:
                longer = upper + texts[label][0], lower + texts[label][1]
                heappush(heap, (len(longer[0]) + len(longer[1]) + left[target], *longer, target, after))


def _distances(packed: Packed) -> dict[int, int]:
    """The fewest characters from each state to a final one (Dijkstra)."""
    sizes = [len(upper) + len(lower) for upper, lower in texts_of(packed)]
    sources: list[list[tuple[int, int]]] = [[] for _ in packed.finals]
    for state in range(len(packed)):
        for label, target in packed.arcs(state):
            sources[target].append((sizes[label], state))
    distances: dict[int, int] = {}
    heap = [(0, state) for state, is_final in enumerate(packed.finals) if is_final]
    while heap:
        distance, state = heappop(heap)
        if state not in distances:
            distances[state] = distance
            for size, source in sources[state]:
                heappush(heap, (distance + size, source))
    return distances


def starting_with(packed: Packed, prefix: str, boundary: str) -> Packed:
    """The part of a transducer whose input is `prefix`, alone or followed by `boundary` and anything."""
    wanted = prefix + boundary
    packed = packed.spelt_out(normalize("NFC", wanted))

    def reads(label: Label) -> str:
        return "" if flag_of(label.pair) else label.pair[INPUT]

    def arcs(matched: int, text: str | None) -> list[tuple[bool, int]]:
        rest = wanted[matched:]
        if text is None or not (text.startswith(rest) or rest.startswith(text)):
            return []
        return [(True, min(matched + len(text), len(wanted)))]

    def final(matched: int) -> bool | None:
        return True if matched >= len(prefix) else None

    return Packed.of(product(packed, 0, reads, arcs, lambda label, _: label, final), packed.known)
