"""The lexicon as the composition reads it: each entry is a string of *letters*, which pair its name with its form."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import groupby, islice, zip_longest
from operator import itemgetter
from unicodedata import combining, normalize

from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.entries import EntryClass, Lexicon
from morphls.limits import LIMITS, LimitError

Filling = tuple[EntryClass, Dfa | None]
"""What fills a slot: the entries of a kind, with their listed forms or else with these variants."""

_FEW_VARIANTS = 16
_LARGE = 32


@dataclass(frozen=True)
class Variants:
    """A state in the automaton of a filling's variants, for those too many to list."""

    filling: Filling
    state: int


Rest = str | tuple[str, ...] | Variants
"""What may still be read of a morph: one string of letters, several (sorted), or variants.

Equal rests are one state, so the rests of a lexicon are the states of its minimal automaton.
"""

Ends = str | frozenset[str]
"""The last letters of a rest's entries."""

Branch = tuple[str, Rest, Ends | None]
"""A letter, what follows it, and the ends that it leads to if these may be fewer than before."""


@dataclass(frozen=True)
class End:
    """The last letter of an entry."""

    filling: Filling


class _Letters(dict[tuple[str, str] | End | Variants, str]):
    """One character for each piece of a name with a symbol of a form, either of which may be empty, and each end."""

    def __init__(self) -> None:
        self.meanings: dict[str, tuple[str, str] | End | Variants] = {}

    def __missing__(self, meaning: tuple[str, str] | End | Variants) -> str:
        self[meaning] = letter = chr(len(self))
        self.meanings[letter] = meaning
        return letter


class AlignedLexicon:
    """Names are cut as forms are, and paired with them in order, so that stems share both prefixes and suffixes."""

    def __init__(self, lexicon: Lexicon, symbols: Symbols) -> None:
        self._lexicon = lexicon
        self._letters = _Letters()
        self.meanings = self._letters.meanings
        self._strings: dict[Filling, list[str]] = {}
        self._starts: dict[tuple[Filling, ...], Rest] = {}
        self._branches: dict[Rest, list[Branch]] = {}
        long = sorted((text for text in symbols.decomposed if len(text) > 1), key=len, reverse=True)
        marks = "".join(filter(combining, sorted(set("".join(long)) - set(symbols.decomposed))))
        letter = f".[{marks}]*" if marks else "."
        self._pieces = re.compile("|".join([*map(re.escape, long), letter]), re.DOTALL).findall

    def start(self, fillings: tuple[Filling, ...]) -> Rest:
        """All entries of some fillings."""
        if fillings not in self._starts:
            for filling in fillings:
                if filling not in self._strings:
                    self._strings[filling] = self._spell(filling)
            self._starts[fillings] = tuple(sorted([text for filling in fillings for text in self._strings[filling]]))
        return self._starts[fillings]

    def branches(self, rest: tuple[str, ...] | Variants) -> list[Branch]:
        """Each letter that can come next, with what follows it."""
        if isinstance(rest, Variants):
            form = rest.filling[1]
            assert form is not None
            ending: list[Branch] = [(self._letters[End(rest.filling)], "", None)] * (rest.state in form.finals)
            arcs = form.table[rest.state].items()
            return ending + [(self._letters["", chr(symbol)], Variants(rest.filling, to), None) for symbol, to in arcs]
        if len(rest) > _LARGE and (known := self._branches.get(rest)):
            return known
        found: list[Branch] = []
        for letter, group in groupby(rest, _first):
            texts = list(group)
            if len(texts) == 1:
                found.append((letter, texts[0][1:], texts[0][-1]))
            else:
                found.append((letter, tuple(map(_tail, texts)), frozenset(map(_last, texts))))
        if len(rest) > _LARGE:
            self._branches[rest] = found
        return found

    def filling_of(self, end: str) -> Filling:
        meaning = self.meanings[end]
        assert not isinstance(meaning, tuple)
        return meaning.filling

    def _spell(self, filling: Filling) -> list[str]:
        entry_class, variants = filling
        entries = self._lexicon.of_class(entry_class)
        end = self._letters[End(filling)]
        if variants is None:
            morphs = [("" if entry_class.is_affix else entry.name, entry.form) for entry in entries]
        else:
            forms = ["".join(map(chr, form)) for form in islice(variants.strings(), _FEW_VARIANTS + 1)]
            if len(forms) > _FEW_VARIANTS:
                forms, end = [""], self._letters[Variants(filling, 0)]
            morphs = [("" if entry_class.is_affix else entry.name, form) for entry in entries for form in forms]
        for name, form in morphs:  # Each rest is a string of its own, so an entry costs the square of its length.
            if len(name) > LIMITS.word_length or len(form) > LIMITS.word_length:
                raise LimitError("word_length")
        letter, pieces = self._letters.__getitem__, self._pieces
        return [
            "".join(map(letter, zip_longest(pieces(normalize("NFD", name)), form, fillvalue=""))) + end
            for name, form in dict.fromkeys(morphs)
        ]


_first, _tail, _last = itemgetter(0), itemgetter(slice(1, None)), itemgetter(-1)
