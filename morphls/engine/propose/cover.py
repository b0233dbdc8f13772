"""Chooses among leads the entries that together come nearest to a paradigm. The engine says what each generates."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol
from unicodedata import normalize

from morphls.engine.propose.inventory import Inventory
from morphls.engine.propose.letters import distance
from morphls.engine.propose.paradigm import Lead, Paradigm, Row, cells_in, rows_of
from morphls.lexicons.unification.entries import EntryClass
from morphls.limits import EndlessError

MOST_ENTRIES = 8
"""For one lemma."""
_MOST_TRIED = 12
"""How many leads of one batch are generated in full, when part of a paradigm is wanted."""


class Finder(Protocol):
    def whole(self) -> Iterator[list[Lead]]: ...

    def partial(self, wanted: Collection[Row], *, is_sound: bool) -> Iterator[list[Lead]]: ...


class Errors(NamedTuple):
    cells: int
    words: int
    """Those that are missing, and those that are too many."""


class Oddness(NamedTuple):
    cost: int
    distance: int
    """Of the form from the lemma."""
    unlisted: int
    """How many cells the class has that the paradigm lacks."""


class Cover(NamedTuple):
    """Some entries, each with all that it gives in the paradigm's cells."""

    errors: Errors
    entries: tuple[Lead, ...]
    oddness: Oddness
    """The sum of theirs."""

    def is_better_than(self, other: Cover) -> bool:
        """A plainer form alone is not reason enough to give up what was found first."""
        mine, theirs = (
            (one.errors, len(one.entries), one.oddness.distance, one.oddness.unlisted) for one in (self, other)
        )
        return mine < theirs

    @property
    def rows(self) -> frozenset[Row]:
        return frozenset().union(*(entry.rows for entry in self.entries))


class Chooser:
    """The rows that are `given` need no entry, but it does no harm to give them again."""

    def __init__(self, inventory: Inventory, lemma: str, paradigm: Paradigm, given: frozenset[Row]) -> None:
        self._inventory, self._lemma, self._paradigm = inventory, normalize("NFD", lemma), paradigm
        self._rows, self._given, self._cells = rows_of(paradigm), given, inventory.mask(paradigm)
        self._generated: dict[tuple[EntryClass, str], frozenset[Row]] = {}
        self._distances: dict[str, int] = {}

    def single(self, finder: Finder) -> Cover | None:
        """One entry that fits."""
        for batch in finder.whole():
            forms = {(lead.entry_class, lead.form) for lead in batch}
            for lead in sorted(batch, key=lambda lead: (self._is_padded(lead, forms), self._preference(lead))):
                if (entry := self._tried(lead)).rows == self._rows:
                    return self._cover([entry])
        return None

    def _is_padded(self, lead: Lead, forms: Collection[tuple[EntryClass, str]]) -> bool:
        """Whether it has a letter of the lemma's ending that its class does not need, as `antworte` for *antworten*."""
        is_lemma = self._inventory.letters.fold(lead.form) == self._lemma.casefold()
        return not is_lemma and (lead.entry_class, lead.form[:-1]) in forms

    def several(self, finder: Finder) -> Cover | None:
        """Entries that fit together, or else come nearest. None if no entry gives any of the words."""
        nearest = self._greedy(finder, is_sound=False)
        if nearest is None or not nearest.errors.cells:
            return nearest
        # Its largest entry may give wrong words where smaller ones would not, if those can give what it lacks.
        missing = self._rows - self._given - nearest.rows
        if missing and not any(finder.partial(missing, is_sound=True)):
            return nearest
        sound = self._greedy(finder, is_sound=True)
        return sound if sound and not nearest.is_better_than(sound) else nearest

    def _greedy(self, finder: Finder, *, is_sound: bool) -> Cover | None:
        """Adds the most useful entry for as long as that makes fewer words wrong."""
        entries: list[Lead] = []
        rows = self._given
        while len(entries) < MOST_ENTRIES and (wanted := self._rows - rows):
            best: Lead | None = None
            for batch in finder.partial(wanted, is_sound=is_sound):
                best = self._most_useful(batch, rows, best, is_sound=is_sound, must_help=bool(entries))
                if best and not self._errors(rows | best.rows).cells:
                    break
            if best is None:
                break
            entries.append(best)
            rows |= best.rows
        for entry in entries[:-1]:  # Those that came later may have made it needless.
            others = [other for other in entries if other is not entry]
            if self._cover(others).errors <= self._cover(entries).errors:
                entries = others
        return self._cover(entries) if entries else None

    def _most_useful(
        self, leads: Iterable[Lead], rows: frozenset[Row], best: Lead | None, *, is_sound: bool, must_help: bool
    ) -> Lead | None:
        """The best addition to some rows. No lead is better than it promises, so few need to be generated."""
        words_before = self._errors(rows).words
        promising = []
        for lead in leads:
            promised = lead.rows | self._placeholders(lead)
            if lead.rows <= rows or (is_sound and promised != lead.rows):
                continue
            errors = self._errors(rows | promised)
            if errors.words < words_before or not must_help:
                promising.append(((errors, self._preference(lead)), lead))
        promising.sort(key=lambda pair: pair[0])
        to_beat = best and (self._errors(rows | best.rows), self._preference(best))
        for promise, lead in promising[:_MOST_TRIED]:
            if to_beat and promise >= to_beat:
                break
            entry = self._tried(lead)
            errors = self._errors(rows | entry.rows)
            if entry.rows & self._rows <= rows or (is_sound and not entry.rows <= self._rows):
                continue
            if (errors.words < words_before or not must_help) and (not to_beat or (errors, promise[1]) < to_beat):
                best, to_beat = entry, (errors, promise[1])
        return best

    def _placeholders(self, lead: Lead) -> set[Row]:
        """A wrong word for each cell of its class in which a lead gives no right one."""
        inventory, own = self._inventory, self._inventory.cells_of[lead.entry_class]
        return {(cell, "") for cell in self._paradigm.keys() - cells_in(lead.rows) if inventory.mask([cell]) & own}

    def _tried(self, lead: Lead) -> Lead:
        """With the wrong words too. One that has no end of words gives nothing."""
        key = (lead.entry_class, lead.form)
        if key not in self._generated:
            try:
                self._generated[key] = self._inventory.generate(*key, self._paradigm)
            except EndlessError:
                self._generated[key] = frozenset()
        return lead._replace(rows=self._generated[key])

    def _errors(self, rows: frozenset[Row]) -> Errors:
        wrong = rows ^ self._rows
        return Errors(len(cells_in(wrong)), len(wrong))

    def _oddness(self, lead: Lead) -> Oddness:
        if lead.form not in self._distances:
            text = normalize("NFD", self._inventory.letters.symbols.decode(lead.form))
            self._distances[lead.form] = distance(text, self._lemma)
        unlisted = self._inventory.cells_of[lead.entry_class] & ~self._cells
        return Oddness(lead.cost, self._distances[lead.form], unlisted.bit_count())

    def _preference(self, lead: Lead) -> tuple[Oddness, int, str]:
        """Less is better."""
        return self._oddness(lead), self._inventory.number[lead.entry_class], lead.form

    def _cover(self, entries: Sequence[Lead]) -> Cover:
        errors = self._errors(self._given.union(*(entry.rows for entry in entries)))
        return Cover(errors, tuple(entries), Oddness(*map(sum, zip(*map(self._oddness, entries), strict=True))))
