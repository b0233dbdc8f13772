"""Turns a transducer into continuation classes, so that each of its paths is one entry of a lexicon."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from morphls.fst.runtime.flags import Flag
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.transducer import LOWER, Transducer
from morphls.lexicons.continuation.links import IN_LOOP, INSIDE, Link, Symbols
from morphls.limits import checkpoint

L = TypeVar("L", bound=Link)


def classes_of(
    transducer: Transducer,
    tag: str,
    continuation: str,
    link: Callable[[Symbols, Symbols, tuple[Flag, ...], str, float], L],
) -> dict[str, list[L]]:
    """A class for each state, the start first. The `tag` keeps their names apart from those of other transducers.

    `link` takes the two sides, the flags, the target and the weight. A flag is obeyed on whichever side it stands.
    """
    flags = flags_among(transducer.symbols)
    prefix = INSIDE if transducer.paths.is_finite else IN_LOOP
    names = [f"{prefix}{state} {tag}" for state in range(len(transducer))]
    classes: dict[str, list[L]] = {name: [] for name in names}
    for state, links in enumerate(classes.values()):
        checkpoint()
        if state in transducer.paths.finals:
            links.append(link((), (), (), continuation, 0.0))
        for label, target in transducer.arcs(state):
            upper, lower = label.upper, label.side(LOWER)
            own = tuple(flags[symbol] for symbol in dict.fromkeys((upper, lower)) if symbol in flags)
            links.append(link((upper,), (lower,), own, names[target], label.weight))
    return classes
