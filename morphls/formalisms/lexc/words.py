"""The word panel in a lexc file."""

from __future__ import annotations

from morphls.compiler.compilation import Compilation
from morphls.formalisms.lexc.tree import Entry, LexcFile
from morphls.ide.words import Reporter
from morphls.model.report import WordReport
from morphls.text.place import Place


def word_holding(compilation: Compilation, lexc: LexcFile, entry: Entry) -> WordReport | None:
    """The shortest word that holds an entry."""
    written = " ".join(lexc.span(entry).text.split())
    return Reporter(compilation).through(Place(lexc, entry.start, entry.end), written)
