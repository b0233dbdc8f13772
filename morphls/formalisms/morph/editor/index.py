"""The index of names: where each occurs in `.morph` files and their tables, and what it stands for there.

It is never built whole. A search passes over each run of text that does not hold the name, and reads the other units
through the cache of `mentions`, so a key press costs nothing here.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice
from operator import attrgetter
from typing import NamedTuple
from unicodedata import normalize

from morphls.compiler.editor import NEAR
from morphls.formalisms.morph.compiler.bindings import Bindings
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import KeyedClass
from morphls.formalisms.morph.editor.cells import Cells, TableOwner, cells_for, yaml_mentions
from morphls.formalisms.morph.editor.mentions import Mention, call_around, entry_mentions, mentions, unquoted
from morphls.formalisms.morph.editor.readings import Tags
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import Declaration, document_of
from morphls.formalisms.morph.syntax.parser import parse, tokens
from morphls.fst.acceptors.alphabet import UnknownSymbolError
from morphls.ide.index import name_at
from morphls.lexicons.unification.entries import Entry
from morphls.limits import LIMITS, checkpoint
from morphls.model.answers import LOCAL, Coloured, Name, Occurrence
from morphls.query.files import File, beside, identity
from morphls.text.names import nfc
from morphls.text.source import Source, Span

_READINGS = ("reading", "tags")


class _Unit(NamedTuple):
    path: str
    start: int


class _Site(NamedTuple):
    """Some mentions, with where they stand."""

    source: Source
    base: int
    mentions: Sequence[Mention]
    unit: int
    """The start of the unit or row."""
    header: tree.Node | None


class _Filter(NamedTuple):
    """The part of a file that is wanted."""

    start: int = 0
    end: int = 1 << 62
    needle: str = ""
    """Only units that hold this text, which is decomposed."""
    entries: bool = True

    def keeps(self, start: int, text: str) -> bool:
        if start > self.end or start + len(text) < self.start:
            return False
        return not self.needle or self.needle in (text if text.isascii() else _decomposed(text))


def _decomposed(text: str) -> str:
    return _decomposed_run(text) if len(text) > 1000 else normalize("NFD", text)


@lru_cache(maxsize=2048)
def _decomposed_run(text: str) -> str:
    return normalize("NFD", text)


class Index:
    """A file that is asked about may be newer than the compilation, since names are looked up by their text."""

    def __init__(self, compilation: MorphCompilation) -> None:
        self.compilation = compilation
        self.tags = Tags(compilation)
        self._scope, self._environment = compilation.scope, compilation.environment

    def at(self, file: File, offset: int) -> Occurrence | None:
        return name_at(self.compilation.whole, file, offset)

    def within(
        self, file: File, start: int, end: int, *, strings: bool = True, entries: bool = True
    ) -> Iterator[Occurrence]:
        """The names in the units that a stretch touches. Without `strings`, not the symbols inside strings."""
        for site in self._sites(file, _Filter(start, end, entries=entries)):
            for mention in site.mentions:
                if strings or mention.role != "string":
                    yield from self._resolve(mention, site)

    def of(
        self, name: Name, files: Iterable[File] | None = None, *, entries: bool = True, near: int | None = None
    ) -> Iterator[Occurrence]:
        """The occurrences of a name in the whole grammar or in some files; without `entries`, not in lexicons."""
        needle = "" if name.space == "file" else max(re.split(r'["\\]', name.text), key=len)
        wanted = _Filter(needle=normalize("NFD", needle), entries=entries)
        files = self._own_files if files is None else files
        if near is not None:
            wanted = wanted._replace(start=near - NEAR, end=near + NEAR)
        if name.space in LOCAL and isinstance(name.owner, _Unit):
            wanted = wanted._replace(start=name.owner.start, end=name.owner.start)
            files = [file for file in files if file.source.path == name.owner.path]
        compound = {"heading", "file", "string"} if name.space == "symbol" else {"heading", "file", "morph", *_READINGS}
        for file in files:
            for site in self._sites(file, wanted):
                for mention in site.mentions:
                    if mention.role == "unread" and mention.text == name.text:
                        yield Occurrence(name, _span(site, mention.start, mention.end), role="unread")
                    elif mention.text == name.text or mention.role in compound:
                        yield from (one for one in self._resolve(mention, site) if one.name == name)

    # Finding the units.

    def _sites(self, file: File, wanted: _Filter) -> Iterator[_Site]:
        owner = self.table_owner(file)
        if owner is not None and file.source.path.lower().endswith((".yaml", ".yml")):
            found = yaml_mentions(file.source.text, wanted.start, wanted.end) if wanted.entries else ()
            yield from (_Site(file.source, 0, [one], one.start, owner) for one in found)
            return
        if owner is not None:
            cells = cells_for(file.source, owner)
            yield from _rows(cells, owner, wanted) if wanted.entries else ()
            return
        declarations = document_of(file).declarations
        first = max(bisect_right(declarations, wanted.start, key=attrgetter("start")) - 1, 0)
        for declaration in declarations[first : bisect_right(declarations, wanted.end, key=attrgetter("start"))]:
            yield from _units(file.source, declaration, wanted)

    @cached_property
    def _own_files(self) -> list[File]:
        whole = self.compilation.whole
        return [file for file in whole.files.values() if whole.formalism_of(file).info.name == "morph"]

    def table_owner(self, file: File) -> TableOwner | None:
        """The header that names a file, if the file is a table."""
        return None if file.source.path.lower().endswith(".morph") else self._tables.get(identity(file.source.path))

    @cached_property
    def _tables(self) -> dict[str, TableOwner]:
        named = ((file, unit.node) for unit, file in self.compilation.program.tables.items())
        return {identity(file.source.path): node for file, node in named if isinstance(node, TableOwner)}

    # Saying what a mention stands for.

    def _resolve(self, mention: Mention, site: _Site) -> Iterator[Occurrence]:
        role, span = mention.role, _span(site, mention.start, mention.end)
        if role == "string" or role in _READINGS:
            if len(mention.text) > LIMITS.word_length:
                return
            parts = self._symbols(span.text) if role == "string" else self._reading(span.text, role)
            for start, end, part in parts:
                yield Occurrence(part, site.source.span(span.start + start, span.start + end), role=role)
        elif role == "morph" and any(map(_is_cell, self.affixes.get(mention.text, ()))):
            for value in re.finditer(r"[^.]+", span.text):  # A cell is named by its values, and renamed with them.
                at = site.source.span(span.start + value.start(), span.start + value.end())
                yield Occurrence(Name("value", nfc(value[0])), at, role=role)
        elif (name := self._name(mention, site)) is not None:
            declares = mention.declares
            if role == "feature" and isinstance(site.header, tree.Type | tree.Template):
                place = self._environment.introductions.get(name.text, ("", None))[1]
                declares = place is not None and self.compilation.locate(place) == span
            yield Occurrence(name, span, declares, role)

    def _name(self, mention: Mention, site: _Site) -> Name | None:
        text, role, header = mention.text, mention.role, site.header
        owner: Hashable = None
        if role in LOCAL:
            owner = _Unit(site.source.path, site.unit)
        elif role == "state":
            owner = mention.owner or (header.name.text if isinstance(header, tree.Automaton) else None)
        elif role == "file":
            text = beside(site.source.path, text.replace("\0", " "))
        elif role == "entry":
            role = "affix" if isinstance(header, tree.Lexicon) and header.is_affixes else "lemma"
        elif role == "morph":
            role = "affix" if text in self.affixes and not self.compilation.morphology.lexicon.named(text) else "lemma"
        elif role == "heading":
            role, text = "feature", self.heading(text)
        elif role == "member":
            is_own = isinstance(header, tree.Set) and header.name.text == text
            is_set = text in self._scope.values and self._scope.values[text].kind == "set"
            role = "value" if is_set and not (is_own and self._scope.symbols.number(text)) else "symbol"
        elif role == "argument":
            is_symbol = text not in self._scope.values or self.takes_pattern(mention.owner, mention.position)
            role = self._pattern_space(text) if is_symbol and self._scope.symbols.number(text) else "value"
        elif role == "pattern":
            role = self._pattern_space(text)
        elif role == "unread":
            role = (
                "feature"
                if text in self._environment.introductions
                else ("value" if text in self._scope.values else "")
            )
        return Name(role, text, owner) if role else None

    def heading(self, text: str) -> str:
        """The feature that a table's heading names, in whatever letter case."""
        features = self._environment.introductions
        return text if text in features else next((name for name in features if name.lower() == text.lower()), text)

    def takes_pattern(self, template: str, position: int, seen: tuple[str, ...] = ()) -> bool:
        """Whether a template puts one of its arguments into a pattern, itself or through another."""
        definition = self._scope.values.get(template)
        node = definition.node if definition and template not in seen and len(seen) < 8 else None
        if not (definition and definition.block and isinstance(node, tree.Template) and node.parameters[position:]):
            return False
        read = tokens("declaration", definition.block.header.text)
        uses = [at for at, token in enumerate(read) if nfc(token.text) == node.parameters[position].text]
        calls = {call_around(read[:at]) for at in uses if read[at].kind == "NAME"}
        return any(read[at].kind == "SYMBOL" for at in uses) or any(
            self.takes_pattern(*call, (*seen, template)) for call in calls if call
        )

    def _pattern_space(self, text: str) -> str:
        definition = self._scope.values.get(text)
        if definition is None:
            return "symbol"
        is_first = definition.kind == "set" or self._environment.is_pattern(
            tree.Name(0, 0, text), Bindings(None, "", "")
        )
        return "value" if is_first or not self._scope.symbols.number(text) else "symbol"

    def entries(self, name: str) -> list[Entry]:
        """The entries and affixes with a name."""
        return [*self.compilation.morphology.lexicon.named(name), *self.affixes.get(name, ())]

    @cached_property
    def affixes(self) -> dict[str, list[Entry]]:
        lexicon, found = self.compilation.morphology.lexicon, dict[str, list[Entry]]()
        for entry in (entry for kind in lexicon.entry_classes if kind.is_affix for entry in lexicon.of_class(kind)):
            found.setdefault(entry.name, []).append(entry)
        return found

    def cells_within(self, span: Span) -> list[Entry]:
        """Those of paradigms."""
        cells = (entry for entries in self.affixes.values() for entry in entries if _is_cell(entry))
        placed = ((entry, self.compilation.locate(self.compilation.lexicons.place(entry))) for entry in cells)
        return [entry for entry, at in placed if at.path == span.path and span.start <= at.start < span.end]

    def _symbols(self, written: str) -> Iterator[tuple[int, int, Name]]:
        """The symbols of a string. Where one is only part of a character, it has the whole of it."""
        symbols = self._scope.symbols
        try:
            numbers = symbols.split(unquoted(written))
        except UnknownSymbolError:
            return
        characters = re.finditer(r"\\?(.)", written, re.DOTALL)
        spans = [found.span() for found in characters for _ in normalize("NFD", found[1])]
        position = 0
        for number in numbers:
            start, position = position, position + len(symbols.decomposed[number])
            yield spans[start][0], spans[position - 1][1], Name("symbol", symbols.texts[number])

    def _reading(self, written: str, role: str) -> Iterator[tuple[int, int, Name]]:
        if role == "tags":
            pieces = list(re.finditer(r"[^;\s](?:[^;]*[^;\s])?", written))
            names = self.tags.tags([nfc(piece[0]) for piece in pieces])
            yield from ((*piece.span(), name) for piece, name in zip(pieces, names, strict=True))
            return
        for start, end in self._words(written):
            pieces = list(re.compile(r"[^+]+").finditer(written, start, end))
            used = 0
            for count, name in self.tags.read([unquoted(piece[0]) for piece in pieces]):
                yield pieces[used].start(), pieces[used + count - 1].end(), name
                used += count

    def _words(self, written: str) -> Iterator[tuple[int, int]]:
        """The readings within that of a sentence. A lemma may hold spaces too."""
        morphology, start = self.compilation.morphology, 0
        if morphology.sentence_types:
            for space in re.finditer(" ", written):
                lemma = written[start : space.start()].rpartition("+")[2] + written[space.start() :].partition("+")[0]
                if not morphology.lexicon.named(unquoted(lemma)):
                    yield start, space.start()
                    start = space.end()
        yield start, len(written)


