"""Walks the type hierarchy up and down. An enum's values are below it."""

from __future__ import annotations

from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.editor.index import Index
from morphls.model.answers import Relative
from morphls.query.files import File
from morphls.text.source import Span


def type_at(compilation: MorphCompilation, file: File, offset: int) -> tuple[Relative, Span] | None:
    """The type that is named at an offset, and that name."""
    here = Index(compilation).at(file, offset)
    if here is None or here.name.space != "value" or here.name.text not in compilation.environment.hierarchy.codes:
        return None
    return _relative(compilation, here.name.text), here.span


def supertypes(compilation: MorphCompilation, name: str) -> list[Relative]:
    return [_relative(compilation, parent) for parent in compilation.environment.hierarchy.parents.get(name, ())]


def subtypes(compilation: MorphCompilation, name: str) -> list[Relative]:
    return [_relative(compilation, child) for child in compilation.environment.hierarchy.children.get(name, ())]


def _relative(compilation: MorphCompilation, name: str) -> Relative:
    definition, introductions = compilation.scope.values[name], compilation.environment.introductions
    features = tuple(feature for feature, (owner, _) in introductions.items() if owner == name)
    return Relative(name, definition.kind, definition.place and compilation.locate(definition.place), features)
