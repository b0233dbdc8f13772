"""What can be said of an unknown word: the entries that would make it known, their paradigms, and its near misses."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from morphls.compiler.compilation import Compilation
from morphls.engine.branch import Branch
from morphls.engine.explain.explanation import explain
from morphls.engine.guessing.guesser import Guess, Guesser
from morphls.engine.texts.characters import spellings
from morphls.errors import MorphlsError
from morphls.ide.texts.entries import model_of, new_entry
from morphls.ide.texts.glossing import glosser_of
from morphls.ide.words.glossary import cells_of
from morphls.ide.words.grids import arranged
from morphls.ide.words.presenter import Presenter
from morphls.model.new_entry import UnwritableError
from morphls.model.report import Link, Paradigm, Rejection
from morphls.text.names import nfc

_MOST_FORMS = 200
_TURN_SECONDS = 0.2
"""After so much work, what is found so far is shown."""
_NO_MODELS = "Nothing can be guessed, as the grammar has no entry whose form is a plain string."
_NO_GUESS = "No new entry of an existing class gives this word."


class ShownGuess(NamedTuple):
    id: str
    lemma: str
    readings: Sequence[str]
    model: Link
    entry: str | None = None
    refusal: str | None = None
    paradigm: Paradigm | None = None
    note: str | None = None


class Guesses(NamedTuple):
    version: str
    known: bool
    guesses: Sequence[ShownGuess]
    rejections: Sequence[Rejection]
    pending: bool
    note: str | None


class Inquiry:
    """Into one word. It is made step by step, and a step that is cancelled loses only its own work."""

    def __init__(self, compilation: Compilation, word: str) -> None:
        self._compilation, self._spellings = compilation, spellings(word)
        self._glosser = glosser_of(compilation)
        self._is_known = self._glosser.knows(word)
        self._guesses: dict[str, Guess] = {}
        self._shown: dict[str, ShownGuess] = {}
        self._rejections: list[Rejection] = []
        self._notes: list[str] = []
        self._steps: deque[Callable[[], None]] = deque()
        if not self._is_known:
            self._steps += [self._guess, self._find_near_misses]

    def go_on(self) -> Guesses:
        """For at least one step."""
        deadline = time.thread_time() + _TURN_SECONDS
        while self._steps and time.thread_time() < deadline:
            self._step()
        shown, note = list(self._shown.values()), " ".join(self._notes) or None
        return Guesses(self._glosser.version, self._is_known, shown, self._rejections, bool(self._steps), note)

    def chosen(self, key: str) -> Guess | None:
        """By its `id`, which may be from an earlier version of the grammar."""
        if self._steps and self._steps[0] == self._guess:
            self._step()
        return self._guesses.get(key)

    def _step(self) -> None:
        try:
            self._steps[0]()
        except MorphlsError as error:
            self._notes.append(f"The search was cut short: {error}")
        self._steps.popleft()

    def _guess(self) -> None:
        compilation = self._compilation
        guesser = compilation.kept(Guesser, lambda: Guesser(compilation.morphology))
        for guess in guesser.guesses(self._spellings):
            shown = self._described(guess)
            self._guesses.setdefault(shown.id, guess)
            self._shown.setdefault(shown.id, shown)
        self._steps += [partial(self._find_paradigm, key) for key in self._guesses]
        if not self._guesses:
            self._notes.append(_NO_GUESS if guesser.has_models else _NO_MODELS)

    def _described(self, guess: Guess) -> ShownGuess:
        model = Link(nfc(guess.model.name), model_of(self._compilation, guess))
        shown = ShownGuess(f"{guess.lemma}\n{guess.form}\n{model.name}", guess.lemma, guess.readings, model)
        try:
            text = new_entry(self._compilation, guess).text
        except UnwritableError as error:
            return shown._replace(refusal=str(error))
        return shown._replace(id=f"{guess.lemma}\n{text}\n{model.name}", entry=text)

    def _find_near_misses(self) -> None:
        word, presenter = self._likeliest_spelling(), Presenter(self._compilation)
        misses = explain(self._compilation.morphology, word).misses
        self._rejections = [presenter.rejection(miss, word) for miss in misses]

    def _likeliest_spelling(self) -> str:
        """A capital is the sentence's if the grammar has no such letter, or if the best guess does without it."""
        letters = self._glosser.vocabulary.letters
        possible = [one for one in self._spellings if letters.issuperset(normalize("NFD", one))] or self._spellings
        initials = [guess.lemma[0] for guess in self._guesses.values()]
        return next((one for initial in initials for one in possible if one[0] == initial), possible[0])

    def _find_paradigm(self, key: str) -> None:
        shown = self._shown[key]
        try:
            self._shown[key] = shown._replace(paradigm=paradigm_of(self._compilation, self._guesses[key]))
        except MorphlsError as error:
            self._shown[key] = shown._replace(note=f"Its forms are not listed: {error}")


def inquiry_into(compilation: Compilation, word: str) -> Inquiry:
    return compilation.kept((Inquiry, word), lambda: Inquiry(compilation, nfc(word)))


def paradigm_of(compilation: Compilation, guess: Guess) -> Paradigm:
    """Its cells stand in the order of its model's."""
    branch, model = _generating(compilation, guess.branch()), nfc(guess.model.name)
    forms = compilation.morphology.with_branches([branch]).paradigm_in(branch, guess.lemma, None)
    pairs = sorted(set(islice(forms, _MOST_FORMS + 1)))
    own = {reading.replace(guess.lemma, model, 1): reading for reading, _ in pairs}
    as_model = [(reading.replace(guess.lemma, model, 1), word) for reading, word in pairs]
    cells = [cell._replace(reading=own[cell.reading]) for cell in cells_of(compilation, model, as_model)]
    return Paradigm(Link(guess.lemma), cells, len(pairs) > _MOST_FORMS, arranged(cells))


def _generating(compilation: Compilation, guessed: Branch) -> Branch:
    """A guess is made with the analyser's stages, which may accept many spellings that are not generated."""
    lexicon = guessed.given_lexicon
    alike = [one for one in compilation.morphology.generating if type(one.given_lexicon) is type(lexicon)]
    if not alike or any((one.below, one.above) == (guessed.below, guessed.above) for one in alike):
        return guessed
    return Branch(lexicon, alike[0].below, alike[0].above)
