"""`open-tag`: a rule builds a word whose tag has no value, although one of its parts has a value for it.

This reads the chart of the word grammar, so its work grows with the classes of entry. A tag that a rule links to a
daughter is followed down to the rule where the link ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from morphls.features.display import show_value
from morphls.features.graph import Graph
from morphls.features.solver import branch, settle
from morphls.features.structure import Node, Structure
from morphls.formalisms.morph.checks.intentions import is_meant_to_differ
from morphls.formalisms.morph.checks.links import Descent, Path, linked_daughters, linking_fix, paths_in
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.fst.acceptors.components import reachable
from morphls.lexicons.unification.chart import Chart, Item, Lattice, NotRegularError
from morphls.lexicons.unification.grammar import Combination, WordGrammar, WordType
from morphls.lexicons.unification.network import Morphotactics
from morphls.limits import Budget, LimitError
from morphls.text.finding import Finding

_MOST_MORPHS = 4
"""In the words that are looked at where signs grow without end."""


class _Source(NamedTuple):
    """A part that has a value, and the way down to it."""

    descents: tuple[Descent, ...]
    item: Item
    path: Path

    @property
    def node(self) -> Node:
        structure = self.item.category.structure
        return structure.nodes[structure.at(*self.path) or 0]

    @property
    def is_affix(self) -> bool:
        return any(entry_class.is_affix for entry_class in self.item.entry_classes)


class _OpenTag(NamedTuple):
    word: WordType
    tag: Path
    path: Path
    """Where the tag is in the mother of the rule that fails to give it."""
    source: _Source
    is_linked: bool
    """Whether the rule takes it from a daughter, which never has a value."""


def check_tags(compilation: MorphCompilation) -> Iterator[Finding]:
    if compilation.may_lose_words:
        return
    morphotactics = compilation.morphology.morphotactics
    for open_tag in compilation.memo(("open tags", morphotactics), partial(_open_tags, morphotactics)):
        if open_tag.is_linked and compilation.lexicons.spoilt:
            continue  # An entry that is left out may give the value.
        source = open_tag.source
        if not is_meant_to_differ(compilation, source.item.entry_classes, _other_values(compilation, source)):
            yield _finding(compilation, open_tag)


def _other_values(compilation: MorphCompilation, source: _Source) -> list[str]:
    """The values of its enum that a part does not have."""
    hierarchy, code = compilation.environment.hierarchy, source.node[0]
    if not hierarchy.is_enum(code):
        return []
    enum = hierarchy.codes[hierarchy.parents[hierarchy.maximal(code)[0]][0]]
    return [hierarchy.show(value) for value in hierarchy.values(enum & ~code)]


def _open_tags(morphotactics: Morphotactics) -> list[_OpenTag]:
    grammar, morphs = morphotactics.grammar, morphotactics.morphs
    has_paths = any(isinstance(tag, tuple) for word in grammar.words for tag in word.tags)
    if not grammar.combinations or not has_paths or isinstance(morphotactics.forest, LimitError):
        return []
    with suppress(LimitError, NotRegularError):
        chart = morphotactics.chart
        if not isinstance(chart, Chart):
            chart = morphotactics.forests.chart(morphs, Lattice.bounded(list(morphs), _MOST_MORPHS))
        return _Search(grammar, chart).open_tags()
    return []


class _Search:
    def __init__(self, grammar: WordGrammar, chart: Chart) -> None:
        self._grammar, self._chart, self._hierarchy = grammar, chart, grammar.signature.hierarchy
        self._budget = Budget()
        self._daughters: dict[Item, dict[Combination, list[list[Item]]]] = {}
        self._giving: dict[Path, set[Combination]] = {}
        self._links: dict[tuple[Combination, Path], list[tuple[int, Path]]] = {}

    def open_tags(self) -> list[_OpenTag]:
        found: dict[tuple[Combination, Path], _OpenTag] = {}
        for word in self._grammar.words:
            for tag in (tag for tag in word.tags if isinstance(tag, tuple)):
                starts = [(item, tag) for item in self._chart.whole if self._is_open_word(word, item, tag)]
                for item, path in reachable(starts, self._linked_below):
                    for rule in self._daughters_of(item):
                        if (rule, path) not in found and (source := self._lost_value(item, rule, path)):
                            is_linked = bool(self._links_of(rule, path))
                            found[rule, path] = _OpenTag(word, tag, path, source, is_linked)
        return list(found.values())

    def _has_value(self, structure: Structure, path: Path, start: int = 0) -> bool:
        """A list of values counts, as it says that all of them are meant."""
        node = structure.at(*path, start=start)
        if node is None:
            return False
        code, _, value, _ = structure.nodes[node]
        return isinstance(value, str) or (self._hierarchy.is_enum(code) and not self._hierarchy.is_undecided(code))

    def _is_open_word(self, word: WordType, item: Item, tag: Path) -> bool:
        structure = item.category.structure
        if not item.ways or self._has_value(structure, tag):
            return False
        fitting = [one for one in word.alternatives if one.may_unify(0, structure) and not self._has_value(one, tag)]
        if not fitting or _names_enum(word, tag):
            return False
        self._budget.spend(16)
        graph = Graph.of(self._grammar.signature, structure)
        graphs = [done for joined in branch(graph, graph.roots[:1], fitting, None) for done in settle(joined)]
        if any(one.goals for one in graphs):  # A call that still waits may give the value.
            untagged = replace(word, tags=())
            graphs = [done for done, _ in untagged.finish(Graph.of(self._grammar.signature, structure))]
        return any(not self._has_value(one.freeze(), tag) for one in graphs)

    def _daughters_of(self, item: Item) -> dict[Combination, list[list[Item]]]:
        """For each rule that builds a sign, the signs that stand as each of its daughters."""
        if item not in self._daughters:
            found = self._daughters[item] = {}
            for rule in dict.fromkeys(way[0] for way in item.ways):
                found[rule], level = [], [item]
                while level:
                    ways = [way for part in level for way in part.ways if way[0] is rule]
                    self._budget.spend(1 + len(ways) // 8)
                    found[rule].insert(0, list(dict.fromkeys(way[2] for way in ways)))
                    level = list(dict.fromkeys(way[1] for way in ways if way[1] is not None))
        return self._daughters[item]

    def _links_of(self, rule: Combination, path: Path) -> list[tuple[int, Path]]:
        if (rule, path) not in self._links:
            self._links[rule, path] = linked_daughters(rule, path)
        return self._links[rule, path]

    def _linked_below(self, place: tuple[Item, Path]) -> Iterator[tuple[Item, Path]]:
        item, path = place
        for rule, daughters in self._daughters_of(item).items():
            for index, inner in self._links_of(rule, path):
                yield from ((daughter, inner) for daughter in daughters[index])

    def _lost_value(self, item: Item, rule: Combination, path: Path) -> _Source | None:
        """The part whose value a rule should probably pass up, unless the tag is plainly meant to be open."""
        if _names_enum(rule, path) or self._has_value(item.category.structure, path):
            return None
        linked = {index for index, _ in self._links_of(rule, path)}
        if linked and self._ever_gives(rule, path):
            return None
        sources = list(self._sources(item, rule, path, linked))
        if linked:  # Taking it from one daughter and not from another is what compounds do.
            if any(self._sources(item, rule, path, set(range(len(rule.daughters))) - linked)):
                return None
            sources = [source for source in sources if source.is_affix and len(source.descents) == 1]
        return max(sources, key=lambda source: (source.is_affix, source.path == path), default=None)

    def _ever_gives(self, rule: Combination, path: Path) -> bool:
        """Whether some sign that a rule builds has the value."""
        if path not in self._giving:
            signs = (item for item in self._chart.items if not item.category.missing)
            valued = (item for item in signs if self._has_value(item.category.structure, path))
            self._giving[path] = {way[0] for item in valued for way in item.ways}
        return rule in self._giving[path]

    def _sources(self, top: Item, top_rule: Combination, path: Path, passed_over: set[int]) -> Iterator[_Source]:
        """The highest parts that have a value for a path, nearest first and from right to left."""
        agenda: list[tuple[Item, Combination, tuple[Descent, ...]]] = [(top, top_rule, ())]
        seen = {top}
        for item, rule, above in agenda:
            for index, daughters in reversed(list(enumerate(self._daughters_of(item)[rule]))):
                if not above and index in passed_over:
                    continue
                descents = (*above, Descent(rule, index, tuple(one.category.structure for one in daughters)))
                for daughter in daughters:
                    self._budget.spend()
                    own = self._own_path(daughter, path)
                    if own is not None:
                        source = _Source(descents, daughter, own)
                        if self._is_lost(source, top, path):
                            yield source
                    elif daughter not in seen:
                        seen.add(daughter)
                        agenda += [(daughter, inner, descents) for inner in self._daughters_of(daughter)]

    def _own_path(self, item: Item, path: Path) -> Path | None:
        """Where a sign has a value for a path: there, or at one that ends alike, as `AGR.NUM` does for `NUM`."""
        structure = item.category.structure
        candidates = [path]
        if structure.at(*path) is None:
            candidates = [one for one in paths_in(structure, 0).values() if _end_alike(one, path)]
        return next((one for one in candidates if self._has_value(structure, one)), None)

    def _is_lost(self, source: _Source, top: Item, path: Path) -> bool:
        """Whether a part's value tells something that the word does not get in any other way."""
        rule, index, _ = source.descents[-1]
        code = source.node[0]
        if self._hierarchy.is_open(code) and _is_whole_enum(self._grammar, code):
            return False
        if source.path != path and top.category.structure.at(*source.path) is not None:
            return False  # It is another feature of the word, such as the number of a possessor.
        is_demanded = all(self._has_value(one, source.path, one.roots[1 + index]) for one in rule.alternatives)
        return source.is_affix or not is_demanded


