"""Words cut into morphs, each with its gloss, by the Leipzig Glossing Rules."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from math import prod
from typing import NamedTuple
from unicodedata import normalize

from morphls.engine.derivation import Derivation
from morphls.engine.morphology import Morphology
from morphls.engine.speller import text_of
from morphls.engine.texts.morph_tags import morph_tags
from morphls.engine.texts.readings import lemma_and_tags, word_class

_BOUNDARIES = re.compile(r"[-\s~=<>/]+")
"""A gloss may not hold these, as the two lines must have the same boundaries."""


class Label(str):
    """A grammatical category, which papers set in small capitals."""


Gloss = tuple[str, ...]
"""Labels and other text, to be joined with nothing between."""


class Glossed(NamedTuple):
    morphs: str
    gloss: Gloss


@dataclass
class _Segment:
    morph: int
    gloss: list[str]
    is_copy: bool = False
    letters: list[str | _Segment] = field(default_factory=list)
    """With its infixes."""

    @property
    def written(self) -> str:
        text = "".join([one if isinstance(one, str) else f"<{one.written}>" for one in self.letters])
        return text.strip("- ") or text


def of_reading(word: str, reading: str) -> Glossed:
    """Where the morphs are not known, the word stays whole.

    >>> "".join(of_reading("evler", "ev<n><pl>").gloss)
    'ev.PL'
    """
    lemma, tags = lemma_and_tags(reading)
    labels = _labels(tags[1:] if tags and word_class(tags[0]) else tags)
    return Glossed(word, tuple(_dotted([_plain(lemma), *labels])))


def of_derivation(morphology: Morphology, derivation: Derivation) -> Glossed:
    glosses = _glosses(morphology, derivation)
    runs: list[tuple[int, str]] = []
    for column in derivation.below[-1].columns:
        if text := text_of(column.output):
            runs.append((column.morph, runs.pop()[1] + text if runs and runs[-1][0] == column.morph else text))
    segments = _segments(derivation, _without_bare_affixes(runs, glosses), glosses)
    if not segments:  # The morphs are interwoven, as a root is with its pattern (rule 4C).
        parts = [part for gloss in glosses if gloss for part in (":", *gloss)]
        return Glossed(derivation.surface, tuple(parts[1:]))
    _add_silent_morphs(segments, glosses)
    morphs, gloss = segments[0].written, _with_infixes(segments[0])
    for before, segment in pairwise(segments):
        is_first_copy = before.is_copy and not any(derivation.morphs[n].is_stem for n in range(before.morph))
        is_last_copy = segment.is_copy and any(derivation.morphs[n].is_stem for n in range(segment.morph))
        boundary = "~" if is_first_copy or is_last_copy else "-"
        morphs += boundary + segment.written
        gloss += [boundary, *_with_infixes(segment)]
    return Glossed(normalize("NFC", morphs), tuple(gloss))


def _glosses(morphology: Morphology, derivation: Derivation) -> list[list[str]]:
    found = []
    for number, (morph, tags) in enumerate(zip(derivation.morphs, morph_tags(morphology, derivation), strict=True)):
        own = _own_gloss(derivation, number)
        if own is not None:
            parts = [Label(part) if part == part.upper() != part.lower() else part for part in _plain(own).split(".")]
            has_affixes = not all(one.is_stem for one in derivation.morphs)
            parts += [] if has_affixes else [label for label in _labels(tags) if label not in parts]
        elif morph.is_stem:
            parts = [_plain(morph.name), *_labels(tags)]
        elif derivation.word and not tags and derivation.surface_of(number):
            parts = list(_labels([morph.name]))
        else:
            parts = list(_labels(tags))
        found.append(_dotted(parts))
    return found


def _own_gloss(derivation: Derivation, number: int) -> str | None:
    if derivation.word is None:
        return None
    structure = derivation.word.structure
    node = structure.at("GLOSS", start=structure.roots[derivation.word.morphs[number].root])
    value = None if node is None else structure.nodes[node][2]
    return value if isinstance(value, str) and value and value.isprintable() else None


def _plain(text: str) -> str:
    return _BOUNDARIES.sub(".", text).strip(".") or text


def _labels(tags: Sequence[str]) -> list[Label]:
    return [Label(_plain(tag).upper()) for tag in tags]


def _dotted(parts: Sequence[str]) -> list[str]:
    """Person and number have no stop between them (rule 5)."""
    found = list(parts[:1])
    for before, part in pairwise(parts):
        found += [part] if before in ("1", "2", "3") and part in ("SG", "DU", "PL") else [".", part]
    return found


def _without_bare_affixes(runs: list[tuple[int, str]], glosses: Sequence[Sequence[str]]) -> list[tuple[int, str]]:
    """Letters that nothing glosses, such as a stem vowel from another lexicon, join their neighbour."""
    owner = next((morph for morph, _ in runs if glosses[morph]), 0)
    found: list[tuple[int, str]] = []
    for morph, text in runs:
        owner = morph if glosses[morph] and text.strip("- ") else owner
        found.append((owner, found.pop()[1] + text if found and found[-1][0] == owner else text))
    return found


def _segments(derivation: Derivation, runs: list[tuple[int, str]], glosses: Sequence[list[str]]) -> list[_Segment]:
    """A morph that stands inside another is its infix. There are none if morphs cross."""
    last = {morph: index for index, (morph, _) in enumerate(runs)}
    found: list[_Segment] = []
    unfinished: list[_Segment] = []
    for index, (morph, text) in enumerate(runs):
        if not unfinished or unfinished[-1].morph != morph:
            if any(segment.morph == morph for segment in unfinished):
                return []
            segment = _Segment(morph, list(glosses[morph]), derivation.morphs[morph].is_copy)
            if unfinished:
                unfinished[-1].letters.append(segment)
            else:
                found.append(segment)
            unfinished.append(segment)
        unfinished[-1].letters.append(text)
        if last[morph] == index:
            unfinished.pop()
    return found


def _all_in(segments: Sequence[str | _Segment]) -> list[_Segment]:
    return [
        one for segment in segments if isinstance(segment, _Segment) for one in (segment, *_all_in(segment.letters))
    ]


def _add_silent_morphs(segments: list[_Segment], glosses: Sequence[list[str]]) -> None:
    """The gloss of a morph without letters stands in brackets after that of the morph before it (rule 6)."""
    sounding = {segment.morph: segment for segment in _all_in(segments)}
    silent: dict[int, list[str]] = {}
    for morph, gloss in enumerate(glosses):
        if gloss and morph not in sounding:
            host = max((one for one in sounding if one < morph), default=min(sounding))
            silent.setdefault(host, []).extend([".", *gloss])
    for host, parts in silent.items():
        sounding[host].gloss += ["[", *parts[1:], "]"]


def _with_infixes(segment: _Segment) -> list[str]:
    """The gloss of an infix stands at the edge of its host that it is nearer to (rule 9)."""
    before: list[str] = []
    after: list[str] = []
    lengths = [len(one) if isinstance(one, str) else 0 for one in segment.letters]
    for index, infix in enumerate(segment.letters):
        if isinstance(infix, _Segment):
            is_early = sum(lengths[:index]) <= sum(lengths[index:])
            (before if is_early else after).extend(["<", *_with_infixes(infix), ">"])
    return [*before, *segment.gloss, *after]


def merged(alternatives: Sequence[Glossed]) -> Glossed:
    """The analyses of one word, with `/` between them: in each morph's gloss if that says the same, or else whole."""
    by_morph = [_split(one.gloss) for one in alternatives]
    if len({one.morphs for one in alternatives}) == 1 and len(set(map(len, by_morph))) == 1:
        columns = [list(dict.fromkeys(column)) for column in zip(*by_morph, strict=True)]
        if prod(map(len, columns)) == len(alternatives):
            return Glossed(alternatives[0].morphs, tuple([part for column in columns for part in _either(column)]))
    morphs = [one.morphs for one in alternatives]
    return Glossed(
        morphs[0] if len(set(morphs)) == 1 else "/".join(morphs), _slashed([one.gloss for one in alternatives])
    )


def _split(gloss: Gloss) -> list[Gloss]:
    """Into the glosses of morphs and the boundaries between them."""
    return [tuple(parts) for _, parts in groupby(gloss, lambda part: part in ("-", "~", "<", ">"))]


def _either(glosses: Sequence[Gloss]) -> Gloss:
    """Those that differ only in their brackets share what stands before these."""
    heads = {gloss[: gloss.index("[") + 1] if "[" in gloss else () for gloss in glosses}
    if len(heads) == 1 and (head := heads.pop()):
        return (*head, *_slashed([gloss[len(head) : -1] for gloss in glosses]), "]")
    return _slashed(glosses)


def _slashed(glosses: Sequence[Gloss]) -> Gloss:
    return tuple([part for gloss in glosses for part in ("/", *gloss)][1:])
