"""Go to definition, references and highlights."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from morphls.compiler.compilation import Compilation
from morphls.ide.index import declarations, everywhere, name_at
from morphls.ide.words.presenter import Presenter
from morphls.limits import LIMITS
from morphls.model.answers import Occurrence
from morphls.query.files import File
from morphls.text.source import Span


def definition(compilation: Compilation, file: File, offset: int) -> list[Span]:
    """Where the name at an offset is declared. For a word in a test, that is its morphs' entries."""
    if found := compilation.editor_of(file).definition(compilation, file, offset):
        return found
    here = name_at(compilation, file, offset)
    found = declarations(compilation, here.name) if here else []
    if here and here.name.space == "lemma" and not found:  # Not every formalism lists its lemmas as names.
        paradigm = Presenter(compilation).paradigm(here.name.text)
        return [paradigm.lemma.location] if paradigm and paradigm.lemma.location else []
    return found


def references(grammars: Sequence[Compilation], file: File, offset: int, *, declaring: bool = True) -> list[Span]:
    """The uses of the name at an offset, up to the limit `results`. `grammars` hold the file, the nearest first."""
    here = _named(grammars[0], file, offset)
    found = everywhere(grammars, here.name) if here else ()
    return [one.span for one in islice((one for one in found if declaring or not one.declares), LIMITS.results)]


def highlights(compilation: Compilation, file: File, offset: int) -> list[Occurrence]:
    """The occurrences within this file of the name at an offset: those that could be on the screen with it."""
    here = _named(compilation, file, offset)
    if here is None or here.role == "string":
        return []
    found = compilation.editor_of(file).uses(compilation, file, here.name, offset)
    return [one for one in found if one.role != "string"]


def _named(compilation: Compilation, file: File, offset: int) -> Occurrence | None:
    here = name_at(compilation, file, offset)
    return here if here and here.name.space != "keyword" else None
