"""The editor's answers in twolc and lexc files."""

from __future__ import annotations

from collections.abc import Iterable

from morphls.formalisms.lexc import editor as lexc
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.twolc import editor as twolc
from morphls.model.answers import Hover, Name, Occurrence, Topic
from morphls.project.sources import lexc_of, twolc_of
from morphls.query.files import File, language_of
from morphls.text.source import Span


def _is_lexc(file: File) -> bool:
    return language_of(file.source.path) == "lexc"


def hover(compilation: Compilation, file: File, offset: int) -> Hover | None:
    if _is_lexc(file):
        return lexc.hover(compilation, lexc_of(file), offset)
    return twolc.hover(compilation, twolc_of(file), offset)


def definition(compilation: Compilation, file: File, offset: int) -> list[Span]:
    """In a pair test, the rules that concern the pair at the offset. All else is found by its name."""
    return [] if _is_lexc(file) else twolc.rules_in_test(compilation, twolc_of(file), offset)


def occurrences(compilation: Compilation, file: File) -> Iterable[Occurrence]:
    return lexc.occurrences(compilation, lexc_of(file)) if _is_lexc(file) else twolc.occurrences(twolc_of(file))


def outline(file: File) -> list[Topic]:
    return lexc.outline(lexc_of(file)) if _is_lexc(file) else twolc.outline(twolc_of(file))


def refusal(compilation: Compilation, name: Name, new: str) -> str | None:
    """Why a name of a twolc or lexc file cannot become `new`; None if it can, or is no such name."""
    foreign = compilation.foreign
    if foreign and foreign.network and name.space in ("lexicon", "regex"):
        return lexc.refusal(foreign.network, name, new)
    if foreign and foreign.rules and name.space in ("set", "definition", "variable"):
        return twolc.refusal(foreign.rules.file, name, new)
    return None
