"""The symbols of the lower side, as the rules below the lexicon see them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.formalisms.lexd.entries import placed_symbols
from morphls.formalisms.lexd.network import LexdNetwork
from morphls.formalisms.lexd.tokens import written
from morphls.formalisms.lexd.tree import AnonymousLexicon, Entry, LexdFile, Segment
from morphls.formalisms.xerox.strangers import report_strangers, strangers_to
from morphls.model.stage import Stage
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span


def check_against_rules(network: LexdNetwork, stages: Sequence[Stage]) -> Iterator[Diagnostic]:
    strangers = strangers_to(stages, network.lower_symbols)
    if not strangers:
        return
    uses: dict[str, list[Span]] = {}
    for file, entry, segment in _spelt_segments(network):
        if not strangers.isdisjoint(segment.lower):
            for word in placed_symbols(file.source.text, entry.start + segment.start, entry.start + segment.end)[-1]:
                if word.text in strangers:
                    uses.setdefault(word.text, []).append(file.span(word))
    entries = sum(len(lexicon.entries) for file in network.files for lexicon in file.lexicons)
    yield from report_strangers(stages, uses, entries, written)


def _spelt_segments(network: LexdNetwork) -> Iterator[tuple[LexdFile, Entry, Segment]]:
    """Those whose lower side some pattern takes."""
    names, columns = network.names, dict[tuple[str, int], None]()
    for pattern, file, line in names.lines():
        if pattern in names.used:
            columns.update(((one.lower.name.text, one.lower.column), None) for one in line.references() if one.lower)
            for element in line.elements():
                if isinstance(element, AnonymousLexicon):
                    yield file, element.entry, element.entry.segments[0]
    for name, column in columns:
        table = names.tables.get(name)
        if table and column <= table.columns:
            yield from ((row.file, row.entry, row.entry.segments[column - 1]) for row in table.rows)
