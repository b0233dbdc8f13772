"""What the commands on the stack do, where no operator of an expression does the same."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from morphls.formalisms.xerox.meaning import as_read_by
from morphls.formalisms.xerox.terms import MeaninglessError
from morphls.formalisms.xerox.tree import Dialect
from morphls.fst.transducers import algebra
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.listing import Listing, aligned
from morphls.fst.transducers.substitution import substitute_transducer
from morphls.fst.transducers.transducer import NOTHING, OTHER, Label, Transducer, path, string
from morphls.lexicons.continuation.links import END, Continuations


def lexicon_transducer(dialect: Dialect, lexicon: Continuations[Any]) -> Transducer:
    listing = Listing(lexicon.root)
    for name in sorted(lexicon.reachable):
        for link in lexicon.links.get(name, ()):
            listing.path(name, aligned(link.upper, link.lower), link.target, link.weight)
    listing.final(END)
    listing.symbols.update(lexicon.wildcard - {OTHER})
    return as_read_by(dialect, listing.transducer())


def negated(part: Transducer) -> Transducer:
    """Unlike HFST's `~`, this takes flag diacritics for symbols like any other."""
    if not part.is_acceptor:
        raise MeaninglessError("`negate net` needs a language, but this changes symbols")
    return algebra.complement(part.reserving(())).reserving(part.reserved)


def sigma(part: Transducer) -> Transducer:
    return algebra.union(NOTHING, *(string([symbol]) for symbol in sorted(part.symbols)))


def labels(part: Transducer) -> Transducer:
    found = algebra.union(NOTHING, *(path([label]) for label in part.used.values() if not label.is_weight))
    return replace(found, symbols=part.symbols)


def substituted(dialect: Dialect, part: Transducer, old: str, new: Transducer) -> Transducer:
    if old != OTHER and any(old in label and label.upper != label.lower for label in part.used.values()):
        summary = f"this changes nothing: a definition can replace `{old}` only if that always stands on both sides"
        raise MeaninglessError(summary, instead=part)
    if old not in part.symbols and old != OTHER:
        return part
    if dialect is not Dialect.FOMA:  # To HFST, a `?` no longer matches the symbols that the definition brings in.
        part = replace(part, symbols=part.symbols | new.symbols)
    return substitute_transducer(part, old, new)


def two_sided(part: Transducer) -> Transducer:
    """A flag diacritic that stands on one side gets an arc of its own, with itself on the other."""
    flags = flags_among(part.symbols)
    if not any(label.upper != label.lower and not flags.keys().isdisjoint(label) for label in part.used.values()):
        return part
    listing = Listing(0)
    listing.symbols.update(part.symbols)
    for state in range(len(part)):
        for label, target in part.arcs(state):
            own = [Label(symbol, symbol) for symbol in dict.fromkeys(label[:2]) if symbol in flags]
            rest = Label("" if label.upper in flags else label.upper, "" if label.lower in flags else label.lower)
            listing.path(state, [*own, rest], target, label.weight)
    for state in part.paths.finals:
        listing.final(state)
    return listing.transducer().reserving(part.reserved)
