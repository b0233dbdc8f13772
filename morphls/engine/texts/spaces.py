"""The parts of a transducer's words that stand before and after their spaces."""

from __future__ import annotations

from itertools import compress
from unicodedata import normalize

from morphls.fst.runtime.automaton import product
from morphls.fst.runtime.flags import flag_of
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import Label
from morphls.limits import LimitError

_BEFORE, _INSIDE, _AFTER = range(3)


def _is_space(text: str) -> bool:
    return normalize("NFC", text).endswith(" ")


def ending_after_spaces(packed: Packed, finals: bytes) -> Packed:
    """The same arcs, ending in some states and after any space."""
    is_space, ends = [_is_space(lower) for _, lower in packed.pairs], bytearray(finals)
    for state in compress(packed.targets, map(is_space.__getitem__, packed.labels)):
        ends[state] = 1
    return Packed(packed.alphabet, packed.arrays._replace(finals=bytes(ends)), packed.known)


def after_spaces(packed: Packed) -> Packed | None:
    """Accepts what stands between a space and the next, or the word's end, whatever the flags say.

    None if that is too hard to tell.
    """
    if any(" " in lower and lower != " " for _, lower in packed.pairs) or (
        packed.has_unknown and " " not in packed.known
    ):
        return None

    def reads(label: Label) -> str:
        return "" if flag_of(label.pair) else label.lower

    def arcs(state: int, text: str | None) -> list[tuple[str, int]]:
        if text is None or state == _AFTER:
            return []
        if state == _BEFORE:
            return [("", _BEFORE), ("", _INSIDE)] if text == " " else [("", _BEFORE)]
        return [("", _AFTER)] if text == " " else [(text, _INSIDE)]

    def joined(_: Label | None, text: str) -> Label | None:
        return Label("", text) if text else None

    def final(state: int) -> str | None:
        return None if state == _BEFORE else ""

    try:
        found = product(ending_after_spaces(packed, packed.finals), _BEFORE, reads, arcs, joined, final)
    except LimitError:
        return None
    return Packed.of(found, packed.known)
