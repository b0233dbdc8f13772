"""A network with its entries spelled out, as one automaton. A *letter* pairs a piece of a name with a symbol."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from itertools import chain, islice, repeat
from operator import itemgetter
from typing import NamedTuple
from unicodedata import combining, normalize

from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.acceptors.dfa import Dfa
from morphls.fst.runtime import automaton as runtime
from morphls.lexicons.unification.entries import Entry, Lexicon
from morphls.lexicons.unification.network import Network, Slot
from morphls.lexicons.unification.slots import tag_symbols
from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.model.lexicon import BLOCKING, Bracket, Letter

_FEW_VARIANTS = 16
_NO_SYMBOL = chr(0)


class _Junction(NamedTuple):
    """A state of the network, with what the morphs so far mean for the rest of the word."""

    state: int
    has_name: bool = False
    is_blocking: bool = False


_Aligned = tuple[Sequence[str], str]
"""The pieces of a name and a form, of one length."""


class _Cutter:
    """Names are cut as forms are, and paired with them in order, so that stems share both prefixes and suffixes."""

    def __init__(self, symbols: Symbols) -> None:
        long = sorted((text for text in symbols.decomposed if len(text) > 1), key=len, reverse=True)
        marks = "".join(filter(combining, sorted(set("".join(long)) - set(symbols.decomposed))))
        self._pieces = re.compile("|".join([*map(re.escape, long), f".[{marks}]*" if marks else "."]), re.DOTALL)
        self._signs = [*long, *marks]

    def __call__(self, names: list[str]) -> Sequence[Sequence[str]]:
        """A name whose pieces are its characters stays a string."""
        decomposed = list(map(partial(normalize, "NFD"), names))
        together = "\n".join(decomposed)
        if not any(sign in together for sign in self._signs):
            return decomposed
        return list(map(self._pieces.findall, decomposed))


class Letters:
    def __init__(self, lexicon: Lexicon, symbols: Symbols, *, keeps_letters: bool) -> None:
        """With `keeps_letters`, each letter of a name is a symbol of its own."""
        self._lexicon, self._texts = lexicon, symbols.texts
        self._cut = None if keeps_letters else _Cutter(symbols)
        self._built = runtime.Network[Hashable]()
        self._junctions: dict[_Junction, int] = {}
        self._queue: list[_Junction] = []
        self._slots: dict[tuple[Slot, _Junction], int] = {}
        self._aligned: dict[Slot, list[_Aligned]] = {}

    def automaton(self, network: Network) -> runtime.Automaton[Letter]:
        built = self._built
        self._junction(_Junction(0))
        built.finals.add(end := built.state())
        for junction in self._queue:
            checkpoint()
            source = self._junctions[junction]
            for tags in network.tags[junction.state]:
                built.path(source, _ending(tags, junction), end)
            for step, state in network.arcs[junction.state]:
                if not isinstance(step, Slot):
                    built.path(source, [Letter(mark=Bracket(step))], self._junction(junction._replace(state=state)))
                    continue
                is_named = not step.entry_class.is_affix
                after = _Junction(
                    state, junction.has_name or is_named, junction.is_blocking or step.entry_class.is_blocking
                )
                built.path(source, [Letter("+")] if is_named and junction.has_name else [], self._slot(step, after))
        return built.minimal().relabelled(self._letter)

    def _letter(self, label: Hashable) -> Letter:
        """The letters of entries are first made as plain tuples, which is much quicker."""
        if isinstance(label, Letter):
            return label
        assert isinstance(label, tuple)
        piece, symbol, filter_bits = label
        return Letter(piece, self._texts[ord(symbol)], filter_bits if symbol != _NO_SYMBOL else 0)

    def _junction(self, junction: _Junction) -> int:
        if junction not in self._junctions:
            self._junctions[junction] = self._built.state()
            self._queue.append(junction)
        return self._junctions[junction]

    def _slot(self, slot: Slot, after: _Junction) -> int:
        """The state from which the entries of a slot lead to a junction."""
        slot = slot._replace(undecided=frozenset())
        if (slot, after) not in self._slots:
            checkpoint()
            source = self._slots[slot, after] = self._built.state()
            target = self._junction(after)
            if slot.form is not None and _listed(slot.form) is None:
                target = self._variants(slot.form, slot.filter_bits, target)
            aligned = self._entries(slot._replace(filter_bits=0))
            pieces, symbols = (chain.from_iterable(map(itemgetter(side), aligned)) for side in (0, 1))
            lengths = [len(form) for _, form in aligned]
            self._built.paths(source, zip(pieces, symbols, repeat(slot.filter_bits)), lengths, target)
        return self._slots[slot, after]

    def _variants(self, form: Dfa, filter_bits: int, target: int) -> int:
        """Those that are too many to list stay an automaton, which follows the name."""
        states = [self._built.state() for _ in form.rows]
        for number, row in enumerate(form.table):
            for symbol, to in row.items():
                self._built.path(states[number], [("", chr(symbol), filter_bits)], states[to])
            if number in form.finals:
                self._built.path(states[number], [], target)
        return states[0]

    def _entries(self, slot: Slot) -> list[_Aligned]:
        if slot not in self._aligned:
            entries: Iterable[Entry] = slot.entries or self._lexicon.of_class(slot.entry_class)
            is_affix = slot.entry_class.is_affix
            if slot.form is None:
                morphs = [("" if is_affix else entry.name, entry.form) for entry in entries]
            else:
                forms = _listed(slot.form) or [""]
                morphs = [("" if is_affix else entry.name, form) for entry in entries for form in forms]
            self._aligned[slot] = self._align(list(dict.fromkeys(morphs)))
        return self._aligned[slot]

    def _align(self, morphs: list[tuple[str, str]]) -> list[_Aligned]:
        names, forms = [name for name, _ in morphs], [form for _, form in morphs]
        if max(map(len, names + forms), default=0) > LIMITS.word_length:
            raise LimitError("word_length")
        pairs = zip(self._cut(names) if self._cut else names, forms, strict=True)
        return [pair if len(pair[0]) == len(pair[1]) else _padded(*pair) for pair in pairs]


def _padded(pieces: Sequence[str], form: str) -> _Aligned:
    return [*pieces, *repeat("", len(form) - len(pieces))], form.ljust(len(pieces), _NO_SYMBOL)


def _listed(form: Dfa) -> list[str] | None:
    """The variants, if they are few."""
    forms = ["".join(map(chr, string)) for string in islice(form.strings(), _FEW_VARIANTS + 1)]
    return forms if len(forms) <= _FEW_VARIANTS else None


def _ending(tags: tuple[str, ...], junction: _Junction) -> list[Letter]:
    symbols = list(tag_symbols(tags))
    if symbols and not junction.has_name:
        symbols[0] = tags[0]
    letters = [Letter(symbol) for symbol in symbols if symbol]
    if junction.is_blocking:
        letters.append(Letter(mark=BLOCKING))
    return letters
