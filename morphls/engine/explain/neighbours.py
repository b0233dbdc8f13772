"""The words of a grammar that are most like a text that is none."""

from __future__ import annotations

from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from unicodedata import normalize

from morphls.engine.explain.relaxation import relaxation_of
from morphls.engine.parsing import WordParser
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.network import Network
from morphls.limits import LimitError, checkpoint

_MOST_SLIPS = 4_000
_MOST_NAMES = 5_000
_MOST_LEMMAS = 3
_MOST_WORDS = 4


def neighbours(parser: WordParser, text: str) -> list[tuple[str, str]]:
    """Words with a reading each, nearest first: those one slip of the finger away, and forms of similar lemmas."""
    readings: dict[str, str] = {}
    for word in _slips(parser, text):
        checkpoint()
        with suppress(LimitError):
            if found := parser.branch.analyze(word):
                readings[word] = min(found)
    slips = get_close_matches(text, readings, _MOST_WORDS, 0)
    for lemma in _lemmas(parser, text):
        with suppress(LimitError):
            readings = {
                word: reading for reading, word in sorted(parser.paradigm(lemma, None), reverse=True)
            } | readings
    nearest = dict.fromkeys([*slips, *get_close_matches(text, readings, _MOST_WORDS, 0.4)])
    return [(word, readings[word]) for word in islice(nearest, _MOST_WORDS)]


def _slips(parser: WordParser, text: str) -> list[str]:
    pairs = parser.machine.pairs
    letters = sorted({pairs.symbols.texts[symbol] for _, symbol in pairs.sides[2:]} | {""})
    near = dict.fromkeys([text.lower(), text.capitalize()])
    if not isinstance(parser.lexicon.morphotactics.network, Network):  # Each word then needs a network of its own.
        return [word for word in near if word not in (text, "")]
    for index in range(len(text), -1, -1):
        head, tail = text[:index], text[index:]
        near[head + tail[1:2] + tail[:1] + tail[2:]] = None
        near |= dict.fromkeys(head + letter + rest for letter in letters for rest in (tail, tail[1:]))
        if len(near) > _MOST_SLIPS:
            break
    return [word for word in islice(near, _MOST_SLIPS) if word not in (text, "")]


def _lemmas(parser: WordParser, text: str) -> list[str]:
    """Those whose form starts the text, longest first, and then those whose name resembles it."""
    stems = [
        (-end, morph.name)
        for start, morph, end in relaxation_of(parser).paired(parser, normalize("NFD", text))
        if start == 0 and end > 1 and isinstance(morph, Entry) and not morph.entry_class.is_affix
    ]
    similar = get_close_matches(text, names_like(parser, text), _MOST_LEMMAS)
    return list(dict.fromkeys([*(name for _, name in sorted(stems)), *similar]))[:_MOST_LEMMAS]


def names_like(parser: WordParser, text: str) -> list[str]:
    """The names of entries, or in a large lexicon those that start most like a text."""
    names = list(dict.fromkeys(parser.entries.names))
    for length in range(1, len(text) + 1):
        start = text[:length].casefold()
        if len(names) <= _MOST_NAMES or not (fewer := [name for name in names if name.casefold().startswith(start)]):
            break
        names = fewer
    return names[:_MOST_NAMES]
