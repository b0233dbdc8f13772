"""Moving text along the arcs so that no arc starts in the middle of a letter.

A grammar may have an accent or a Hangul vowel as a symbol of its own. Only if it shares an arc with what it clings to
can each arc be normalised by itself.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from unicodedata import combining, normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.flags import flag_of, texts_of
from morphls.fst.runtime.graph import Graph
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.symbols import INPUT, OUTPUT, UNKNOWN, Pair
from morphls.limits import Budget

DIACRITICS = "\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d"
"""The blocks of combining marks that belong to no one script, as ranges for a character class."""

_CLINGS = re.compile(f"[{DIACRITICS}\u1161-\u1175\u11a8-\u11c2]").match
_LONGEST = 32


class EndlessMarksError(MorphlsError):
    """No arc can hold a whole letter."""

    def __init__(self, marks: str) -> None:
        super().__init__(f"a letter can carry any number of combining marks here, as in `\u25cc{marks[:4]}`")


def may_be_unordered(texts: Iterable[str]) -> bool:
    """Whether joining texts in NFD can give marks that are not in canonical order."""
    distinct = set(texts) - {""}
    classes = set(map(combining, set("".join(distinct)))) - {0}
    return len(classes) > 1 and any(combining(text[0]) for text in distinct)


def in_canonical_order(packed: Packed) -> Packed:
    """The same relation, in which every path spells normalised text, though its marks came from several symbols.

    Where marks can repeat without end that cannot be, and look-up tries the `mark_orders` of its input instead.
    """
    if any(may_be_unordered(pair[side] for pair in packed.pairs) for side in (INPUT, OUTPUT)):
        with suppress(EndlessMarksError):
            return whole_letters(packed)
    return packed


def mark_orders(text: str) -> Iterator[str]:
    """All texts that differ from one in NFD only in the order of marks, and are canonically equivalent to it.

    >>> list(mark_orders("a\\u0323\\u0301")) == ["a\\u0323\\u0301", "a\\u0301\\u0323"]
    True
    """
    budget = Budget()
    stack = [("", text)]
    while stack:
        done, rest = stack.pop()
        budget.spend()
        if not rest:
            yield done
            continue
        # The next character comes next, or else the first of a later class of marks on the same letter.
        choices, position = [], 0
        for combining_class, run in groupby(rest, combining):
            if combining_class or not position:
                choices.append(position)
            if not combining_class:
                break
            position += len(list(run))
        stack += [(done + rest[index], rest[:index] + rest[index + 1 :]) for index in reversed(choices)]


def whole_letters(packed: Packed) -> Packed:
    """The same relation, in which no arc's text clings to the text before it, unless that is `UNKNOWN`."""
    clinging = clinging_characters(packed)
    awaiting = [_awaiting(packed, side, clinging) for side in (INPUT, OUTPUT)]
    if not any(awaiting):
        return packed
    for side in (INPUT, OUTPUT):
        _refuse_endless_marks(packed, side, clinging, awaiting[side])
    graph = Graph(packed.known)
    flags = [flag_of(pair) for pair in packed.pairs]
    places: list[tuple[int, Pair]] = [(0, ("", ""))]
    numbers = {places[0]: graph.state()}
    end = graph.state()
    graph.finals.add(end)
    for place in places:
        state, held = place
        if packed.finals[state]:
            graph.arc(numbers[place], *held, end)
        for label, target in packed.arcs(state):
            upper, lower, weight = packed.alphabet[label]
            path, kept = [(upper, lower)], held
            if not flags[label]:
                above = _hold_back(held[INPUT], upper, clinging, target in awaiting[INPUT])
                below = _hold_back(held[OUTPUT], lower, clinging, target in awaiting[OUTPUT])
                released, ready, kept = zip(above, below, strict=True)
                path = [released, ready] if any(released) else [ready]
            if (target, kept) not in numbers:
                numbers[target, kept] = graph.state()
                places.append((target, kept))
            graph.path(numbers[place], path, numbers[target, kept], weight)
    return pack(graph)


def _refuse_endless_marks(packed: Packed, side: int, clinging: set[str], awaiting: set[int]) -> None:
    from morphls.fst.acceptors.components import cycles

    texts = [pair[side] for pair in texts_of(packed)]
    only_marks = [clinging.issuperset(text) for text in texts]

    def following(state: int) -> list[int]:
        return [target for label, target in packed.arcs(state) if only_marks[label] and target in awaiting]

    for loop in map(set, cycles(sorted(awaiting), following)):
        for state in loop:
            for label, target in packed.arcs(state):
                if texts[label] and only_marks[label] and target in loop:
                    raise EndlessMarksError(texts[label] * 3)


def clinging_characters(packed: Packed) -> set[str]:
    """The characters that normalisation may join to, or move before, the one on their left."""
    texts = {text for pair in packed.pairs for text in pair}
    characters = set("".join(texts))
    clinging = {character for character in characters if combining(character) or _CLINGS(character)}
    # A few vowel signs of Indic scripts have no combining class, and yet compose with the sign before them.
    signs = [character for character in characters - clinging if character >= "\u0900" and not character.isalnum()]
    return clinging | {sign for sign in signs if any(len(normalize("NFC", c + sign)) == 1 for c in characters)}


def _awaiting(packed: Packed, side: int, clinging: set[str]) -> set[int]:
    """The states from which the next character on one side may cling."""
    texts = [pair[side] for pair in texts_of(packed)]
    if not any(text[:1] in clinging for text in texts):
        return set()
    found = []
    silent: dict[int, list[int]] = {}
    for state in range(len(packed)):
        for label, target in packed.arcs(state):
            if not texts[label]:
                silent.setdefault(target, []).append(state)
            elif texts[label][0] in clinging:
                found.append(state)
    for state in found:
        found += silent.pop(state, ())
    return set(found)


def _hold_back(held: str, text: str, clinging: set[str], is_awaiting: bool) -> tuple[str, str, str]:
    """What must go on an arc before, what goes on this arc, and the last letter if more of it may follow."""
    if text == UNKNOWN:
        return held, text, ""
    text = held + text
    if not is_awaiting or not text:
        return "", text, ""
    start = len(text) - 1
    while start and normalize("NFD", text[start])[0] in clinging:
        start -= 1
    if len(text) - start > _LONGEST:
        raise EndlessMarksError(text[start + 1 :])
    return "", text[:start], text[start:]
