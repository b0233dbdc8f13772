"""An open filter of an ordered rule splits a word, but only where the step's input holds a target of the rule.

That input is known only once the earlier steps have run. So the word is first split on all filters, and for each way
through the steps it is then split anew, on just those that were tested along that way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from morphls.engine.derivation import Level
from morphls.features.graph import Graph
from morphls.features.solver import cases
from morphls.fst.acceptors.dfa import labels
from morphls.lexicons.unification.derivation import Derivation, Word, filter_bits
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.limits import Budget
from morphls.stages.rewrite import RewriteStage


def through_steps(
    grammar: WordGrammar, two_level: Derivation, levels_of: Callable[[Derivation], Iterable[list[Level]]]
) -> Iterator[tuple[Derivation, list[Level]]]:
    """Each case of a word, with each of its ways through the later stages."""
    word = two_level.word
    finest = _split(grammar, word, [grammar.step_filters for _ in word.morphs])
    if len(finest) == 1:
        yield from ((two_level, levels) for levels in levels_of(two_level))
        return
    seen = set()
    for fine in finest:
        for levels in levels_of(replace(two_level, word=fine)):
            tested = _tested(levels, len(word.morphs))
            for case in _split(grammar, word, tested):
                key = (case.structure, *(level.columns for level in levels))
                if key not in seen and _outcomes(case, tested) == _outcomes(fine, tested):
                    seen.add(key)
                    yield replace(two_level, word=case), levels


def _split(grammar: WordGrammar, word: Word, filters: Sequence[int]) -> list[Word]:
    """`filters` has a mask for each morph."""
    if not any(filters):
        return [word]
    graphs, budget = [Graph.of(grammar.signature, word.structure)], Budget("alternatives")
    for morph, mask in zip(word.morphs, filters, strict=True):
        tests = [test for bit in labels(mask) for test, _ in grammar.filters[bit].parts]
        graphs = [case for whole in graphs for case, _ in cases(whole, whole.roots[morph.root], tests)]
        budget.spend(len(graphs) - 1)
    if len(graphs) == 1:
        return [word]
    words = []
    for graph in graphs:
        morphs = (
            one._replace(filter_bits=filter_bits(grammar, graph, one.root, one.tested_form)) for one in word.morphs
        )
        words.append(replace(word, morphs=tuple(morphs), structure=graph.freeze()))
    return words


def _tested(levels: Sequence[Level], morphs: int) -> list[int]:
    """For each morph, the mask of the filters that the steps ask about it."""
    masks = [0] * morphs
    for level in levels:
        if isinstance(level.stage, RewriteStage):
            step, read = level.stage.step, [column for column in level.columns if column.input]
            for column, mask in zip(read, step.filters_tested([column.input for column in read]), strict=True):
                masks[column.morph] |= mask
            if not read:
                masks[0] |= step.insertion_filters
    return masks


def _outcomes(word: Word, filters: Sequence[int]) -> list[int]:
    return [morph.filter_bits & mask for morph, mask in zip(word.morphs, filters, strict=True)]
