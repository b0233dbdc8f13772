"""What the word panel and `why` ask of the formalism that declares types, features and tags."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol, runtime_checkable

from morphls.compiler.compilation import Compilation
from morphls.engine.texts.readings import tags_in
from morphls.lexicons.unification.entries import Entry
from morphls.model.report import Cell
from morphls.text.place import Place

Query = tuple[str, tuple[str, ...]]
"""A node and a path."""

Tagged = list[tuple[str, list[str]]]
"""Readings with their tags, in the order in which a paradigm lists them."""


@runtime_checkable
class Glossary(Protocol):
    """An `Editor` may be one."""

    def value_place(self, compilation: Compilation, name: str) -> Place | None:
        """Where a type or a value is declared."""

    def feature_place(self, compilation: Compilation, name: str) -> Place | None: ...

    def principle_places(self, compilation: Compilation) -> Mapping[str, Place]:
        """In the order declared."""

    def query_of(self, compilation: Compilation, entry: Entry) -> Query | None:
        """The query whose answer is an entry's form, if it inherits that."""

    def queries_for(self, compilation: Compilation, entry: Entry, tags: set[str]) -> Iterable[Query]:
        """Those for the cells of an entry's paradigm, gaps too, that a reading with these tags may ask for."""

    def tagged(self, compilation: Compilation, lemma: str, readings: Sequence[str]) -> Tagged | None:
        """None if the lemma is none of its own."""


def glossary_of(compilation: Compilation) -> Glossary | None:
    return next((editor for editor in compilation.editors if isinstance(editor, Glossary)), None)


def cells_of(compilation: Compilation | None, lemma: str, pairs: Iterable[tuple[str, str]]) -> list[Cell]:
    """Of a lemma's readings and words, with the values in the order in which the grammar declares them."""
    words: dict[str, list[str]] = {}
    for reading, word in pairs:
        words.setdefault(reading, []).append(word)
    glossary = compilation and glossary_of(compilation)
    tagged = glossary.tagged(compilation, lemma, list(words)) if compilation and glossary else None
    return [Cell(reading, tags, words[reading]) for reading, tags in tagged or plainly_tagged(lemma, list(words))]


def plainly_tagged(lemma: str, readings: Sequence[str]) -> Tagged:
    """Where no order is declared, those with fewer tags come first.

    >>> plainly_tagged("ev", ["ev<n><pl>", "ev+N"])
    [('ev+N', ['N']), ('ev<n><pl>', ['n', 'pl'])]
    """
    found = [(reading, tags_in(reading.removeprefix(lemma))) for reading in readings]
    return sorted(found, key=lambda one: (len(one[1]), one[0]))
