"""Flag diacritics (Beesley & Karttunen 2003): arcs that read nothing, but set and test features."""

from __future__ import annotations

import re
from typing import NamedTuple

from morphls.fst.runtime.automaton import Numbering, product
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import Label, Pair
from morphls.limits import LimitError

Settings = tuple[tuple[str, str, bool], ...]
"""The features that are set, in order: feature, value, and whether it *is* that value or is anything else."""

_MOST_STATES = 50_000
_FLAG = re.compile(r"@([PNRDCU])\.([^.@]+)(?:\.([^@]+))?@")


class Flag(NamedTuple):
    """`@P.CASE.gen@` is `Flag("P", "CASE", "gen")`."""

    operator: str
    feature: str
    value: str

    def apply(self, settings: Settings) -> Settings | None:
        """The settings after this flag, or None if it bars the way."""
        operator, feature, value = self
        held, is_positive = next((item[1:] for item in settings if item[0] == feature), (None, True))
        if operator in "RD":
            is_met = (held == value and is_positive) if value else held is not None
            return settings if is_met == (operator == "R") else None
        if operator == "U" and held is not None and (held == value) != is_positive:
            return None
        others = [item for item in settings if item[0] != feature]
        return tuple(others if operator == "C" else sorted([*others, (feature, value, operator != "N")]))


def flag_of(pair: Pair) -> Flag | None:
    """The flag that an arc carries: the same flag symbol on both sides."""
    match = _FLAG.fullmatch(pair[0]) if pair[0] == pair[1] else None
    return Flag(*match.groups("")) if match else None


def has_flags(packed: Packed) -> bool:
    return any(map(flag_of, packed.pairs))


def texts_of(packed: Packed) -> list[Pair]:
    """What each label reads and writes: for a flag, nothing."""
    return [("", "") if flag_of(pair) else pair for pair in packed.pairs]


def without_flags(packed: Packed) -> Packed:
    """The same relation, with the flags built into the states. Where that multiplies the states, the flags stay."""
    if not has_flags(packed):
        return packed
    settings = Numbering[Settings]()

    def reads(label: Label) -> Flag | str:
        return flag_of(label.pair) or "text"

    def arcs(state: int, key: Flag | str | None) -> list[tuple[bool, int]]:
        """The output says whether the arc's texts stay."""
        if isinstance(key, Flag):
            after = key.apply(settings.things[state])
            return [] if after is None else [(False, settings[after])]
        return [(True, state)] if key else []

    def joined(label: Label | None, stays: bool) -> Label | None:
        if label is None or stays:
            return label
        return Label("", "", label.weight) if label.weight else None

    most = _MOST_STATES + 4 * len(packed)
    try:
        return Packed.of(product(packed, settings[()], reads, arcs, joined, lambda _: True, most), packed.known)
    except LimitError:
        return packed
