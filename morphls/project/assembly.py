"""Puts the lexicons and stages of all parts together, as a recipe says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from morphls.compiler.compilation import Compilation
from morphls.compiler.part import Part
from morphls.engine.branch import Branch, Direction
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.compiler.compilation import morph_of
from morphls.lexicons.continuation.strings import any_string
from morphls.model.recipe import BuiltIn, Chain, LexiconFile, StageFile, Step
from morphls.model.stage import Stage


def assemble(whole: Compilation) -> Morphology:
    own, recipe = morph_of(whole).own_morphology, whole.recipe
    branches: list[Branch] = []
    for chain in dict.fromkeys((*recipe.generator, *recipe.analyser)):
        direction: Direction = "both"
        if chain not in recipe.analyser:
            direction = "generation"
        elif chain not in recipe.generator:
            direction = "analysis"
        branches += _branches(whole, chain, direction)
    if not branches or branches == [own.own]:
        return own
    return own.with_branches(branches, whole.locate)


def _branches(whole: Compilation, chain: Chain, direction: Direction) -> Iterator[Branch]:
    """One for each lexicon. Rules that have no lexicon at all are given every string."""
    by_part: dict[Part, list[LexiconFile]] = {}
    for file in chain.lexicon:
        by_part.setdefault(whole.part_of(file.path), []).append(file)
    for part, files in by_part.items():
        steps = [step for step in chain.below if not part.applies_itself(step)]
        for bare in part.branches(files):
            below = (*bare.below, *_stages(whole, steps, bare))
            above = (*bare.above, *_stages(whole, chain.above, bare))
            if (below, above, direction) == (bare.below, bare.above, bare.direction):
                yield bare
            elif "both" in (direction, bare.direction) or direction == bare.direction:
                yield _branch(whole, bare, below, above, bare.direction if direction == "both" else direction, chain)
    recipe = whole.recipe
    if chain.below and not any(one.lexicon for one in (*recipe.analyser, *recipe.generator)):
        below = tuple(_stages(whole, chain.below, None))
        bare = whole.memo(("all strings", below), lambda: Branch(any_string(below)))
        yield _branch(whole, bare, below, tuple(_stages(whole, chain.above, bare)), direction, chain)


def _branch(
    whole: Compilation,
    bare: Branch,
    below: tuple[Stage, ...],
    above: tuple[Stage, ...],
    direction: Direction,
    chain: Chain,
) -> Branch:
    """The same object while all that it is made of is, so that it keeps what it has learnt."""
    made_of = (bare.given_lexicon, below, above, direction)
    return whole.memo(("branch", *made_of, chain.is_fallback), partial(Branch, *made_of, is_fallback=chain.is_fallback))


def _stages(whole: Compilation, steps: Sequence[Step], bare: Branch | None) -> list[Stage]:
    stages: list[Stage] = []
    for is_built_in, row in groupby(steps, lambda step: isinstance(step, BuiltIn)):
        if not is_built_in:
            stages += [stage for step in row if isinstance(step, StageFile) for stage in whole.stages(step)]
            continue
        from morphls.project.layouts.filters import built_in_stages

        filters = tuple(step for step in row if isinstance(step, BuiltIn))
        known = [stage.symbols for stage in stages] + ([bare.given_lexicon.symbols] if bare else [])
        symbols = frozenset(symbol for some in known for symbol in some if len(symbol) > 1 or not symbol.isalpha())
        stages += whole.memo(("filters", filters, symbols), partial(built_in_stages, filters, symbols))
    return stages
