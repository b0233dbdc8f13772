"""Finds what is suspicious in the entries of a run. Most entries are passed over by a search through all at once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from typing import Literal, NamedTuple

from morphls.formalisms.lexc.links import WEIGHT, weight_in
from morphls.formalisms.lexc.splitter import HIDDEN, Splitter
from morphls.formalisms.lexc.tree import Entry, LexcFile, Run, unescape
from morphls.formalisms.xerox.characters import UNSEEN, Twins, is_accent, script
from morphls.limits import checkpoint

Kind = Literal["tag", "ruled", "bracket", "accent", "unseen", "twin", "zero", "weight", "flag", "lone form"]

_WHOLE = re.compile(r"@[PNRDCU]\.[^@]+@|<[^<>\s]+>|\{[^{}\s]+\}|\[[^][\s]+\]")
_OPEN = re.compile(r"[+^][^\W_][\w/-]*")
_LONGER_TAG = re.compile(r"\n[A-Za-z0-9]+(?=[\n+]|$)")
_MAY_BE_LOWER_TAG = re.compile(r"[@<{\[^](?:(?<!\^)|%?[^\W\d_a-z])")
_MAY_LENGTHEN_TAG = re.compile(f"{HIDDEN}[A-Za-z0-9]")
_MAY_DECEIVE = re.compile(
    f"{UNSEEN.pattern}|[\u0300-\u036f](?<![^\\W_].)(?<![\u0300-\u036f].)|([\u0300-\u036f])\\1|>(?<!%>)"
)
_LATIN = "[A-Za-z\u00c0-\u0259]"
_MIXED = re.compile(f"{_LATIN}[\u0300-\u036f]*[\u0370-\u052f]|[\u0370-\u052f][\u0300-\u036f]*{_LATIN}")
_ZERO_IN_NUMBER = re.compile(r"0(?:(?<=[1-9]0)|(?<=%00)|(?<!%0)(?=[1-9]|%0))")
_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*)+")


class Note(NamedTuple):
    kind: Kind
    text: str
    start: int
    end: int


class Scanner:
    def __init__(self, splitter: Splitter, of_rules: frozenset[str]) -> None:
        """`of_rules` are the symbols of several characters that the rules know and the lexicons do not declare."""
        self._splitter = splitter
        longest_first = sorted(of_rules, key=len, reverse=True)
        self._of_rules = re.compile("|".join(map(re.escape, longest_first))) if of_rules else None
        styles = {symbol[0] for symbol in splitter.declared if any(map(str.isalnum, symbol[1:]))}
        self._styles = {*styles, *"@<{", *("" if styles & set("<[") else "+")}
        """The characters that begin tags in this grammar. Beside tags like `<n>`, a `+` joins words."""
        self._may_be_tag = re.compile(f"[{re.escape(''.join(sorted(self._styles & set('@<{[+^'))))}]")

    def notes(self, file: LexcFile) -> list[Note]:
        def work() -> list[Note]:
            found = []
            for lexicon in file.lexicons:
                for run, shift in lexicon.runs:
                    for kind, text, start, end in run.kept("notes", self, partial(self._scan, run)):
                        found.append(Note(kind, text, start + shift, end + shift))
                for entry in lexicon.expressions:
                    found += _weight(entry, file.source.text, 0)
            return sorted(found, key=lambda note: note.start)

        return file.kept("notes", self, work)

    def _scan(self, run: Run) -> list[Note]:
        checkpoint()
        upper, lower = self._splitter.columns(run)
        tagged = _lines(upper.text, self._may_be_tag, _MAY_LENGTHEN_TAG) | _lines(lower.text, _MAY_BE_LOWER_TAG)
        if self._of_rules:
            tagged |= _lines(unescape(lower.text), self._of_rules)
        found: list[Note] = []
        for entry in (run.entries[line] for line in tagged):
            for side, start in entry.sides():
                found += self._tags(entry, side, start)
        searches: list[tuple[re.Pattern[str], Callable[[str, int], Iterator[Note]]]] = [
            (_MAY_DECEIVE, _characters),
            (_ZERO_IN_NUMBER, self._zeros),
        ]
        if any("\u0370" <= symbol <= "\u052f" for symbol in upper.symbols | lower.symbols):
            searches.append((_MIXED, self._twins))
        for pattern, examine in searches:
            for line in _lines(upper.text, pattern) | _lines(lower.text, pattern):
                for side, start in run.entries[line].sides():
                    found += examine(side, start)
        return [*found, *self._whole_entries(run)]

    def _whole_entries(self, run: Run) -> Iterator[Note]:
        origin = run.entries[0].start
        for entry in run.entries:
            if entry.gloss:
                yield from _weight(entry, run.text, origin)
            if entry.upper != entry.lower:
                if "@" in entry.upper or "@" in entry.lower:
                    yield from self._one_sided_flags(entry)
            elif entry.upper and entry.lower_start == entry.start:
                end = entry.start + len(entry.upper)
                if run.text.find("\n", end - origin, entry.continuation_start - origin) >= 0:
                    yield Note("lone form", entry.upper, entry.start, end)

    def _one_sided_flags(self, entry: Entry) -> Iterator[Note]:
        """The text of a note is the side that has the flag."""
        splitter = self._splitter
        above, below = (splitter.flags.keys() & splitter.split(side) for side in (entry.upper, entry.lower))
        for name, lone, side, start in (
            ("upper", above - below, entry.upper, entry.start),
            ("lower", below - above, entry.lower, entry.lower_start),
        ):
            if lone:
                yield from (Note("flag", name, *word[1:]) for word in splitter.words(side, start) if word.text in lone)

    def _tags(self, entry: Entry, side: str, start: int) -> Iterator[Note]:
        is_lower = start == entry.lower_start and bool(entry.lower)
        symbols = [one or "0" for one in self._splitter.split(side)]
        loose = "".join([one if len(one) == 1 else "\n" for one in symbols])  # One character a symbol.
        found: dict[tuple[int, int], Kind] = {}
        for match in (*_WHOLE.finditer(loose), *_OPEN.finditer(loose)):
            if match[0][0] in self._styles and self._is_tag(match[0], entry, is_lower):
                found[match.span()] = "tag"
        if not is_lower:
            for match in _LONGER_TAG.finditer(loose):
                head = symbols[match.start()]
                if head[0] == "+" and head[-1].isalnum() and match[0][1:] not in entry.lower:
                    found[match.span()] = "tag"
        elif self._of_rules:
            for match in self._of_rules.finditer(loose):
                if not (match[0].isalnum() and match[0] in entry.upper):  # Else it is part of a name such as `TV2`.
                    found[match.span()] = "ruled"
        words = self._splitter.words(side, start) if found else []
        for (first, last), kind in found.items():
            yield Note(kind, "".join(symbols[first:last]), words[first].start, words[last - 1].end)

    def _is_tag(self, text: str, entry: Entry, is_lower: bool) -> bool:
        """It is none if its letters are part of the word, and the sign before them marks a boundary."""
        sign, letters = text[0], text[1:].rstrip(">")
        if sign == "+":
            return not is_lower and letters not in entry.lower
        if sign in "^<":
            lemma = unescape(entry.upper)
            is_boundary = is_lower and letters in lemma and text not in lemma
            if sign == "<":
                return not is_boundary and not (is_lower and self._splitter.declared.issuperset("<>"))
            return letters[0].isupper() and not is_boundary
        return True

    def _zeros(self, side: str, start: int) -> Iterator[Note]:
        """A number in which a `0` is not escaped. Zeros that only keep the two sides in step stand beside letters."""
        words = self._splitter.words(side, start)
        shapes = "".join(["0" if not one.text else "1" if one.text in "0123456789" else "x" for one in words])
        for number in re.finditer("[01]*1[01]*", shapes):
            for word in words[number.start() : number.end()]:
                if not word.text:
                    yield Note("zero", "", word.start, word.end)

    def _twins(self, side: str, start: int) -> Iterator[Note]:
        """The text of a note is the script of the rest of the word."""
        words = self._splitter.words(side, start)
        for word in _WORD.finditer("".join([one.text if len(one.text) == 1 else "\n" for one in words])):
            (usual, count), *others = Counter(filter(None, map(script, word[0]))).most_common() or [("", 0)]
            odd = [one for one in words[word.start() : word.end()] if script(one.text) not in ("", usual)]
            twins = [twin for one in odd if (twin := twin_of(one.text, usual))]
            if others and count > len(odd) == len(twins):
                for one in odd:
                    yield Note("twin", usual, one.start, one.end)


scanner_of = lru_cache(8)(Scanner)


@lru_cache(1024)
def twin_of(letter: str, wanted_script: str) -> str | None:
    return _twins().of(letter, wanted_script)


@cache
def _twins() -> Twins:
    return Twins(map(chr, [*range(0x41, 0x7B), *range(0xC0, 0x180), 0x259, *range(0x391, 0x520)]))


def _lines(text: str, *patterns: re.Pattern[str]) -> set[int]:
    """The numbers of the lines in which one of some patterns is found."""
    return {text.count("\n", 0, match.start()) for pattern in patterns for match in pattern.finditer(text)}


def _characters(side: str, start: int) -> Iterator[Note]:
    for match in _MAY_DECEIVE.finditer(side):
        at, character = match.end() - 1, match[0][-1]
        is_escaped = (at - len(side[:at].rstrip("%"))) % 2
        is_first_accent = is_accent(character) and not at  # A suffix may begin with its stem's accent.
        is_whole_form = side == character != ">"
        if not (is_escaped or is_first_accent or is_whole_form):
            kind: Kind = "bracket" if character == ">" else "accent" if is_accent(character) else "unseen"
            yield Note(kind, character, start + at, start + at + 1)


def _weight(entry: Entry, text: str, origin: int) -> Iterator[Note]:
    """One that cannot be read. `text` holds the entry, and begins at `origin`."""
    found = WEIGHT.search(entry.gloss)
    if found and (found["rest"] or weight_in(entry.gloss) is None):
        start = origin + text.index(f'"{entry.gloss}"', entry.continuation_start - origin) + 1
        yield Note("weight", entry.gloss[found.start() :], start + found.start(), start + len(entry.gloss))
