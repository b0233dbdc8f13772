"""A compiled grammar: a relation of which one lexicon is a word grammar, whose words have features and make phrases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from morphls.engine.branch import Branch
from morphls.engine.derivation import Derivation
from morphls.engine.parsing import EntryDetails, WordParser
from morphls.engine.relation import Locate, Relation
from morphls.engine.strangers import checked
from morphls.features.display import Matrix, matrix
from morphls.features.graph import Graph
from morphls.features.structure import Structure
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification import derivation as unification
from morphls.lexicons.unification.derivation import Word
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.grammar import Combination, WordType
from morphls.lexicons.unification.lexicon import UnificationLexicon, WordNetworks
from morphls.lexicons.unification.network import Morphotactics
from morphls.lexicons.unification.parser import Parser, Sign, leaf
from morphls.stages.twolevel.product import RuleProduct
from morphls.stages.twolevel.stage import stage_of
from morphls.text.place import Place

_SHOWN_APART = ("NAME", "FORM")


class Sentence(NamedTuple):
    words: tuple[Derivation, ...]
    structure: Structure
    phrases: tuple[Combination, ...]

    @property
    def reading(self) -> str:
        return " ".join(derivation.reading for derivation in self.words)

    @property
    def surface(self) -> str:
        return " ".join(derivation.surface for derivation in self.words)


class Engine:
    """A word grammar with its rules. What is learnt from each walk outlives any edit that leaves the two alone."""

    def __init__(self, morphotactics: Morphotactics, machine: RuleProduct) -> None:
        self.morphotactics, self.machine = morphotactics, machine
        self.networks, self.stage = WordNetworks(morphotactics), stage_of(machine)

    @property
    def own_forms(self) -> dict[EntryClass, Dfa]:
        return self.morphotactics.own_forms


class Morphology(Relation):
    """Any method may raise `LimitError`, or `NotRegularError` where one input alone recurses without end."""

    def __init__(
        self,
        engine: Engine,
        lexicon: Lexicon,
        details: EntryDetails,
        phrases: Sequence[Combination] = (),
        sentences: Sequence[WordType] = (),
    ) -> None:
        self.engine, self.lexicon, self.details = engine, lexicon, details
        self.phrases, self.sentence_types = phrases, sentences
        self.morphotactics, self.grammar = engine.morphotactics, engine.morphotactics.grammar
        self.machine = engine.machine
        self.own = Branch(UnificationLexicon(engine.networks, lexicon), [engine.stage])
        """The word grammar with its two-level rules, and no other stage."""
        super().__init__([self.own])

    def with_branches(self, branches: Sequence[Branch], locate: Locate | None = None) -> Morphology:
        """With these in place of `own`. One that has its lexicon must have its stage first."""
        other = Morphology(self.engine, self.lexicon, self.details, self.phrases, self.sentence_types)
        Relation.__init__(other, branches, locate)
        return other

    def parser(self, branch: Branch) -> WordParser | None:
        """None unless its lexicon is the word grammar."""
        if not isinstance(branch.given_lexicon, UnificationLexicon):
            return None
        return WordParser(branch, self.details)

    @cached_property
    def own_parser(self) -> WordParser:
        return WordParser(self.own, self.details)

    def derive(self, branch: Branch, reading: str, word: str | None) -> list[Derivation]:
        parser = self.parser(branch)
        return parser.derivations(reading, word) if parser else super().derive(branch, reading, word)

    def paradigm_in(self, branch: Branch, lemma: str, max_morphs: int | None) -> Iterable[tuple[str, str]]:
        parser = self.parser(branch)
        return parser.paradigm(lemma, max_morphs) if parser else super().paradigm_in(branch, lemma, max_morphs)

    def place_of(self, lemma: str) -> Place | None:
        entries = self.lexicon.named(lemma)
        return self.details.place(entries[0]) if entries else super().place_of(lemma)

    def candidates(self, text: str) -> Iterator[Word]:
        """The words that the word grammar builds for names and tags, whatever rules and blocking make of them."""
        return self.own_parser.candidates(text)

    def spelled(self, two_level: unification.Derivation) -> Iterator[Derivation]:
        """A word that the two-level rules have spelled, through the later stages that generate it."""
        parser = next(filter(None, map(self.parser, self.generating)), self.own_parser)
        return WordParser(parser.branch.varied(above=()), self.details).continued(two_level)

    def words_of(self, entries: Sequence[Entry]) -> Iterator[Word]:
        return self.own_parser.words_of(entries)

    def structure(self, derivation: Derivation) -> Structure:
        """A word from a lexicon that has no features is a bare `sign`."""
        return derivation.word.structure if derivation.word else self._bare_sign

    def own_features(self, derivation: Derivation, morph: int) -> Matrix | None:
        """What one morph has in this word, other than its name and form. None if its lexicon has no features."""
        if derivation.word is None:
            return None
        found = matrix(self.grammar.signature, derivation.word.structure, derivation.word.morphs[morph].root)
        return replace(found, features={name: one for name, one in found.features.items() if name not in _SHOWN_APART})

    @cached_property
    def _bare_sign(self) -> Structure:
        graph = Graph(self.grammar.signature)
        graph.roots.append(graph.new(self.grammar.signature.hierarchy.codes["sign"]))
        return graph.freeze()

    # Sentences

    def analyze(self, text: str) -> list[str]:
        """The readings of a word or sentence, sorted."""
        if not self.sentence_types or " " not in text:
            return self.analyze_word(text)
        return sorted({*self.analyze_word(text), *(sentence.reading for sentence in self.sentences(text))})

    def generate(self, reading: str) -> list[str]:
        """The words or sentences of a reading, sorted."""
        if not self.sentence_types or " " not in reading:
            return self.generate_word(reading)
        return sorted({*self.generate_word(reading), *(found.surface for found in self.sentences(reading, True))})

    def phrase_parser(self, text: str, is_reading: bool = False) -> tuple[Parser[Derivation], int]:
        """All phrases in a text of words or readings, and the number of its pieces."""
        pieces, signature = checked(text).split(), self.grammar.signature
        leaves: list[Sign[Derivation]] = []
        for start, end in product(range(len(pieces)), range(1, len(pieces) + 1)):
            if start < end and (end == start + 1 or is_reading or self.machine.pairs.symbols.number(" ")):
                piece = " ".join(pieces[start:end])
                for derivation in self.derivations(piece) if is_reading else self.analyses(piece):
                    sign = derivation.two_level.sign(signature) if derivation.two_level else self._bare_sign
                    leaves.append(leaf(start, end, derivation, sign))
        return Parser(signature, self.phrases, leaves), len(pieces)

    def sentences(self, text: str, is_reading: bool = False) -> list[Sentence]:
        """The sentences with these words, or with these readings."""
        parser, length = self.phrase_parser(text, is_reading)
        return [
            Sentence(sign.leaves, graph.freeze(), tuple(part.rule for part in sign.parts if part.rule))
            for sign in parser.signs
            if (sign.start, sign.end) == (0, length)
            for sentence_type in self.sentence_types
            for graph, _ in sentence_type.finish(Graph.of(self.grammar.signature, sign.structure))
        ]

    def first_analysis(self, text: str, reading: str) -> tuple[Sequence[Derivation], Structure | None]:
        """The words of the first derivation of a word or sentence, and its features if it has any."""
        for derivation in self.analyses(text, reading)[:1]:
            return [derivation], derivation.word.structure if derivation.word else None
        if self.sentence_types:
            for sentence in self.sentences(text):
                if sentence.reading == reading:
                    return sentence.words, sentence.structure
        return [], None

    def plain_features(self, structure: Structure) -> dict[str, Any]:
        """As nested dictionaries."""
        features = matrix(self.grammar.signature, structure).plain()
        return features if isinstance(features, dict) else {"type": features}

    def outline(self, text: str, reading: str) -> tuple[tuple[str, ...], dict[str, Any]]:
        """The names of the morphs, and the features as plain data, in the first derivation of a word or sentence."""
        words, structure = self.first_analysis(text, reading)
        names = tuple(morph.name for derivation in words for morph in derivation.morphs)
        return names, self.plain_features(structure) if structure else {}
