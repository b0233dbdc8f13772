"""The labels of a transducer as one direction of look-up sees them."""

from __future__ import annotations

from typing import Literal
from unicodedata import normalize

from morphls.fst.runtime.clusters import clinging_characters, may_be_unordered
from morphls.fst.runtime.flags import flag_of, texts_of
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import INPUT, UNIT, UNKNOWN, UNKNOWN_SHOWN, Known

Form = Literal["NFC", "NFD"]


class Direction:
    """Reads `side` of each label and writes the other. Its lists are by label."""

    def __init__(self, packed: Packed, side: int) -> None:
        self.results = "words" if side == INPUT else "readings"
        self.clinging = clinging_characters(packed)
        self.flags = [flag_of(pair) for pair in packed.pairs]
        self.weights = [round(label.weight * UNIT) for label in packed.alphabet]
        texts = texts_of(packed)
        self.read_form, self.reads = self._normalised([pair[side] for pair in texts])
        self.written_form, self.writes = self._normalised([pair[1 - side] for pair in texts])
        """`UNKNOWN` is written only by a label that reads it, and stands for what was read."""
        for label, pair in enumerate(texts):
            if pair[side] != UNKNOWN == pair[1 - side]:
                self.writes[label] = UNKNOWN_SHOWN
        self.known = Known(packed.known) if UNKNOWN in self.reads else None
        self.is_unordered = may_be_unordered(pair[side] for pair in texts)
        """Whether a path may spell a letter's accents in another order than NFD does."""

    def _normalised(self, texts: list[str]) -> tuple[Form, list[str]]:
        """One side of the labels, composed if they stay so when they are joined: composing each result is slow."""
        if UNKNOWN not in texts and self.clinging.isdisjoint(text[:1] for text in texts):
            return "NFC", [normalize("NFC", text) for text in texts]
        return "NFD", texts
