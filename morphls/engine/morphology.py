"""A compiled grammar: the relation between readings and surface words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice, product
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol
from unicodedata import normalize

from morphls.engine.analyser import Analyser, Found, Spelled
from morphls.engine.generator import Generator, Reading
from morphls.features.display import matrix
from morphls.features.graph import Graph
from morphls.features.structure import Structure
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import EPSILON, Dfa
from morphls.lexicons.unification.chart import Lattice, NotRegularError
from morphls.lexicons.unification.derivation import Derivation, Word, finish, realise
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.grammar import Combination, WordType
from morphls.lexicons.unification.network import Morphotactics, Network, Slot
from morphls.lexicons.unification.parser import Parser, Sign, leaf
from morphls.lexicons.unification.witness import shortest_words
from morphls.limits import LIMITS, Budget, LimitError
from morphls.stages.twolevel.product import RuleProduct
from morphls.text.place import Place

if TYPE_CHECKING:
    from morphls.engine.explain.explanation import Miss
    from morphls.fst.runtime.transducer import Transducer


class EntryDetails(Protocol):
    """What only the compiler knows about an entry."""

    def structures(self, entry: Entry) -> Sequence[Structure]:
        """Its alternatives, with its own name and form, and with origins."""

    def place(self, entry: Entry) -> Place: ...

    def formless(self, name: str) -> tuple[Place, str] | None:
        """Where an item of this name stands whose node gives it no form at all, and why not."""


class Sentence(NamedTuple):
    words: tuple[Derivation, ...]
    structure: Structure
    phrases: tuple[Combination, ...]

    @property
    def reading(self) -> str:
        return " ".join(derivation.word.reading for derivation in self.words)

    @property
    def surface(self) -> str:
        return " ".join(derivation.surface for derivation in self.words)


class Engine:
    """A word grammar with its rules. What it learns from each walk outlives any edit that leaves the two alone."""

    def __init__(self, morphotactics: Morphotactics, machine: RuleProduct) -> None:
        self.morphotactics = morphotactics
        self.machine = machine
        self._analysers: dict[Network, Analyser] = {}
        self._generators: dict[Network, Generator] = {}

    def analyser(self, network: Network) -> Analyser:
        if len(self._analysers) > 512:
            self._analysers.clear()
        return self._analysers.get(network) or self._analysers.setdefault(network, Analyser(network, self.machine))

    def generator(self, network: Network) -> Generator:
        if len(self._generators) > 512:
            self._generators.clear()
        return self._generators.get(network) or self._generators.setdefault(network, Generator(network, self.machine))

    @cached_property
    def own_forms(self) -> dict[EntryClass, Dfa]:
        """The forms that each kind that is not listed may get, whatever word it is in."""
        grammar = self.morphotactics.grammar
        languages = grammar.signature.languages
        ranked = [demand.form for constraint in grammar.constraints for demand in constraint.demands]
        found = {}
        for entry_class, structures in self.morphotactics.morphs.items():
            if not entry_class.is_listed:
                form = op.union(*(languages.over_symbols(structure.text_at("FORM")) for structure in structures))
                if not form.is_finite:
                    form = op.intersect(form, op.union(*ranked)) if ranked else op.subtract(form, EPSILON)
                found[entry_class] = form
        return found

    @cached_property
    def segmenter(self) -> Analyser:
        """Finds the morphs that feasible pairs alone allow in a word, in any order."""
        slots = [Slot(entry_class, 0, self.own_forms.get(entry_class)) for entry_class in self.morphotactics.morphs]
        return Analyser(Network([[(slot, 0) for slot in slots]], [[]], [[]]), RuleProduct(self.machine.pairs))


def _checked(text: str) -> str:
    if len(text) > LIMITS.word_length:
        raise LimitError("word_length")
    return normalize("NFC", text)


class Morphology:
    """Any method may raise `LimitError`, or `NotRegularError` where one input alone recurses without end."""

    def __init__(
        self,
        engine: Engine,
        lexicon: Lexicon,
        details: EntryDetails,
        phrases: Sequence[Combination] = (),
        sentences: Sequence[WordType] = (),
    ) -> None:
        self.engine = engine
        self.lexicon = lexicon
        self.details = details
        self.phrases = phrases
        self.sentence_types = sentences
        self.morphotactics = engine.morphotactics
        self.grammar = engine.morphotactics.grammar
        self.machine = engine.machine
        self._blocking_readings: dict[str, bool] = {}

    def segments(self, word: str) -> list[tuple[int, Entry | Spelled, int]]:
        """The morphs that may stand between two places of a decomposed word, by feasible pairs alone."""
        lattice = self.engine.segmenter.lattice(word, self.lexicon)
        arcs = [(before[0], morph, point[0]) for point, arriving in lattice.items() for before, morph in arriving]
        null = [Spelled(entry_class, form) for entry_class, form in self.engine.own_forms.items() if form == EPSILON]
        places = sorted({point[0] for point in lattice})
        return list(dict.fromkeys([*arcs, *((place, morph, place) for place in places for morph in null)]))

    def _network_spelling(self, word: str) -> Network:
        """A network that has at least the words that feasible pairs can spell as a decomposed word."""
        network = self.morphotactics.network
        if not isinstance(network, Network):
            arcs = list(dict.fromkeys((start, morph.entry_class, end) for start, morph, end in self.segments(word)))
            places = {place: n for n, place in enumerate(sorted({0, len(word), *(end for _, _, end in arcs)}))}
            numbered = tuple((places[start], entry_class, places[end]) for start, entry_class, end in arcs)
            network = self.morphotactics.over(Lattice(numbered, frozenset({places[len(word)]})))
        return network

    def network_for(self, reading: Reading) -> Network:
        """A network that has at least the words with these names."""
        network = self.morphotactics.network
        if isinstance(network, Network):
            return network
        affixes = [entry_class for entry_class in self.morphotactics.morphs if entry_class.is_affix]
        arcs = (
            *reading.entries,
            *((place, entry_class, place) for place in reading.reached for entry_class in affixes),
        )
        return self.morphotactics.over(Lattice(arcs, frozenset(reading.reached)))

    def is_blocked(self, found: Found) -> bool:
        blocking = self.lexicon.blocking_names
        if found.is_blocking or (blocking.isdisjoint(found.names) and not self._affixes_block):
            return False
        return self._has_blocking_word(found.reading)

    def is_blocked_word(self, word: Word) -> bool:
        names = tuple(morph.entry.name for morph in word.morphs if not morph.entry.entry_class.is_affix)
        return self.is_blocked(Found(word.reading, names, word.is_blocking))

    def _has_blocking_word(self, reading: str) -> bool:
        found = self._blocking_readings.get(reading)
        if found is None:
            if len(self._blocking_readings) > 10_000:
                self._blocking_readings.clear()
            parsed = Reading(reading, self.lexicon)
            found = self.engine.generator(self.network_for(parsed)).has_blocking_word(parsed)
            self._blocking_readings[reading] = found
        return found

    @cached_property
    def _affixes_block(self) -> bool:
        """Whether a word can be blocked by one that shares no entry's name with it."""
        return any(
            entry_class.is_affix and entry_class.is_blocking for entry_class in self.lexicon.entry_classes
        ) or any("+" in name for name in self.lexicon.blocking_names)

    def analyze_word(self, word: str) -> list[str]:
        """The readings of one word, sorted."""
        found = (
            item
            for one in self.machine.pairs.orders(_checked(word))
            for item in self.engine.analyser(self._network_spelling(one)).analyze(one, self.lexicon)
        )
        return sorted({item.reading for item in found if not self.is_blocked(item)})

    def generate_word(self, text: str) -> list[str]:
        reading = Reading(_checked(text), self.lexicon)
        found = self.engine.generator(self.network_for(reading)).generate(reading)
        return sorted({word for word, blocks in found if blocks} or {word for word, _ in found})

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

    def candidates(self, text: str, word: str | None = None) -> Iterator[Word]:
        """The words that the word grammar builds for a reading, whatever rules and blocking make of them.

        If there is no end to them, a surface word keeps them to those whose morphs it may start with.
        """
        budget = Budget("expansions")
        for entries in self._sequences(Reading(_checked(text), self.lexicon), word):
            budget.spend()
            yield from (one for one in self.words_of(entries) if one.reading == normalize("NFC", text))

    def _sequences(self, reading: Reading, word: str | None) -> Iterable[tuple[Entry, ...]]:
        try:
            generator = self.engine.generator(self.network_for(reading))
        except NotRegularError:  # Affixes nest, as circumfixes do. The word shows how deep.
            if word is None:
                raise
            fits, networks = self._starting(word), map(self._network_spelling, self.machine.pairs.orders(word))
            return dict.fromkeys(
                entries
                for network in networks
                for entries in self.engine.generator(network).sequences(reading, self.lexicon, fits)
            )
        if word is not None and generator.is_endless(reading):
            return generator.sequences(reading, self.lexicon, self._starting(word))
        return generator.sequences(reading, self.lexicon)

    def _starting(self, word: str) -> Callable[[tuple[Entry, ...]], bool]:
        """Tells whether feasible pairs can make the start of a word of some morphs."""
        steps: dict[tuple[int, Entry | EntryClass], set[int]] = {}
        orders = self.machine.pairs.orders(_checked(word))
        for start, morph, end in (arc for order in orders for arc in self.segments(order)):
            steps.setdefault((start, morph if isinstance(morph, Entry) else morph.entry_class), set()).add(end)

        @cache
        def ends(entries: tuple[Entry, ...]) -> set[int]:
            if not entries:
                return {0}
            last = entries[-1] if entries[-1].entry_class.is_listed else entries[-1].entry_class
            return {end for start in ends(entries[:-1]) for end in steps.get((start, last), ())}

        return lambda entries: bool(ends(entries))

    def words_of(self, entries: Sequence[Entry]) -> Iterator[Word]:
        """The words that consist of just these morphs."""
        grammar = self.grammar
        leaves = [
            leaf(n, n + 1, entry, one) for n, entry in enumerate(entries) for one in self.details.structures(entry)
        ]
        for sign in Parser(grammar.signature, grammar.combinations, leaves).signs:
            if len(sign.leaves) == len(entries):
                yield from finish(grammar, self.machine.rules, grammar.words, sign)

    def derivations(self, reading: str, word: str | None = None) -> list[Derivation]:
        """All ways to derive a reading's words, or just one of them."""
        found = [derivation for one in self.candidates(reading, word) for derivation in realise(self.machine, one)]
        blocking = [derivation for derivation in found if derivation.word.is_blocking]
        if blocking or (found and self.is_blocked_word(found[0].word)):  # Not all candidates need have been seen.
            found = blocking
        return [derivation for derivation in found if word is None or derivation.surface == normalize("NFC", word)]

    def analyses(self, word: str) -> list[Derivation]:
        """All derivations of a surface word."""
        return [derivation for reading in self.analyze_word(word) for derivation in self.derivations(reading, word)]

    def phrase_parser(self, text: str, is_reading: bool = False) -> tuple[Parser[Derivation], int]:
        """All phrases in a text of words or readings, and the number of its pieces."""
        pieces = _checked(text).split()
        leaves: list[Sign[Derivation]] = []
        for start, end in product(range(len(pieces)), range(1, len(pieces) + 1)):
            if start < end and (end == start + 1 or is_reading or self.machine.pairs.symbols.number(" ")):
                piece = " ".join(pieces[start:end])
                for derivation in self.derivations(piece) if is_reading else self.analyses(piece):
                    leaves.append(leaf(start, end, derivation, derivation.sign(self.grammar.signature)))
        return Parser(self.grammar.signature, self.phrases, leaves), len(pieces)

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

    def outline(self, text: str, reading: str) -> tuple[tuple[str, ...], dict[str, Any]]:
        """The names of the morphs, and the features as plain data, in the first derivation of a word or sentence."""
        words: Sequence[Derivation] = self.derivations(reading, text)[:1]
        if words:
            structure = words[0].word.structure
        else:
            words, structure, _ = next(one for one in self.sentences(text) if one.reading == reading)
        features = matrix(self.grammar.signature, structure).plain()
        names = tuple(morph.entry.name for derivation in words for morph in derivation.word.morphs)
        return names, features if isinstance(features, dict) else {"type": features}

    def foreign_misses(self, word: str, reading: str | None) -> list[Miss]:
        """Why lexc files do not make a word."""
        return []

    def with_foreign_words(self, own: Transducer, max_morphs: int | None) -> Transducer:
        """The transducer of the `.morph` words, joined by those of lexc files."""
        return own

    @property
    def is_finite(self) -> bool:
        network = self.morphotactics.network
        return isinstance(network, Network) and network.is_finite

    def words(self, max_morphs: int | None = None) -> Iterator[tuple[str, str]]:
        """Readings with their words, in no order and perhaps repeated.

        Where there is no end to them and no bound, those with fewer morphs come first, and the caller must stop.
        """
        bounds: Iterable[int | None] = [max_morphs] if max_morphs or self.is_finite else range(1, LIMITS.depth)
        for bound in bounds:
            for found, word in self.engine.generator(self.morphotactics.bounded(bound)).words(self.lexicon):
                if not self.is_blocked(found):
                    yield found.reading, word

    def paradigm(self, lemma: str) -> list[tuple[str, str]]:
        """The readings and words of one entry, sorted. If it is no word alone, those of its shortest word."""
        lemma = _checked(lemma)
        found = self._paradigm(lemma)
        for entry in self.lexicon.named(lemma) if not found else ():
            for entries, _ in islice(shortest_words(self.morphotactics, self.lexicon, entry), 1):
                found += self._paradigm("+".join(one.name for one in entries if not one.entry_class.is_affix))
        return sorted(set(found))

    def short_paradigm(self, lemma: str, max_morphs: int) -> list[tuple[str, str]]:
        """Those of an entry's words that have at most so many morphs, sorted. It ends even where affixes repeat."""
        lemma, network = _checked(lemma), self.morphotactics.bounded(max_morphs)
        return sorted(
            {
                (lemma + tags, word)
                for tags in network.all_tags
                for word, blocks in self.engine.generator(network).generate(Reading(lemma + tags, self.lexicon))
                if not self.is_blocked(Found(lemma + tags, (lemma,), blocks))
            }
        )

    def _paradigm(self, names: str) -> list[tuple[str, str]]:
        reading, budget, found = Reading(names, self.lexicon), Budget(), []
        for tags in self.network_for(reading).all_tags if len(reading.pieces) in reading.reached else ():
            budget.spend()
            found += [(names + tags, word) for word in self.generate_word(names + tags)]
        return found
