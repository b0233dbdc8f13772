"""Names, outline and hover in a lexc file."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.formalisms.lexc.network import Network, Splitter
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.lexc.reader import SECTIONS, lexc_of
from morphls.formalisms.lexc.tree import END, ROOT, Entry, LexcFile, Regex
from morphls.formalisms.lexc.words import word_holding
from morphls.formalisms.twolc.editor import describe_symbol
from morphls.fst.runtime.flags import Flag, flag_of
from morphls.ide.completion import declared_names, typed_at
from morphls.lexicons.continuation.examples import paths_through
from morphls.lexicons.continuation.words import LexcMorphology
from morphls.limits import LimitError, checkpoint
from morphls.model.answers import Completions, Hover, Listing, Name, Occurrence, Topic
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.markdown import block, code, grid, listed, paragraphs
from morphls.text.names import nfc

_MOST_LINES = 8
_FLAGS = {
    "P": "sets {0} to {1}",
    "N": "sets {0} to anything but {1}",
    "R": "lets a word pass only if {0} is {1}",
    "D": "bars a word in which {0} is {1}",
    "C": "clears {0}",
    "U": "sets {0} to {1}, and bars a word in which it has another value",
}


_TYPED = re.compile(r"[+@]?(?:%.|[^\s!%:;+@])*%?$")


class LexcEditor(Editor):
    def occurrences(self, compilation: Compilation, file: File) -> list[Occurrence]:
        return occurrences(compilation, lexc_of(file))

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return hover(compilation, lexc_of(file), offset)

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        before, typed = typed_at(file, offset, _TYPED)
        return declared_names(compilation, file, offset, typed, _expected(before, typed))

    def outline(self, file: File) -> list[Topic]:
        return outline(lexc_of(file))

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        part = compilation.part(LexcPart)
        return refusal(part.network, name, new) if part and name.space in ("lexicon", "regex") else None

    def word_at(self, compilation: Compilation, file: File, offset: int) -> WordReport | None:
        entry = entry_at(lexc_of(file), offset)
        return word_holding(compilation, lexc_of(file), entry) if entry else None


def _expected(before: str, typed: str) -> tuple[str, ...]:
    """The kinds of name that can follow the start of a line."""
    if "!" in re.sub("%.", "", before):
        return ()
    if typed.startswith(("+", "@", "%")):
        return ("symbol",)
    return ("lexicon",) if not before[-1:].strip() and ";" not in before and before.split()[:1] != ["LEXICON"] else ()


def _network(compilation: Compilation, file: LexcFile) -> Network:
    part = compilation.part(LexcPart)
    return part.network if part else Network([file])


def occurrences(compilation: Compilation, file: LexcFile) -> list[Occurrence]:
    """Of the symbols in entries, only those of several characters."""
    network = _network(compilation, file)
    defined = frozenset(one.name.text for each in network.files for one in each.definitions)
    return file.kept("occurrences", (network.splitter, defined), lambda: list(_all(file, network.splitter, defined)))


def _all(file: LexcFile, splitter: Splitter, defined: frozenset[str]) -> Iterator[Occurrence]:
    def within(regex: Regex | None) -> Iterator[Occurrence]:
        for operator, word in regex.words() if regex else ():
            is_name = operator == "name" and word.text in defined
            yield Occurrence(Name("regex", word.text) if is_name else Name("symbol", nfc(word.text)), file.span(word))

    yield from (Occurrence(Name("symbol", nfc(word.text)), file.span(word), True) for word in file.symbols)
    for name, regex, _ in file.definitions:
        yield Occurrence(Name("regex", name.text), file.span(name), True)
        yield from within(regex)
    for lexicon in file.lexicons:
        checkpoint()
        yield Occurrence(Name("lexicon", lexicon.name.text), file.span(lexicon.name), True)
        for entry in lexicon.entries:
            for text, start in entry.sides():
                if max(map(len, splitter.split(text))) > 1:
                    words = (word for word in splitter.words(text, start) if len(word.text) > 1)
                    yield from (Occurrence(Name("symbol", nfc(word.text)), file.span(word)) for word in words)
            yield from within(entry.regex)
            if entry.continuation != END:
                yield Occurrence(Name("lexicon", entry.continuation), file.continuation(entry))


def refusal(network: Network, name: Name, new: str) -> str | None:
    if name.space == "lexicon" and ROOT in (name.text, new):
        return "`Root` is the lexicon in which every word starts"
    if new in (*SECTIONS, "LEXICON", "Lexicon", "END") or (name.space == "regex" and (new == "0" or "-" in new)):
        return f"`{new}` cannot be a name there, as it or a sign in it has a meaning of its own"
    if network.is_damaged:
        return f"`{name.text}` may stand in an entry with a syntax error: mend that first"
    regexes = [one.regex for file in network.files for one in file.definitions]
    regexes += [entry.regex for _, _, entry in network.entries()]
    if name.space == "regex" and any(word.text == new for one in regexes if one for _, word in one.words()):
        return f"`{new}` already stands in a regular expression"
    return None


def outline(file: LexcFile) -> list[Topic]:
    """Entries are left out: there are too many, and most have no name."""
    span, topics = file.source.span, []
    for word in file.keywords:
        if SECTIONS.get(word.text) == "symbols":
            later = min((one.start for one in file.keywords if one.start > word.start), default=len(file.source.text))
            end = max([word.end, *(one.end for one in file.symbols if one.end <= later)])
            topics.append(Topic(word.text, "alphabet", span(word.start, end), file.span(word)))
    topics += [
        Topic(name.text, "template", span(name.start, end), file.span(name)) for name, _, end in file.definitions
    ]
    topics += [
        Topic(one.name.text, "lexicon", span(one.start, one.end), file.span(one.name), _entries(len(one.entries)))
        for one in file.lexicons
    ]
    return sorted(topics, key=lambda one: one.span.start)


def _entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count:,} entries"


def entry_at(file: LexcFile, offset: int) -> Entry | None:
    """The entry that holds an offset, or else the first that begins on its line."""
    first, last = file.source.line_start(offset), file.source.line_end(offset)
    lexicons = file.lexicons[: bisect_right(file.lexicons, last, key=lambda one: one.start)]
    near = [one for lexicon in lexicons[-2:] for one in lexicon.entries if one.end > first and one.start <= last]
    return min(near, key=lambda one: not one.start <= offset < one.end, default=None)


def hover(compilation: Compilation, file: LexcFile, offset: int) -> Hover | None:
    network = _network(compilation, file)
    for one in occurrences(compilation, file):
        if one.span.start <= offset < one.span.end:
            if one.name.space == "lexicon":
                return Hover(one.span, _of_lexicon(network, one.name.text))
            if one.name.space == "symbol":
                return Hover(one.span, _of_symbol(compilation, network, one.name.text))
            found = [(each, d) for each in network.files for d in each.definitions if d.name.text == one.name.text]
            texts = [each.source.text[d.name.start : d.end][:2000] for each, d in found]
            return Hover(one.span, block(texts, "lexc")) if texts else None
    entry = entry_at(file, offset)
    if entry is None or not entry.start <= offset < entry.continuation_start:
        return None
    end = entry.start + len(file.source.text[entry.start : entry.continuation_start].rstrip())
    return Hover(file.source.span(entry.start, end), _of_entry(compilation, network, file, entry))


def _of_lexicon(network: Network, name: str) -> str:
    if name not in network.lexicons:
        return f"There is no lexicon {code(name)}."
    entries = [(file, entry) for file, lexicon in network.lexicons[name] for entry in lexicon.entries]
    lines = [" ".join(file.span(entry).text.split())[:100] for file, entry in entries[:_MOST_LINES]]
    lines += [f"! and {len(entries) - _MOST_LINES:,} more"] * (len(entries) > _MOST_LINES)
    sources = [lexicon.name.text for _, lexicon, entry in network.entries() if entry.continuation == name]
    reached = f"It is the continuation of {_entries(len(sources))}, in {listed(sources, 6, ' and')}."
    start = "Every word starts here." if name == network.root else reached if sources else "No entry continues here."
    return paragraphs(block([f"LEXICON {name}", *lines], "lexc"), start)


def _of_flag(flag: Flag) -> str:
    value = code(flag.value) if flag.value else "set"
    return f"A flag diacritic: it {_FLAGS[flag.operator].format(code(flag.feature), value)}."


def _of_symbol(compilation: Compilation, network: Network, symbol: str) -> str:
    if flag := flag_of((symbol, symbol)):
        return _of_flag(flag)
    symbol = next((one for one in network.splitter.declared if nfc(one) == symbol), symbol)
    links = [link for links in network.links.values() for link in links if symbol in link.upper or symbol in link.lower]
    count = len({(link.file, link.entry.start) for link in links})
    where = f", in {listed((link.lexicon for link in links), 6, ' and')}" if links else ""
    rules = part.rules if (part := compilation.part(LexcPart)) else None
    spelling = describe_symbol(rules, symbol) if rules and symbol in network.lower_symbols else ""
    return paragraphs(f"The symbol {code(symbol)} is in {_entries(count)}{where}.", spelling)


def _of_entry(compilation: Compilation, network: Network, file: LexcFile, entry: Entry) -> str:
    sides = [
        [side, *(one or "0" for one in network.splitter.split(text))]
        for side, text in (("upper", entry.upper), ("lower", entry.lower))
    ]
    morphology = compilation.morphology
    analyser, words = morphology.analyser if isinstance(morphology, LexcMorphology) else None, ""
    with suppress(LimitError):
        if analyser and file in network.files:
            found = [[path.reading, path.surface] for path in islice(paths_through(analyser, file, entry), _MOST_LINES)]
            words = block(grid(found), "") or "None of the shortest paths through this entry is a word."
    return paragraphs("A regular expression." if entry.regex else block(grid(sides, 1), ""), words)
