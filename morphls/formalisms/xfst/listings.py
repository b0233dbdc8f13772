"""Reads transducers that are listed in text: as words, or as arcs in the AT&T or the Prolog format."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator

from morphls.formalisms.xerox.meaning import as_read_by
from morphls.formalisms.xerox.terms import MeaninglessError
from morphls.formalisms.xerox.tree import Dialect
from morphls.fst.transducers.listing import Listing, aligned
from morphls.fst.transducers.transducer import ANOTHER, OTHER, Label, Transducer

_IDENTITY, _UNKNOWN = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
_ATT = {"@0@": "", "@_EPSILON_SYMBOL_@": "", "@_SPACE_@": " ", "@_TAB_@": "\t", _IDENTITY: OTHER, _UNKNOWN: OTHER}
_PROLOG = {"0": "", "?": OTHER, "%0": "0", "%?": "?"}
_STRING, _WEIGHT = r'"((?:\\.|[^"\\])*)"', r"(?:, *([^()]+))?\)\."
_ARC = re.compile(rf"arc\([^,]+, *(\d+), *(\d+), *{_STRING}(?::{_STRING})?{_WEIGHT}")
_FINAL = re.compile(rf"final\([^,]+, *(\d+){_WEIGHT}")
_SYMBOL = re.compile(rf"symbol\([^,]+, *{_STRING}\)\.")


def listed(dialect: Dialect, form: str, text: str) -> Transducer:
    listing = Listing("0")
    lines = list(enumerate(text.split("\n"), 1))
    if form == "att":
        _read_att(listing, lines)
    elif form == "prolog":
        _read_prolog(listing, lines)
    else:
        for word in _words(text, form == "spaced-text", dialect):
            listing.path("0", word, "end")
        listing.final("end")
    return as_read_by(dialect, listing.transducer())


def _words(text: str, is_spaced: bool, dialect: Dialect) -> Iterator[list[Label]]:
    """In foma's spaced text, empty lines part the words, and a word may have an upper and a lower line."""
    if not is_spaced:
        yield from ([Label(letter, letter) for letter in line] for line in text.split("\n") if line)
    elif dialect is Dialect.FOMA:
        for block in filter(None, re.split(r"\n\s*\n", text.strip())):
            sides = [
                [_PROLOG.get(one, one) if "0" in one else one for one in line.split()] for line in block.split("\n")
            ]
            yield aligned(sides[0], sides[-1])
    else:
        yield from ([Label(one, one) for one in line.split()] for line in text.split("\n") if line.strip())


def _weight(text: str | None, line: int) -> float:
    try:
        weight = float(text or 0)
    except ValueError:
        weight = math.nan
    if not math.isfinite(weight):
        raise MeaninglessError(f"line {line} of this file has `{text}` for a weight")
    return weight


def _read_att(listing: Listing, lines: Iterable[tuple[int, str]]) -> None:
    for number, line in lines:
        if line == "--":
            raise MeaninglessError("this file holds several transducers")
        fields = line.split("\t") if "\t" in line else line.split()
        if len(fields) in (1, 2):
            listing.final(fields[0], _weight("".join(fields[1:]), number))
        elif len(fields) in (4, 5):
            upper, lower = (_ATT.get(one, one) for one in fields[2:4])
            if fields[2] == fields[3] == _UNKNOWN:
                lower = ANOTHER
            listing.path(fields[0], [Label(upper, lower)], fields[1], _weight("".join(fields[4:]), number))
        elif fields:
            raise MeaninglessError(f"line {number} of this file is not in the AT&T format")


def _prolog_symbol(text: str) -> str:
    return _PROLOG.get(text, re.sub(r"\\(.)", r"\1", text))


def _read_prolog(listing: Listing, lines: Iterable[tuple[int, str]]) -> None:
    for number, line in lines:
        if arc := _ARC.match(line):
            upper, lower = _prolog_symbol(arc[3]), _prolog_symbol(arc[4] or arc[3])
            if arc[3] == arc[4] == "?":
                lower = ANOTHER
            listing.path(arc[1], [Label(upper, lower)], arc[2], _weight(arc[5], number))
        elif final := _FINAL.match(line):
            listing.final(final[1], _weight(final[2], number))
        elif symbol := _SYMBOL.match(line):
            listing.symbols.add(_prolog_symbol(symbol[1]))
        elif line.strip() and not line.startswith(("network(", "#")):
            raise MeaninglessError(f"line {number} of this file is not in the Prolog format")
