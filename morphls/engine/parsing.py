"""The words of a word grammar in full. A path of morphs must be parsed again to get its tree and its features."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import Protocol

from morphls.engine.branch import Branch
from morphls.engine.derivation import Column, Derivation, Level, aligned, written
from morphls.engine.explain.alignment import nearest_alignment, rule_uses
from morphls.engine.later_filters import through_steps
from morphls.engine.side import Side, Walks
from morphls.engine.spelling import spellings
from morphls.engine.strangers import Input, checked
from morphls.features.solver import Clashes
from morphls.features.structure import Structure
from morphls.lexicons.unification import derivation as unification
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import Word, finish, realise
from morphls.lexicons.unification.entries import Entry, EntryClass
from morphls.lexicons.unification.lexicon import UnificationLexicon
from morphls.lexicons.unification.parser import Parser, leaf
from morphls.lexicons.unification.readings import Names
from morphls.lexicons.unification.slots import Spelled, tag_symbols
from morphls.lexicons.unification.witness import shortest_words
from morphls.limits import Budget, EndlessError
from morphls.model.lexicon import Bracket, Morph, Piece, Segmenter, Step
from morphls.stages.steps import Opening
from morphls.stages.twolevel.stage import TwoLevelStage
from morphls.text.place import Place


class EntryDetails(Protocol):
    """What only the compiler knows about an entry."""

    def structures(self, entry: Entry) -> Sequence[Structure]:
        """Its alternatives, with its own name and form, and with origins."""

    def place(self, entry: Entry) -> Place: ...

    def formless(self, name: str) -> tuple[Place, str] | None:
        """Where an item of this name stands whose node gives it no form at all, and why not."""


class WordParser:
    """For a branch whose lexicon is a word grammar, and whose first stage below is its two-level rules."""

    def __init__(self, branch: Branch, details: EntryDetails) -> None:
        lexicon, first = branch.given_lexicon, branch.below[0]
        assert isinstance(lexicon, UnificationLexicon) and isinstance(first, TwoLevelStage)
        self.branch, self.details, self.lexicon, self._first = branch, details, lexicon, first
        self.entries, self.grammar, self.machine = lexicon.entries, lexicon.morphotactics.grammar, first.product

    def names(self, text: str) -> Names:
        return Names(checked(text), self.entries)

    def words_of(self, entries: Sequence[Entry], clashes: Clashes = None) -> Iterator[Word]:
        """The words that consist of just these morphs."""
        grammar = self.grammar
        leaves = [
            leaf(n, n + 1, entry, one) for n, entry in enumerate(entries) for one in self.details.structures(entry)
        ]
        for sign in Parser(grammar.signature, grammar.combinations, leaves, grammar.watched).signs:
            if len(sign.leaves) == len(entries):
                yield from finish(grammar, self.machine.rules, grammar.words, sign, clashes)

    def candidates(self, text: str, word: str | None = None, walks: Walks | None = None) -> Iterator[Word]:
        """The words that the word grammar builds for names and tags, whatever rules and blocking make of them.

        If there is no end to them, a word keeps them to those whose morphs some walks may find in it.
        """
        budget, text = Budget("expansions"), checked(text)
        segment = (
            None if word is None else partial(self.branch.segments, walks or self.branch.lower.walks.unfiltered, word)
        )
        for entries in self.sequences(text, segment):
            budget.spend()
            yield from (one for one in self.words_of(entries) if one.reading == text)

    def sequences(self, text: str, segment: Segmenter | None = None) -> Iterable[tuple[Entry, ...]]:
        """The sequences of entries that have these names and tags, shortest first. There may be no end to them."""
        names = self.names(text)
        try:
            plan = self.lexicon.plan(names)
        except NotRegularError:  # Affixes nest, as circumfixes do. The word shows how deep.
            if segment is None:
                raise
            plan = self.lexicon.networks.planner(self.lexicon.network_spelling(segment)).plan(names)
            return plan.sequences(names, self.entries, self._starting(segment))
        if segment is not None and plan.is_endless:
            return plan.sequences(names, self.entries, self._starting(segment))
        return plan.sequences(names, self.entries)

    def _starting(self, segment: Segmenter) -> Callable[[tuple[Entry, ...]], bool]:
        """Tells whether some morphs can start a word."""
        networks = self.lexicon.networks
        segments, _ = segment(networks.in_any_order)
        steps: dict[tuple[int, Entry | EntryClass], set[int]] = {}
        for start, morph, end in networks.with_null_morphs(segments):
            steps.setdefault((start, morph.entry_class if isinstance(morph, Spelled) else morph), set()).add(end)

        @cache
        def ends(entries: tuple[Entry, ...]) -> set[int]:
            if not entries:
                return {0}
            last = entries[-1] if entries[-1].entry_class.is_listed else entries[-1].entry_class
            return {end for start in ends(entries[:-1]) for end in steps.get((start, last), ())}

        most = networks.segmenting.most_infixes(segment)
        return lambda entries: bool(ends(entries)) and sum(one.entry_class.is_infix for one in entries) <= most

    def upper_sides(self, reading: str) -> Iterable[str]:
        """The names and tags that the stages above turn into a reading."""
        return self.lexicon.upper_sides(self.branch.matcher(Input(reading)))

    def derivations(self, reading: str, word: str | None = None) -> list[Derivation]:
        """All ways to derive a reading's words, or just one of them."""
        reading, found = checked(reading), list[Derivation]()
        for text in self.upper_sides(reading):
            if word is None and self.lexicon.plan(self.names(text)).is_endless:  # The rules may yet end its words.
                return [one for spelled in self.branch.generate(reading) for one in self.derivations(reading, spelled)]
            words = list(self.candidates(text, word))
            if any(not one.is_blocking for one in words) and self.is_blocked(text):
                words = [one for one in words if one.is_blocking]
            for two_level in (way for one in words for way in realise(self.machine, one)):
                found += self.continued(two_level, reading, word)
        return found

    def is_blocked(self, text: str) -> bool:
        """Whether a blocking word has these names and tags."""
        return (self.branch.varied(above=()) if self.branch.above else self.branch).is_blocked(text)

    def continued(
        self, two_level: unification.Derivation, reading: str | None = None, word: str | None = None
    ) -> Iterator[Derivation]:
        """Through the other stages, to one reading and to all words or to just one."""
        alone = self.alone(two_level)
        above = self._levels_above(alone.uppers, reading)
        if above is None:
            return
        levels_of = partial(self._later_levels, first=alone.below[0], word=word)
        for case, later in through_steps(self.grammar, two_level, levels_of):
            text, below = above[-1].output if above else alone.reading, (*alone.below, *later)
            yield replace(
                alone, reading=text, surface=below[-1].output, below=below, above=tuple(above), two_level=case
            )

    def alone(self, two_level: unification.Derivation) -> Derivation:
        """As if there were no other stages."""
        word, below = two_level.word, (self._first_level(two_level),)
        return Derivation(word.reading, two_level.surface, self._morphs(word), below, (), self._uppers(word), two_level)

    def attempt(self, word: Word, surface: str | None) -> Derivation | None:
        """The way to spell a word that breaks the fewest two-level rules, with those that it breaks."""
        nearest = nearest_alignment(self.machine, word, surface)
        if nearest is None:
            return None
        found = self.alone(nearest[0])
        return replace(found, below=(replace(found.below[0], objections=tuple(nearest[1])),))

    def _first_level(self, two_level: unification.Derivation) -> Level:
        texts, sides = two_level.pairs.symbols.texts, two_level.pairs.sides
        columns = [
            Column(texts[sides[pair][0]], texts[sides[pair][1]], run.morph)
            for run, owned in zip(two_level.word.runs, two_level.alignment, strict=True)
            for pair in owned
        ]
        return Level(self._first, tuple(columns), (), partial(rule_uses, self.grammar, self.machine.rules, two_level))

    def _later_levels(self, two_level: unification.Derivation, first: Level, word: str | None) -> Iterator[list[Level]]:
        if len(self.branch.below) == 1:
            if word is None or first.output == checked(word):
                yield []
            return
        side, morphs = Side.of(self.lexicon, self.branch.below[1:]), two_level.word.morphs
        pieces = [Piece(one.morph, (one.output,), morphs[one.morph].filter_bits) for one in first.columns if one.output]
        steps: list[Step] = [*pieces]
        if self.grammar.step_filters:
            is_null = not any(run.form for run in two_level.word.runs)
            steps.insert(0, Bracket(Opening(morphs[0].filter_bits, "null" if is_null else "any")))
        choices = [[text] for text in written(side, steps)] if word is None else [self.branch.orders(word)]
        for texts in choices:
            if (levels := aligned(side, steps, texts)) is not None:
                yield levels

    def _uppers(self, word: Word) -> list[Piece]:
        named = [(number, one.entry) for number, one in enumerate(word.morphs) if not one.entry.entry_class.is_affix]
        pieces = [Piece(number, self.lexicon.joiner + entry.name) for number, entry in named]
        tags = word.reading[len("+".join(entry.name for _, entry in named)) :].removeprefix("+")
        return [*pieces, Piece(len(word.morphs) - 1, tag_symbols(tags.split("+") if tags else ()))]

    def _levels_above(self, pieces: Sequence[Piece], reading: str | None) -> list[Level] | None:
        if not self.branch.above:
            return []
        side = self.branch.upper
        return aligned(side, pieces, written(side, pieces) if reading is None else self.branch.orders(reading))

    def _morphs(self, word: Word) -> tuple[Morph, ...]:
        hierarchy, symbols, structure = self.grammar.signature.hierarchy, self.machine.pairs.symbols, word.structure
        found = []
        for morph in word.morphs:
            entry, category = morph.entry, hierarchy.show(structure.nodes[structure.roots[morph.root]][0])
            place = None if entry.chunk is None else self.details.place(entry)
            form, entry_class = symbols.decode(morph.form), entry.entry_class
            found.append(Morph(entry.name, form, place, category, None, not entry_class.is_affix, entry_class.is_copy))
        return tuple(found)

    def paradigm(self, lemma: str, max_morphs: int | None) -> list[tuple[str, str]]:
        """Of an entry that is no word alone, that of its shortest word. With a bound it ends even if affixes repeat."""
        try:
            found = self._paradigm(lemma)
            if not found:
                found = [pair for names in self._shortest_names(lemma) for pair in self._paradigm(names)]
        except (EndlessError, NotRegularError):
            if max_morphs is None:
                raise
            return self._short_paradigm(lemma, max_morphs)
        if max_morphs is None:
            return found
        return [pair for pair in found if any(len(one.morphs) <= max_morphs for one in self.derivations(*pair))]

    def _shortest_names(self, lemma: str) -> Iterator[str]:
        for entry in self.entries.named(lemma):
            for entries, _ in islice(shortest_words(self.lexicon.morphotactics, self.entries, entry), 1):
                yield "+".join(one.name for one in entries if not one.entry_class.is_affix)

    def _readings(self, stem: str, tags: Sequence[str]) -> list[str]:
        if not self.branch.above:
            return [stem + "".join(tag_symbols(tags))]
        pieces = [Piece(0, self.lexicon.joiner + stem), Piece(0, tag_symbols(tags))]
        return [checked(text) for text in written(self.branch.upper, pieces)]

    def _paradigm(self, stem: str) -> list[tuple[str, str]]:
        names, budget, found = self.names(stem), Budget(), []
        if len(names.pieces) not in names.reached:
            return []
        for tags in self.lexicon.network_for(names, any_tags=True).all_tags.values():
            budget.spend()
            found += [
                (reading, word) for reading in self._readings(stem, tags) for word in self.branch.generate(reading)
            ]
        return found

    def _short_paradigm(self, lemma: str, max_morphs: int) -> list[tuple[str, str]]:
        network, speller, found = self.lexicon.morphotactics.bounded(max_morphs), self.branch.lower.walks.speller, []
        for text, tags in network.all_tags.items():
            names = self.names(lemma + text)
            for word, blocks in spellings(self.lexicon.plan(names, max_morphs).paths(names), speller):
                if blocks or not self.is_blocked(lemma + text):
                    found += [(reading, checked(word)) for reading in self._readings(lemma, tags)]
        return found
