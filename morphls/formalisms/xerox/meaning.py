"""What the operators mean, where that is more than one function of the algebra or differs between HFST and foma.

To HFST, `?` matches no flag diacritic except in rules and compositions, and `.#.` is a symbol until a rule uses it.
To foma, `?` matches every flag, and never `.#.`. A *reserved* symbol is one that `?` does not match.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from typing import Literal

from morphls.formalisms.xerox.terms import MeaninglessError
from morphls.formalisms.xerox.tree import Dialect
from morphls.fst.transducers import algebra, composition
from morphls.fst.transducers.competition import best_replacement
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.replace import (
    WORD_EDGE,
    Context,
    Rule,
    replacement,
    restriction,
)
from morphls.fst.transducers.substitution import substitute_symbol
from morphls.fst.transducers.transducer import (
    ANY,
    EDGE,
    EMPTY_STRING,
    LOWER,
    NOTHING,
    UPPER,
    Side,
    Transducer,
    string,
)

BOUNDARY = ".#."
_SPECIAL = {"@_EPSILON_SYMBOL_@": EMPTY_STRING, "@_IDENTITY_SYMBOL_@": ANY}
_DIRECTIONS = {"||": (UPPER, UPPER), "//": (LOWER, UPPER), "\\\\": (UPPER, LOWER), "\\/": (LOWER, LOWER)}


def symbols(dialect: Dialect, *texts: str) -> Transducer:
    """One symbol after another."""
    if texts == (BOUNDARY,) and dialect is Dialect.FOMA:
        return WORD_EDGE
    if len(texts) == 1 and texts[0] in _SPECIAL:
        return _SPECIAL[texts[0]]
    return as_read_by(dialect, string(texts))


def as_read_by(dialect: Dialect, part: Transducer) -> Transducer:
    if dialect is Dialect.FOMA:
        return part
    return part.reserving(flags_among(part.symbols))


def _open(part: Transducer) -> Transducer:
    """With its flags as symbols like any other."""
    return part.reserving([EDGE])


def compose(dialect: Dialect, flags_are_unseen: bool, *parts: Transducer) -> Transducer:
    def both(first: Transducer, second: Transducer) -> Transducer:
        if flags_are_unseen:
            flags = flags_among(first.symbols | second.symbols)
            reserved = [EDGE, *flags]
            return _open(composition.compose(first.reserving(reserved), second.reserving(reserved), flags))
        return composition.compose(_open(first), _open(second))

    return as_read_by(dialect, reduce(both, parts))


def seeing(part: Transducer, flags: Iterable[str]) -> Transducer:
    """A stage that is shown these flags, and takes them for other symbols."""
    return _open(part).naming(flags)


def complement(dialect: Dialect, part: Transducer) -> Transducer:
    if dialect is Dialect.HFST and not part.is_acceptor:
        raise MeaninglessError(
            "`~` needs a language, but this changes symbols", "hint: `.u` gives its upper side, and `.l` its lower"
        )
    return algebra.complement(part)


def containing(dialect: Dialect, part: Transducer, weight: float = 0.0) -> Transducer:
    """HFST drops the weights of a language, and gives each match the weight that follows `$`."""
    if dialect is Dialect.FOMA or not part.is_acceptor:
        return algebra.containing(part)
    plain = algebra.unweighted(part)
    if not weight:
        return algebra.containing(plain)
    cost = Rule(algebra.weighted(EMPTY_STRING, weight), ((UPPER, EMPTY_STRING),), (Context(right=_open(plain)),))
    return compose(dialect, False, algebra.containing(plain), replacement([cost]))


def not_read_by(part: Transducer) -> Transducer:
    return algebra.complement(algebra.language(part, UPPER).reserving(()))


def _containing_at_most_once(part: Transducer) -> Transducer:
    return algebra.union(algebra.containing_once(part), algebra.complement(algebra.containing(part)))


def _implies(first: Transducer, second: Transducer) -> Transducer:
    return algebra.union(algebra.complement(first), second)


OPERATORS: dict[str, Callable[..., Transducer]] = {
    "?": lambda: ANY,
    "∅": lambda: NOTHING,
    " ": algebra.concat,
    "|": algebra.union,
    "&": lambda *parts: reduce(algebra.intersect, parts),
    "-": lambda *parts: reduce(algebra.subtract, parts),
    "*": algebra.star,
    "+": algebra.plus,
    "()": algebra.optional,
    "^": lambda part, least, most=None: algebra.repeat(part, least, most),
    "::": algebra.weighted,
    "\\": algebra.other_than,
    "$.": algebra.containing_once,
    "$?": _containing_at_most_once,
    "/": algebra.ignoring,
    "./.": algebra.ignoring_inside,
    "<>": algebra.shuffle,
    "<": algebra.before,
    ">": lambda first, second: algebra.before(second, first),
    "→": _implies,
    "↔": lambda first, second: algebra.intersect(_implies(first, second), _implies(second, first)),
    ".r": algebra.reverse,
    ".i": algebra.invert,
    ".u": lambda part: algebra.project(part, UPPER),
    ".l": lambda part: algebra.project(part, LOWER),
    ":": composition.cross,
    ".x.": composition.cross,
    ".P.": composition.priority_union,
    ".p.": composition.lower_priority_union,
    ".-u.": composition.upper_minus,
    ".-l.": composition.lower_minus,
    "\\\\\\": composition.left_quotient,
    "///": composition.right_quotient,
    "[..]": lambda part: part,
}
"""Those that mean the same in every dialect. Each takes a node's operands, then its numbers."""


