"""The lexicons of a group of lexc files, as one network of entries."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import zip_longest

from morphls.formalisms.lexc.relations import Relations
from morphls.formalisms.lexc.tree import ROOT, Entry, LexcFile, Lexicon, Regex, Word
from morphls.fst.acceptors.dfa import EMPTY, Dfa, labels
from morphls.fst.runtime.flags import Flag, flag_of
from morphls.lexicons.continuation.links import (
    IN_LOOP,
    INSIDE,
    UNKNOWN,
    Continuations,
    Link,
    Symbols,
    is_decomposed_letter,
    is_flag,
)
from morphls.limits import Budget, LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place


class Splitter:
    """Splits the side of an entry into symbols by longest match. An unescaped `0` becomes the empty string."""

    def __init__(self, declared: frozenset[str]) -> None:
        self.declared = declared
        self.flags = {symbol: flag for symbol in declared if (flag := flag_of((symbol, symbol)))}
        endings: dict[str, list[str]] = {}
        for symbol in sorted(declared | {"@0@"}, key=len, reverse=True):
            if len(symbol) > 1:
                endings.setdefault(symbol[0], []).append(self._pattern(symbol[1:]))
        long = [f"{self._pattern(first)}(?:{'|'.join(rest)})" for first, rest in endings.items()]
        self._pieces = re.compile("|".join([*long, "%?."]), re.DOTALL)
        self._known: dict[str, Symbols] = {}
        self._meanings = {"0": "", "@0@": ""}

    @staticmethod
    def _pattern(symbol: str) -> str:
        return "".join("%%" if letter == "%" else "%?" + re.escape(letter) for letter in symbol)

    def _meaning(self, piece: str) -> str:
        if piece not in self._meanings:
            self._meanings[piece] = re.sub("%(.)", r"\1", piece)
        return self._meanings[piece]

    def split(self, text: str) -> Symbols:
        if text not in self._known:
            self._known[text] = tuple(map(self._meaning, self._pieces.findall(text)))
        return self._known[text]

    def words(self, text: str, start: int) -> list[Word]:
        """The symbols of a text that stands at `start`, with their places."""
        return [
            Word(self._meaning(piece[0]), start + piece.start(), start + piece.end())
            for piece in self._pieces.finditer(text)
        ]


_splitter = lru_cache(8)(Splitter)


@dataclass(slots=True, eq=False)
class EntryLink(Link):
    """An entry, or one step of an entry that is a regular expression."""

    file: LexcFile
    entry: Entry

    @property
    def place(self) -> Place:
        return Place(self.file, self.entry.start, self.entry.end)


def _flags(splitter: Splitter, upper: Symbols, lower: Symbols) -> tuple[Flag, ...]:
    """A flag is obeyed in both directions, on whichever side it stands."""
    above, below = ([splitter.flags[symbol] for symbol in side if symbol in splitter.flags] for side in (upper, lower))
    if above == below:
        return tuple(above)
    pairs = zip_longest(upper, lower, fillvalue="")
    return tuple(splitter.flags[symbol] for pair in pairs for symbol in dict.fromkeys(pair) if symbol in splitter.flags)


def _plain_links(file: LexcFile, splitter: Splitter) -> list[list[EntryLink]]:
    """For each lexicon of a file, the entries that are strings."""
    result = []
    for lexicon in file.lexicons:
        checkpoint()
        links = []
        for entry in lexicon.entries:
            if entry.regex is None:
                upper, lower = splitter.split(entry.upper), splitter.split(entry.lower)
                flags = _flags(splitter, upper, lower) if "@" in entry.upper or "@" in entry.lower else ()
                links.append(EntryLink(upper, lower, flags, entry.continuation, lexicon.name.text, 0.0, file, entry))
        result.append(links)
    return result


class Network(Continuations[EntryLink]):
    """All lexicons of the files. A word starts in `Root`, or for want of one in the first lexicon."""

    def __init__(self, files: Sequence[LexcFile], others: Collection[str] = ()) -> None:
        """`others` are the symbols of the rules, which `?` matches too."""
        self.files = tuple(files)
        self._others = others
        declared = frozenset(word.text for file in files for word in file.symbols)
        self.implied = frozenset(filter(is_decomposed_letter, others)) - declared
        """Kept whole without being declared, so that saving the files decomposed changes no word."""
        self.splitter = _splitter(declared | self.implied)
        self.diagnostics: list[Diagnostic] = []
        self.lexicons: dict[str, list[tuple[LexcFile, Lexicon]]] = {}
        self.links: dict[str, list[EntryLink]] = {}
        """By lexicon. The states inside a regular expression are lexicons too."""
        for file in files:
            plain = file.kept("links", self.splitter, partial(_plain_links, file, self.splitter))
            for lexicon, links in zip(file.lexicons, plain, strict=True):
                self.lexicons.setdefault(lexicon.name.text, []).append((file, lexicon))
                self.links.setdefault(lexicon.name.text, []).extend(links)
        self.root = ROOT if ROOT in self.lexicons else next(iter(self.lexicons), ROOT)
        self.wildcard: set[str] = set()
        """What `?` matches; empty if no entry has one."""
        self._relations = Relations(self._alphabet)
        for file in files:
            for name, regex, _ in file.definitions:
                self._relations.definitions[name.text] = self._compile(regex, file, name) if regex else EMPTY
        for file, lexicon, entry in self.entries():
            if entry.regex:
                self._unfold(self._compile(entry.regex, file, entry), file, lexicon.name.text, entry)

    def entries(self) -> Iterator[tuple[LexcFile, Lexicon, Entry]]:
        for file in self.files:
            for lexicon in file.lexicons:
                for entry in lexicon.entries:
                    yield file, lexicon, entry

    def _alphabet(self) -> Collection[str]:
        regexes = [definition.regex for file in self.files for definition in file.definitions]
        regexes += [entry.regex for _, _, entry in self.entries()]
        symbols = {word.text for regex in regexes if regex for _, word in regex.words()}
        symbols -= {definition.name.text for file in self.files for definition in file.definitions}
        symbols |= {symbol for links in self.links.values() for link in links for symbol in link.upper + link.lower}
        self.wildcard = {symbol for symbol in (*symbols, *self._others, UNKNOWN) if symbol and not is_flag(symbol)}
        return self.wildcard

    def _compile(self, regex: Regex, file: LexcFile, place: Word | Entry) -> Dfa:
        try:
            language = self._relations.compile(regex)
            Budget().spend(sum(mask.bit_count() for row in language.rows for mask, _ in row))
        except LimitError as error:
            self.diagnostics.append(Diagnostic("limit", "error", file.span(place), str(error)))
            return EMPTY
        return language

    def _unfold(self, language: Dfa, file: LexcFile, lexicon: str, entry: Entry) -> None:
        names = [
            f"{INSIDE if language.is_finite else IN_LOOP}{len(self.links)}.{state}" for state in range(len(language))
        ]
        self.links[lexicon].append(EntryLink((), (), (), names[0], lexicon, 0.0, file, entry))
        for state, row in enumerate(language.rows):
            links = self.links[names[state]] = []
            if state in language.finals:
                links.append(EntryLink((), (), (), entry.continuation, lexicon, 0.0, file, entry))
            for mask, target in row:
                for upper, lower in (self._relations.pairs[label] for label in labels(mask)):
                    flags = tuple(filter(None, (flag_of((side, side)) for side in dict.fromkeys((upper, lower)))))
                    links.append(EntryLink((upper,), (lower,), flags, names[target], lexicon, 0.0, file, entry))

    @cached_property
    def is_damaged(self) -> bool:
        """Whether a fault may have cost an entry."""
        faults = [*self.diagnostics, *(one for file in self.files for one in file.diagnostics)]
        return any(one.severity == "error" for one in faults)
