"""A grammar as a union of branches: the relation between readings and words."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, TypeVar

from morphls.engine.branch import Branch, RepeatingError
from morphls.engine.derivation import Chain, Derivation, derivations
from morphls.engine.lexical_strings import Shortest
from morphls.engine.strangers import checked
from morphls.model.lexicon import Described
from morphls.text.place import Place
from morphls.text.source import Span

if TYPE_CHECKING:
    from morphls.engine.export.listing import Listing

T = TypeVar("T")

_MOST_PATHS = 24

Locate = Callable[[Place], Span]


class Relation:
    """Analysis and generation may have different branches. Any look-up may raise `LimitError`."""

    def __init__(self, branches: Sequence[Branch], locate: Locate | None = None) -> None:
        """With `locate`, an error names the line of the entry at fault."""
        self.branches, self.locate = tuple(branches), locate
        self.analysing = tuple(branch for branch in branches if branch.direction != "generation")
        self.generating = tuple(branch for branch in branches if branch.direction != "analysis")

    def answers(self, branches: Sequence[Branch], ask: Callable[[Branch, str], list[T]], text: str) -> list[list[T]]:
        """Those of each branch that has any. A fallback is asked only if no branch before it has."""
        found: list[list[T]] = []
        try:
            for branch in branches:
                if not (branch.is_fallback and found) and (answer := ask(branch, text)):
                    found.append(answer)
        except RepeatingError as error:
            if self.locate and error.place and error.place.anchor is not None:
                error.span = self.locate(error.place)
            raise
        return found

    def analyze_word(self, word: str) -> list[str]:
        """The readings of one word, sorted. Where stages have no lexicon, they may be just the `Shortest`."""
        return _sorted(self.answers(self.analysing, Branch.analyze, word))

    def generate_word(self, reading: str) -> list[str]:
        """The words of one reading, sorted."""
        return _sorted(self.answers(self.generating, Branch.generate, reading))

    def analyze(self, text: str) -> list[str]:
        return self.analyze_word(text)

    def generate(self, reading: str) -> list[str]:
        return self.generate_word(reading)

    def weighted_analyses(self, word: str) -> list[tuple[str, float]]:
        """Each reading with its least weight, sorted by that and then by the reading."""

        def ask(branch: Branch, word: str) -> list[tuple[str, float]]:
            return [(reading, branch.weight(reading, word) or 0.0) for reading in set(branch.analyze(word))]

        return _by_weight(self.answers(self.analysing, ask, word))

    def weighted_words(self, reading: str) -> list[tuple[str, float]]:
        """Each word with its least weight, sorted by that and then by the word."""
        return _by_weight(
            self.answers(self.generating, lambda branch, text: list(branch.weighted_words(text)), reading)
        )

    # Single words in full

    def derive(self, branch: Branch, reading: str, word: str | None) -> list[Derivation]:
        return derivations(branch, reading, word)

    def derivations(self, reading: str, word: str | None = None) -> list[Derivation]:
        """All ways to generate a reading's words, or just one of them."""
        found = self.answers(self.generating, lambda branch, text: self.derive(branch, text, word), reading)
        return [derivation for answer in found for derivation in answer]

    def analyses(self, word: str, reading: str | None = None) -> list[Derivation]:
        """All ways in which a word is analysed, with any reading or with one."""

        def ask(branch: Branch, word: str) -> list[Derivation]:
            readings = sorted(set(branch.analyze(word))) if reading is None else [reading]
            return [derivation for one in readings for derivation in self.derive(branch, one, word)]

        found = [derivation for answer in self.answers(self.analysing, ask, word) for derivation in answer]
        return sorted(found, key=lambda derivation: derivation.reading)

    def words_through(self, place: Place) -> Iterator[Derivation]:
        """Some of the shortest words that hold the entry at a place. There may be none, though a longer one does."""
        seen = set()
        for branch in dict.fromkeys((*self.generating, *self.analysing)):
            if not isinstance(branch.lexicon, Described):
                continue
            for path in islice(branch.lexicon.paths_through(place), _MOST_PATHS):
                for found in Chain(branch, path).derivations(None):
                    is_dropped = bool(branch.above) and not found.above
                    if not is_dropped and (found.reading, found.surface) not in seen:
                        seen.add((found.reading, found.surface))
                        yield found

    # Many words

    @cached_property
    def _listings(self) -> dict[Branch, Listing]:
        from morphls.engine.export.listing import Listing

        return {branch: Listing(branch) for branch in self.generating}

    @property
    def is_finite(self) -> bool:
        return all(listing.is_finite for listing in self._listings.values())

    def words(self, max_morphs: int | None = None) -> Iterator[tuple[str, str]]:
        """Readings with the words that they generate, in no order and perhaps repeated.

        Where there is no end to them and no bound, the shorter come first, and the caller must stop.
        """
        lists = [listing.words(max_morphs) for listing in self._listings.values()]
        if len(lists) == 1:
            return lists[0]
        return (pair for pairs in zip_longest(*lists) for pair in pairs if pair)

    def paradigm_in(self, branch: Branch, lemma: str, max_morphs: int | None) -> Iterable[tuple[str, str]]:
        return self._listings[branch].paradigm(lemma, max_morphs)

    def paradigm(self, lemma: str, max_morphs: int | None = None) -> list[tuple[str, str]]:
        """The readings and words of one lemma, sorted: all, or those with at most so many morphs."""
        lemma = checked(lemma)
        return sorted({pair for branch in self.generating for pair in self.paradigm_in(branch, lemma, max_morphs)})

    def place_of(self, lemma: str) -> Place | None:
        """That of the first entry of a lemma."""
        lexicons = (branch.lexicon for branch in self.branches if not branch.lexicon.is_all_strings)
        places = (lexicon.place_of(lemma) for lexicon in lexicons if isinstance(lexicon, Described))
        return next(filter(None, places), None)


def _sorted(answers: list[list[str]]) -> list[str]:
    found = sorted(set(answers[0]) if len(answers) == 1 else set().union(*answers))
    for answer in answers:
        if isinstance(answer, Shortest):
            return Shortest(found, is_endless=answer.is_endless)
    return found


def _by_weight(answers: Iterable[Iterable[tuple[str, float]]]) -> list[tuple[str, float]]:
    least: dict[str, float] = {}
    for answer in answers:
        for text, weight in answer:
            least[text] = min(weight, least.get(text, weight))
    return sorted(least.items(), key=lambda item: (item[1], item[0]))
