"""Tells from the first signs that the tags of the words will have far too many combinations.

Where each slot sets one tag, the first signs show only a few of the tags, and look harmless to `forecast`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from math import prod

from morphls.features.hierarchy import Hierarchy
from morphls.features.structure import Structure
from morphls.lexicons.unification.entries import EntryClass
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.limits import LIMITS

_FEWEST_COMBINATIONS = 32
"""From how many on the tags may be judged independent."""
_RARE = 16
"""A value in fewer than one of so many signs is one that the search has yet to follow up."""


def expected_tags(
    grammar: WordGrammar, morphs: Mapping[EntryClass, Sequence[Structure]], signs: Sequence[Structure]
) -> int:
    """How many combinations there will be if the tags that rules and affixes set go on combining freely; else 0."""
    hierarchy = grammar.signature.hierarchy
    written = [one for rule in grammar.combinations for one in rule.alternatives]
    written += [one for entry_class, structures in morphs.items() if entry_class.is_affix for one in structures]
    most = 0
    for word in grammar.words:
        paths = list(dict.fromkeys(tag for tag in word.tags if not isinstance(tag, str)))
        choices = _choices(hierarchy, {path[-1] for path in paths}, written)
        if choices > max(most, LIMITS.signs):
            rows = {tuple([_value(hierarchy, sign, path) for path in paths]) for sign in signs}
            most = choices if _combine_freely(rows) else most
    return most


def _choices(hierarchy: Hierarchy, features: set[str], written: Sequence[Structure]) -> int:
    """The combinations of some features, if those that are never set together are independent."""
    settings: dict[frozenset[str], set[frozenset[tuple[str, int]]]] = {}
    for structure in written:
        arcs = ((feature, structure.nodes[child][0]) for node in structure.nodes for feature, child in node[1])
        setting = frozenset(arc for arc in arcs if arc[0] in features and _is_value(hierarchy, arc[1]))
        settings.setdefault(frozenset(feature for feature, _ in setting), set()).add(setting)
    counted: set[str] = set()
    choices = 1
    for group in sorted(settings, key=lambda group: (len(group), sorted(group))):
        if group and counted.isdisjoint(group):
            counted |= group
            choices *= len(frozenset().union(*settings[group])) if len(group) == 1 else len(settings[group])
    return choices


def _combine_freely(rows: set[tuple[int, ...]]) -> bool:
    """Whether the columns that have several common values have these in most combinations."""
    varying: dict[int, set[int]] = {}
    for index, column in enumerate(zip(*rows, strict=True)):
        common = {value for value, count in Counter(column).items() if value and _RARE * count > len(rows)}
        if len(common) > 1:
            varying[index] = common
    usual = (row for row in rows if all(row[index] in common for index, common in varying.items()))
    combinations = len({tuple([row[index] for index in varying]) for row in usual})
    return combinations >= _FEWEST_COMBINATIONS and prod(map(len, varying.values())) <= 4 * combinations


def _value(hierarchy: Hierarchy, sign: Structure, path: tuple[str, ...]) -> int:
    """0 unless it is one enum value."""
    node = sign.at(*path)
    return sign.nodes[node][0] if node is not None and _is_value(hierarchy, sign.nodes[node][0]) else 0


def _is_value(hierarchy: Hierarchy, code: int) -> bool:
    return hierarchy.is_enum(code) and not hierarchy.is_open(code)
