"""Finds forms for a paradigm with infixes or copies: likely forms are listed, and the engine analyses the words."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import combinations, islice

from morphls.engine.propose.inventory import Inventory
from morphls.engine.propose.letters import Letters, folded
from morphls.engine.propose.paradigm import Lead, Paradigm, Row, rows_of
from morphls.engine.propose.search import Search

_MOST_FORMS = 12
"""From each source."""
_MOST_COMPARED = 8
"""With how many of the shortest words a piece is compared."""
_LONGEST_CUT = 24
"""A longer word is not cut into pieces."""


class Trial:
    """Answers as a `Search` does, from some forms with their costs."""

    def __init__(self, inventory: Inventory, lemma: str, paradigm: Paradigm, costs: Mapping[str, int]) -> None:
        self._rows = rows_of(paradigm)
        self._leads = inventory.analyze(lemma, costs, self._rows) if costs else []

    def whole(self) -> Iterator[list[Lead]]:
        yield [lead for lead in self._leads if lead.rows == self._rows]

    def partial(self, wanted: Collection[Row], *, is_sound: bool) -> Iterator[list[Lead]]:
        yield self._leads


def other_forms(inventory: Inventory, lemma: str, paradigm: Paradigm) -> dict[str, int]:
    """Those that are worth a trial where the lemma's own spelling will not do, each with its cost."""
    letters = inventory.letters
    costs = dict(islice(_from_plain_cells(inventory, lemma, paradigm), _MOST_FORMS))
    cuts = list(islice(_cuts(letters, lemma, paradigm), _MOST_FORMS))
    for form in cuts:
        costs.setdefault(form, 0)
    bases = filter(None, [letters.form_of(lemma), *cuts])
    for form, cost in islice((one for base in bases for one in _underlying(letters, base)), _MOST_FORMS):
        costs.setdefault(form, cost)
    return {form: cost for form, cost in costs.items() if letters.reads_back(form)}


def _from_plain_cells(inventory: Inventory, lemma: str, paradigm: Paradigm) -> Iterator[tuple[str, int]]:
    """The forms that fit the cells that have no infix and no copy."""
    plain = {cell: words for cell, words in paradigm.items() if inventory.mask([cell]) & inventory.concatenated}
    if not plain:
        return
    for batch in Search(inventory, lemma, plain).partial(rows_of(plain), is_sound=False):
        yield from {lead.form: lead.cost for lead in batch}.items()


def _cuts(letters: Letters, lemma: str, paradigm: Paradigm) -> Iterator[str]:
    """What is left of the lemma or the shortest word without its ends and a stretch within.

    First come the longest of those whose letters stand in order in most words, as a stem's do around an infix.
    """
    words = sorted({word for words in paradigm.values() for word in words}, key=lambda word: (len(word), word))
    texts: set[str] = set()
    for source in (lemma, words[0]):
        if len(source) <= _LONGEST_CUT:
            pieces = {source[start:end] for start, end in combinations(range(len(source) + 1), 2)}
            texts |= pieces
            texts |= {one[:start] + one[end:] for one in pieces for start, end in combinations(range(1, len(one)), 2)}
    plain_words = list(map(folded, words[:_MOST_COMPARED]))

    def unlikeliness(text: str) -> tuple[int, int, str]:
        """A letter counts once for each word that holds the whole text."""
        plain = folded(text)
        holders = sum(_is_within(plain, word) for word in plain_words)
        whole = sum(plain in word for word in plain_words)
        return -holders * len(text), -whole, text

    return filter(None, map(letters.form_of, sorted(texts, key=unlikeliness)))


def _is_within(text: str, word: str) -> bool:
    rest = iter(word)
    return all(character in rest for character in text)


def _underlying(letters: Letters, form: str) -> Iterator[tuple[str, int]]:
    """A form with one symbol in place of another that the rules make of it, with the cost of that."""
    for at, symbol in enumerate(form):
        for source in letters.sources.get(letters.symbols.texts[ord(symbol)], ()):
            if source and source != ord(symbol):
                yield form[:at] + chr(source) + form[at + 1 :], letters.costs[source]
