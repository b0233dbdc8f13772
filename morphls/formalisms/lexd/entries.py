"""Reads the entries of lexd lexicons."""

from __future__ import annotations

import re
from functools import lru_cache

from morphls.formalisms.lexd.regex import read_regex
from morphls.formalisms.lexd.tokens import SPACES, read_symbol, read_tags, skip_spaces
from morphls.formalisms.lexd.tree import NO_TAGS, Fault, Segment, Word

_SEGMENT_END = re.compile(rf"[{SPACES}\]]|\Z").match


@lru_cache(1 << 17)
def read_entry(text: str, columns: int) -> tuple[Segment, ...]:
    """The segments of a line that has no comment. Lines are remembered, so that an edit reads only its own."""
    segments = []
    at = 0
    while at < len(text):
        segments.append(read_segment(text, at))
        at = segments[-1].end
        if text.startswith("]", at):
            raise Fault(at, at + 1, "this `]` closes nothing", "as a symbol it is written `\\]`")
        at = skip_spaces(text, at)
    if len(segments) != columns:
        summary = f"this entry has {counted_columns(len(segments))}, but its lexicon has {columns}"
        if len(segments) < columns:
            raise Fault(0, len(text), summary, "an empty column is written `:`")
        raise Fault(segments[columns].start, len(text), summary, "a space inside a form is written `\\ `")
    return tuple(segments)


def counted_columns(count: int) -> str:
    return "1 column" if count == 1 else f"{count} columns"


def read_segment(text: str, start: int, symbols: list[list[Word]] | None = None) -> Segment:
    """Read up to a space or `]`. If `symbols` is given, it gets those of each side with their places."""
    regex, at = read_regex(text, start) if text.startswith("/", start) else (None, start)
    sides: list[list[Word]] = [[]]
    tags = lost_tags = NO_TAGS
    has_tags = False
    while not _SEGMENT_END(text, at):
        if text[at] == "[":
            if has_tags:
                raise Fault(at, at + 1, "a side has only one list of tags", "write tags as `[a,b]`")
            lost_tags, has_tags = tags, True
            tags, at = read_tags(text, at)
        elif text[at] == ":":
            if len(sides) == 2:
                raise Fault(at, at + 1, "an entry has only one `:`", "as a symbol it is written `\\:`")
            sides.append([])
            has_tags = False
            at += 1
        elif regex:
            raise Fault(at, at + 1, "only tags can follow a regular expression", "a first `/` as a symbol is `\\/`")
        else:
            symbol, end = read_symbol(text, at)
            sides[-1].append(Word(symbol, at, end))
            at = end
    if symbols is not None:
        symbols += sides
    upper, lower = (tuple([word.text for word in side]) for side in (sides[0], sides[-1]))
    return Segment(upper, lower, start, at, tags, lost_tags, regex)


def placed_symbols(text: str, start: int, end: int) -> list[list[Word]]:
    """The symbols of the segment `text[start:end]`: one list for each side that is written."""
    sides: list[list[Word]] = []
    read_segment(text[start:end], 0, sides)
    return [[Word(word.text, start + word.start, start + word.end) for word in side] for side in sides]
