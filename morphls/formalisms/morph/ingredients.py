"""What a `.morph` file puts into a recipe: its entries, its ordered rules, and its imports with their options."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.model.recipe import BuiltIn, Ingredient, LexiconFile, StageFile
from morphls.query.files import File, beside


def ingredients_of(file: File) -> Iterator[Ingredient]:
    source, declarations = file.source, document_of(file).declarations
    if any(
        declaration.keyword in ("lexicon", "affixes", "paradigm", "rewrite", "accept") for declaration in declarations
    ):
        yield Ingredient(LexiconFile(source.path))
    blocks = (StageFile(source.path, "morph", name=str(number)) for number in count())
    for declaration in declarations:
        if declaration.keyword == "rewrite":
            yield Ingredient(next(blocks), position="after two-level rules")
        elif declaration.keyword == "accept":
            yield Ingredient(next(blocks), uses=frozenset({"analysis", "fallback"}), position="last")
        if declaration.keyword != "import":
            continue
        parsed = parse("declaration", declaration.text)
        if isinstance(node := parsed.node, tree.Import) and not parsed.faults:
            yield Ingredient(
                BuiltIn(node.path.text) if node.is_standard else beside(source.path, node.path.text),
                node.is_above,
                node.is_inverted,
                tuple(mark.text for mark in node.without),
                frozenset(use.text for use in node.uses),
                source.span(declaration.start + node.path.start, declaration.start + node.path.end),
            )
