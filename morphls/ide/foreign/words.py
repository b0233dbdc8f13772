"""The word panel and the list of tests, for twolc and lexc files."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

from morphls.formalisms.lexc.editor import entry_at
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax.lexical import nfc
from morphls.formalisms.twolc.checks.pairtests import columns, judge, rules_by_position
from morphls.formalisms.twolc.editor import pair_test_at, rules_of
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import PairTest, Rule
from morphls.ide.test_results import Block, Line
from morphls.ide.words.presenter import Presenter
from morphls.ide.words.report import Analysis, Cell, Link, Pair, Paradigm, Rejection, WordReport
from morphls.lexicons.continuation.examples import paths_through
from morphls.lexicons.continuation.links import lemma_of
from morphls.lexicons.continuation.words import LexcMorphology
from morphls.limits import LimitError
from morphls.project.foreign_checks import PAIR_TESTS
from morphls.project.sources import lexc_of, twolc_of
from morphls.query.files import File, language_of

_MOST_READINGS = 600
_TAG = re.compile(r"<([^<>]*)>|\[([^][]*)\]|([^+<\[]+)")


def tests(file: File) -> list[Block]:
    """The pair tests of a twolc file, without results."""
    found = twolc_of(file).tests if language_of(file.source.path) == "twolc" else []
    lines = [Line(test.label, file.source.span(test.start, test.end)) for test in found]
    return [Block(PAIR_TESTS, file.source.span(found[0].lexical.start, found[-1].end), lines)] if found else []


def word_at(compilation: Compilation, file: File, offset: int) -> WordReport | None:
    """A pair test, or the shortest word that holds a lexc entry."""
    if language_of(file.source.path) == "twolc":
        test = pair_test_at(twolc_of(file), offset)
        return _of_test(rules_of(compilation, twolc_of(file)), test) if test else None
    morphology, lexc = compilation.morphology, lexc_of(file)
    entry = entry_at(lexc, offset)
    if entry is None or not isinstance(morphology, LexcMorphology):
        return None
    path = next(paths_through(morphology.analyser, lexc, entry), None)
    if path is None:
        why = Rejection("None of the shortest paths through this entry is a word.")
        return WordReport(" ".join(lexc.span(entry).text.split()), rejections=[why])
    derivation = morphology.derivation(path)
    lemmas = [morph.entry.name for morph in derivation.word.morphs if not morph.entry.entry_class.is_affix]
    paradigms = [found for lemma in lemmas[:1] if (found := paradigm(compilation, lemma))]
    return WordReport(path.surface, [Presenter(compilation).analysis(derivation)], (), paradigms)


def _of_test(rules: RuleSet, test: PairTest) -> WordReport:
    def links(found: Iterable[Rule]) -> list[Link]:
        return [Link(rule.title, rules.file.span(rule.name)) for rule in dict.fromkeys(found)]

    found, positions, verdict = columns(rules, test), rules_by_position(rules, test), judge(rules, test)
    pairs = [
        Pair(column.lexical, column.surface, None, links(applied), links(broken) or None)
        for column, (applied, broken) in zip(found, positions, strict=True)
    ]
    analysis = Analysis("", nfc("".join(column.surface for column in found)), (), pairs)
    if verdict.is_accepted:
        return WordReport(analysis.surface, [analysis])
    message = "\n".join(f"{one.message[:1].upper()}{one.message[1:]}." for one in verdict.reasons)
    causes = links(rule for _, broken in positions for rule in broken)
    return WordReport(analysis.surface, rejections=[Rejection(message, causes, analysis)])


def paradigm(compilation: Compilation, lemma: str) -> Paradigm | None:
    """Of a lemma in a lexc file. Where there are too many cells, those with the shortest readings."""
    network = compilation.foreign.network if compilation.foreign else None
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
