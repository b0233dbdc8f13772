"""What a file holds. None of this compiles, or needs the file's grammar."""

from __future__ import annotations

from morphls.compiler.formalism import Formalisms
from morphls.model.answers import Block, Fold, Topic
from morphls.query.files import File


def outline(formalisms: Formalisms, file: File) -> list[Topic]:
    return formalisms.of(file.source.path).editor.outline(file)


def folds(formalisms: Formalisms, file: File) -> list[Fold]:
    return formalisms.of(file.source.path).editor.folds(file)


def listed_tests(formalisms: Formalisms, file: File) -> list[Block]:
    return formalisms.of(file.source.path).editor.listed_tests(file)
