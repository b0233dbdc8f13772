"""Counted repetition and free insertion."""

from __future__ import annotations

from morphls.fst.acceptors.dfa import EMPTY, Dfa
from morphls.fst.acceptors.nfa import Nfa
from morphls.limits import Budget


def repeat(language: Dfa, least: int, most: int) -> Dfa:
    """From `least` to `most` strings of the language, one after another."""
    if most < least:
        return EMPTY
    Budget("states").spend(most * (len(language) + 1))
    nfa = Nfa()
    joints = [nfa.state() for _ in range(most + 1)]
    for index in range(most):
        nfa.insert(joints[index], language, joints[index + 1])
    return nfa.determinise(joints[:1], joints[least:])


def ignoring(language: Dfa, noise: Dfa) -> Dfa:
    """The language with any number of strings of `noise` put in anywhere, at the ends too."""
    Budget("states").spend(len(language) * len(noise))
    nfa = Nfa(len(language.rows))
    for state, row in enumerate(language.rows):
        for mask, target in row:
            nfa.arc(state, mask, target)
        nfa.insert(state, noise, state)
    return nfa.determinise([0], language.finals)
