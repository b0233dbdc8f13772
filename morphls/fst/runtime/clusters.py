"""Moving text along the arcs so that no arc starts in the middle of a letter.

A grammar may have an accent or a Hangul vowel as a symbol of its own. Only if it shares an arc with what it clings to
can each arc be normalised by itself.
"""

from __future__ import annotations

import re
from unicodedata import combining, normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.flags import flag_of, texts_of
from morphls.fst.runtime.graph import INPUT, OUTPUT, Graph, Pair
from morphls.fst.runtime.packed import Packed, pack

DIACRITICS = "\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d"
"""The blocks of combining marks that belong to no one script, as ranges for a character class."""

_CLINGS = re.compile(f"[{DIACRITICS}\u1161-\u1175\u11a8-\u11c2]").match
_LONGEST = 32


def in_canonical_order(packed: Packed) -> Packed:
    """The same relation, in which every path spells normalised text, though its marks came from several symbols."""
    classes = {combining(character) for pair in packed.pairs for character in "".join(pair)} - {0}
    starts_with_mark = any(combining(text[0]) for pair in packed.pairs for text in pair if text)
    return whole_letters(packed) if len(classes) > 1 and starts_with_mark else packed


def whole_letters(packed: Packed) -> Packed:
    """The same relation, in which no arc's text clings to the text before it."""
    clinging = clinging_characters(packed)
    awaiting = [_awaiting(packed, side, clinging) for side in (INPUT, OUTPUT)]
    if not any(awaiting):
        return packed
    graph = Graph()
    places: list[tuple[int, Pair]] = [(0, ("", ""))]
    numbers = {places[0]: graph.state()}
    end = graph.state()
    graph.finals.add(end)
    for place in places:
        state, held = place
        if packed.finals[state]:
            graph.arc(numbers[place], *held, end)
        for label, target in packed.arcs(state):
            ready, kept = packed.pairs[label], held
            if not flag_of(ready):
                (upper, upper_kept), (lower, lower_kept) = (
                    _hold_back(held[side] + ready[side], clinging, target in awaiting[side]) for side in (INPUT, OUTPUT)
                )
                ready, kept = (upper, lower), (upper_kept, lower_kept)
            if (target, kept) not in numbers:
                numbers[target, kept] = graph.state()
                places.append((target, kept))
            graph.arc(numbers[place], *ready, numbers[target, kept])
    return pack(graph)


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


def _hold_back(text: str, clinging: set[str], is_awaiting: bool) -> tuple[str, str]:
    """Split off the last letter if more of it may follow."""
    if not is_awaiting or not text:
        return text, ""
    start = len(text) - 1
    while start and text[start] in clinging:
        start -= 1
    if len(text) - start > _LONGEST:
        raise MorphlsError(f"a letter can carry any number of combining marks here, as in `{text[start : start + 5]}`")
    return text[:start], text[start:]
