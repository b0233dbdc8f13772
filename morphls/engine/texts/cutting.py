"""Cuts text into words as one grammar would have them, and looks them up.

White space cuts a text into chunks. Each distinct chunk is worked on once and kept as a `Piece`, so a frequent word
costs one look into a dictionary.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, compress, count, filterfalse
from operator import attrgetter, or_
from typing import NamedTuple, TypeVar

from morphls.engine.texts.characters import (
    APOSTROPHES,
    HYPHENS,
    JOINERS,
    Atom,
    Sort,
    atoms,
    has_letter,
    has_unspaced,
    spellings,
)
from morphls.engine.texts.vocabulary import Readings, Vocabulary
from morphls.limits import LIMITS, checkpoint

T = TypeVar("T")

_MOST_KEPT = 300_000
_MOST_ATOMS = 16
_MOST_CHUNKS = 6
"""In one word."""
_PLAIN_PUNCTUATION = '.,;:!?()[]"«»„“”…'
_LINE_END = "\0"
_BLANKS = " \u200b\u1361"
"""With the zero-width space and the Ethiopic word space."""


class Token(NamedTuple):
    text: str
    readings: Readings
    """Sorted, of all its spellings."""
    is_word: bool
    """Whether it has a letter. Numbers and punctuation do not count towards the share of known words."""
    has_space_after: bool = True


_token: Callable[[tuple[str, Readings, bool, bool]], Token] = partial(tuple.__new__, Token)
"""In half the time that `Token` takes."""


class Piece:
    __slots__ = ("known", "may_follow", "shown", "text", "tokens", "words")

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens: Sequence[Token] = ()
        self.words = self.known = 0
        self.may_follow = False
        """Whether it may stand after a space in a word of several chunks."""
        self.shown = ""
        """Free for the caller, to keep what it prints."""


LINE_END = Piece("\n")


class _Pieces(dict[str, Piece]):
    """By chunk. A new piece is empty at first, as it is quicker to fill many at once."""

    def __init__(self) -> None:
        self[_LINE_END] = LINE_END
        self.empty: list[Piece] = []

    def __missing__(self, chunk: str) -> Piece:
        piece = self[chunk] = Piece(chunk)
        self.empty.append(piece)
        return piece


class Cutter:
    def __init__(self, vocabulary: Vocabulary, on_new: Callable[[list[Piece]], None] | None = None) -> None:
        self._vocabulary, self._on_new = vocabulary, on_new
        self._inside = set(vocabulary.letters)
        """The characters other than letters that may be in a word."""
        for marks in (APOSTROPHES, HYPHENS):
            if not self._inside.isdisjoint(marks):
                self._inside.update(marks)
        if not vocabulary.has_spaces:
            self._inside.discard(" ")
        self._marks: dict[str, Token] = {}
        self._forget()

    def _forget(self) -> None:
        self._pieces = _Pieces()
        self._readings: dict[str, Readings] = {}
        self._goes_on: dict[str, bool] = {}

    def pieces(self, text: str) -> list[Piece]:
        """Of whole lines in NFC, with `LINE_END` after each. No word runs over the end of a line."""
        if len(self._pieces) + len(self._readings) + len(self._goes_on) > 2 * _MOST_KEPT:
            self._forget()
        chunks = text.replace(_LINE_END, " ").replace("\n", f" {_LINE_END} ").split()
        found = list(map(self._pieces.__getitem__, chunks))
        self._fill_new()
        return self._with_long_words(found) if " " in self._inside else found

    def _fill_new(self) -> None:
        """Most chunks are a word of letters alone, with at most one mark after it. They take a short way."""
        pieces = self._pieces.empty
        cores = [piece.text.strip(_PLAIN_PUNCTUATION) for piece in pieces]
        plain = _plain_words(cores)
        self._look_up(plain)
        readings = self._readings
        for piece, core in zip(pieces, cores, strict=True):
            chunk = piece.text
            found = readings[core] if core in plain else None
            if found is not None and chunk == core:
                piece.tokens, piece.words, piece.known = (_token((chunk, found, True, True)),), 1, bool(found)
            elif found is not None and chunk[:-1] == core and (found or chunk[-1] not in self._inside):
                piece.tokens = (_token((core, found, True, False)), self._mark(chunk[-1]))
                piece.words, piece.known = 1, bool(found)
            else:
                self._fill(piece, _around(chunk, core) if found else self._cut(chunk))
        if " " in self._inside:
            self._find_followers(pieces)
        if self._on_new:
            self._on_new(pieces)
        self._pieces.empty = []

    def _mark(self, text: str) -> Token:
        if text not in self._marks:
            self._marks[text] = Token(text, self._known(text), False)
        return self._marks[text]

    def _fill(self, piece: Piece, texts: Sequence[str]) -> None:
        checkpoint()
        piece.tokens = self._tokens(texts)
        words = [token for token in piece.tokens if token.is_word]
        piece.words, piece.known = len(words), sum([bool(token.readings) for token in words])

    def _look_up(self, words: Iterable[str]) -> None:
        _answer_new(words, self._readings, self._ask, _all_readings)

    def _ask(self, words: list[str]) -> list[Readings]:
        """What is too long to be a word is unknown, and no fault."""
        if max(map(len, words), default=0) > LIMITS.word_length:
            words = [word if len(word) <= LIMITS.word_length else "\u2603" * 9 for word in words]
        return self._vocabulary.readings(words)

    def _known(self, word: str) -> Readings:
        if word not in self._readings:
            self._look_up([word])
        return self._readings[word]

    def _tokens(self, texts: Sequence[str]) -> list[Token]:
        found = []
        for text, following in zip(texts, [*texts[1:], " "], strict=True):
            if text.strip(_BLANKS):
                found.append(Token(text, self._known(text), has_letter(text), not following.strip(_BLANKS)))
        return found

    # Within a chunk

    def _cut(self, chunk: str) -> list[str]:
        """Into the fewest tokens among the ways that leave the fewest atoms unknown."""
        parts = atoms(chunk)
        costs, ends = [(0, 0)] * (len(parts) + 1), [0] * len(parts)
        for start in reversed(range(len(parts))):
            is_unknown = parts[start].sort is not Sort.OTHER and not self._known(parts[start].text)
            best = (costs[start + 1][0] + is_unknown, costs[start + 1][1] + 1, -start - 1)
            for end in self._word_ends(parts, start):
                best = min(best, (costs[end][0], costs[end][1] + 1, -end))
            costs[start], ends[start] = best[:2], -best[2]
        tokens, start = [], 0
        while start < len(parts):
            tokens.append(Atom("".join([part.text for part in parts[start : ends[start]]]), parts[start].sort))
            start = ends[start]
        return self._with_unknown_words_whole(tokens)

    def _word_ends(self, parts: Sequence[Atom], start: int) -> list[int]:
        """Those of the known words of several atoms. One that is known without its last stop does not take the stop."""
        texts: list[str] = []
        for part in parts[start : start + _MOST_ATOMS]:
            if part.sort is Sort.OTHER and part.text[0] not in self._inside:
                break
            texts.append(texts[-1] + part.text if texts else part.text)
        if len(texts) < 2 or texts[0] == " ":
            return []
        self._look_up(texts)
        found = []
        for length, text in enumerate(texts[1:], 2):
            last = parts[start + length - 1]
            ends_in_stop = last.sort is Sort.OTHER and last.text not in JOINERS
            if self._readings[text] and not (ends_in_stop and self._readings[texts[length - 2]]):
                found.append(start + length)
        return found

    def _with_unknown_words_whole(self, tokens: list[Atom]) -> list[str]:
        found: list[Atom] = []
        for token in tokens:
            if found and token.sort is Sort.UNSPACED is found[-1].sort and self._are_unknown(found[-1], token):
                token = Atom(found.pop().text + token.text, Sort.UNSPACED)
            elif len(found) > 1 and self._is_one_word(found[-2], found[-1].text, token):
                joiner = found.pop()
                token = Atom(found.pop().text + joiner.text + token.text, Sort.LETTERS)
            found.append(token)
        return [token.text for token in found]

    def _are_unknown(self, *tokens: Atom) -> bool:
        return not any(self._readings.get(token.text) for token in tokens)

    def _is_one_word(self, left: Atom, joiner: str, right: Atom) -> bool:
        """In a language whose words have such a mark, an unknown word may too. A capital after a hyphen starts anew."""
        if len(joiner) > 1 or joiner not in JOINERS or joiner not in self._inside:
            return False
        if not (left.text[-1].isalpha() or not left.text[-1].isascii()) or not left.sort is right.sort is Sort.LETTERS:
            return False
        if joiner in HYPHENS and (right.text[0].isupper() or not right.text[0].isalpha()):
            return False
        return not (self._known(left.text) and self._known(right.text))

    # Words of several chunks

    def _find_followers(self, pieces: Sequence[Piece]) -> None:
        """Where any noun can take a clitic after a space, this spares a look-up of each two chunks in a row."""
        bare = [piece.text.rstrip(_PLAIN_PUNCTUATION) for piece in pieces]
        follows: dict[str, bool] = {}
        _answer_new({*bare, *(piece.text for piece in pieces)}, follows, self._vocabulary.may_follow, or_)
        for piece, text in zip(pieces, bare, strict=True):
            piece.may_follow = follows[text] or follows[piece.text] or not text

    def _try_beginnings(self, texts: Iterable[str]) -> None:
        _answer_new(texts, self._goes_on, self._ask_for_more, or_)

    def _ask_for_more(self, texts: list[str]) -> list[bool]:
        longest = LIMITS.word_length - 1
        return self._vocabulary.go_on([text[:longest] for text in texts])

    def _with_long_words(self, pieces: list[Piece]) -> list[Piece]:
        starts = compress(count(), map(attrgetter("may_follow"), pieces[1:]))
        last = {start: pieces[start].tokens[-1].text for start in starts if pieces[start].tokens}
        self._try_beginnings(set(last.values()))
        longest = self._longest({start: text for start, text in last.items() if self._goes_on[text]}, pieces)
        joined, done = {}, 0
        for start, end in sorted(longest.items()):
            if start >= done:
                joined[start, end], done = " ".join([piece.text for piece in pieces[start:end]]), end
        found, done = [], 0
        for (start, end), text in joined.items():
            found += [*pieces[done:start], self._pieces[text]]
            done = end
        self._fill_new()
        return found + pieces[done:]

    def _longest(self, beginnings: dict[int, str], pieces: list[Piece]) -> dict[int, int]:
        """For the pieces at which a known word of several begins, where the longest such word ends."""
        found = {}
        for length in range(2, _MOST_CHUNKS + 1):
            beginnings = {
                start: f"{text} {pieces[start + length - 1].text}"
                for start, text in beginnings.items()
                if start + length <= len(pieces) and pieces[start + length - 1].may_follow
            }
            words = {start: text.rstrip(_PLAIN_PUNCTUATION) for start, text in beginnings.items()}
            self._look_up({*words.values(), *beginnings.values()})
            for start, word in words.items():
                if self._readings[word] or self._readings[beginnings[start]]:
                    found[start] = start + length
            self._try_beginnings(beginnings.values())
            beginnings = {start: text for start, text in beginnings.items() if self._goes_on[text]}
        return found


def _plain_words(texts: Iterable[str]) -> set[str]:
    """Those that are one atom of letters."""
    words = set(filter(str.isalpha, texts))
    return set(filterfalse(has_unspaced, words)) if has_unspaced("".join(words)) else words


def _around(chunk: str, core: str) -> list[str]:
    """A known word with the punctuation on either side of it."""
    before, _, after = chunk.partition(core)
    return [*(atom.text for atom in atoms(before)), core, *(atom.text for atom in atoms(after))]


def _answer_new(
    words: Iterable[str], answers: dict[str, T], ask: Callable[[list[str]], list[T]], joined: Callable[[T, T], T]
) -> None:
    """Ask about all spellings of the words that have no answer yet, in two batches, and join each word's answers."""
    new = list(filterfalse(answers.__contains__, words))
    if not new:
        return
    found = dict(zip(new, ask(new), strict=True))
    varying = [word for word in new if not (word.islower() and word.isalpha()) or "ʼ" in word]
    others = [spellings(word)[1:] for word in varying]
    if any(others):
        owners = [word for word, these in zip(varying, others, strict=True) for _ in these]
        for word, answer in zip(owners, ask(list(chain.from_iterable(others))), strict=True):
            if answer:
                found[word] = joined(found[word], answer)
    answers.update(found)


def _all_readings(some: Readings, more: Readings) -> Readings:
    return tuple(sorted({*some, *more})) if some else more
