"""Why no sequence of entries has a reading on its upper side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Protocol
from unicodedata import normalize

from morphls.lexicons.continuation.letters import Seen
from morphls.lexicons.continuation.links import END, Link, is_tag, lemma_of, spelt
from morphls.lexicons.tries import SymbolTrie
from morphls.limits import Budget
from morphls.model.lexicon import Cursor, Reading
from morphls.model.reasons import Reason

_MOST_LISTED = 6
_FEW = 12
_MOST_COMPARED = 5_000


class _Indexed(Seen, Protocol):
    def upper_trie(self, name: str) -> SymbolTrie[Link]: ...


def _text(link: Link) -> str:
    return normalize("NFD", spelt(link.upper))


def _shared(one: str, other: str) -> int:
    """The length of the beginning that two texts have in common."""
    differing = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _listed(texts: Iterable[str]) -> str:
    found = [f"`{text}`" for text in dict.fromkeys(texts)]
    more = f" and {len(found) - _MOST_LISTED:,} more" if len(found) > _MOST_LISTED else ""
    return ", ".join(found[:_MOST_LISTED]) + more


def reason(lexicon: _Indexed, reading: Reading) -> Reason:
    last = _reached(lexicon, reading)
    reached = max(cursor[0] for _, cursor in last)
    found = _entry_of_lemma(lexicon, reading.text, last, reached) or _dead_end(lexicon, reading.text, last, reached)
    return found._replace(message=normalize("NFC", found.message))


_Reached = dict[tuple[str, Cursor], Link | None]
"""The classes that the start of a reading leads to, each with the last entry that has read something of it."""


def _reached(lexicon: _Indexed, reading: Reading) -> _Reached:
    last: _Reached = {(lexicon.classes.root, reading.start): None}
    queue, budget = list(last), Budget()
    for name, cursor in queue:
        for link, after, _ in reading.matches(lexicon.upper_trie(name), cursor):
            budget.spend()
            if (link.target, after) not in last:
                last[link.target, after] = link if after[0] > cursor[0] else last[name, cursor]
                queue.append((link.target, after))
    return last


def _entry_of_lemma(lexicon: _Indexed, text: str, last: _Reached, reached: int) -> Reason | None:
    """An entry that has the lemma and other tags says more than a shorter one that happens to fit."""
    best: tuple[int, int, Link] | None = None
    for name, start in dict.fromkeys((name, cursor[0]) for name, cursor in last):
        for link in lexicon.links(name):
            if not link.upper or not text.startswith(normalize("NFD", lemma_of(link.upper)) or "\0", start):
                continue
            end = start + len(normalize("NFD", lemma_of(link.upper)))
            agreed = start + _shared(_text(link), text[start:])
            is_better = agreed > reached and (best is None or agreed > best[0])
            if is_better and not text[end : end + 1].isalnum() and not text.startswith(_text(link), start):
                best = (agreed, start, link)
    if best is None:
        return None
    _, start, link = best
    symbols = [normalize("NFD", symbol) for symbol in link.upper if spelt((symbol,))]
    count = next(n for n in range(len(symbols)) if not text.startswith("".join(symbols[: n + 1]), start))
    shared, rest = "".join(symbols[:count]), text[start + len("".join(symbols[:count])) :]
    message = f"the entry `{''.join(symbols)}` has {_difference(symbols[count:], rest)} after `{shared}`"
    if rest:
        message += f", where the reading has `{rest}`"
    return Reason(message, ((link.place, "the entry of this lemma"),))


def _difference(own: Sequence[str], rest: str) -> str:
    """An entry's tag is extra if the reading does not have it further on."""
    return f"the extra tag `{own[0]}`" if is_tag(own[0]) and own[0] not in rest else f"`{''.join(own)}`"


def _dead_end(lexicon: _Indexed, text: str, last: _Reached, reached: int) -> Reason:
    read, rest = text[:reached], text[reached:]
    furthest = {name: link for (name, cursor), link in reversed(last.items()) if cursor[0] == reached}
    link = next(link for (_, cursor), link in last.items() if cursor[0] == reached)
    at = ((link.place, "the last entry that fits"),) if link and link.place.anchor is not None else ()
    for name in furthest:
        if name != END and name not in lexicon.classes.links:
            return Reason(f"after `{read}` comes the lexicon `{lexicon.classes.title(name)}`, which is not defined", at)
    uppers = sorted({_text(link) for name in furthest for link in lexicon.links(name)} - {""})
    if not rest:
        return Reason(
            f"a reading cannot end after `{read}`" + (f": it goes on with {_listed(uppers)}" if uppers else ""), at
        )
    message = f"after `{read}` no entry has `{rest}`" if read else f"no entry has the beginning of `{rest}`"
    near = get_close_matches(rest, [upper for upper in uppers if upper[0] == rest[0]][:_MOST_COMPARED], 1)
    if not near and len(uppers) <= _FEW:
        near = uppers
    if near:
        message += f"; the nearest is {_listed(near)}" if len(near) == 1 else f"; there are {_listed(near)}"
    return Reason(message, at)
