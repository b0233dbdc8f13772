"""The entries of a word grammar, as models for new ones."""

from __future__ import annotations

from collections.abc import Iterator
from unicodedata import normalize

from morphls.lexicons.unification.entries import Entry, EntryChunk, Lexicon
from morphls.lexicons.unification.lexicon import UnificationLexicon
from morphls.lexicons.unification.slots import LISTED
from morphls.model.stems import Form, Stem


class UnificationStems:
    def __init__(self, lexicon: UnificationLexicon) -> None:
        self._lexicon = lexicon
        symbols = lexicon.morphotactics.grammar.signature.languages.symbols
        self.alphabet = {chr(number): text for number, text in enumerate(symbols.decomposed) if text}

    def __iter__(self) -> Iterator[Stem]:
        entries = self._lexicon.entries
        for entry_class in entries.entry_classes:
            if entry_class.is_open and entry_class in self._lexicon.morphotactics.morphs:
                for entry in entries.of_class(entry_class):
                    yield Stem(entry, normalize("NFD", entry.name), tuple(entry.form), LISTED, entry_class)

    def like(self, model: Stem, name: str, form: Form) -> Entry:
        entry: Entry = model.morph
        return Entry(normalize("NFC", name), "".join(form), entry.entry_class, entry.chunk, entry.start)

    def with_morph(self, model: Stem, morph: Entry) -> UnificationLexicon:
        entries = self._lexicon.entries
        return UnificationLexicon(self._lexicon.networks, Lexicon([*entries.chunks, EntryChunk([morph])], entries))
