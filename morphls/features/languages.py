"""Strings and regular languages as the values of features."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import Pairs, Symbols
from morphls.fst.acceptors.dfa import Dfa
from morphls.query.tracking import note
from morphls.text.place import Origin
from morphls.text.quoting import quote


@dataclass(frozen=True, slots=True)
class Language:
    """A pattern's meaning over symbols and over pairs; None on a side that it does not fit."""

    symbols: Dfa | None
    pairs: Dfa | None
    written: frozenset[Written] = frozenset()
    """The patterns of which this is the intersection."""

    @property
    def is_empty(self) -> bool:
        telling = self.pairs if self.symbols is None else self.symbols
        return telling is None or telling.is_empty


Text = str | Language


class Written(NamedTuple):
    """A pattern as the grammar has it."""

    source: str
    origin: Origin | None
    meaning: Text


def _written(text: Text) -> frozenset[Written]:
    return frozenset({Written(quote(text), None, text)}) if isinstance(text, str) else text.written


class Languages:
    """Unification and subsumption of texts. A text that cannot be split raises `UnknownSymbolError`."""

    def __init__(self, pairs: Pairs, string_code: int, symbols_code: int, pairs_code: int) -> None:
        self._feasible = pairs
        self._string, self._symbols, self._pairs = string_code, symbols_code, pairs_code
        self.code = string_code | symbols_code | pairs_code
        self._meets = lru_cache(8192)(self._meet)

    @property
    def pairs(self) -> Pairs:
        note("pairs")
        return self._feasible

    @property
    def symbols(self) -> Symbols:
        note("symbols")
        return self._feasible.symbols

    def meet(self, left: Text, right: Text, code: int) -> Text | None:
        """What both allow at a node of this type, or None."""
        if not code & self._string:
            note("symbols")
            if code & self._pairs:
                note("pairs")
        return self._meets(left, right, code)

    def code_of(self, text: Text) -> int:
        """The types that a text fits."""
        if isinstance(text, str):
            return self.code
        return (0 if text.symbols is None else self._symbols) | (0 if text.pairs is None else self._pairs)

    def of_form(self, form: str) -> Text:
        """Some symbols as a string or, if that would be split otherwise, as a pattern."""
        text = self.symbols.decode(form)
        if self.symbols.splits_as(text, form):
            return text
        bare = Language(op.string(map(ord, form)), op.chain(self.pairs.with_lexical(1 << ord(one)) for one in form))
        source = "/" + " ".join(self.symbols.show(ord(one)) for one in form) + "/"
        return Language(bare.symbols, bare.pairs, frozenset({Written(source, None, bare)}))

    def over_symbols(self, text: Text | None) -> Dfa:
        """The strings of symbols that a value allows; None allows all."""
        if isinstance(text, str):
            return op.string(self.symbols.split(text))
        return op.any_of(self.symbols.all) if text is None or text.symbols is None else text.symbols

    def over_pairs(self, text: Text | None) -> Dfa:
        if isinstance(text, str):
            return op.chain(self.pairs.with_lexical(1 << symbol) for symbol in self.symbols.split(text))
        return op.any_of(self.pairs.all) if text is None or text.pairs is None else text.pairs

    def _meet(self, left: Text, right: Text, code: int) -> Text | None:
        if isinstance(right, str):
            left, right = right, left
        if isinstance(left, str) and code & self._string:
            return left if left == right else None
        if isinstance(left, str) and code & self._symbols:
            return left if self.over_symbols(right).accepts(self.symbols.split(left)) else None
        both = Language(
            op.intersect(self.over_symbols(left), self.over_symbols(right)) if code & self._symbols else None,
            op.intersect(self.over_pairs(left), self.over_pairs(right)) if code & self._pairs else None,
            _written(left) | _written(right),
        )
        return None if both.is_empty else both

    def includes(self, general: Text, specific: Text | None, code: int) -> bool:
        """Whether `general` allows all that `specific` does at a node of this type."""
        if isinstance(general, str) and (isinstance(specific, str) or code & self._string):
            return general == specific
        code &= self.code_of(general)
        if code & self._symbols:
            return op.includes(self.over_symbols(general), self.over_symbols(specific))
        return bool(code & self._pairs) and op.includes(self.over_pairs(general), self.over_pairs(specific))
