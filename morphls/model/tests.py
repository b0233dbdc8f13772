"""Tests, as any formalism hands them to the runner."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from morphls.model.reasons import Reason
from morphls.text.place import Place


class Outcome(NamedTuple):
    expected: str
    actual: Sequence[str]
    failure: str = ""
    reasons: Iterable[Reason] = ()
    """Worked out only if they are read."""
    is_suppressed: bool = False
    """Whether the failure may only follow from a fault elsewhere."""
    is_warning: bool = False
    """Whether `check` only warns of the failure."""


class TestCase:
    """One line or row. This class itself stands for one that is faulty, and is not run."""

    reading = ""
    """What it generates from, if anything."""
    spells = False
    """Whether it goes through the stages."""

    def __init__(self, place: Place, text: str) -> None:
        self.place, self.text = place, text

    def run(self) -> Outcome | None:
        """None if the test is faulty. May raise `LimitError`."""
        return None

    def uses(self) -> dict[str, set[Place]]:
        """Its words, each with the places of the rules, constraints and affixes that make it."""
        return {}

    def refusals(self) -> set[Place]:
        """The places of what stops the words that it says are none."""
        return set()


class TestBlock(NamedTuple):
    place: Place
    """Its header."""
    title: str
    lines: Sequence[TestCase]


class Testable(NamedTuple):
    """Something that a test should use."""

    what: str
    """`rule`, `combine`, `phrase`, `constraint` or `affix`."""
    name: str
    place: Place
