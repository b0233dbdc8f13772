"""The symbols of the lower side, as the rules below the lexicon see them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.splitter import Splitter
from morphls.formalisms.lexc.tree import LexcFile, Run, Word, written
from morphls.formalisms.xerox.strangers import ENOUGH_USES, report_strangers, strangers_to
from morphls.formalisms.xerox.wording import listed, warning
from morphls.model.stage import Stage
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span
from morphls.text.suggestions import unicode_names


def check_against_rules(network: Network, stages: Sequence[Stage], reported: Collection[Span]) -> Iterator[Diagnostic]:
    """Symbols inside a `reported` span have their warning."""
    strangers = strangers_to(stages, network.lower_symbols)
    if not strangers:
        return
    covered = {(span.path, at) for span in reported for at in range(span.start, span.end)}
    uses: dict[str, list[Span]] = {}
    for file in network.files:
        for lexicon, word in _uses(file, network.splitter, strangers, "strangers"):
            if lexicon in network.reachable and (file.source.path, word.start) not in covered:
                uses.setdefault(word.text, []).append(file.span(word))
    entries = sum(lexicon.size for file in network.files for lexicon in file.lexicons)
    yield from report_strangers(stages, uses, entries, written)


def _uses(file: LexcFile, splitter: Splitter, symbols: frozenset[str], name: str) -> list[tuple[str, Word]]:
    """Where some symbols stand on the lower side, each with its lexicon. `name` is that under which this is kept."""

    def in_run(run: Run, wanted: frozenset[str]) -> list[Word]:
        entries = [entry for entry in run.entries if any(symbol[0] in entry.lower for symbol in wanted)]
        return [word for one in entries for word in splitter.words(one.lower, one.lower_start) if word.text in wanted]

    def work() -> list[tuple[str, Word]]:
        found, counts, left = [], dict.fromkeys(symbols, 0), symbols
        for lexicon in file.lexicons:
            for run, shift in lexicon.runs:
                wanted = left & splitter.columns(run)[1].symbols
                if not wanted:
                    continue
                for text, start, end in run.kept(name, (splitter, wanted), partial(in_run, run, wanted)):
                    counts[text] += 1
                    if len(text) > 1 or counts[text] <= ENOUGH_USES:
                        found.append((lexicon.name.text, Word(text, start + shift, end + shift)))
                left -= {text for text in wanted if len(text) == 1 and counts[text] >= ENOUGH_USES}
        return found

    return file.kept(name, (splitter, symbols), work)


def check_decomposed(network: Network) -> Iterator[Diagnostic]:
    if not network.implied:
        return
    uses = [
        (word.text, file.span(word))
        for file in network.files
        for _, word in _uses(file, network.splitter, network.implied, "decomposed")
    ]
    if uses:
        letter, letters = uses[0][0], listed(text for text, _ in uses)
        summary = f"`{letter}` is written as {unicode_names(letter)}, which `hfst-lexc` would split; morphls does not"
        hint = f"hint: save the files with composed letters (NFC), or add {letters} to `Multichar_Symbols`"
        yield warning("undeclared-symbol", [span for _, span in uses], summary, hint)
