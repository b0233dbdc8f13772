"""Compiles the regular expressions of lexc entries and definitions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from morphls.formalisms.lexc.links import EntryLink, unfolded
from morphls.formalisms.lexc.tree import Entry, LexcFile, Word
from morphls.formalisms.xerox import nets
from morphls.formalisms.xerox.scope import Definition, Scope
from morphls.formalisms.xerox.terms import Term
from morphls.formalisms.xerox.tree import Dialect
from morphls.fst.transducers.transducer import LOWER, OTHER, UPPER, Transducer
from morphls.limits import Budget, LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic


class Compiled(NamedTuple):
    """The expressions of one file."""

    entries: list[tuple[Word, Entry, Transducer]]
    """Each with the name of its lexicon. One with a fault is left out."""
    diagnostics: list[Diagnostic]
    symbols: frozenset[str]
    has_others: bool
    """Whether one matches symbols that it does not name."""
    terms: list[Term]
    """Held so that the next version of the file need not compile them again."""


class Unfolded(NamedTuple):
    entrances: dict[int, EntryLink]
    """By the start of the entry."""
    classes: dict[str, list[EntryLink]]
    diagnostics: list[Diagnostic]


def defined_in(files: Sequence[LexcFile]) -> Scope:
    scope = Scope(Dialect.LEXC)
    for file in files:
        for name, regex, end in file.definitions:
            span = file.span(name)
            net = scope.net(file.source, regex) if regex else nets.broken(span)
            if not scope.compiled(net.term, span):
                net = nets.broken(span)
            scope.definitions[name.text] = Definition(name.text, span, file.source.span(name.start, end), net)
    return scope


def compiled(file: LexcFile, definitions: dict[str, Definition]) -> Compiled:
    def work() -> Compiled:
        scope = Scope(Dialect.LEXC, definitions=definitions)
        entries = []
        for lexicon in file.lexicons:
            for entry in lexicon.expressions:
                checkpoint()
                assert entry.regex is not None
                scope.budget, count = Budget(), len(scope.diagnostics)
                net = scope.net(file.source, entry.regex)
                if not net.is_broken and scope.compiled(net.term, file.span(entry)):
                    entries.append((lexicon.name, entry, net.term.transducer))
                elif len(scope.diagnostics) > count and scope.diagnostics[-1].code == "limit":
                    scope.diagnostics[-1] = replace(scope.diagnostics[-1], span=file.span(entry))
        symbols = frozenset[str]().union(*(transducer.symbols for _, _, transducer in entries))
        has_others = any(_has_others(one) for _, _, one in entries)
        return Compiled(entries, scope.diagnostics, symbols, has_others, list(scope.places))

    meanings = [(name, one.net and (one.net.term, one.net.is_broken)) for name, one in definitions.items()]
    return file.kept("compiled", meanings, work)


def _has_others(transducer: Transducer) -> bool:
    return OTHER in transducer.side(UPPER) or OTHER in transducer.side(LOWER)


@lru_cache(64)
def _spelt_out(transducer: Transducer, wildcard: frozenset[str]) -> Transducer:
    return transducer.naming(wildcard - {OTHER})


def links_of(file: LexcFile, expressions: Compiled, wildcard: frozenset[str]) -> Unfolded:
    """`?` is spelt out as the symbols of the `wildcard`."""

    def work() -> Unfolded:
        found = Unfolded({}, {}, [])
        for heading, entry, transducer in expressions.entries:
            try:
                whole = _spelt_out(transducer, wildcard) if _has_others(transducer) else transducer
                Budget().spend(sum(mask.bit_count() for row in whole.paths.rows for mask, _ in row))
            except LimitError as error:
                found.diagnostics.append(Diagnostic("limit", "error", file.span(entry), str(error)))
                continue
            found.entrances[entry.start], classes = unfolded(whole, file, heading, entry)
            found.classes.update(classes)
        return found

    return file.kept("unfolded", (expressions, wildcard if expressions.has_others else None), work)
