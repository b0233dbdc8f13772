"""The characters of an input that no symbol holds. Searches see `UNKNOWN` for each, and results get them back."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from morphls.fst.runtime.symbols import Known
from morphls.limits import LIMITS, LimitError
from morphls.model.stage import UNKNOWN


def checked(text: str) -> str:
    """A word or a reading, composed."""
    if len(text) > LIMITS.word_length:
        raise LimitError("word_length")
    return normalize("NFC", text)


class Input(NamedTuple):
    text: str
    """As the searches read it."""
    strangers: tuple[str, ...] = ()

    @classmethod
    def of(cls, text: str, known: Known) -> Input:
        text = checked(text)
        others = known.others(normalize("NFD", text))
        if not others:
            return cls(text)
        text = normalize("NFD", text)
        for position, character in sorted(others.items(), reverse=True):
            text = text[:position] + UNKNOWN + text[position + len(normalize("NFD", character)) :]
        return cls(text, tuple(character for _, character in sorted(others.items())))

    def result(self, found: str) -> str:
        """Composed, and with the strangers in the order in which they came."""
        return normalize("NFC", filled(found, iter(self.strangers)) if UNKNOWN in found else found)


def filled(text: str, strangers: Iterator[str]) -> str:
    return "".join([next(strangers, "?") if letter == UNKNOWN else letter for letter in text])
