"""The word panel in a lexc file."""

from __future__ import annotations

import re
from contextlib import suppress

from morphls.compiler.compilation import Compilation
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.lexc.tree import Entry, LexcFile
from morphls.ide.words.presenter import Presenter
from morphls.lexicons.continuation.examples import paths_through
from morphls.lexicons.continuation.links import lemma_of
from morphls.lexicons.continuation.words import LexcMorphology
from morphls.limits import LimitError
from morphls.model.report import Cell, Link, Paradigm, Rejection, WordReport
from morphls.text.names import nfc

_MOST_READINGS = 600
_TAG = re.compile(r"<([^<>]*)>|\[([^][]*)\]|([^+<\[]+)")


def word_holding(compilation: Compilation, lexc: LexcFile, entry: Entry) -> WordReport | None:
    """The shortest word that holds an entry."""
    morphology = compilation.morphology
    if not isinstance(morphology, LexcMorphology):
        return None
    path = next(paths_through(morphology.analyser, lexc, entry), None)
    if path is None:
        why = Rejection("None of the shortest paths through this entry is a word.")
        return WordReport(" ".join(lexc.span(entry).text.split()), rejections=[why])
    derivation = morphology.derivation(path)
    lemmas = [morph.entry.name for morph in derivation.word.morphs if not morph.entry.entry_class.is_affix]
    paradigms = [found for lemma in lemmas[:1] if (found := paradigm(compilation, lemma))]
    return WordReport(path.surface, [Presenter(compilation).analysis(derivation)], (), paradigms)


def paradigm(compilation: Compilation, lemma: str) -> Paradigm | None:
    """Of a lemma in a lexc file. Where there are too many cells, those with the shortest readings."""
    part = compilation.part(LexcPart)
    network = part.network if part else None
    words: dict[str, list[str]] = {}
    with suppress(LimitError):
        for reading, word in compilation.morphology.paradigm(lemma) if network else ():
            words.setdefault(reading, []).append(word)
    if not words or network is None:
        return None
    holders = (link for links in network.links.values() for link in links if nfc(lemma_of(link.upper)) == lemma)
    place = next((link.place for link in holders), None)
    cells = [
        Cell(reading, ["".join(tag) for tag in _TAG.findall(reading.removeprefix(lemma))], words[reading])
        for reading in words
    ]
    cells.sort(key=lambda cell: (len(cell.tags), cell.reading))
    name = Link(lemma, compilation.locate(place) if place else None)
    return Paradigm(name, cells[:_MOST_READINGS], len(cells) > _MOST_READINGS)
