"""Hands each question of the editor to the module that answers it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.engine.guessing.guesser import Guess
from morphls.errors import MorphlsError
from morphls.formalisms.morph.compiler import queries
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.editor import lineage, outline, rename
from morphls.formalisms.morph.editor.completion import complete
from morphls.formalisms.morph.editor.fixes import fixes
from morphls.formalisms.morph.editor.fixes.tests import write_paradigm
from morphls.formalisms.morph.editor.hover import describe, hover
from morphls.formalisms.morph.editor.index import Index, coloured, declarations
from morphls.formalisms.morph.editor.new_entry import entry_like
from morphls.formalisms.morph.editor.nodes import focus
from morphls.formalisms.morph.editor.pictures import Pictures
from morphls.formalisms.morph.editor.readings import Tags
from morphls.formalisms.morph.editor.words import word_at
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import doc_comment
from morphls.formalisms.morph.syntax.parser import parse
from morphls.ide.nodes import views
from morphls.ide.rename import RenameError
from morphls.ide.words.glossary import Query, Tagged
from morphls.lexicons.unification.entries import Entry
from morphls.limits import checkpoint
from morphls.model.answers import (
    Block,
    Coloured,
    Completions,
    Fold,
    Hover,
    Listing,
    Mark,
    Name,
    Occurrence,
    Relative,
    Topic,
)
from morphls.model.new_entry import NewEntry
from morphls.model.picture import Picture
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.place import Place
from morphls.text.source import Span

_MOST_READINGS = 3


def _index(compilation: Compilation) -> Index:
    return compilation.kept(Index, lambda: Index(morph_of(compilation)))


class MorphEditor(Editor):
    def within(self, compilation: Compilation, file: File, start: int, end: int) -> Iterable[Occurrence]:
        return _index(compilation).within(file, start, end)

    def uses(self, compilation: Compilation, file: File, name: Name, near: int | None = None) -> Iterable[Occurrence]:
        return _index(compilation).of(name, [file], near=near)

    def declarations(self, compilation: Compilation, files: Sequence[File], name: Name) -> list[Span]:
        return declarations(_index(compilation), name)

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]:
        if _index(compilation).table_owner(file):
            return []
        return views.definition(compilation, focus(morph_of(compilation), file, offset))

    def colours(
        self, compilation: Compilation, file: File, start: int, end: int, *, is_long: bool
    ) -> Iterable[Coloured]:
        found = _index(compilation).within(file, start, end, strings=False, entries=not is_long)
        return filter(None, (coloured(morph_of(compilation), one) for one in found))

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return hover(_index(compilation), file, offset)

    def describe(self, compilation: Compilation, name: Name) -> str:
        return describe(_index(compilation), name)

    def documentation(self, declaration: Span) -> str:
        return doc_comment(declaration.source, declaration.start)

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        return complete(morph_of(compilation), file, offset, listing)

    def outline(self, file: File) -> list[Topic]:
        return outline.outline(file)

    def folds(self, file: File) -> list[Fold]:
        return outline.folds(file)

    def listed_tests(self, file: File) -> list[Block]:
        return outline.listed_tests(file)

    def fixes(
        self, compilation: Compilation, file: File, diagnostic: Diagnostic, others: Sequence[Diagnostic]
    ) -> Iterable[Fix]:
        return fixes(morph_of(compilation), file, diagnostic, others)

    def refactorings(self, compilation: Compilation, file: File, offset: int) -> Iterable[Fix]:
        return write_paradigm(morph_of(compilation), file, offset)

    def new_entry(self, compilation: Compilation, file: File, offset: int, guess: Guess) -> NewEntry:
        return entry_like(morph_of(compilation), file, offset, guess)

    def is_built_in(self, compilation: Compilation, name: Name) -> bool:
        return rename.is_known(morph_of(compilation), name)

    def misspelling(self, name: Name, new: str) -> str | None:
        try:
            rename.check_spelling(name, new)
        except RenameError as error:
            return str(error)
        return None

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        try:
            rename.check(_index(compilation), name, new, found)
        except RenameError as error:
            return str(error)
        return None

    def renamed(self, occurrence: Occurrence, new: str) -> str:
        return rename.written(occurrence, new)

    def further_edits(self, compilation: Compilation, name: Name, new: str) -> Iterable[tuple[Span, str]]:
        return rename.kept_forms(_index(compilation), name, new)

    def lemmas(self, compilation: Compilation) -> Iterable[str]:
        return morph_of(compilation).lexicons.lexicon.names

    def value_place(self, compilation: Compilation, name: str) -> Place | None:
        definition = morph_of(compilation).scope.values.get(name)
        return definition.place if definition else None

    def feature_place(self, compilation: Compilation, name: str) -> Place | None:
        return morph_of(compilation).environment.introductions[name][1]

    def principle_places(self, compilation: Compilation) -> Mapping[str, Place]:
        declared = morph_of(compilation).program.declared(tree.Principle)
        return {node.name.text: block.header.place() for block, node in declared}

    def query_of(self, compilation: Compilation, entry: Entry) -> Query | None:
        return queries.query_of(morph_of(compilation), entry)

    def queries_for(self, compilation: Compilation, entry: Entry, tags: set[str]) -> Iterable[Query]:
        return queries.queries_for(morph_of(compilation), entry, tags)

    def tagged(self, compilation: Compilation, lemma: str, readings: Sequence[str]) -> Tagged | None:
        if not compilation.morphology.lexicon.named(lemma):
            return None
        tags = compilation.kept("tags", lambda: Tags(morph_of(compilation)))
        found = [(reading, _tags_after(tags, lemma, reading)) for reading in readings]
        return sorted(found, key=lambda one: tags.order(one[1]))

    def word_at(self, compilation: Compilation, file: File, offset: int) -> WordReport | None:
        return word_at(morph_of(compilation), file, offset)

    def marks(self, compilation: Compilation, file: File, within: Span) -> Iterable[Mark]:
        return _readings(compilation, file, within)

    def pictures(self, compilation: Compilation) -> Mapping[str | None, Callable[[], Picture]]:
        return Pictures(morph_of(compilation)).choices

    def picture_names(self, compilation: Compilation, file: File, offset: int) -> Iterable[str]:
        return Pictures(morph_of(compilation)).names_at(file, offset)

    def why_no_picture(self, compilation: Compilation, name: str) -> str | None:
        return Pictures(morph_of(compilation)).refusal(name)

    def type_at(self, compilation: Compilation, file: File, offset: int) -> tuple[Relative, Span] | None:
        return lineage.type_at(morph_of(compilation), file, offset)

    def relatives(self, compilation: Compilation, name: str, *, above: bool) -> list[Relative]:
        find = lineage.supertypes if above else lineage.subtypes
        return find(morph_of(compilation), name)


def _readings(compilation: Compilation, file: File, within: Span) -> Iterator[Mark]:
    """Those of the bare words in tests, as they are now."""
    for declaration in outline.test_declarations(file):
        if declaration.item_mode == "word-test":
            for start, text in declaration.items():
                node = (
                    parse("word-test", text).node if within.start <= start + len(text) and start <= within.end else None
                )
                if isinstance(node, tree.WordTest) and node.description is None:
                    checkpoint()
                    with suppress(MorphlsError):
                        if readings := compilation.morphology.analyze(node.word.text):
                            more = len(readings) - _MOST_READINGS
                            shown = ", ".join(readings[:_MOST_READINGS]) + (f" and {more} more" if more > 0 else "")
                            yield Mark(start + node.end, shown, "\n".join(readings[:50]) if more > 0 else None)


def _tags_after(tags: Tags, lemma: str, reading: str) -> list[str]:
    """A bound stem's readings have other names beside its own."""
    pieces = reading.split("+")
    ends = (pieces[start:] for start in range(lemma.count("+") + 1, len(pieces) + 1))
    return next((end for end in ends if tags.match(end) is not None), pieces[1:])
