"""Some paths through a cascade, one whole stage at a time.

A rule with a right context guesses, and finds out later. In a lazy cascade the open guesses of all rules multiply.
Here each rule's wrong guesses are gone before the next rule reads anything.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from morphls.engine.export.stages import through
from morphls.fst.runtime.automaton import Automaton, Network
from morphls.model.lexicon import BLOCKING, Bracket, Letter, Paths, Piece, Step
from morphls.model.stage import Filtered, Stage


def stage_by_stage(paths: Paths, stages: Sequence[Stage]) -> Paths:
    """What the last stage writes. Its pieces have weights and may block, but no longer know their morphs."""
    automaton = _automaton(paths)
    for number, stage in enumerate(stages, 1):
        is_needed = any(isinstance(later, Filtered) for later in stages[number:])
        automaton = through(automaton, stage, "lower", keeps_bits=is_needed)
    pieces = [
        Piece(None, (letter.lower,) if letter.lower else (), 0, letter.weight, letter.mark == BLOCKING)
        for letter in automaton.alphabet
    ]
    arcs = {state: [(pieces[label], to) for label, to in automaton.arcs(state)] for state in range(len(automaton))}
    return Paths(0, arcs, frozenset(state for state in arcs if automaton.finals[state]))


def _automaton(paths: Paths) -> Automaton[Letter]:
    built = Network[Letter]()
    states: dict[Any, int] = {node: built.state() for node in dict.fromkeys([paths.start, *paths.arcs])}
    for node, row in paths.arcs.items():
        for step, target in row:
            built.path(states[node], _letters(step), states[target])
        if node in paths.finals:
            built.finals.add(states[node])
    return built.minimal()


def _letters(step: Step) -> list[Letter]:
    if isinstance(step, Bracket):
        return [Letter(mark=step)]
    letters = [Letter("", symbol, step.filter_bits) for symbol in step.symbols]
    if step.weight:
        letters.append(Letter(weight=step.weight))
    if step.is_blocking:
        letters.append(Letter(mark=BLOCKING))
    return letters
