"""Replace rules as HFST defines them: all ways to bracket a word's matches compete, and the best win (Yli-Jyrä 2008).

Where a rule works from the left and its contexts lie on the upper side, `replacement` gives the same, and is faster.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from morphls.fst.transducers.algebra import concat, language, optional, plus, star, subtract, union
from morphls.fst.transducers.composition import compose
from morphls.fst.transducers.replace import CLOSING, OPENING, Rule, replacement
from morphls.fst.transducers.substitution import substitute_symbol
from morphls.fst.transducers.transducer import ANY, LOWER, UPPER, Label, Transducer, path


def best_replacement(rules: Sequence[Rule], *, from_right: bool = False) -> Transducer:
    """All the rules are obligatory, look at the upper side, and take the same kind of match."""
    possible = replacement([replace(rule, is_optional=True, match="any") for rule in rules], keep_brackets=True)
    best = language(possible, UPPER)
    beaten = []
    if rules[0].match == "any":
        complete = replacement(rules, keep_brackets=True)
        beaten.append(language(subtract(possible, complete), UPPER))
    for worsening in _worsenings(rules[0].match, from_right):
        best = subtract(best, union(language(compose(best, worsening), LOWER), *beaten))
    result = compose(best, possible)
    for bracket in (OPENING, CLOSING):
        result = substitute_symbol(result, bracket, [""])
    return result


def _step(upper: str, lower: str) -> Transducer:
    return path([Label(upper, lower)]).reserving([OPENING, CLOSING])


@cache
def _worsenings(match: str, from_right: bool) -> list[Transducer]:
    """Relations from a bracketed word to worse ones, in the order in which they decide."""
    opening, closing = _step(OPENING, OPENING), _step(CLOSING, CLOSING)
    no_opening, no_closing = _step(OPENING, ""), _step(CLOSING, "")
    new_opening, new_closing = _step("", OPENING), _step("", CLOSING)
    same = star(union(ANY, opening, closing))
    anyhow = star(union(ANY, no_opening, no_closing, new_opening, new_closing))
    some = plus(ANY)
    if match == "any":
        return [concat(same, plus(concat(no_opening, star(ANY), no_closing, same)))]
    if from_right:
        later = concat(anyhow, ANY, no_closing, same)
        if match == "longest":
            # To HFST, a match that is longer by just one symbol is no better, unless that symbol is matched itself.
            return [later, concat(anyhow, ANY, union(ANY, new_closing), new_opening, some, closing, same)]
        return [later, concat(anyhow, ANY, optional(no_closing), no_opening, some, closing, same)]
    earlier = concat(same, no_opening, star(union(no_opening, no_closing)), ANY, anyhow)
    at_the_end = concat(same, no_opening, no_closing)
    if match == "longest":
        return [earlier, at_the_end, concat(same, opening, some, new_closing, optional(new_opening), ANY, anyhow)]
    return [earlier, at_the_end, concat(same, opening, some, no_closing, optional(no_opening), ANY, anyhow)]
