"""Puts the lexicons and stages of all parts together."""

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import morph_of


def assemble(whole: Compilation) -> Morphology:
    return morph_of(whole).morphology
