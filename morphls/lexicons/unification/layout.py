"""The infixes and copies of one word, put in their places by the language's definition. It is a check on `placer`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from morphls.lexicons.unification.parser import Part
from morphls.lexicons.unification.placement import Direction, Placement

_Symbols = list[tuple[int, str]]
"""Each with the number of the morph that it belongs to."""


class Run(NamedTuple):
    """Symbols of one morph that stand together. A morph that an infix splits has several."""

    morph: int
    form: str


class Unplaced(Exception):
    """An infix or a copy leaves no word."""

    def __init__(self, part: int, why: str, base: str | None = None) -> None:
        super().__init__(why)
        self.part, self.why = part, why
        self.base = base
        """Its symbols, if the pattern does not match them."""


class Layout:
    """Of a word, or of one of its parts. Raises `Unplaced`."""

    def __init__(
        self, parts: Sequence[Part], placements: Sequence[Placement | None], forms: Sequence[str], root: int = 0
    ) -> None:
        self._parts, self._placements, self._forms = parts, placements, forms
        self._unread = iter(range(root, len(parts)))
        self.symbols = self._sign(next(self._unread))

    def form_of(self, first: int, end: int) -> str:
        """The symbols of some morphs, without those of any other that stands among them."""
        return "".join([symbol for morph, symbol in self.symbols if first <= morph < end])

    @property
    def runs(self) -> tuple[Run, ...]:
        """A word with no symbol has one, for the insertions."""
        groups = groupby(self.symbols, lambda owned: owned[0])
        return tuple([Run(morph, "".join([symbol for _, symbol in group])) for morph, group in groups]) or (Run(0, ""),)

    def _sign(self, index: int) -> _Symbols:
        rule, first, _ = self._parts[index]
        if rule is None:
            if index == 0 and self._placements[first]:
                raise Unplaced(index, "has no base, as it stands alone")
            return [(first, symbol) for symbol in self._forms[first]]
        done: _Symbols = []
        waiting: list[tuple[int, _Symbols, _Symbols]] = []
        """The entries whose base follows: each with its own symbols, and those between it and the one before."""
        for number in range(len(rule.daughters)):
            part = next(self._unread)
            own, direction = self._sign(part), self._direction(part, number, len(rule.daughters))
            if direction == "following":
                waiting.append((part, own, done))
                done = []
            elif direction == "preceding" and waiting:
                raise Unplaced(part, "lies in the base of an entry that lies in its own base")
            elif direction == "preceding":
                done = self._placed(part, own, done, direction)
            else:
                done += own
        for part, own, before in reversed(waiting):
            done = before + self._placed(part, own, done, "following")
        return done

    def _direction(self, part: int, number: int, daughters: int) -> Direction | None:
        rule, morph, _ = self._parts[part]
        placement = None if rule else self._placements[morph]
        if placement is None:
            return None
        direction = placement.direction(is_first=number == 0, is_last=number == daughters - 1)
        if direction is None:
            raise Unplaced(part, "has no base in its rule")
        return direction

    def _placed(self, part: int, own: _Symbols, base: _Symbols, direction: Direction) -> _Symbols:
        morph = self._parts[part].first
        placement, text = self._placements[morph], "".join([symbol for _, symbol in base])
        assert placement is not None
        lengths = range(len(text), -1, -1)
        is_following = direction == "following"
        candidates = (text[:length] if is_following else text[len(text) - length :] for length in lengths)
        match = next((one for one in candidates if placement.pattern.accepts(map(ord, one))), None)
        if match is None:
            raise Unplaced(part, f"has a pattern that matches no {'beginning' if is_following else 'end'} of", text)
        if placement.is_copy and is_following:
            return [(morph, symbol) for symbol in match + placement.joiner] + base
        if placement.is_copy:
            return base + [(morph, symbol) for symbol in placement.joiner + match]
        place = len(match) if is_following else len(text) - len(match)
        return [*base[:place], *own, *base[place:]]
