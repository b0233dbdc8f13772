"""What commands need of one formalism in particular."""

from __future__ import annotations

from morphls.compiler.compilation import Compilation
from morphls.formalisms.datr.reader import read_query
from morphls.formalisms.morph.compiler import expansion
from morphls.formalisms.morph.compiler.classes import description_of, open_kinds
from morphls.formalisms.morph.compiler.compilation import morph_of

__all__ = ["description_of", "expand", "morph_of", "open_kinds", "read_query"]


def expand(compilation: Compilation, description: str, most: int) -> expansion.Expansion:
    return expansion.expand(morph_of(compilation), description, most)
