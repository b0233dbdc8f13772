"""What is said of a word that a grammar does not make."""

from __future__ import annotations

from typing import NamedTuple

from morphls.text.place import Place


class Reason(NamedTuple):
    """Something that stopped a word."""

    message: str
    places: tuple[tuple[Place, str], ...] = ()
