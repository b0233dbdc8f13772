"""What the tags of a reading foretell about the signs in its words.

The tags give the word's values, and the rules hand these down in outline. A chart that keeps only the signs which agree
with some prediction loses no word of that reading, and need not build the combinations that all other readings have.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

from morphls.features.structure import Structure
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.grammar import WordGrammar, WordType, tags_of
from morphls.lexicons.unification.outlines import ANYTHING, Outline, Outlines, Path, agree, either, meet
from morphls.limits import Budget


class Tag(NamedTuple):
    """One item in the `tags` of a word."""

    path: int
    """Its place in an outline."""
    printed: dict[tuple[str, ...], int] | None
    """All that it can print, each with the code of the values that do so. None for a string, which may be any."""

    def steps(self, text: str, start: int) -> list[tuple[int, int]]:
        """Each place at which it may end in a text such as `+N+PL`, with the values that it then has."""
        if self.printed is None:
            return [(end, ANYTHING) for end in range(start, len(text) + 1)]
        spelled = (("".join("+" + tag for tag in tags), code) for tags, code in self.printed.items())
        return [(start + len(own), code) for own, code in spelled if text.startswith(own, start)]


class WordOutline(NamedTuple):
    outline: Outline
    tags: list[Tag]

    def printing(self, text: str, budget: Budget) -> list[Outline]:
        """Its outline for each way to share out a text among its tags."""
        rows: list[dict[int, list[tuple[int, int]]]] = []
        places = {0}
        for tag in self.tags:
            rows.append({start: tag.steps(text, start) for start in places})
            places = {end for steps in rows[-1].values() for end, _ in steps}
            budget.spend(len(places))
        ways = {len(text): [self.outline]} if len(text) in places else {}
        for tag, row in zip(reversed(self.tags), reversed(rows), strict=True):
            later, ways = ways, {}
            for start, steps in row.items():
                found = (_with_value(way, tag.path, code) for end, code in steps for way in later.get(end, ()))
                ways[start] = list(dict.fromkeys(way for way in found if way[tag.path]))
                budget.spend(8 * len(ways[start]))
        return ways.get(0, [])


def _with_value(outline: Outline, path: int, code: int) -> Outline:
    return (*outline[:path], outline[path] & code, *outline[path + 1 :])


class Predictor:
    """Any method may raise `LimitError`."""

    def __init__(self, grammar: WordGrammar, morphs: Mapping[EntryClass, Sequence[Structure]]) -> None:
        self._hierarchy, self._outlines = grammar.signature.hierarchy, Outlines(grammar, morphs)
        self._mothers = [(rule, rule.outline(rule.mother)) for rule in self._outlines.rules]
        self.words = [outline for word in grammar.words for outline in self._word_outlines(word)]

    def _word_outlines(self, word: WordType) -> Iterator[WordOutline]:
        for alternative in word.alternatives:
            asked, possible = self._outlines.of(alternative), None
            for sign in self._outlines.signs:
                if agree(asked, sign):
                    possible = either(possible, meet(asked, sign))
            if possible is not None:
                yield WordOutline(possible, [self._tag(tag, possible, dict(word.labels)) for tag in word.tags])

    def _tag(self, tag: str | Path, word: Outline, labels: Mapping[str, str]) -> Tag:
        if isinstance(tag, str):
            return Tag(0, {(tag,): ANYTHING})
        hierarchy, path = self._hierarchy, self._outlines.paths.index(tag)
        if word[path] == ANYTHING or not hierarchy.is_enum(word[path]) or not hierarchy.values(word[path]):
            return Tag(path, None)
        printed: dict[tuple[str, ...], int] = {}
        for value in hierarchy.values(word[path]):
            tags = tags_of(hierarchy.show(value), tag[-1], labels)
            printed[tags] = printed.get(tags, 0) | value
        return Tag(path, printed)

    @property
    def combinations(self) -> int:
        """How many sequences of tags there would be if their values combined freely."""
        return sum(prod(len(tag.printed) for tag in word.tags if tag.printed) for word in self.words)

    def predict(self, texts: Iterable[str]) -> Predictions:
        """For the words whose tags are one of some texts, such as `+N+PL`."""
        budget, found = Budget("joins"), Predictions(self._outlines)
        words = [outline for text in texts for word in self.words for outline in word.printing(text, budget)]
        agenda = deque(outline for outline in words if found.add(outline, budget))
        while agenda:
            mother = agenda.popleft()
            if mother in found:
                budget.spend(len(self._mothers))
                agenda += [daughter for daughter in self._daughters(mother) if found.add(daughter, budget)]
        return found

    def _daughters(self, predicted: Outline) -> Iterator[Outline]:
        """Those that a rule may build in turn."""
        for rule, mother in self._mothers:
            told = rule.told(rule.mother, predicted) if agree(mother, predicted) else None
            if told is not None:
                yield from (told.outline(one) for one in told.daughters if told.codes[one[0]] & self._outlines.built)


class Predictions:
    """Outlines of which none lies within another of its type."""

    def __init__(self, outlines: Outlines) -> None:
        self._outlines = outlines
        self._by_type: dict[int, dict[Outline, None]] = {}

    def __contains__(self, outline: Outline) -> bool:
        return outline in self._by_type.get(outline[0], ())

    def add(self, outline: Outline, budget: Budget) -> bool:
        """Whether it allows anything new."""
        known = self._by_type.setdefault(outline[0], {})
        if outline in known:
            return False
        budget.spend(64 + 4 * len(known))
        for other in [other for other in known if agree(other, outline)]:
            common = meet(other, outline)
            if common == outline:
                return False
            if common == other:
                del known[other]
        known[outline] = None
        return True

    def allow(self, sign: Structure) -> bool:
        """Whether a sign, or the mother of a rule under way, may be part of a word."""
        outline = self._outlines.of(sign)
        groups = (group for code, group in self._by_type.items() if code & sign.code)
        return any(agree(outline, predicted) for group in groups for predicted in group)
