"""The links that lexc entries become."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from itertools import zip_longest

from morphls.formalisms.lexc.splitter import Splitter
from morphls.formalisms.lexc.tree import Entry, LexcFile, Word
from morphls.formalisms.xerox.unfolding import classes_of
from morphls.fst.runtime.flags import Flag
from morphls.fst.transducers.transducer import Transducer
from morphls.lexicons.continuation.links import Link, Symbols
from morphls.text.place import Place

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
WEIGHT = re.compile(rf"weight:[ \t]*(?P<number>{_NUMBER})?(?P<rest>[.,][0-9])?")


@dataclass(slots=True, eq=False)
class EntryLink(Link):
    """An entry, or one step of an entry that is a regular expression."""

    file: LexcFile
    entry: Entry
    heading: Word

    @property
    def place(self) -> Place:
        return Place(self.file, self.entry.start, self.entry.end)

    @property
    def lexicon_place(self) -> Place:
        return Place(self.file, self.heading.start, self.heading.end)


def weight_in(gloss: str) -> float | None:
    """Of a gloss such as `weight: 2.5`; None if it has no number that can be read."""
    found = WEIGHT.search(gloss)
    weight = float(found["number"]) if found and found["number"] else math.inf
    return weight if abs(weight) < 1e38 else None


def _weight(entry: Entry) -> float:
    return (entry.gloss and weight_in(entry.gloss)) or 0.0


def flags_of(splitter: Splitter, upper: Symbols, lower: Symbols) -> tuple[Flag, ...]:
    """A flag is obeyed in both directions, on whichever side it stands."""
    above, below = ([splitter.flags[symbol] for symbol in side if symbol in splitter.flags] for side in (upper, lower))
    if above == below:
        return tuple(above)
    pairs = zip_longest(upper, lower, fillvalue="")
    return tuple(splitter.flags[symbol] for pair in pairs for symbol in dict.fromkeys(pair) if symbol in splitter.flags)


def plain_link(splitter: Splitter, file: LexcFile, heading: Word, entry: Entry) -> EntryLink:
    upper, lower = splitter.split(entry.upper), splitter.split(entry.lower)
    flags = flags_of(splitter, upper, lower) if "@" in entry.upper or "@" in entry.lower else ()
    return EntryLink(upper, lower, flags, entry.continuation, heading.text, _weight(entry), file, entry, heading)


def unfolded(
    transducer: Transducer, file: LexcFile, heading: Word, entry: Entry
) -> tuple[EntryLink, dict[str, list[EntryLink]]]:
    """The link into a regular expression, and a class for each of its states."""

    def link(upper: Symbols, lower: Symbols, flags: tuple[Flag, ...], target: str, weight: float) -> EntryLink:
        return EntryLink(upper, lower, flags, target, heading.text, weight, file, entry, heading)

    classes = classes_of(transducer, f"{entry.start} {file.source.path}", entry.continuation, link)
    return link((), (), (), next(iter(classes)), _weight(entry)), classes
