"""All that a grammar says about one word, reading or lemma."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.engine.derivation import Derivation
from morphls.engine.explain.alignment import objections
from morphls.engine.explain.explanation import Explanation, explain, is_reading, lacks_rules
from morphls.engine.explain.misses import Miss
from morphls.errors import MorphlsError
from morphls.ide.words.presenter import Presenter
from morphls.lexicons.unification.derivation import Word, realise
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.witness import shortest_words
from morphls.model.reasons import Reason
from morphls.model.report import Paradigm, Rejection, WordReport
from morphls.query.files import File
from morphls.text.names import nfc
from morphls.text.place import Place

_MOST_ANALYSES = 20
_MOST_PARADIGMS = 4
_NO_RULES = "No rules are loaded, so each word is spelled just as its entries are. Import them with the lexicon."
_DAMAGED = "The grammar has errors or absent files, so some of its words may be missing or spelled wrongly."


def word_for(compilation: Compilation, text: str) -> WordReport | None:
    """A surface word, a reading or a lemma, tried in that order."""
    text = nfc(text.strip())
    return Reporter(compilation).anything(text) if text else None


def word_at(compilation: Compilation, file: File, offset: int) -> WordReport | None:
    """On a test line, the word or reading at the offset, else the line's first; on an entry, its first word."""
    return compilation.editor_of(file).word_at(compilation, file, offset)


class Reporter:
    def __init__(self, compilation: Compilation) -> None:
        self._morphology, self._presenter = compilation.morphology, Presenter(compilation)
        self._is_damaged = compilation.is_damaged

    def anything(self, text: str) -> WordReport:
        morphology = self._morphology
        if morphology.analyze(text):
            return self.word(text)
        if morphology.generate(text):
            return self.reading(text)
        if paradigm := self._presenter.paradigm(text):
            return WordReport(text, paradigms=[paradigm])
        if entries := morphology.lexicon.named(text):
            return self.entry(text, entries)
        return self.reading(text) if is_reading(morphology, text) else self.word(text)

    def word(self, word: str, reading: str | None = None) -> WordReport:
        """With a reading, that comes first; or if it does not give the word, the reason is added."""
        found = explain(self._morphology, word)
        if reading is None:
            return self._report(word, found, word)
        misses = explain(self._morphology, word, reading).misses
        derivations = sorted(found.derivations, key=lambda one: one.reading != reading)
        sentences = sorted(found.sentences, key=lambda one: one.reading != reading)
        return self._report(word, Explanation(tuple(derivations), tuple(sentences), misses), word)

    def reading(self, reading: str, wanted: str | None = None) -> WordReport:
        """`wanted` is a word that the reading should give, for the reason why it gives none."""
        found = explain(self._morphology, None, reading)
        if found.misses and wanted:
            found = explain(self._morphology, wanted, reading)
        return self._report(reading, found, wanted)

    def lone(self, words: Sequence[Word], lexical: str, surface: str | None) -> WordReport | None:
        """A line of `test rules`."""
        derivations = [one for word in words for one in self._spelled(word)]
        fitting = tuple(one for one in derivations if surface in (None, one.surface))
        found = Explanation(fitting, misses=() if fitting else self._unspelled(words, surface))
        return self._report(surface or lexical, found, surface) if words else None

    def entry(self, name: str, entries: Sequence[Entry]) -> WordReport:
        if first := next(self._holding(name, entries), None):
            return self.word(first.surface, first.reading)
        why = f"No word holds `{name}`." if entries else f"The entry `{name}` is left out, because of an error."
        return WordReport(name, rejections=[Rejection(why)], note=_DAMAGED if self._is_damaged and entries else None)

    def through(self, place: Place, written: str) -> WordReport:
        """The shortest word that holds the entry at a place."""
        found = next(self._morphology.words_through(place), None)
        if found is None:
            return WordReport(
                written, rejections=[Rejection("None of the shortest paths through this entry is a word.")]
            )
        return self._report(found.surface, Explanation((found,)))

    def _holding(self, name: str, entries: Sequence[Entry]) -> Iterator[Derivation]:
        """Words that hold one of the entries: those of the paradigm, and then the shortest."""
        morphology = self._morphology
        paradigm = self._presenter.paradigm(name) if entries and not entries[0].entry_class.is_affix else None
        if paradigm:
            for cell in paradigm.cells:
                derivations = morphology.derivations(cell.reading)
                yield from (
                    one for one in derivations if one.word and any(morph.entry in entries for morph in one.word.morphs)
                )
        for entry in entries:
            for morphs, _ in islice(shortest_words(morphology.morphotactics, morphology.lexicon, entry), 20):
                for word in morphology.words_of(morphs):
                    yield from self._spelled(word)

    def _spelled(self, word: Word) -> Iterator[Derivation]:
        return (one for way in realise(self._morphology.machine, word) for one in self._morphology.spelled(way))

    def _unspelled(self, words: Sequence[Word], surface: str | None) -> tuple[Miss, ...]:
        """Why the rules give these words no surface, or not this one."""
        grammar, machine = self._morphology.grammar, self._morphology.machine
        unpaired = [Reason(f"no declared pairs make `{surface}` of it" if surface else "no declared pairs spell it")]
        misses = [Miss("", tuple(objections(grammar, machine, word, surface) or unpaired), word) for word in words]
        return tuple(sorted(misses, key=lambda miss: len(miss.reasons))[:1])

    def _report(self, text: str, found: Explanation, surface: str | None = None) -> WordReport:
        presenter, count = self._presenter, len(found.derivations) + len(found.sentences)
        analyses = [presenter.analysis(one) for one in found.derivations[:_MOST_ANALYSES]]
        analyses += [presenter.sentence(one) for one in found.sentences[: _MOST_ANALYSES - len(analyses)]]
        lemmas = dict.fromkeys(_lemmas(found))
        paradigms: list[Paradigm] = []
        for lemma in islice(lemmas, _MOST_PARADIGMS):
            with suppress(MorphlsError):
                paradigms += filter(None, [presenter.paradigm(lemma)])
        note = f"Showing {len(analyses)} of {count:,} analyses." if count > len(analyses) else None
        rejections = [presenter.rejection(miss, surface) for miss in found.misses]
        if found.misses and lacks_rules(self._morphology):
            note = _NO_RULES
        return WordReport(text, analyses, rejections, paradigms, note or (_DAMAGED if self._is_damaged else None))


def _lemmas(found: Explanation) -> Iterator[str]:
    """Those of the derivations, or else of the nearest miss."""
    nearest = found.misses[:1]
    for derivation in (*found.derivations, *(miss.attempt for miss in nearest if miss.attempt)):
        yield from (morph.name for morph in derivation.morphs if morph.is_stem and morph.place)
    for word in (miss.word for miss in nearest if miss.word):
        entries = (morph.entry for morph in word.morphs)
        yield from (entry.name for entry in entries if entry.chunk is not None and not entry.entry_class.is_affix)
