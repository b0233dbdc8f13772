"""A word grammar in outline: just the types that signs have at some paths, with no regard to how these go together.

An outline allows at least all that its signs allow. So where two outlines clash, their signs are sure to.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from operator import and_, or_
from typing import NamedTuple

from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import subsumes
from morphls.features.structure import Structure
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.limits import Budget

Path = tuple[str, ...]
Outline = tuple[int, ...]
"""The code of a type for each path that is followed."""

ANYTHING = -1
"""The code at a path that is not spelled out."""

_MOST_PATHS = 300
_DEEPEST = 4
_MOST_VERSIONS = 256
"""Of one rule, with its morphs filled in."""


def agree(first: Outline, second: Outline) -> bool:
    return all(map(and_, first, second))


def meet(first: Outline, second: Outline) -> Outline:
    return tuple(map(and_, first, second))


def either(first: Outline | None, second: Outline) -> Outline:
    return second if first is None else tuple(map(or_, first, second))


class RuleOutline(NamedTuple):
    """Each value in a rule is a cell. Paths that share their value have the same cell."""

    codes: list[int]
    """Of each cell."""
    mother: tuple[int, ...]
    """The cell at each path."""
    daughters: list[tuple[int, ...]]

    def told(self, sign: Sequence[int], outline: Outline) -> RuleOutline | None:
        """With more known of its mother or of a daughter; None if that clashes."""
        codes = self.codes[:]
        for cell, code in zip(sign, outline, strict=True):
            codes[cell] &= code
        return self._replace(codes=codes) if all(codes) else None

    def outline(self, sign: Sequence[int]) -> Outline:
        return tuple(map(self.codes.__getitem__, sign))


class Outlines:
    """The rules that can apply at all, each narrowed to what the morphs and the other rules can give it."""

    def __init__(self, grammar: WordGrammar, morphs: Mapping[EntryClass, Sequence[Structure]]) -> None:
        self._signature, self._budget = grammar.signature, Budget("joins")
        self._morphs = list(dict.fromkeys(one for structures in morphs.values() for one in structures))
        rules = [one for rule in grammar.combinations for one in rule.alternatives]
        self.built = 0
        """The code of all the types that rules build."""
        for rule in rules:
            self.built |= rule.code
        tagged = [tag for word in grammar.words for tag in word.tags if not isinstance(tag, str)]
        self.paths = list(dict.fromkeys([(), *tagged, *self._spelled_paths([*rules, *self._morphs])]))
        of_morphs = list(dict.fromkeys(map(self.of, self._morphs)))
        versions = [self._of_rule(version) for rule in rules for version in self._with_morphs(rule)]
        self.rules = self._narrowed(versions, of_morphs)
        self.signs = [*of_morphs, *(rule.outline(rule.mother) for rule in self.rules)]
        """Every sign lies within one of these."""

    def of(self, sign: Structure) -> Outline:
        """Of a structure's first root."""
        ends = _followed(sign, 0, self.paths)
        return tuple([ANYTHING if rest else sign.nodes[node][0] for node, rest in ends])

    def _spelled_paths(self, structures: Iterable[Structure]) -> list[Path]:
        """The shortest of those that lead to anything but text."""
        text, found = self._signature.languages.code, dict[Path, None]()
        for structure in structures:
            agenda: list[tuple[Path, int]] = [((), root) for root in structure.roots]
            for path, node in agenda:
                code, arcs, _, _ = structure.nodes[node]
                if not subsumes(text, code):
                    found[path] = None
                if len(path) < _DEEPEST:
                    agenda += [((*path, feature), child) for feature, child in arcs]
                    self._budget.spend(len(arcs))
        return sorted(found, key=len)[:_MOST_PATHS]

    def _with_morphs(self, rule: Structure) -> list[Structure]:
        """A rule once for each morph that it takes, since that may say what the other daughters hand to the mother."""
        places = [place for place, root in enumerate(rule.roots) if not rule.nodes[root][0] & self.built]
        versions = [rule]
        if len(places) == len(rule.roots) - 1:  # It takes nothing but morphs.
            return versions
        for place in places:
            fitting = [morph for morph in self._morphs if rule.may_unify(rule.roots[place], morph)]
            if len(versions) * len(fitting) <= _MOST_VERSIONS:
                filled = (self._filled(version, place, morph) for version in versions for morph in fitting)
                versions = [version for version in filled if version is not None]
        return versions

    def _filled(self, rule: Structure, place: int, morph: Structure) -> Structure | None:
        self._budget.spend(len(rule.nodes))
        graph = Graph.of(self._signature, rule)
        try:
            graph.add([graph.roots[place]], morph)
        except Clash:
            return None
        return graph.freeze(goals=False)

    def _of_rule(self, rule: Structure) -> RuleOutline:
        cells: dict[tuple[int, Path], int] = {}
        mother, *daughters = (
            tuple([cells.setdefault(end, len(cells)) for end in _followed(rule, root, self.paths)])
            for root in rule.roots
        )
        return RuleOutline([ANYTHING if rest else rule.nodes[node][0] for node, rest in cells], mother, daughters)

    def _narrowed(self, rules: Sequence[RuleOutline], morphs: Iterable[Outline]) -> list[RuleOutline]:
        """Offers each sign to each daughter, until no rule's mother can be anything new."""
        asked = [[rule.outline(daughter) for daughter in rule.daughters] for rule in rules]
        offered: list[list[Outline | None]] = [[None for _ in rule.daughters] for rule in rules]
        narrowed: dict[int, RuleOutline] = {}

        def offer(sign: Outline) -> set[int]:
            """The rules for which it is something new."""
            takers = set()
            for number, daughters in enumerate(asked):
                self._budget.spend(len(daughters))
                for place, daughter in enumerate(daughters):
                    if agree(daughter, sign):
                        before = offered[number][place]
                        offered[number][place] = either(before, meet(daughter, sign))
                        if offered[number][place] != before:
                            takers.add(number)
            return takers

        agenda = deque(sorted({number for morph in morphs for number in offer(morph)}))
        while agenda:
            number = agenda.popleft()
            rule = _with_daughters(rules[number], offered[number])
            if rule is not None and rule != narrowed.get(number):
                narrowed[number] = rule
                agenda += sorted(offer(rule.outline(rule.mother)).difference(agenda))
        return list(narrowed.values())


def _with_daughters(rule: RuleOutline, daughters: Sequence[Outline | None]) -> RuleOutline | None:
    for cells, outline in zip(rule.daughters, daughters, strict=True):
        told = None if outline is None else rule.told(cells, outline)
        if told is None:
            return None
        rule = told
    return rule


def _followed(structure: Structure, root: int, paths: Iterable[Path]) -> list[tuple[int, Path]]:
    """For each path, the last node on it that is spelled out, and the features that are left there."""
    arcs: dict[int, dict[str, int]] = {}
    ends = []
    for path in paths:
        node, depth = root, 0
        for feature in path:
            if node not in arcs:
                arcs[node] = dict(structure.nodes[node][1])
            if feature not in arcs[node]:
                break
            node, depth = arcs[node][feature], depth + 1
        ends.append((node, path[depth:]))
    return ends
