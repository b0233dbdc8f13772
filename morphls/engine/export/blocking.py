"""Taking words away: those whose reading an irregular word has, and those that an earlier branch has."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.engine.export.stages import SideName
from morphls.engine.speller import text_of
from morphls.fst.runtime.automaton import Automaton, Numbering, product
from morphls.fst.runtime.flags import Settings
from morphls.model.lexicon import BLOCKING, Bracket, Letter
from morphls.stages.flags import flag_in

_OUTSIDE = -1

_Key = tuple[str, Bracket | str | None]
"""The text on one side of a letter, and its mark."""


def texts(automaton: Automaton[Letter], side: SideName, *, only_blocking: bool) -> Automaton[str]:
    """What one side spells, with one character to an arc. Flag diacritics are obeyed."""
    states = Numbering[tuple[str, bool, Settings]]()  # What is left of a letter's text, and whether the word counts.

    def arcs(number: int, key: _Key | None) -> Iterator[tuple[str, int]]:
        left, counts, settings = states.things[number]
        if key is None and left:
            yield left[0], states[left[1:], counts, settings]
        elif key is not None and not left:
            text, mark = key
            flag = flag_in(mark) if isinstance(mark, str) else None
            if (after := flag.apply(settings) if flag else settings) is not None:
                yield text[:1], states[text[1:], counts or mark == BLOCKING, after]

    def final(number: int) -> str | None:
        left, counts, _ = states.things[number]
        return "" if counts and not left else None

    start = states["", not only_blocking, ()]
    return product(automaton, start, lambda letter: _key(letter, side), arcs, lambda _, text: text or None, final)


def _key(letter: Letter, side: SideName) -> _Key:
    return text_of(getattr(letter, side)), letter.mark


def without(automaton: Automaton[Letter], side: SideName, barred: Automaton[str]) -> Automaton[Letter]:
    """Drop each path that has a barred text on one side, unless it is marked as blocking. That mark is used up."""
    labels = {character: label for label, character in enumerate(barred.alphabet)}
    states = Numbering[int]()

    def arcs(number: int, key: _Key | None) -> Iterator[tuple[bool, int]]:
        if key is None:
            return
        state = _OUTSIDE if key[1] == BLOCKING else states.things[number]
        for character in key[0]:
            target = barred.target(state, labels[character]) if state != _OUTSIDE and character in labels else None
            state = _OUTSIDE if target is None else target
        yield True, states[state]

    def final(number: int) -> bool | None:
        state = states.things[number]
        return True if state == _OUTSIDE or not barred.finals[state] else None

    def joined(letter: Letter | None, _: bool) -> Letter | None:
        return None if letter is None or letter.mark == BLOCKING else letter

    return product(automaton, states[0], lambda letter: _key(letter, side), arcs, joined, final)
