"""Says which twolc rules a string of pairs breaks, and where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.engine.explain.alignment import Reason
from morphls.formalisms.twolc.alphabet import show_pair
from morphls.formalisms.twolc.rules import RuleSet, Violation


def show_sides(sides: Sequence[tuple[str, str]], start: int | None = None, end: int = 0) -> str:
    """A string of pairs, with brackets round one stretch."""
    shown = [show_pair(*pair) for pair in sides]
    if start is not None:
        shown[start:end] = [f"[{' '.join(shown[start:end]) or ' '}]"]
    return " ".join(shown)


def objections(rules: RuleSet, sides: Sequence[tuple[str, str]]) -> Iterator[Reason]:
    """What stands against a string of feasible pairs."""
    pairs = [number for pair in sides if (number := rules.alphabet.number(*pair)) is not None]
    yield from dict.fromkeys(objection(rules, sides, violation) for violation in rules.violations(pairs))


def objection(rules: RuleSet, sides: Sequence[tuple[str, str]], violation: Violation) -> Reason:
    constraint, shown = violation.constraint, show_sides(sides, violation.start, violation.end)
    rule = constraint.rule
    centre = "its centre" if constraint.pair is None else f"`{rules.alphabet.show(constraint.pair)}`"
    if constraint.arrow != "=>":
        verb = f"demands {centre}" if constraint.arrow == "<=" else f"forbids {centre}"
        return Reason(f"the rule `{rule.title}` {verb} in: {shown}", ((rules.place(rule), verb.replace("`", "")),))
    allowing = (rule, *constraint.partners)
    names = " or ".join(f"`{one.title}`" for one in allowing)
    subject = "this" if constraint.pair is None else centre
    places = tuple((rules.place(one), "its context does not match") for one in allowing)
    return Reason(f"{subject} needs the rule {names}, whose context does not match in: {shown}", places)
