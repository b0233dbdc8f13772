"""What the commands of a build make, described and not computed, and how HFST's operations combine it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from morphls.model.recipe import BuiltIn, Chain, LexiconFile, StageFile, Step
from morphls.text.source import Span


@dataclass(frozen=True)
class Text:
    """Files and literal text, one after the other."""

    pieces: tuple[LexiconFile | str, ...] = ()


@dataclass(frozen=True)
class Rules:
    """Stages without a lexicon, from the upper side to the lower."""

    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Words:
    """The union of lexicons, each between its stages."""

    chains: tuple[Chain, ...]
    is_inverted: bool = False
    """Whether the words are on the upper side."""


@dataclass(frozen=True)
class Surface:
    """The words of a transducer, without their readings."""

    of: tuple[Chain, ...]


@dataclass(frozen=True)
class Shared:
    """The part of a transducer whose words another one has too."""

    words: Words


@dataclass(frozen=True)
class Suffix:
    """Symbols on the side of the reading, and nothing on that of the word."""

    symbols: tuple[str, ...]


@dataclass(frozen=True)
class Unknown:
    """What morphls cannot follow."""

    reason: str
    span: Span | None = None


Product = Text | Rules | Words | Surface | Shared | Suffix | Unknown


def inline_regex(text: str) -> Rules:
    return Rules((BuiltIn("regex", (text,)),))


def lexicon(text: Product) -> Product | None:
    if not isinstance(text, Text):
        return None
    return Words((Chain(tuple(piece for piece in text.pieces if isinstance(piece, LexiconFile))),))


def _flipped(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The same stages, walked from the lower side. A built-in filter knows its own way, but for an expression."""

    def flip(step: Step) -> Step:
        if isinstance(step, StageFile):
            return replace(step, is_inverted=not step.is_inverted)
        return BuiltIn("regex", (f"[{step.arguments[0]}].i",)) if step.name == "regex" else step

    return tuple(map(flip, reversed(steps)))


def extended(words: Words, steps: tuple[Step, ...], *, is_above: bool) -> Words:
    if is_above:
        return replace(words, chains=tuple(replace(one, above=one.above + steps) for one in words.chains))
    return replace(words, chains=tuple(replace(one, below=one.below + steps) for one in words.chains))


def invert(product: Product) -> Product | None:
    """Here and below, None is for an operation that no recipe can state."""
    match product:
        case Rules(steps):
            return Rules(_flipped(steps))
        case Words(chains, is_inverted):
            return Words(chains, not is_inverted)
        case Shared(words):
            return Shared(Words(words.chains, not words.is_inverted))
        case Surface():
            return product
    return None


def compose(upper: Product, lower: Product) -> Product | None:
    match upper, lower:
        case Rules(first), Rules(second):
            return Rules(first + second)
        case Words() as words, Rules(steps):
            return extended(words, steps, is_above=words.is_inverted)
        case Rules(steps), Words() as words:
            return extended(words, _flipped(steps), is_above=not words.is_inverted)
        case (Surface(), Words(is_inverted=True) as words) | (Words(is_inverted=False) as words, Surface()):
            return Shared(words)
    return None


def union(first: Product, second: Product) -> Product | None:
    if isinstance(first, Words) and isinstance(second, Words) and first.is_inverted == second.is_inverted:
        chains = sorted(dict.fromkeys(first.chains + second.chains), key=lambda chain: chain.is_fallback)
        return Words(tuple(chains), first.is_inverted)
    return None


def project(product: Product, *, is_upper: bool) -> Product | None:
    if isinstance(product, Words) and product.is_inverted == is_upper:
        return Surface(product.chains)
    return None


def subtract(whole: Product, part: Product) -> Product | None:
    """Only as builds use it: to keep, of a second analyser, the words that the first lacks."""
    if isinstance(whole, Words) and part == Shared(whole):
        return replace(whole, chains=tuple(replace(one, is_fallback=True) for one in whole.chains))
    return None


def concatenate(first: Product, second: Product) -> Product | None:
    if isinstance(first, Words) and not first.is_inverted and isinstance(second, Suffix):
        return extended(first, (BuiltIn("append", second.symbols),), is_above=True)
    return None
