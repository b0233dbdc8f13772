"""The entries of continuation classes, as models for new ones."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from itertools import dropwhile
from unicodedata import category, combining, normalize

from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.links import INSIDE, Link, is_flag, is_tag, lemma_of
from morphls.model.stems import Form, Stem

_PAGE = 128
_MOST_PAGES = 8


class ContinuationStems:
    def __init__(self, lexicon: ContinuationLexicon) -> None:
        self._lexicon = lexicon
        self.alphabet = {**{letter: letter for letter in _kindred_letters(lexicon.alphabet)}, **lexicon.alphabet}

    def __iter__(self) -> Iterator[Stem]:
        lexicon = self._lexicon
        if lexicon.is_all_strings:
            return
        for name in lexicon.classes.links:
            if name.startswith(INSIDE) or name not in lexicon.classes.reachable:
                continue
            for link in lexicon.links(name):
                if lexicon.is_stem(link):
                    tags = tuple([symbol for symbol in dropwhile(lambda one: not is_tag(one), link.upper) if symbol])
                    yield Stem(link, lemma_of(link.upper), tuple(lexicon.lower_symbols(link)), name, link.target, tags)

    def like(self, model: Stem, name: str, form: Form) -> Link:
        link: Link = model.morph
        before_tags = [symbol for symbol in link.upper if is_flag(symbol) and symbol not in model.tags]
        return replace(link, upper=(*before_tags, *self._letters(name), *model.tags), lower=form)

    def _letters(self, name: str) -> list[str]:
        letters: list[str] = []
        for character in name:
            if letters and combining(character) and letters[-1] + character in self._lexicon.symbols:
                letters[-1] += character
            else:
                letters.append(character)
        return letters

    def with_morph(self, model: Stem, morph: Link) -> ContinuationLexicon:
        classes, name = copy(self._lexicon.classes), str(model.shelf)
        classes.links = ChainMap({name: [*classes.links[name], morph]}, classes.links)  # type: ignore[arg-type]
        classes.lower_symbols = classes.lower_symbols.union(morph.lower)
        return ContinuationLexicon(classes)


def _kindred_letters(symbols: Iterable[str]) -> list[str]:
    """A new stem may have a letter that no entry has: those that stand near the lexicon's in Unicode, decomposed."""
    pages = {ord(normalize("NFC", symbol)[0]) // _PAGE for symbol in symbols if symbol[0].isalpha()}
    characters = [chr(code) for page in sorted(pages)[:_MOST_PAGES] for code in range(page * _PAGE, (page + 1) * _PAGE)]
    return list(dict.fromkeys(normalize("NFD", one) for one in characters if category(one)[0] in "LM"))
