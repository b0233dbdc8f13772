"""The pairs of reading and word that one transducer has and another lacks.

Whether two transducers with cycles define the same relation is undecidable in general. Three steps settle the cases
that grammars give, and the rest is reported as undecided:

1. Paths that both transducers have, arc for arc and flag for flag, are dropped.
2. If many remain, so are those that the other transducer can follow with a bounded delay, however it aligns them.
3. What is left is listed shortest first, and each pair is looked up in the other transducer.

Other symbols are compared too: once both transducers know the same symbols, `UNKNOWN` is one more letter.
"""

from __future__ import annotations

from dataclasses import dataclass
from unicodedata import normalize

from morphls.fst.runtime.equivalence import Classes
from morphls.fst.runtime.flags import has_flags, texts_of, without_flags
from morphls.fst.runtime.graph import Graph, collector_paused
from morphls.fst.runtime.packed import Packed, pack
from morphls.fst.runtime.paths import shortest_first
from morphls.fst.runtime.symbols import UNKNOWN, UNKNOWN_SHOWN, Label
from morphls.fst.runtime.transducer import Transducer
from morphls.limits import LIMITS, Budget, LimitError

MOST_LISTED = 1_000_000
"""Without a limit, a difference is listed whole up to this size."""
SAMPLE = 100
"""How much of a larger one is listed."""

_FEW = 20_000
_DELAY = 40

_Follower = tuple[int, str, str]
"""A state of the other transducer, with the input and the output that it has yet to read."""


@dataclass(frozen=True)
class Missing:
    """Pairs of reading and word, shortest first. They hold `UNKNOWN` for any other symbol."""

    pairs: list[tuple[str, str]]
    has_more: bool = False
    """There are further pairs, which are not listed."""
    is_undecided: bool = False
    """The search ended without proof that there are no further pairs."""

    @property
    def is_empty(self) -> bool:
        """Whether it is certain that nothing is missing."""
        return not (self.pairs or self.has_more or self.is_undecided)

    def __add__(self, other: Missing) -> Missing:
        has_more, is_undecided = self.has_more or other.has_more, self.is_undecided or other.is_undecided
        return Missing(self.pairs + other.pairs, has_more, is_undecided)


@dataclass(frozen=True)
class Difference:
    lost: Missing
    gained: Missing


def difference(old: Transducer, new: Transducer, limit: int | None = None, *, weights: bool = False) -> Difference:
    """What `new` no longer generates and what it adds, at most `limit` pairs of each.

    With `weights`, a pair whose least weight has changed is both lost and gained.
    """
    if _are_identical(old.packed, new.packed):
        return Difference(Missing([]), Missing([]))
    with collector_paused():
        symbols = _symbols(old.packed) | _symbols(new.packed)
        old, new = (Transducer(_comparable(one.packed, symbols, weights)) for one in (old, new))
        both = Graph()
        starts = [old.packed.copy_into(both), new.packed.copy_into(both)]
        classes = Classes(both.rows, both.finals, starts)
        first, second = (classes.of[start] for start in starts)
        lost, gained = _unshared(both, classes, first, second), _unshared(both, classes, second, first)
        if not (old.packed.is_weighted or new.packed.is_weighted):
            return Difference(_missing(lost, old, new, limit), _missing(gained, new, old, limit))
        # A path that only one side has may undercut a shared one, which changes the pair for both.
        suspects = _union(lost, gained)
        return Difference(_missing(suspects, old, new, limit), _missing(suspects, new, old, limit))


def _are_identical(first: Packed, second: Packed) -> bool:
    return (first.alphabet, first.known, first.arrays) == (second.alphabet, second.known, second.arrays)


def accepted_difference(
    old: Transducer, new: Transducer, generated: Difference, limit: int | None = None, *, weights: bool = False
) -> Difference:
    """What is lost and gained in analysis alone, given the difference in what is `generated`."""
    if old.descriptive is None and new.descriptive is None:
        return Difference(Missing([]), Missing([]))
    analysed = difference(old.permissive, new.permissive, limit, weights=weights)
    lost = _beyond(analysed.lost, generated.lost, old, new, limit)
    return Difference(lost, _beyond(analysed.gained, generated.gained, new, old, limit))


def _beyond(analysed: Missing, generated: Missing, own: Transducer, other: Transducer, limit: int | None) -> Missing:
    listed = set(generated.pairs)
    pairs = [pair for pair in analysed.pairs if pair not in listed]
    if generated.has_more:
        pairs = [pair for pair in pairs if weights_of(other, *pair) or not weights_of(own, *pair)]
    room = len(pairs) if limit is None else limit - len(listed)
    return Missing(pairs[:room], analysed.has_more or len(pairs) > room, analysed.is_undecided)


def _symbols(packed: Packed) -> set[str]:
    """All that `UNKNOWN` might match in another transducer."""
    texts = {*packed.known, *(text for pair in texts_of(packed) for text in pair)}
    return {character for text in texts for character in normalize("NFC", text)}


def _comparable(packed: Packed, symbols: set[str], weights: bool) -> Packed:
    plain = packed.relabelled(lambda label: Label(*label.pair, label.weight if weights else 0.0))
    return Packed.of(plain, packed.known).spelt_out(symbols)


def _union(*parts: Packed) -> Packed:
    graph = Graph()
    start = graph.state()
    for part in parts:
        graph.link(start, part.unweighted().copy_into(graph))
    return pack(graph)


