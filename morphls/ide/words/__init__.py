"""All that a grammar says about one word, reading or lemma."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.engine.explain.alignment import Reason, objections
from morphls.engine.explain.explanation import Explanation, Miss, explain
from morphls.errors import MorphlsError
from morphls.ide.words.presenter import Presenter
from morphls.lexicons.unification.derivation import Derivation, Word, realise
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.witness import shortest_words
from morphls.model.report import Paradigm, Rejection, WordReport
from morphls.query.files import File
from morphls.text.names import nfc
from morphls.text.source import Span as Span

_MOST_ANALYSES = 20
_MOST_PARADIGMS = 4
_HAS_TAGS = re.compile(r"[^+<]+(?:\+[^+]|<\w+>)").match
"""`cat+N` or `cat<n>`."""
_DAMAGED = "The grammar has errors, so some of its words may be missing or spelled wrongly."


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
        return self.reading(text) if _HAS_TAGS(text) else self.word(text)

    def word(self, word: str, reading: str | None = None) -> WordReport:
        """With a reading, that comes first; or if it does not give the word, the reason is added."""
        found = explain(self._morphology, word)
        if reading is None:
            return self._report(word, found, word)
        misses = explain(self._morphology, word, reading).misses
        derivations = sorted(found.derivations, key=lambda one: one.word.reading != reading)
        sentences = sorted(found.sentences, key=lambda one: one.reading != reading)
        return self._report(word, Explanation(tuple(derivations), tuple(sentences), misses), word)

    def reading(self, reading: str, wanted: str | None = None) -> WordReport:
        """`wanted` is a word that the reading should give, for the reason why it gives none."""
        morphology = self._morphology
        derivations = morphology.derivations(reading)
        sentences = morphology.sentences(reading, True) if " " in reading and morphology.sentence_types else []
        if derivations or sentences:
            return self._report(reading, Explanation(tuple(derivations), tuple(sentences)))
        misses = () if wanted else self._unspelled(list(morphology.candidates(reading)), None)
        misses = misses or explain(morphology, wanted or "", reading).misses
        return self._report(reading, Explanation(misses=misses), wanted)

    def lone(self, words: Sequence[Word], lexical: str, surface: str | None) -> WordReport | None:
        """A line of `test rules`."""
        derivations = [one for word in words for one in realise(self._morphology.machine, word)]
        fitting = tuple(one for one in derivations if surface in (None, one.surface))
        found = Explanation(fitting, misses=() if fitting else self._unspelled(words, surface))
        return self._report(surface or lexical, found, surface) if words else None

    def entry(self, name: str, entries: Sequence[Entry]) -> WordReport:
        if first := next(self._holding(name, entries), None):
            return self.word(first.surface, first.word.reading)
        why = f"No word holds `{name}`." if entries else f"The entry `{name}` is left out, because of an error."
        return WordReport(name, rejections=[Rejection(why)], note=_DAMAGED if self._is_damaged and entries else None)

    def _holding(self, name: str, entries: Sequence[Entry]) -> Iterator[Derivation]:
        """Words that hold one of the entries: those of the paradigm, and then the shortest."""
        morphology = self._morphology
        paradigm = self._presenter.paradigm(name) if entries and not entries[0].entry_class.is_affix else None
        for cell in paradigm.cells if paradigm else ():
            derivations = morphology.derivations(cell.reading)
            yield from (one for one in derivations if any(morph.entry in entries for morph in one.word.morphs))
        for entry in entries:
            for morphs, _ in islice(shortest_words(morphology.morphotactics, morphology.lexicon, entry), 20):
                for word in morphology.words_of(morphs):
                    yield from realise(morphology.machine, word)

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
        words = [one.word for one in found.derivations] or [miss.word for miss in found.misses[:1] if miss.word]
        entries = (morph.entry for word in words for morph in word.morphs)
        lemmas = dict.fromkeys(one.name for one in entries if one.chunk is not None and not one.entry_class.is_affix)
        paradigms: list[Paradigm] = []
        for lemma in islice(lemmas, _MOST_PARADIGMS):
            with suppress(MorphlsError):
                paradigms += filter(None, [presenter.paradigm(lemma)])
        note = f"Showing {len(analyses)} of {count:,} analyses." if count > len(analyses) else None
        rejections = [presenter.rejection(miss, surface) for miss in found.misses]
        return WordReport(text, analyses, rejections, paradigms, note or (_DAMAGED if self._is_damaged else None))
