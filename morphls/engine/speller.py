"""A stage as it reads morphs. An insertion goes with the symbol before it, or at a word's start with the next."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from unicodedata import normalize

from morphls.model.lexicon import Bracket, Symbols
from morphls.model.stage import Bracketed, Stage
from morphls.stages.flags import is_flag

_MOST_INSERTIONS = 64
_MOST_WAYS = 100
_MOST_FORMS = 100_000

Way = tuple[str, int]
"""A decomposed text that has been written, and the state after it."""


class Tangled(Exception):
    """There are too many ways to list them one by one, as when insertions loop."""


@lru_cache(65536)
def text_of(symbol: str) -> str:
    """What a symbol adds to a word or a reading, decomposed."""
    return "" if is_flag(symbol) else normalize("NFD", symbol)


class Speller:
    """A state is one of the stage's, or its complement `~state` while no symbol has been read. Weights are ignored."""

    def __init__(self, stage: Stage, patience: int = 1) -> None:
        """A caller that has no other means asks for more `patience`: so many times more ways are listed."""
        self.stage, self._patience = stage, patience
        self.inserts = bool(stage.outputs(""))
        self._brackets = stage if isinstance(stage, Bracketed) else None
        self._symbols: dict[tuple[int, str, int], Sequence[Way]] = {}
        self._forms: dict[tuple[int, Symbols, int], Sequence[Way]] = {}

    def __len__(self) -> int:
        """How much it has learnt."""
        return len(self._symbols)

    @property
    def start(self) -> int:
        return ~self.stage.start

    def after(self, state: int, bracket: Bracket) -> int | None:
        if self._brackets is None:
            return state
        target = self._brackets.after(max(state, ~state), bracket.operation)
        return ~target if target is not None and state < 0 else target

    def form(self, state: int, symbols: Symbols, filter_bits: int) -> Sequence[Way]:
        """The ways to read a morph. Raises `Tangled`."""
        found = self._forms.get((state, symbols, filter_bits))
        if found is None:
            ways, known = {("", state)}, self._symbols
            for symbol in symbols:
                ways = {
                    (text + added, target)
                    for text, at in ways
                    for added, target in known.get((at, symbol, filter_bits)) or self.symbol(at, symbol, filter_bits)
                }
                if len(ways) > _MOST_WAYS * self._patience:
                    raise Tangled
            if len(self._forms) > _MOST_FORMS:
                self._forms = {}
            found = self._forms[state, symbols, filter_bits] = tuple(ways)
        return found

    def symbol(self, state: int, symbol: str, filter_bits: int) -> Sequence[Way]:
        """The ways to read one symbol, with the insertions that go with it. Raises `Tangled`."""
        found = self._symbols.get((state, symbol, filter_bits))
        if found is None:
            read = self._read(self._before(state, filter_bits), symbol, filter_bits)
            found = self._symbols[state, symbol, filter_bits] = tuple(self._insertions(read, filter_bits))
        return found

    def may_write(self, state: int, symbol: str, filter_bits: int, initial: str) -> bool:
        """False if each way to read a symbol is sure to write another character first."""
        try:
            read = self._read(self._before(state, filter_bits), symbol, filter_bits)
        except Tangled:
            return True
        return any(text[:1] in ("", initial) for text, _ in read)

    def _before(self, state: int, filter_bits: int) -> list[Way]:
        """What may be inserted before a symbol is read: something only at the start of a word."""
        return self._insertions([("", ~state)], filter_bits) if state < 0 else [("", state)]

    def endings(self, state: int) -> Sequence[str]:
        """What may be written to end a word here: nothing, unless it has no symbol at all. Raises `Tangled`."""
        if state >= 0:
            return () if self.stage.final(state) is None else ("",)
        return [text for text, last in self._insertions([("", ~state)], 0) if self.stage.final(last) is not None]

    def _read(self, ways: Sequence[Way], symbol: str, filter_bits: int) -> list[Way]:
        arcs = self.stage.arcs
        return [(text + text_of(arc[0]), arc[2]) for text, state in ways for arc in arcs(state, symbol, filter_bits)]

    def _insertions(self, ways: list[Way], filter_bits: int) -> list[Way]:
        """Some ways, and each of them with every run of insertions."""
        if not self.inserts:
            return ways
        found = dict.fromkeys(ways)
        while ways := [way for way in self._read(ways, "", filter_bits) if way not in found]:
            found.update(dict.fromkeys(ways))
            if len(found) > _MOST_INSERTIONS * self._patience:
                raise Tangled
        return list(found)
