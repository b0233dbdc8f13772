"""Finds the new entries that would make a word known, and ranks them by the entries that end alike."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from math import exp
from typing import Any, NamedTuple, cast
from unicodedata import normalize

from morphls.engine.analyser import Lattice
from morphls.engine.branch import Branch
from morphls.engine.guessing.analogy import Analogy
from morphls.engine.guessing.forms import Candidate, Forms, endings_of
from morphls.engine.guessing.opened import OpenedLexicon, OpenedNetwork
from morphls.engine.guessing.words import Words
from morphls.engine.morphology import Morphology
from morphls.engine.spelling import Loop
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.stems import ContinuationStems
from morphls.lexicons.unification.lexicon import UnificationLexicon
from morphls.lexicons.unification.stems import UnificationStems
from morphls.limits import checkpoint
from morphls.model.lexicon import Lexicon
from morphls.model.stems import Stem, Stems

MOST_LEMMAS = 5
_MOST_FOR_ONE_LEMMA = 4
_MOST_LEMMAS_TRIED = 40
_MOST_TRIED_FOR_ONE_LEMMA = 12
_FAR_BEHIND_ITS_LEMMA = 3.5
_FAR_BEHIND = 12.0
"""Costs are natural logarithms: a guess that is this far behind is 160,000 times less likely."""
_AFFIX_COST = 0.7
_OTHER_STEM_COST = 3.0
"""Beyond its cost as a new entry. That a word's end is a known stem should not cut every compound in two."""
_CHANGED_INITIAL_COST = 4.0
_LONGEST_WORD = 60
_MOST_STEPS = 3_000_000


@dataclass(frozen=True)
class Guess:
    """A new entry, with the readings that it gives to one word."""

    lemma: str
    form: str
    readings: tuple[str, ...]
    cost: float
    model: Stem = field(compare=False)
    """The entry of the same class that ends most alike."""
    branch: Callable[[], Branch] = field(compare=False)
    """Makes the branch that has the new entry too."""


class _Idea(NamedTuple):
    """An entry that spells its part of a word. Flag diacritics, filters or blocking may yet leave it no reading."""

    lemma: str
    cost: float
    tried: Callable[[], Guess]


class Guesser:
    def __init__(self, morphology: Morphology) -> None:
        branches = [branch for branch in morphology.analysing if not branch.is_fallback]
        found = [_BranchGuesser(branch, stems) for branch in branches if (stems := _stems_of(branch.lexicon))]
        self._guessers = [guesser for guesser in found if guesser.analogy.groups]

    @property
    def has_models(self) -> bool:
        return bool(self._guessers)

    def guesses(self, spellings: Iterable[str]) -> list[Guess]:
        """For a word in any of some spellings: those of the likeliest lemma first, and among them the likeliest."""
        short = [word for word in spellings if len(word) <= _LONGEST_WORD]
        by_lemma: dict[str, list[_Idea]] = {}
        for idea in sorted((idea for one in self._guessers for word in short for idea in one.ideas(word)), key=_cost):
            by_lemma.setdefault(idea.lemma, []).append(idea)
        lemmas: list[list[Guess]] = []
        for ideas in list(by_lemma.values())[:_MOST_LEMMAS_TRIED]:
            if len(lemmas) == MOST_LEMMAS + 2 or (lemmas and ideas[0].cost > lemmas[0][0].cost + _FAR_BEHIND):
                break
            if found := _likeliest(ideas):
                lemmas.append(found)
        least = min((same[0].cost for same in lemmas), default=0.0)
        lemmas.sort(key=lambda same: -sum(exp(least - guess.cost) for guess in same))
        return [guess for same in lemmas[:MOST_LEMMAS] for guess in same]

    def readings(self, spellings: Iterable[str]) -> list[str]:
        """Likeliest first."""
        return list(dict.fromkeys(reading for guess in self.guesses(spellings) for reading in guess.readings))


def _cost(idea: _Idea) -> float:
    return idea.cost


