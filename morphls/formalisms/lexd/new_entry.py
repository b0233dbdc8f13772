"""Writes a new lexd entry like an existing one."""

from __future__ import annotations

import re
from itertools import takewhile

from morphls.engine.guessing.guesser import Guess
from morphls.formalisms.lexd.entries import placed_symbols
from morphls.formalisms.lexd.tokens import written
from morphls.formalisms.lexd.tree import Entry, LexdFile, Lexicon, Word
from morphls.ide.texts.copying import Symbol, sides_like
from morphls.lexicons.continuation.links import is_tag
from morphls.model.new_entry import Neighbour, NewEntry, UnwritableError

_SYMBOL = re.compile(r"<[^>]*>|\{[^}]*\}|.")


def entry_like(lexd: LexdFile, offset: int, guess: Guess) -> NewEntry:
    lexicon = next((one for one in lexd.lexicons if one.start <= offset < one.end), None)
    if lexicon is None:
        raise UnwritableError("The entry that it is like stands in a pattern, and not in a `LEXICON`.")
    if lexicon.columns > 1:
        raise UnwritableError(
            f"An entry of `{lexicon.name.text}` has {lexicon.columns} columns, and one word shows only one of them."
        )
    model = next((one for one in lexicon.entries if one.start <= offset < one.end), None)
    if model is None or model.segments[0].regex:
        raise UnwritableError(f"It is like no single plain entry of `{lexicon.name.text}`.")
    return NewEntry(_line(lexd.span(model).text, guess), lambda: _neighbours(lexd, lexicon))


def _line(model: str, guess: Guess) -> str:
    """The lists of tags stay where they are."""
    sides = placed_symbols(model, 0, len(model))
    above, below = sides[0], sides[-1]
    form = _SYMBOL.findall(guess.form)
    upper, lower = sides_like(_symbols(model, above), _symbols(model, below), guess.lemma, form, written)
    last_tags = model[below[-1].end :]
    if len(sides) == 2:
        return upper + model[above[-1].end : below[0].start] + lower + last_tags
    return upper + last_tags if upper == lower else f"{upper}:{lower}{last_tags}"


def _symbols(line: str, side: list[Word]) -> list[Symbol]:
    return [Symbol(word.text, line[word.start : word.end]) for word in side]


def _neighbours(lexd: LexdFile, lexicon: Lexicon) -> list[Neighbour]:
    return [Neighbour(_name(entry), entry.start, lexd.source.line_end(entry.end)) for entry in lexicon.entries]


def _name(entry: Entry) -> str:
    return "".join(takewhile(lambda symbol: not is_tag(symbol), entry.segments[0].upper))
