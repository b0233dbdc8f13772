"""Puts infixes and copies in their places, reading a word's symbols and brackets in the order of the daughters.

Each open site has a *frame*, which hands what it writes to the frame outside it. A frame writes as early as it can,
and guesses where a match ends or starts, so that a word can prune a walk through the lexicon from its first letter on.
Only the part of a base that is copied is kept.
"""

from __future__ import annotations

from typing import NamedTuple, cast

from morphls.fst.acceptors.dfa import DEAD, Dfa
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.placement import DIVIDE, END, Copied, Item, Items, Mark, Owned, Site
from morphls.limits import LIMITS, Budget
from morphls.stages.twolevel.product import Operation

COPIES_WITHOUT_END = "copies a base that can be of any length"


class _Following(NamedTuple):
    """An entry, and then its base: `after`, `copy first`."""

    site: Site
    entry: Items = ()
    match: int | None = None
    """The pattern's state. None while the entry is read."""
    held: Items = ()
    """The base so far, for a copy. For an infix, just the brackets since the last symbol."""
    is_done: bool = False
    """Whether the match is taken to be over. No longer one may then turn up."""

    def read(self, item: Item) -> list[_Way]:
        if self.match is None:
            return [self._divided() if item == DIVIDE else (self._replace(entry=(*self.entry, item)), ())]
        if isinstance(item, Operation):
            return [(self, (item,)) if self.is_done else (self._replace(held=(*self.held, item)), ())]
        pattern = self.site.placement.pattern
        match = pattern.step(self.match, item.symbol)
        ways: list[_Way] = []
        if match not in pattern.finals and (rest := self.end()) is not None:
            ways.append((_Following(self.site, (), match, (), True), (*rest, item)))
        if match != DEAD and not self.is_done:
            ways.append(self._matching(item, match))
        return ways

    def _divided(self) -> _Way:
        """The brackets that open a copy are written at once."""
        start = _copied_in(self.entry)[0] if self.site.placement.is_copy else 0
        return self._replace(entry=self.entry[start:], match=0), self.entry[:start]

    def _matching(self, item: Owned, match: int) -> _Way:
        if not self.site.placement.is_copy:
            return self._replace(match=match, held=()), (*self.held, item)
        _check_length(self.site, _symbols(self.held))
        copy = Owned(item.symbol, _copied_in(self.entry)[1].filter_bits)
        return self._replace(match=match, held=(*self.held, item)), (copy,)

    def end(self) -> Items | None:
        """What is left to write if the match ends here."""
        placement = self.site.placement
        if self.is_done:
            return ()
        if self.match not in placement.pattern.finals:
            return None
        if not placement.is_copy:
            return _inserted(self.entry, self.held)
        copied, joiner = _copied_in(self.entry)[1], tuple(map(ord, placement.joiner))
        if not copied.form.accepts((*_symbols(self.held), *joiner)):
            return None
        return (*(Owned(symbol, copied.filter_bits) for symbol in joiner), *self.entry[1:], *self.held)


class _Preceding(NamedTuple):
    """A base, and then its entry: `before`, `copy last`."""

    site: Site
    earlier: frozenset[int] = frozenset()
    """The pattern's states from all earlier starts. None may reach the base's end, as its match would be longer."""
    match: int | None = None
    """The pattern's state. None until the match is taken to start."""
    held: Items = ()
    """Until then, the brackets since the last symbol."""
    matched: tuple[int, ...] = ()
    """Only for a copy."""
    infix: Items | None = None
    """The one that has been written."""
    entry: Items | None = None
    """None while the base is read."""

    def read(self, item: Item) -> list[_Way]:
        if self.entry is not None:
            return [(self._replace(entry=(*self.entry, item)), ())]
        if item == DIVIDE:
            return [(self._replace(earlier=frozenset(), entry=()), ())] if self._has_longest_match() else []
        if isinstance(item, Operation):
            return [(self._replace(held=(*self.held, item)), ()) if self.match is None else (self, (item,))]
        if self.match is not None:
            return self._matching(item, self.match, ())
        waiting = _Preceding(self.site, self._stepped(self.earlier | {0}, item))
        ways: list[_Way] = [(waiting, (*self.held, item))]
        if self.site.placement.is_copy:
            ways += self._matching(item, 0, self.held)
        for infix in self.site.infixes:
            ways += self._replace(infix=infix)._matching(item, 0, _inserted(infix, self.held))
        return ways

    def _stepped(self, states: frozenset[int], item: Owned) -> frozenset[int]:
        return frozenset([self.site.placement.pattern.step(state, item.symbol) for state in states]) - {DEAD}

    def _matching(self, item: Owned, state: int, written: Items) -> list[_Way]:
        match, earlier = self.site.placement.pattern.step(state, item.symbol), self._stepped(self.earlier, item)
        if match == DEAD or match in earlier:
            return []
        _check_length(self.site, self.matched)
        matched = (*self.matched, item.symbol) if self.site.placement.is_copy else ()
        return [(self._replace(earlier=earlier, match=match, held=(), matched=matched), (*written, item))]

    def _has_longest_match(self) -> bool:
        finals = self.site.placement.pattern.finals
        return (self.match or 0) in finals and finals.isdisjoint(self.earlier)

    def end(self) -> Items | None:
        if self.entry is None:
            return None
        if self.infix is not None:
            return () if self.entry == self.infix else None
        if not self.site.placement.is_copy:
            return (*self.held, *self.entry)
        place, copied = _copied_in(self.entry)
        symbols = (*map(ord, self.site.placement.joiner), *self.matched)
        if not copied.form.accepts(symbols):
            return None
        copy = [Owned(symbol, copied.filter_bits) for symbol in symbols]
        return (*self.held, *self.entry[:place], *copy, *self.entry[place + 1 :])


