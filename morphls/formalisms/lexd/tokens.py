"""The smallest parts of a lexd line: spaces, names, symbols and lists of tags."""

from __future__ import annotations

import re
from functools import lru_cache
from unicodedata import category

from morphls.formalisms.lexd.tree import Choice, Fault, TagList, Word

SPACES = " \t\x0b\x0c\x1c-\x1f\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000"
"""For a character class. A no-break space is a letter to lexd."""
NAME = re.compile(rf"[^{SPACES}:?|()<>\[\]*+]+")
_GAP = re.compile(f"[{SPACES}]*")
_TAG = re.compile(rf"(?!\^)[^{SPACES},:?|()<>\[\]*+]+")
_CLOSERS = {"<": ">", "{": "}"}
_JOINERS = "\u200c\u200d\u0e33\u0eb3"
_SPACING_SIGNS = re.compile("[\u102b\u102c\u1038\u1062-\u1064\u1067-\u106d\u1083\u1087-\u108c\u108f\u109a-\u109c]")
"""Signs of Myanmar that Unicode does not join to the letter before them."""
_JAMO = re.compile(
    "[\u1100-\u115f][\u1100-\u11a7]|[\u1160-\u11a7][\u1160-\u11ff]|[\u11a8-\u11ff\uac00-\ud7a3][\u11a8-\u11ff]"
)
_CONJUNCT = re.compile(
    "[\u094d\u09cd\u0acd\u0b4d\u0c4d\u0d4d]\u200d?"
    "[\u0915-\u0939\u0995-\u09b9\u0a95-\u0ab9\u0b15-\u0b39\u0c15-\u0c39\u0d15-\u0d3a]$"
)


def skip_spaces(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


@lru_cache(4096)
def clings(character: str) -> bool:
    """Whether it is part of the letter before it, whatever that is."""
    return character in _JOINERS or (category(character)[0] == "M" and not _SPACING_SIGNS.match(character))


def letter_end(text: str, start: int) -> int:
    """The end of a letter with its marks (a grapheme cluster), which lexd takes for one symbol."""
    end = start + 1
    while end < len(text) and text[end] >= "\u0300":
        if not (clings(text[end]) or _JAMO.match(text, end - 1) or _CONJUNCT.search(text, start + 1, end + 1)):
            break
        end += 1
    return end


def read_symbol(text: str, start: int) -> tuple[str, int]:
    """The symbol that begins here, and its end."""
    first = text[start]
    if first in _CLOSERS:
        end = text.find(_CLOSERS[first], start) + 1
        if not end:
            summary = f"this `{first}` is never closed by `{_CLOSERS[first]}`"
            raise Fault(start, start + 1, summary, f"as a symbol it is written `\\{first}`")
        return text[start:end], end
    if first == "\\":
        start += 1
        if start == len(text):
            raise Fault(start - 1, start, "this `\\` escapes nothing", "as a symbol it is written `\\\\`")
    end = letter_end(text, start)
    return text[start:end], end


def written(symbol: str) -> str:
    """A symbol as a lexd entry has to spell it."""
    return "\\" + symbol if len(symbol) == 1 and symbol in " #:[]<{\\/" else symbol


def read_tags(text: str, start: int, allows_choices: bool = False) -> tuple[TagList, int]:
    """The list whose `[` stands here, and its end."""
    positive: list[Word] = []
    negative: list[Word] = []
    choices: list[Choice] = []
    at = start + 1
    while True:
        if allows_choices and text.startswith(("|", "^"), at):
            choice, at = _read_choice(text, at)
            choices.append(choice)
        else:
            is_negative = text.startswith("-", at)
            tag = _read_tag(text, at + 1 if is_negative else at, start)
            own, opposite = (negative, positive) if is_negative else (positive, negative)
            if any(other.text == tag.text for other in opposite):
                raise Fault(at, tag.end, f"this list has both `{tag.text}` and `-{tag.text}`")
            own.append(tag)
            at = tag.end
        if text.startswith("]", at):
            return TagList(tuple(positive), tuple(negative), tuple(choices)), at + 1
        if text.startswith(",", at):
            at += 1
        elif skip_spaces(text, at) > at:
            at = skip_spaces(text, at)
        else:
            raise _unexpected(text, at, start, "`,` or `]`")


def _read_tag(text: str, at: int, opening: int) -> Word:
    tag = _TAG.match(text, at)
    if tag is None:
        raise _unexpected(text, at, opening, "a tag")
    return Word(tag[0], *tag.span())


def _read_choice(text: str, start: int) -> tuple[Choice, int]:
    sign = text[start]
    if not text.startswith("[", start + 1):
        raise Fault(start, start + 1, f"expected a list of tags after `{sign}`", f"write `{sign}[a,b]`")
    tags, end = read_tags(text, start + 1)
    for tag in tags.negative:
        raise Fault(tag.start - 1, tag.end, f"a tag in `{sign}[…]` cannot be negated")
    return Choice(sign == "^", tags.positive), end


def _unexpected(text: str, at: int, opening: int, wanted: str) -> Fault:
    if at >= len(text):
        return Fault(opening, opening + 1, "this `[` is never closed by `]`", "as a symbol it is written `\\[`")
    if skip_spaces(text, at) > at:
        return Fault(at, at + 1, f"expected {wanted}, but found a space", "write tags as `[a,b]`")
    return Fault(at, at + 1, f"expected {wanted}, but found `{text[at]}`")
