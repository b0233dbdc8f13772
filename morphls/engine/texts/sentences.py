"""Groups tokens into sentences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from morphls.engine.texts.cutting import LINE_END, Piece, Token

Sentence = Sequence[Token]

_STOPS = ".!?…‼‽։؟۔܁܂।॥።፧᙮᠃᠉᱾꓿꘎꘏꛳။។៕།༎\u037e"
_UNSPACED_STOPS = "。！？｡"
_CLOSING = "\"'’”“‘»«›‹)]}」』）"
_WRAPPED = 60
"""A line so long may have been broken only for its width. A shorter one is a heading, a verse or an example."""
_MOST_TOKENS = 300


def sentences(pieces: Iterable[Piece]) -> Iterator[Sentence]:
    tokens: list[Token] = []
    width = 0
    for piece in pieces:
        if piece is LINE_END:
            if tokens and width < _WRAPPED:
                yield tokens
                tokens = []
            width = 0
        width += len(piece.text) + 1 if piece.tokens else 0
        for token in piece.tokens:
            if len(tokens) >= _MOST_TOKENS or (tokens and _ends(tokens, token)):
                yield tokens
                tokens = []
            tokens.append(token)
    if tokens:
        yield tokens


def _ends(tokens: Sentence, following: Token) -> bool:
    last = len(tokens) - 1
    while last and tokens[last].text[0] in _CLOSING and not tokens[last - 1].has_space_after:
        last -= 1
    stop = tokens[last].text
    if stop[0] in _UNSPACED_STOPS:
        return following.text[0] not in _CLOSING + _UNSPACED_STOPS
    if stop[0] not in _STOPS or not tokens[-1].has_space_after or following.text[0] in _STOPS + "»,;":
        return False
    if stop != ".":
        return not following.text[0].islower()
    before = tokens[last - 1] if last else None
    if before and _is_initial_or_ordinal(before):
        return False
    # Before a small letter, the stop is taken for that of an abbreviation unless it follows a known word.
    return not following.text[0].islower() or bool(before and before.readings)


def _is_initial_or_ordinal(token: Token) -> bool:
    if token.has_space_after:
        return False
    return (len(token.text) == 1 and token.text.isupper()) or (len(token.text) <= 2 and token.text.isdecimal())


def text_of(sentence: Sentence) -> str:
    return "".join([token.text + " " if token.has_space_after else token.text for token in sentence]).rstrip()
