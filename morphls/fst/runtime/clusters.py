"""Moving text along the arcs so that no arc starts in the middle of a letter.

A grammar may have an accent or a Hangul vowel as a symbol of its own. Only if it shares an arc with what it clings to
can each arc be normalised by itself.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import compress, groupby
from unicodedata import combining, normalize

from morphls.errors import MorphlsError
from morphls.fst.runtime.automaton import Automaton, Numbering, product
from morphls.fst.runtime.flags import flag_of, texts_of
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import INPUT, OUTPUT, UNKNOWN, Label, Pair
from morphls.limits import Budget

DIACRITICS = "\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d"
"""The blocks of combining marks that belong to no one script, as ranges for a character class."""

_CLINGS = re.compile(f"[{DIACRITICS}\u1161-\u1175\u11a8-\u11c2]").match
_LONGEST = 32

_Ahead = tuple[Label, bool, bool]
"""A label, and whether the input and the output after its arc may cling."""
_Labels = tuple[Label, ...]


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
    states = Numbering[Pair]()  # The letters that are held back.

    def arcs(state: int, key: _Ahead | None) -> list[tuple[_Labels, int]]:
        if key is None:
            return []
        held, (label, awaits_above, awaits_below) = states.things[state], key
        if flag_of(label.pair):
            return [((label,), state)]
        above = _hold_back(held[INPUT], label.upper, clinging, awaits_above)
        below = _hold_back(held[OUTPUT], label.lower, clinging, awaits_below)
        released, ready, kept = zip(above, below, strict=True)
        return [((Label(*released), Label(*ready, label.weight)), states[kept])]

    def final(state: int) -> _Labels:
        return (Label(*states.things[state]),)

    def joined(_: _Ahead | None, labels: _Labels) -> _Labels | None:
        return tuple(filter(any, labels)) or None

    moved = product(_looking_ahead(packed, *awaiting), states["", ""], lambda key: key, arcs, joined, final)
    return Packed.of(_one_label_per_arc(moved), packed.known)


def _looking_ahead(packed: Packed, above: set[int], below: set[int]) -> Automaton[_Ahead]:
    alphabet = [
        (label, upper, lower) for label in packed.alphabet for upper in (False, True) for lower in (False, True)
    ]
    arcs = zip(packed.labels, packed.targets, strict=True)
    labels = array("I", [4 * label + 2 * (target in above) + (target in below) for label, target in arcs])
    return Automaton(alphabet, packed.arrays._replace(labels=labels))


def _one_label_per_arc(automaton: Automaton[_Labels]) -> Automaton[Label]:
    if all(len(labels) == 1 for labels in automaton.alphabet):
        return automaton.relabelled(lambda labels: labels[0])
    states = Numbering[_Labels]()  # The labels that have yet to get an arc.

    def arcs(state: int, labels: _Labels | None) -> list[tuple[Label, int]]:
        pending = states.things[state]
        if pending and labels:
            return []
        following = pending or labels
        return [(following[0], states[following[1:]])] if following else []

    def final(state: int) -> Label | None:
        return None if states.things[state] else Label("", "")

    return product(automaton, states[()], lambda labels: labels, arcs, lambda _, one: one if any(one) else None, final)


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
    labels, targets, offsets = packed.labels, packed.targets, packed.offsets
    matters = [not text or text[0] in clinging for text in texts]
    for arc in compress(range(len(labels)), map(matters.__getitem__, labels)):
        state = bisect_right(offsets, arc) - 1
        if texts[labels[arc]]:
            found.append(state)
        else:
            silent.setdefault(targets[arc], []).append(state)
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