def _unshared(both: Graph, classes: Classes, mine: int, theirs: int) -> Packed:
    """The paths from one class that do not lead from the other. A negative class has no paths."""
    graph = Graph()
    for written in both.alphabet:
        graph.label(*written)
    places = [(mine, theirs)] if mine >= 0 and mine != theirs else []
    numbers = {place: graph.state() for place in places}
    for source, (mine, theirs) in enumerate(places):
        if classes.finals[mine] and not (theirs >= 0 and classes.finals[theirs]):
            graph.finals.add(source)
        row, other = classes.rows[mine], classes.rows[theirs] if theirs >= 0 else ()
        others = dict(zip(other[::2], other[1::2], strict=True))
        for label, target in zip(row[::2], row[1::2], strict=True):
            place = (target, others.get(label, -1))
            if place[0] != place[1]:
                if place not in numbers:
                    numbers[place] = graph.state()
                    places.append(place)
                graph.rows[source][label] = numbers[place]
    return pack(graph)


def _missing(suspects: Packed, own: Transducer, other: Transducer, limit: int | None) -> Missing:
    suspects = without_flags(suspects)
    count = suspects.path_count(MOST_LISTED + 1)
    if (count is None or count > _FEW) and _can_follow(suspects, own, other):
        suspects = _unfollowed(suspects, other.plain)
        count = suspects.path_count(MOST_LISTED + 1)
    is_listable = count is not None and count <= MOST_LISTED
    if limit is None:
        limit = MOST_LISTED if is_listable else SAMPLE
    found: dict[tuple[str, str], None] = {}
    budget = Budget()
    try:
        for upper, lower in shortest_first(suspects, with_unknown=True):
            reading, word = normalize("NFC", upper), normalize("NFC", lower)
            if (reading, word) in found or not _is_missing(own, other, reading, word):
                budget.spend(0 if is_listable else len(reading) + len(word))
            elif len(found) == limit:
                return Missing(list(found), has_more=True)
            else:
                found[reading, word] = None
    except LimitError:
        return Missing(list(found), is_undecided=True)
    return Missing(list(found))


def _can_follow(suspects: Packed, own: Transducer, other: Transducer) -> bool:
    """Following compares texts alone."""
    if own.packed.is_weighted or other.packed.is_weighted or has_flags(suspects) or has_flags(other.plain):
        return False
    return not any(_writes_or_drops_unknown(packed) for packed in (suspects, other.packed))


def _writes_or_drops_unknown(packed: Packed) -> bool:
    return any(pair.count(UNKNOWN) == 1 for pair in packed.pairs)


def _is_missing(own: Transducer, other: Transducer, reading: str, word: str) -> bool:
    theirs = weights_of(other, reading, word)
    if own.packed.is_weighted or other.packed.is_weighted or UNKNOWN in word + reading:
        return not weights_of(own, reading, word).items() <= theirs.items()
    return not theirs


def weights_of(transducer: Transducer, reading: str, word: str) -> dict[int, float]:
    """A pair's least weight, by how many of its other symbols are copied. It is empty if there is no such pair."""
    try:
        wanted, found = word, transducer.weighted_words(reading)
    except LimitError:
        wanted, found = reading, transducer.weighted_analyses(word)
    wanted = wanted.replace(UNKNOWN, UNKNOWN_SHOWN)
    return {
        text.count(UNKNOWN): weight for text, weight in found[::-1] if text.replace(UNKNOWN, UNKNOWN_SHOWN) == wanted
    }


def _unfollowed(suspects: Packed, other: Packed) -> Packed:
    """The suspects that `other` cannot follow. Where following grows too costly, it is given up and they stay."""
    graph = Graph()
    labels = [graph.label(*pair) for pair in suspects.pairs]
    places = [(0, frozenset({(0, "", "")}))]
    numbers = {places[0]: graph.state()}
    effort = LIMITS.steps + 50 * (len(suspects) + len(other))
    for source, (state, followers) in enumerate(places):
        if suspects.finals[state] and not any(other.finals[at] and not (a or b) for at, a, b in followers):
            graph.finals.add(source)
        for label, target in suspects.arcs(state):
            effort -= len(followers)
            place = (target, _follow(other, followers, *suspects.pairs[label]) if effort > 0 else frozenset())
            if place not in numbers:
                numbers[place] = graph.state()
                places.append(place)
            graph.rows[source][labels[label]] = numbers[place]
    return pack(graph)


def _follow(packed: Packed, followers: frozenset[_Follower], upper: str, lower: str) -> frozenset[_Follower]:
    """Give the followers more text, let them read all they can, and keep those that may yet go on."""
    stack = [(state, a + upper, b + lower) for state, a, b in followers if len(a) + len(b) <= _DELAY]
    seen = set(stack)
    waiting = set()
    while stack:
        follower = state, upper, lower = stack.pop()
        if not (upper or lower):
            waiting.add(follower)
            continue
        for label, target in packed.arcs(state):
            a, b = packed.pairs[label]
            if upper.startswith(a) and lower.startswith(b):
                if (following := (target, upper[len(a) :], lower[len(b) :])) not in seen:
                    seen.add(following)
                    stack.append(following)
            elif (upper.startswith(a) or a.startswith(upper)) and (lower.startswith(b) or b.startswith(lower)):
                waiting.add(follower)
    return frozenset(waiting)
