"""Continuation classes as one automaton. Flag diacritics stay on its arcs."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, Protocol
from unicodedata import normalize

from morphls.fst.runtime.automaton import Automaton, Network
from morphls.lexicons.continuation.links import (
    END,
    IN_LOOP,
    INSIDE,
    Continuations,
    Link,
    Symbols,
    flag_symbol,
    is_tag,
    lemma_of,
    spelt,
)
from morphls.limits import checkpoint
from morphls.model.lexicon import Letter, Selection


class Seen(Protocol):
    """The classes, as some stages see them."""

    classes: Continuations[Any]

    def links(self, name: str) -> Sequence[Link]: ...

    def upper_symbols(self, link: Link) -> Symbols: ...

    def lower_symbols(self, link: Link) -> Symbols: ...


def automaton(lexicon: Seen, selection: Selection) -> Automaton[Letter]:
    """Only an entry that has something on either side counts as a morph."""
    max_morphs, lemma = selection.max_morphs, selection.lemma and normalize("NFD", selection.lemma)
    built = Network[tuple[Any, ...]]()
    places = [(lexicon.classes.root, 0, lemma)]
    numbers = {places[0]: built.state()}
    for place in places:
        checkpoint()
        name, count, wanted = place
        if name == END and not wanted:
            built.finals.add(numbers[place])
        for link in lexicon.links(name):
            rest = None if lemma is None else _rest_of_lemma(wanted, link)
            is_morph = max_morphs is not None and _is_morph(name, link)
            if isinstance(rest, bool) or count + is_morph > (max_morphs or 0):
                continue
            target = (link.target, count + is_morph, rest)
            if target not in numbers:
                numbers[target] = built.state()
                places.append(target)
            built.path(numbers[place], _letters(lexicon, link), numbers[target])
    return built.minimal().relabelled(lambda label: Letter(*label))


def _letters(lexicon: Seen, link: Link) -> list[tuple[Any, ...]]:
    """An entry's pairs, with each flag on an arc of its own. Plain tuples stand for letters, as they are quicker."""
    letters: list[tuple[Any, ...]] = [Letter(mark=flag_symbol(flag)) for flag in link.flags]
    if link.flags or "@" in "".join(link.upper + link.lower):
        letters += zip_longest(lexicon.upper_symbols(link), lexicon.lower_symbols(link), fillvalue="")
    else:
        letters += filter(any, zip_longest(link.upper, link.lower, fillvalue=""))
    if link.weight:
        letters.append(Letter(weight=link.weight))
    return letters


def _is_morph(source: str, link: Link) -> bool:
    """A regular expression is one morph, but where it loops each symbol is one, so that a bound leaves an end."""
    if source.startswith(INSIDE) and not source.startswith(IN_LOOP):
        return False
    return bool(spelt(link.upper + link.lower)) or (
        link.target.startswith(INSIDE) and not link.target.startswith(IN_LOOP)
    )


def _rest_of_lemma(rest: str | None, link: Link) -> str | bool | None:
    """What is left of a lemma after an entry: None once a tag has followed it, False if the entry does not fit.

    After the lemma no other stem fits, so that a paradigm has no compounds.
    """
    if rest is None and lemma_of(link.upper)[:1].isalnum():
        return False
    for symbol in link.upper:
        text = normalize("NFD", spelt((symbol,)))
        if rest is None:
            break
        if not rest and is_tag(symbol):
            return None
        if not rest.startswith(text):
            return False
        rest = rest[len(text) :]
    return rest
