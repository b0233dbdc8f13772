"""The recipe of a grammar that has no build: its files in the order in which they are imported."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from morphls.compiler.compilation import Compilation
from morphls.engine.morphology import Morphology
from morphls.model.recipe import BuiltIn, Chain, Ingredient, LexiconFile, Recipe, StageFile, Step
from morphls.project.assembly import assemble
from morphls.project.kinds import is_lexicon
from morphls.text.diagnostic import Diagnostic
from morphls.text.place import Place
from morphls.text.source import Span
from morphls.text.suggestions import undefined


class PlainLayout:
    def __init__(self, *, normative: bool = False) -> None:
        self._normative = normative

    def recipe(self, whole: Compilation) -> Recipe:
        ingredients = _ingredients(whole)
        generator = _chain(ingredients, "generation")
        analyser = [_chain(ingredients, "analysis")]
        if any("fallback" in one.uses for one in ingredients):
            analyser.append(replace(_chain(ingredients, "fallback"), is_fallback=True))
        if self._normative:
            analyser = [generator]
        return Recipe("default", tuple(analyser), (generator,), whole.sources.is_incomplete)

    def assemble(self, whole: Compilation) -> Morphology:
        return assemble(whole)

    def variant(self, whole: Compilation, name: str) -> Compilation:
        return whole

    def diagnostics(self, whole: Compilation) -> Iterator[Diagnostic]:
        for one in _ingredients(whole):
            if one.span is None:
                continue
            if misuse := _misuse(one):
                yield Diagnostic("not-allowed", "error", one.span, misuse)
            if isinstance(one.what, BuiltIn):
                yield from _unknown_filter(one.what.name, one.span)


def _misuse(ingredient: Ingredient) -> str | None:
    match ingredient.what:
        case LexiconFile() if ingredient.is_above or ingredient.is_inverted:
            return "this brings a lexicon, and only rules can be `above` or `inverted`"
        case LexiconFile(path) if ingredient.dropped and not is_lexicon(path):
            return "only a lexicon in lexc or lexd can lose its marked lines"
        case StageFile() | BuiltIn() if ingredient.dropped:
            return "this brings rules, and only a lexicon can lose its marked lines"
        case StageFile(formalism="twolc") | BuiltIn() if ingredient.is_inverted:
            return "two-level rules and standard filters cannot be inverted"
    return None


def _unknown_filter(name: str, span: Span) -> Iterator[Diagnostic]:
    from morphls.project.layouts.filters import is_standard, standard_names

    if not is_standard(name):
        place = Place(None, span.start + 1, span.end - 1)
        yield undefined("standard filter", name, place, standard_names()).diagnostic(
            lambda at: span.source.span(at.start, at.end)
        )


def _ingredients(whole: Compilation) -> list[Ingredient]:
    return whole.kept(_ingredients, lambda: list(_imported(whole)))


def _imported(whole: Compilation) -> Iterator[Ingredient]:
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
        key = (file, replace(outer, what="", span=None))
        if file and file in sources.formalism_of and key not in seen:
            seen.add(key)
            inner = whole.parts[sources.formalism_of[file]].ingredients(file)
            agenda += reversed([found for one in inner if (found := _within(outer, one))])


def _within(outer: Ingredient, inner: Ingredient) -> Ingredient | None:
    """What an import says holds of all that its file brings. None if no use is left."""
    uses = outer.uses & inner.uses if outer.uses and inner.uses else outer.uses | inner.uses
    if outer.uses and not uses:
        return None
    return Ingredient(
        inner.what,
        outer.is_above or inner.is_above,
        outer.is_inverted != inner.is_inverted,
        tuple(dict.fromkeys(outer.dropped + inner.dropped)),
        uses,
        inner.span or outer.span,
        inner.position,
    )


def _in_order(ingredients: list[Ingredient]) -> list[Ingredient]:
    """As they are read, but for those that have to wait for the last two-level rules, or for the end."""
    ordered: list[Ingredient] = []
    for one in ingredients:
        if isinstance(one.what, StageFile) and one.what.formalism == "twolc" and not one.is_above:
            waiting = [before for before in ordered if before.position == "after two-level rules"]
            ordered = [*(before for before in ordered if before not in waiting), one, *waiting]
        else:
            ordered.append(one)
    return sorted(ordered, key=lambda one: one.position == "last")


def _chain(ingredients: list[Ingredient], use: str) -> Chain:
    lexicon: list[LexiconFile] = []
    above: list[Step] = []
    below: list[Step] = []
    for one in _in_order([one for one in ingredients if not one.uses or use in one.uses]):
        side = above if one.is_above else below
        match one.what:
            case LexiconFile():
                lexicon.append(replace(one.what, dropped=one.dropped))
            case StageFile():
                side.append(replace(one.what, is_inverted=one.is_inverted))
            case BuiltIn():
                side.append(one.what)
    return Chain(tuple(dict.fromkeys(lexicon)), tuple(above), tuple(below))