def _end_alike(first: Path, second: Path) -> bool:
    length = min(len(first), len(second))
    return length > 0 and first[-length:] == second[-length:]


def _is_whole_enum(grammar: WordGrammar, code: int) -> bool:
    hierarchy = grammar.signature.hierarchy
    enums = hierarchy.parents[hierarchy.maximal(code)[0]]
    return any(hierarchy.codes[name] & hierarchy.enum_values == code for name in enums)


def _names_enum(declaration: Combination | WordType, path: Path) -> bool:
    """Whether a declaration itself says `[NUM num]`, and so that any value will do."""
    for structure in declaration.alternatives:
        node = structure.at(*path)
        origin = None if node is None else structure.origins[node]
        if origin and origin.place and not origin.is_implied and origin.place.anchor is declaration.place.anchor:
            return True
    return False


def _finding(compilation: MorphCompilation, open_tag: _OpenTag) -> Finding:
    word, tag, path, source, is_linked = open_tag
    rule, index, _ = source.descents[0]
    code, _, value, _ = source.node
    shown = show_value(compilation.environment.signature, code, value)
    own, feature = ".".join(source.path), ".".join(path)
    related = [(rule.daughters[index], f"has a value for `{own}`"), (word.place, "this `word` prints it")]
    part = "a part"
    for entry_class in source.item.entry_classes[:1]:
        entry = next(compilation.morphology.lexicon.of_class(entry_class))
        part = f"`{entry.name}`"
        related.append((compilation.lexicons.place(entry), f"`{own}` is `{shown}` here"))
    lacks = "takes it from a daughter that never has one" if is_linked else "does not pass it up"
    summary = f"nothing gives the tag `{'.'.join(tag)}` a value: {part} has one, but the rule `{rule.name}` {lacks}"
    notes = [
        "so the readings lack the tag"
        if isinstance(value, str)
        else "so each such word gets a reading for every value",
        f"hint: write `[{feature} #x]` on the mother and `[{own} #x]` on the daughter"
        + _if_meant(compilation, code, feature),
    ]
    fixes = () if is_linked else linking_fix(source.descents, path, source.path)
    return Finding("open-tag", rule.place, summary, "", tuple(related), tuple(notes), fixes, is_warning=True)


def _if_meant(compilation: MorphCompilation, code: int, feature: str) -> str:
    hierarchy = compilation.environment.hierarchy
    if not hierarchy.is_enum(code):
        return ""
    enum = hierarchy.parents[hierarchy.maximal(code)[0]][0]
    return f"; if every value is meant, write `[{feature} {enum}]` on the mother"
