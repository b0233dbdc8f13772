"""A recipe: which files make a grammar, and in what order. It is data alone, so two recipes can be compared."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from morphls.text.source import Span


@dataclass(frozen=True)
class Substitution:
    """What `s/pattern/replacement/` does to each line, in the notation of Python's `re`."""

    pattern: str
    replacement: str
    is_global: bool = False


@dataclass(frozen=True)
class LexiconFile:
    path: str
    dropped: tuple[str, ...] = ()
    """The lines that hold any of these marks are left out, as `Dir/LR` is from a generator."""
    substitutions: tuple[Substitution, ...] = ()


@dataclass(frozen=True)
class StageFile:
    """Rules, a regular expression or a script."""

    path: str
    formalism: str
    """As the build reads it, whatever the suffix."""
    is_inverted: bool = False
    """Whether its lower side faces the lexicon, as in `filter .o. lexicon`."""
    resolves_conflicts: bool = False
    is_script: bool = False
    """Whether it holds commands, and not one bare expression."""
    name: str = ""
    """Which block of the file it is, where a file has several."""


@dataclass(frozen=True)
class BuiltIn:
    """A filter of morphls's own, which stands for one that a build generates or takes from elsewhere."""

    name: str
    arguments: tuple[str, ...] = ()


Step = StageFile | BuiltIn


@dataclass(frozen=True)
class Ingredient:
    """What a file puts into the recipe of a grammar that has no build, and how."""

    what: LexiconFile | Step | str
    """A string is the path of another file, whose own ingredients are put here."""
    is_above: bool = False
    is_inverted: bool = False
    dropped: tuple[str, ...] = ()
    uses: frozenset[str] = frozenset()
    """Of `analysis`, `generation` and `fallback`. With none, it serves all."""
    span: Span | None = None
    """Of the import."""
    position: Literal["as read", "after two-level rules", "last"] = "as read"


@dataclass(frozen=True)
class Chain:
    """A lexicon between stages. Both lists of stages begin at the lexicon."""

    lexicon: tuple[LexiconFile, ...] = ()
    above: tuple[Step, ...] = ()
    """Toward the reading."""
    below: tuple[Step, ...] = ()
    """Toward the word."""
    is_fallback: bool = False
    """Whether it holds only for the words that no chain before it has."""


@dataclass(frozen=True)
class Recipe:
    """What analyses and what generates. Each is the union of its chains, of which there is nearly always one."""

    name: str
    analyser: tuple[Chain, ...]
    generator: tuple[Chain, ...]
    is_partial: bool = False
    """Whether a lexicon file is absent or unreadable, so that "undefined" and "unreachable" cannot be judged."""

    @property
    def paths(self) -> list[str]:
        """Each file once, the lexicons first."""
        chains = (*self.generator, *self.analyser)
        lexicons = [file.path for chain in chains for file in chain.lexicon]
        steps = [step for chain in chains for step in (*chain.below, *chain.above)]
        return list(dict.fromkeys(lexicons + [step.path for step in steps if isinstance(step, StageFile)]))

    def without(self, paths: Collection[str]) -> Recipe:
        """For when these files cannot be read."""

        def kept(steps: tuple[Step, ...]) -> tuple[Step, ...]:
            return tuple(step for step in steps if isinstance(step, BuiltIn) or step.path not in paths)

        def rest(chain: Chain) -> Chain:
            lexicon = tuple(file for file in chain.lexicon if file.path not in paths)
            return Chain(lexicon, kept(chain.above), kept(chain.below), chain.is_fallback)

        return replace(self, analyser=tuple(map(rest, self.analyser)), generator=tuple(map(rest, self.generator)))
