"""Writes a new lexc entry like an existing one."""

from __future__ import annotations

import re
from functools import partial

from morphls.engine.guessing.guesser import Guess
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import Entry, LexcFile, Lexicon, unescape, written
from morphls.ide.texts.copying import Symbol, sides_like, with_fields
from morphls.model.new_entry import Neighbour, NewEntry, UnwritableError

_REST_OF_LINE = re.compile(r"[ \t]*(?:!.*)?$", re.MULTILINE)
_NAME = re.compile(r"(?:@[^@]*@)*((?:%[^<]|[^%+<\[@])*)")
_GLOSS_OR_COMMENT = re.compile(r'%.|(\s*"[^"\n]*"|\s*!.*)')


def entry_like(network: Network, lexc: LexcFile, offset: int, guess: Guess) -> NewEntry:
    lexicon = next(one for one in reversed(lexc.lexicons) if one.start <= offset)
    model = next(one for one in lexc.between(offset, offset) if one.start == offset)
    if model.regex:
        raise UnwritableError("The entry that it is like is a regular expression.")
    above, below = _symbols(network, model.upper), _symbols(network, model.lower)
    form = network.splitter.split("".join(map(written, guess.form)))
    upper, lower = sides_like(above, below, guess.lemma, form, partial(_written, network))
    is_one_sided = upper == lower and model.lower_start == model.start
    sides = upper if is_one_sided else f"{upper}:{lower}"
    text = lexc.source.text
    before = text[model.start : model.continuation_start]
    after = _GLOSS_OR_COMMENT.sub(_without_it, text[model.continuation_start : model.end])
    if "\n" in before + after:
        line = f"{sides} {' '.join(after.split())}"
    else:
        line = with_fields(before + after, [(0, len(before.rstrip()), sides)])
    return NewEntry(line, lambda: _neighbours(lexc, lexicon))


def _without_it(found: re.Match[str]) -> str:
    return "" if found[1] else found[0]


def _symbols(network: Network, side: str) -> list[Symbol]:
    return [Symbol(word.text, side[word.start : word.end]) for word in network.splitter.words(side, 0)]


def _written(network: Network, symbol: str) -> str:
    """As it is declared, if it is."""
    if len(symbol) > 1:
        for file in network.files:
            for word in file.symbols:
                if word.text == symbol:
                    return file.span(word).text
    return written(symbol)


def _neighbours(lexc: LexcFile, lexicon: Lexicon) -> list[Neighbour]:
    return [Neighbour(_name(entry), entry.start, _end(lexc, entry)) for entry in lexicon.entries]


def _name(entry: Entry) -> str:
    found = _NAME.match(entry.upper)
    return unescape(found[1]) if found else ""


def _end(lexc: LexcFile, entry: Entry) -> int:
    rest = _REST_OF_LINE.match(lexc.source.text, entry.end)
    return rest.end() if rest else entry.end
