"""Classes of entry that no lexicon has yet: the other combinations of the values by which its entries differ."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from math import log
from typing import NamedTuple

from morphls.features.hierarchy import Hierarchy
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.classes import Describer, is_plain_header, sizes_of_open_classes
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.lexicons.unification.entries import EntryClass
from morphls.limits import LIMITS, checkpoint

_TRIES_FOR_EACH = 4
"""How many combinations are looked at for each that may be kept. The types rule many out."""
_UNSEEN = 0.3
"""How many entries a value counts as having if none has it."""

_Path = tuple[str, ...]


class CombinedKind(EntryClass):
    def __init__(self, description: str) -> None:
        super().__init__(is_affix=False, is_blocking=False, is_listed=True)
        self.description = description


class Combinations(NamedTuple):
    classes: dict[EntryClass, Sequence[Structure]]
    """The likeliest first."""
    is_complete: bool


class _Model(NamedTuple):
    structures: Sequence[Structure]
    entries: int
    """With none, it is the header of an empty lexicon."""


class _Choice(NamedTuple):
    rarity: float
    text: str
    """A path and its value; empty to leave the value open."""


def combinations(compilation: MorphCompilation) -> Combinations:
    """The more entries have each of its values, the likelier is a combination."""
    describer, hierarchy = Describer(compilation), compilation.environment.hierarchy
    by_type = _models_by_type(compilation)
    streams = [
        _descriptions(hierarchy, code, describer.gives(hierarchy.show(code)), models)
        for code, models in by_type.items()
    ]
    descriptions = heapq.merge(*streams)
    seen = {frozenset(model.structures) for models in by_type.values() for model in models if model.entries}
    found: dict[EntryClass, Sequence[Structure]] = {}
    for _, description in islice(descriptions, LIMITS.combinations * _TRIES_FOR_EACH):
        checkpoint()
        structures = describer.gives(description)
        if structures and frozenset(structures) not in seen:
            if len(found) == LIMITS.combinations:
                return Combinations(found, is_complete=False)
            seen.add(frozenset(structures))
            found[CombinedKind(description)] = structures
    return Combinations(found, is_complete=next(descriptions, None) is None)


def _models_by_type(compilation: MorphCompilation) -> dict[int, list[_Model]]:
    lexicons = compilation.lexicons
    found: dict[int, list[_Model]] = {}
    for kind, entries in sizes_of_open_classes(compilation).items():
        structures = lexicons.morphs[kind]
        if kind.key.name is None and len({structure.code for structure in structures}) == 1:
            found.setdefault(structures[0].code, []).append(_Model(structures, entries))
    used = {kind.key.header for kind in lexicons.lexicon.entry_classes if isinstance(kind, KeyedClass)}
    for unit, header in lexicons.headers.items():
        if unit not in used and is_plain_header(unit):
            for structure in header.structures:
                found.setdefault(structure.code, [_Model([structure], 0)])
    return found


def _descriptions(
    hierarchy: Hierarchy, code: int, bare: Sequence[Structure], models: Sequence[_Model]
) -> Iterator[tuple[float, str]]:
    """Those of one type, each with its rarity, which rises. `bare` is what the type says by itself."""
    paths = dict.fromkeys(path for structure in bare for path in _enum_paths(hierarchy, structure))
    axes = [choices for path in paths if (choices := _choices(hierarchy, path, bare, models))]
    start = -log(1 + sum(model.entries for model in models)) + sum(axis[0].rarity for axis in axes)
    queue = [(start, tuple(0 for _ in axes), 0)]
    while queue:
        rarity, taken, first_free = heapq.heappop(queue)
        features = ", ".join(filter(None, (axis[at].text for axis, at in zip(axes, taken, strict=True))))
        yield rarity, f"{hierarchy.show(code)} & [{features}]" if features else hierarchy.show(code)
        for index in range(first_free, len(axes)):
            axis, at = axes[index], taken[index]
            if at + 1 < len(axis):
                following = (*taken[:index], at + 1, *taken[index + 1 :])
                heapq.heappush(queue, (rarity + axis[at + 1].rarity - axis[at].rarity, following, index))


def _enum_paths(hierarchy: Hierarchy, structure: Structure) -> Iterator[_Path]:
    """One for each node that is of an enum."""
    agenda: list[tuple[int, _Path]] = [(0, ())]
    seen = {0}
    for node, path in agenda:
        if hierarchy.is_enum(structure.nodes[node][0]):
            yield path
        for feature, child in structure.nodes[node][1]:
            if child not in seen:
                seen.add(child)
                agenda.append((child, (*path, feature)))


def _choices(hierarchy: Hierarchy, path: _Path, bare: Sequence[Structure], models: Sequence[_Model]) -> list[_Choice]:
    """The commonest first. There are none for a feature that all entries leave to their affixes."""
    allowed = _values_at(path, bare)
    counts: Counter[int] = Counter()
    for model in models:
        counts[_values_at(path, model.structures) or allowed] += model.entries or 1
    if set(counts) == {allowed} and any(model.entries for model in models):
        return []
    weights = dict.fromkeys(hierarchy.values(allowed), _UNSEEN) | counts
    total, choices = sum(weights.values()), []
    for values, weight in weights.items():
        text = "" if values == allowed else f"{'.'.join(path)} {hierarchy.show(values)}"
        choices.append(_Choice(-log(weight / total), text))
    return sorted(choices, key=lambda choice: choice.rarity)


def _values_at(path: _Path, structures: Sequence[Structure]) -> int:
    values = 0
    for structure in structures:
        if (node := structure.at(*path)) is not None:
            values |= structure.nodes[node][0]
    return values
