"""Turns a guess into an edit of the lexicon, where its like stand."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import combining, normalize

from morphls.compiler.compilation import Compilation
from morphls.engine.guessing.guesser import Guess
from morphls.lexicons.unification.entries import Entry
from morphls.model.new_entry import Neighbour, NewEntry, UnwritableError
from morphls.text.source import Span

_SORTED_SHARE = 0.8
"""A list that is kept sorted by hand has slips, and its alphabet may have another order than Unicode."""


class Insertion(NamedTuple):
    at: Span
    text: str
    entry_start: int
    """The offset of the entry itself, in the file after the edit."""


def model_of(compilation: Compilation, guess: Guess) -> Span:
    """Where the entry stands that a guess is like."""
    morph = guess.model.morph
    place = compilation.morphology.details.place(morph) if isinstance(morph, Entry) else morph.place
    span = compilation.locate(place)
    # A build may hand the compiler a copy of the file with some lines blanked.
    return compilation.sources.file(span.path).source.span(span.start, span.end)


def new_entry(compilation: Compilation, guess: Guess) -> NewEntry:
    """Raises `UnwritableError`."""
    model = model_of(compilation, guess)
    name = os.path.basename(model.path)
    if model.cell:
        raise UnwritableError(
            f"Its like stand in the workbook `{name}`, which morphls never changes. "
            f"Add a row like that of {model.cell}, with the name `{guess.lemma}` and the form `{guess.form}`."
        )
    if model.path in compilation.sources.borrowed:
        raise UnwritableError(f"Its like stand in `{name}`, which belongs to another repository.")
    file = compilation.sources.file(model.path)
    return compilation.editor_of(file).new_entry(compilation, file, model.start, guess)


def insertion(compilation: Compilation, guess: Guess) -> Insertion:
    """In sorted position if the neighbours are sorted, and else below the model. Raises `UnwritableError`."""
    model, entry = model_of(compilation, guess), new_entry(compilation, guess)
    source, neighbours = model.source, entry.neighbours()
    index = bisect_right(neighbours, model.start, key=lambda one: one.start) - 1
    before = source.text[source.line_start(neighbours[index].start) : neighbours[index].start]
    line_break = "\n" + before[: len(before) - len(before.lstrip())]
    end = neighbours[index].end
    for group in (neighbours, _paragraph(source.text, neighbours, index)):
        keys = [_sort_key(one.name) for one in group]
        if _is_sorted(keys):
            position = _position(keys, _sort_key(guess.lemma))
            if position == 0:
                start = group[0].start
                return Insertion(source.span(start, start), entry.text + line_break, start)
            end = group[position - 1].end
            break
    return Insertion(source.span(end, end), line_break + entry.text, end + len(line_break))


def _paragraph(text: str, neighbours: Sequence[Neighbour], index: int) -> Sequence[Neighbour]:
    """The entries around one, as far as an empty line or a line of comment."""

    def follows_closely(number: int) -> bool:
        return text.count("\n", neighbours[number - 1].end, neighbours[number].start) <= 1

    first, end = index, index + 1
    while first > 0 and follows_closely(first):
        first -= 1
    while end < len(neighbours) and follows_closely(end):
        end += 1
    return neighbours[first:end]


def _position(keys: Sequence[str], new: str) -> int:
    """Next to the key that begins most like it, so that it does not matter where the alphabet has its letters.

    >>> _position(["cat", "cut", "ŋa", "ŋo", "pot"], "ŋe"), _position(["a", "ŋe", "ŋo", "pot"], "ŋa")
    (3, 1)
    """
    before = max([(key, index + 1) for index, key in enumerate(keys) if key <= new], default=("", 0))
    after = min([(key, index) for index, key in enumerate(keys) if key > new], default=("", 0))
    return max(before, after, key=lambda one: len(os.path.commonprefix([one[0], new])))[1]  # noqa: RUF071


def _sort_key(name: str) -> str:
    """Without case and accents."""
    if name.isascii():
        return name.lower()
    return "".join([letter for letter in normalize("NFD", name.casefold()) if not combining(letter)])


def _is_sorted(keys: Sequence[str]) -> bool:
    """Far entries are compared too, as several sorted lists in a row are not one."""
    if len(keys) < 2:
        return False
    for distance in (1, max(len(keys) // 3, 1), len(keys) // 2):
        in_order = [one <= later for one, later in zip(keys, keys[distance:], strict=False)]
        if sum(in_order) < _SORTED_SHARE * len(in_order):
            return False
    return True
