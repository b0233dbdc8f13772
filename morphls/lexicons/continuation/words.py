"""A morphology whose words come from lexc files too. Their derivations have the form that all others have."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import Any
from unicodedata import normalize

from morphls.engine.explain.explanation import Miss
from morphls.engine.morphology import EntryDetails, Morphology
from morphls.features.structure import Structure
from morphls.formalisms.lexc.tree import Lexicon
from morphls.formalisms.twolc.bridge import pair_number
from morphls.fst.acceptors.alphabet import NOTHING, Pairs, Symbols
from morphls.fst.acceptors.operations import string
from morphls.fst.runtime.graph import Graph
from morphls.fst.runtime.paths import all_paths, shortest_first
from morphls.fst.runtime.transducer import TooManyWordsError, Transducer
from morphls.lexicons.continuation.analyser import Analyser, Path, Piece
from morphls.lexicons.continuation.export import graph_of
from morphls.lexicons.continuation.links import is_tag, lemma_of
from morphls.lexicons.continuation.misses import NearMisses
from morphls.lexicons.unification.derivation import Derivation, Morph, Word
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.parser import Part
from morphls.limits import LIMITS
from morphls.stages.twolevel.rules import Rule, applying_at
from morphls.text.place import Place

_MOST_WORDS = 20_000_000
_STEM = EntryClass(is_affix=False, is_blocking=False, is_listed=True)
_AFFIX = EntryClass(is_affix=True, is_blocking=False, is_listed=True)


class LexcEntry(Entry):
    """A stem's name is its lemma. Any other entry's is its upper side, or else the name of its lexicon."""

    __slots__ = ("lexicon", "lexicon_place", "place")

    def __init__(self, name: str, form: str, entry_class: EntryClass, place: Place, lexicon: Lexicon | None) -> None:
        super().__init__(name, form, entry_class, place.anchor, place.start)
        self.place = place
        self.lexicon = lexicon.name.text if lexicon else ""
        self.lexicon_place = Place(place.anchor, lexicon.name.start, lexicon.name.end) if lexicon else place


class _WithStrangers(Derivation):
    """Has pairs that only `?` matched, which are numbered beyond those that the rules have."""

    def rules_at(self, rules: Sequence[Rule]) -> list[list[Rule]]:
        string = self.string
        return [
            applying_at(rules, string, [0] * len(string), position)
            if rules and pair < len(rules[0].pairs.sides)
            else []
            for position, pair in enumerate(string)
        ]


class _Details:
    def __init__(self, own: EntryDetails, sign: Structure) -> None:
        self._own, self._sign = own, sign

    def structures(self, entry: Entry) -> Sequence[Structure]:
        return (self._sign,) if isinstance(entry, LexcEntry) else self._own.structures(entry)

    def place(self, entry: Entry) -> Place:
        return entry.place if isinstance(entry, LexcEntry) else self._own.place(entry)

    def formless(self, name: str) -> tuple[Place, str] | None:
        return self._own.formless(name)


class LexcMorphology(Morphology):
    """A lexc word has no features: its structure is a bare `sign`."""

    def __init__(self, own: Morphology, analyser: Analyser, sign: Structure) -> None:
        super().__init__(own.engine, own.lexicon, _Details(own.details, sign), own.phrases, own.sentence_types)
        self.analyser = analyser
        self._sign = sign
        self._own = own if own.lexicon.entry_classes else None

    def analyze_word(self, word: str) -> list[str]:
        found = self.analyser.analyze(word)
        return sorted({*found, *self._own.analyze_word(word)}) if self._own else found

    def generate_word(self, reading: str) -> list[str]:
        found = self.analyser.generate(reading)
        return sorted({*found, *self._own.generate_word(reading)}) if self._own else found

    def derivations(self, reading: str, word: str | None = None) -> list[Derivation]:
        paths = [
            path for path in self.analyser.paths(reading) if word is None or path.surface == normalize("NFC", word)
        ]
        found = {
            (one.alignment, *(self.details.place(morph.entry) for morph in one.word.morphs)): one
            for one in map(self.derivation, paths)
        }
        return [*found.values(), *(self._own.derivations(reading, word) if self._own else ())]

    def outline(self, text: str, reading: str) -> tuple[tuple[str, ...], dict[str, Any]]:
        for derivation in self.derivations(reading, text)[:1]:
            if isinstance(derivation.word.morphs[0].entry, LexcEntry):
                return tuple(morph.entry.name for morph in derivation.word.morphs), {}
        return super().outline(text, reading)

    @property
    def is_finite(self) -> bool:
        is_finite = self.analyser.is_plainly_finite or self._transducer(None).plain.path_count(1) is not None
        return is_finite and (self._own is None or self._own.is_finite)

    def words(self, max_morphs: int | None = None) -> Iterator[tuple[str, str]]:
        if self._own and (max_morphs or self._own.is_finite):
            yield from self._own.words(max_morphs)
        endless = self._own.words() if self._own and not max_morphs and not self._own.is_finite else iter(())
        packed = self._transducer(max_morphs).plain
        count = packed.path_count(_MOST_WORDS)
        is_listable = count is not None and count < _MOST_WORDS
        for number, (reading, word) in enumerate(all_paths(packed) if is_listable else shortest_first(packed)):
            if not is_listable and number == LIMITS.steps and (max_morphs or count):
                raise TooManyWordsError("there are too many words to list: choose fewer, with --lemma or --limit")
            yield normalize("NFC", reading), normalize("NFC", word)
            if one := next(endless, None):
                yield one
        yield from endless

    def paradigm(self, lemma: str) -> list[tuple[str, str]]:
        """Of a lemma with no end of words, or more than the limit `results`, the shortest."""
        every = shortest_first(Transducer.of(graph_of(self.analyser, lemma=lemma)).plain)
        pairs = takewhile(lambda pair: max(map(len, pair)) <= LIMITS.word_length, every)
        found = {(normalize("NFC", reading), normalize("NFC", word)) for reading, word in islice(pairs, LIMITS.results)}
        return sorted(found.union(self._own.paradigm(lemma) if self._own else ()))

    def _transducer(self, max_morphs: int | None) -> Transducer:
        made = self.analyser.transducers
        if max_morphs not in made:
            made[max_morphs] = Transducer.of(graph_of(self.analyser, max_morphs))
        return made[max_morphs]

    def with_foreign_words(self, own: Transducer, max_morphs: int | None) -> Transducer:
        if self._own is None:
            return self._transducer(max_morphs)
        graph = Graph()
        start = graph.state()
        for part in (own, self._transducer(max_morphs)):
            graph.link(start, part.packed.copy_into(graph))
        return Transducer.of(graph)

    def foreign_misses(self, word: str, reading: str | None) -> list[Miss]:
        with self.analyser.lock:
            found = NearMisses(self.analyser).of(word, reading)
        if self._own and not any(miss.path for miss in found):
            return []
        return [Miss(miss.subject, miss.reasons, self._word(miss.path)) for miss in found]

    def _word(self, path: Path | None) -> Word | None:
        """None where its forms cannot be told in the grammar's symbols."""
        return self.derivation(path).word if path and self._pairs_for(path) is self.machine.pairs else None

    def derivation(self, path: Path) -> Derivation:
        """A path as a word with one morph for each entry that has something on either side."""
        pieces = [piece for piece in path.pieces if piece.upper or piece.choices] or path.pieces[:1]
        pairs = self._pairs_for(path)
        alignment = tuple(
            tuple(n for one in piece.choices if (n := pair_number(pairs, one.lexical, one.surface)) is not None)
            for piece in pieces
        )
        forms = ["".join(chr(s) for pair in owned if (s := pairs.sides[pair][0]) != NOTHING) for owned in alignment]
        morphs = tuple(
            Morph(self._entry(piece, form), form, 0, n, (), string(map(ord, form)))
            for n, (piece, form) in enumerate(zip(pieces, forms, strict=True))
        )
        structure = Structure(self._sign.nodes, (0,) * len(morphs), (), self._sign.origins)
        parts = tuple(Part(None, n, n + 1) for n in range(len(morphs)))
        entry_class = Derivation if pairs is self.machine.pairs else _WithStrangers
        return entry_class(Word(path.reading, morphs, structure, parts, (frozenset(),) * len(morphs)), alignment, pairs)

    def _pairs_for(self, path: Path) -> Pairs:
        """The grammar's pairs, followed by those that only `?` has matched."""
        pairs = self.machine.pairs
        new = [(one.lexical, one.text) for one in path.choices if pair_number(pairs, one.lexical, one.surface) is None]
        if not new:
            return pairs
        symbols = Symbols([*pairs.symbols.decomposed, *(text for pair in new for text in pair)])
        return Pairs(
            symbols, [*pairs.numbers, *((symbols.number(a) or NOTHING, symbols.number(b) or NOTHING) for a, b in new)]
        )

    def _entry(self, piece: Piece, form: str) -> LexcEntry:
        link, rules = piece.link, self.analyser.rules
        if rules and not self.analyser.network.files:
            return LexcEntry(normalize("NFC", piece.upper), form, _STEM, Place(rules.file, 0, 0), None)
        lemma = lemma_of(link.upper) if link.entry.regex is None else "" if is_tag(piece.upper[:1]) else piece.upper
        lexicon = next(
            one
            for file, one in self.analyser.network.lexicons[link.lexicon]
            if file is link.file and one.start <= link.entry.start < one.end
        )
        name = normalize("NFC", lemma or piece.upper) or link.lexicon
        return LexcEntry(name, form, _STEM if lemma else _AFFIX, link.place, lexicon)
