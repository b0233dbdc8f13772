"""`shadowed-constraint`."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.features.graph import Graph
from morphls.features.signature import Signature
from morphls.features.solver import cases, settle
from morphls.fst.acceptors import operations as op
from morphls.lexicons.unification.grammar import Condition, Demand, Neighbours
from morphls.lexicons.unification.network import Morphotactics
from morphls.limits import checkpoint
from morphls.text.finding import Finding


def check_rankings(morphotactics: Morphotactics) -> Iterator[Finding]:
    """A higher constraint may itself be skipped, so a constraint that narrows some word's form is never reported."""
    constraints, signature = morphotactics.grammar.constraints, morphotactics.grammar.signature
    for index, lower in enumerate(constraints):
        checkpoint()
        if lower not in morphotactics.sample.effective:
            for higher in constraints[:index]:
                forms = op.union(*(demand.form for demand in higher.demands))
                if all(
                    op.intersect(forms, demand.form).is_empty
                    and any(_covers(signature, one, demand) for one in higher.demands)
                    for demand in lower.demands
                ):
                    summary = "this constraint never decides a form: wherever it matches, a higher one demands another"
                    related = ((higher.place, "this always overrules it"),)
                    hint = "hint: the more specific constraint must come first"
                    yield Finding("shadowed-constraint", lower.place, summary, "", related, (hint,))
                    break


def _covers(signature: Signature, higher: Demand, lower: Demand) -> bool:
    return _follows(signature, higher.target, lower.target) and _wider(signature, higher.neighbours, lower.neighbours)


def _wider(signature: Signature, higher: Neighbours | None, lower: Neighbours | None) -> bool:
    """Whether a context holds wherever another does."""
    if higher is None or lower is None:
        return higher is None
    implied = [
        sum(_follows(signature, general, specific) << bit for bit, general in enumerate(higher.conditions))
        for specific in lower.conditions
    ]
    same = [lower.conditions.index(one) if one in lower.conditions else None for one in higher.conditions]

    def letters(letter: int) -> Iterator[int]:
        """The letters that a morph may be to the higher context."""
        for other in range(higher.edge):
            sure = all(other & implied[bit] == implied[bit] for bit in range(len(implied)) if letter >> bit & 1)
            if sure and all(twin is None or other >> bit & 1 == letter >> twin & 1 for bit, twin in enumerate(same)):
                yield other

    if len(higher.conditions) + len(lower.conditions) > 12:
        return higher == lower
    images = [sum(1 << other for other in letters(letter)) for letter in range(lower.edge)] + [1 << higher.edge]

    def image(mask: int) -> int:
        found = 0
        for letter, others in enumerate(images):
            found |= others if mask >> letter & 1 else 0
        return found

    sides = ((higher.before, lower.before), (higher.after, lower.after))
    return all(op.includes(wide, op.relabel(narrow, image)) for wide, narrow in sides)


def _follows(signature: Signature, general: Condition, specific: Condition) -> bool:
    """Whether one test holds of every morph that another does."""
    for test, form in specific.parts:
        wanted = [one for one, language in general.parts if language is None or (form and op.includes(language, form))]
        for alternative in test:
            graph = Graph.of(signature, alternative)
            graph.restrict(graph.roots[0], signature.hierarchy.codes["morph"])
            graph.pending += [node for node, arcs in enumerate(graph.arcs) if arcs]
            if not all(holds for done in settle(graph) for _, holds in cases(done, done.roots[0], wanted)):
                return False
    return True
