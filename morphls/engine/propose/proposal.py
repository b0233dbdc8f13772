"""Finds the entries that generate a paradigm: first in the classes that the lexicon has, and then in new ones."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from unicodedata import normalize

from morphls.engine.propose.cover import Chooser, Cover
from morphls.engine.propose.inventory import Inventory
from morphls.engine.propose.letters import folded
from morphls.engine.propose.paradigm import Difference, Paradigm, Proposal, ProposedEntry, Row, rows_of
from morphls.engine.propose.search import Search
from morphls.engine.propose.trial import Trial, other_forms
from morphls.limits import LIMITS, LimitError


class Proposer:
    def __init__(self, models: Inventory, widened: Callable[[], Inventory | None]) -> None:
        """`widened` gives the models' classes and new ones, if there are any. It is called only when it is needed."""
        self._models, self._widened = models, widened

    @cached_property
    def _wide(self) -> Inventory | None:
        return self._widened()

    def _inventories(self) -> Iterator[Inventory]:
        if self._models.classes:
            yield self._models
        if self._wide:
            yield self._wide

    def has_cell(self, cell: str) -> bool:
        return cell in self._models.cells or (self._wide is not None and cell in self._wide.cells)

    def unspellable(self, paradigm: Paradigm) -> str | None:
        """A character of the words that no stage writes."""
        characters = (character for words in paradigm.values() for word in words for character in word)
        written = self._models.letters.characters
        return next((one for one in characters if not written.issuperset(normalize("NFD", one))), None)

    def homographs(self, cells: Collection[str]) -> list[list[str]]:
        """A lemma's cells in groups that no class bridges, such as those of a noun and of a verb."""
        inventory = self._models
        if inventory.mask(cells).bit_count() < len(cells):
            inventory = self._wide or inventory
        wanted = inventory.mask(cells)
        groups: list[int] = []
        for own in {own & wanted for own in inventory.cells_of.values()} - {0}:
            groups = [own | sum(one for one in groups if one & own), *(one for one in groups if not one & own)]
        largest = max(groups, key=lambda group: (group.bit_count(), group), default=0)
        parts: dict[int, list[str]] = {}
        for cell in cells:
            parts.setdefault(next((one for one in groups if one & inventory.mask([cell])), largest), []).append(cell)
        return list(parts.values())

    def propose(self, lemma: str, paradigm: Paradigm, known: Collection[str] = ()) -> Proposal | None:
        """Entries that fit, or else the nearest; None if none gives any of the words. `known` cells need no entry."""
        if any(len(word) > LIMITS.word_length for words in paradigm.values() for word in words):
            raise LimitError("word_length")
        possible = {cell: words for cell, words in paradigm.items() if self.has_cell(cell)}
        given = rows_of({cell: paradigm[cell] for cell in known if cell in possible})
        best: Cover | None = None
        for cover in self._covers(lemma, possible, given):
            if cover and (best is None or cover.is_better_than(best)):
                best = cover
            if best and self._is_settled(lemma, best, len(possible)):
                break
        if best is None:
            return None
        decode = self._models.letters.symbols.decode
        entries = tuple(ProposedEntry(entry.entry_class, decode(entry.form)) for entry in best.entries)
        return Proposal(entries, tuple(_differences(paradigm, best.rows | rows_of({c: paradigm[c] for c in known}))))

    def _is_settled(self, lemma: str, cover: Cover, cells: int) -> bool:
        """Whether entries fit, and show no sign that they stand in for a class that has no model."""
        if cover.errors.cells or cover.oddness.unlisted > cells:
            return False
        plain_forms = [self._models.letters.fold(entry.form) for entry in cover.entries if not entry.cost]
        return all(form in folded(lemma) or set(form).isdisjoint(folded(lemma)) for form in plain_forms)

    def _covers(self, lemma: str, paradigm: Paradigm, given: frozenset[Row]) -> Iterator[Cover | None]:
        """The attempts, in the order in which they are made."""
        first = next(self._inventories(), None)
        if first is None or not paradigm:
            return iter(())
        if first.mask(paradigm) & ~first.concatenated:
            return self._by_trial(lemma, paradigm, given)
        return self._by_search(lemma, paradigm, given)

    def _by_search(self, lemma: str, paradigm: Paradigm, given: frozenset[Row]) -> Iterator[Cover | None]:
        attempts, has_fit = [], False
        for inventory in self._inventories():
            chooser, search = Chooser(inventory, lemma, paradigm, given), Search(inventory, lemma, paradigm)
            attempts.append((chooser, search))
            cover = chooser.single(search)
            has_fit |= cover is not None
            yield cover
        if not has_fit:
            chooser, search = attempts[-1]
            yield chooser.several(search)

    def _by_trial(self, lemma: str, paradigm: Paradigm, given: frozenset[Row]) -> Iterator[Cover | None]:
        """Many forms are tried in the models' classes alone, and just the best of them in all."""

        def attempt(inventory: Inventory, costs: dict[str, int]) -> Cover | None:
            chooser, trial = Chooser(inventory, lemma, paradigm, given), Trial(inventory, lemma, paradigm, costs)
            return chooser.single(trial) or chooser.several(trial)

        own = self._models.letters.form_of(lemma)
        costs = {own: 0} if own else {}
        for inventory in self._inventories():
            yield attempt(inventory, costs)
        first = next(self._inventories())
        cover = attempt(first, other_forms(first, lemma, paradigm) | costs)
        yield cover
        if cover and self._wide and any(entry.form != own for entry in cover.entries):
            yield attempt(self._wide, {entry.form: entry.cost for entry in cover.entries} | costs)


def _differences(paradigm: Paradigm, rows: Collection[Row]) -> Iterator[Difference]:
    for cell, wanted in paradigm.items():
        got = {word for own, word in rows if own == cell}
        if got != set(wanted):
            yield Difference(cell, tuple(sorted(wanted)), tuple(sorted(got)))
