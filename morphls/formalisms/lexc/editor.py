"""Names, outline and hover in a lexc file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.engine.guessing.guesser import Guess
from morphls.formalisms.lexc.comments import comment_tests
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.new_entry import entry_like
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.lexc.reader import lexc_of
from morphls.formalisms.lexc.tree import END, ROOT, SECTIONS, Entry, LexcFile
from morphls.formalisms.lexc.words import word_holding
from morphls.formalisms.xerox.tree import Node
from morphls.fst.runtime.flags import Flag, flag_of
from morphls.ide.completion import offered, typed_at
from morphls.ide.hover import describe
from morphls.limits import LimitError, checkpoint
from morphls.model.answers import Block, Completions, Hover, Line, Listing, Name, Occurrence, Topic
from morphls.model.new_entry import NewEntry
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.markdown import block, code, grid, listed, paragraphs
from morphls.text.names import nfc
from morphls.text.place import Place
from morphls.text.source import Span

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

    def within(self, compilation: Compilation, file: File, start: int, end: int) -> list[Occurrence]:
        return list(_between(_network(compilation, lexc_of(file)), lexc_of(file), start - 1, end + 1))

    def uses(self, compilation: Compilation, file: File, name: Name, near: int | None = None) -> Iterable[Occurrence]:
        if near is not None or name.space != "lexicon":
            return super().uses(compilation, file, name, near)
        return _uses_of_lexicon(lexc_of(file), name)

    def declarations(self, compilation: Compilation, files: Sequence[File], name: Name) -> list[Span]:
        return [one.span for file in files for one in _declared(lexc_of(file)) if one.name == name]

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return hover(compilation, lexc_of(file), offset)

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        before, typed = typed_at(file, offset, _TYPED)
        spaces, lexc = _expected(before, typed), lexc_of(file)
        files = {one.source.path: one for one in (*_network(compilation, lexc).files, lexc)}
        declared = (one for each in files.values() for one in _declared(each))
        return offered(file, offset, typed, spaces, declared)

    def new_entry(self, compilation: Compilation, file: File, offset: int, guess: Guess) -> NewEntry:
        return entry_like(_network(compilation, lexc_of(file)), lexc_of(file), offset, guess)

    def outline(self, file: File) -> list[Topic]:
        return outline(lexc_of(file))

    def listed_tests(self, file: File) -> list[Block]:
        span = file.source.span
        return [
            Block(
                one.title,
                span(one.heading.start, one.lines[-1].end),
                [Line(test.label, span(test.start, test.end)) for test in one.lines],
            )
            for one in comment_tests(lexc_of(file))
        ]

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
    if part is None:
        return Network([file])
    holding = (one for one in part.networks for each in one.files if each.source.path == file.source.path)
    return next(holding, part.network)


def occurrences(compilation: Compilation, file: LexcFile) -> list[Occurrence]:
    """Of the symbols in entries, only those of several characters."""
    network = _network(compilation, file)
    key = network.splitter, frozenset(network.definitions)
    return file.kept("occurrences", key, lambda: list(_between(network, file, 0, len(file.source.text))))


def _declared(file: LexcFile) -> list[Occurrence]:
    def work() -> list[Occurrence]:
        found = [Occurrence(Name("symbol", nfc(word.text)), file.span(word), True) for word in file.symbols]
        found += [Occurrence(Name("regex", one.name.text), file.span(one.name), True) for one in file.definitions]
        return found + [Occurrence(Name("lexicon", one.name.text), file.span(one.name), True) for one in file.lexicons]

    return file.kept("declared", None, work)


def _between(network: Network, file: LexcFile, start: int, end: int) -> Iterator[Occurrence]:
    """The names that touch a stretch, in order."""
    found = [one for one in _declared(file) if one.span.end >= start and one.span.start <= end]
    for definition in file.definitions:
        found += _in_regex(network, file, definition.regex)
    for entry in file.between(start, end):
        checkpoint()
        for text, at in entry.sides():
            if max(map(len, network.splitter.split(text))) > 1:
                words = (word for word in network.splitter.words(text, at) if len(word.text) > 1)
                found += (Occurrence(Name("symbol", nfc(word.text)), file.span(word)) for word in words)
        found += _in_regex(network, file, entry.regex)
        if entry.continuation != END:
            found.append(Occurrence(Name("lexicon", entry.continuation), file.continuation(entry)))
    found.sort(key=lambda one: one.span.start)
    return (one for one in found if one.span.end >= start and one.span.start <= end)


def _in_regex(network: Network, file: LexcFile, regex: Node | None) -> Iterator[Occurrence]:
    if regex:
        for word in regex.words():
            is_name = word.operator == "name" and word.text in network.definitions
            name = Name("regex", word.text) if is_name else Name("symbol", nfc(word.text))
            yield Occurrence(name, file.source.span(word.start, word.end))


def _uses_of_lexicon(file: LexcFile, name: Name) -> Iterator[Occurrence]:
    for lexicon in file.lexicons:
        if lexicon.name.text == name.text:
            yield Occurrence(name, file.span(lexicon.name), True)
        for entry in lexicon.leading_to({name.text}):
            yield Occurrence(name, file.continuation(entry))


def refusal(network: Network, name: Name, new: str) -> str | None:
    if name.space == "lexicon" and ROOT in (name.text, new):
        return "`Root` is the lexicon in which every word starts"
    if new in (*SECTIONS, "LEXICON", "Lexicon", "END") or (name.space == "regex" and (new == "0" or "-" in new)):
        return f"`{new}` cannot be a name there, as it or a sign in it has a meaning of its own"
    if network.is_damaged:
        return f"`{name.text}` may stand in an entry with a syntax error: mend that first"
    if name.space == "regex" and any(word.text == new for file in network.files for word in file.words_in_expressions):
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
        Topic(one.name.text, "lexicon", span(one.start, one.end), file.span(one.name), _entries(one.size))
        for one in file.lexicons
    ]
    return sorted(topics, key=lambda one: one.span.start)


def _entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count:,} entries"


def entry_at(file: LexcFile, offset: int) -> Entry | None:
    """The entry that holds an offset, or else the first that begins on its line."""
    first, last = file.source.line_start(offset), file.source.line_end(offset)
    near = [one for one in file.between(first, last) if one.end > first]
    return min(near, key=lambda one: not one.start <= offset < one.end, default=None)


def hover(compilation: Compilation, file: LexcFile, offset: int) -> Hover | None:
    network = _network(compilation, file)
    for one in _between(network, file, offset, offset):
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
    if len(entries) > _MOST_LINES:
        lines.append(f"! and {len(entries) - _MOST_LINES:,} more")
    sources = [one.name.text for file in network.files for one in file.lexicons for _ in one.leading_to({name})]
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
    spelling = describe(compilation, Name("lexical", symbol)) if symbol in network.lower_symbols else ""
    return paragraphs(f"The symbol {code(symbol)} is in {_entries(count)}{where}.", spelling)


def _of_entry(compilation: Compilation, network: Network, file: LexcFile, entry: Entry) -> str:
    sides = [
        [side, *(one or "0" for one in network.splitter.split(text))]
        for side, text in (("upper", entry.upper), ("lower", entry.lower))
    ]
    words = ""
    with suppress(LimitError):
        if file in network.files:
            through = compilation.morphology.words_through(Place(file, entry.start, entry.end))
            found = [[word.reading, word.surface] for word in islice(through, _MOST_LINES)]
            words = block(grid(found), "") or "None of the shortest paths through this entry is a word."
    return paragraphs("A regular expression." if entry.regex else block(grid(sides, 1), ""), words)
