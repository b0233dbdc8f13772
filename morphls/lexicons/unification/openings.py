"""Tells the stages of a word's first morph, which owns the insertions where there is no symbol for them to go with."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from morphls.fst.acceptors.components import reachable
from morphls.lexicons.unification.grammar import WordGrammar
from morphls.lexicons.unification.network import Network, Slot, Step
from morphls.stages.steps import Opening


def with_openings(network: Network, grammar: WordGrammar) -> Network:
    """Where that makes a difference, an `Opening` stands before each slot that can come first.

    If all the morphs of a word may be null, there are two: one for such words, and one for the others.
    """
    tells_null_words = _has_owned_insertions(network, grammar) and _may_be_null(network)
    if not grammar.step_filters and not tells_null_words:
        return network
    starts = sorted(reachable([0], lambda at: [to for step, to in network.arcs[at] if not isinstance(step, Slot)]))
    shift = len(starts)  # These are copied to the front, since a word that recurses may come to them again.
    arcs: list[list[tuple[Any, int]]] = [[] for _ in starts]
    arcs += [[(step, target + shift) for step, target in row] for row in network.arcs]
    for number, state in enumerate(starts):
        slots: dict[Opening, list[tuple[Slot, int]]] = {}
        for step, target in network.arcs[state]:
            if not isinstance(step, Slot):
                arcs[number].append((step, starts.index(target)))
                continue
            usual = Opening(step.filter_bits & grammar.step_filters, "overt" if tells_null_words else "any")
            slots.setdefault(usual, []).append((step, target + shift))
            if tells_null_words and _may_add_nothing(step):
                slots.setdefault(Opening(step.filter_bits | step.first_bits, "null"), []).append((step, target + shift))
        for opening, row in slots.items():
            arcs[number].append((opening, len(arcs)))
            arcs.append(row)
    added = range(shift + len(network.arcs), len(arcs))
    tags = [*(network.tags[state] for state in starts), *network.tags, *([] for _ in added)]
    return replace(network, arcs=arcs, tags=tags, open_arcs=[[] for _ in arcs])


def _has_owned_insertions(network: Network, grammar: WordGrammar) -> bool:
    """Whether it may matter which morph an insertion belongs to."""
    if grammar.step_filters:
        return True
    if not grammar.signature.languages.pairs.insertions:
        return False
    stretches = (step.stretches for row in network.arcs for step, _ in row if not isinstance(step, Slot))
    return bool(grammar.filters) or any(side != 0 for own in stretches for side, _ in own)


def _may_add_nothing(step: Step) -> bool:
    return not isinstance(step, Slot) or step.form is None or step.form.accepts(())


def _may_be_null(network: Network) -> bool:
    states = reachable([0], lambda at: [to for step, to in network.arcs[at] if _may_add_nothing(step)])
    return any(network.tags[state] for state in states)
