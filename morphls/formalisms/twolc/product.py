"""All the rules of a twolc file as a single automaton, built as far as words lead into it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

from morphls.formalisms.twolc.alphabet import EDGE, OTHER
from morphls.formalisms.twolc.prohibition import Prohibition
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import ZERO
from morphls.fst.acceptors.lazy import Intersection, intersection
from morphls.lexicons.continuation.links import is_flag, spelt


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
        self._choices: dict[str, list[Choice]] = {}
        self.insertions = self.choices(ZERO) if rules else []

    @cached_property
    def automata(self) -> Sequence[Prohibition]:
        return self.rules.prohibitions if self.rules else []

    @cached_property
    def _product(self) -> Intersection:
        return intersection(self.automata, self.rules.alphabet.all if self.rules else -1)

    def begin(self) -> None:
        """Call before each search."""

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
        return tuple(automaton.step(member, pair) for automaton, member in zip(self.automata, members, strict=True))

    def step(self, state: int, pair: int) -> int:
        return self._product.step(state, pair)

    def unfinished(self, members: tuple[int, ...]) -> int:
        """How many automata reject a word that ends here."""
        return sum(not a.is_final(member) for a, member in zip(self.automata, self.advance(members, EDGE), strict=True))

    def is_final(self, state: int) -> bool:
        return self._product.is_final(state)
