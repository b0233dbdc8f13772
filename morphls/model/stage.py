"""A stage: whatever rewrites or filters the symbols on one side of a lexicon."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from morphls.text.place import Place


class Arc(NamedTuple):
    output: str
    """One symbol, or the empty string for none."""
    weight: float
    target: int


class Stage(Protocol):
    """A transducer that is walked from the lexicon outward, and built only as far as it is walked.

    States are numbers, and symbols are texts. A symbol that the stage does not name is one of its "other" symbols.
    """

    @property
    def name(self) -> str: ...

    @property
    def place(self) -> Place | None:
        """Where it is written."""

    @property
    def symbols(self) -> frozenset[str]:
        """All that it names. A flag diacritic that is not among them passes it unseen."""

    @property
    def start(self) -> int: ...

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        """The ways to read a symbol of a morph of which some filters hold. With the empty string: to read nothing."""

    def final(self, state: int) -> float | None:
        """The weight of ending here; None if the word may not."""