def context(dialect: Dialect, left: Transducer, right: Transducer) -> Context:
    def language(part: Transducer) -> Transducer:
        if dialect is not Dialect.FOMA and not part.is_acceptor:
            raise MeaninglessError("a context must be a language, but this one changes symbols")
        return _open(substitute_symbol(algebra.language(part, LOWER), BOUNDARY, [EDGE]))

    return Context(language(left), language(right))


def restricted(dialect: Dialect, centre: Transducer, *contexts: Context) -> Transducer:
    if not centre.is_acceptor:
        raise MeaninglessError("`=>` needs a language on its left, but this changes symbols")
    return as_read_by(dialect, restriction(_open(algebra.unweighted(centre)), contexts))


def _sides(arrow: str) -> list[Side]:
    """Where a rule looks for its matches."""
    return [side for side, head in ((UPPER, ">"), (LOWER, "<")) if head in arrow]


def _is_inverse(dialect: Dialect, arrow: str) -> bool:
    """To HFST, `a <- b` is the inverse of `b -> a`, contexts and all. To foma, `||` means the upper side even here."""
    return dialect is not Dialect.FOMA and _sides(arrow) == [LOWER]


def _match(arrow: str) -> Literal["any", "longest", "shortest"]:
    if "@" not in arrow:
        return "any"
    return "longest" if "-" in arrow else "shortest"


def is_from_right(arrow: str) -> bool:
    return ">@" in arrow or "@<" in arrow


def mapping(dialect: Dialect, arrow: str, is_dotted: bool, *parts: Transducer) -> Rule:
    """A rule with no context yet."""
    parts = tuple(map(_open, parts))
    if len(parts) == 1:
        change, ends = parts[0], (parts[0], parts[0])
    elif len(parts) == 2:
        if not all(part.is_acceptor for part in parts):
            raise MeaninglessError(f"each side of `{arrow}` must be a language, but one changes symbols")
        change, ends = composition.cross(*parts), (parts[0], parts[1])
    else:
        before, after = (composition.cross(EMPTY_STRING, mark) for mark in parts[1:])
        change = algebra.concat(before, parts[0], after)
        ends = (parts[0], change)
    sources = tuple((side, algebra.language(ends[side], side)) for side in _sides(arrow))
    if _is_inverse(dialect, arrow):
        change, sources = algebra.invert(change), ((UPPER, sources[0][1]),)
    once = is_dotted or dialect is not Dialect.FOMA
    return Rule(change, sources, is_optional=arrow[0] == "(", match=_match(arrow), inserts_once=once)


def rule(direction: str, *parts: Rule | Context) -> list[Rule]:
    """Some mappings in their common contexts."""
    contexts = [part for part in parts if isinstance(part, Context)] or [Context()]
    sided = tuple(Context(one.left, one.right, *_DIRECTIONS[direction]) for one in contexts)
    return [replace(part, contexts=sided) for part in parts if isinstance(part, Rule)]


def _merged(rules: list[Rule], dialect: Dialect) -> list[Rule]:
    """Rules that work alike in the same contexts become one, which is faster to compile."""
    alike: dict[object, list[Rule]] = {}
    for number, one in enumerate(rules):
        stands_alone = dialect is Dialect.FOMA and one.match != "any"
        kind = (one.contexts, tuple(side for side, _ in one.sources), one.is_optional, one.match, one.inserts_once)
        alike.setdefault(number if stands_alone else kind, []).append(one)
    return list(map(_united, alike.values()))


def _united(rules: list[Rule]) -> Rule:
    if len(rules) == 1:
        return rules[0]
    sources = tuple(
        (side, algebra.union(*(one.sources[index][1] for one in rules)))
        for index, (side, _) in enumerate(rules[0].sources)
    )
    return replace(rules[0], change=algebra.union(*(one.change for one in rules)), sources=sources)


def replaced(dialect: Dialect, first_arrow: str, *groups: list[Rule]) -> Transducer:
    rules = _merged([one for group in groups for one in group], dialect)
    if dialect is Dialect.FOMA:
        return replacement(rules, compete=False)
    from_right = is_from_right(first_arrow)
    is_plain = not rules[0].is_optional and len(rules[0].sources) == 1
    sees_output = any(LOWER in (each.left_side, each.right_side) for one in rules for each in one.contexts)
    if is_plain and (from_right or sees_output):
        result = best_replacement(rules, from_right=from_right)
    else:
        result = replacement(rules)
    return as_read_by(dialect, algebra.invert(result) if _is_inverse(dialect, first_arrow) else result)