def header_of(entry: Entry) -> tree.Lexicon:
    node = entry.entry_class.key.header.node if isinstance(entry.entry_class, KeyedClass) else None
    assert isinstance(node, tree.Lexicon)
    return node


def _is_cell(entry: Entry) -> bool:
    return isinstance(header_of(entry), tree.Paradigm)


def _span(site: _Site, start: int, end: int) -> Span:
    return site.source.span(site.base + start, site.base + end)


def _units(source: Source, declaration: Declaration, wanted: _Filter) -> Iterator[_Site]:
    start, text, mode = declaration.start, declaration.text, declaration.item_mode
    if wanted.keeps(start, text):
        yield _Site(source, start, mentions("declaration", text), start, parse("declaration", text).node)
    if mode is None or (mode == "entry" and not wanted.entries):
        return
    for base, run in declaration.runs:
        if not wanted.keeps(base, run.text):
            continue
        checkpoint()
        header = parse("declaration", text).node
        by_node = isinstance(header, tree.Lexicon) and header.by is not None
        for offset, item in run.items:
            if wanted.keeps(start := base + offset, item):
                parts = entry_mentions(item, by_node=by_node) if mode == "entry" else [(0, mentions(mode, item))]
                yield from (_Site(source, start + shift, found, start, header) for shift, found in parts)


