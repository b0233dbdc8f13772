"""A lexicon as continuation classes: named sets of links, each of which leads on to another set."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, takewhile
from typing import Generic, TypeVar
from unicodedata import normalize

from morphls.fst.runtime.flags import Flag, Settings
from morphls.model.stage import UNKNOWN as UNKNOWN
from morphls.stages.flags import is_flag as is_flag
from morphls.text.place import Place

END = "#"
"""The class at which a word ends."""

INSIDE, IN_LOOP = "\n", "\n*"
"""How the names of the states in a regular expression begin; the second, if it has strings without end."""

Symbols = tuple[str, ...]


def flag_symbol(flag: Flag) -> str:
    return f"@{'.'.join(filter(None, flag))}@"


def is_decomposed_letter(symbol: str) -> bool:
    return len(symbol) > 1 == len(normalize("NFC", symbol))


def is_tag(symbol: str) -> bool:
    """Whether a symbol on the upper side ends a lemma, as `+N` and `<n>` do."""
    return bool(symbol) and not symbol[0].isalnum() and (len(symbol) > 1 or symbol in "+<[") and not is_flag(symbol)


def spelt(symbols: Symbols) -> str:
    """The text of some symbols, without flag diacritics."""
    text = "".join(symbols)
    return "".join([symbol for symbol in symbols if not is_flag(symbol)]) if "@" in text else text


def lemma_of(upper: Symbols) -> str:
    """The text before the first tag."""
    return spelt(tuple(takewhile(lambda symbol: not is_tag(symbol), upper)))


@dataclass(slots=True, eq=False)
class Link:
    """A way from one class to the next. Each front end has a subclass that knows where it is written."""

    upper: Symbols
    lower: Symbols
    """Both sides hold their flag diacritics, and the empty string for each `0`."""
    flags: tuple[Flag, ...]
    target: str
    lexicon: str
    """The name under which the user wrote it."""
    weight: float

    @property
    def place(self) -> Place:
        raise NotImplementedError

    @property
    def lexicon_place(self) -> Place:
        """Where the name `lexicon` is declared."""
        return self.place

    @property
    def sides(self) -> tuple[Symbols, Symbols]:
        return self.upper, self.lower

    @property
    def filling(self) -> str:
        return self.target

    def passed(self, settings: Settings) -> Settings | None:
        """The settings after this entry's flags, or None if one bars the way."""
        return _passed(self.flags, settings) if self.flags else settings


@lru_cache(65536)
def _passed(flags: tuple[Flag, ...], settings: Settings) -> Settings | None:
    for flag in flags:
        after = flag.apply(settings)
        if after is None:
            return None
        settings = after
    return settings


L = TypeVar("L", bound=Link)


class Continuations(Generic[L]):
    """What a front end lowers its lexicons to. It sets these attributes, and never changes them afterwards."""

    root: str
    links: Mapping[str, list[L]]
    """By the class that they leave. It may make a class only when asked for it: a look-up never goes through all."""
    wildcard: set[str]
    """The symbols that `?` was spelt out as; `UNKNOWN` stands for all others. Empty if no link has `UNKNOWN`."""

    def title(self, name: str) -> str:
        """How a message names a class."""
        return name

    @cached_property
    def upper_symbols(self) -> set[str]:
        return set(chain.from_iterable({link.upper for links in self.links.values() for link in links})) - {""}

    @cached_property
    def lower_symbols(self) -> set[str]:
        return set(chain.from_iterable({link.lower for links in self.links.values() for link in links})) - {""}

    @cached_property
    def successors(self) -> dict[str, set[str]]:
        return {name: {link.target for link in links} for name, links in self.links.items()}

    @cached_property
    def reachable(self) -> set[str]:
        """The lexicons that some chain of continuations from the root comes to."""
        return closure([self.root], self.successors)

    @cached_property
    def productive(self) -> set[str]:
        """The lexicons from which some chain of continuations comes to `#`."""
        return set(self.distances_to(END))

    def distances_to(self, lexicon: str) -> dict[str, int]:
        """The fewest continuations to a lexicon, from each that leads to it."""
        sources: dict[str, set[str]] = {}
        for name, targets in self.successors.items():
            for target in targets:
                sources.setdefault(target, set()).add(name)
        distances, queue = {lexicon: 0}, [lexicon]
        for name in queue:
            fresh = sources.get(name, set()) - distances.keys()
            distances |= dict.fromkeys(fresh, distances[name] + 1)
            queue += fresh
        return distances


def closure(starts: Collection[str], steps: dict[str, set[str]]) -> set[str]:
    seen, queue = set(starts), list(starts)
    for name in queue:
        fresh = steps.get(name, set()) - seen
        seen |= fresh
        queue += fresh
    return seen
