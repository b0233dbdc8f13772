"""Finds the word that a test line, an entry or a table's row is about."""

from __future__ import annotations

from morphls.formalisms.morph.checks.testlines import compiled_blocks
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.cells import cells_of
from morphls.formalisms.morph.editor.index import Index
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.formalisms.morph.testing.rules import RulesTest
from morphls.ide.words import Reporter
from morphls.lexicons.unification.derivation import Word
from morphls.lexicons.unification.entries import Entry
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.source import Span


def word_at(compilation: MorphCompilation, file: File, offset: int) -> WordReport | None:
    """On a test line, the word or reading at the offset, else the line's first; on an entry, its first word."""
    if file in compilation.program.tables.values():
        return _in_table(compilation, file, offset)
    line = file.source.line_at(offset)
    first = file.source.line_start(offset) + len(line) - len(line.lstrip())
    unit = document_of(file).unit_at(offset) or document_of(file).unit_at(first)
    if unit is None or unit[1] == unit[0].start or (mode := unit[0].item_mode) is None:
        return None
    declaration, start, text = unit
    reporter, node = Reporter(compilation.whole), parse(mode, text).node
    match node:
        case tree.Entry():
            entries = _entries(
                compilation,
                file.source.span(start, start + len(text)),
                node.name.text,
                declaration.keyword == "affixes",
            )
            return reporter.entry(node.name.text, entries)
        case tree.Row():
            cell = next((part for part in node.parts if offset <= start + part.end), node.parts[-1])
            entries = Index(compilation).cells_within(file.source.span(start + cell.start, start + len(text)))
            return reporter.entry(entries[0].name, entries[:1]) if entries else None
        case tree.WordTest():
            return reporter.word(node.word.text)
        case tree.PairTest():
            chosen = next((word.text for word in node.words if word.start <= offset - start <= word.end), None)
            if mode == "rule-test":
                return reporter.lone(_lone_words(compilation, file, declaration.start, node), node.reading.text, chosen)
            if chosen is not None:
                return reporter.word(chosen, node.reading.text)
            return reporter.reading(node.reading.text, node.words[0].text if node.words else None)
    return None


def _in_table(compilation: MorphCompilation, file: File, offset: int) -> WordReport | None:
    header = next(unit.node for unit, table in compilation.program.tables.items() if table is file)
    table = cells_of(file.source, headed=isinstance(header, tree.Lexicon))
    row = next((row for row in table.rows if row.start <= offset <= row.end), None)
    if row is None or isinstance(header, tree.Rewrite) or file.source.path.lower().endswith((".yaml", ".yml")):
        return None
    if not isinstance(header, tree.Lexicon):
        lemma, word, tags, *_ = (*row.cells, "", "")
        reading = "+".join([lemma, *filter(None, map(str.strip, tags.split(";")))])
        return (
            Reporter(compilation.whole).word(word, reading) if lemma and word and not lemma.startswith("//") else None
        )
    column = table.headings.name if table.headings else None
    if column is None or column >= len(row.cells) or not (name := row.cells[column].strip('"')):
        return None
    entries = _entries(compilation, file.source.span(row.start, row.end), name, header.is_affixes)
    return Reporter(compilation.whole).entry(name, entries)


def _entries(compilation: MorphCompilation, item: Span, name: str, is_affix: bool) -> list[Entry]:
    """Those that an item or a row gives."""
    lexicon, place = compilation.morphology.lexicon, compilation.morphology.details.place
    affixes = (entry for kind in lexicon.entry_classes if kind.is_affix for entry in lexicon.of_class(kind))
    named = [entry for entry in affixes if entry.name == name] if is_affix else lexicon.named(name)
    spans = ((entry, compilation.locate(place(entry))) for entry in named)
    return [entry for entry, span in spans if span.path == item.path and item.start <= span.start <= item.end]


def _lone_words(compilation: MorphCompilation, file: File, header: int, node: tree.PairTest) -> list[Word]:
    for block in compiled_blocks(compilation):
        span = compilation.locate(block.place)
        if (span.path, span.start) == (file.source.path, header):
            return RulesTest(compilation, block.place, node.reading.text, node, block.morphs).lone_words()
    return []
