"""Go to definition, references and highlights."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.ide.index import LOCAL, Index
from morphls.ide.languages import language_at
from morphls.ide.words.presenter import Presenter
from morphls.limits import LIMITS
from morphls.model.answers import Name, Occurrence
from morphls.query.files import File, identity
from morphls.text.source import Span


def definition(compilation: Compilation, file: File, offset: int) -> list[Span]:
    """Where the name at an offset is declared. For a word in a test, that is its morphs' entries."""
    language = language_at(file)
    if language and (found := language.definition(compilation, file, offset)):
        return found
    index = Index(compilation)
    here = index.at(file, offset)
    found = declarations(index, here.name) if here else []
    if here and here.name.space == "lemma" and not found:  # It may be a lexc file's.
        paradigm = Presenter(compilation).paradigm(here.name.text)
        return [paradigm.lemma.location] if paradigm and paradigm.lemma.location else []
    return found


def declarations(index: Index, name: Name) -> list[Span]:
    compilation = index.compilation
    scope, morphology = compilation.scope, compilation.morphology
    match name.space:
        case "keyword":
            return []
        case "file":
            file = compilation.program.files.get(identity(name.text))
            return [file.source.span(0, 0)] if file else []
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


def _morphs_of(compilation: Compilation, word: str) -> list[Span]:
    morphology = compilation.morphology
    entries = (morph.entry for one in morphology.analyses(word) for morph in one.word.morphs)
    places = (morphology.details.place(entry) for entry in entries if not entry.entry_class.is_affix)
    return list(dict.fromkeys(map(compilation.locate, places)))


def references(grammars: Sequence[Compilation], file: File, offset: int, *, declaring: bool = True) -> list[Span]:
    """The uses of the name at an offset, up to the limit `results`. `grammars` hold the file, the nearest first."""
    indexes = [Index(compilation) for compilation in grammars]
    here = _named(indexes[0], file, offset)
    found = everywhere(indexes, here.name) if here else ()
    return [one.span for one in islice((one for one in found if declaring or not one.declares), LIMITS.results)]


def highlights(compilation: Compilation, file: File, offset: int) -> list[Occurrence]:
    """The occurrences within this file of the name at an offset: those that could be on the screen with it."""
    index = Index(compilation)
    here = _named(index, file, offset)
    if here is None or here.role == "string":
        return []
    found = index.of(here.name, [file], near=offset)
    return [one for one in found if one.role != "string"]


def _named(index: Index, file: File, offset: int) -> Occurrence | None:
    here = index.at(file, offset)
    return here if here and here.name.space != "keyword" else None


def everywhere(indexes: Iterable[Index], name: Name) -> Iterator[Occurrence]:
    """A name's occurrences in several grammars, with each file once."""
    seen: set[str] = set()
    for index in indexes:
        files = index.compilation.program.files
        yield from index.of(name, [file for key, file in files.items() if key not in seen])
        seen.update(files)
