"""Finds the module that answers for another formalism."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from morphls.formalisms.datr import editor as nodes
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.model.answers import Hover, Occurrence, Topic
from morphls.query import files
from morphls.query.files import File
from morphls.text.source import Span


class Language(Protocol):
    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None: ...

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]: ...

    def occurrences(self, compilation: Compilation, file: File) -> Iterable[Occurrence]: ...

    def outline(self, file: File) -> list[Topic]: ...


def language_of(file: File) -> Language | None:
    """None for a .morph file or a table."""
    name = files.language_of(file.source.path)
    if name in ("twolc", "lexc"):
        from morphls.ide import foreign

        return foreign
    return nodes if name == "datr" else None


def language_at(file: File) -> Language | None:
    """The module that is asked first for hover and definition. A .morph file holds DATR too."""
    return nodes if file.source.path.lower().endswith(".morph") else language_of(file)
