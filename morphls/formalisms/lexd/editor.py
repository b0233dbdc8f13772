"""Names, outline, hover and completion in a lexd file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from unicodedata import normalize

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.engine.guessing.guesser import Guess
from morphls.formalisms.lexd.entries import counted_columns, placed_symbols
from morphls.formalisms.lexd.names import Names, Row
from morphls.formalisms.lexd.network import Classes, LexdNetwork
from morphls.formalisms.lexd.new_entry import entry_like
from morphls.formalisms.lexd.part import LexdPart
from morphls.formalisms.lexd.reader import KEYWORDS, lexd_of
from morphls.formalisms.lexd.tokens import NAME
from morphls.formalisms.lexd.tree import START, Alias, Block, Entry, LexdFile, Lexicon, Pattern, Word
from morphls.ide.hover import describe
from morphls.lexicons.continuation.links import END
from morphls.limits import Budget, LimitError, checkpoint
from morphls.model.answers import Completions, Hover, Listing, Name, Occurrence, Offer, Topic
from morphls.model.new_entry import NewEntry
from morphls.query.files import File
from morphls.text.markdown import block, code, grid, listed, paragraphs

LEXICON, TAG, SYMBOL = "lexicon", "tag", "symbol"
"""The spaces of names. Lexicons and patterns share one."""

_OWNER = "lexd"
_MOST_LINES = 8


class LexdEditor(Editor):
    def occurrences(self, compilation: Compilation, file: File) -> list[Occurrence]:
        return occurrences(lexd_of(file))

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        lexd = lexd_of(file)
        for one in self.within(compilation, file, offset, offset):
            if one.name.space == SYMBOL and one.span.start <= offset < one.span.end:
                is_lower = one.span.text in _network(compilation, lexd).lower_symbols
                if is_lower and (text := describe(compilation, Name("lexical", one.span.text))):
                    return Hover(one.span, text)
        return hover(_network(compilation, lexd), lexd, offset)

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        start, words = completions(_network(compilation, lexd_of(file)).names, lexd_of(file), offset)
        offers = [Offer(text, "template" if kind == "pattern" else kind, kind) for text, kind in words]
        return Completions(file.source.span(start, offset), offers)

    def new_entry(self, compilation: Compilation, file: File, offset: int, guess: Guess) -> NewEntry:
        return entry_like(lexd_of(file), offset, guess)

    def outline(self, file: File) -> list[Topic]:
        return outline(lexd_of(file))

    def misspelling(self, name: Name, new: str) -> str | None:
        is_odd_tag = name.space == TAG and ("," in new or new.startswith(("-", "^")))
        if not NAME.fullmatch(new) or set(new) & set("#\\\n") or new in KEYWORDS or is_odd_tag:
            return f"`{new}` cannot be a name there, as it or a sign in it has a meaning of its own"
        return None

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        part = compilation.part(LexdPart)
        if part is None or name.owner != _OWNER:
            return None
        if any(file.diagnostics for file in part.network.files):
            return f"`{name.text}` may stand in a line with a syntax error: mend that first"
        if any(one.name == name._replace(text=new) for file in part.network.files for one in occurrences(file)):
            return f"`{new}` is already in use"
        return None


def _network(compilation: Compilation, file: LexdFile) -> LexdNetwork:
    """With just this version of a file."""
    part = compilation.part(LexdPart)
    files = part.network.files if part else ()
    if part and file in files:
        return part.network
    return LexdNetwork([*(one for one in files if one.source.path != file.source.path), file])


@lru_cache(4)
def occurrences(file: LexdFile) -> list[Occurrence]:
    """Of the symbols in entries, only those of several characters. A tag is declared where entries get it."""
    found = []

    def note(space: str, word: Word, declares: bool = False) -> None:
        found.append(Occurrence(Name(space, word.text, _OWNER), file.span(word), declares))

    for one in file.blocks:
        if one.name.text != START:
            note(LEXICON, one.name, declares=True)
        if isinstance(one, Alias):
            note(LEXICON, one.original)
        elif isinstance(one, Lexicon):
            for tag in one.tags:
                note(TAG, tag, declares=True)
        elif isinstance(one, Pattern):
            for line in one.lines:
                for side in (side for reference in line.references() for side in reference.sides):
                    note(LEXICON, side.name)
                for tag in (tag for element in line.elements() for tag in element.filter.words()):
                    note(TAG, tag)
    for entry in file.entries():
        checkpoint()
        found += _in_entry(file, entry)
    return sorted(found, key=lambda one: one.span.start)


def _in_entry(file: LexdFile, entry: Entry) -> Iterator[Occurrence]:
    for segment in entry.segments:
        for tag in (*segment.tags.words(), *segment.lost_tags.words()):
            yield Occurrence(Name(TAG, tag.text, _OWNER), file.span(tag, entry.start), tag in segment.tags.positive)
        if any(len(symbol) > 1 for symbol in segment.upper + segment.lower):
            for side in placed_symbols(file.source.text, entry.start + segment.start, entry.start + segment.end):
                for word in side:
                    if len(word.text) > 1:
                        yield Occurrence(Name(SYMBOL, normalize("NFC", word.text)), file.span(word))


def outline(file: LexdFile) -> list[Topic]:
    return [
        Topic(
            one.name.text or "PATTERNS",
            "template" if isinstance(one, Pattern) else "lexicon",
            file.span(one),
            file.span(one.name),
            _detail(one),
        )
        for one in file.blocks
    ]


def _detail(one: Block) -> str:
    if isinstance(one, Alias):
        return f"alias of {one.original.text}"
    if isinstance(one, Lexicon):
        return _entries(len(one.entries)) + (f", {counted_columns(one.columns)}" if one.columns > 1 else "")
    return ""


def _entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count:,} entries"


def hover(network: LexdNetwork, file: LexdFile, offset: int) -> Hover | None:
    """Of a name, a tag or an entry."""
    for one in occurrences(file):
        if one.span.start <= offset < one.span.end and one.name.space != SYMBOL:
            text = _of_tag(network.names, one.name.text) if one.name.space == TAG else _of_name(network, one.name.text)
            return Hover(one.span, text)
    for pattern in file.patterns:
        if pattern.name.start <= offset < pattern.name.end:
            return Hover(file.span(pattern.name), _of_name(network, pattern.name.text))
    for lexicon in file.lexicons:
        for entry in lexicon.entries:
            if entry.start <= offset < entry.end:
                row = Row(file, entry, frozenset(tag.text for tag in lexicon.tags))
                return Hover(file.span(entry), _of_entry(row))
    return None


def _of_name(network: LexdNetwork, name: str) -> str:
    names = network.names
    if name in names.tables:
        spans = [file.span(entry) for file, lexicon in names.tables[name].blocks for entry in lexicon.entries]
        tags = _tags_of(names, name)
        more = f"Its entries have the tags {listed(tags, 12, ' and')}." if tags else ""
    elif name in names.patterns:
        spans = [file.span(line) for file, line in names.patterns[name]]
        strings = block(grid(list(islice(_shortest_strings(network, name), _MOST_LINES))), "")
        more = paragraphs("Its shortest strings, before any rules:", strings) if strings else "It has no string."
    else:
        return f"There is no lexicon or pattern {code(name)}."
    file, heading = names.headings[name]
    lines = [file.source.line_at(heading.start).strip(), *(span.text[:100] for span in spans[:_MOST_LINES])]
    if len(spans) > _MOST_LINES:
        lines.append(f"# and {len(spans) - _MOST_LINES:,} more")
    users = [pattern or "PATTERNS" for pattern, uses in names.uses.items() if name in uses]
    use = f"It is used in {listed(users, 6, ' and')}." if users else "No pattern uses it."
    return paragraphs(block(lines, "lexd"), "" if name == START else use, more)


def _shortest_strings(network: LexdNetwork, pattern: str) -> Iterator[tuple[str, str]]:
    """Those with the fewest pieces. A few links of each class are enough for examples."""
    classes, budget = Classes(network.variants, pattern), Budget()
    queue, visits, seen = [(Classes.FIRST, "", "")], Counter[str](), set()
    with suppress(LimitError):
        for name, upper, lower in queue:
            budget.spend(20)
            if name == END and (upper, lower) not in seen:
                seen.add((upper, lower))
                yield upper, lower
            for link in classes.get(name, ()):
                visits[link.target] += 1
                if visits[link.target] <= _MOST_LINES:
                    queue.append((link.target, upper + "".join(link.upper), lower + "".join(link.lower)))


def _tags_of(names: Names, lexicon: str) -> list[str]:
    rows = names.tables[lexicon].rows
    return sorted({tag for row in rows for segment in row.entry.segments for tag in row.tags(segment)})


def _of_tag(names: Names, tag: str) -> str:
    parts = []
    for name, table in names.tables.items():
        count = sum(any(tag in row.tags(segment) for segment in row.entry.segments) for row in table.rows)
        if count:
            parts.append(f"{_entries(count)} of {code(name)}")
    if not parts:
        return f"No entry of a named lexicon has the tag {code(tag)}."
    return f"The tag {code(tag)} is on {', '.join(parts[:_MOST_LINES])}{' and more' if parts[_MOST_LINES:] else ''}."


def _of_entry(row: Row) -> str:
    parts = []
    for number, segment in enumerate(row.entry.segments, 1):
        if len(row.entry.segments) > 1:
            parts.append(f"Column {number}:")
        sides = [["upper", *segment.upper], ["lower", *segment.lower]]
        parts.append("A regular expression." if segment.regex else block(grid(sides, 1), ""))
        if tags := sorted(row.tags(segment)):
            parts.append(f"Tags: {listed(tags)}.")
    return paragraphs(*parts)


def completions(names: Names, file: LexdFile, offset: int) -> tuple[int, list[tuple[str, str]]]:
    """Where the word that is being typed begins, and the words that may stand there, each with its kind."""
    before = file.source.text[file.source.line_start(offset) : offset]
    if "#" in re.sub(r"\\.", "", before):
        return offset, []
    blocks = [one for one in file.blocks if one.start < offset - len(before)]
    in_pattern = bool(blocks) and isinstance(blocks[-1], Pattern) and not before.lstrip().startswith(KEYWORDS)
    opening = r"(?<=[^\s(|<>\]?*+])\[" if in_pattern else r"(?<!\\)\["
    if tag := re.search(opening + r"(?:[|^]\[[^][]*\]?|[^][])*?([^][\s,|^-][^][\s,]*|)$", before):
        return offset - len(tag[1]), [(text, TAG) for text in sorted(names.entry_tags)]
    if in_pattern and re.search(r"\[[^]]*$", before):
        return offset, []
    typed = re.search(f"(?:{NAME.pattern})?$", before)
    assert typed is not None
    earlier = before[: typed.start()].split()
    words = [] if earlier else [(keyword, "keyword") for keyword in KEYWORDS]
    if in_pattern or earlier == ["ALIAS"]:
        words += [(name, LEXICON) for name in names.tables]
    if in_pattern:
        words += [(name, "pattern") for name in names.patterns if name not in (START, blocks[-1].name.text)]
    elif earlier in (["LEXICON"], ["PATTERN"]):
        missing = {name for uses in names.uses.values() for name in uses} - names.headings.keys()
        words += [(name, earlier[0].lower()) for name in sorted(missing)]
    return offset - len(typed[0]), words
