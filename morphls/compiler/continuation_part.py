"""What the formalisms of continuation classes have in common: their files are one lexicon together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from morphls.compiler.part import Part
from morphls.engine.branch import Branch
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.links import Continuations
from morphls.model.recipe import Ingredient, LexiconFile
from morphls.query.files import File


class ContinuationPart(Part):
    """All files are checked whole, whatever lines a build leaves out."""

    def classes_of(self, files: Sequence[File]) -> Continuations[Any]:
        """The same object until the files change."""
        raise NotImplementedError

    def ingredients(self, file: File) -> list[Ingredient]:
        return [Ingredient(LexiconFile(file.source.path))]

    def branches(self, files: Sequence[LexiconFile]) -> list[Branch]:
        classes = self.classes_of([self.whole.sources.cut(one) for one in files])
        return [Branch(self.whole.memo(("lexicon", classes), partial(ContinuationLexicon, classes)))]
