"""Which morph of a word expresses which of its tags."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.engine.derivation import Derivation
from morphls.engine.morphology import Morphology
from morphls.engine.texts.readings import tags_in, word_class
from morphls.features.structure import Structure
from morphls.lexicons.unification.derivation import Word
from morphls.lexicons.unification.grammar import WordType, tags_of

_Tag = tuple[tuple[str, ...], int, tuple[str, ...]]
"""A path in a word, the node there, and what the reading prints for it."""


def morph_tags(morphology: Morphology, derivation: Derivation) -> list[list[str]]:
    """For each morph. The word class is left out, as glosses do not show it."""
    if derivation.word is None:
        return _by_entries(derivation)
    return _by_features(morphology, derivation, derivation.word)


def _by_entries(derivation: Derivation) -> list[list[str]]:
    """Continuation classes often have a tag in one entry and its letters in the next, which then takes it."""
    kept = set(tags_in(derivation.reading))
    uppers = [""] * len(derivation.morphs)
    for piece in derivation.uppers:
        uppers[piece.morph] += "".join([symbol for symbol in piece.symbols if not symbol.startswith("@")])
    found: list[list[str]] = []
    is_after_stem = False
    for morph, upper in zip(derivation.morphs, uppers, strict=True):
        tags = [tag for tag in tags_in(upper) if tag in kept]
        is_after_stem = is_after_stem or morph.is_stem
        if tags and is_after_stem:
            tags, is_after_stem = tags[1:] if word_class(tags[0]) else tags, False
        found.append(tags)
    silent = [not derivation.surface_of(number) for number in range(len(found))]
    for number, morph in enumerate(derivation.morphs):
        if morph.is_stem or silent[number] or uppers[number]:
            continue
        near = [*_silent_run(silent, range(number - 1, -1, -1)), *_silent_run(silent, range(number + 1, len(found)))]
        for other in [one for one in near if found[one]][:1]:
            found[number], found[other] = found[other], []
    return found


def _silent_run(silent: Sequence[bool], numbers: range) -> Iterator[int]:
    for number in numbers:
        if not silent[number]:
            return
        yield number


def _by_features(morphology: Morphology, derivation: Derivation, word: Word) -> list[list[str]]:
    """A tag belongs to the affixes whose entries restrict its value. One that a rule gives goes to a spare affix."""
    affixes = [number for number, morph in enumerate(derivation.morphs) if not morph.is_stem]
    tags = next(filter(None, (_tags(morphology, word, one) for one in morphology.grammar.words)), [])
    if tags and len(tags[0][2]) == 1 and word_class(tags[0][2][0]) and _is_first(word, tags):
        tags = tags[1:]
    owners = [[number for number in affixes if _expresses(morphology, word, number, tag)] for tag in tags]
    sounding = [number for number in affixes if derivation.surface_of(number)]
    spare = [number for number in sounding if not any(number in these for these in owners)]
    stems = [number for number in range(len(word.morphs)) if number not in affixes]
    found: list[list[str]] = [[] for _ in word.morphs]
    for tag, these in zip(tags, owners, strict=True):
        is_inherent = any(_expresses(morphology, word, number, tag) for number in stems)
        if not these and not affixes:
            these = stems[-1:]
        elif not these and not is_inherent:
            these = spare[:1] or sounding[-1:] or affixes[-1:]
        for number in [one for one in these if one in sounding] or these[:1]:
            found[number] += tag[2]
    return found


def _is_first(word: Word, tags: Sequence[_Tag]) -> bool:
    """Whether no fixed tag stands before those that features give."""
    names = [morph.entry.name for morph in word.morphs if not morph.entry.entry_class.is_affix]
    return word.reading.startswith("+".join([*names, *tags[0][2]]))


def _tags(morphology: Morphology, word: Word, word_type: WordType) -> list[_Tag]:
    """Those that features give, if the word is of this type."""
    structure, hierarchy, labels = word.structure, morphology.grammar.signature.hierarchy, dict(word_type.labels)
    printed = [morph.entry.name for morph in word.morphs if not morph.entry.entry_class.is_affix]
    found = []
    for tag in word_type.tags:
        if isinstance(tag, str):
            printed.append(tag)
            continue
        node = structure.at(*tag)
        if node is None:
            return []
        code, _, value, _ = structure.nodes[node]
        texts: tuple[str, ...] = (value,) if isinstance(value, str) else ()
        if hierarchy.is_enum(code):
            texts = tags_of(hierarchy.show(code), tag[-1], labels)
        printed += texts
        if texts:
            found.append((tag, node, texts))
    return found if "+".join(printed) == word.reading else []


def _expresses(morphology: Morphology, word: Word, number: int, tag: _Tag) -> bool:
    """Whether the morph has the word's value, and its entry does not leave that wholly open."""
    path, node, _ = tag
    morph, structure = word.morphs[number], word.structure
    root = structure.roots[morph.root]
    places = [
        own for own in _paths(structure, root) if _is_same(structure, structure.at(*own, start=root), node, own, path)
    ]
    hierarchy = morphology.grammar.signature.hierarchy
    for own in morphology.details.structures(morph.entry):
        for place in places:
            at = own.at(*place)
            if at is not None and not hierarchy.is_undecided(own.nodes[at][0]):
                return True
    return False


def _is_same(structure: Structure, own: int | None, node: int, path: Sequence[str], wanted: Sequence[str]) -> bool:
    if own is None:
        return False
    return own == node or (path[-1] == wanted[-1] and structure.nodes[own][0] == structure.nodes[node][0])


def _paths(structure: Structure, root: int) -> list[tuple[str, ...]]:
    """The shortest to each node under a root."""
    agenda: list[tuple[int, tuple[str, ...]]] = [(root, ())]
    seen = {root}
    for node, path in agenda:
        for feature, child in structure.nodes[node][1]:
            if child not in seen:
                seen.add(child)
                agenda.append((child, (*path, feature)))
    return [path for _, path in agenda[1:]]
