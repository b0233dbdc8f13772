"""A stage: whatever rewrites or filters the symbols on one side of a lexicon."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from morphls.fst.runtime.symbols import UNKNOWN as UNKNOWN
from morphls.model.reasons import Reason
from morphls.text.place import Place


class Arc(NamedTuple):
    output: str
    """One symbol, or the empty string for none."""
    weight: float
    target: int


class Stage(Protocol):
    """A transducer that is walked from the lexicon outward, and built only as far as it is walked.

    States are numbers, and symbols are texts. A symbol that the stage does not name is one of its "other" symbols.
    Threads may share a stage, and a state keeps its number for as long as the stage lives.
    """

    @property
    def name(self) -> str: ...

    @property
    def place(self) -> Place | None:
        """Where it is written."""

    @property
    def symbols(self) -> frozenset[str]:
        """All that it names. A flag diacritic that is not among them passes it unseen."""

    @property
    def start(self) -> int: ...

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        """The ways to read a symbol of a morph of which some filters hold. With the empty string: to read nothing."""

    def final(self, state: int) -> float | None:
        """The weight of ending here; None if the word may not."""

    def outputs(self, symbol: str) -> Collection[str]:
        """At least all that `arcs` writes for a symbol, or for the empty string, in any state."""

    def __hash__(self) -> int:
        """By identity."""

    def afresh(self) -> Stage:
        """The same stage with none of its states built, so that a long text runs in bounded memory. It may be self."""


@runtime_checkable
class Bracketed(Protocol):
    """A stage that heeds the brackets between morphs. Only the first stage below a lexicon is given them."""

    def after(self, state: int, bracket: Hashable) -> int | None:
        """The state past a bracket; None if the stretch that it closes is not allowed."""


@runtime_checkable
class Filtered(Protocol):
    """A stage that looks at the filter bits."""

    def unfiltered(self) -> Stage:
        """Allows all that this allows under any filter bits. It is the same object each time."""


@runtime_checkable
class Folded(Protocol):
    """A stage that does the work of several filters."""

    def culprit(self, symbols: Sequence[str]) -> str | None:
        """The name of the one that drops an input."""


@runtime_checkable
class Conditional(Protocol):
    """A stage whose changes have contexts."""

    def loosened(self) -> Stage:
        """May make each of its changes anywhere, and need not."""


@runtime_checkable
class Divisible(Protocol):
    """A stage that is the product of many automata."""

    def in_parts(self) -> Sequence[Stage]:
        """A cascade that does the same, and whose members have few states."""


@runtime_checkable
class Pairwise(Protocol):
    """A stage that is deterministic over pairs. Analysis knows the output, and then need not work out the others."""

    def pair_step(self, symbol: str, output: str) -> Callable[[int, int], int | None]:
        """From a state and filter bits to the state after a pair. The output is among the symbol's `outputs`."""


class RuleUse(NamedTuple):
    """A rule, at a position in a string of pairs."""

    position: int
    name: str
    place: Place
    verb: str = "demands"
    """Or `allows`."""
    because: str = ""
    """Why its filter holds, if it has one."""


class Objection(NamedTuple):
    """What some rules have against a string of pairs."""

    reason: Reason
    rules: tuple[RuleUse, ...]
    is_gap: bool = False
    """Whether an insertion is missing before the rules' position."""


@runtime_checkable
class Ruled(Protocol):
    """A stage made of rules that hold at once, which can say what each does. A pair is an input and an output."""

    def applied(self, pairs: Sequence[tuple[str, str]]) -> Iterable[RuleUse]:
        """The rules whose centre stands in one of their contexts."""

    def objections(self, pairs: Sequence[tuple[str, str]]) -> Iterable[Objection]: ...

    def forgiving(self) -> Stage:
        """Has every feasible pair in every state. A weight, a final one too, counts the rules that are broken there."""
