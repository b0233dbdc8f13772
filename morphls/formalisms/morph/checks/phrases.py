"""`dead-combination` and `unbounded` for phrase rules, judged from the rules alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.engine.morphology import Morphology
from morphls.features.graph import Clash, Graph
from morphls.features.signature import Signature
from morphls.features.solver import branch, settle
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.fst.acceptors.components import cycles
from morphls.lexicons.unification.grammar import Combination
from morphls.limits import Budget
from morphls.text.finding import Finding


def check_phrases(compilation: MorphCompilation) -> list[Finding]:
    morphology = compilation.morphology
    if not morphology.phrases or compilation.may_lose_words:
        return []
    key = ("phrases", morphology.grammar, *morphology.phrases, *morphology.sentence_types)
    return compilation.memo(key, lambda: [*_dead(morphology), *_repeating(morphology)])


def _part(signature: Signature, structure: Structure, index: int) -> Structure:
    graph = Graph.of(signature, structure)
    return graph.freeze([graph.roots[index]])


def _fits(signature: Signature, rule: Combination, index: int, others: Sequence[Structure]) -> bool:
    graphs = (Graph.of(signature, one) for one in rule.alternatives)
    return any(settle(joined) for graph in graphs for joined in branch(graph, [graph.roots[index]], others, None))


def _dead(morphology: Morphology) -> Iterator[Finding]:
    signature, phrases = morphology.grammar.signature, morphology.phrases
    signs = [_part(signature, one, 0) for word in morphology.grammar.words for one in word.alternatives]
    signs += [_part(signature, one, 0) for rule in phrases for one in rule.alternatives]
    wanted = [_part(signature, one, 0) for sentence in morphology.sentence_types for one in sentence.alternatives]
    wanted += [
        _part(signature, one, n) for rule in phrases for one in rule.alternatives for n in range(1, len(one.roots))
    ]
    for rule in phrases:
        summary = f"the rule `{rule.name}` is used in no sentence"
        empty = [place for index, place in enumerate(rule.daughters, 1) if not _fits(signature, rule, index, signs)]
        if empty:
            note = "no `word` and no `phrase` fits one of its daughters"
            yield Finding("dead-combination", rule.place, summary, "", ((empty[0], "nothing fits here"),), (note,))
        elif not _fits(signature, rule, 0, wanted):
            note = "no `sentence` and no `phrase` takes what it builds"
            yield Finding("dead-combination", rule.place, summary, notes=(note,))


def _repeating(morphology: Morphology) -> Iterator[Finding]:
    """The first rule of each chain of one-daughter rules that can give back the very sign that it took."""
    unary = [rule for rule in morphology.phrases if len(rule.daughters) == 1]
    signature, budget = morphology.grammar.signature, Budget()
    for number, first in enumerate(unary):
        agenda = [(Graph.of(signature, one), {first}) for one in first.alternatives]
        for graph, used in agenda:
            budget.spend(len(graph.code))
            if _closes(graph.copy()):
                summary = f"the rule `{first.name}` can be applied again and again without end, as it has one daughter"
                hint = "hint: give the mother a type or a value that its own daughter cannot have"
                yield Finding("unbounded", first.place, summary, notes=(hint,))
                break
            for rule in (rule for rule in unary[number:] if rule not in used):
                for joined in _below(graph, rule):
                    agenda += [(done, used | {rule}) for done in settle(joined)]


def _below(graph: Graph, rule: Combination) -> list[Graph]:
    """A chain's mother and daughter, with one more rule that builds that daughter."""
    found = []
    for alternative in rule.alternatives:
        longer = graph.copy()
        try:
            longer.roots[1:] = longer.add(longer.roots[1:], alternative)
        except Clash:
            continue
        found.append(longer)
    return found


def _closes(graph: Graph) -> bool:
    """Whether mother and daughter can be one sign. One that holds itself, or has calls left, proves nothing."""
    try:
        graph.unify(*graph.roots)
    except Clash:
        return False
    if cycles([graph.find(graph.roots[0])], lambda node: [graph.find(child) for child in graph.arcs[node].values()]):
        return False
    return any(not done.goals for done in settle(graph))