class _OwnForm(NamedTuple):
    """Checks a FORM before any infix from outside has gone into it."""

    form: Dfa
    state: int = 0

    def read(self, item: Item) -> list[_Way]:
        state = self.form.step(self.state, item.symbol) if isinstance(item, Owned) else self.state
        return [] if state == DEAD else [(_OwnForm(self.form, state), (item,))]

    def end(self) -> Items | None:
        return () if self.state in self.form.finals else None


_Frame = _Following | _Preceding | _OwnForm
_Way = tuple[_Frame, Items]
"""A frame after it has read something, and what it writes."""

Frames = tuple[_Frame, ...]
"""Outermost first."""


class Unread(NamedTuple):
    """What one frame has written, and those outside it have yet to read."""

    item: Item
    frames: int
    """How many of these there are."""


Queue = tuple[Item | Unread, ...]
"""What is left to write. No frame opens or closes until it is empty."""


def read(frames: Frames, item: Item) -> list[tuple[Frames, Queue]]:
    """The ways to go on, as by `advanced`. A bracket other than `END` has at most one, and writes no symbol."""
    if isinstance(item, Operation):
        if isinstance(item.tie, Site):
            frame = _Following(item.tie) if item.tie.direction == "following" else _Preceding(item.tie)
            return [((*frames, frame), ())]
        if item.tie is Mark.OWN_FORM and item.action == "open":
            ((_, form),) = item.stretches
            return [((*frames, _OwnForm(form)), ())]
        if item.tie is Mark.OWN_FORM or item == END:
            rest = frames[-1].end() if frames else None  # A walk tries `END` wherever another of its runs may.
            return [] if rest is None else advanced(frames[:-1], _for(len(frames) - 1, rest))
    return advanced(frames, _for(len(frames), (item,)))


def advanced(frames: Frames, queue: Queue, *, to_the_end: bool = False) -> list[tuple[Frames, Queue]]:
    """With nothing unread before the first symbol. The guesses of nested frames would multiply beyond that."""
    found, agenda = [], [(frames, queue)]
    budget = Budget()
    while agenda:
        budget.spend()
        frames, queue = agenda.pop()
        stops = Unread if to_the_end else (Unread, Owned)
        place = next((place for place, one in enumerate(queue) if isinstance(one, stops)), None)
        if place is None or not isinstance(first := queue[place], Unread):
            found.append((frames, queue))
            continue
        level = first.frames - 1
        for frame, written in frames[level].read(first.item):
            after = (*frames[:level], frame, *frames[level + 1 :])
            agenda.append((after, (*queue[:place], *_for(level, written), *queue[place + 1 :])))
    return found


def _for(frames: int, items: Items) -> Queue:
    return tuple([Unread(item, frames) for item in items]) if frames else items


def read_through(frames: Frames, items: Items) -> list[tuple[Frames, Items]]:
    """The ways to read some things, each with all that it writes."""
    ways: list[tuple[Frames, Queue]] = [(frames, ())]
    for item in items:
        started = ((after, written + more) for before, written in ways for after, more in read(before, item))
        ways = [way for start in started for way in advanced(*start, to_the_end=True)]
    return cast("list[tuple[Frames, Items]]", ways)


def spelled(frames: Frames, items: Items) -> list[tuple[Frames, str]]:
    """The same, with just the symbols."""
    return [(after, "".join(map(chr, _symbols(written)))) for after, written in read_through(frames, items)]


def _inserted(infix: Items, brackets: Items) -> Items:
    """An infix among the brackets between two symbols: outside both the signs that end there and those that begin."""
    seam = depth = 0
    for count, bracket in enumerate(brackets, 1):
        assert isinstance(bracket, Operation)
        if bracket.action in ("open", "watch"):
            depth += 1
        elif bracket.action in ("close", "drop") and depth:
            depth -= 1
        elif bracket.action != "add" and not depth:
            seam = count
    return (*brackets[:seam], *infix, *brackets[seam:])


def _symbols(items: Items) -> tuple[int, ...]:
    return tuple([item.symbol for item in items if isinstance(item, Owned)])


def _copied_in(entry: Items) -> tuple[int, Copied]:
    ties = (item.tie if isinstance(item, Operation) else None for item in entry)
    return next((place, tie) for place, tie in enumerate(ties) if isinstance(tie, Copied))


def _check_length(site: Site, copied: tuple[int, ...]) -> None:
    if len(copied) > LIMITS.word_length:
        raise NotRegularError(site.rule, grows=False, how=COPIES_WITHOUT_END)
