"""Runs the tests in the comments of a twolc file, as `hfst-pair-test` does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from morphls.formalisms.twolc.alphabet import show_pair
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tokens import unescape
from morphls.formalisms.twolc.tree import ZERO, Name, PairTest, Rule
from morphls.formalisms.twolc.violations import objection, show_sides
from morphls.limits import LIMITS, LimitError
from morphls.model.reasons import Reason
from morphls.text.finding import Finding
from morphls.text.place import Place

_MOST_APART = 10
_PAIR = re.compile(r"(?:\\.|[^ \t])+")
_SIDES = re.compile(r"((?:\\.|%:(?=:|$)|[^:])+|:)(?::(.+))?")


class Column(NamedTuple):
    """One pair of a test, and where its surface side is written."""

    lexical: str
    surface: str
    start: int
    end: int


class Verdict(NamedTuple):
    is_accepted: bool
    failure: str
    reasons: tuple[Reason, ...]


@lru_cache(4)
def _pieces(symbols: frozenset[str]) -> re.Pattern[str]:
    long = sorted((symbol for symbol in symbols if len(symbol) > 1), key=len, reverse=True)
    return re.compile("|".join([*("".join("%?" + re.escape(letter) for letter in one) for one in long), "%?."]))


def _symbol(text: str) -> str:
    return ZERO if text == "0" else unescape(text)


def _sides(rules: RuleSet, pair: str) -> tuple[str, str]:
    """In a string of pairs the escape is `\\`. A `%` is one only where that gives a symbol of the rules."""

    def symbol(text: str) -> str:
        plain = re.sub(r"\\(.)", r"\1", text)
        is_escaped = plain not in rules.alphabet.symbols and unescape(plain) in rules.alphabet.symbols
        return ZERO if text == "0" else unescape(plain) if is_escaped else plain

    sides = _SIDES.fullmatch(pair)
    return (symbol(sides[1]), symbol(sides[2] or sides[1])) if sides else (symbol(pair), symbol(pair))


def _split(rules: RuleSet, side: Name) -> list[Name]:
    found = _pieces(rules.alphabet.symbols).finditer(side.text)
    return [Name(_symbol(one[0]), side.start + one.start(), side.start + one.end()) for one in found]


def columns(rules: RuleSet, test: PairTest) -> list[Column]:
    """The shorter of two lines is filled up with `0`."""
    if test.surface is None:
        start = test.lexical.start
        written = _PAIR.finditer(test.lexical.text)
        found = [Column(*_sides(rules, one[0]), start + one.start(), start + one.end()) for one in written]
    else:
        filler = Name(ZERO, test.surface.start, test.surface.end)
        sides = zip_longest(_split(rules, test.lexical), _split(rules, test.surface), fillvalue=filler)
        found = [Column(above.text, below.text, below.start, below.end) for above, below in sides]
    if len(found) > LIMITS.word_length:
        raise LimitError("word_length")
    return [column for column in found if column.lexical or column.surface]


def judge(rules: RuleSet, test: PairTest) -> Verdict:
    found = columns(rules, test)
    sides = [column[:2] for column in found]
    reasons = tuple(dict.fromkeys(_reasons(rules, found)))
    if test.positive != bool(reasons):
        return Verdict(not reasons, "", reasons)
    if not test.positive:
        return Verdict(True, f"the rules should reject `{show_sides(sides)}`, but allow it", ())
    if (
        test.surface
        and len(lengths := dict.fromkeys(len(_split(rules, one)) for one in (test.lexical, test.surface))) > 1
    ):
        message = "the lexical line has {} symbols and the surface line {}: write `0` for nothing".format(*lengths)
        reasons = (Reason(message), *reasons[:1])
    return Verdict(False, f"the rules should allow `{show_sides(sides)}`, but reject it", reasons)


def common_failures(rules: RuleSet) -> dict[int, Finding]:
    """Where many tests have one pair that is not feasible, one finding for them all, by the start of each."""
    holders: dict[tuple[str, str], dict[int, Place]] = {}
    for test in rules.file.tests:
        if test.positive and not rules.is_damaged:
            with suppress(LimitError):
                for column in columns(rules, test):
                    if rules.alphabet.number(*column[:2]) is None:
                        holders.setdefault(column[:2], {}).setdefault(test.start, Place(rules.file, *column[2:]))
    found: dict[int, Finding] = {}
    for pair, places in sorted(holders.items(), key=lambda item: -len(item[1])):
        left = {start: place for start, place in places.items() if start not in found}
        if len(left) > _MOST_APART:
            first, *others = left.values()
            summary = f"`{show_pair(*pair)}` is not a feasible pair, so the {len(left):,} tests that have it fail"
            related = tuple((place, "and here") for place in others[:5])
            found |= dict.fromkeys(left, Finding("test-failed", first, summary, related=related))
    return found


def rules_by_position(rules: RuleSet, test: PairTest) -> list[tuple[list[Rule], list[Rule]]]:
    """For each column, the rules whose centre stands there in their context, and those that it breaks."""
    numbers = [rules.alphabet.number(*column[:2]) for column in columns(rules, test)]
    found: list[tuple[list[Rule], list[Rule]]] = [([], []) for _ in numbers]
    pairs = [number for number in numbers if number is not None]
    if pairs and len(pairs) == len(numbers):
        for position, rule in rules.applied(pairs):
            found[position][0].append(rule)
        for violation in rules.violations(pairs):
            constraint = violation.constraint
            found[min(violation.start, len(pairs) - 1)][1].extend((constraint.rule, *constraint.partners))
    return found


def rules_used(rules: RuleSet, test: PairTest) -> set[Place]:
    """The rules that apply in a test, or that make it fail as it should."""
    return {rules.place(rule) for both in rules_by_position(rules, test) for rule in both[not test.positive]}


def _reasons(rules: RuleSet, found: list[Column]) -> Iterator[Reason]:
    sides = [column[:2] for column in found]
    numbers = [rules.alphabet.number(*pair) for pair in sides]

    def at(position: int) -> tuple[Place, str]:
        column = found[min(position, len(found) - 1)]
        return Place(rules.file, column.start, column.end), f"at position {position + 1}"

    for position, number in enumerate(numbers):
        if number is None:
            shown = show_sides(sides, position, position + 1)
            yield Reason(f"`{show_pair(*sides[position])}` is not a feasible pair, in: {shown}", (at(position),))
    if None not in numbers:
        for violation in rules.violations([n for n in numbers if n is not None]):
            reason = objection(rules, sides, violation)
            yield reason._replace(places=(at(violation.start), *reason.places)) if found else reason