def _likeliest(ideas: Sequence[_Idea]) -> list[Guess]:
    """Of the ideas for one lemma, the first that give readings."""
    found: list[Guess] = []
    for idea in ideas[:_MOST_TRIED_FOR_ONE_LEMMA]:
        if len(found) == _MOST_FOR_ONE_LEMMA or (found and idea.cost > found[0].cost + _FAR_BEHIND_ITS_LEMMA):
            break
        if (guess := idea.tried()).readings:
            found.append(guess)
    return found


def _stems_of(lexicon: Lexicon) -> Stems | None:
    if isinstance(lexicon, UnificationLexicon):
        return UnificationStems(lexicon)
    return ContinuationStems(lexicon) if isinstance(lexicon, ContinuationLexicon) else None


class _BranchGuesser:
    def __init__(self, branch: Branch, stems: Stems) -> None:
        self._branch, self._stems = branch, stems
        self.analogy = Analogy(stems, stems.alphabet)
        endings = self._endings = endings_of(self.analogy)
        self._opened: Callable[[Any], OpenedNetwork] = lru_cache(16)(
            lambda network: OpenedNetwork(network, endings, stems.alphabet)
        )

    def ideas(self, word: str) -> Iterator[_Idea]:
        """For each name, the cheapest form in each group."""
        text = normalize("NFD", self._branch.input(word).text)
        seen, words = set(), Words(self._lattice(text))
        for cost, candidate in self._ranked(words):
            name = self.analogy.name(candidate.group, candidate.form)
            if (name, candidate.group) not in seen:
                seen.add((name, candidate.group))
                cost += 0.0 if self.analogy.spelling.get(candidate.form[0], "")[:1] in text else _CHANGED_INITIAL_COST
                yield _Idea(normalize("NFC", name), cost, partial(self._guess, word, words, candidate, cost))

    def _lattice(self, word: str) -> Lattice:
        """Only the morphs that are in a whole word."""
        forms = Forms(self.analogy, word)
        tries = {shelf: forms.trie(endings) for shelf, endings in self._endings.items()}
        lexicon = cast("Lexicon", OpenedLexicon(self._branch.lexicon, self._opened, tries, self._morph))
        branch = self._branch.with_lexicon(lexicon)
        lattice = branch.analyser(word).lattice(word, lexicon, _MOST_STEPS)
        return lattice._replace(arriving={point: lattice.arriving[point] for point in lattice.useful()})

    def _morph(self, candidate: Candidate) -> Any:
        group, form, _ = candidate
        return self._stems.like(group.nearest(form), self.analogy.name(group, form), form)

    def _ranked(self, words: Words) -> list[tuple[float, Candidate]]:
        """Each with the cost of the likeliest word that holds it."""
        evidence = cache(self.analogy.evidence)

        def known_cost(morph: Any, is_silent: bool) -> float:
            if morph not in self.analogy.group_of:
                return 0.0 if is_silent else _AFFIX_COST
            group, stem = self.analogy.group_of[morph]
            return self.analogy.cost(group, stem.form, evidence(stem.form)) + _OTHER_STEM_COST

        found = []
        for candidate, cost in words.least_costs(cache(known_cost)).items():
            checkpoint()
            group, form, _ = candidate
            found.append((cost + self.analogy.cost(group, form, evidence(form)), candidate))
        return sorted(found, key=lambda one: (round(one[0], 9), one[1].form, one[1].group.stems[0].name))

    def _guess(self, word: str, words: Words, candidate: Candidate, cost: float) -> Guess:
        group, form, _ = candidate
        model, morph, own = group.nearest(form), self._morph(candidate), self._branch

        @cache
        def branch() -> Branch:
            return Branch(self._stems.with_morph(model, morph), own.below, own.above)

        readings = self._readings(word, words.holding(candidate, morph))
        readings = [one for one in readings if not own.lexicon.may_be_blocked(one) or word in branch().generate(one)]
        lemma = normalize("NFC", self.analogy.name(group, form))
        written = normalize("NFC", "".join([self._stems.alphabet[key] for key in form]))
        return Guess(lemma, written, tuple(readings), cost, model, branch)

    def _readings(self, word: str, lattice: Lattice) -> list[str]:
        given = self._branch.input(word)
        try:
            return sorted({given.result(text) for text, _ in self._branch.readings(lattice)})
        except Loop:
            return []
