"""Puts the lexicons and stages of all parts together."""

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.model.recipe import Recipe
from morphls.project.layouts.plain import plain_recipe


class PlainLayout:
    def recipe(self, whole: Compilation) -> Recipe:
        return plain_recipe(whole)

    def assemble(self, whole: Compilation) -> Morphology:
        return morph_of(whole).morphology

    def variant(self, whole: Compilation, name: str) -> Compilation:
        return whole
