"""What the word panel shows. docs/protocol.md describes each record, under the same names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from morphls.text.source import Span


class Link(NamedTuple):
    name: str
    location: Span | None = None


class Morph(NamedTuple):
    name: str
    location: Span | None
    form: str
    type: Link | None = None
    features: FeatureNode | None = None


class Pair(NamedTuple):
    lexical: str
    surface: str
    morph: int | None = None
    rules: Sequence[Link] = ()
    violated: Sequence[Link] | None = None


class Feature(NamedTuple):
    feature: Link
    node: FeatureNode


class FeatureNode(NamedTuple):
    value: Link
    tag: int | None = None
    features: Sequence[Feature] | None = None


class TableauRow(NamedTuple):
    constraint: Link
    outcome: Literal["applied", "skipped", "unmatched"]
    remaining: str


class Tableau(NamedTuple):
    morph: str
    start: str
    rows: Sequence[TableauRow]


class Change(NamedTuple):
    stage: Link
    side: str
    input: str
    output: str
    rules: Sequence[Link] = ()
    violated: Sequence[Link] | None = None


class Analysis(NamedTuple):
    reading: str
    surface: str
    morphs: Sequence[Morph]
    alignment: Sequence[Pair]
    features: FeatureNode | None = None
    tableaux: Sequence[Tableau] | None = None
    stages: Sequence[Change] | None = None


class Rejection(NamedTuple):
    message: str
    causes: Sequence[Link] = ()
    attempt: Analysis | None = None


class Cell(NamedTuple):
    reading: str
    tags: Sequence[str]
    words: Sequence[str]


class GridRow(NamedTuple):
    heading: str
    places: Sequence[Sequence[Cell]]
    """One for each column."""


class Grid(NamedTuple):
    caption: str
    """The tags that all of its cells share."""
    columns: Sequence[str]
    """Empty for a plain list, whose rows have one place each."""
    rows: Sequence[GridRow]


class Paradigm(NamedTuple):
    lemma: Link
    cells: Sequence[Cell]
    truncated: bool = False
    grids: Sequence[Grid] = ()


class WordReport(NamedTuple):
    text: str
    analyses: Sequence[Analysis] = ()
    rejections: Sequence[Rejection] = ()
    paradigms: Sequence[Paradigm] = ()
    note: str | None = None
