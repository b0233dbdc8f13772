"""Offers lemmas, tags and words, in tests."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice, takewhile

from morphls.formalisms.morph.editor.hover.lexicon import paradigm
from morphls.formalisms.morph.editor.index import Index, header_of
from morphls.formalisms.morph.syntax import tree
from morphls.model.answers import Name, Offer

MOST_LEMMAS = 200


def lemmas(index: Index, typed: str) -> list[Offer]:
    """The first lemmas that start with what is typed, or would with its first letter in the other case."""
    lexicon = index.compilation.morphology.lexicon

    def starting(prefix: str) -> Iterator[str]:
        names = lexicon.names
        following = (names[at] for at in range(bisect_left(names, prefix), len(names)))
        return islice(takewhile(lambda name: name.startswith(prefix), following), 4 * MOST_LEMMAS)

    found = dict.fromkeys(name for prefix in (typed, typed[:1].swapcase() + typed[1:]) for name in starting(prefix))
    return [Offer(name, "lemma", _class_of(index, name), Name("lemma", name)) for name in islice(found, MOST_LEMMAS)]


def _class_of(index: Index, lemma: str) -> str:
    description = header_of(index.entries(lemma)[0]).description
    return next((one.text for one in description.walk() if isinstance(one, tree.Name)), "")


def tags(index: Index, before: str) -> list[Offer]:
    """What can follow the start of a reading, which ends in `+`: first in its paradigm, or else in any word."""
    pieces = before.split("+")[:-1]
    names = [name.text for _, name in index.tags.read(pieces) if name.space == "lemma"]
    morphology, following = index.compilation.morphology, dict[str, str]()
    cells = paradigm(index.compilation, names[0]) if len(names) == 1 else []
    found = [(cell.reading, ", ".join(cell.words)) for cell in cells]
    found = found or (morphology.paradigm("+".join(names)) if names else [])
    for reading, words in found:
        if reading.startswith(before):
            tag, more, _ = reading[len(before) :].partition("+")
            following[tag] = following.get(tag, "") if more else words
    known = index.tags.known
    return [
        Offer(tag, "tag" if tag in known else "lemma", words, known.get(tag))
        for tag, words in (following or dict.fromkeys(known, "")).items()
    ]


def spellings(index: Index, reading: str) -> list[Offer]:
    return [Offer(word, "word", reading) for word in index.compilation.morphology.generate(reading)]
