"""What commands need of one formalism in particular."""

from __future__ import annotations

from morphls.compiler.compilation import Compilation
from morphls.formalisms.datr.reader import read_query
from morphls.formalisms.morph.compiler import expansion
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.formalisms.morph.proposing import Proposing, proposing

__all__ = ["Proposing", "expand", "morph_of", "proposing", "read_query"]


def expand(compilation: Compilation, description: str, most: int) -> expansion.Expansion:
    return expansion.expand(morph_of(compilation), description, most)
