"""Puts the lexicons and stages of all parts together."""

from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.model.recipe import Recipe
from morphls.project.layouts.plain import plain_recipe


class PlainLayout:
    def __init__(self, *, normative: bool = False) -> None:
        self._normative = normative

    def recipe(self, whole: Compilation) -> Recipe:
        recipe = plain_recipe(whole)
        return replace(recipe, analyser=recipe.generator) if self._normative else recipe

    def assemble(self, whole: Compilation) -> Morphology:
        return assemble(whole)

    def variant(self, whole: Compilation, name: str) -> Compilation:
        return whole


def assemble(whole: Compilation) -> Morphology:
    return morph_of(whole).morphology
