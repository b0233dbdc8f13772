"""Places that stay the same while the text around them moves."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple


class Place(NamedTuple):
    """A stretch of a declaration or item, counted from its start. Only the compiler can read the anchor."""

    anchor: Hashable
    start: int
    end: int


class Origin(NamedTuple):
    """Where a value was written, and the name of the type, template, entry or rule that says it."""

    place: Place | None
    owner: str
    is_implied: bool = False
    """Whether the type only follows from a feature or from itself, so that a place that names it is better."""


class Within(NamedTuple):
    """An anchor at an offset from another."""

    anchor: Hashable
    offset: int
