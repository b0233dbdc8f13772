"""All the rules of a twolc file as a single automaton, built as far as words lead into it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property
from operator import getitem
from typing import NamedTuple
from unicodedata import normalize

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import ZERO
from morphls.fst.acceptors.dfa import DEAD, Dfa
from morphls.lexicons.continuation.links import is_flag, spelt

_FORGET_AT = 200_000


class Choice(NamedTuple):
    pair: int
    lexical: str
    surface: str
    text: str
    """What it adds to the word, decomposed."""


BOUNDARY = Choice(EDGE, "", "", "")


class Machine:
    """The start is state 0. A word is `EDGE`, its pairs and `EDGE`; as in HFST, insertions may stand outside too.

    Without rules, every symbol stands for itself.
    """

    def __init__(self, rules: RuleSet | None) -> None:
        self.rules = rules
        self.lock = threading.RLock()
        self._columns: dict[int, list[list[int]]] = {}
        self._choices: dict[str, list[Choice]] = {}
        self._members: list[tuple[int, ...]] = []
        self._numbers: dict[tuple[int, ...], int] = {}
        self.rows: list[dict[int, int]] = []
        """The steps that have been taken so far."""
        self.insertions = self.choices(ZERO) if rules else []

    @cached_property
    def automata(self) -> Sequence[Dfa]:
        return list(dict.fromkeys(map(self.rules.automaton, self.rules.constraints))) if self.rules else []

    def begin(self) -> None:
        """Call before each search: state numbers last only until the next call."""
        if not 0 < len(self.rows) < _FORGET_AT:
            start = (0,) * len(self.automata)
            self._members, self._numbers, self.rows = [start], {start: 0}, [{}]

    def sees(self, symbol: str) -> bool:
        """Whether a symbol on the lower side of an entry reaches the rules. A flag does only if they name it."""
        return bool(symbol) and (
            not is_flag(symbol) or (self.rules is not None and symbol in self.rules.alphabet.symbols)
        )

    def choices(self, lexical: str) -> list[Choice]:
        """The pairs that can stand for a lexical symbol."""
        if lexical not in self._choices:
            alphabet = self.rules.alphabet if self.rules else None
            pairs = alphabet.choices(lexical) if alphabet else [OTHER]
            surfaces = [alphabet.sides[pair][1] if alphabet and pair != OTHER else lexical for pair in pairs]
            self._choices[lexical] = [
                Choice(pair, lexical, surface, normalize("NFD", spelt((surface,))))
                for pair, surface in zip(pairs, surfaces, strict=True)
            ]
        return self._choices[lexical]

    def advance(self, members: tuple[int, ...], pair: int) -> tuple[int, ...]:
        """Move each automaton on by itself; those that reject stay `DEAD`."""
        if pair not in self._columns:
            self._columns[pair] = [[*(a.step(state, pair) for state in range(len(a))), DEAD] for a in self.automata]
        return tuple(map(getitem, self._columns[pair], members))

    def step(self, state: int, pair: int) -> int:
        row = self.rows[state]
        if pair not in row:
            members = self.advance(self._members[state], pair)
            target = DEAD if DEAD in members else self._numbers.setdefault(members, len(self.rows))
            if target == len(self.rows):
                self._members.append(members)
                self.rows.append({})
            row[pair] = target
        return row[pair]

    def unfinished(self, members: tuple[int, ...]) -> int:
        """How many automata reject a word that ends here."""
        return sum(member not in a.finals for a, member in zip(self.automata, self.advance(members, EDGE), strict=True))

    def is_final(self, state: int) -> bool:
        return all(member in a.finals for a, member in zip(self.automata, self._members[state], strict=True))
