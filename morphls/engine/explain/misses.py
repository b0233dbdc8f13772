"""Something that comes near to being a word, and what stops it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from morphls.engine.derivation import Derivation
from morphls.features.display import describe
from morphls.features.graph import Clash
from morphls.lexicons.unification.derivation import Word
from morphls.lexicons.unification.grammar import Combination
from morphls.lexicons.unification.parser import Attempt
from morphls.limits import LimitError
from morphls.model.reasons import Reason
from morphls.text.place import Place

MOST_MISSES = 3
T = TypeVar("T")


@dataclass(frozen=True)
class Miss:
    subject: str
    """A reading or a sequence of morphs; may be empty."""
    reasons: tuple[Reason, ...]
    word: Word | None = None
    """What a word grammar has built of it."""
    attempt: Derivation | None = None
    """How far it gets through the stages."""


def said(message: str, subject: str = "") -> Miss:
    return Miss(subject, (Reason(message),))


def distinct(misses: Iterable[Miss]) -> list[Miss]:
    found: dict[tuple[str, ...], Miss] = {}
    for miss in misses:
        found.setdefault(tuple(reason.message for reason in miss.reasons), miss)
    return list(found.values())


def clash_reason(lead: str, clash: Clash, place: Place | None, label: str) -> Reason:
    mismatch = describe(clash)
    sides = tuple((origin.place, text) for origin, text in mismatch.sides if origin.place)
    return Reason(f"{lead}: {mismatch.sentence}", (*(((place, label),) if place else ()), *sides))


def within_limits(search: Callable[[], list[Miss]]) -> list[Miss]:
    """Where one way of finding misses is too long, another may not be."""
    try:
        return search()
    except LimitError:
        return []


def refusal(attempt: Attempt[T], texts: Sequence[str]) -> Miss:
    rule: Combination = attempt.rule
    after = f" after `{' + '.join(texts[:-1])}`" if attempt.taken else ""
    lead = f"the rule `{rule.name}` does not take `{texts[-1]}`{after}"
    reason = clash_reason(lead, attempt.clash, rule.daughters[len(attempt.taken)], "this daughter")
    return Miss(" + ".join(texts), (reason,))
