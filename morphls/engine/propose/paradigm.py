"""What is asked of `propose`, and what it answers."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from morphls.lexicons.unification.entries import EntryClass

Paradigm = Mapping[str, Collection[str]]
"""The words of each cell. A cell is written as in a reading: `+N+PL`."""

Row = tuple[str, str]
"""A cell and one of its words."""


def rows_of(paradigm: Paradigm) -> frozenset[Row]:
    return frozenset([(cell, word) for cell, words in paradigm.items() for word in words])


def cells_in(rows: Iterable[Row]) -> set[str]:
    return {cell for cell, _ in rows}


class Lead(NamedTuple):
    """An entry that gives some rows of a paradigm. It may give wrong words too."""

    entry_class: EntryClass
    form: str
    """One character per symbol."""
    cost: int
    """Of the symbols that neither the lemma nor the words spell out."""
    rows: frozenset[Row]


class Difference(NamedTuple):
    cell: str
    wanted: tuple[str, ...]
    got: tuple[str, ...]


class ProposedEntry(NamedTuple):
    entry_class: EntryClass
    form: str
    """As it is written."""


class Proposal(NamedTuple):
    entries: tuple[ProposedEntry, ...]
    differences: tuple[Difference, ...]
    """Empty if the entries fit."""
