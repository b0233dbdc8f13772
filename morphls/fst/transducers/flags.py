"""Flag diacritics in the algebra, where they are symbols like any other until they are eliminated."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from morphls.fst.acceptors.dfa import labels
from morphls.fst.runtime.flags import Flag, Settings, flag_of
from morphls.fst.transducers.transducer import Label, LabelTable, Transducer, explored


def flags_among(symbols: Iterable[str]) -> dict[str, Flag]:
    return {symbol: flag for symbol in symbols if symbol[:1] == "@" and (flag := flag_of((symbol, symbol)))}


def eliminate_flags(transducer: Transducer, feature: str | None = None) -> Transducer:
    """Build the flags of one feature, or of all, into the states. A flag is obeyed on whichever side it stands."""
    flags = {name: flag for name, flag in flags_among(transducer.symbols).items() if feature in (None, flag.feature)}
    if not flags:
        return transducer
    table = LabelTable([transducer])
    paths = table.paths_of(transducer)
    flagged = table.mask(lambda label: label.upper in flags or label.lower in flags)

    def passed(label: Label, settings: Settings) -> Settings | None:
        after: Settings | None = settings
        for symbol in dict.fromkeys((label.upper, label.lower)):
            if after is not None and symbol in flags:
                after = flags[symbol].apply(after)
        return after

    def moves(state: tuple[int, Settings]) -> Iterator[tuple[int, tuple[int, Settings]]]:
        source, settings = state
        for mask, target in paths.rows[source]:
            if mask & ~flagged:
                yield mask & ~flagged, (target, settings)
            for label in [table.labels[number] for number in labels(mask & flagged)]:
                after = passed(label, settings)
                if after is not None:
                    upper, lower = ("" if symbol in flags else symbol for symbol in (label.upper, label.lower))
                    yield (table.bit(Label(upper, lower)) if upper or lower else 0), (target, after)

    start: tuple[int, Settings] = (0, ())
    result = table.transducer(explored(start, moves, lambda state: state[0] in paths.finals))
    return replace(result, symbols=result.symbols.difference(flags), reserved=result.reserved.difference(flags))
