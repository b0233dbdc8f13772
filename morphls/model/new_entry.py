"""An entry that is to be added to a lexicon, beside one that it is like."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from morphls.errors import MorphlsError


class UnwritableError(MorphlsError):
    """Why an entry cannot be written for the user."""


class Neighbour(NamedTuple):
    """An entry of the same block or table, by its offsets in the file."""

    name: str
    start: int
    end: int
    """After its comment."""


class NewEntry(NamedTuple):
    text: str
    """Without indentation."""
    neighbours: Callable[[], Sequence[Neighbour]]
    """In the order written, with the model among them."""
