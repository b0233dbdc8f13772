"""What a `.morph` file puts into a recipe: its entries, and its imports with their options."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.model.recipe import BuiltIn, Ingredient, LexiconFile
from morphls.query.files import File, beside


def ingredients_of(file: File) -> Iterator[Ingredient]:
    source, declarations = file.source, document_of(file).declarations
    if any(declaration.keyword in ("lexicon", "affixes") for declaration in declarations):
        yield Ingredient(LexiconFile(source.path))
    for declaration in declarations:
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
