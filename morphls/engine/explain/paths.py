"""Why a `Described` lexicon and its stages do not make a word: the paths that come nearest, and what stops each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any
from unicodedata import name as unicode_name
from unicodedata import normalize

from morphls.engine.analyser import Lattice
from morphls.engine.branch import Branch
from morphls.engine.derivation import Chain, Level, chains, levels_along, written
from morphls.engine.explain.misses import MOST_MISSES, Miss, said
from morphls.engine.explain.stages import fate
from morphls.engine.side import Side, Walks
from morphls.engine.speller import text_of
from morphls.engine.spelling import Move, Trail
from morphls.engine.strangers import Input
from morphls.limits import LimitError
from morphls.model.lexicon import Described, Paths, Piece, Step
from morphls.model.reasons import Reason
from morphls.model.stage import Ruled
from morphls.stages.forgiving import Bounded, forgiving

_MOST_FAULTS = 3
"""A path with more broken rules, barring flags and later stems than this is not near."""
_MOST_STEPS = 40_000
_MOST_ROUTES = 30
_MOST_CHAINS = 20

_Route = tuple[float, Sequence[Move]]


def _lightest(routes: Sequence[_Route]) -> list[_Route]:
    least = min((weight for weight, _ in routes), default=0)
    return [route for route in routes if route[0] == least]


class PathMisses:
    def __init__(self, branch: Branch) -> None:
        assert isinstance(branch.lexicon, Described)
        self._branch, self._lexicon = branch, branch.lexicon
        self._has_rules = any(isinstance(stage, Ruled) for stage in branch.below)
        self._forgiving = Side(branch.given_lexicon, [forgiving(stage) for stage in branch.below], "")
        self._bounded = cache(lambda most: Walks(Bounded(self._forgiving.stage, most)))

    def _bounds(self) -> range:
        return range(_MOST_FAULTS + 1 if self._has_rules else 1)

    def _routes(self, paths: Paths, texts: Iterable[str | None], most: int) -> list[_Route]:
        """The lightest ways along some paths that break at most so many rules."""
        speller = self._bounded(most).speller
        routes = [route for text in texts for route in islice(Trail(paths, speller, text).routes(), _MOST_ROUTES)]
        inner = Bounded(self._forgiving.stage, most).within
        return [
            (weight, [move._replace(taken=move.taken and inner(move.taken)) for move in moves])
            for weight, moves in _lightest(routes)
        ]

    def _misses(self, routes: Iterable[_Route], reading: Input | None, word: Input | None) -> list[Miss]:
        misses: dict[tuple[str, ...], Miss] = {}
        for _, moves in routes:
            chain = Chain(self._branch, [move.piece.morph for move in moves if move.piece and move.taken is None])
            below = self._judged(chain, moves)
            reasons = [*self._lexicon.objections(chain.path)]
            reasons += [objection.reason for level in below for objection in level.objections]
            attempt = chain.derivation(below, reading, word)
            if self._branch.above and not attempt.above:
                reasons += fate(self._branch.upper, chain.uppers)[1]
            if reasons and len(misses) < MOST_MISSES:
                miss = Miss(attempt.reading, tuple(reasons), None, attempt)
                misses.setdefault(tuple(reason.message for reason in reasons), miss)
        return list(misses.values())

    def _judged(self, chain: Chain, moves: Sequence[Move]) -> list[Level]:
        """The levels of a way through the forgiving stages, each with what its own rules have against it."""
        levels = levels_along(self._forgiving, self._forgiving.stage, chain.owned(moves))
        for number, stage in enumerate(self._branch.below):
            objections = stage.objections(levels[number].pairs) if isinstance(stage, Ruled) else ()
            levels[number] = Level(stage, levels[number].columns, tuple(objections))
        return levels

    # A word alone

    def word(self, word: str) -> list[Miss]:
        branch, given = self._branch, self._branch.input(word)
        text, network = normalize("NFD", given.text), branch.lexicon.whole_network
        assert network is not None
        best: list[_Route] = []
        with suppress(LimitError):
            for most in self._bounds():
                lattice = self._bounded(most).analyser(network).lattice(text, branch.lexicon, most and _MOST_STEPS)
                best = self._routes(self._lower_sides(lattice), [text], most) if lattice.ends else []
                if best and best[0][0] <= most:
                    break
        near = [route for route in best if route[0] <= _MOST_FAULTS]
        return self._misses(near, None, given) or self._unspelt(word, text)

    def _lower_sides(self, lattice: Lattice) -> Paths:
        """Each flag that bars the way weighs 1, and so does each stem but the first."""
        counts_stems = not self._branch.lexicon.is_all_strings
        arcs: dict[Any, list[tuple[Step, Any]]] = {}
        for point, row in lattice.useful().items():
            arcs[point] = []
            for morph, target in row:
                is_later_stem = counts_stems and point[0] > 0 and self._lexicon.is_stem(morph)
                arcs[point].append((self._lexicon.lower(morph)._replace(weight=float(is_later_stem)), target))
        return self._lexicon.counting_flags(Paths(lattice.start, arcs, frozenset(point for point, _ in lattice.ends)))

    def _unspelt(self, word: str, text: str) -> list[Miss]:
        for letter in text:
            if letter not in self._branch.letters:
                return [said(f"`{letter}` ({unicode_name(letter, f'U+{ord(letter):04X}')}) is in no word")]
        for other in (word.lower(), word.capitalize()):
            if other != word and self._branch.analyze(other):
                return [said(f"no sequence of entries spells it, but `{other}` is a word")]
        try:
            lattice = self._branch.analyser(text).beginnings(text, self._branch.lexicon)
        except LimitError:
            return [said("no sequence of entries spells it")]
        furthest = max(lattice.arriving, key=lambda point: point[0])
        if not furthest[0] or self._branch.lexicon.is_all_strings:
            return [said("no entry spells its beginning")]
        done, left = text[: furthest[0]], text[furthest[0] :]
        rest = f"nothing that can follow spells `{left}`" if left else "the word cannot end there"
        cited = self._branch.lexicon.cite(lattice.arriving[furthest][0][1])
        message = normalize("NFC", f"entries spell it as far as `{done}`, but {rest}")
        return [Miss("", (Reason(message, ((cited[1], "the last that fits"),) if cited else ()),))]

    # A reading, perhaps with a word

    def reading(self, word: str | None, reading: str) -> list[Miss]:
        branch, given = self._branch, self._branch.input(reading)
        every = list(branch.lexicon.paths(branch.matcher(given)))
        found = list(islice(chains(branch, map(branch.lexicon.obeying_flags, every)), _MOST_CHAINS))
        found += islice(chains(branch, every), _MOST_CHAINS)
        if not found:
            return [Miss("", (self._lexicon.unread(branch.matcher(given)),))]
        if word is None:
            return self._wordless(found, given)
        if misses := self._misses(self._nearest(found, branch.orders(word)), given, branch.input(word)):
            return misses
        return [self._other_spelling(found[0], word, given)]

    def _nearest(self, found: Sequence[Chain], texts: Sequence[str | None]) -> list[_Route]:
        """The best ways to pair some chains with a word, or with any."""
        best: list[_Route] = []
        with suppress(LimitError):
            for most in self._bounds():
                best = _lightest(
                    [route for chain in found for route in self._routes(self._counted(chain), texts, most)]
                )
                if best and best[0][0] <= most:
                    break
        return best

    def _counted(self, chain: Chain) -> Paths:
        pieces: list[Piece] = [self._lexicon.lower(morph)._replace(weight=0.0) for morph in chain.path]
        return self._lexicon.counting_flags(Paths.chain(pieces))

    def _wordless(self, found: Sequence[Chain], reading: Input) -> list[Miss]:
        """Why some entries have no surface form at all."""
        if reasons := list(self._unpaired(found[0])):
            return [Miss(reading.text, tuple(reasons[:1]))]
        misses = self._misses(self._nearest(found, [None]), reading, None)
        return misses or [Miss(reading.text, tuple(fate(self._branch.lower, found[0].lowers)[1]))]

    def _unpaired(self, chain: Chain) -> Iterator[Reason]:
        for first in self._branch.below[:1]:
            for piece in chain.lowers:
                place = chain.morphs[piece.morph].place
                for symbol in piece.symbols:
                    if text_of(symbol) and isinstance(first, Ruled) and not first.outputs(symbol):
                        places = ((place, "holds it"),) if place else ()
                        yield Reason(f"no feasible pair has `{symbol}` on its lexical side", places)

    def _other_spelling(self, chain: Chain, word: str, reading: Input) -> Miss:
        lexical = reading.result("".join(morph.form for morph in chain.morphs))
        places = {morph.place: f"gives `{morph.form}`" for morph in chain.morphs if morph.form and morph.place}
        is_two_level = all(isinstance(stage, Ruled) for stage in self._branch.below)
        outcome = "no feasible pairs bring that near to" if is_two_level else "the stages do not turn that into"
        reasons = [Reason(f"its lexical string is `{lexical}`, and {outcome} `{word}`", tuple(places.items()))]
        if not written(self._branch.lower, chain.lowers):
            for reason in (reason for miss in self._wordless([chain], reading)[:1] for reason in miss.reasons):
                reasons.append(reason._replace(message=f"it has no surface form at all: {reason.message}"))
        miss = Miss(reading.result(reading.text), tuple(reasons))
        return miss if is_two_level else replace(miss, attempt=next(chain.derivations(reading), None))
