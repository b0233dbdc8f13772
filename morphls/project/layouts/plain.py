"""The recipe of a grammar that has no build: its files in the order in which they are imported."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.model.recipe import BuiltIn, Chain, Ingredient, LexiconFile, Recipe, StageFile, Step


def plain_recipe(whole: Compilation) -> Recipe:
    ingredients = list(_ingredients(whole))
    analyser = [_chain(ingredients, "analysis")]
    if any("fallback" in one.uses for one in ingredients):
        analyser.append(replace(_chain(ingredients, "fallback"), is_fallback=True))
    return Recipe("default", tuple(analyser), (_chain(ingredients, "generation"),), whole.sources.is_incomplete)


def _ingredients(whole: Compilation) -> Iterator[Ingredient]:
    """Lexicons and stages. A file that is imported twice in one way counts once."""
    sources = whole.sources
    agenda = [Ingredient(file.source.path) for file in reversed(sources.roots)]
    seen = set()
    while agenda:
        outer = agenda.pop()
        if not isinstance(outer.what, str):
            yield outer
            continue
        file = sources.named.get(outer.what)
        key = (file, replace(outer, what=""))
        if file and file in sources.formalism_of and key not in seen:
            seen.add(key)
            inner = whole.parts[sources.formalism_of[file]].ingredients(file)
            agenda += reversed([found for one in inner if (found := _within(outer, one))])


def _within(outer: Ingredient, inner: Ingredient) -> Ingredient | None:
    """What an import says holds of all that its file brings. None if no use is left."""
    uses = outer.uses & inner.uses if outer.uses and inner.uses else outer.uses | inner.uses
    if outer.uses and not uses:
        return None
    dropped = tuple(dict.fromkeys(outer.dropped + inner.dropped))
    return Ingredient(
        inner.what, outer.is_above or inner.is_above, outer.is_inverted != inner.is_inverted, dropped, uses
    )


def _chain(ingredients: list[Ingredient], use: str) -> Chain:
    lexicon: list[LexiconFile] = []
    above: list[Step] = []
    below: list[Step] = []
    for one in ingredients:
        if one.uses and use not in one.uses:
            continue
        side = above if one.is_above else below
        match one.what:
            case LexiconFile():
                lexicon.append(replace(one.what, dropped=one.dropped))
            case StageFile():
                side.append(replace(one.what, is_inverted=one.is_inverted))
            case BuiltIn():
                side.append(one.what)
    return Chain(tuple(dict.fromkeys(lexicon)), tuple(above), tuple(below))