def _rows(cells: Cells, owner: TableOwner, wanted: _Filter) -> Iterator[_Site]:
    source, rows, needle = cells.source, cells.rows, wanted.needle
    if cells.header and wanted.start <= cells.header.end:
        yield _Site(source, 0, list(cells.heading_mentions()), 0, owner)
    first = max(bisect_right(rows, wanted.start, key=attrgetter("start")) - 1, 0)
    last = bisect_right(rows, wanted.end, key=attrgetter("start"))
    for index in range(first, last, 256):
        chunk = rows[index : min(index + 256, last)]
        if not wanted.keeps(chunk[0].start, source.text[chunk[0].start : chunk[-1].end]):
            continue
        checkpoint()
        for row in chunk:
            for column, cell in enumerate(row.cells):
                if cell and needle in (cell if cell.isascii() else normalize("NFD", cell)):
                    yield _Site(source, *cells.mentions(row, column, owner), row.start, owner)


def declarations(index: Index, name: Name) -> list[Span]:
    compilation = index.compilation
    scope, morphology = compilation.scope, compilation.morphology
    match name.space:
        case "feature":
            place = compilation.environment.introductions.get(name.text, ("", None))[1]
            return [compilation.locate(place)] if place else []
        case "symbol" if name.text in scope.segments:
            return [compilation.locate(scope.segments[name.text][1].place())]
        case "symbol" if name.text in scope.symbol_places:
            return [compilation.locate(scope.symbol_places[name.text])]
        case "lemma" if entries := morphology.lexicon.named(name.text):
            return list(dict.fromkeys(compilation.locate(morphology.details.place(entry)) for entry in entries))
        case "word":
            return _morphs_of(compilation, name.text)
    is_implicit = name.space in ("state", "sharing", "choice")
    found = index.of(name, entries=name.space in ("lemma", "affix", *LOCAL))
    if is_implicit:
        own = (one for one in found if one.role != "unread" and one.span.source.text[one.span.start - 1] != ".")
        return [one.span for one in islice(own, 1)]
    return [one.span for one in found if one.declares]


def _morphs_of(compilation: MorphCompilation, word: str) -> list[Span]:
    morphology = compilation.morphology
    places = (morph.place for one in morphology.analyses(word) for morph in one.morphs if morph.is_stem and morph.place)
    return list(dict.fromkeys(map(compilation.locate, places)))


def coloured(compilation: MorphCompilation, one: Occurrence) -> Coloured | None:
    kind, text, is_built_in = one.name.space, one.name.text, False
    if kind == "value":
        if (definition := compilation.scope.values.get(text)) is None:
            return None
        kind, is_built_in = definition.kind, definition.block is None
    elif kind == "feature":
        if text not in compilation.environment.introductions:
            return None
        is_built_in = compilation.environment.introductions[text][1] is None
    return Coloured(one.span, kind, one.declares, is_built_in)
