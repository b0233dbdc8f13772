"""Tells from the first signs that the tags of the words will have far too many combinations.

Where each slot gives one tag its value, the first signs have the later tags still open, and look harmless to `forecast`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod

from morphls.features.hierarchy import Hierarchy
from morphls.features.structure import Structure
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.grammar import WordGrammar

_FEWEST_COMBINATIONS = 32
"""From how many on the tags may be judged independent."""


def expected_tags(
    grammar: WordGrammar, morphs: Mapping[EntryClass, Sequence[Structure]], signs: Sequence[Structure]
) -> int:
    """How many combinations there will be if the tags that rules and affixes set go on combining freely; else 0."""
    hierarchy = grammar.signature.hierarchy
    written = [one for rule in grammar.combinations for one in rule.alternatives]
    written += [one for entry_class, structures in morphs.items() if entry_class.is_affix for one in structures]
    given, most = _given_values(hierarchy, written), 0
    for word in grammar.words:
        paths = list(dict.fromkeys(tag for tag in word.tags if not isinstance(tag, str)))
        if 2 ** len(paths) < _FEWEST_COMBINATIONS:
            continue
        rows = {tuple([_value(hierarchy, sign, path) for path in paths]) for sign in signs}
        if _combine_freely(rows):
            most = max(most, prod(len(given.get(path[-1], ())) or 1 for path in paths))
    return most


def _combine_freely(rows: set[tuple[int, ...]]) -> bool:
    """Whether the columns that have several values have them in most combinations."""
    counts = [len(set(column) - {0}) for column in zip(*rows, strict=True)]
    varying = [index for index, count in enumerate(counts) if count > 1]
    combinations = {values for row in rows if all(values := tuple([row[index] for index in varying]))}
    possible = prod(counts[index] for index in varying)
    return len(combinations) >= _FEWEST_COMBINATIONS and possible <= 4 * len(combinations)


def _value(hierarchy: Hierarchy, sign: Structure, path: tuple[str, ...]) -> int:
    """0 unless it is one enum value."""
    node = sign.at(*path)
    return sign.nodes[node][0] if node is not None and _is_value(hierarchy, sign.nodes[node][0]) else 0


def _is_value(hierarchy: Hierarchy, code: int) -> bool:
    return hierarchy.is_enum(code) and not hierarchy.is_open(code)


def _given_values(hierarchy: Hierarchy, structures: Sequence[Structure]) -> dict[str, set[int]]:
    """The single enum values that each feature has anywhere in some structures."""
    found: dict[str, set[int]] = {}
    for structure in structures:
        for feature, child in (arc for node in structure.nodes for arc in node[1]):
            if _is_value(hierarchy, code := structure.nodes[child][0]):
                found.setdefault(feature, set()).add(code)
    return found
